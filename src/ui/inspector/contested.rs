//! What to do when the game keeps overwriting an edit.

use super::{Action, Inspection, rows};
use crate::{
    edit::{changes::Changes, field::Owner},
    systems::lines::{Origin, SourceLine},
    ui::{kit::theme, shell::systems_view::Link},
};
use bevy_egui::egui::Ui;

pub fn show(ui: &mut Ui, inspection: &mut Inspection, owner: Owner) {
    for (field, change) in inspection.world.resource::<Changes>().contested(owner) {
        let name = field.path.to_string();
        let name = if name.is_empty() {
            "this"
        } else {
            name.trim_start_matches('.')
        };
        let line = change.overwritten.and_then(|it| it.by).map(SourceLine);
        let text = match line.map(|line| (line, line.origin())) {
            _ if change.is_pinned => format!("{name} is pinned to your value."),
            Some((line, Origin::Game)) => {
                format!("The game overwrote {name}, at {}.", line.short())
            }
            Some((_, Origin::Crate(package))) => {
                format!("The game overwrote {name}, in {package}.")
            }
            _ => format!("The game overwrote {name}."),
        };
        let choices: &[_] = if change.is_pinned {
            &[("Unpin", false)]
        } else {
            &[("Pin my value", true), ("Dismiss", false)]
        };
        rows::note(ui, |ui| {
            ui.add_space(2.0);
            ui.colored_label(
                if change.is_pinned {
                    theme::ACCENT
                } else {
                    theme::WARNING
                },
                text,
            );
            ui.horizontal(|ui| {
                for (label, is_pinned) in choices {
                    if ui.button(*label).clicked() {
                        inspection.actions.push(Action::Pin {
                            field: field.clone(),
                            is_pinned: *is_pinned,
                        });
                    }
                }
                if let Some(line) = line.filter(|it| it.origin() == Origin::Game)
                    && ui.button("Open the line").clicked()
                {
                    inspection.actions.push(Action::Follow(Link::Line(line)));
                }
            });
        });
    }
}
