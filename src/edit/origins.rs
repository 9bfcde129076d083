//! What entities were called, and where they hung, before they were edited.

use super::{field::Owner, op::Op};
use crate::index::{describe::Naming, tree};
use bevy::{
    ecs::entity::{Entities, EntityHashMap},
    prelude::*,
};
use std::{any::TypeId, mem};

/// How the game spawned the entities that have been renamed, moved or deleted since, and will spawn them again.
#[derive(Resource, Default)]
pub struct Origins {
    known: EntityHashMap<Origin>,
    /// How many the last pruning left.
    kept: usize,
}

struct Origin {
    label: String,
    former_label: String,
    parent: Option<Entity>,
}

impl Origins {
    pub fn has(&self, entity: Entity) -> bool {
        self.known.contains_key(&entity)
    }

    pub fn entities(&self) -> impl Iterator<Item = Entity> {
        self.known.keys().copied()
    }

    #[cfg(feature = "internals")]
    pub fn count(&self) -> usize {
        self.known.len()
    }

    /// Forgets despawned entities, except those that are in a living one's address.
    fn prune(&mut self, entities: &Entities) {
        let mut all = mem::take(&mut self.known);
        self.known = all
            .extract_if(|entity, _| entities.contains_spawned(*entity))
            .collect();
        let mut parents: Vec<_> = self
            .known
            .values()
            .filter_map(|origin| origin.parent)
            .collect();
        while let Some(parent) = parents.pop() {
            if let Some(origin) = all.remove(&parent) {
                parents.extend(origin.parent);
                self.known.insert(parent, origin);
            }
        }
        self.kept = self.known.len();
    }
}

/// What the entity was called as the game spawned it.
pub fn label(world: &World, entity: Entity, naming: Naming) -> String {
    match (world.resource::<Origins>().known.get(&entity), naming) {
        (Some(origin), Naming::Present) => origin.label.clone(),
        (Some(origin), Naming::Former) => origin.former_label.clone(),
        (None, _) => naming.label(world, entity),
    }
}

/// Old and new parents together can form a ring.
const LONGEST_LINE: usize = 1000;

/// The entity and then its ancestors, as the game spawned them.
pub fn line(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    let known = &world.resource::<Origins>().known;
    let parent = move |entity: &Entity| match known.get(entity) {
        Some(origin) => origin.parent,
        None => tree::parent(world, *entity),
    };
    std::iter::successors(Some(entity), parent).take(LONGEST_LINE)
}

fn remember(world: &mut World, entity: Entity) {
    if world.resource::<Origins>().has(entity) {
        return;
    }
    let origin = Origin {
        label: Naming::Present.label(world, entity),
        former_label: Naming::Former.label(world, entity),
        parent: tree::parent(world, entity),
    };
    let mut origins = mem::take(&mut *world.resource_mut::<Origins>());
    // Only once the list has doubled, so that an edit of many entities stays linear.
    if origins.known.len() > 2 * origins.kept {
        origins.prune(world.entities());
    }
    origins.known.insert(entity, origin);
    *world.resource_mut::<Origins>() = origins;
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
        | Op::Delete { entity }
        | Op::Place { entity, .. }
        | Op::Reparent { entity, .. } => remember(world, *entity),
        _ => {}
    }
}
