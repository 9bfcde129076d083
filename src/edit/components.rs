//! Adding and removing components.

use super::{error::EditError, field::Owner, guards, limits, op::Op};
use crate::{
    engine,
    index::describe,
    value::{self, Value, can_rebuild, insert_whole},
};
use bevy::{
    ecs::{component::ComponentId, reflect::ReflectResource},
    prelude::*,
    reflect::{TypeRegistration, TypeRegistry},
};
use std::any::TypeId;

/// Whether the add menu offers this type.
pub fn can_add(registration: &TypeRegistration, registry: &TypeRegistry) -> bool {
    registration.contains::<ReflectComponent>()
        && !registration.contains::<ReflectResource>()
        && !engine::is_computed(registration.type_info().type_path())
        && !engine::is_engine_owned(registration.type_info().type_path())
        && can_rebuild(registration)
        // A made-up value is fine for a game's plain data, but the engine's may need more.
        && (registration.contains::<ReflectDefault>()
            || engine::is_game_or_library(registration.type_info().type_path())
                && value::default_of(registration.type_id(), registry).is_some())
}

fn component_ids(world: &World, entity: Entity) -> Vec<ComponentId> {
    (world.get_entity(entity)).map_or(Vec::new(), |entity| {
        entity.archetype().components().to_vec()
    })
}

/// For a component that the entity lacks.
pub(super) fn add(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    component: Value,
) -> Result<Vec<Op>, EditError> {
    guards::check_present(world, entity)?;
    let type_id = (*component).type_id();
    if value::has_float(component.as_partial_reflect(), f64::is_nan) {
        return Err(EditError::NotFinite);
    }
    limits::for_type(type_id)
        .map_or(Ok(()), |check| check(&*component, world))
        .map_err(EditError::OutOfRange)?;
    let before = component_ids(world, entity);
    insert_whole(world, registry, entity, component)?;
    // Undoing also takes away whatever the component brought along.
    let mut added = component_ids(world, entity);
    added.retain(|id| !before.contains(id) && !is_render_link(world, *id));
    Ok(vec![Op::Strip {
        entity,
        components: added,
    }])
}

fn is_render_link(world: &World, id: ComponentId) -> bool {
    let name = world.components().get_name(id);
    name.is_some_and(|name| engine::is_render_link(&name))
}

pub(super) fn remove(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    type_id: TypeId,
) -> Result<Vec<Op>, EditError> {
    let live = Owner::Component { entity, type_id }.read(world, registry)?;
    let name = live.reflect_short_type_path().to_owned();
    if engine::is_engine_owned(live.reflect_type_path())
        || describe::is_bookkeeping_entity(world, entity)
    {
        return Err(EditError::Other(format!("the engine looks after {name}")));
    }
    let is_taken = is_taken(live);
    if !registry
        .get(type_id)
        .is_some_and(|t| t.contains::<ReflectComponent>() && (is_taken || can_rebuild(t)))
    {
        return Err(EditError::NotReflected(name));
    }
    if !is_taken && value::copy(live.as_partial_reflect(), registry).is_none() {
        return Err(EditError::NotCloneable(name));
    }
    let id =
        (world.components().get_id(type_id)).ok_or(EditError::ComponentMissing(name.clone()))?;
    if let Some(needed_by) = required_by(world, entity, id) {
        return Err(EditError::Required {
            component: name,
            needed_by,
        });
    }
    strip(world, registry, entity, &[id])
}

/// The game's own component can be moved into the history, where a copy would lack its ignored fields.
fn is_taken(component: &dyn Reflect) -> bool {
    engine::is_game_or_library(component.reflect_type_path())
}

/// The name of another of the entity's components that cannot do without this one.
pub fn required_by(world: &World, entity: Entity, id: ComponentId) -> Option<String> {
    let mut others = world.inspect_entity(entity).ok()?;
    others
        .find(|other| {
            !engine::is_computed(&other.name())
                && other
                    .required_components()
                    .iter_ids()
                    .any(|needed| needed == id)
        })
        .map(|other| other.name().shortname().to_string())
}

pub(super) fn strip(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    components: &[ComponentId],
) -> Result<Vec<Op>, EditError> {
    guards::check_present(world, entity)?;
    let (mut values, mut uncopied) = (Vec::new(), Vec::new());
    for info in components
        .iter()
        .filter_map(|id| world.components().get_info(*id))
    {
        let live = info
            .type_id()
            .and_then(|id| world.get_reflect(entity, id).ok());
        match live.filter(|_| !engine::is_computed(&info.name())) {
            Some(live) if is_taken(live) && live.reflect_clone().is_err() => {
                uncopied.extend(registry.get_type_data::<ReflectComponent>(live.type_id()));
            }
            Some(live) => values.extend(value::copy(live.as_partial_reflect(), registry)),
            None => {}
        }
    }
    // The game's observers may despawn it as a component goes.
    for access in uncopied {
        values.extend(
            world
                .get_entity_mut(entity)
                .ok()
                .and_then(|mut it| access.take(&mut it)),
        );
    }
    if let Ok(mut entity) = world.get_entity_mut(entity) {
        entity.remove_by_ids(components);
    }
    world.flush();
    Ok(vec![Op::Restore {
        entity,
        components: values,
    }])
}

pub(super) fn restore(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    components: Vec<Value>,
) -> Result<Vec<Op>, EditError> {
    guards::check_present(world, entity)?;
    let before = component_ids(world, entity);
    let mut components = components;
    components.sort_by_key(|component| value::insertion_rank(world, (**component).type_id()));
    for component in components {
        // What cannot be inserted by reflection comes back as another's requirement.
        insert_whole(world, registry, entity, component).ok();
    }
    let mut added = component_ids(world, entity);
    added.retain(|id| !before.contains(id) && !is_render_link(world, *id));
    Ok(vec![Op::Strip {
        entity,
        components: added,
    }])
}
