//! The demos' pictures and sounds, carried inside the program. `scripts/assets` makes them.

use bevy::{asset::io::embedded::EmbeddedAssetRegistry, prelude::*};
use std::path::Path;

macro_rules! files {
    ($($name:literal),*) => {
        [$(($name, include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/assets/", $name)).as_slice())),*]
    };
}

pub fn plugin(app: &mut App) {
    let registry = app.world().resource::<EmbeddedAssetRegistry>();
    for (name, bytes) in files!(
        "collect.wav",
        "gem.png",
        "hero.png",
        "record.png",
        "tune.wav",
        "win.wav"
    ) {
        let path = Path::new("demos").join(name);
        registry.insert_asset(path.clone(), &path, bytes);
    }
}

pub fn load<A: Asset>(assets: &AssetServer, name: &str) -> Handle<A> {
    assets.load(format!("embedded://demos/{name}"))
}
