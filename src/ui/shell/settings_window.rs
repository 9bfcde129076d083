//! The Preferences window.

use super::{
    dialog::Dialog,
    layout::{Layout, ZOOMS},
    preferences::StartInPlayerView,
};
use crate::{
    platform,
    ui::kit::{
        number::{Number, NumberField},
        widgets,
    },
    view::settings::{CELL_SIZES, FLY_SPEEDS, GRID_CELLS, ViewSettings},
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Ui};

const CONTROL_WIDTH: f32 = 100.0;

pub fn show(context: &egui::Context, world: &mut World) {
    let is_open = widgets::dialog(context, "Preferences", |ui| {
        egui::Grid::new("preferences")
            .spacing([24.0, 8.0])
            .show(ui, |ui| {
                let mut view = world.resource_mut::<ViewSettings>();
                number(ui, "Grid cells each way", &mut view.grid_cells, |field| {
                    field.range(GRID_CELLS).speed(0.2)
                });
                number(ui, "Grid cell size", &mut view.cell_size, |field| {
                    field.range(CELL_SIZES).speed(0.02)
                });
                setting(ui, "Grid colour", |ui: &mut Ui| {
                    ui.color_edit_button_srgba_unmultiplied(&mut view.grid_color)
                });
                number(ui, "Flying speed", &mut view.fly_speed, |field| {
                    field.range(FLY_SPEEDS).speed(0.1).suffix(" units/s")
                });

                // Chosen from a list, since a dragged control would move from under the pointer.
                let mut layout = world.resource_mut::<Layout>();
                let percent = |zoom: f32| format!("{:.0}%", zoom * 100.0);
                setting(ui, "Interface size", |ui: &mut Ui| {
                    let list = egui::ComboBox::from_id_salt("zoom")
                        .icon(widgets::paint_list_caret)
                        .selected_text(percent(layout.zoom));
                    let sizes = [*ZOOMS.start(), 0.9, 1.0, 1.1, 1.25, 1.5, 2.0, *ZOOMS.end()];
                    list.show_ui(ui, |ui| {
                        sizes.map(|zoom| ui.selectable_value(&mut layout.zoom, zoom, percent(zoom)))
                    })
                    .response
                });

                #[cfg(not(target_arch = "wasm32"))]
                super::code_editor::settings(
                    ui,
                    &mut world.resource_mut::<super::code_editor::CodeEditor>().0,
                );

                let (mut programs, program) = (
                    world.resource_mut::<StartInPlayerView>(),
                    platform::program_name(),
                );
                let mut starts = programs.0.contains(&program);
                setting(
                    ui,
                    &format!("Start {program} in the player's view"),
                    egui::Checkbox::without_text(&mut starts),
                );
                match starts {
                    true => programs.0.insert(program),
                    false => programs.0.remove(&program),
                };
            });
    });
    if !is_open {
        world.insert_resource(Dialog::None);
    }
}

fn setting(ui: &mut Ui, name: &str, widget: impl egui::Widget) {
    let label = ui.label(name);
    ui.spacing_mut().interact_size.x = CONTROL_WIDTH;
    ui.add(widget).labelled_by(label.id);
    ui.end_row();
}

fn number<N: Number>(
    ui: &mut Ui,
    name: &str,
    value: &mut N,
    adjust: fn(NumberField) -> NumberField,
) {
    setting(ui, name, |ui: &mut Ui| {
        adjust(NumberField::new(name, *value)).edit(ui, CONTROL_WIDTH, value)
    });
}
