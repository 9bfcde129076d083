//! Whose code a type or system is: the game's, one of its libraries', or the engine's.

use super::{
    crates::{EDITOR_CRATES, crate_of, is_editor, is_engine},
    libraries,
};
use crate::platform;
use bevy::{platform::collections::HashMap, prelude::*};
use serde::Deserialize;

pub const LOCK_FILE: &str = "Cargo.lock";

/// For a game whose source is not at hand, as in a browser. How their crates' names start.
pub const WELL_KNOWN_LIBRARIES: &[&str] = &[
    "bevy_aseprite_ultra",
    "bevy_asset_loader",
    "bevy_ecs_ldtk",
    "bevy_ecs_tiled",
    "bevy_ecs_tilemap",
    "bevy_enhanced_input",
    "bevy_ggrs",
    "bevy_hanabi",
    "bevy_kira_audio",
    "bevy_panorbit_camera",
    "bevy_prototype_lyon",
    "bevy_renet",
    "bevy_seedling",
    "bevy_tnua",
    "bevy_transform_interpolation",
    "bevy_tweening",
    "big_space",
    "leafwing_",
];

/// Who wrote some code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Party {
    /// A crate of the game's workspace, or one that it names by its path.
    Game,
    Library,
    Engine,
}

/// Whose each crate is, by the game's lock file.
#[derive(Resource, Default)]
pub struct Ownership(HashMap<String, Party>);

#[derive(Deserialize)]
struct LockFile {
    package: Vec<Package>,
}

#[derive(Deserialize)]
struct Package {
    name: String,
    /// The registry or repository that it was fetched from.
    source: Option<String>,
}

impl Ownership {
    /// By the nearest lock file that names the editor. With none, only libraries of renown are known.
    pub fn of_this_program() -> Self {
        let (starts, program) = (platform::source_folders(), platform::program_name());
        let mut folders = starts.iter().flat_map(|start| start.ancestors());
        let found = folders.find_map(|folder| {
            let bytes = platform::read(&folder.join(LOCK_FILE)).ok()?;
            Self::from_lock_file(&String::from_utf8_lossy(&bytes), &program)
        });
        found.unwrap_or_else(|| Self([(program.replace('-', "_"), Party::Game)].into()))
    }

    /// `None` for a file that is damaged, or is that of a project without the editor.
    pub fn from_lock_file(text: &str, program: &str) -> Option<Self> {
        let mut packages = toml::from_str::<LockFile>(text).ok()?.package;
        packages.iter().find(|package| is_editor(&package.name))?;
        // An example is in no lock file, and may be called after a crate that is.
        packages.push(Package {
            name: program.into(),
            source: None,
        });
        // The game's come last, and win a name that they share.
        packages.sort_by_key(|package| package.source.is_none());
        let parties = packages.into_iter().map(|Package { name, source }| {
            (
                name.replace('-', "_"),
                source.map_or(Party::Game, |_| Party::Library),
            )
        });
        Some(Self(parties.collect()))
    }

    pub fn of(&self, path: &str) -> Party {
        let name = crate_of(path);
        let is_well_known = || {
            WELL_KNOWN_LIBRARIES
                .iter()
                .any(|start| name.starts_with(start))
        };
        match self.0.get(name) {
            _ if is_engine(path) => Party::Engine,
            // A copy of one of these that the game has patched is a library still.
            _ if is_editor(path) || EDITOR_CRATES.contains(&name) => Party::Library,
            _ if libraries::is_physics_engine(path) => Party::Library,
            Some(party) => *party,
            None if libraries::is_physics(path) || libraries::is_network(path) => Party::Library,
            None if is_well_known() => Party::Library,
            None => Party::Game,
        }
    }
}

/// Whose code a type or system is.
pub fn party_of(world: &World, path: &str) -> Party {
    match world.get_resource::<Ownership>() {
        Some(ownership) => ownership.of(path),
        None => Ownership::default().of(path),
    }
}
