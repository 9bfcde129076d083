//! The main paths, in a real window.

mod editing;
mod files;
mod program;
mod systems;
mod views;
#[cfg(unix)]
mod wayland;
