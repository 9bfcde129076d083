//! What the open scene has to ask or report: decisions that could lose work, progress and warnings.

use super::{
    file_dialog::{self, Errand},
    player_view, prompt, tweak_prompts,
};
use crate::{
    files::{
        autosave,
        current::{self, Intent, OpenScene, Purpose, Question, Save, file_name},
    },
    host::{input::InputOwner, window},
    platform::IS_BROWSER,
    ui::kit::{theme, widgets},
};
use bevy::prelude::{Resource, World, error};
use bevy_egui::egui;

/// A question must be seen and answered, whoever had the screen.
pub fn claim_screen(world: &mut World) {
    let is_asking =
        world.resource::<OpenScene>().question.is_some() || tweak_prompts::awaits_answer(world);
    if is_asking && *world.resource::<InputOwner>() == InputOwner::Game {
        player_view::return_to_editor(world);
    }
}

/// For when nothing can be drawn. The next run offers the unsaved edits.
pub fn quit_without_asking(world: &mut World) {
    let question = &mut world.resource_mut::<OpenScene>().question;
    let quits = question.take_if(|asked| matches!(asked, Question::SaveFirst(Intent::Quit)));
    if quits.is_none() {
        return;
    }
    if autosave::back_up(world) || world.remove_resource::<WarnedOfLoss>().is_some() {
        return window::ask_to_close(world);
    }
    world.insert_resource(WarnedOfLoss);
    error!("The unsaved edits cannot be backed up. Close the window again to lose them.");
}

#[derive(Resource)]
struct WarnedOfLoss;

pub fn show(context: &egui::Context, world: &mut World) {
    let scene = world.resource::<OpenScene>();
    if let Some(opening) = scene.loading() {
        prompt::modal(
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

#[derive(Clone, Copy)]
enum Answer {
    Yes,
    No,
    Reload,
    SaveAs,
    /// Also what Esc means. It never loses anything.
    Later,
}

fn choose(
    context: &egui::Context,
    title: &str,
    explanation: &str,
    answers: &[(&str, Answer)],
) -> Option<Answer> {
    let clicked = prompt::modal(context, title, |ui| {
        ui.weak(explanation);
        prompt::buttons(ui, answers)
    });
    clicked.or(prompt::escapes(context).then_some(Answer::Later))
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
        Question::ChangedOnDisk(_) => {
            let answers = [("Keep mine", Answer::No), ("Reload", Answer::Reload)];
            let explanation =
                "Reloading drops your unsaved edits. If you keep yours, saving replaces the file.";
            choose(
                context,
                &format!("{name} has changed on disk"),
                explanation,
                &answers,
            )
        }
        Question::Replace(save, _) => {
            let mut answers = vec![("Save as…", Answer::SaveAs), ("Replace", Answer::Yes)];
            // A page cannot choose a name.
            answers.retain(|(_, answer)| !IS_BROWSER || !matches!(answer, Answer::SaveAs));
            let mut explanation =
                "Replacing it drops what was written there since you opened or saved it."
                    .to_owned();
            if matches!(save, Save::Scene(_, None))
                && !world.resource::<OpenScene>().holds_games_world()
            {
                answers.push(("Reload", Answer::Reload));
                explanation += " Reloading drops your unsaved edits.";
            }
            answers.push(("Cancel", Answer::Later));
            choose(
                context,
                &format!("{name} has changed on disk"),
                &explanation,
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
        (Question::ChangedOnDisk(content), Answer::No) => {
            world.resource_mut::<OpenScene>().overrule(content)
        }
        (Question::Replace(save, content), Answer::Yes) => {
            current::replace(world, save, content);
        }
        (Question::Replace(Save::Scene(_, next), _), Answer::SaveAs) => {
            file_dialog::ask(world, Errand::SaveAs(next))
        }
        (Question::Replace(Save::Selection(_), _), Answer::SaveAs) => {
            file_dialog::ask(world, Errand::SaveSelection)
        }
        (_, Answer::Reload) => path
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
                lines.iter().for_each(|line| prompt::warning(ui, line));
            });
        ui.add_space(4.0);
        ui.weak("The Log panel keeps these, under Editor notices.");
    })
}
