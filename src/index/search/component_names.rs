//! Looking for a query's words in the names of an archetype's components.

use super::{
    fuzzy::Fuzzy,
    words::{self, Found},
};
use crate::engine;
use bevy::{
    ecs::{archetype::Archetype, component::ComponentId},
    platform::collections::HashMap,
    prelude::*,
};

/// Among an entity's dozen type names, some always hold a short word's letters far apart.
const LEAST_SCORE_A_LETTER: u32 = 16;
/// Beside other words a shorter one, such as the number in "Cube 3", is surely part of a label.
const SHORTEST_AMONG_OTHERS: usize = 3;

pub struct ComponentNames {
    words: Vec<String>,
    /// For a word that stands alone. It is made when first needed, since that takes a while.
    fuzzy: Option<Fuzzy>,
    known: HashMap<ComponentId, (Found, u32)>,
}

impl ComponentNames {
    pub fn new(words: &[String]) -> Self {
        Self {
            words: words.into(),
            fuzzy: None,
            known: HashMap::new(),
        }
    }

    /// The words that are there, and the best score of any name.
    pub fn search(&mut self, world: &World, archetype: &Archetype) -> (Found, u32) {
        let each = archetype.components().iter().map(|id| {
            *self.known.entry(*id).or_insert_with(|| {
                let path = world
                    .components()
                    .get_name(*id)
                    .filter(|path| !engine::is_computed(path) && !engine::is_editor(path));
                path.map(|path| judge(&self.words, &mut self.fuzzy, engine::bare_name(&path)))
                    .unwrap_or_default()
            })
        });
        each.fold(default(), |(all, best), (found, score)| {
            (all.and(found), best.max(score))
        })
    }
}

fn judge(words: &[String], fuzzy: &mut Option<Fuzzy>, name: &str) -> (Found, u32) {
    if let [alone] = words {
        let least = LEAST_SCORE_A_LETTER * alone.chars().count() as u32;
        let score = fuzzy.get_or_insert_with(|| Fuzzy::new(alone)).score(name);
        return score
            .filter(|score| *score >= least)
            .map(|score| (Found::default().with(0), score))
            .unwrap_or_default();
    }
    let name = words::folded(name);
    let held = (words.iter().enumerate())
        .filter(|(_, word)| word.len() >= SHORTEST_AMONG_OTHERS && name.contains(word.as_str()));
    (
        held.fold(Found::default(), |found, (number, _)| found.with(number)),
        0,
    )
}
