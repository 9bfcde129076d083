//! Turning off the red frames and log lines by which egui warns a panel's author, as in any game's dev build.
//!
//! Their switches exist only if egui has debug assertions, and a game's profile may give it those and
//! not this crate, or the reverse. So no `cfg` can tell, and the name `DebugOptions` decides instead.

// One of the two ways below is always unused.
#![allow(
    dead_code,
    unused_imports,
    unused_mut,
    unused_assignments,
    unused_variables
)]

use bevy_egui::egui;

/// Stands in where egui has none.
#[derive(Default)]
struct DebugOptions {
    warn_if_rect_changes_id: bool,
    show_unaligned: bool,
}

struct Owner {
    debug: DebugOptions,
}

impl DebugOptions {
    fn owner(self, _: &mut egui::Style) -> Owner {
        Owner { debug: self }
    }
}

trait InEgui: Sized {
    fn owner(self, style: &mut egui::Style) -> &mut egui::Style {
        style
    }
}

impl<T> InEgui for T {}

pub fn turn_off(context: &egui::Context) {
    context.options_mut(|options| options.warn_on_id_clash = false);
    context.global_style_mut(|style| {
        // Hides the stand-in, if it has that name.
        use egui::style::*;
        let mut owner = DebugOptions::default().owner(style);
        owner.debug.warn_if_rect_changes_id = false;
        owner.debug.show_unaligned = false;
    });
}
