//! What a resume from the shown frame would not put back.

use crate::{
    timeline::{
        differences::{Cause, Differences},
        rewind::Rewind,
    },
    ui::{
        kit::theme::{self, icon},
        shell::{buttons, ids},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Ui};

pub fn show(ui: &mut Ui, world: &mut World) {
    ui.spacing_mut().item_spacing.y = 3.0;
    let Some(differences) = world.resource::<Rewind>().differences() else {
        ui.weak("Drag along the tracks to see the past, or click an event. Scroll to zoom.");
        return;
    };
    list(ui, differences);
    if differences.names.contains_key(&Cause::Unreflected) {
        buttons::text_button(ui, world, ids::REFLECT);
    }
}

fn list(ui: &mut Ui, differences: &Differences) {
    if let Some(name) = &differences.missing_resource {
        let text = format!("The game cannot resume from here: it has since removed {name}.");
        ui.colored_label(theme::ERROR, text);
    } else if differences.names.is_empty() {
        ui.label(
            egui::RichText::new(format!(
                "{} Nothing that we can see will differ.",
                icon::CHECK
            ))
            .color(theme::PLAYING),
        );
        ui.weak("A system's Locals, statics and the outside world are out of sight.");
    } else {
        ui.colored_label(theme::WARNING, "If you resume from here, these differ:");
    }
    for (cause, names) in &differences.names {
        let all = Vec::from_iter(names.iter().map(String::as_str)).join(", ");
        match cause {
            // Its types mean little to its user.
            Cause::Library(name) => ui
                .label(format!("{name}'s private state"))
                .on_hover_text(all),
            _ => ui.label(format!("{all}: {}", reason(cause))),
        };
    }
}

fn reason(cause: &Cause) -> &'static str {
    match cause {
        Cause::Unreflected => "not reflected, and more than plain data",
        Cause::IgnoredField => "reflection ignores a field",
        Cause::Library(_) => "private to a library",
        Cause::OptedOut => "left out by never_rewind",
        Cause::Messages => "sent in this frame, and lost if not yet read",
        Cause::AssetChanged => "assets that were changed in place",
        Cause::AssetGone => "the asset has been dropped, and could not be copied",
        Cause::DelayedCommand => "has run, and cannot be repeated exactly",
    }
}
