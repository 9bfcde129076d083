//! The address of a value during a visit.

use bevy::{ecs::component::ComponentId, prelude::*};

/// One component of one entity, by the id that the record knows it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub entity: Entity,
    pub id: ComponentId,
}
