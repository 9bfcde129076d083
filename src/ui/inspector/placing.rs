//! Pinning a type of component to the top of the inspector, or hiding it.

use super::{Action, Inspection};
use crate::ui::{
    kit::{theme::icon, widgets},
    shell::component_places::{ComponentPlace, ComponentPlaces},
};
use bevy_egui::egui::Ui;

pub fn menu(ui: &mut Ui, inspection: &mut Inspection, path: &str) {
    let now = inspection.world.resource::<ComponentPlaces>().of(path);
    for (place, icon, label, undoing) in [
        (
            ComponentPlace::Pinned,
            icon::PUSH_PIN,
            "Pin to the top",
            "Unpin from the top",
        ),
        (
            ComponentPlace::Hidden,
            icon::EYE_SLASH,
            "Hide this type",
            "Stop hiding this type",
        ),
    ] {
        let is_there = now == Some(place);
        if widgets::menu_entry(ui, icon, if is_there { undoing } else { label }, None) {
            inspection.actions.push(Action::Place {
                path: path.into(),
                place: (!is_there).then_some(place),
            });
        }
    }
    ui.separator();
}
