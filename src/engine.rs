//! What is known of Bevy and its libraries by name, and whose code a type or system is.
//!
//! The compiler cannot check a name, so each stands in a constant here, and a test checks that it
//! still resolves.

mod components;
mod crates;
pub mod former;
#[cfg(feature = "editor")]
pub mod libraries;
#[cfg(feature = "editor")]
pub mod literals;
#[cfg(feature = "editor")]
pub mod ownership;
#[cfg(feature = "editor")]
pub mod prominence;
#[cfg(all(feature = "editor", not(target_arch = "wasm32")))]
pub mod reflection;
#[cfg(feature = "editor")]
pub mod rewinding;
#[cfg(feature = "editor")]
pub mod showing;
#[cfg(feature = "editor")]
pub mod systems;
#[cfg(feature = "editor")]
pub mod warnings;

pub use {components::*, crates::*};
