//! Bodies live on inside a physics engine, which takes no notice of `Disabled`.

use crate::{
    engine::{self, libraries},
    value,
};
use bevy::{ecs::component::ComponentId, prelude::*, reflect::TypeRegistration};

/// The switches that the editor has put on an entity.
#[derive(Component, Clone)]
struct SwitchedOff(Vec<ComponentId>);

/// Returns whether there was anything to switch off.
pub fn switch_off(world: &mut World, entity: Entity) -> bool {
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let components = world.inspect_entity(entity).into_iter().flatten();
    let switches = components.filter_map(|info| {
        let name = info.name();
        let (off, library) = (libraries::switch_of(&name)?, engine::crate_of(&name));
        let is_its = |each: &&TypeRegistration| {
            let path = each.type_info().type_path_table();
            path.short_path() == off && path.crate_name() == Some(library)
        };
        // The short name may be another crate's too. Only then are all types searched.
        let switch = match registry.is_ambiguous(off) {
            true => registry.iter().find(is_its),
            false => registry.get_with_short_type_path(off).filter(is_its),
        }?;
        let is_lacking = world.get_reflect(entity, switch.type_id()).is_err();
        value::default_of(switch.type_id(), &registry).filter(|_| is_lacking)
    });
    let mut added = Vec::new();
    for switch in switches.collect::<Vec<_>>() {
        if value::insert(world, &registry, entity, &*switch).is_ok() {
            added.extend(world.components().get_id((*switch).type_id()));
        }
    }
    !added.is_empty()
        && world
            .get_entity_mut(entity)
            .map(|mut entity| {
                entity.insert(SwitchedOff(added));
            })
            .is_ok()
}

pub fn switch_on(entity: &mut EntityWorldMut) {
    if let Some(SwitchedOff(switches)) = entity.take() {
        entity.remove_by_ids(&switches);
    }
}

/// The entities that have switches put on them, with those switches.
pub fn switches(world: &World) -> Vec<(Entity, Vec<ComponentId>)> {
    let id = world.component_id::<SwitchedOff>();
    let archetypes = (world.archetypes().iter()).filter(|it| id.is_some_and(|id| it.contains(id)));
    let entities = archetypes.flat_map(|it| it.entities()).map(|it| it.id());
    entities
        .filter_map(|entity| Some((entity, world.get::<SwitchedOff>(entity)?.0.clone())))
        .collect()
}

/// The components that tie an entity to its one body in the simulation. A copy needs its own.
pub fn ties(world: &World) -> Vec<ComponentId> {
    let all = world.components().iter_registered();
    all.filter(|info| libraries::is_tie(&info.name()))
        .map(|info| info.id())
        .collect()
}
