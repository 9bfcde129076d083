//! The files that are read but never changed.

use super::reason::Reason;
use crate::source::{
    cargo::Workspace,
    error::ReflectError,
    outline::{FileId, Outline},
    progress::Watcher,
    version_control,
};
use std::{
    collections::{BTreeSet, HashMap},
    path::PathBuf,
};

pub type Locks = HashMap<FileId, Reason>;

pub fn find(
    outline: &Outline,
    workspace: &Workspace,
    in_build_scripts: &BTreeSet<PathBuf>,
    watcher: Watcher,
) -> Result<Locks, ReflectError> {
    let (own, outside): (Vec<_>, Vec<_>) = outline
        .file_ids()
        .partition(|id| workspace.owns(&outline[*id].path));
    let names = Vec::from_iter(own.iter().map(|id| workspace.short(&outline[*id].path)));
    let ignored = version_control::ignored(&workspace.root, &names, watcher)?;
    let locked =
        own.into_iter()
            .zip(&names)
            .filter_map(|(id, name)| match ignored.contains(name) {
                true => Some((id, Reason::IgnoredByGit)),
                false => in_build_scripts
                    .contains(&outline[id].path)
                    .then_some((id, Reason::InBuildScript)),
            });
    Ok(locked
        .chain(outside.into_iter().map(|id| (id, Reason::Outside)))
        .collect())
}
