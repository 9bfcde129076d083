//! What the user has selected.

use super::history::{History, Revision};
use crate::index::presence;
use bevy::{ecs::entity::EntityHashSet, prelude::*};

/// The entities selected in the editor. Changing it is not an edit and is not undone.
///
/// Despawned entities drop out by themselves.
#[derive(Resource, Default, Debug)]
pub struct Selection {
    in_order: Vec<Entity>,
    members: EntityHashSet,
}

impl Selection {
    /// The selected entities, in the order they were selected.
    pub fn entities(&self) -> &[Entity] {
        &self.in_order
    }

    /// The entity selected last, whose values the inspector shows.
    pub fn primary(&self) -> Option<Entity> {
        self.in_order.last().copied()
    }

    /// Whether `entity` is selected.
    pub fn contains(&self, entity: Entity) -> bool {
        self.members.contains(&entity)
    }

    /// Selects `entities` and nothing else.
    pub fn set(&mut self, entities: impl IntoIterator<Item = Entity>) {
        self.clear();
        self.add(entities);
    }

    /// Selects `entities` as well.
    pub fn add(&mut self, entities: impl IntoIterator<Item = Entity>) {
        let new = entities
            .into_iter()
            .filter(|entity| self.members.insert(*entity));
        self.in_order.extend(new);
    }

    /// Deselects `entity` if it is selected, and selects it otherwise.
    pub fn toggle(&mut self, entity: Entity) {
        match self.members.remove(&entity) {
            true => self.in_order.retain(|other| *other != entity),
            false => self.add([entity]),
        }
    }

    /// Selects nothing.
    pub fn clear(&mut self) {
        self.in_order.clear();
        self.members.clear();
    }
}

/// A larger selection is checked a part at a time, unless an edit may have deleted some of it.
const CHECKED_AT_ONCE: usize = 1024;

#[derive(Default)]
pub(super) struct Sweep {
    next: usize,
    revision: Revision,
}

pub(super) fn forget_the_gone(world: &mut World, mut sweep: Local<Sweep>) {
    let (selected, revision) = (
        world.resource::<Selection>().entities(),
        world.resource::<History>().revision,
    );
    let is_edited = std::mem::replace(&mut sweep.revision, revision) != revision;
    let (first, count) = match sweep.next {
        _ if is_edited => (0, selected.len()),
        next if next < selected.len() && selected.len() > CHECKED_AT_ONCE => {
            (next, CHECKED_AT_ONCE)
        }
        _ => (0, CHECKED_AT_ONCE),
    };
    sweep.next = first + count;
    let is_present = |entity: &Entity| presence::is_present(world, *entity);
    if !selected
        .iter()
        .skip(first)
        .take(count)
        .chain(selected.last())
        .all(is_present)
    {
        let kept: Vec<_> = selected.iter().copied().filter(is_present).collect();
        world.resource_mut::<Selection>().set(kept);
    }
}
