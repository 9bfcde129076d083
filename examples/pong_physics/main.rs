//! Pong for two on bevy_rapier2d, with the editor added.

mod game;

use bevy::prelude::*;
use bevy_vantage::VantagePlugin;

fn main() -> AppExit {
    App::new()
        .add_plugins((DefaultPlugins, game::plugin, VantagePlugin::default()))
        .add_plugins(bevy_vantage::colliders!(bevy_rapier2d))
        .run()
}
