//! An entity's number in a file, and carrying it in an `Entity` while a value is read or written.

use bevy::prelude::*;

/// What a file has for a reference that leads nowhere.
pub const NOBODY: u64 = Entity::PLACEHOLDER.to_bits();

/// New entities are numbered from here, so that a reference in text of an unknown type can be told
/// from a count or a score.
#[cfg(feature = "editor")]
pub const FIRST_NEW: u64 = 3_900_000_001;

/// Whether a number that equals this id could well mean something else.
#[cfg(feature = "editor")]
pub fn is_ambiguous(id: u64) -> bool {
    id < FIRST_NEW
}

/// Whether it is far more often a count or an amount than an id.
#[cfg(feature = "editor")]
pub fn is_everyday_number(id: u64) -> bool {
    is_ambiguous(id) && (id <= 10 || id.is_multiple_of(50))
}

/// Older files have ids whose low half is zero, which no `Entity` can hold. They travel under this.
const LOW_HALF_ZERO: u64 = 0xFFFF_FFFE << 32;

pub fn as_entity(id: u64) -> Entity {
    Entity::try_from_bits(id)
        .or_else(|| Entity::try_from_bits(LOW_HALF_ZERO + (id >> 32) + 1))
        .unwrap_or(Entity::PLACEHOLDER)
}

pub fn carried_by(entity: Entity) -> u64 {
    match entity.to_bits().checked_sub(LOW_HALF_ZERO + 1) {
        Some(high) if high < u64::from(u32::MAX) => high << 32,
        _ => entity.to_bits(),
    }
}
