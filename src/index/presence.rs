//! Which entities count as being in the game's world.

use crate::host::hiding::EditorOnly;
use bevy::prelude::*;

/// Marks each entity of a deleted subtree.
#[derive(Component, Clone, Copy)]
pub struct Parked {
    pub was_disabled: bool,
}

/// Whether the entity is in the game's world: not despawned, deleted or the editor's own.
pub fn is_present(world: &World, entity: Entity) -> bool {
    world
        .get_entity(entity)
        .is_ok_and(|entity| !entity.contains::<Parked>() && !entity.contains::<EditorOnly>())
}
