//! Taking edited values out of the run: as Rust source, or as a file that the next run applies.

pub mod address;
pub mod file;
pub mod kept;
pub mod rust;

use crate::host::{EditorSystems, Interlude};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<kept::KeptTweaks>().add_systems(
        Interlude::BeforePostUpdate,
        kept::apply.in_set(EditorSystems::Observe),
    );
}
