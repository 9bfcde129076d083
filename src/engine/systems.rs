//! Systems that hiding the editor, or pausing the game, treats apart.

use super::crates::{is_engine, is_game_or_library};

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
