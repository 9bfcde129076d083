//! Short names for systems, conditions and times.

use crate::engine::{
    self,
    ownership::{Party, party_of},
    showing::STATE_MODULE,
};
use bevy::{prelude::*, utils::prelude::ShortName};

const CLOSURE: &str = "::{{closure}}";

/// A path without its modules. A closure goes by the function that it is in.
pub fn short(path: &str) -> String {
    // The closure that `in_state` or `on_timer` returns is that function, to whoever called it.
    let suffix = if engine::is_engine(path) {
        ""
    } else {
        " (closure)"
    };
    let mut path = path.to_owned();
    while path.contains(&CLOSURE.repeat(2)) {
        path = path.replace(&CLOSURE.repeat(2), CLOSURE);
    }
    ShortName(&path.replace(CLOSURE, suffix)).to_string()
}

pub fn of_system(path: &str) -> String {
    match engine::is_editor(path) {
        true => format!("Vantage: {}", short(path)),
        false => short(path),
    }
}

/// The editor, and what it brings along, count as part of the engine.
pub fn party_of_system(world: &World, path: &str) -> Party {
    // What the engine implements for a state has the path `<GameState as StateSet>::...`.
    let is_for_state = path
        .split(" as ")
        .skip(1)
        .any(|it| it.starts_with(STATE_MODULE));
    match engine::is_game_or_library(path) && !is_for_state {
        true => party_of(world, path),
        false => Party::Engine,
    }
}

/// With three figures or so, and the unit.
pub fn milliseconds(seconds: f32) -> String {
    let value = seconds * 1e3;
    let decimals = match value {
        100.0.. => 0,
        10.0.. => 1,
        0.1.. => 2,
        _ => 3,
    };
    format!("{value:.decimals$} ms")
}
