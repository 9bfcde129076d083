//! The resources as the game's hooks have left them.
//!
//! Veiled entities keep their components, so a count that hooks keep is not that of the shown frame.
//! A hook that took one from it could overflow. So hooks run against copies of their own.

use super::slot::Slot;
use crate::{
    engine::ownership::Party,
    timeline::{raw::Loose, record::Record, reviving::Revived},
};
use bevy::{platform::collections::HashMap, prelude::*, reflect::TypeRegistry};

#[derive(Default)]
pub struct HookView {
    /// The hooks' values, or for those in `lent` the shown ones.
    values: HashMap<Slot, Loose>,
    lent: Vec<Slot>,
}

impl HookView {
    /// Each starts as the present has it.
    pub fn lend(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        record: &Record,
        originals: &HashMap<Slot, Option<Revived>>,
    ) {
        let kinds = record.recorded_tracks().map(|it| it.kind);
        for kind in kinds.filter(|it| it.is_resource && it.party == Party::Game) {
            let entity = world.resource_entities().get(kind.id);
            let slot = entity.map(|entity| Slot {
                entity,
                id: kind.id,
            });
            let Some(slot) = slot.filter(|it| !self.lent.contains(it)) else {
                continue;
            };
            let first = || match originals.get(&slot) {
                Some(Some(original)) => original.duplicate(world, registry, kind),
                _ => Revived::from_live(world, registry, kind, slot.entity),
            };
            let own = self.values.remove(&slot).map(Revived::Whole).or_else(first);
            if let Some(Revived::Whole(mut own)) = own {
                self.lent
                    .extend(own.swap(world, slot.entity, slot.id).then_some(slot));
                self.values.insert(slot, own);
            }
        }
    }

    pub fn take_back(&mut self, world: &mut World, is_wanted: impl Fn(Slot) -> bool) {
        for slot in self.lent.extract_if(.., |it| is_wanted(*it)) {
            if let Some(shown) = self.values.get_mut(&slot) {
                shown.swap(world, slot.entity, slot.id);
            }
        }
    }
}
