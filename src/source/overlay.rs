//! Checking changed source without touching the real files.
//!
//! Cargo runs in the real workspace, with its settings and its finished libraries. A wrapper around
//! the compiler points it at a copy of the source, in the target folder. As with clippy, cargo keeps
//! what is built through a wrapper apart, so the game's own builds stay fresh.

// Compiled by itself, on the user's machine. Here it is only checked, and lends its names.
#[allow(dead_code)]
mod wrapper;

use super::{
    cargo::{
        check::{Build, Input},
        tidy,
    },
    error::ReflectError,
    progress::Watcher,
};
use crate::platform::{self, Lock, process};
use std::{
    collections::{BTreeSet, HashMap},
    env::consts::EXE_EXTENSION,
    hash::{BuildHasher, BuildHasherDefault, DefaultHasher},
    io::ErrorKind,
    path::{Path, PathBuf},
    process::Command,
};

const WRAPPER_SOURCE: &str = include_str!("overlay/wrapper.rs");

/// Removes its copies when dropped.
pub struct Overlay {
    copies: PathBuf,
    wrapper: PathBuf,
    /// The real file of each copy.
    originals: HashMap<PathBuf, PathBuf>,
    _lock: Lock,
}

impl Overlay {
    pub fn new(
        Build {
            workspace,
            packages,
            ..
        }: &Build,
        watcher: Watcher,
    ) -> Result<Self, ReflectError> {
        // Workspaces may share a target folder. And a member that is not chosen is built from its real
        // files, which cargo would take for fresh in a later run with the same wrapper.
        let ids = Vec::from_iter(packages.iter().map(|it| &it.id));
        let name = BuildHasherDefault::<DefaultHasher>::new().hash_one(ids) as u32;
        let folder = (workspace.target_directory).join(format!("vantage/{name:08x}"));
        let lock = Lock::take(&folder.join("lock")).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock => {
                ReflectError::Workspace("this workspace is being reflected already".into())
            }
            _ => ReflectError::File(folder.clone(), error),
        })?;
        let copies = folder.join("copy");
        platform::remove_folder(&copies);
        Ok(Self {
            wrapper: build_wrapper(&folder, &workspace.folder, watcher)?,
            copies,
            originals: HashMap::new(),
            _lock: lock,
        })
    }

    pub fn copy(&mut self, inputs: &BTreeSet<Input>) -> Result<(), ReflectError> {
        for input in inputs {
            // A macro may list a folder among its inputs.
            if platform::is_file(&input.spelled) {
                let bytes = platform::read(&input.spelled);
                self.write(
                    &input.spelled,
                    &bytes.map_err(ReflectError::of_file(&input.path))?,
                )?;
                let copy = wrapper::copy_of(&self.copies, &input.path);
                self.originals.insert(tidy(&copy), input.path.clone());
            }
        }
        Ok(())
    }

    /// Replaces the copy of a file.
    pub fn write(&self, original: &Path, bytes: &[u8]) -> Result<(), ReflectError> {
        let copy = wrapper::copy_of(&self.copies, original);
        platform::write_scratch(&copy, bytes).map_err(ReflectError::of_file(copy))
    }

    /// The real file that the compiler means by a copy's path.
    pub fn original(&self, copy: &Path) -> Option<&Path> {
        self.originals.get(&tidy(copy)).map(PathBuf::as_path)
    }

    /// Makes a cargo command read the copies, and give their compiler these flags.
    pub fn lay_over(&self, cargo: &mut Command, flags: &[String]) {
        cargo
            .env("RUSTC_WORKSPACE_WRAPPER", &self.wrapper)
            .env(wrapper::COPIES, &self.copies)
            .env(wrapper::FLAGS, flags.join("\n"));
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        platform::remove_folder(&self.copies);
    }
}

/// A game has no program of ours at hand, but it has a compiler.
fn build_wrapper(folder: &Path, within: &Path, watcher: Watcher) -> Result<PathBuf, ReflectError> {
    let program = folder.join("wrapper").with_extension(EXE_EXTENSION);
    // Written last, so that it stands for a finished build.
    let built_from = folder.join("wrapper.rs");
    let is_current = platform::read(&built_from).is_ok_and(|it| it == WRAPPER_SOURCE.as_bytes());
    if is_current && platform::is_file(&program) {
        return Ok(program);
    }
    let mut rustc = process::tool("rustc", within);
    rustc.args(["-", "--edition=2024", "--crate-name=wrapper", "-o"]);
    let ended = watcher.run(rustc.arg(&program), WRAPPER_SOURCE)?;
    if !ended.is_success {
        let error = std::io::Error::other(ended.errors);
        return Err(ReflectError::Tool("rustc".into(), error));
    }
    platform::write_scratch(&built_from, WRAPPER_SOURCE.as_bytes())
        .map_err(ReflectError::of_file(built_from))?;
    Ok(program)
}
