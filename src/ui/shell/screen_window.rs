//! The window in which a screen of the user's own is set.

use super::{dialog::Dialog, prompt};
use crate::{
    host::screen::{self, SCALE_FACTORS, ScreenSize},
    notices::{Severity, notify},
    ui::kit::{number::NumberField, widgets},
    view::{screens, settings::ViewSettings},
};
use bevy::prelude::World;
use bevy_egui::egui;

const FIELD_WIDTH: f32 = 100.0;

/// Says whether the screen could be had. If not, a notice says why.
pub fn choose(world: &mut World, size: ScreenSize) -> bool {
    let refusal = screen::choose(world, Some(size)).err();
    if let Some(refusal) = &refusal {
        let text = format!(
            "The game cannot have a screen of {}: {refusal}.",
            screens::describe(size)
        );
        notify(world, Severity::Warning, text);
    }
    refusal.is_none()
}

pub fn show(context: &egui::Context, world: &mut World) {
    let mut size = world.resource::<ViewSettings>().own_screen;
    let mut is_confirmed = false;
    let is_open = widgets::dialog(context, "A screen of your own", |ui| {
        ui.set_width(260.0);
        let grid = egui::Grid::new("own screen").spacing([24.0, 8.0]);
        grid.show(ui, |ui| {
            for (name, pixels) in [("Width", &mut size.width), ("Height", &mut size.height)] {
                ui.label(name);
                let field = NumberField::new(name, *pixels).range(1..=u32::MAX);
                field.speed(4.0).suffix(" px").edit(ui, FIELD_WIDTH, pixels);
                ui.end_row();
            }
            ui.label("Scale factor");
            NumberField::new("Scale factor", size.scale_factor)
                .range(SCALE_FACTORS)
                .speed(0.01)
                .edit(ui, FIELD_WIDTH, &mut size.scale_factor);
            ui.end_row();
        });
        let logical = size.logical();
        ui.weak(format!(
            "The game lays out {:.0}×{:.0} logical pixels.",
            logical.x, logical.y
        ));
        is_confirmed = prompt::buttons(ui, &[("Use this screen", ())]).is_some();
    });
    world.resource_mut::<ViewSettings>().own_screen = size;
    if !is_open || is_confirmed && choose(world, size) {
        world.insert_resource(Dialog::None);
    }
}
