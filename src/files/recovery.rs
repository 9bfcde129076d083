//! Keeping unsaved edits on disk, and offering them back after a crash.
//!
//! Each running editor holds a lock on a small file that names its scene. A recovery file whose
//! lock is free was left by an editor that is gone.

use super::{
    current::{OpenScene, Question},
    saving::{EXTENSION, Extent},
};
use crate::{
    edit::history::{History, Revision},
    host::clock::EditorClock,
    notices::{Severity, notify},
    platform::{self, Lock},
};
use bevy::prelude::*;
use std::{
    path::{Path, PathBuf},
    time::Duration,
};

const INTERVAL: Duration = Duration::from_secs(30);
/// The first edit is not left unprotected for a whole interval.
const FIRST_DELAY: Duration = Duration::from_secs(2);

/// Edits that an earlier run did not save.
#[derive(Clone, Debug, PartialEq)]
pub struct Recovery {
    pub file: PathBuf,
    /// The scene that they were made to.
    pub origin: Option<PathBuf>,
}

#[derive(Resource)]
struct OwnRecovery {
    file: PathBuf,
    lock: Option<Lock>,
    written: Option<Revision>,
    due: Option<Duration>,
    /// The recovery that this run continues, kept until its edits are safe again.
    inherited: Option<Recovery>,
}

fn lock_of(file: &Path) -> PathBuf {
    file.with_extension("lock")
}

impl Recovery {
    pub fn discard(&self) {
        platform::remove(&self.file);
        platform::remove(&lock_of(&self.file));
    }
}

/// `folder` is this program's own, since another's types would mean nothing here.
pub fn start(world: &mut World, folder: &Path) {
    let mut files = platform::list(folder, 1000);
    files.retain(|file| file.to_string_lossy().ends_with(EXTENSION));
    files.sort_by_key(|file| {
        std::cmp::Reverse(platform::stamp(file).and_then(|stamp| stamp.modified))
    });
    let abandoned = files
        .into_iter()
        .find(|file| Lock::take(&lock_of(file)).is_ok());
    world.resource_mut::<OpenScene>().question = abandoned.map(|file| {
        let note = platform::read(&lock_of(&file))
            .ok()
            .and_then(|bytes| String::from_utf8(bytes).ok());
        Question::Recover(Recovery {
            origin: note.filter(|note| !note.is_empty()).map(PathBuf::from),
            file,
        })
    });
    let file = folder.join(format!("{}{EXTENSION}", platform::unique_name()));
    world.insert_resource(OwnRecovery {
        file,
        lock: None,
        written: None,
        due: None,
        inherited: None,
    });
}

pub(super) fn take_over(world: &mut World, recovery: &Recovery) {
    if let Some(mut own) = world.get_resource_mut::<OwnRecovery>() {
        own.inherited = Some(recovery.clone());
    }
}

pub(super) fn discard_own(world: &mut World) {
    let Some(mut own) = world.get_resource_mut::<OwnRecovery>() else {
        return;
    };
    (own.written, own.due) = (None, None);
    own.inherited.take().iter().for_each(Recovery::discard);
    if own.lock.take().is_some() {
        Recovery {
            file: own.file.clone(),
            origin: None,
        }
        .discard();
    }
}

pub(super) fn keep_up(world: &mut World) {
    let scene = world.resource::<OpenScene>();
    if scene.loading().is_some() {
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
        if let Err(error) =
            world.resource_scope(|world, mut own: Mut<OwnRecovery>| write(world, &mut own))
        {
            notify(
                world,
                Severity::Warning,
                format!("Unsaved edits cannot be backed up: {error}."),
            );
        }
    } else {
        // A window that sleeps between events would otherwise never get there.
        world.write_message(bevy::window::RequestRedraw);
    }
}

fn write(world: &mut World, own: &mut OwnRecovery) -> Result<(), crate::scene::error::SceneError> {
    world.resource_scope(|world, mut scene: Mut<OpenScene>| {
        let lock = match &mut own.lock {
            Some(lock) => lock,
            empty => empty.insert(Lock::take(&lock_of(&own.file))?),
        };
        lock.set_note(
            scene
                .path
                .as_deref()
                .and_then(Path::to_str)
                .unwrap_or_default(),
        )?;
        let roots = scene.scene_roots(world);
        scene
            .provenance
            .save(world, &roots, Extent::WholeScene, &own.file)?;
        own.inherited.take().iter().for_each(Recovery::discard);
        Ok(())
    })
}
