//! Components as bytes, for the types that neither the compiler nor reflection shows us. It uses
//! `unsafe`, and its interface is safe: each value carries its `TypeId`, which is
//! checked wherever it meets a world.
//!
//! It assumes that a type with no drop function owns nothing, so that a copy of its bytes is another
//! valid value. `docs/time.md` says which types break that.

#![allow(unsafe_code)]
#![deny(clippy::undocumented_unsafe_blocks)]

mod buffer;
mod loose;
mod plain;
mod vault;

pub use {
    loose::{Loose, insert_all, may_stand_for},
    plain::{Plain, Shape, TableColumn},
};

use bevy::{
    ecs::{
        change_detection::{ComponentTicks, Tick},
        component::{ComponentId, StorageType},
        observer::ObserverDescriptor,
        relationship::RelationshipAccessor,
    },
    prelude::*,
};
use std::{cell::UnsafeCell, slice};

/// Compares as `memcmp` does, which is several times faster than id by id.
pub fn are_same(a: &[Entity], b: &[Entity]) -> bool {
    fn bytes(ids: &[Entity]) -> &[u8] {
        // SAFETY: An `Entity` is `repr(C)` with two 32-bit numbers, so all its bytes are initialised.
        unsafe { slice::from_raw_parts(ids.as_ptr().cast(), size_of_val(ids)) }
    }
    bytes(a) == bytes(b)
}

/// Sets a component's ticks, and leaves the source line that last changed it.
pub fn set_ticks(world: &mut World, entity: Entity, id: ComponentId, ticks: ComponentTicks) {
    if let Some([added, changed]) = tick_cells(world, entity, id) {
        // SAFETY: The world is borrowed exclusively, so nothing else refers to these cells.
        unsafe { (*added.get(), *changed.get()) = (ticks.added, ticks.changed) };
    }
}

fn tick_cells(world: &World, entity: Entity, id: ComponentId) -> Option<[&UnsafeCell<Tick>; 2]> {
    let place = world.entities().get_spawned(entity).ok()?;
    Some(match world.components().get_info(id)?.storage_type() {
        StorageType::Table => {
            let table = world.storages().tables.get(place.table_id)?;
            [
                table.get_added_tick(id, place.table_row)?,
                table.get_changed_tick(id, place.table_row)?,
            ]
        }
        StorageType::SparseSet => {
            let set = world.storages().sparse_sets.get(id)?;
            [set.get_added_tick(entity)?, set.get_changed_tick(entity)?]
        }
    })
}

/// The entities at the other end of any relationship: the one that a source points to, or a target's
/// members in order.
pub fn related(world: &World, entity: Entity, id: ComponentId) -> Option<Vec<Entity>> {
    let accessor = world.components().get_info(id)?.relationship_accessor()?;
    let value = world.get_by_id(entity, id)?;
    Some(match accessor {
        RelationshipAccessor::Relationship {
            entity_field_offset,
            ..
        } => {
            // SAFETY: The engine gives this offset as that of an `Entity` in this very component.
            vec![*unsafe { value.byte_add(*entity_field_offset).deref() }]
        }
        // SAFETY: The function and the value are those of the same component.
        RelationshipAccessor::RelationshipTarget { iter, .. } => unsafe { iter(value) }.collect(),
    })
}

/// Makes a stand-in describe the same events, so that despawning it unregisters the right ones. Its
/// system is never run: the engine keeps the runner of the observer that it registered.
pub fn described_as(stand_in: Observer, real: &ObserverDescriptor) -> Observer {
    let stand_in = stand_in
        .with_entities(real.entities().iter().copied())
        .with_components(real.components().iter().copied());
    real.event_keys().iter().fold(stand_in, |stand_in, key| {
        // SAFETY: The key is only read by the hook that adds an observer, which a swap does not run,
        // and by the one that removes it.
        unsafe { stand_in.with_event_key(*key) }
    })
}
