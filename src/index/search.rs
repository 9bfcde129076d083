//! Searching the world. What the archetypes can answer is answered at once, and the rest a little each frame.

mod comparison;
mod component_names;
mod fuzzy;
mod pass;
mod query;
mod words;

pub use fuzzy::Fuzzy;
pub use query::QueryError;

use super::describe::Listing;
use bevy::{
    ecs::archetype::{Archetype, ArchetypeEntity},
    prelude::*,
};
use component_names::ComponentNames;
use pass::{Matches, Pass, Prospect, Terms};
use query::Query;
use std::mem;

/// Entities looked at in a frame while the first results are awaited, and afterwards.
const FIRST_PASS: u32 = 36_864;
const LATER_PASSES: u32 = 1024;
/// Reading a field takes about as long as reading this many names.
const COST_OF_A_FIELD: u32 = 4;
/// Up to this many entities are listed and sorted, rather than found by a walk through all.
const FEW: usize = 8192;

/// A search by label, component and field that keeps up with the world.
#[derive(Default)]
pub struct EntitySearch {
    text: String,
    with_bookkeeping: bool,
    /// A name in the query may come to mean a component.
    known_components: usize,
    query: Query,
    error: Option<QueryError>,
    is_malformed: bool,
    archetypes: Vec<Prospect>,
    pass: Pass,
    complete: Option<Matches>,
    /// The archetypes are the whole answer, and too large to list.
    is_by_archetype: bool,
}

impl EntitySearch {
    pub fn advance(&mut self, world: &World, text: &str, with_bookkeeping: bool) {
        if self.text != text || self.with_bookkeeping != with_bookkeeping {
            *self = Self {
                text: text.into(),
                with_bookkeeping,
                ..default()
            };
        }
        if mem::replace(&mut self.known_components, world.components().len())
            != self.known_components
        {
            let parsed = Query::parse(world, text);
            (self.error, self.is_malformed) = (parsed.as_ref().err().cloned(), parsed.is_err());
            (self.query, self.archetypes) = (parsed.unwrap_or_default(), Vec::new());
        }
        if self.is_malformed {
            self.complete = Some(Matches::new());
            return;
        }
        let mut names = ComponentNames::new(&self.query.words.wanted);
        for archetype in world.archetypes().iter().skip(self.archetypes.len()) {
            let prospect = self.prospect(world, archetype, &mut names);
            self.archetypes.push(prospect);
        }
        let admitted = || self.archetypes_where(world, |prospect| prospect.is_admitted);
        let are_few = admitted().map(<[_]>::len).sum::<usize>() <= FEW;
        if self.pass.next == 0 {
            self.pass.listed = are_few.then(|| {
                let mut all: Vec<_> = admitted().flatten().map(ArchetypeEntity::id).collect();
                crate::scene::root_order::sort(world, &mut all);
                all
            });
        }
        self.is_by_archetype =
            !are_few && self.query.words.is_empty() && self.query.fields.is_empty();
        match self.is_by_archetype {
            true => (self.pass, self.complete) = default(),
            false => self.walk(world),
        }
    }

    fn prospect(
        &self,
        world: &World,
        archetype: &Archetype,
        names: &mut ComponentNames,
    ) -> Prospect {
        let Query { words, fields, .. } = &self.query;
        if !self.query.admits(archetype)
            || !Listing::of(world, archetype).is_listed(self.with_bookkeeping)
        {
            return default();
        }
        let (found, score) = names.search(world, archetype);
        Prospect {
            is_admitted: true,
            found,
            score,
            is_certain: found.count() == words.wanted.len()
                && words.unwanted.is_empty()
                && fields.is_empty(),
        }
    }

    fn archetypes_where<'a>(
        &'a self,
        world: &'a World,
        test: fn(&Prospect) -> bool,
    ) -> impl Iterator<Item = &'a [ArchetypeEntity]> {
        let all = world.archetypes().iter().zip(&self.archetypes);
        all.filter(move |(_, prospect)| test(prospect))
            .map(|(archetype, _)| archetype.entities())
    }

    fn walk(&mut self, world: &World) {
        let stretch = match self.complete {
            None => FIRST_PASS / (1 + COST_OF_A_FIELD * self.query.fields.len() as u32),
            Some(_) => LATER_PASSES,
        };
        let terms = Terms {
            world,
            query: &self.query,
            archetypes: &self.archetypes,
        };
        if self.pass.advance(terms, stretch) {
            let result = mem::take(&mut self.pass).finish();
            self.error = result.as_ref().err().cloned();
            self.complete = Some(result.unwrap_or_default());
        }
    }

    pub fn is_complete(&self) -> bool {
        self.complete.is_some() || self.is_by_archetype
    }

    pub fn error(&self) -> Option<&QueryError> {
        self.error.as_ref()
    }

    fn matches(&self) -> impl Iterator<Item = &Vec<Entity>> {
        self.complete.as_ref().unwrap_or(&self.pass.others).values()
    }

    /// The results that no pass has listed yet.
    fn unlisted<'a>(&'a self, world: &'a World) -> impl Iterator<Item = &'a [ArchetypeEntity]> {
        let certain = self.archetypes_where(world, |prospect| prospect.is_certain);
        certain.take_while(|_| self.complete.is_none())
    }

    pub fn count(&self, world: &World) -> usize {
        self.matches()
            .map(Vec::len)
            .chain(self.unlisted(world).map(<[_]>::len))
            .sum()
    }

    /// Best first.
    pub fn results<'a>(&'a self, world: &'a World) -> impl Iterator<Item = Entity> {
        (self.matches().flatten().copied())
            .chain(self.unlisted(world).flatten().map(ArchetypeEntity::id))
    }
}
