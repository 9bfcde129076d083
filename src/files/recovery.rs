//! Recovery files: this run's own, and those that a crash has left.
//!
//! Each running editor holds a lock on a small file that names its scene. A recovery file whose
//! lock is free was left by an editor that is gone.

use super::saving::EXTENSION;
use crate::{
    edit::history::Revision,
    platform::{self, Lock},
};
use bevy::prelude::*;
use std::{
    path::{Path, PathBuf},
    time::Duration,
};

/// Edits that an earlier run did not save.
#[derive(Clone, Debug, PartialEq)]
pub struct Recovery {
    pub file: PathBuf,
    /// The scene that they were made to.
    pub origin: Option<PathBuf>,
}

#[derive(Resource)]
pub(super) struct OwnRecovery {
    pub file: PathBuf,
    pub lock: Option<Lock>,
    pub written: Option<Revision>,
    pub due: Option<Duration>,
    /// The recovery that this run continues, kept until its edits are safe again.
    pub inherited: Option<Recovery>,
}

pub(super) fn lock_of(file: &Path) -> PathBuf {
    file.with_extension("lock")
}

impl Recovery {
    pub fn discard(&self) {
        platform::remove(&self.file);
        platform::remove(&lock_of(&self.file));
    }
}

/// Returns the newest edits that an earlier run has left. `folder` is this program's own, since
/// another's types would mean nothing here.
pub fn start(world: &mut World, folder: &Path) -> Option<Recovery> {
    let mut files = platform::list(folder, 1000);
    files.retain(|file| file.to_string_lossy().ends_with(EXTENSION));
    files.sort_by_key(|file| {
        std::cmp::Reverse(platform::stamp(file).and_then(|stamp| stamp.modified))
    });
    let abandoned = files
        .into_iter()
        .find(|file| Lock::take(&lock_of(file)).is_ok());
    let abandoned = abandoned.map(|file| {
        let note = platform::read(&lock_of(&file))
            .ok()
            .and_then(|bytes| String::from_utf8(bytes).ok());
        Recovery {
            origin: note.filter(|note| !note.is_empty()).map(PathBuf::from),
            file,
        }
    });
    let file = folder.join(format!("{}{EXTENSION}", platform::unique_name()));
    world.insert_resource(OwnRecovery {
        file,
        lock: None,
        written: None,
        due: None,
        inherited: None,
    });
    abandoned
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
