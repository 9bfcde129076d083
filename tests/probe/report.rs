//! What the probe tells the tests about itself, on every frame.

use super::labels::Widget;
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Report {
    pub frame: u32,
    /// Frames in a row drawn with no shader compiling.
    pub settled_frames: u32,
    pub window: Vec2,
    /// Where each named entity is in the world.
    pub positions: BTreeMap<String, Vec3>,
    pub heard: Heard,
    pub editor: Option<EditorReport>,
}

/// The input that the game has noticed.
#[derive(Resource, Clone, Debug, Default, Serialize, Deserialize)]
pub struct Heard {
    pub button_presses: u32,
    pub picked: Vec<String>,
    pub keys: Vec<KeyCode>,
    pub mouse_travel: f32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct EditorReport {
    pub eye: Vec3,
    pub game_has_input: bool,
    pub is_player_view: bool,
    pub game_picture: Rect,
    pub editor_view: Rect,
    pub selected: Vec<String>,
    /// Where each named entity is on the screen, in the editor's view.
    pub seen_at: BTreeMap<String, Vec2>,
    /// The direction of the world's X axis on the screen, at the origin.
    pub x_axis: Vec2,
    pub widgets: Vec<Widget>,
    pub notices: Vec<String>,
}
