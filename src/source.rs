//! The game's source code: reading it, having cargo judge a change to it, and adding derives.

mod cargo;
pub mod error;
mod formatting;
mod outline;
mod overlay;
pub mod progress;
pub mod reflect;
mod rewrite;
mod splice;
mod version_control;
