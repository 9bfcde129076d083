//! All access to files and to the process, since the same code runs in a browser.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(not(target_arch = "wasm32"))]
mod desktop;
#[cfg(not(target_arch = "wasm32"))]
pub mod process;

#[cfg(target_arch = "wasm32")]
pub use browser::*;
#[cfg(not(target_arch = "wasm32"))]
pub use desktop::*;

use bevy::platform::hash::FixedHasher;
use std::{
    hash::{BuildHasher, Hasher},
    io::{self, Read},
    time::SystemTime,
};

pub const IS_BROWSER: bool = cfg!(target_arch = "wasm32");

/// Quick to take, and nearly always changes when a file does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Stamp {
    pub length: u64,
    pub modified: Option<SystemTime>,
}

/// Stands for a file's content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fingerprint(pub u64);

impl Fingerprint {
    /// Reads a piece at a time, since a scene may be large.
    fn of(mut content: impl Read) -> io::Result<Self> {
        const PIECE: u64 = 1 << 16;
        let (mut hasher, mut piece) = (FixedHasher.build_hasher(), Vec::new());
        while content.by_ref().take(PIECE).read_to_end(&mut piece)? > 0 {
            hasher.write_usize(piece.len());
            hasher.write(&piece);
            piece.clear();
        }
        Ok(Self(hasher.finish()))
    }
}
