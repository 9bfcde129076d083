//! A place in the hierarchy, and putting an entity there.

use super::{error::EditError, guards::check_unprotected};
use crate::index::{presence, tree};
use bevy::prelude::*;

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
            let mut siblings = tree::children(world, parent).iter();
            let index = siblings
                .position(|child| *child == entity)
                .unwrap_or(usize::MAX);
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
            // Rotated into place, since the engine's own insertion reorders the other children.
            if let Some(mut children) = world.get_mut::<Children>(parent) {
                for at in (index.saturating_add(1)..children.len()).rev() {
                    children.swap(at - 1, at);
                }
            }
        }
    }
}
