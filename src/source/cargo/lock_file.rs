//! Leaving `Cargo.lock` as it was, though cargo writes one that is missing or out of date.

use super::Workspace;
use crate::{engine::ownership::LOCK_FILE, platform};
use std::path::PathBuf;

/// Puts the file back when dropped.
pub struct LockFileKeeper {
    path: PathBuf,
    before: Option<Vec<u8>>,
    /// A change to one of these is the user's, and so is the change to the lock file that follows.
    manifests: Vec<(PathBuf, Option<platform::Stamp>)>,
    /// As the first check left it.
    resolved: Option<Vec<u8>>,
}

impl LockFileKeeper {
    pub fn new(workspace: &Workspace) -> Self {
        let path = workspace.root.join(LOCK_FILE);
        let manifests = workspace.packages.iter().map(|it| &it.manifest_path);
        Self {
            before: platform::read(&path).ok(),
            manifests: (manifests.map(|it| (it.clone(), platform::stamp(it)))).collect(),
            resolved: None,
            path,
        }
    }

    /// Any change after this is someone else's, and stays.
    pub fn note_resolved(&mut self) {
        self.resolved = platform::read(&self.path).ok();
    }
}

impl Drop for LockFileKeeper {
    fn drop(&mut self) {
        let now = platform::read(&self.path).ok();
        let is_ours = (self.resolved.is_none() || self.resolved == now)
            && (self.manifests.iter()).all(|(path, stamp)| platform::stamp(path) == *stamp);
        match &self.before {
            _ if !is_ours || now == self.before => {}
            Some(before) => drop(platform::write(&self.path, before)),
            None => platform::remove(&self.path),
        }
    }
}
