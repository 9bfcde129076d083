//! Which entities an edit may touch.

use super::error::EditError;
use crate::index::{describe, presence::is_present};
use bevy::prelude::*;

pub fn check_present(world: &World, entity: Entity) -> Result<(), EditError> {
    is_present(world, entity)
        .then_some(())
        .ok_or(EditError::EntityGone)
}

pub(super) fn check_unprotected(world: &World, entity: Entity) -> Result<(), EditError> {
    check_present(world, entity)?;
    if world.get::<Window>(entity).is_some() {
        Err(EditError::Protected("its window"))
    } else if describe::is_bookkeeping_entity(world, entity) {
        Err(EditError::Protected("this entity for its own bookkeeping"))
    } else {
        Ok(())
    }
}
