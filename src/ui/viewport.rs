//! The two views: the editor's and the player's.

pub mod editor_view;
pub mod frames;
pub mod game_view;
mod outlines;
pub mod steering;
