//! Setting up games to test the editor in.

pub mod crates;
pub mod desktop;
pub mod files;
mod game;
mod hands;
pub mod holder;
pub mod models;
pub mod panels;
pub mod samples;
pub mod sources;

pub use game::{Game, engine, engine_with_assets};

use crate::labels::Widget;
use bevy::math::Rect;

/// The topmost control with this label, or failing that the text.
pub fn find_widget(widgets: &[Widget], label: &str) -> Option<Rect> {
    let matching = widgets.iter().filter(|widget| widget.label == label);
    matching
        .min_by_key(|widget| (widget.is_text, widget.rect.min.y as i32))
        .map(|widget| widget.rect)
}
