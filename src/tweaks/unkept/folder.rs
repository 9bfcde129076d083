//! The folder that holds one run's unkept changes. One whose lock is free was left by a game that is gone.

use crate::platform::{self, Lock};
use std::{
    cmp::Reverse,
    io,
    path::{Path, PathBuf},
};

const RECORD: &str = "changes.ron";
const SCENE: &str = "recovered.scn.ron";
const LOCK: &str = "lock";

/// No other game takes it while this is held.
pub(super) struct RunFolder {
    path: PathBuf,
    _lock: Lock,
}

impl RunFolder {
    pub fn create(within: &Path) -> io::Result<Self> {
        Self::take(within.join(platform::unique_name()))
    }

    fn take(path: PathBuf) -> io::Result<Self> {
        Ok(Self {
            _lock: Lock::take(&path.join(LOCK))?,
            path,
        })
    }

    pub fn newest_abandoned(within: &Path) -> Option<Self> {
        let mut records = platform::list(within, 4000);
        records.retain(|file| file.ends_with(RECORD) && file.ancestors().nth(2) == Some(within));
        records.sort_by_cached_key(|file| {
            Reverse((
                platform::stamp(file).and_then(|stamp| stamp.modified),
                file.clone(),
            ))
        });
        let mut free = records
            .iter()
            .filter_map(|file| Self::take(file.parent()?.to_owned()).ok());
        // Its game may have ended normally since the folder was listed.
        free.find(|folder| platform::is_file(&folder.record()))
    }

    pub fn record(&self) -> PathBuf {
        self.path.join(RECORD)
    }

    pub fn scene(&self) -> PathBuf {
        self.path.join(SCENE)
    }

    pub fn discard(self) {
        // First, so that nothing is on offer once the lock is free.
        platform::remove(&self.record());
        let path = self.path.clone();
        drop(self);
        platform::remove_folder(&path);
    }
}
