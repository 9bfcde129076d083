//! The scene that is open: opening, saving, reloading and recovering it. No egui.

pub mod autosave;
pub mod current;
mod gltf;
pub mod headless;
pub mod mounts;
pub mod opening;
pub mod recovery;
pub mod rewriting;
pub mod saving;
pub mod spelling;
mod staging;

use crate::host::{EditorSystems, Interlude};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<current::RecentFiles>().add_systems(
        Interlude::BeforePostUpdate,
        (
            current::advance,
            current::watching::watch_disk,
            current::watching::guard_window,
            autosave::keep_up,
        )
            .chain()
            .in_set(EditorSystems::Observe),
    );
}
