//! Ending a pause when the game is to close, so that it can save, or ask its player first.

use super::{playback::Playback, rewind};
use crate::host::holding::{self, Held};
use bevy::{
    prelude::*,
    window::{PrimaryWindow, WindowCloseRequested},
};

pub(super) fn is_asked_to_close(
    mut exits: MessageReader<AppExit>,
    mut requests: MessageReader<WindowCloseRequested>,
    primary: Query<(), With<PrimaryWindow>>,
) -> bool {
    let closing = requests
        .read()
        .filter(|request| primary.contains(request.window));
    closing.count() + exits.read().count() > 0
}

/// The rest of this frame runs too, since it may be the last.
pub(super) fn resume_at_present(world: &mut World) {
    if !world.resource::<Playback>().is_paused {
        return;
    }
    rewind::return_at_once(world);
    world.resource_mut::<Playback>().is_paused = false;
    holding::set(world, Held::None);
}
