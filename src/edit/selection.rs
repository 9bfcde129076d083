//! What the user has selected.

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
