//! Lines of source, as the compiler named them: whose they are, and where the file is.

use crate::{edit::changes::is_editors, engine};
use std::panic::Location;

/// Where cargo unpacks what it has fetched, and where the compiler's own library claims to be.
const FETCHED: &[&str] = &[
    "/registry/src/",
    "/git/checkouts/",
    "/rustc/",
    "/rustlib/src/",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Origin {
    Game,
    Editor,
    /// The engine's or a library's crate of this name.
    Crate(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SourceLine(pub &'static Location<'static>);

pub fn origin_of_file(file: &str) -> Origin {
    let file = file.replace('\\', "/");
    let fetched = FETCHED.iter().find_map(|it| Some(file.split_once(it)?.1));
    // The example of a fetched crate is a game.
    let Some((package, _)) = fetched.unwrap_or(&file).rsplit_once("/src/") else {
        return Origin::Game;
    };
    let mut folders = package.rsplit('/');
    let folder = match folders.next().unwrap_or_default() {
        // A repository is checked out to `name-hash/commit`.
        _ if file.contains("/git/checkouts/") && package.matches('/').count() == 1 => {
            folders
                .next()
                .and_then(|it| it.rsplit_once('-'))
                .unwrap_or_default()
                .0
        }
        folder => folder,
    };
    let is_version =
        |rest: &str| rest.starts_with(|it: char| it.is_ascii_digit()) && rest.contains('.');
    let version = folder
        .match_indices('-')
        .find(|(at, _)| folder.get(at + 1..).is_some_and(is_version));
    let name = version
        .and_then(|(at, _)| folder.get(..at))
        .unwrap_or(folder)
        .replace('-', "_");
    match fetched.is_some() || engine::is_engine(&name) {
        true => Origin::Crate(name),
        false => Origin::Game,
    }
}

impl SourceLine {
    pub fn origin(self) -> Origin {
        match is_editors(self.0) {
            true => Origin::Editor,
            false => origin_of_file(self.0.file()),
        }
    }

    /// The file's name, with its folder where that alone would not tell which it is.
    fn file(self) -> String {
        let mut steps = self.0.file().rsplit(['/', '\\']);
        match steps.next().unwrap_or_default() {
            name @ "mod.rs" => format!("{}/{name}", steps.next().unwrap_or_default()),
            name => name.into(),
        }
    }

    /// The module that the file is by convention, or `None` for a crate's root.
    pub(super) fn module(self) -> Option<String> {
        let file = self.file();
        let name = file.trim_end_matches("/mod.rs").trim_end_matches(".rs");
        (!["main", "lib"].contains(&name)).then(|| name.into())
    }

    /// As `player.rs:52`.
    pub fn short(self) -> String {
        format!("{}:{}", self.file(), self.0.line())
    }

    /// With the path that the compiler was given.
    pub fn long(self) -> String {
        format!("{}:{}", self.0.file(), self.0.line())
    }

    /// The paths of a workspace's own crates start at its root.
    #[cfg(not(target_arch = "wasm32"))]
    pub fn find_file(self) -> Option<std::path::PathBuf> {
        use crate::platform;
        let (file, starts) = (self.0.file(), platform::source_folders());
        let folders = starts.iter().flat_map(|start| start.ancestors());
        folders
            .map(|folder| folder.join(file))
            .find(|path| platform::is_file(path))
    }
}
