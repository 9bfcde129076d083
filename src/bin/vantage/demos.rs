//! Small games that know nothing of the editor.

pub mod atom;

use bevy::prelude::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Demo {
    /// An electron circling its core
    Atom,
}

impl Demo {
    pub fn start(self, app: &mut App) {
        match self {
            Self::Atom => app.add_systems(Startup, atom::spawn),
        };
    }
}

/// The demos' rules, which also bring their saved scenes to life.
pub fn plugin(app: &mut App) {
    app.add_plugins((register_types, atom::plugin));
}

pub fn register_types(app: &mut App) {
    app.register_type::<atom::Particle>()
        .register_type::<atom::Orbit>()
        .register_type::<atom::Trace>();
}
