//! Counting the work that edits do among siblings, which tests use to show that it stays linear.

use bevy::prelude::*;
use std::sync::atomic::{AtomicUsize, Ordering};

/// How many siblings, or names for them, have been looked at. Only tests insert it.
#[derive(Resource, Default)]
pub struct SiblingsVisited(pub AtomicUsize);

pub(super) fn note(world: &World, siblings: usize) {
    if let Some(visited) = world.get_resource::<SiblingsVisited>() {
        visited.0.fetch_add(siblings, Ordering::Relaxed);
    }
}
