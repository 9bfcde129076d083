//! Setting up games to test the editor in.

pub mod desktop;
mod game;
mod hands;
pub mod panels;
pub mod samples;

pub use game::{Game, engine};
