//! The main paths, in a real window.

mod editing;
mod program;
mod views;
