//! One walk through the entities that may match, a stretch at a time.

use super::{
    query::{Query, QueryError},
    words::{Found, Verdict},
};
use crate::index::describe::{self, Label, Labeller};
use bevy::{
    ecs::entity::EntityIndex,
    platform::collections::HashMap,
    prelude::*,
    tasks::{ComputeTaskPool, TaskPool},
};
use std::{cmp::Reverse, collections::BTreeMap, ops::Range};

/// How many entities one task looks at.
const BATCH: u32 = 4096;

/// Any match by label ranks above any match by component.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Component(u32),
    Label(u32),
}

/// Kept in buckets, so that a million matches never need sorting.
pub type Matches = BTreeMap<Reverse<Rank>, Vec<Entity>>;

/// What an archetype says of its entities.
#[derive(Clone, Copy, Default)]
pub struct Prospect {
    pub is_admitted: bool,
    /// The words that its components' names hold, and how well.
    pub found: Found,
    pub score: u32,
    /// All its entities match, whatever their labels.
    pub is_certain: bool,
}

impl Prospect {
    fn rank(&self, query: &Query, verdict: Verdict) -> Option<Rank> {
        match query.words.wanted.len() {
            _ if verdict.is_excluded => None,
            0 => Some(Rank::Label(0)),
            all if verdict.found.count() == all => Some(Rank::Label(verdict.score)),
            all => (verdict.found.and(self.found).count() == all)
                .then_some(Rank::Component(self.score)),
        }
    }
}

/// An entity that its archetype and its name have not ruled out.
struct Candidate {
    entity: Entity,
    is_certain: bool,
    /// `None` for one with no name, until its label has been looked at.
    rank: Option<Rank>,
}

#[derive(Default)]
pub struct Pass {
    /// If they are few. Otherwise `next` is an entity index.
    pub listed: Option<Vec<Entity>>,
    pub next: u32,
    /// Those of certain archetypes are apart, since they are results before the pass gets to them.
    certain: Matches,
    pub others: Matches,
    /// The first field that could not be compared, and whether any could.
    misfit: Option<QueryError>,
    has_compared: bool,
}

/// What a pass has to go by.
#[derive(Clone, Copy)]
pub struct Terms<'a> {
    pub world: &'a World,
    pub query: &'a Query,
    pub archetypes: &'a [Prospect],
}

impl<'a> Terms<'a> {
    fn admit(&self, entity: Entity) -> Option<(EntityRef<'a>, &'a Prospect)> {
        let entity = self.world.get_entity(entity).ok()?;
        let prospect = self
            .archetypes
            .get(entity.location().archetype_id.index())?;
        prospect.is_admitted.then_some((entity, prospect))
    }
}

impl Pass {
    /// Looks at this many more entities, and returns whether it has come to the end.
    pub fn advance(&mut self, terms: Terms, stretch: u32) -> bool {
        let total = (self.listed.as_ref())
            .map_or(terms.world.entities().len(), |listed| listed.len() as u32);
        let end = self.next.saturating_add(stretch.max(1)).min(total);
        let batches = match end.saturating_sub(self.next) <= BATCH {
            true => vec![self.sift(terms, self.next..end)],
            false => ComputeTaskPool::get_or_init(TaskPool::new).scope(|scope| {
                let pass = &*self;
                for start in (pass.next..end).step_by(BATCH as usize) {
                    scope.spawn(async move { pass.sift(terms, start..end.min(start + BATCH)) });
                }
            }),
        };
        for mut batch in batches {
            rank_by_labels(terms, &mut batch);
            if !terms.query.fields.is_empty() {
                batch.retain(|each| {
                    each.rank.is_some() && self.fields_hold(terms.world, terms.query, each.entity)
                });
            }
            self.file(&batch);
        }
        self.next = end;
        end == total
    }

    /// The part of the work that can be shared between threads.
    fn sift(&self, terms: Terms, places: Range<u32>) -> Vec<Candidate> {
        let Terms { world, query, .. } = terms;
        let candidates = places.filter_map(|place| {
            let entity = match &self.listed {
                Some(listed) => *listed.get(place as usize)?,
                None => world
                    .entities()
                    .resolve_from_index(EntityIndex::from_raw_u32(place)?),
            };
            let (target, prospect) = terms.admit(entity)?;
            let verdict = match query.words.is_empty() {
                true => Some(Verdict::default()),
                false => describe::name_of(target).map(|name| query.words.judge(name)),
            };
            let rank = match verdict {
                Some(verdict) => Some(prospect.rank(query, verdict)?),
                None => None,
            };
            Some(Candidate {
                entity,
                is_certain: prospect.is_certain,
                rank,
            })
        });
        candidates.collect()
    }

    /// Neighbours mostly rank alike, so each stretch of them takes one look-up.
    fn file(&mut self, batch: &[Candidate]) {
        for alike in batch.chunk_by(|a, b| a.rank == b.rank && a.is_certain == b.is_certain) {
            if let [
                Candidate {
                    rank: Some(rank),
                    is_certain,
                    ..
                },
                ..,
            ] = alike
            {
                let matches = if *is_certain {
                    &mut self.certain
                } else {
                    &mut self.others
                };
                matches
                    .entry(Reverse(*rank))
                    .or_default()
                    .extend(alike.iter().map(|each| each.entity));
            }
        }
    }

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

    /// All the matches, or why no field could be compared.
    pub fn finish(mut self) -> Result<Matches, QueryError> {
        for (rank, mut entities) in self.certain {
            self.others
                .entry(rank)
                .and_modify(|same| same.append(&mut entities))
                .or_insert(entities);
        }
        self.misfit
            .filter(|_| !self.has_compared)
            .map_or(Ok(self.others), Err)
    }
}

fn rank_by_labels(terms: Terms, batch: &mut [Candidate]) {
    let Terms { world, query, .. } = terms;
    let (mut labeller, mut by_component) = (Labeller::new(world), HashMap::new());
    for unnamed in batch.iter_mut().filter(|each| each.rank.is_none()) {
        unnamed.rank = terms.admit(unnamed.entity).and_then(|(entity, prospect)| {
            let verdict = match labeller.peek(entity) {
                label @ Label::Component(id) => *by_component
                    .entry(id)
                    .or_insert_with(|| query.words.judge(&label.text(world))),
                Label::Plain(text) | Label::Quoted(text) => query.words.judge(text),
            };
            prospect.rank(query, verdict)
        });
    }
}
