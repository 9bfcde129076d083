//! The game, which knows nothing of the editor.

pub mod client;
pub mod protocol;
pub mod screen;
pub mod server;
