//! The game's source code: reading it, having cargo judge a change to it, adding derives, and opening a line.

mod cargo;
pub mod error;
mod formatting;
pub mod opening;
mod outline;
mod overlay;
pub mod progress;
pub mod reflect;
mod rewrite;
mod splice;
mod version_control;
