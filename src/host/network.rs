//! What of a networked game belongs to the outside world, and so is neither paused nor rewound.

use crate::engine::crate_of;
use bevy::{ecs::archetype::Archetype, prelude::*};

/// The layers of lightyear that keep a connection open. Those above them are held, so what
/// arrives during a pause waits until the game can read it.
const CARRIERS: &[&str] = &[
    "aeronet_io",
    "aeronet_steam",
    "aeronet_websocket",
    "aeronet_webtransport",
    "lightyear_aeronet",
    "lightyear_connection",
    "lightyear_crossbeam",
    "lightyear_link",
    "lightyear_netcode",
    "lightyear_raw_connection",
    "lightyear_steam",
    "lightyear_transport",
    "lightyear_udp",
    "lightyear_websocket",
    "lightyear_webtransport",
];

/// The starts of the paths that the game has asked to be left alone.
#[derive(Resource, Clone, Default)]
pub struct NeverPaused(pub Vec<String>);

impl NeverPaused {
    pub fn keeps_running(&self, system: &str) -> bool {
        CARRIERS.contains(&crate_of(system)) || self.names(system)
    }

    /// Whether a component or resource is the network's state rather than the game's.
    pub fn is_outside(&self, type_path: &str) -> bool {
        let library = crate_of(type_path);
        ["aeronet", "bevy_replicon", "lightyear"]
            .iter()
            .any(|family| library.starts_with(family))
            || self.names(type_path)
    }

    /// Whether others know of these entities, so that rewinding must not take them away.
    pub fn is_shared(&self, world: &World, archetype: &Archetype) -> bool {
        let mut names = archetype
            .components()
            .iter()
            .filter_map(|id| world.components().get_name(*id));
        names.any(|name| self.is_outside(&name))
    }

    fn names(&self, path: &str) -> bool {
        self.0.iter().any(|start| path.starts_with(start))
    }
}
