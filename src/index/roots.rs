//! The entities at the top of the hierarchy, in a stable order, at one bit each.
//!
//! Nothing listens for spawns, so the game pays nothing while the list is not shown. Each refresh
//! looks over a bounded stretch of [places](crate::scene::root_order), and a longer one when the count shows that the
//! list is out of date.

use super::describe::Listing;
use crate::scene::root_order::{RootOrder, place_of};
use bevy::{
    ecs::{archetype::ArchetypeId, entity::EntityIndex},
    prelude::*,
};

const WORDS_PER_BLOCK: usize = 64;
const IDLE_SWEEP: u32 = 1024;
const BUSY_SWEEP: u32 = 16_384;

#[derive(Default)]
pub struct Roots {
    bits: Vec<u64>,
    /// How many bits are set in each run of [`WORDS_PER_BLOCK`] words.
    block_counts: Vec<usize>,
    len: usize,
    archetypes: Vec<Census>,
    with_bookkeeping: bool,
    next_place: u32,
    /// How often the user had rearranged the roots when they were listed.
    rearrangements: u64,
    /// How many entities the last refresh looked at.
    pub visited: usize,
}

struct Census {
    holds_roots: bool,
    len: u32,
    last: Option<Entity>,
}

/// The entity that lives at a place now, and its archetype.
fn entity_at(world: &World, place: u32) -> Option<(Entity, ArchetypeId)> {
    let index = (world.get_resource::<RootOrder>()).map_or(place, |order| order.index_at(place));
    let entities = world.entities();
    let entity = entities.resolve_from_index(EntityIndex::from_raw_u32(index)?);
    Some((entity, entities.get_spawned(entity).ok()?.archetype_id))
}

impl Roots {
    pub fn refresh(&mut self, world: &World, with_bookkeeping: bool) {
        if self.with_bookkeeping != with_bookkeeping {
            *self = Self {
                with_bookkeeping,
                ..default()
            };
        }
        self.visited = 0;
        let (expected, has_changed) = self.take_census(world);
        if let Some(order) = world.get_resource::<RootOrder>()
            && std::mem::replace(&mut self.rearrangements, order.changes()) != order.changes()
        {
            for place in 0..order.extent() {
                self.recheck(world, place);
            }
        }
        let slots = world.entities().len();
        let is_small = slots <= BUSY_SWEEP;
        let stretch = match expected != self.len || has_changed && is_small {
            true => BUSY_SWEEP,
            false => IDLE_SWEEP,
        };
        for _ in 0..stretch.min(slots) {
            self.next_place = (self.next_place + 1) % slots;
            self.recheck(world, self.next_place);
        }
    }

    /// Counts the roots, and lists the newest: an archetype adds entities at its end.
    fn take_census(&mut self, world: &World) -> (usize, bool) {
        let child_of = world.component_id::<ChildOf>();
        let (mut count, mut has_changed) = (0, false);
        for (position, archetype) in world.archetypes().iter().enumerate() {
            if position == self.archetypes.len() {
                self.archetypes.push(Census {
                    holds_roots: Listing::of(world, archetype).is_listed(self.with_bookkeeping)
                        && !child_of.is_some_and(|id| archetype.contains(id)),
                    len: 0,
                    last: None,
                });
            }
            let Some(census) = self
                .archetypes
                .get_mut(position)
                .filter(|census| census.holds_roots)
            else {
                continue;
            };
            count += archetype.len() as usize;
            let now = (
                archetype.len(),
                archetype.entities().last().map(|last| last.id()),
            );
            if now != (census.len, census.last) {
                (census.len, census.last) = now;
                has_changed = true;
                for newest in archetype.entities().iter().rev().take(BUSY_SWEEP as usize) {
                    self.visited += 1;
                    if !self.set(place_of(world, newest.id()), true) {
                        break;
                    }
                }
            }
        }
        (count, has_changed)
    }

    /// Brings one place up to date, and returns the root that lives there.
    pub fn recheck(&mut self, world: &World, place: u32) -> Option<Entity> {
        self.visited += 1;
        let root = self.root_at(world, place);
        self.set(place, root.is_some());
        root
    }

    fn root_at(&self, world: &World, place: u32) -> Option<Entity> {
        let (entity, archetype) = entity_at(world, place)?;
        self.archetypes
            .get(archetype.index())?
            .holds_roots
            .then_some(entity)
    }

    /// Returns whether that changed anything.
    fn set(&mut self, place: u32, is_root: bool) -> bool {
        let (word, bit) = (place as usize / 64, 1 << (place % 64));
        if self.bits.get(word).is_some_and(|bits| bits & bit != 0) == is_root {
            return false;
        }
        if word >= self.bits.len() {
            self.bits.resize(word + 1, 0);
            self.block_counts.resize(word / WORDS_PER_BLOCK + 1, 0);
        }
        let change = if is_root { 1 } else { -1 };
        self.bits[word] ^= bit;
        let count = &mut self.block_counts[word / WORDS_PER_BLOCK];
        *count = count.saturating_add_signed(change);
        self.len = self.len.saturating_add_signed(change);
        true
    }

    pub fn count(&self) -> usize {
        self.len
    }

    /// The roots in order, from a place on.
    pub fn starting_at<'a>(
        &'a self,
        world: &'a World,
        first: u32,
    ) -> impl Iterator<Item = Entity> + 'a {
        let next = |from: u32| {
            let first_word = from as usize / 64;
            let mut words = (first_word..).zip(self.bits.get(first_word..)?);
            words.find_map(|(word, bits)| {
                let bits = if word == first_word {
                    bits & (u64::MAX << (from % 64))
                } else {
                    *bits
                };
                (bits != 0).then(|| word as u32 * 64 + bits.trailing_zeros())
            })
        };
        let mut from = first;
        let places = std::iter::from_fn(move || next(from).inspect(|place| from = place + 1));
        places.filter_map(|place| self.root_at(world, place))
    }

    /// How many roots come before this place.
    pub fn position(&self, place: u32) -> usize {
        let place = place as usize;
        let (word, block) = (place / 64, place / 64 / WORDS_PER_BLOCK);
        let words = self.bits.iter().take(word).skip(block * WORDS_PER_BLOCK);
        let partial = self
            .bits
            .get(word)
            .map_or(0, |bits| bits & ((1 << (place % 64)) - 1));
        self.block_counts.iter().take(block).sum::<usize>()
            + words
                .chain([&partial])
                .map(|bits| bits.count_ones() as usize)
                .sum::<usize>()
    }

    /// The root at a position. Entries found to be out of date are dropped on the way.
    pub fn nth(&mut self, world: &World, position: usize) -> Option<Entity> {
        for _ in 0..IDLE_SWEEP {
            if let Some(root) = self.recheck(world, self.nth_place(position)?) {
                return Some(root);
            }
        }
        None
    }

    fn nth_place(&self, mut position: usize) -> Option<u32> {
        let mut skip = |count: usize| {
            let is_within = position < count;
            position -= if is_within { 0 } else { count };
            is_within
        };
        let block = self.block_counts.iter().position(|count| skip(*count))?;
        let mut words = self.bits.iter().enumerate().skip(block * WORDS_PER_BLOCK);
        let (word, bits) = words.find(|(_, bits)| skip(bits.count_ones() as usize))?;
        let rest = (0..position).fold(*bits, |bits, _| bits & (bits - 1));
        Some(word as u32 * 64 + rest.trailing_zeros())
    }
}
