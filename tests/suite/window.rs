//! The main paths, in a real window.

mod draw_modes;
mod editing;
mod files;
mod program;
mod screens;
mod systems;
mod views;
#[cfg(unix)]
mod wayland;
