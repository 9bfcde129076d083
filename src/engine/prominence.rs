//! Which components matter most to a person.

use super::{
    components::is_computed,
    crates::{bare_name, is_game_or_library},
    libraries,
};

/// The order of components: what people edit most comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prominence {
    Placement,
    Games,
    Defining,
    Layout,
    Library,
    Other,
    Computed,
}

pub const PLACEMENT: &[&str] = &["Transform"];
pub const DEFINING: &[&str] = &[
    "AnimationPlayer",
    "AudioPlayer",
    "DirectionalLight",
    "ImageNode",
    "MeshMaterial2d",
    "MeshMaterial3d",
    "PointLight",
    "Projection",
    "SpotLight",
    "Sprite",
    "Text",
    "Text2d",
    "TextColor",
    "TextFont",
    "TextSpan",
    "Window",
    "WorldAssetRoot",
];
pub const LAYOUT: &[&str] = &["BackgroundColor", "Node"];

/// These put many components of their own on an entity, which would bury the game's.
pub fn is_library(path: &str) -> bool {
    libraries::is_physics(path) || libraries::is_network(path)
}

impl Prominence {
    pub fn of(path: &str, is_reflected: bool) -> Self {
        match bare_name(path) {
            _ if is_library(path) && is_reflected => Self::Library,
            _ if is_game_or_library(path) && !is_library(path) => Self::Games,
            _ if is_computed(path) || !is_reflected => Self::Computed,
            name if PLACEMENT.contains(&name) => Self::Placement,
            name if LAYOUT.contains(&name) => Self::Layout,
            name if DEFINING.contains(&name) => Self::Defining,
            _ => Self::Other,
        }
    }
}
