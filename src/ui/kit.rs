//! What every part of the interface is made of: the theme, fonts and shared widgets.

#[cfg(not(target_arch = "wasm32"))]
pub mod fonts;
pub mod theme;
pub mod widgets;
