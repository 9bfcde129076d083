//! What entities were called, and where they hung, before they were edited.

use super::{field::Owner, op::Op};
use crate::index::{describe, tree};
use bevy::{ecs::entity::EntityHashMap, prelude::*};
use std::any::TypeId;

/// How the game spawned the entities that have been renamed or moved since, and will spawn them again.
#[derive(Resource, Default)]
pub struct Origins(EntityHashMap<Origin>);

#[derive(Clone)]
pub struct Origin {
    pub label: String,
    pub parent: Option<Entity>,
}

impl Origins {
    pub fn has(&self, entity: Entity) -> bool {
        self.0.contains_key(&entity)
    }
}

pub fn origin(world: &World, entity: Entity) -> Origin {
    let known = world.resource::<Origins>().0.get(&entity).cloned();
    known.unwrap_or_else(|| Origin {
        label: describe::label(world, entity),
        parent: tree::parent(world, entity),
    })
}

fn remember(world: &mut World, entity: Entity) {
    let origin = origin(world, entity);
    world.resource_mut::<Origins>().0.insert(entity, origin);
}

/// Call before a field of `owner` is written.
pub fn before_write(world: &mut World, owner: Owner) {
    let telling = [
        TypeId::of::<Name>(),
        TypeId::of::<ChildOf>(),
        TypeId::of::<Text>(),
        TypeId::of::<Text2d>(),
        TypeId::of::<TextSpan>(),
    ];
    if let Owner::Component { entity, type_id } = owner
        && telling.contains(&type_id)
    {
        remember(world, entity);
    }
}

pub(super) fn before_op(world: &mut World, op: &Op) {
    match op {
        Op::Set { field, .. } => before_write(world, field.owner),
        Op::Insert { entity, .. }
        | Op::Remove { entity, .. }
        | Op::Place { entity, .. }
        | Op::Reparent { entity, .. } => remember(world, *entity),
        _ => {}
    }
}
