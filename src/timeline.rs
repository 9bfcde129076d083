//! Pausing, stepping, recording and watching the game. No egui.

mod copying;
mod leaving;
mod pacing;
pub mod playback;
pub mod recording;
mod restore;
pub mod rewind;
mod scan;
mod shadow;
mod snapshot;
pub mod trails;
pub mod watches;

use crate::{
    files::current::BeforeClosing,
    host::{EditorSystems, HostSystems, Interlude},
};
use bevy::{
    prelude::*,
    time::{TimeSystems, time_system},
};

pub fn plugin(app: &mut App) {
    app.init_resource::<playback::Playback>()
        .init_resource::<recording::Recording>()
        .init_resource::<recording::RecordingSettings>()
        .init_resource::<rewind::Rewind>()
        .init_resource::<watches::Watches>()
        .init_resource::<trails::Trails>()
        .add_systems(
            Interlude::BeforeFirst,
            (rewind::settle, pacing::begin_frame)
                .chain()
                .before(crate::edit::parking::finish_fading),
        )
        .add_systems(
            First,
            pacing::adjust_time.after(time_system).in_set(TimeSystems),
        )
        .add_systems(
            Interlude::BeforePostUpdate,
            (rewind::go_to_wanted_frame, trails::retrace)
                .chain()
                .in_set(EditorSystems::Observe),
        )
        .add_systems(
            Interlude::BeforePostUpdate,
            leaving::resume_at_present
                .run_if(leaving::is_asked_to_close)
                .after(EditorSystems::Apply)
                .before(EditorSystems::Present),
        )
        .add_systems(
            Interlude::AfterLast,
            (recording::record, watches::sample, trails::extend)
                .chain()
                .run_if(playback::game_ran)
                .before(HostSystems),
        )
        .add_systems(BeforeClosing::AnyScene, rewind::forget)
        .add_systems(BeforeClosing::WholeWorld, watches::forget);
}
