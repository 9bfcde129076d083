//! A game's changes that no file holds: backing them up, and offering them back after a crash.

mod added;
mod census;
mod folder;
mod gathering;
pub mod journal;
pub mod offer;
mod pacing;
pub mod record;
pub mod replay;

use crate::{
    edit::reshaping::Reshaped,
    host::{EditorSystems, Interlude},
};
use bevy::{app::AppLabel, prelude::*};
use std::path::Path;

/// A sub-app looks at the world after all its schedules, and so sees an exit wherever it was asked for.
#[derive(AppLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct AfterFrame;

pub(super) fn plugin(app: &mut App) {
    app.init_resource::<replay::Replay>()
        .init_resource::<offer::Offers>()
        .add_systems(
            Interlude::BeforePostUpdate,
            (
                replay::advance
                    .in_set(EditorSystems::Observe)
                    .after(super::kept::apply),
                // Before any of the game's systems can trip over an edit.
                journal::keep_up
                    .after(EditorSystems::Apply)
                    .before(EditorSystems::Present),
            ),
        );
    let mut after_frame = SubApp::new();
    after_frame.set_extract(|world, _| journal::note_exit(world));
    app.insert_sub_app(AfterFrame, after_frame);
}

/// `folder` is this program's own.
pub fn start(world: &mut World, folder: &Path) {
    world.init_resource::<Reshaped>();
    world.insert_resource(journal::Journal::new(folder));
    world.insert_resource(offer::Offers::left_in(folder));
}
