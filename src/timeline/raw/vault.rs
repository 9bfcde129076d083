//! Running the `Clone` that `derive(Component)` found, for a type without reflection.
//!
//! That function only writes into an entity. So it is run in a world of our own, where the component
//! has no hooks and requires nothing. The engine drops whatever an entity holds, so one whose value has
//! been moved out stays, stale, until there is a value to drop in its place. That world is never dropped.

use super::buffer::Buffer;
use bevy::{
    ecs::{
        component::{ComponentCloneBehavior, ComponentDescriptor, ComponentId},
        entity::EntityCloner,
    },
    platform::collections::HashMap,
    prelude::*,
    ptr::{OwningPtr, Ptr},
};
use std::{
    any::TypeId,
    ptr::{self, NonNull},
    sync::{LazyLock, Mutex, MutexGuard, PoisonError},
};

#[derive(Default)]
struct Vault {
    world: World,
    shelves: HashMap<TypeId, Shelf>,
}

struct Shelf {
    id: ComponentId,
    /// Holds the bytes of whatever was last cloned.
    original: Entity,
    stale: Vec<Entity>,
}

/// Names the clone's entity, and then leaves the ids within the value alone: they are another world's.
struct FirstOnly(Option<Entity>);

impl EntityMapper for FirstOnly {
    fn get_mapped(&mut self, source: Entity) -> Entity {
        self.0.take().unwrap_or(source)
    }

    fn set_mapped(&mut self, _: Entity, _: Entity) {}
}

fn lock() -> MutexGuard<'static, Vault> {
    static VAULT: LazyLock<Mutex<Vault>> = LazyLock::new(default);
    VAULT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// # Safety
/// `value` is of the component's type, and what the entity holds now is owned elsewhere.
unsafe fn overwrite(world: &mut World, entity: Entity, id: ComponentId, value: NonNull<u8>) {
    let size = (world.components().get_info(id)).map_or(0, |info| info.layout().size());
    let mut entity = world.entity_mut(entity);
    // SAFETY: No hook here relies on a component being immutable.
    if let Ok(slot) = unsafe { entity.get_mut_assume_mutable_by_id(id) } {
        // SAFETY: Both are of one type, in different worlds or buffers.
        unsafe { ptr::copy_nonoverlapping(value.as_ptr(), slot.into_inner().as_ptr(), size) };
    }
}

/// Appends a clone to `into`, which must later pass it to [`discard`] or to a world.
///
/// # Safety
/// `value`, the descriptor and the buffer are all of one type.
pub unsafe fn clone(descriptor: &ComponentDescriptor, value: NonNull<u8>, into: &mut Buffer) {
    let Vault { world, shelves } = &mut *lock();
    let shelf = shelves.entry(into.type_id).or_insert_with(|| {
        let id = world.register_component_with_descriptor(descriptor.clone());
        let mut original = world.spawn_empty();
        // SAFETY: It is of that type. The insertion only reads it, and this entity is never dropped.
        unsafe { original.insert_by_id(id, OwningPtr::new(value)) };
        Shelf {
            id,
            original: original.id(),
            stale: Vec::new(),
        }
    });
    let behavior = (world.components().get_info(shelf.id)).map(|info| info.clone_behavior());
    if !matches!(behavior, Some(ComponentCloneBehavior::Custom(_))) {
        return;
    }
    // SAFETY: `original` only ever holds borrowed bytes, which are read while `value` lives.
    unsafe { overwrite(world, shelf.original, shelf.id, value) };
    let copy = world.spawn_empty().id();
    EntityCloner::default().clone_entity_mapped(world, shelf.original, &mut FirstOnly(Some(copy)));
    match world.get_by_id(copy, shelf.id).map(Ptr::as_ptr) {
        Some(clone) => {
            // SAFETY: It is of the buffer's type, and from now on the entity counts as stale.
            unsafe { into.append(clone, 1) };
            shelf.stale.push(copy);
        }
        None => drop(world.despawn(copy)),
    }
}

/// # Safety
/// `value` is an owned value of that type, and is not used again.
pub unsafe fn discard(type_id: TypeId, value: NonNull<u8>) {
    let Vault { world, shelves } = &mut *lock();
    if let Some(shelf) = shelves.get_mut(&type_id)
        && let Some(stale) = shelf.stale.pop()
    {
        // SAFETY: What a stale entity holds has been moved out.
        unsafe { overwrite(world, stale, shelf.id, value) };
        world.despawn(stale);
        world.clear_trackers();
    }
}
