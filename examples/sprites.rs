//! The `sprites` demo alone, with no editor, as a player would get it.

#[path = "../src/bin/vantage/demos"]
mod demos {
    pub mod media;
    pub mod sprites;
    pub mod stage;
}

use bevy::prelude::*;
use demos::{media, sprites};

fn main() -> AppExit {
    let window = Window {
        title: "Sprites".into(),
        fit_canvas_to_parent: true,
        ..default()
    };
    App::new()
        .add_plugins(DefaultPlugins.set(WindowPlugin {
            primary_window: Some(window),
            ..default()
        }))
        .add_plugins((media::plugin, sprites::plugin))
        .add_systems(Startup, sprites::spawn)
        .run()
}
