//! Finding long runs of siblings with one label, a little each frame.

use super::{describe::Labeller, roots::Roots, tree};
use crate::scene::root_order::place_of;
use bevy::{
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
};
use std::{cmp::Reverse, hash::BuildHasher, mem};

pub const SHORTEST_RUN: usize = 8;
/// Under one parent. Each costs a little on every frame, so only the longest are kept.
const MOST_RUNS: usize = 1024;
/// Siblings looked at in a frame: as a rule, and after their number has changed much.
const IDLE_SWEEP: usize = 1024;
const BUSY_SWEEP: usize = 16_384;
/// Frames between two passes, unless a pass looks at no more siblings than [`FEW`].
const REST: u32 = 20;
const FEW: usize = 256;

/// Stands for a label.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Likeness(u64);

impl Likeness {
    pub fn of<'w>(labeller: &mut Labeller<'w>, entity: EntityRef<'w>) -> Self {
        Self(FixedHasher.hash_one(labeller.peek(entity)))
    }
}

/// Its ends are places among the roots, and positions among children.
#[derive(Clone, Copy)]
pub struct Run {
    pub first: u32,
    pub last: u32,
    pub likeness: Likeness,
    len: usize,
}

/// The runs among the children of one parent.
#[derive(Default)]
struct Pass {
    found: Vec<Run>,
    /// The last of these may still grow.
    growing: Vec<Run>,
    /// `None` between passes.
    next: Option<u32>,
    /// How many siblings there were when the last pass began, and when the last one ended.
    began_with: usize,
    ended_with: usize,
}

impl Pass {
    fn is_far_behind(&self, siblings: usize) -> bool {
        siblings.abs_diff(self.ended_with) > self.ended_with / 8
    }

    /// `sibling_from` gives the first sibling at or after a place, and its own place.
    fn advance(
        &mut self,
        siblings: usize,
        budget: &mut usize,
        mut sibling_from: impl FnMut(u32) -> Option<(u32, Likeness)>,
    ) {
        if self.next.is_none() && self.began_with != siblings {
            (self.next, self.began_with) = (Some(0), siblings);
        }
        while let Some(from) = self.next.filter(|_| *budget > 0) {
            *budget -= 1;
            let found = sibling_from(from);
            self.next = found.map(|(place, _)| place + 1);
            if let Some(((place, likeness), run)) = found.zip(self.growing.last_mut())
                && run.likeness == likeness
            {
                (run.last, run.len) = (place, run.len + 1);
                continue;
            }
            self.growing.pop_if(|run| run.len < SHORTEST_RUN);
            match found {
                Some((place, likeness)) => self.growing.push(Run {
                    first: place,
                    last: place,
                    likeness,
                    len: 1,
                }),
                None => self.finish(siblings),
            }
        }
    }

    fn finish(&mut self, siblings: usize) {
        (self.found, self.ended_with) = (mem::take(&mut self.growing), siblings);
        if self.found.len() > MOST_RUNS {
            self.found
                .select_nth_unstable_by_key(MOST_RUNS, |run| (Reverse(run.len), run.first));
            self.found.truncate(MOST_RUNS);
            self.found.sort_unstable_by_key(|run| run.first);
        }
    }
}

/// The runs among the roots, and among the children of each expanded entity.
#[derive(Default)]
pub struct Runs {
    roots: Pass,
    children: HashMap<Entity, Pass>,
    frames_rested: u32,
}

impl Runs {
    pub fn refresh(
        &mut self,
        world: &World,
        roots: &Roots,
        expanded: impl Iterator<Item = Entity>,
    ) {
        let mut known = mem::take(&mut self.children);
        let large = expanded.filter(|parent| tree::children(world, *parent).len() >= SHORTEST_RUN);
        self.children
            .extend(large.map(|parent| (parent, known.remove(&parent).unwrap_or_default())));
        self.start_again_when_rested();

        let mut labeller = Labeller::new(world);
        let mut likeness =
            |entity| Some(Likeness::of(&mut labeller, world.get_entity(entity).ok()?));
        let sweep = |is_busy| if is_busy { BUSY_SWEEP } else { IDLE_SWEEP };
        let mut budget = sweep(self.roots.is_far_behind(roots.count()));
        self.roots.advance(roots.count(), &mut budget, |from| {
            let mut listed = roots.starting_at(world, from);
            listed.find_map(|root| Some((place_of(world, root), likeness(root)?)))
        });
        let is_behind = |(parent, pass): (&Entity, &Pass)| {
            pass.is_far_behind(tree::children(world, *parent).len())
        };
        let mut budget = sweep(self.children.iter().any(is_behind));
        for (parent, pass) in &mut self.children {
            let children = tree::children(world, *parent);
            pass.advance(children.len(), &mut budget, |from| {
                let mut rest = (from..).zip(children.get(from as usize..)?);
                rest.find_map(|(place, child)| Some((place, likeness(*child)?)))
            });
        }
    }

    /// Nothing tells of a rename or a change of order, so all is looked over again and again.
    fn start_again_when_rested(&mut self) {
        let all = || self.children.values().chain([&self.roots]);
        if all().any(|pass| pass.next.is_some()) {
            return;
        }
        let is_quick = all().map(|pass| pass.ended_with).sum::<usize>() <= FEW;
        self.frames_rested += 1;
        if is_quick || self.frames_rested >= REST {
            self.frames_rested = 0;
            for pass in self.children.values_mut().chain([&mut self.roots]) {
                pass.next = Some(0);
            }
        }
    }

    /// Each parent, or `None` for the roots, with the runs under it in order.
    pub fn iter(&self) -> impl Iterator<Item = (Option<Entity>, &[Run])> {
        let children = self
            .children
            .iter()
            .map(|(parent, pass)| (Some(*parent), &*pass.found));
        children.chain([(None, &*self.roots.found)])
    }
}
