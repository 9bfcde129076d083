//! Small games that know nothing of the editor.
//!
//! All of a game's state is in its entities, so despawning them ends it and a saved scene plays on.
//! Scenes name components by their `type_path`, so that must never change.

pub mod atom;
pub mod jukebox;
pub mod media;
pub mod pong;
pub mod sprites;
pub mod stage;
pub mod steering;

use bevy::{ecs::system::RunSystemOnce, prelude::*};

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Demo {
    /// An electron circling its core
    Atom,
    /// A circle to drive about, drawn with gizmos
    Steering,
    /// A looping tune, with a button and a volume
    Jukebox,
    /// Collect ten gems
    Sprites,
    /// Against the computer or a friend
    Pong,
}

impl Demo {
    pub fn spawn(self, world: &mut World) -> Result {
        match self {
            Self::Atom => world.run_system_once(atom::spawn),
            Self::Steering => world.run_system_once(steering::spawn),
            Self::Jukebox => world.run_system_once(jukebox::spawn),
            Self::Sprites => world.run_system_once(sprites::spawn),
            Self::Pong => world.run_system_once(pong::spawn),
        }
        .map_err(|error| error.to_string().into())
    }
}

/// The rules of all the demos.
pub fn plugin(app: &mut App) {
    app.add_plugins((
        media::plugin,
        atom::plugin,
        steering::plugin,
        jukebox::plugin,
        sprites::plugin,
        pong::plugin,
    ));
}
