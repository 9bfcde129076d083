//! Why the game's source was left as it is.

use std::{io, path::PathBuf};

/// Why [`ReflectRun`](crate::ReflectRun) has changed nothing.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ReflectError {
    /// It was told to stop.
    #[error("it was cancelled")]
    Cancelled,
    /// A program that it needs is missing, or did not start.
    #[error("`{0}` could not be run: {1}")]
    Tool(String, io::Error),
    /// Cargo cannot read the workspace, or was asked for what is not in it.
    #[error("{0}")]
    Workspace(String),
    /// The game has errors already. Holds the first of them.
    #[error("the game does not compile as it is:\n\n{0}")]
    DoesNotCompile(String),
    /// The compiler objects to the change, and no part of it could be blamed.
    #[error("the compiler objects to the change, and leaving types out did not help:\n\n{0}")]
    Unsettled(String),
    /// Files in the workspace have changes that are not committed.
    #[error("there are uncommitted changes, in {0}")]
    Uncommitted(String),
    /// Nothing could bring the source back as it was.
    #[error("{} is not under version control with git", .0.display())]
    NoVersionControl(PathBuf),
    /// A file is no longer as it was read.
    #[error("{} has changed since it was read", .0.display())]
    Changed(PathBuf),
    /// A file cannot be read or written.
    #[error("{}: {}", .0.display(), .1)]
    File(PathBuf, io::Error),
}

impl ReflectError {
    pub(super) fn of_file(path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        |error| Self::File(path.into(), error)
    }
}
