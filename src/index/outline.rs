//! The hierarchy as numbered rows, without ever listing them all.
//!
//! Only expanded entities are tracked. Any row is found by counting through those.

use super::{roots::Roots, tree};
use bevy::{ecs::entity::EntityHashMap, platform::collections::HashMap, prelude::*};

/// Rows nested deeper than this are not shown.
const DEEPEST: usize = 256;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row {
    pub entity: Entity,
    pub depth: usize,
}

#[derive(Default)]
pub struct Outline {
    pub roots: Roots,
    /// Each expanded entity, with its last known position among its siblings.
    expanded: EntityHashMap<usize>,
    /// The expanded children of each entity, or of `None` for the roots, in order.
    branches: HashMap<Option<Entity>, Vec<Branch>>,
    len: usize,
}

#[derive(Clone, Copy)]
struct Branch {
    position: usize,
    entity: Entity,
    rows_below: usize,
}

impl Outline {
    pub fn refresh(&mut self, world: &World, with_bookkeeping: bool) {
        self.roots.refresh(world, with_bookkeeping);
        self.branches.clear();
        self.expanded
            .retain(|entity, _| world.get_entity(*entity).is_ok());
        for (&entity, position) in &mut self.expanded {
            let parent = tree::parent(world, entity);
            let found = match parent {
                None => (self.roots.recheck(world, entity.index_u32())).map(|_| 0),
                Some(parent) => position_among(tree::children(world, parent), entity, *position),
            };
            if let Some(found) = found {
                *position = found;
                let branch = Branch {
                    position: found,
                    entity,
                    rows_below: 0,
                };
                self.branches.entry(parent).or_default().push(branch);
            }
        }
        for branch in self.branches.get_mut(&None).into_iter().flatten() {
            branch.position = self.roots.position(branch.entity);
        }
        self.len = self.roots.count() + self.count_branches(world, None, 0);
    }

    /// The rows under the expanded children of `parent`.
    fn count_branches(&mut self, world: &World, parent: Option<Entity>, depth: usize) -> usize {
        let Some(mut branches) = self.branches.remove(&parent).filter(|_| depth < DEEPEST) else {
            return 0;
        };
        branches.sort_unstable_by_key(|branch| branch.position);
        for branch in &mut branches {
            branch.rows_below = tree::children(world, branch.entity).len()
                + self.count_branches(world, Some(branch.entity), depth + 1);
        }
        let total = branches.iter().map(|branch| branch.rows_below).sum();
        self.branches.insert(parent, branches);
        total
    }

    pub fn row_count(&self) -> usize {
        self.len
    }

    pub fn row(&mut self, world: &World, mut number: usize) -> Option<Row> {
        let (mut parent, mut depth) = (None, 0);
        'descend: loop {
            for branch in self.branches.get(&parent).into_iter().flatten() {
                if number <= branch.position {
                    break;
                }
                if number <= branch.position + branch.rows_below {
                    number -= branch.position + 1;
                    (parent, depth) = (Some(branch.entity), depth + 1);
                    continue 'descend;
                }
                number -= branch.rows_below;
            }
            let entity = match parent {
                None => self.roots.nth(world, number)?,
                Some(parent) => *tree::children(world, parent).get(number)?,
            };
            return Some(Row { entity, depth });
        }
    }

    /// The row of an entity whose ancestors are all expanded.
    pub fn number_of(&self, world: &World, entity: Entity) -> Option<usize> {
        let mut number = 0;
        for each in std::iter::once(entity).chain(tree::ancestors(world, entity)) {
            let parent = tree::parent(world, each);
            let position = match parent {
                None => self.roots.position(each),
                Some(parent) if !self.is_expanded(parent) => return None,
                Some(parent) => position_among(tree::children(world, parent), each, 0)?,
            };
            let above = self.branches.get(&parent).into_iter().flatten();
            let above = above.take_while(|branch| branch.position < position);
            number += position + above.map(|branch| branch.rows_below).sum::<usize>();
            number += usize::from(parent.is_some());
        }
        Some(number)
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

    /// Expands everything above the entity.
    pub fn reveal(&mut self, world: &World, entity: Entity) {
        for above in tree::ancestors(world, entity) {
            self.set_expanded(above, true);
        }
    }
}

fn position_among(siblings: &[Entity], entity: Entity, guess: usize) -> Option<usize> {
    match siblings.get(guess) == Some(&entity) {
        true => Some(guess),
        false => siblings.iter().position(|sibling| *sibling == entity),
    }
}
