//! The note under a type that is not reflected, and what it offers.

use super::{Action, Inspection, rows};
use crate::{
    engine::{
        self,
        ownership::{Party, party_of},
    },
    ui::shell::reflecting::{self, Offer},
};
use bevy_egui::egui::{Button, Ui};

pub fn show(ui: &mut Ui, inspection: &mut Inspection, path: &str) {
    if party_of(inspection.world, path) != Party::Game {
        let why = format!("{} does not reflect this type.", engine::crate_of(path));
        return rows::note(ui, |ui| drop(ui.weak(why)));
    }
    match reflecting::offer(inspection.world, Some(path)) {
        Offer::NoSource => {
            let why = "Not reflected. To see its fields, run this in the game's folder:";
            rows::fix(ui, why, reflecting::COMMAND);
        }
        Offer::Restart => rows::note(ui, |ui| {
            ui.weak("Reflected in the source. Restart the game to see its fields.");
        }),
        offer => rows::note(ui, |ui| {
            ui.weak("Not reflected. Vantage can add the derives to your source, and shows you the changes first.");
            ui.horizontal_wrapped(|ui| {
                for (label, only) in [("Reflect this type", Some(path)), ("Reflect all", None)] {
                    let button = ui.add_enabled(offer == Offer::Open, Button::new(label));
                    if button.on_disabled_hover_text(reflecting::BUSY).clicked() {
                        inspection.actions.push(Action::Reflect {
                            only: only.map(String::from),
                        });
                    }
                }
            });
        }),
    }
}
