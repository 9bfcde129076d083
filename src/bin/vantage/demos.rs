//! Small games that know nothing of the editor.

pub mod atom;

use bevy::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Demo {
    /// An electron circling its core
    Atom,
}

pub fn plugin(demo: Demo) -> impl Plugin {
    move |app: &mut App| {
        app.add_plugins(atom::plugin);
        match demo {
            Demo::Atom => app.add_systems(Startup, atom::spawn),
        };
    }
}
