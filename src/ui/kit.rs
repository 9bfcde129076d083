//! What every part of the interface is made of: the theme, fonts and shared widgets.

mod debug_marks;
pub mod figures;
#[cfg(not(target_arch = "wasm32"))]
pub mod fonts;
pub mod number;
pub mod state;
pub mod theme;
pub mod typing;
pub mod widgets;
