//! Systems and schedules that the editor treats apart.

use super::crates::{crate_of, is_engine, is_game_or_library};

/// Systems from outside the engine that work on the editor's cameras.
pub const SIGHTED_SYSTEMS: &[&str] = &["bevy_egui::update_egui_textures_system"];

/// These turn a group's lines of this frame into meshes. Held, they keep the last ones showing.
pub const GIZMO_MESHERS: &[&str] = &[
    "bevy_gizmos::update_gizmo_meshes<",
    "bevy_gizmos::propagate_gizmos<",
];
pub const DEFAULT_GIZMO_GROUP: &str = "DefaultGizmoConfigGroup";

pub fn sees_editor(system: &str) -> bool {
    is_engine(system) || SIGHTED_SYSTEMS.contains(&system)
}

/// Whether the system keeps up lines that the game draws.
pub fn meshes_games_lines(system: &str) -> bool {
    let group = GIZMO_MESHERS
        .iter()
        .find_map(|name| system.strip_prefix(name));
    group.is_some_and(|group| is_game_or_library(group) || group.contains(DEFAULT_GIZMO_GROUP))
}

/// How the names start of the schedules that a change of state runs, in that order.
pub const STATE_SCHEDULES: &[&str] = &["OnExit(", "OnTransition {", "OnEnter("];

/// The resource of a game whose systems can be replaced while it runs.
pub const HOT_PATCHES: &str = "HotPatchChanges";

/// What the editor needs a system for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    Frame,
    Input,
    Assets,
    Drawing,
}

/// The crates that have a duty other than drawing.
pub const DUTIES: &[(Duty, &[&str])] = &[
    (Duty::Frame, &["bevy_app", "bevy_ecs", "bevy_time"]),
    (Duty::Input, &["bevy_input", "bevy_window", "bevy_winit"]),
    (Duty::Assets, &["bevy_asset", "bevy_world_serialization"]),
];

/// The engine's crates whose systems serve the game alone.
pub const DISPENSABLE_CRATES: &[&str] = &[
    "bevy_a11y",
    "bevy_animation",
    "bevy_audio",
    "bevy_camera_controller",
    "bevy_dev_tools",
    "bevy_diagnostic",
    "bevy_feathers",
    "bevy_gilrs",
    "bevy_input_focus",
    "bevy_picking",
    "bevy_remote",
    "bevy_settings",
    "bevy_state",
    "bevy_ui",
    "bevy_ui_widgets",
];

pub fn duty_of(system: &str) -> Option<Duty> {
    let name = crate_of(system);
    if is_game_or_library(system) || DISPENSABLE_CRATES.contains(&name) {
        return None;
    }
    let listed = DUTIES.iter().find(|(_, crates)| crates.contains(&name));
    Some(listed.map_or(Duty::Drawing, |(duty, _)| *duty))
}
