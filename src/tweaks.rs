//! Taking edited values out of the run: as Rust source, as a file that the next run applies, or as
//! a backup against a crash.

pub mod address;
pub mod file;
pub mod keeping;
pub mod kept;
pub mod merge;
pub mod rust;
mod stored;
pub mod unkept;

use crate::host::{EditorSystems, Interlude};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<kept::KeptTweaks>().add_systems(
        Interlude::BeforePostUpdate,
        kept::apply.in_set(EditorSystems::Observe),
    );
    unkept::plugin(app);
}
