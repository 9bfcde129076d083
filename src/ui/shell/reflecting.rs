//! Adding derives to the running game's source.

#[cfg(not(target_arch = "wasm32"))]
mod diff;
#[cfg(not(target_arch = "wasm32"))]
mod window;

#[cfg(not(target_arch = "wasm32"))]
pub use window::{Reflecting, offer, show, start};

/// What does the same where the source is not at hand.
pub const COMMAND: &str = "vantage reflect --write";
pub const BUSY: &str = "Finish or cancel the run that is open first.";

/// What can be done about a type that is not reflected.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(target_arch = "wasm32", expect(dead_code))]
pub enum Offer {
    Open,
    /// A run is under way, or waits for an answer.
    Busy,
    /// The source has been changed, and the running game is older.
    Restart,
    NoSource,
}

#[cfg(target_arch = "wasm32")]
pub use browser::*;

#[cfg(target_arch = "wasm32")]
mod browser {
    use bevy::prelude::World;

    pub fn offer(_: &World, _: Option<&str>) -> super::Offer {
        super::Offer::NoSource
    }

    /// It is never on offer.
    pub fn start(_: &mut World, _: Option<String>) {}
}
