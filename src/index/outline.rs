//! The hierarchy as numbered rows, without ever listing them all.
//!
//! Only expanded entities and folded runs are tracked. Any row is found by counting through those.

use super::{
    describe::Labeller,
    roots::Roots,
    runs::{Likeness, Runs},
    tree,
};
use crate::scene::root_order::place_of;
use bevy::{
    ecs::entity::EntityHashMap,
    platform::collections::{HashMap, HashSet},
    prelude::*,
};

/// Rows nested deeper than this are not shown.
const DEEPEST: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    /// In a fold's row, its first entity.
    pub entity: Entity,
    pub depth: usize,
    pub fold: Option<Fold>,
}

/// A run of like siblings, under one row of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fold {
    pub id: FoldId,
    pub len: usize,
    pub is_open: bool,
    /// The position of its first entity among its siblings.
    start: usize,
}

/// Runs with one label under one parent open together, since their ends come and go.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FoldId {
    parent: Option<Entity>,
    likeness: Likeness,
}

#[derive(Default)]
pub struct Outline {
    pub roots: Roots,
    runs: Runs,
    /// Each expanded entity, with its last known position among its siblings.
    expanded: EntityHashMap<usize>,
    opened: HashSet<FoldId>,
    /// Where the children of each entity, or of `None` the roots, are not one row each. In order.
    stops: HashMap<Option<Entity>, Vec<Stop>>,
    len: usize,
}

#[derive(Clone, Copy)]
enum Stop {
    Fold(Fold),
    Branch {
        position: usize,
        entity: Entity,
        rows_below: usize,
    },
}

impl Stop {
    fn position(&self) -> usize {
        match self {
            Self::Fold(fold) => fold.start,
            Self::Branch { position, .. } => *position,
        }
    }

    /// How many more rows there are for it, or fewer.
    fn extra_rows(&self) -> isize {
        match self {
            Self::Fold(fold) if fold.is_open => 1,
            Self::Fold(fold) => 1 - fold.len as isize,
            Self::Branch { rows_below, .. } => *rows_below as isize,
        }
    }
}

impl Outline {
    pub fn refresh(&mut self, world: &World, with_bookkeeping: bool) {
        self.roots.refresh(world, with_bookkeeping);
        self.stops.clear();
        self.expanded
            .retain(|entity, _| world.get_entity(*entity).is_ok());
        self.opened.retain(|id| {
            id.parent
                .is_none_or(|parent| world.get_entity(parent).is_ok())
        });
        self.list_branches(world);
        self.runs
            .refresh(world, &self.roots, self.expanded.keys().copied());
        self.list_folds(world);
        self.len = self.count_rows(world, None, 0);
    }

    fn list_branches(&mut self, world: &World) {
        for (&entity, known) in &mut self.expanded {
            let parent = tree::parent(world, entity);
            let found = match parent {
                None => (self.roots.recheck(world, place_of(world, entity))).map(|_| 0),
                Some(parent) => position_among(tree::children(world, parent), entity, *known),
            };
            if let Some(position) = found {
                *known = position;
                let branch = Stop::Branch {
                    position,
                    entity,
                    rows_below: 0,
                };
                self.stops.entry(parent).or_default().push(branch);
            }
        }
        // Only now, since each check above may have changed the roots.
        for stop in self.stops.get_mut(&None).into_iter().flatten() {
            if let Stop::Branch {
                position, entity, ..
            } = stop
            {
                *position = self.roots.position(place_of(world, *entity));
            }
        }
    }

    fn list_folds(&mut self, world: &World) {
        for (parent, runs) in self.runs.iter() {
            let position = |place: u32| match parent {
                None => self.roots.position(place),
                Some(parent) => tree::children(world, parent).len().min(place as usize),
            };
            let folds = runs.iter().map(|run| {
                let (id, start) = (
                    FoldId {
                        parent,
                        likeness: run.likeness,
                    },
                    position(run.first),
                );
                Fold {
                    id,
                    start,
                    len: position(run.last + 1) - start,
                    is_open: self.opened.contains(&id),
                }
            });
            // A run may have shrunk since it was found.
            let folds = folds.filter(|fold| fold.len > 1).map(Stop::Fold);
            self.stops.entry(parent).or_default().extend(folds);
        }
    }

    /// The rows under `parent`. It also puts its stops in order.
    fn count_rows(&mut self, world: &World, parent: Option<Entity>, depth: usize) -> usize {
        let siblings = parent.map_or(self.roots.count(), |parent| {
            tree::children(world, parent).len()
        });
        let Some(mut stops) = self.stops.remove(&parent).filter(|_| depth < DEEPEST) else {
            return siblings;
        };
        stops.sort_unstable_by_key(|stop| (stop.position(), matches!(stop, Stop::Branch { .. })));
        let mut folded_until = 0;
        stops.retain_mut(|stop| match stop {
            Stop::Fold(fold) => {
                folded_until = if fold.is_open {
                    0
                } else {
                    fold.start + fold.len
                };
                true
            }
            Stop::Branch { position, .. } if *position < folded_until => false,
            Stop::Branch {
                entity, rows_below, ..
            } => {
                *rows_below = self.count_rows(world, Some(*entity), depth + 1);
                true
            }
        });
        let extra = stops.iter().map(Stop::extra_rows).sum();
        self.stops.insert(parent, stops);
        siblings.saturating_add_signed(extra)
    }

    pub fn row_count(&self) -> usize {
        self.len
    }

    pub fn row(&mut self, world: &World, mut number: usize) -> Option<Row> {
        let (mut parent, mut depth) = (None, 0);
        'descend: loop {
            // From here on `number` loses the extra rows that are passed, and ends as a position.
            let (mut fold, mut open_until) = (None, 0);
            for stop in self.stops.get(&parent).into_iter().flatten() {
                match *stop {
                    Stop::Fold(ahead) if number <= ahead.start => {
                        fold = (number == ahead.start).then_some(ahead);
                        break;
                    }
                    Stop::Fold(passed) => {
                        open_until = if passed.is_open {
                            passed.start + passed.len
                        } else {
                            0
                        }
                    }
                    Stop::Branch { position, .. } if number <= position => break,
                    Stop::Branch {
                        position,
                        entity,
                        rows_below,
                    } if number <= position + rows_below => {
                        number -= position + 1;
                        (parent, depth) =
                            (Some(entity), depth + 1 + usize::from(position < open_until));
                        continue 'descend;
                    }
                    Stop::Branch { .. } => {}
                }
                number = number.checked_add_signed(-stop.extra_rows())?;
            }
            let entity = match parent {
                None => self.roots.nth(world, number)?,
                Some(parent) => *tree::children(world, parent).get(number)?,
            };
            depth += usize::from(number < open_until);
            return Some(Row {
                entity,
                depth,
                fold,
            });
        }
    }

    /// The row of an entity whose ancestors are all expanded, or that of the closed fold that holds it.
    pub fn number_of(&self, world: &World, entity: Entity) -> Option<usize> {
        let mut number = 0;
        for each in std::iter::once(entity).chain(tree::ancestors(world, entity)) {
            let parent = tree::parent(world, each);
            let mut position = match parent {
                None => self.roots.position(place_of(world, each)),
                Some(parent) if !self.is_expanded(parent) => return None,
                Some(parent) => position_among(tree::children(world, parent), each, 0)?,
            };
            let mut extra = 0;
            for stop in self.stops.get(&parent).into_iter().flatten() {
                match stop {
                    Stop::Branch {
                        position: ahead, ..
                    } if position <= *ahead => break,
                    Stop::Fold(fold) if position < fold.start => break,
                    Stop::Fold(fold) if !fold.is_open && position < fold.start + fold.len => {
                        (number, position) = (0, fold.start);
                        break;
                    }
                    passed => extra += passed.extra_rows(),
                }
            }
            number += position.checked_add_signed(extra)? + usize::from(parent.is_some());
        }
        Some(number)
    }

    /// The entities that a row stands for.
    pub fn entities(&self, world: &World, row: Row) -> Vec<Entity> {
        let Some(Fold { id, start, len, .. }) = row.fold else {
            return vec![row.entity];
        };
        let mut within: Vec<_> = match id.parent {
            None => self
                .roots
                .starting_at(world, place_of(world, row.entity))
                .take(len)
                .collect(),
            Some(parent) => tree::children(world, parent)
                .iter()
                .skip(start)
                .take(len)
                .copied()
                .collect(),
        };
        // Another kind of entity may have taken a free place in the run since it was found.
        let mut labeller = Labeller::new(world);
        within.retain(|each| {
            world
                .get_entity(*each)
                .is_ok_and(|each| Likeness::of(&mut labeller, each) == id.likeness)
        });
        within
    }

    pub fn set_open(&mut self, fold: FoldId, is_open: bool) {
        match is_open {
            true => self.opened.insert(fold),
            false => self.opened.remove(&fold),
        };
    }

    pub fn is_expanded(&self, entity: Entity) -> bool {
        self.expanded.contains_key(&entity)
    }

    pub fn set_expanded(&mut self, entity: Entity, expanded: bool) {
        if expanded {
            self.expanded.entry(entity).or_default();
        } else {
            self.expanded.remove(&entity);
        }
    }

    /// Expands everything above the entity, and opens any fold that holds it or comes to.
    pub fn reveal(&mut self, world: &World, entity: Entity) {
        let mut labeller = Labeller::new(world);
        let line = std::iter::once(entity).chain(tree::ancestors(world, entity));
        for each in line.filter_map(|each| world.get_entity(each).ok()) {
            let (parent, likeness) = (
                tree::parent(world, each.id()),
                Likeness::of(&mut labeller, each),
            );
            self.opened.insert(FoldId { parent, likeness });
            if let Some(parent) = parent {
                self.set_expanded(parent, true);
            }
        }
    }
}

fn position_among(siblings: &[Entity], entity: Entity, guess: usize) -> Option<usize> {
    match siblings.get(guess) == Some(&entity) {
        true => Some(guess),
        false => siblings.iter().position(|sibling| *sibling == entity),
    }
}
