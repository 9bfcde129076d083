//! What of a networked game belongs to the outside world, and so is neither paused nor rewound.

use crate::engine::libraries;
use bevy::prelude::*;

/// The starts of the paths that the game has asked to be left alone.
#[derive(Resource, Clone, Default)]
pub struct NeverPaused(pub Vec<String>);

impl NeverPaused {
    pub fn keeps_running(&self, system: &str) -> bool {
        libraries::is_carrier(system) || self.names(system)
    }

    /// Whether a component or resource is the network's state rather than the game's.
    pub fn is_outside(&self, type_path: &str) -> bool {
        libraries::is_network(type_path) || self.names(type_path)
    }

    fn names(&self, path: &str) -> bool {
        self.0.iter().any(|start| path.starts_with(start))
    }
}
