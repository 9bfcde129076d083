//! Markers, which have no fields, as a row of tags.

use super::{Inspection, authorship, listing::Listed, placing, removing, rows, writers::Slot};
use crate::{engine::prominence::Prominence, ui::kit::theme};
use bevy::prelude::Entity;
use bevy_egui::egui::{self, Margin, RichText, Ui, vec2};

pub fn show(ui: &mut Ui, inspection: &mut Inspection, selected: &[Entity], markers: &[&Listed]) {
    if markers.is_empty() {
        return;
    }
    let margin = Margin::symmetric(theme::PADDING as i8, 4);
    egui::Frame::NONE.inner_margin(margin).show(ui, |ui| {
        ui.horizontal_wrapped(|ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 4.0);
            ui.spacing_mut().button_padding = vec2(8.0, 1.0);
            ui.spacing_mut().interact_size.y = 18.0;
            for marker in markers {
                tag(ui, inspection, selected, marker);
            }
        });
    });
}

fn tag(ui: &mut Ui, inspection: &mut Inspection, selected: &[Entity], marker: &Listed) {
    let (fill, color) = match marker.prominence {
        Prominence::Games => (theme::SELECTION, theme::STRONG),
        _ => (theme::FIELD, theme::MUTED),
    };
    // Cut only where it has a whole line and still does not fit, rather than at each line's end.
    let text = egui::WidgetText::from(RichText::new(&marker.title).color(color)).into_galley(
        ui,
        Some(egui::TextWrapMode::Truncate),
        ui.max_rect().width() - 20.0,
        theme::body(),
    );
    let response = ui
        .add(egui::Button::new(text).fill(fill).corner_radius(9))
        .on_hover_ui(|ui| rows::describe_type(ui, &marker.path, marker.value));
    // Either button opens it, since a tag has no other use for a click.
    let command = (response.clicked() || response.secondary_clicked())
        .then_some(egui::SetOpenCommand::Toggle);
    egui::Popup::menu(&response)
        .open_memory(command)
        .show(|ui| {
            placing::menu(ui, inspection, &marker.path);
            if let Some(&entity) = selected.last() {
                authorship::menu(
                    ui,
                    inspection,
                    Slot {
                        entity,
                        component: marker.info.id(),
                    },
                );
            }
            if marker.prominence != Prominence::Computed {
                ui.separator();
                if removing::menu_entry(ui, inspection.world, selected, marker) {
                    removing::remove(inspection, selected, marker);
                }
            }
        });
}
