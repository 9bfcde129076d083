//! The steps that can be undone and redone. A click goes to that step.

use super::Additions;
use crate::{
    edit::history::{self, History, Request},
    ui::{
        kit::{
            theme::{self, Glyph, icon},
            widgets,
        },
        shell::drawer::DrawerPanel,
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Ui};

pub(super) fn register(editor: &mut Additions) {
    editor.panels.push(DrawerPanel::new("History", show));
}

fn show(ui: &mut Ui, world: &mut World) {
    let history = world.resource::<History>();
    let now = history.done.len();
    if now == 0 && history.undone.is_empty() {
        return widgets::empty_state(
            ui,
            icon::CLOCK_COUNTER_CLOCKWISE,
            "No edits yet",
            "Each change you make is listed here, to undo.",
        );
    }
    let steps = history.done.iter().chain(history.undone.iter().rev());
    let labels: Vec<&str> = ["Start"]
        .into_iter()
        .chain(steps.map(|step| step.label.as_str()))
        .collect();
    let mut wanted = now;
    ui.spacing_mut().item_spacing.y = 0.0;
    egui::ScrollArea::vertical()
        .auto_shrink(false)
        .stick_to_bottom(true)
        .show(ui, |ui| {
            for (index, label) in labels.into_iter().enumerate() {
                let (icon, note) = match index {
                    0 => (icon::FLAG, ""),
                    _ if index > now => (icon::ARROW_U_UP_RIGHT, "undone"),
                    _ => (icon::CHECK, ""),
                };
                if widgets::list_row(
                    ui,
                    &Glyph {
                        icon,
                        color: theme::MUTED,
                    },
                    label,
                    note,
                    index == now,
                )
                .clicked()
                {
                    wanted = index;
                }
            }
        });
    for _ in 0..wanted.abs_diff(now) {
        history::request(
            world,
            if wanted < now {
                Request::Undo
            } else {
                Request::Redo
            },
        );
    }
}
