//! The game's schedules: what runs, what it costs, and who changed what. No egui.

pub mod authors;
pub mod catalog;
pub mod costs;
mod functions;
mod ledger;
pub mod lines;
pub mod naming;
pub mod observers;
pub mod ordering;
pub mod profile;
pub mod relations;
mod standing;
mod surveying;
pub mod switching;
pub mod timing;
pub mod trace;

use crate::host::{HostSystems, Interlude, wrapping::Instruments};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Instruments>()
        .init_resource::<catalog::Catalog>()
        .init_resource::<costs::Costs>()
        .init_resource::<functions::Functions>()
        .init_resource::<ledger::Ledger>()
        .init_resource::<profile::Profile>()
        .init_resource::<timing::Timing>()
        .add_systems(
            Interlude::AfterLast,
            (
                timing::end_frame.before(HostSystems),
                (ledger::end_frame, surveying::find_new_schedules).chain(),
            )
                .chain()
                .after(crate::timeline::RecordingSystems),
        );
}

/// Call before any schedule has run.
pub fn start(world: &mut World) {
    surveying::start(world);
    timing::start(world);
    ledger::start(world);
}
