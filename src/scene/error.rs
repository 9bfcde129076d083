//! What can go wrong with a file, wholly or in part.

use bevy::platform::collections::HashSet;
use std::io;

/// Why a scene or model could not be opened or saved.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SceneError {
    /// The file could not be read or written.
    #[error("{0}")]
    Io(#[from] io::Error),
    /// The text is not a scene.
    #[error("line {line}, column {column}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// Counted from 1.
        line: usize,
        /// In characters, counted from 1.
        column: usize,
        /// What was expected there.
        message: String,
    },
    /// The file is larger than 256 MB.
    #[error("it is larger than the 256 MB that a scene may be")]
    TooLarge,
    /// A later Vantage wrote it, in a format with this version.
    #[error("it has scene format version {0}, which needs a newer Vantage")]
    NewerFormat(u64),
    /// A glTF model is damaged, or needs something that Bevy lacks.
    #[error("{0}")]
    Model(String),
    /// The file is empty, or is of another kind than was needed. The text says which.
    #[error("{0}")]
    WrongKind(String),
}

/// Problems that cost a part of a file. A file with a million of them lists only the first.
#[derive(Clone, Default)]
pub struct Warnings {
    listed: Vec<String>,
    seen: HashSet<String>,
    unlisted: usize,
}

impl Warnings {
    const MOST_LISTED: usize = 200;

    pub fn push(&mut self, text: String) {
        if self.seen.contains(&text) {
            return;
        }
        if self.listed.len() == Self::MOST_LISTED {
            self.unlisted += 1;
        } else {
            self.seen.insert(text.clone());
            self.listed.push(text);
        }
    }

    pub fn to_vec(&self) -> Vec<String> {
        let more = (self.unlisted > 0).then(|| format!("…and {} more.", self.unlisted));
        self.listed.iter().cloned().chain(more).collect()
    }
}

/// An error of reflection's, without the list of types that it was found in.
pub fn without_stack(error: &ron::Error) -> String {
    let text = error.to_string();
    text.split(" (stack: ").next().unwrap_or_default().into()
}
