//! Which components matter most to a person.

use super::{components::is_computed, crates::bare_name, ownership::Party};

/// The order of components: what people edit most comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Prominence {
    Games,
    Placement,
    Defining,
    Layout,
    Other,
    Library,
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

impl Prominence {
    pub fn of(path: &str, party: Party, is_reflected: bool) -> Self {
        match bare_name(path) {
            _ if party == Party::Game => Self::Games,
            _ if party == Party::Library => Self::Library,
            _ if is_computed(path) || !is_reflected => Self::Computed,
            name if PLACEMENT.contains(&name) => Self::Placement,
            name if LAYOUT.contains(&name) => Self::Layout,
            name if DEFINING.contains(&name) => Self::Defining,
            _ => Self::Other,
        }
    }
}
