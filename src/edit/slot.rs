//! A place in the hierarchy, and putting an entity there.

use super::{effort, error::EditError, guards::check_unprotected};
use crate::index::{presence, tree};
use bevy::{
    ecs::entity::{EntityHashMap, EntityHashSet},
    prelude::*,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Slot {
    Root,
    /// `index` counts the other children; past the last means at the end.
    Child {
        parent: Entity,
        index: usize,
    },
}

impl Slot {
    pub fn of(world: &World, entity: Entity) -> Self {
        tree::parent(world, entity).map_or(Self::Root, |parent| {
            let siblings = tree::children(world, parent);
            let index = siblings
                .iter()
                .position(|child| *child == entity)
                .unwrap_or(usize::MAX);
            effort::note(world, index.min(siblings.len()));
            Self::Child { parent, index }
        })
    }

    pub fn last_under(parent: Option<Entity>) -> Self {
        parent.map_or(Self::Root, |parent| Self::Child {
            parent,
            index: usize::MAX,
        })
    }

    pub fn parent(self) -> Option<Entity> {
        match self {
            Self::Root => None,
            Self::Child { parent, .. } => Some(parent),
        }
    }

    pub(super) fn check(self, world: &World) -> Result<(), EditError> {
        match self.parent() {
            Some(parent) if !presence::is_present(world, parent) => Err(EditError::ParentGone),
            Some(parent) => check_unprotected(world, parent),
            None => Ok(()),
        }
    }

    pub(super) fn fill(self, world: &mut World, entity: Entity) {
        world.entity_mut(entity).remove::<ChildOf>();
        world.flush();
        if let Self::Child { parent, index } = self {
            world.entity_mut(entity).insert(ChildOf(parent));
            world.flush();
            super::tending::tend(world, entity);
            effort::note(
                world,
                tree::children(world, parent).len().saturating_sub(index),
            );
            // Rotated into place, since the engine's own insertion reorders the other children.
            if let Some(mut children) = world.get_mut::<Children>(parent) {
                for at in (index.saturating_add(1)..children.len()).rev() {
                    children.swap(at - 1, at);
                }
            }
        }
    }
}

/// Moves each key to just after the sibling that is its value, with one pass over each family.
pub(super) fn put_after(world: &mut World, leaders: &EntityHashMap<Entity>) {
    let parents: EntityHashSet = leaders
        .keys()
        .filter_map(|entity| tree::parent(world, *entity))
        .collect();
    for parent in parents {
        let places: EntityHashMap<usize> = tree::children(world, parent)
            .iter()
            .copied()
            .zip(0..)
            .collect();
        effort::note(world, places.len());
        if let Some(mut children) = world.get_mut::<Children>(parent) {
            children.sort_by_cached_key(|child| {
                let leader = leaders.get(child).and_then(|leader| places.get(leader));
                (leader.or(places.get(child)).copied(), leader.is_some())
            });
        }
    }
}
