//! One component outside any world, and the ways into one.

use super::{
    buffer::Buffer,
    plain::{self, Plain},
    vault,
};
use bevy::{
    ecs::{
        component::{ComponentId, ComponentInfo},
        entity::EntityHashMap,
        relationship::RelationshipAccessor,
    },
    prelude::*,
    ptr::{OwningPtr, PtrMut},
    reflect::TypeRegistry,
};
use std::{
    any::Any,
    mem::ManuallyDrop,
    ptr::{self, NonNull},
};

/// An owned value of any component.
pub struct Loose {
    /// Holds one value, until that is moved into a world.
    buffer: Buffer,
    disposal: Disposal,
}

#[derive(Clone, Copy)]
enum Disposal {
    Nothing,
    Drop(for<'a> unsafe fn(OwningPtr<'a>)),
    Vault,
}

impl Loose {
    pub fn from_plain(values: &Plain, at: usize) -> Option<Self> {
        let mut one = values.emptied();
        one.push_from(values, at).then_some(Self {
            buffer: one.0,
            disposal: Disposal::Nothing,
        })
    }

    pub fn from_boxed(value: Box<dyn Reflect>, info: &ComponentInfo) -> Option<Self> {
        let value = value.into_any();
        let mut buffer = Buffer::of(info).filter(|it| it.type_id == Any::type_id(&*value))?;
        let value = Box::into_raw(value);
        // SAFETY: The value is of the buffer's type. It is moved there, so only its box is freed.
        unsafe {
            buffer.append(value.cast(), 1);
            drop(Box::from_raw(value as *mut ManuallyDrop<dyn Any>));
        }
        let disposal = info.drop().map_or(Disposal::Nothing, Disposal::Drop);
        Some(Self { buffer, disposal })
    }

    /// A copy of a live component that is plain or `Clone`.
    pub fn from_live(world: &World, entity: Entity, id: ComponentId) -> Option<Self> {
        let value = NonNull::new(world.get_by_id(entity, id)?.as_ptr())?;
        // SAFETY: The world says that it is a value of this component.
        unsafe { Self::copy(world, id, value) }
    }

    pub fn try_clone(&self, world: &World, id: ComponentId) -> Option<Self> {
        // SAFETY: `value_for` has checked the type.
        unsafe { Self::copy(world, id, self.value_for(world, id)?) }
    }

    /// # Safety
    /// `value` is one of this component.
    unsafe fn copy(world: &World, id: ComponentId, value: NonNull<u8>) -> Option<Self> {
        let info = world.components().get_info(id)?;
        let mut buffer = Buffer::of(info)?;
        let disposal = if info.drop().is_none() {
            // SAFETY: It is of the buffer's type, and owns nothing.
            unsafe { buffer.append(value.as_ptr(), 1) };
            Disposal::Nothing
        } else {
            let descriptor = world.components().get_descriptor(id)?;
            // SAFETY: All three are of this component.
            unsafe { vault::clone(&descriptor, value, &mut buffer) };
            Disposal::Vault
        };
        (buffer.len() == 1).then_some(Self { buffer, disposal })
    }

    fn value_for(&self, world: &World, id: ComponentId) -> Option<NonNull<u8>> {
        let is_of_type = world.components().get_info(id)?.type_id() == Some(self.buffer.type_id);
        self.buffer.get(0).filter(|_| is_of_type)
    }

    pub fn reflect(&self, registry: &TypeRegistry) -> Option<&dyn Reflect> {
        plain::reflect(&self.buffer, 0, registry)
    }

    pub fn reflect_mut(&mut self, registry: &TypeRegistry) -> Option<&mut dyn Reflect> {
        let reflector = plain::reflector(self.buffer.type_id, registry)?;
        let value = self.buffer.get(0)?;
        // SAFETY: It is an aligned value of the reflector's type, and we are borrowed exclusively.
        Some(unsafe { reflector.as_reflect_mut(PtrMut::new(value)) })
    }

    /// The entity that a relationship's source points to.
    pub fn link_mut(&mut self, world: &World, id: ComponentId) -> Option<&mut Entity> {
        let value = self.value_for(world, id)?;
        match world.components().get_info(id)?.relationship_accessor()? {
            RelationshipAccessor::Relationship {
                entity_field_offset,
                ..
                // SAFETY: The engine gives this offset as that of an `Entity` in this type.
            } => Some(unsafe { value.add(*entity_field_offset).cast().as_mut() }),
            RelationshipAccessor::RelationshipTarget { .. } => None,
        }
    }

    /// In plain data without reflection, replaces each aligned word that is one of these ids, and says
    /// whether there was any. Nothing else can tell where such a type keeps an `Entity`.
    pub fn replace_ids(&mut self, new: &EntityHashMap<Entity>) -> bool {
        let is_searched = matches!(self.disposal, Disposal::Nothing)
            && self.buffer.item.align() >= align_of::<Entity>();
        let bytes = self
            .buffer
            .frozen()
            .filter(|_| is_searched)
            .unwrap_or_default();
        let mut has_replaced = false;
        for word in bytes.as_chunks_mut().0 {
            let old = Entity::try_from_bits(u64::from_ne_bytes(*word));
            if let Some(new) =
                old.and_then(|old| new.get(&old).filter(|new| may_stand_for(**new, old)))
            {
                (*word, has_replaced) = (new.to_bits().to_ne_bytes(), true);
            }
        }
        has_replaced
    }

    /// Changes places with a live component, even an immutable one. No hook runs, and no tick moves.
    pub fn swap(&mut self, world: &mut World, entity: Entity, id: ComponentId) -> bool {
        let live = world.get_by_id(entity, id).map(|it| it.as_ptr());
        let Some((ours, live)) = self.value_for(world, id).zip(live) else {
            return false;
        };
        // SAFETY: Both are of one type. The pointer is the storage's own, not made from a reference,
        // and the world is borrowed exclusively.
        unsafe { ptr::swap_nonoverlapping(ours.as_ptr(), live, self.buffer.item.size()) };
        true
    }
}

/// A word that only looks like an id may have a `bool` or an enum's tag where the generation would be.
/// So a generation that low must stay as it is.
pub fn may_stand_for(new: Entity, old: Entity) -> bool {
    new.generation() == old.generation() || old.generation().to_bits() > u8::MAX.into()
}

impl Drop for Loose {
    fn drop(&mut self) {
        match (self.buffer.get(0), self.disposal) {
            // SAFETY: We own the value, and this is its type's drop function.
            (Some(value), Disposal::Drop(drop)) => unsafe { drop(OwningPtr::new(value)) },
            // SAFETY: We own the value.
            (Some(value), Disposal::Vault) => unsafe { vault::discard(self.buffer.type_id, value) },
            _ => {}
        }
    }
}

/// Inserts components in one move, so that each hook and observer finds them all.
pub fn insert_all(world: &mut World, entity: Entity, mut parts: Vec<(ComponentId, Loose)>) {
    parts.sort_by_key(|(id, _)| *id);
    parts.dedup_by_key(|(id, _)| *id);
    let checked = parts.iter();
    let (ids, values): (Vec<_>, Vec<_>) = checked
        .filter_map(|(id, part)| Some((*id, part.value_for(world, *id)?)))
        .unzip();
    let Some(mut entity) = world
        .get_entity_mut(entity)
        .ok()
        .filter(|_| !ids.is_empty())
    else {
        return;
    };
    for (_, part) in parts.iter_mut().filter(|(id, _)| ids.contains(id)) {
        part.buffer.truncate(0);
    }
    // SAFETY: Each value has the type of its id in this world. Its buffer outlives the call, and no
    // longer counts it as its own.
    unsafe { entity.insert_by_ids(&ids, values.into_iter().map(|it| OwningPtr::new(it))) };
}
