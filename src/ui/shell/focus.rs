//! What the arrow keys and a click in the game's view mean just now.

use super::layout::Layout;
use bevy::prelude::{Resource, World};
use bevy_egui::egui::Key;

#[derive(Resource, Default)]
pub struct Focus {
    /// The arrow keys walk the hierarchy from a click in it until the pointer is back in the view.
    pub is_in_tree: bool,
    /// A click in the game's view selects, rather than plays.
    pub picks_in_game: bool,
}

pub fn tree_wants_key(world: &World, key: Key) -> bool {
    matches!(
        key,
        Key::ArrowUp | Key::ArrowDown | Key::ArrowLeft | Key::ArrowRight | Key::Home | Key::End
    ) && world.resource::<Layout>().panels
        && world.resource::<Focus>().is_in_tree
}

pub fn is_picking_in_game(world: &World) -> bool {
    world.resource::<Focus>().picks_in_game
}
