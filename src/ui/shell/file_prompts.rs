//! What the open scene has to ask or report: decisions that could lose work, progress and warnings.

use super::{file_dialog, player_view};
use crate::{
    files::current::{self, OpenScene, Purpose, Question, file_name},
    host::input::InputOwner,
    ui::kit::{theme, widgets},
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Id, Ui};

const WIDTH: f32 = 400.0;

/// A question must be seen and answered, whoever had the screen.
pub fn claim_screen(world: &mut World) {
    if world.resource::<OpenScene>().question.is_some()
        && *world.resource::<InputOwner>() == InputOwner::Game
    {
        player_view::return_to_editor(world);
    }
}

pub fn show(context: &egui::Context, world: &mut World) {
    let scene = world.resource::<OpenScene>();
    if let Some(opening) = scene.loading() {
        modal(
            context,
            &format!("Opening {}", file_name(&opening.path)),
            |ui| {
                let bar = opening
                    .share_done()
                    .map_or(egui::ProgressBar::new(0.0).text("Reading…"), |share| {
                        egui::ProgressBar::new(share).show_percentage()
                    });
                ui.add(bar.animate(true).corner_radius(theme::CORNER));
            },
        );
    } else if let Some(question) = scene.question.clone() {
        ask(context, world, question);
    } else if let Some((title, lines)) = &scene.report
        && !show_report(context, title, lines)
    {
        world.resource_mut::<OpenScene>().report = None;
    }
}

fn modal<T>(context: &egui::Context, title: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let frame = egui::Frame::window(&context.global_style()).inner_margin(16);
    let shown = egui::Modal::new(Id::new("file prompt"))
        .frame(frame)
        .show(context, |ui| {
            ui.set_width(WIDTH.min(context.content_rect().width() - 40.0).max(80.0));
            ui.spacing_mut().item_spacing.y = 10.0;
            ui.heading(title);
            contents(ui)
        });
    shown.inner
}

#[derive(Clone, Copy)]
enum Answer {
    Yes,
    No,
    /// Also what Esc means. It never loses anything.
    Later,
}

fn choose(
    context: &egui::Context,
    title: &str,
    explanation: &str,
    answers: &[(&str, Answer)],
) -> Option<Answer> {
    let clicked = modal(context, title, |ui| {
        ui.weak(explanation);
        let buttons = |ui: &mut Ui| {
            ui.spacing_mut().button_padding = egui::vec2(12.0, 5.0);
            let mut buttons = answers.iter().enumerate();
            buttons
                .find(|(position, (label, _))| {
                    ui.add(egui::Button::new(*label).selected(*position == 0))
                        .clicked()
                })
                .map(|(_, (_, answer))| *answer)
        };
        ui.horizontal(|ui| widgets::from_right(ui, buttons)).inner
    });
    clicked.or_else(|| {
        context
            .input(|input| input.key_pressed(egui::Key::Escape))
            .then_some(Answer::Later)
    })
}

fn ask(context: &egui::Context, world: &mut World, question: Question) {
    let path = world.resource::<OpenScene>().path.clone();
    let name = path.as_deref().map_or("this scene".into(), file_name);
    let answer = match &question {
        Question::SaveFirst(_) => {
            let answers = [
                ("Save", Answer::Yes),
                ("Don't save", Answer::No),
                ("Cancel", Answer::Later),
            ];
            choose(
                context,
                &format!("Save the changes to {name}?"),
                "They are lost if you do not.",
                &answers,
            )
        }
        Question::ChangedOnDisk => {
            let answers = [("Keep mine", Answer::Later), ("Reload", Answer::Yes)];
            let explanation =
                "Reloading drops your unsaved edits. If you keep yours, saving replaces the file.";
            choose(
                context,
                &format!("{name} has changed on disk"),
                explanation,
                &answers,
            )
        }
        Question::Recover(recovery) => {
            let answers = [
                ("Recover", Answer::Yes),
                ("Discard", Answer::No),
                ("Not now", Answer::Later),
            ];
            let scene = recovery
                .origin
                .as_deref()
                .map_or("an untitled scene".into(), file_name);
            choose(
                context,
                "Recover unsaved edits?",
                &format!("Vantage stopped before your edits to {scene} were saved."),
                &answers,
            )
        }
    };
    let Some(answer) = answer else { return };
    world.resource_mut::<OpenScene>().question = None;
    match (question, answer) {
        (Question::SaveFirst(intent), Answer::Yes) => file_dialog::save_then(world, Some(intent)),
        (Question::SaveFirst(intent), Answer::No) => current::proceed(world, intent),
        (Question::ChangedOnDisk, Answer::Yes) => path
            .iter()
            .for_each(|path| current::load(world, path, Purpose::Reload)),
        (Question::Recover(recovery), Answer::Yes) => {
            current::load(world, &recovery.file.clone(), Purpose::Recover(recovery))
        }
        (Question::Recover(recovery), Answer::No) => recovery.discard(),
        _ => {}
    }
}

/// Returns whether it is still open.
fn show_report(context: &egui::Context, title: &str, lines: &[String]) -> bool {
    widgets::dialog(context, title, |ui| {
        ui.set_width(
            520.0_f32
                .min(context.content_rect().width() - 40.0)
                .max(80.0),
        );
        egui::ScrollArea::vertical()
            .max_height(260.0)
            .show(ui, |ui| {
                for line in lines {
                    ui.horizontal_top(|ui| {
                        ui.colored_label(theme::WARNING, theme::icon::WARNING);
                        ui.add(egui::Label::new(line).wrap().selectable(true));
                    });
                }
            });
        ui.add_space(4.0);
        ui.weak("The Log panel keeps these, under Editor notices.");
    })
}
