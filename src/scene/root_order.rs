//! The order of the entities that have no parent, which the engine does not keep.
//!
//! They are in order of their indices, until the user moves one. What is rearranged then is the indices,
//! so nothing has to be told when an entity comes or goes.

use bevy::prelude::*;

#[derive(Resource, Default)]
pub struct RootOrder {
    /// By place. Beyond its end, each index is in the place of its own number.
    indices: Vec<u32>,
    /// By index.
    places: Vec<u32>,
    changes: u64,
}

/// The indices that are to stand in a stretch of places, which they fill already in another order.
pub struct Rearrangement {
    first: u32,
    indices: Vec<u32>,
}

/// A number that is the greater, the later the entity is listed among the roots.
pub fn place_of(world: &World, entity: Entity) -> u32 {
    let index = entity.index_u32();
    (world.get_resource::<RootOrder>()).map_or(index, |order| order.place_of(index))
}

pub fn sort(world: &World, entities: &mut [Entity]) {
    entities.sort_by_cached_key(|entity| place_of(world, *entity));
}

impl RootOrder {
    fn place_of(&self, index: u32) -> u32 {
        self.places.get(index as usize).copied().unwrap_or(index)
    }

    pub fn index_at(&self, place: u32) -> u32 {
        self.indices.get(place as usize).copied().unwrap_or(place)
    }

    pub fn changes(&self) -> u64 {
        self.changes
    }

    /// Every place from here on is as it was at first.
    pub fn extent(&self) -> u32 {
        self.indices.len() as u32
    }

    /// What puts `moved`, in that order, just before a place. `None` if they are there.
    pub fn moving(&self, moved: &[Entity], before: u32) -> Option<Rearrangement> {
        let moved: Vec<_> = moved.iter().map(|entity| entity.index_u32()).collect();
        let mut left: Vec<_> = moved.iter().map(|index| self.place_of(*index)).collect();
        left.sort_unstable();
        let (first, end) = (before.min(*left.first()?), before.max(left.last()? + 1));
        let staying = |places: std::ops::Range<u32>| {
            let places = places.filter(|place| left.binary_search(place).is_err());
            places.map(|place| self.index_at(place))
        };
        let indices: Vec<_> = staying(first..before)
            .chain(moved)
            .chain(staying(before..end))
            .collect();
        let is_moot = (first..end)
            .map(|place| self.index_at(place))
            .eq(indices.iter().copied());
        (!is_moot).then_some(Rearrangement { first, indices })
    }

    /// Returns what undoes it.
    pub fn apply(&mut self, Rearrangement { first, mut indices }: Rearrangement) -> Rearrangement {
        let unmoved = self.extent()..first + indices.len() as u32;
        self.indices.extend(unmoved.clone());
        self.places.extend(unmoved);
        for (slot, index) in self
            .indices
            .iter_mut()
            .skip(first as usize)
            .zip(&mut indices)
        {
            std::mem::swap(slot, index);
        }
        for (index, place) in self.indices.iter().zip(0..) {
            if let Some(known) = self.places.get_mut(*index as usize) {
                *known = place;
            }
        }
        self.changes += 1;
        Rearrangement { first, indices }
    }
}
