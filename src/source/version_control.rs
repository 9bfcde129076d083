//! Whether git could bring the source back as it is now.

use super::{cargo::MANIFEST, error::ReflectError, progress::Watcher};
use crate::{engine::ownership::LOCK_FILE, platform::process};
use std::path::Path;

const MOST_NAMED: usize = 3;

/// `target` is cargo's folder. Neither it nor a lock file that git has never seen is anyone's work.
pub(super) fn check_committed(
    root: &Path,
    target: &Path,
    watcher: Watcher,
) -> Result<(), ReflectError> {
    let git = |arguments: &[&str]| {
        let mut git = process::tool("git", root);
        match watcher.run(git.arg("--no-optional-locks").args(arguments), "") {
            Ok(ended) if ended.is_success => Ok(ended.output),
            Err(ReflectError::Cancelled) => Err(ReflectError::Cancelled),
            _ => Err(ReflectError::NoVersionControl(root.into())),
        }
    };
    // A workspace may lie in a repository that ignores it.
    git(&["ls-files", "--error-unmatch", MANIFEST])?;
    let changed = git(&["status", "--porcelain", "-z", "--no-renames", "-uno", "."])?;
    let changed = changed.split_terminator('\0').filter_map(|it| it.get(3..));
    let unknown = git(&[
        "ls-files",
        "-z",
        "--others",
        "--exclude-standard",
        "--directory",
        "--no-empty-directory",
    ])?;
    let unknown = unknown.split_terminator('\0').filter(|name| {
        *name != LOCK_FILE && !(target.starts_with(root) && root.join(name).starts_with(target))
    });
    let names = Vec::from_iter(changed.chain(unknown));
    let (named, others) = names.split_at(names.len().min(MOST_NAMED));
    let others = match others.len() {
        0 => String::new(),
        count => format!(" and {count} more"),
    };
    match named.is_empty() {
        true => Ok(()),
        false => Err(ReflectError::Uncommitted(named.join(", ") + &others)),
    }
}

/// Those of the files that git ignores; none if it ignores the whole workspace, or does not know it.
pub(super) fn ignored(
    root: &Path,
    names: &[String],
    watcher: Watcher,
) -> Result<Vec<String>, ReflectError> {
    let input = String::from_iter(names.iter().map(|name| format!("{name}\0")));
    let mut git = process::tool("git", root);
    let ignored = match watcher.run(
        git.args(["check-ignore", "--stdin", "-z"]),
        &format!("{MANIFEST}\0{input}"),
    ) {
        Ok(ended) => Vec::from_iter(ended.output.split_terminator('\0').map(String::from)),
        Err(ReflectError::Cancelled) => return Err(ReflectError::Cancelled),
        Err(_) => Vec::new(),
    };
    Ok(if ignored.iter().any(|it| it == MANIFEST) {
        Vec::new()
    } else {
        ignored
    })
}
