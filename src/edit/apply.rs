//! Carrying out an [`Op`], which gives back the ops that undo it.

use super::{
    changes, components, duplicate, entities,
    error::EditError,
    field::{Field, Owner},
    op::Op,
    origins, parking,
    slot::Slot,
    tending,
};
use crate::{
    index::tree,
    scene::{
        model::pose::{BeforeEdit, Pose},
        root_order::RootOrder,
    },
    value,
};
use bevy::{
    prelude::*,
    reflect::{ReflectPath, TypeRegistry},
    state::reflect::{ReflectFreelyMutableState, ReflectState},
};
use std::any::TypeId;

/// Returns what undoes `op`, in the order to apply it. On an error nothing has changed.
pub(super) fn one(
    op: Op,
    world: &mut World,
    registry: &TypeRegistry,
) -> Result<Vec<Op>, EditError> {
    origins::before_op(world, &op);
    if let Some(entity) = op.subject() {
        tending::tend(world, entity);
    }
    let created = |entity| vec![Op::Delete { entity }];
    match op {
        Op::Set { field, value } => match new_parent(&field, &*value) {
            Some((entity, parent)) => {
                entities::place(world, entity, Slot::last_under(Some(parent)))
            }
            None => set(world, registry, field, value),
        },
        Op::Relapse { field, value } => {
            let live = field.read(world, registry)?;
            let sound = value::copy(live, registry)
                .ok_or_else(|| EditError::NotCloneable(live.reflect_short_type_path().into()))?;
            field.write(world, registry, value)?;
            changes::note(world, registry, &field, &*sound);
            Ok(vec![Op::Set {
                field,
                value: sound,
            }])
        }
        Op::Reorder(change) => {
            let back = world.get_resource_or_init::<RootOrder>().apply(change);
            Ok(vec![Op::Reorder(back)])
        }
        Op::Rest { entity, pose } => {
            let mut part = (world.get_entity_mut(entity)).map_err(|_| EditError::EntityGone)?;
            let old = part.take::<Pose>().map(Box::new);
            part.insert(*pose);
            Ok(Vec::from_iter(old.map(|pose| Op::Rest { entity, pose })))
        }
        Op::SetState { state } => set_state(world, registry, &*state),
        Op::Insert { entity, component } => match component.downcast_ref::<ChildOf>() {
            Some(link) => entities::place(world, entity, Slot::last_under(Some(link.parent()))),
            None if world.get_reflect(entity, (*component).type_id()).is_ok() => {
                let type_id = (*component).type_id();
                let field = Owner::Component { entity, type_id }.whole();
                one(
                    Op::Set {
                        field,
                        value: component,
                    },
                    world,
                    registry,
                )
            }
            None => components::add(world, registry, entity, component),
        },
        Op::Remove { entity, type_id } if type_id == TypeId::of::<ChildOf>() => {
            entities::place(world, entity, Slot::Root)
        }
        Op::Remove { entity, type_id } => components::remove(world, registry, entity, type_id),
        Op::Strip { entity, components } => components::strip(world, registry, entity, &components),
        Op::Restore { entity, components } => {
            components::restore(world, registry, entity, components)
        }
        Op::Spawn { spawner, slot } => {
            slot.check(world)?;
            let entity = spawner(world)?;
            world.flush();
            world
                .get_entity(entity)
                .map_err(|_| EditError::EntityGone)?;
            slot.fill(world, entity);
            Ok(created(entity))
        }
        Op::Duplicate { entities } => {
            let copies = duplicate::duplicate(world, &entities)?;
            Ok(copies.into_iter().rev().flat_map(created).collect())
        }
        Op::Paste { templates } => {
            let copies = duplicate::paste(world, &templates)?;
            Ok(copies.into_iter().rev().flat_map(created).collect())
        }
        Op::Delete { entity } => entities::delete(world, entity),
        Op::Undelete { entity, slot } => entities::undelete(world, entity, slot),
        Op::SetDisabled { entity, disabled } => entities::set_disabled(world, entity, disabled),
        Op::Place { entity, slot } => entities::place(world, entity, slot),
        Op::Reparent { entity, slot } => all(
            entities::plan_reparenting(world, entity, slot)?,
            world,
            registry,
        ),
    }
}

fn set(
    world: &mut World,
    registry: &TypeRegistry,
    field: Field,
    value: value::Value,
) -> Result<Vec<Op>, EditError> {
    let (before, entity) = match field.owner {
        Owner::Component { entity, .. } => (
            BeforeEdit::of(world, entity, tree::ancestors(world, entity)),
            entity,
        ),
        Owner::Asset(_) => (None, Entity::PLACEHOLDER),
    };
    let Some(old) = field.swap(world, registry, value)? else {
        return Ok(Vec::new());
    };
    changes::note(world, registry, &field, &*old);
    let mut inverse = vec![
        match value::has_float(old.as_partial_reflect(), |it| !it.is_finite()) {
            true => Op::Relapse { field, value: old },
            false => Op::Set { field, value: old },
        },
    ];
    if let Some(before) = before {
        let rest = before.hidden_rest(world).map(Box::new);
        inverse.extend(rest.map(|pose| Op::Rest { entity, pose }));
        before.finish(world);
    }
    Ok(inverse)
}

/// Whether applying `op` would change nothing.
pub(super) fn is_moot(op: &Op, world: &World, registry: &TypeRegistry) -> bool {
    matches!(op, Op::Set { field, value }
            if field.read(world, registry).is_ok_and(|live| value::equal(live, value.as_partial_reflect())))
}

/// Lets go of what only `op` could have brought back.
pub(super) fn forget(op: Op, world: &mut World) {
    if let Op::Undelete { entity, .. } = op {
        parking::discard(world, entity);
    }
}

/// Applies all of `ops` or none, and returns what undoes them.
pub(super) fn all(
    ops: Vec<Op>,
    world: &mut World,
    registry: &TypeRegistry,
) -> Result<Vec<Op>, EditError> {
    let mut inverses = Vec::new();
    for op in ops {
        match one(op, world, registry) {
            Ok(inverse) => inverses.extend(inverse.into_iter().rev()),
            Err(error) => {
                for inverse in inverses.into_iter().rev() {
                    let redo = one(inverse, world, registry).unwrap_or_default();
                    redo.into_iter().for_each(|op| forget(op, world));
                }
                return Err(error);
            }
        }
    }
    inverses.reverse();
    Ok(inverses)
}

/// Writing `ChildOf` is a move in the hierarchy, and needs the same checks.
fn new_parent(field: &Field, value: &dyn Reflect) -> Option<(Entity, Entity)> {
    let Owner::Component { entity, type_id } = field.owner else {
        return None;
    };
    let whole = value.downcast_ref::<ChildOf>().map(ChildOf::parent);
    let parent = whole.or_else(|| value.downcast_ref::<Entity>().copied())?;
    let is_link = type_id == TypeId::of::<ChildOf>()
        && (&field.path).reflect_element(&ChildOf(parent)).is_ok();
    is_link.then_some((entity, parent))
}

fn set_state(
    world: &mut World,
    registry: &TypeRegistry,
    state: &dyn Reflect,
) -> Result<Vec<Op>, EditError> {
    let name = state.reflect_short_type_path();
    let fixed = || EditError::Other(format!("{name} is not a state that can be set now"));
    let type_id = state.type_id();
    let setter = registry
        .get_type_data::<ReflectFreelyMutableState>(type_id)
        .ok_or_else(fixed)?;
    let current = registry
        .get_type_data::<ReflectState>(type_id)
        .and_then(|getter| value::copy(getter.reflect(world)?.as_partial_reflect(), registry))
        .ok_or_else(fixed)?;
    setter.set_next_state(world, state, registry);
    Ok(vec![Op::SetState { state: current }])
}
