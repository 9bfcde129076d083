//! The integration tests, in one binary because each would link the whole of Bevy.

#[path = "../../src/bin/vantage"]
mod program {
    pub mod demo_menu;
    pub mod demos;
    pub mod windowless;
}
#[path = "../../examples/multiplayer/game"]
mod multiplayer {
    pub mod client;
    pub mod protocol;
    pub mod screen;
    pub mod server;
}
#[path = "../probe/labels.rs"]
mod labels;
#[path = "../../examples/pong_physics/game.rs"]
mod pong_physics;
#[path = "../probe/report.rs"]
mod report;
mod support;

use program::demos::atom;

#[global_allocator]
static HEAP: peak_alloc::PeakAlloc = peak_alloc::PeakAlloc;

mod camera;
mod collections;
mod commands;
mod damaged_files;
mod draw_modes;
mod editing;
mod engine_names;
mod every_component;
mod extending;
mod games;
mod gizmos;
mod hierarchy;
mod host_game;
mod ignored_fields;
mod input;
mod inspector;
mod layers;
mod layout;
mod naming;
mod ownership;
mod pausing;
mod picking;
mod pictures;
mod preferences;
mod random_edits;
mod readability;
mod reflecting;
mod rewinding;
mod root_order;
mod scaling;
mod scenes;
mod screens;
mod searching;
mod systems;
mod tweaks;
mod typed_numbers;
mod unseen;
mod window;
mod world_shapes;
