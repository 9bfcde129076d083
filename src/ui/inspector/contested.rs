//! What to do when the game keeps overwriting an edit.
//!
//! It floats beside the inspector. Among the rows it would push them from under the pointer.

use super::{Action, Inspection};
use crate::{
    edit::{changes::Changes, field::Owner},
    systems::lines::{Origin, SourceLine},
    ui::{kit::theme, shell::systems_view::Link},
};
use bevy_egui::egui::{self, Align2, Id, Rect, Ui};

const WIDTH: f32 = 270.0;

/// The contested values that this frame's inspector has listed.
#[derive(Default)]
pub struct Contested {
    owners: Vec<Owner>,
    /// Where the first of them is.
    level: f32,
}

/// Call just below the value's bar.
pub fn note(ui: &Ui, inspection: &mut Inspection, owner: Owner) {
    if inspection
        .world
        .resource::<Changes>()
        .contested(owner)
        .next()
        .is_some()
    {
        let listed = &mut inspection.contested;
        if listed.owners.is_empty() {
            listed.level = ui.cursor().top() - theme::ROW;
        }
        listed.owners.push(owner);
    }
}

pub fn show(context: &egui::Context, inspection: &mut Inspection, inspector: Rect) {
    let Contested { owners, level } = std::mem::take(&mut inspection.contested);
    if owners.is_empty() {
        return;
    }
    let room = context
        .content_rect()
        .with_max_x(inspector.left() - theme::PADDING);
    let room = room.with_max_y(inspector.bottom() - theme::PADDING);
    egui::Area::new(Id::new("contested"))
        .pivot(Align2::RIGHT_TOP)
        .fixed_pos([room.right(), level.max(inspector.top())])
        .constrain_to(room)
        .show(context, |ui| {
            egui::Frame::popup(ui.style())
                .inner_margin(10)
                .show(ui, |ui| {
                    ui.set_width(WIDTH.min(room.width() - 20.0).max(100.0));
                    owners
                        .into_iter()
                        .for_each(|owner| show_fields(ui, inspection, owner));
                });
        });
}

fn show_fields(ui: &mut Ui, inspection: &mut Inspection, owner: Owner) {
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
        ui.push_id(field, |ui| {
            ui.colored_label(
                if change.is_pinned {
                    theme::ACCENT
                } else {
                    theme::WARNING
                },
                text,
            );
            ui.horizontal_wrapped(|ui| {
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
