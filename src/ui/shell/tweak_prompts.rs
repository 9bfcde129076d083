//! Asking whose tweaks count, and offering back the changes of a run that crashed.

use super::{file_dialog, prompt};
use crate::{
    files::current::{self, file_name},
    tweaks::{
        keeping::{self, Dispute},
        kept::KeptTweaks,
        merge::{Conflict, Side},
        unkept::offer::{self, Offer, Offers},
    },
    ui::kit::theme,
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Align2, Id, Rect, Ui};

const MOST_CONFLICTS_SHOWN: usize = 100;

pub fn awaits_answer(world: &World) -> bool {
    world.contains_resource::<Dispute>()
}

/// The offer goes at the top of `area`.
pub fn show(context: &egui::Context, world: &mut World, area: Rect) {
    if current::is_idle(world).is_err() || file_dialog::is_open(world) {
        return;
    }
    match awaits_answer(world) {
        true => ask_whose_count(context, world),
        false => make_offer(context, world, area),
    }
}

fn describe(conflict: &Conflict) -> String {
    let brief = |value: &Option<String>| match value {
        Some(value) => value.chars().take(120).collect(),
        None => "removed".to_owned(),
    };
    let part = conflict
        .their_label
        .as_ref()
        .map(|label| format!("{label} = "))
        .unwrap_or_default();
    format!(
        "{}\nYours: {}\nTheirs: {part}{}",
        conflict.label,
        brief(&conflict.mine),
        brief(&conflict.theirs)
    )
}

fn ask_whose_count(context: &egui::Context, world: &mut World) {
    let title = format!(
        "{} has changed on disk",
        file_name(&world.resource::<KeptTweaks>().path)
    );
    let conflicts = &world.resource::<Dispute>().conflicts;
    let answer = prompt::modal(context, &title, |ui| {
        ui.weak("You and someone else have both changed these. All other changes, yours and theirs, are kept either way.");
        prompt::scrolling("conflicts", 200.0).show(ui, |ui| {
            for conflict in conflicts.iter().take(MOST_CONFLICTS_SHOWN) {
                prompt::warning(ui, &describe(conflict));
            }
            if conflicts.len() > MOST_CONFLICTS_SHOWN {
                ui.weak(format!(
                    "…and {} more.",
                    conflicts.len() - MOST_CONFLICTS_SHOWN
                ));
            }
        });
        let answers = [
            ("Keep mine", Some(Side::Mine)),
            ("Take theirs", Some(Side::Theirs)),
            ("Cancel", None),
        ];
        prompt::buttons(ui, &answers)
    });
    if let Some(winner) = answer.or(prompt::escapes(context).then_some(None)) {
        keeping::settle(world, winner);
    }
}

#[derive(Clone, Copy)]
enum Answer {
    Recover,
    Discard,
    NotNow,
}

/// It takes neither the screen nor the keyboard, so the game and the editor go on around it.
fn make_offer(context: &egui::Context, world: &mut World, area: Rect) {
    let mut offers = world.resource_mut::<Offers>();
    let Some(offer) = &mut offers.present else {
        return;
    };
    let shown = egui::Area::new(Id::new("unkept changes"))
        .pivot(Align2::CENTER_TOP)
        .fixed_pos(area.center_top() + egui::vec2(0.0, 48.0))
        .show(context, |ui| {
            prompt::frame(context)
                .show(ui, |ui| show_offer(ui, offer))
                .inner
        });
    match shown.inner {
        Some(Answer::Recover) => offer::recover(world),
        Some(Answer::Discard) => offers.discard(),
        Some(Answer::NotNow) => offers.put_off(),
        None => {}
    }
}

fn show_offer(ui: &mut Ui, offer: &mut Offer) -> Option<Answer> {
    let can_recover = !offer.items.is_empty();
    prompt::heading(
        ui,
        if can_recover {
            "Recover unkept changes?"
        } else {
            "Unkept changes were lost"
        },
    );
    if can_recover {
        ui.weak(
            "An earlier run ended before these were kept. Untick any that may have crashed it.",
        );
        ui.scope(|ui| {
            ui.spacing_mut().item_spacing.y = 0.0;
            ui.spacing_mut().interact_size.y = theme::ROW;
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Truncate);
            prompt::scrolling("changes", 8.5 * theme::ROW).show_rows(
                ui,
                theme::ROW,
                offer.items.len(),
                |ui, rows| {
                    for item in offer.items.get_mut(rows).into_iter().flatten() {
                        ui.checkbox(&mut item.is_chosen, &item.label)
                            .on_hover_text(&item.label);
                    }
                },
            );
        });
    }
    if !offer.lost.is_empty() {
        ui.weak("These cannot be brought back:");
        prompt::scrolling("lost", 110.0).show(ui, |ui| {
            offer.lost.iter().for_each(|line| prompt::warning(ui, line))
        });
    }
    match can_recover {
        true => prompt::buttons(
            ui,
            &[
                ("Recover", Answer::Recover),
                ("Discard", Answer::Discard),
                ("Not now", Answer::NotNow),
            ],
        ),
        false => prompt::buttons(
            ui,
            &[("Not now", Answer::NotNow), ("Discard", Answer::Discard)],
        ),
    }
}
