//! The game's schedules: what runs, what it costs, and who changed what. No egui.

pub mod authors;
pub mod catalog;
pub mod costs;
pub mod despawns;
mod functions;
mod ledger;
pub mod lines;
pub mod naming;
pub mod observers;
pub mod ordering;
pub mod profile;
pub mod relations;
mod standing;
pub mod surveying;
pub mod switching;
pub mod timing;
pub mod trace;
pub mod tripwires;

use crate::host::{EditorSystems, HostSystems, Interlude, wrapping::Instruments};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<Instruments>()
        .init_resource::<catalog::Catalog>()
        .init_resource::<costs::Costs>()
        .init_resource::<despawns::Vigil>()
        .init_resource::<functions::Functions>()
        .init_resource::<ledger::Ledger>()
        .init_resource::<profile::Profile>()
        .init_resource::<timing::Timing>()
        .init_resource::<tripwires::Tripwires>()
        .add_observer(despawns::note)
        .add_observer(surveying::age_conditions)
        .add_observer(surveying::wake_probes)
        .add_systems(
            Interlude::BeforeFirst,
            tripwires::pass_over_pause.after(HostSystems),
        )
        .add_systems(
            Interlude::BeforePostUpdate,
            (
                despawns::report.in_set(EditorSystems::Observe),
                despawns::follow_selection.in_set(EditorSystems::Present),
            ),
        )
        .add_systems(
            Interlude::AfterLast,
            (
                timing::end_frame.before(HostSystems),
                (
                    tripwires::check,
                    ledger::end_frame,
                    surveying::find_new_schedules,
                )
                    .chain(),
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
