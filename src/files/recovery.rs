//! Recovery files: this run's own, and those that a crash has left.
//!
//! Each running editor holds a lock on a small file that names its scene. A recovery file whose
//! lock is free was left by an editor that is gone.

use super::saving::EXTENSION;
use crate::{
    edit::history::Revision,
    platform::{self, Fingerprint, Lock},
};
use bevy::prelude::*;
use std::{
    path::{Path, PathBuf},
    time::Duration,
};

/// In a lock's note, this follows the scene's path and leads its fingerprint.
const CONTENT_MARK: &str = "\ncontent ";

/// Edits that an earlier run did not save.
#[derive(Clone, Debug, PartialEq)]
pub struct Recovery {
    pub file: PathBuf,
    /// The scene that they were made to.
    pub origin: Option<PathBuf>,
    /// What that scene's file held then. Notes of the first release do not say.
    content: Option<Fingerprint>,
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

/// What a lock says of the scene that is being edited.
pub(super) fn note(origin: Option<&Path>, content: Option<Fingerprint>) -> String {
    match (origin.and_then(Path::to_str), content) {
        (Some(path), Some(Fingerprint(number))) => format!("{path}{CONTENT_MARK}{number:x}"),
        (path, _) => path.unwrap_or_default().into(),
    }
}

impl Recovery {
    fn left_in(file: PathBuf) -> Self {
        let note = platform::read(&lock_of(&file)).unwrap_or_default();
        let note = String::from_utf8(note).unwrap_or_default();
        let (path, number) = note.rsplit_once(CONTENT_MARK).unwrap_or((&note, ""));
        Self {
            origin: (!path.is_empty()).then(|| path.into()),
            content: u64::from_str_radix(number.trim(), 16).ok().map(Fingerprint),
            file,
        }
    }

    /// What the scene's file held when the edits were made, if that can be told.
    pub(super) fn origin_content(&self) -> Option<Fingerprint> {
        let modified = |path| platform::stamp(path)?.modified;
        self.content.or_else(|| {
            let origin = self.origin.as_deref()?;
            let is_older = modified(origin) <= modified(&self.file);
            is_older.then(|| platform::fingerprint(origin).ok())?
        })
    }

    pub fn discard(&self) {
        platform::remove(&self.file);
        platform::remove(&lock_of(&self.file));
    }
}

/// Returns the newest edits that an earlier run has left. `folder` is this program's own, since
/// another's types would mean nothing here.
pub fn start(world: &mut World, folder: &Path) -> Option<Recovery> {
    let mut files = platform::list(folder, 1000);
    // The folders within hold a game's unkept changes.
    files.retain(|file| {
        file.parent() == Some(folder) && file.to_string_lossy().ends_with(EXTENSION)
    });
    files.sort_by_key(|file| {
        std::cmp::Reverse(platform::stamp(file).and_then(|stamp| stamp.modified))
    });
    let abandoned = files
        .into_iter()
        .find(|file| Lock::take(&lock_of(file)).is_ok())
        .map(Recovery::left_in);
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
            content: None,
        }
        .discard();
    }
}
