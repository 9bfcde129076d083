//! Writing unsaved edits to this run's recovery file.

use super::{
    current::OpenScene,
    recovery::{self, OwnRecovery, Recovery, discard_own, lock_of},
    saving::Extent,
};
use crate::{
    edit::history::History,
    host::{clock::EditorClock, holding},
    notices::{Severity, notify},
    platform::Lock,
};
use bevy::prelude::*;
use std::time::Duration;

const INTERVAL: Duration = Duration::from_secs(30);
/// The first edit is not left unprotected for a whole interval.
const FIRST_DELAY: Duration = Duration::from_secs(2);

pub(super) fn keep_up(world: &mut World) {
    let scene = world.resource::<OpenScene>();
    if scene.loading().is_some() || holding::is_in_the_past(world) {
        return;
    }
    if !scene.has_unsaved_edits(world) {
        return discard_own(world);
    }
    let (now, revision) = (
        world.resource::<EditorClock>().elapsed,
        world.resource::<History>().revision,
    );
    let Some(mut own) = world.get_resource_mut::<OwnRecovery>() else {
        return;
    };
    if own.written == Some(revision) {
        return;
    }
    let is_due = *own.due.get_or_insert(now + FIRST_DELAY) <= now;
    if is_due {
        (own.written, own.due) = (Some(revision), Some(now + INTERVAL));
        back_up(world);
    } else {
        // A window that sleeps between events would otherwise never get there.
        world.write_message(bevy::window::RequestRedraw);
    }
}

/// Returns whether the unsaved edits are safe.
pub fn back_up(world: &mut World) -> bool {
    let written =
        world.try_resource_scope(|world, mut own: Mut<OwnRecovery>| write(world, &mut own));
    if let Some(Err(error)) = &written {
        notify(
            world,
            Severity::Warning,
            format!("Unsaved edits cannot be backed up: {error}."),
        );
    }
    matches!(written, Some(Ok(())))
}

fn write(world: &mut World, own: &mut OwnRecovery) -> Result<(), crate::scene::error::SceneError> {
    world.resource_scope(|world, mut scene: Mut<OpenScene>| {
        let lock = match &mut own.lock {
            Some(lock) => lock,
            empty => empty.insert(Lock::take(&lock_of(&own.file))?),
        };
        lock.set_note(&recovery::note(scene.path.as_deref(), scene.content))?;
        let roots = scene.scene_roots(world);
        scene
            .provenance
            .save(world, &roots, Extent::WholeScene, &own.file)?;
        own.inherited.take().iter().for_each(Recovery::discard);
        Ok(())
    })
}
