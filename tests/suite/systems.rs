//! The game's systems: their order and cost, switching them off, and who changed what.

mod authors;
mod opening;
mod panel;
mod timing;
mod unnoticed;

use crate::support::Game;
use bevy_vantage::internals::{host::wrapping::SystemIndex, systems::catalog::Catalog};
use std::time::{Duration, Instant};

#[track_caller]
fn index_of(game: &Game, name: &str) -> SystemIndex {
    let mut all = game.resource::<Catalog>().systems();
    let found = all.find(|(_, system)| system.name == name);
    found
        .unwrap_or_else(|| panic!("no system is called {name}"))
        .0
}

fn switch(game: &mut Game, name: &str, is_on: bool) -> Result<(), String> {
    let index = index_of(game, name);
    game.resource_mut::<Catalog>().switch(index, is_on)
}

/// What its row says beside its name.
fn standing(game: &Game, name: &str) -> String {
    let standing = game
        .resource::<Catalog>()
        .standing(index_of(game, name), game.resource());
    standing.unwrap_or_default()
}

/// Tests ask only that a time is at least this, which no load on the machine can upset.
fn spin(milliseconds: u64) {
    let start = Instant::now();
    while start.elapsed() < Duration::from_millis(milliseconds) {}
}
