//! Pausing, stepping, recording and watching the game. No egui.

mod delayed;
pub mod differences;
pub mod frame;
mod leaving;
pub mod marks;
mod noting;
mod observers;
mod pacing;
pub mod playback;
pub mod raw;
pub mod record;
pub mod recording;
mod reviving;
pub mod rewind;
pub mod trails;
mod visit;
pub mod watches;

use crate::{
    files::current::BeforeClosing,
    host::{EditorSystems, HostSystems, Interlude},
};
use bevy::{
    prelude::*,
    time::{TimeSystems, time_system},
};

/// The timeline's work at the end of a frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct RecordingSystems;

pub fn plugin(app: &mut App) {
    visit::plugin(app);
    app.init_resource::<playback::Playback>()
        .init_resource::<recording::Recording>()
        .init_resource::<recording::RecordingSettings>()
        .init_resource::<rewind::Rewind>()
        .init_resource::<watches::Watches>()
        .init_resource::<trails::Trails>()
        .init_resource::<observers::Rescued>()
        .add_observer(observers::rescue)
        .add_systems(
            Interlude::BeforeFirst,
            (
                recording::release_assets,
                rewind::advance,
                pacing::begin_frame,
            )
                .chain()
                // What a move undoes has to fade for a frame too.
                .after(crate::edit::parking::finish_fading)
                .before(HostSystems),
        )
        .add_systems(
            First,
            pacing::adjust_time.after(time_system).in_set(TimeSystems),
        )
        .add_systems(
            Interlude::BeforePostUpdate,
            (
                recording::note_end_of_update.run_if(playback::game_ran),
                trails::retrace,
            )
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
            (
                noting::systems(),
                (
                    delayed::watch_new,
                    recording::record,
                    observers::forget_old,
                    watches::sample,
                    trails::extend,
                )
                    .chain()
                    .run_if(playback::game_ran),
            )
                .chain()
                .in_set(RecordingSystems)
                .before(HostSystems),
        )
        .add_systems(BeforeClosing::AnyScene, rewind::forget)
        .add_systems(BeforeClosing::WholeWorld, watches::forget);
}
