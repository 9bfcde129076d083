//! Making a recorded value a real one again, which speaks of the entities as they are called now.

use super::{
    raw::{self, Loose, Plain},
    record::{
        batch::{Boxed, Sample, Stored},
        copying::{Copier, Parts},
        kinds::{Kind, Way},
    },
};
use crate::value::{self, Value};
use bevy::{ecs::entity::EntityHashMap, prelude::*, reflect::TypeRegistry};
use std::any::TypeId;

pub enum Revived {
    Whole(Loose),
    /// It lacks a field that reflection ignores, so it is written into the live value.
    Parts(Value),
}

/// Why a value is not quite as it was recorded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    IgnoredField,
    /// It was built with a default in an ignored field, which no later writing mends.
    MadeUp,
    AssetGone,
    Unreflected,
}

impl Revived {
    pub fn from_sample(
        world: &mut World,
        registry: &TypeRegistry,
        kind: Kind,
        sample: Sample,
    ) -> Option<(Self, Option<Flaw>)> {
        Some(match sample.value {
            // It follows the real pointer, which is no longer pressed.
            _ if kind.type_id == TypeId::of::<Interaction>() => (
                Self::from_value(world, kind, Box::new(Interaction::None))?,
                None,
            ),
            Stored::Bytes(values, at) => (Self::Whole(Loose::from_plain(values, at)?), None),
            Stored::Boxed(Boxed::Cloned(it)) => (Self::Whole(it.try_clone(world, kind.id)?), None),
            Stored::Boxed(Boxed::Reflected(it)) => {
                let redeemed = it.redeem(world, registry)?;
                let flaw = redeemed.lacks_asset.then_some(Flaw::AssetGone);
                (Self::from_value(world, kind, redeemed.value)?, flaw)
            }
            Stored::Boxed(Boxed::Members(_)) => return None,
        })
    }

    pub fn from_live(
        world: &World,
        registry: &TypeRegistry,
        kind: Kind,
        live: Entity,
    ) -> Option<Self> {
        if let Some(mut plain) = kind.shape.map(Plain::new) {
            plain.push_live(world, live, kind.id);
            return Loose::from_plain(&plain, 0).map(Self::Whole);
        }
        if kind.way != Ok(Way::Reflection) {
            return Loose::from_live(world, live, kind.id).map(Self::Whole);
        }
        let value =
            Copier::default().copy(world.get_reflect(live, kind.type_id).ok()?, registry)?;
        Self::from_value(world, kind, value)
    }

    pub fn duplicate(&self, world: &World, registry: &TypeRegistry, kind: Kind) -> Option<Self> {
        match self {
            Self::Whole(whole) if kind.way != Ok(Way::Reflection) => {
                whole.try_clone(world, kind.id).map(Self::Whole)
            }
            _ => Self::from_value(world, kind, self.reflect(registry)?.reflect_clone().ok()?),
        }
    }

    fn from_value(world: &World, kind: Kind, value: Value) -> Option<Self> {
        match value.is::<Parts>() {
            true => Some(Self::Parts(value)),
            false => {
                Loose::from_boxed(value, world.components().get_info(kind.id)?).map(Self::Whole)
            }
        }
    }

    pub fn reflect(&self, registry: &TypeRegistry) -> Option<&dyn PartialReflect> {
        match self {
            Self::Whole(whole) => whole.reflect(registry).map(|it| it.as_partial_reflect()),
            Self::Parts(parts) => Some(Parts::within(&**parts)),
        }
    }

    /// Whether nothing of the value would be lost if it were built from this.
    pub fn is_complete(&self) -> bool {
        match self {
            Self::Whole(_) => true,
            Self::Parts(parts) => value::uncopyable_field(Parts::within(&**parts)).is_none(),
        }
    }

    /// A value to insert, with a default in each field that it lacks.
    pub fn build(self, world: &World, registry: &TypeRegistry, kind: Kind) -> Option<Loose> {
        match self {
            Self::Whole(whole) => Some(whole),
            Self::Parts(parts) => Loose::from_boxed(
                Parts::build(&*parts, kind.type_id, registry)?,
                world.components().get_info(kind.id)?,
            ),
        }
    }

    /// Replaces each entity that `new` has an entry for, and says whether there was any.
    pub fn rename(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        kind: Kind,
        new: &EntityHashMap<Entity>,
    ) -> bool {
        if new.is_empty() || !kind.may_hold_entities {
            return false;
        }
        let mut has_renamed = false;
        let shown = match self {
            Self::Parts(parts) => Some(&mut **parts),
            Self::Whole(whole) => {
                if let Some(link) = whole.link_mut(world, kind.id)
                    && let Some(new) = new.get(link)
                {
                    (*link, has_renamed) = (*new, true);
                }
                has_renamed |= kind.is_searched && whole.replace_ids(new);
                whole.reflect_mut(registry)
            }
        };
        if let Some(shown) = shown.filter(|it| mentions(&**it, new)) {
            value::replace_entities(shown.as_partial_reflect_mut(), new);
            has_renamed = true;
        }
        has_renamed
    }
}

pub fn mentions(value: &dyn Reflect, entities: &EntityHashMap<Entity>) -> bool {
    value::any_part(value.as_partial_reflect(), &mut |part| {
        part.try_downcast_ref::<Entity>()
            .is_some_and(|it| entities.contains_key(it))
    })
}

/// Finds new entities whose ids can replace old ones in plain data.
#[derive(Default)]
pub struct Understudies {
    /// Kept from the allocator meanwhile, or it would offer them again.
    turned_down: Vec<Entity>,
}

impl Understudies {
    pub fn spawn_for(&mut self, world: &mut World, old: Entity) -> Entity {
        let mut new = world.entity_allocator().alloc();
        while !raw::may_stand_for(new, old) {
            let is_younger = new.generation().to_bits() < old.generation().to_bits();
            let aged = is_younger.then(|| {
                world.spawn_empty_at(new).ok()?;
                world.despawn_no_free(new)
            });
            new = aged.flatten().unwrap_or_else(|| {
                self.turned_down.push(new);
                world.entity_allocator().alloc()
            });
        }
        world.spawn_empty_at(new).ok();
        new
    }

    pub fn dismiss(self, world: &mut World) {
        world.entity_allocator_mut().free_many(&self.turned_down);
    }
}
