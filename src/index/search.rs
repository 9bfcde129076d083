//! Searching the world. What the archetypes can answer is answered at once, and the rest a little each frame.

mod comparison;
mod component_names;
mod fuzzy;
mod query;
mod words;

pub use fuzzy::Fuzzy;
pub use query::QueryError;

use super::{
    describe::{Label, Labeller, Listing},
    roots::entity_at,
};
use bevy::{
    ecs::archetype::{Archetype, ArchetypeEntity},
    platform::collections::HashMap,
    prelude::*,
};
use component_names::ComponentNames;
use query::Query;
use std::{cmp::Reverse, collections::BTreeMap, mem};
use words::{Found, Verdict};

/// Entities looked at in a frame while the first results are awaited, and afterwards.
const FIRST_PASS: u32 = 40_960;
const LATER_PASSES: u32 = 1024;
/// Reading a field takes about as long as reading this many names.
const COST_OF_A_FIELD: u32 = 4;
/// Up to this many entities are listed and sorted, rather than found by a walk through all.
const FEW: usize = 8192;

/// Any match by label ranks above any match by component.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Component(u32),
    Label(u32),
}

/// Kept in buckets, so that a million matches never need sorting.
type Matches = BTreeMap<Reverse<Rank>, Vec<Entity>>;

/// What an archetype says of its entities.
#[derive(Clone, Copy, Default)]
struct Prospect {
    is_admitted: bool,
    /// The words that its components' names hold, and how well.
    found: Found,
    score: u32,
    /// All its entities match, whatever their labels.
    is_certain: bool,
}

/// One walk through the entities that may match.
#[derive(Default)]
struct Pass {
    /// If they are few. Otherwise `next` is an entity index.
    listed: Option<Vec<Entity>>,
    next: u32,
    /// Those of certain archetypes are apart, since they are results before the pass gets to them.
    certain: Matches,
    others: Matches,
    /// The first field that could not be compared, and whether any could.
    misfit: Option<QueryError>,
    has_compared: bool,
}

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
                all.sort_unstable_by_key(|entity| entity.index_u32());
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
        let Self {
            pass,
            query,
            archetypes,
            ..
        } = self;
        let stretch = match self.complete {
            None => FIRST_PASS / (1 + COST_OF_A_FIELD * query.fields.len() as u32),
            Some(_) => LATER_PASSES,
        };
        let total = pass
            .listed
            .as_ref()
            .map_or(world.entities().len(), |listed| listed.len() as u32);
        let end = pass.next.saturating_add(stretch.max(1)).min(total);
        let (mut labeller, mut verdicts) = (Labeller::new(world), HashMap::new());
        for place in pass.next..end {
            let entity = match &pass.listed {
                Some(listed) => listed.get(place as usize).copied(),
                None => entity_at(world, place).map(|(entity, _)| entity),
            };
            let Some(entity) = entity.and_then(|entity| world.get_entity(entity).ok()) else {
                continue;
            };
            let prospect = archetypes.get(entity.location().archetype_id.index());
            let Some(prospect) = prospect.filter(|prospect| prospect.is_admitted) else {
                continue;
            };
            let verdict = match (!query.words.is_empty()).then(|| labeller.peek(entity)) {
                None => Verdict::default(),
                Some(label @ Label::Component(id)) => *verdicts
                    .entry(id)
                    .or_insert_with(|| query.words.judge(&label.text(world))),
                Some(Label::Plain(text) | Label::Quoted(text)) => query.words.judge(text),
            };
            let rank = match query.words.wanted.len() {
                _ if verdict.is_excluded => continue,
                0 => Rank::Label(0),
                all if verdict.found.count() == all => Rank::Label(verdict.score),
                all if verdict.found.and(prospect.found).count() == all => {
                    Rank::Component(prospect.score)
                }
                _ => continue,
            };
            if pass.fields_hold(world, query, entity.id()) {
                let matches = if prospect.is_certain {
                    &mut pass.certain
                } else {
                    &mut pass.others
                };
                matches.entry(Reverse(rank)).or_default().push(entity.id());
            }
        }
        pass.next = end;
        if end == total {
            let Pass {
                certain,
                mut others,
                misfit,
                has_compared,
                ..
            } = mem::take(pass);
            for (rank, mut entities) in certain {
                others
                    .entry(rank)
                    .and_modify(|same| same.append(&mut entities))
                    .or_insert(entities);
            }
            (self.complete, self.error) = (Some(others), misfit.filter(|_| !has_compared));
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

impl Pass {
    fn fields_hold(&mut self, world: &World, query: &Query, entity: Entity) -> bool {
        for term in &query.fields {
            match term.holds(world, entity) {
                Ok(true) => continue,
                Ok(false) => self.has_compared = true,
                // Another entity's value may be of a variant that has the field.
                Err(misfit) => drop(self.misfit.get_or_insert_with(|| term.explain(misfit))),
            }
            return false;
        }
        self.has_compared = true;
        true
    }
}
