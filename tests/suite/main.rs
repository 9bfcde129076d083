//! All integration tests, in one binary because each would link the whole of Bevy.

#[path = "../../src/bin/vantage/demos/atom.rs"]
mod atom;
#[path = "../probe/labels.rs"]
mod labels;
#[path = "../probe/report.rs"]
mod report;
mod support;

mod atom_demo;
mod camera;
mod commands;
mod editing;
mod every_component;
mod extending;
mod gizmos;
mod hierarchy;
mod host_game;
mod input;
mod inspector;
mod layout;
mod pausing;
mod picking;
mod preferences;
mod random_edits;
mod rewinding;
mod scenes;
mod tweaks;
mod window;
