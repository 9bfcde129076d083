//! Fuzzy search, of short lists at once and of the world a little each frame.

use super::{
    describe::{self, Listing},
    roots::entity_at,
};
use crate::engine;
use bevy::{ecs::archetype::Archetype, prelude::*};
use nucleo_matcher::{
    Matcher, Utf32Str,
    pattern::{AtomKind, CaseMatching, Normalization, Pattern},
};
use std::{cmp::Reverse, collections::BTreeMap, mem};

/// Entities looked at in a frame while the first results are awaited, and afterwards.
const FIRST_PASS: u32 = 4096;
const LATER_PASSES: u32 = 1024;

pub struct Fuzzy {
    pattern: Pattern,
    matcher: Matcher,
    scratch: Vec<char>,
}

impl Fuzzy {
    pub fn new(query: &str) -> Self {
        Self {
            pattern: Pattern::new(
                query,
                CaseMatching::Ignore,
                Normalization::Smart,
                AtomKind::Fuzzy,
            ),
            matcher: Matcher::default(),
            scratch: Vec::new(),
        }
    }

    /// Higher is better; `None` is no match.
    pub fn score(&mut self, text: &str) -> Option<u32> {
        let text = Utf32Str::new(text, &mut self.scratch);
        self.pattern.score(text, &mut self.matcher)
    }

    /// The items that match, best first. With an empty query, all of them as they are.
    pub fn rank<T, S: AsRef<str>>(
        query: &str,
        items: impl IntoIterator<Item = T>,
        text: impl Fn(&T) -> S,
    ) -> Vec<T> {
        if query.trim().is_empty() {
            return items.into_iter().collect();
        }
        let mut fuzzy = Self::new(query);
        let scored = items.into_iter().filter_map(|item| {
            let text = text(&item);
            Some((
                (Reverse(fuzzy.score(text.as_ref())?), text.as_ref().len()),
                item,
            ))
        });
        let mut scored: Vec<_> = scored.collect();
        scored.sort_by_key(|(rank, _)| *rank);
        scored.into_iter().map(|(_, item)| item).collect()
    }
}

/// Any match by name ranks above any match by component.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Component(u32),
    Name(u32),
}

/// Kept in buckets, so that a million matches never need sorting.
type Matches = BTreeMap<Reverse<Rank>, Vec<Entity>>;

/// A search by name or component type that keeps up with the world.
#[derive(Default)]
pub struct EntitySearch {
    query: String,
    with_bookkeeping: bool,
    fuzzy: Option<Fuzzy>,
    archetypes: Vec<ArchetypeMatch>,
    next_index: u32,
    growing: Matches,
    complete: Option<Matches>,
}

struct ArchetypeMatch {
    is_listed: bool,
    by_component: Option<u32>,
}

impl EntitySearch {
    pub fn advance(&mut self, world: &World, query: &str, with_bookkeeping: bool) {
        if self.query != query || self.with_bookkeeping != with_bookkeeping {
            *self = Self {
                query: query.into(),
                with_bookkeeping,
                ..default()
            };
        }
        let fuzzy = self.fuzzy.get_or_insert_with(|| Fuzzy::new(query));
        for archetype in world.archetypes().iter().skip(self.archetypes.len()) {
            let is_listed = Listing::of(world, archetype).is_listed(with_bookkeeping);
            let by_component = is_listed.then(|| best_component(world, archetype, query, fuzzy));
            self.archetypes.push(ArchetypeMatch {
                is_listed,
                by_component: by_component.flatten(),
            });
        }
        let stretch = if self.complete.is_some() {
            LATER_PASSES
        } else {
            FIRST_PASS
        };
        let end = self
            .next_index
            .saturating_add(stretch)
            .min(world.entities().len());
        for (entity, archetype) in
            (self.next_index..end).filter_map(|index| entity_at(world, index))
        {
            let Some(archetype) = self
                .archetypes
                .get(archetype.index())
                .filter(|a| a.is_listed)
            else {
                continue;
            };
            let by_name = match world.get::<Name>(entity) {
                Some(name) => fuzzy.score(name),
                None if query.trim().is_empty() => Some(0),
                None => fuzzy.score(&describe::label(world, entity)),
            };
            if let Some(rank) = by_name
                .map(Rank::Name)
                .or(archetype.by_component.map(Rank::Component))
            {
                self.growing.entry(Reverse(rank)).or_default().push(entity);
            }
        }
        self.next_index = end;
        if end == world.entities().len() {
            self.complete = Some(mem::take(&mut self.growing));
            self.next_index = 0;
        }
    }

    pub fn is_complete(&self) -> bool {
        self.complete.is_some()
    }

    fn matches(&self) -> &Matches {
        self.complete.as_ref().unwrap_or(&self.growing)
    }

    pub fn count(&self) -> usize {
        self.matches().values().map(Vec::len).sum()
    }

    /// Best first.
    pub fn results(&self) -> impl Iterator<Item = Entity> {
        self.matches().values().flatten().copied()
    }
}

fn best_component(
    world: &World,
    archetype: &Archetype,
    query: &str,
    fuzzy: &mut Fuzzy,
) -> Option<u32> {
    // Among an entity's dozen type names, some always hold a short query's letters far apart.
    let least = 16 * query.chars().filter(|c| !c.is_whitespace()).count() as u32;
    let names = archetype
        .components()
        .iter()
        .filter_map(|id| world.components().get_name(*id));
    names
        .filter(|name| !engine::is_computed(name))
        .filter_map(|name| fuzzy.score(engine::bare_name(&name)))
        .filter(|score| *score >= least)
        .max()
}
