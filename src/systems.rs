//! The game's schedules: what runs, what it costs, and who changed what. No egui.

pub mod catalog;
mod ledger;
pub mod naming;
pub mod ordering;
mod surveying;
pub mod switching;

use crate::host::{Interlude, wrapping::Instruments};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Instruments>()
        .init_resource::<catalog::Catalog>()
        .init_resource::<ledger::Ledger>()
        .add_systems(
            Interlude::AfterLast,
            ((ledger::end_frame, surveying::find_new_schedules).chain(),)
                .chain()
                .after(crate::timeline::RecordingSystems),
        );
}

/// Call before any schedule has run.
pub fn start(world: &mut World) {
    surveying::start(world);
    ledger::start(world);
}
