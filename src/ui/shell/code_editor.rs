//! The user's code editor: its setting, and opening a line in it.

use crate::{
    notices::{Severity, notify},
    systems::lines::SourceLine,
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui;
use serde::{Deserialize, Serialize};

/// The command that opens a line. If it is blank, the first editor that is found.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct CodeEditor(pub String);

/// What cannot be opened is copied instead.
pub fn open(context: &egui::Context, world: &mut World, line: SourceLine) {
    if let Err(why) = start(world, line) {
        context.copy_text(line.long());
        notify(
            world,
            Severity::Info,
            format!("Copied {}, since {why}.", line.long()),
        );
    }
}

#[cfg(target_arch = "wasm32")]
fn start(_: &mut World, _: SourceLine) -> Result<(), String> {
    Err("a page cannot open a code editor".into())
}

#[cfg(not(target_arch = "wasm32"))]
fn start(world: &mut World, line: SourceLine) -> Result<(), String> {
    use crate::source::opening::{self, Position};
    let file = line
        .find_file()
        .ok_or("that file is not in or above the game's folder")?;
    let at = Position {
        file: &crate::platform::absolute(&file),
        line: line.0.line(),
        column: line.0.column(),
    };
    let editor = opening::open(&world.resource::<CodeEditor>().0, &at)
        .map_err(|why| format!("{why}. Choose yours in Preferences"))?;
    world.insert_resource(Opening { line, editor });
    Ok(())
}

/// The last line that was asked for, until its editor's program ends.
#[cfg(not(target_arch = "wasm32"))]
#[derive(Resource)]
struct Opening {
    line: SourceLine,
    editor: crate::platform::process::Launched,
}

/// Some only pass the line on, and fail if their editor is not running.
#[cfg(not(target_arch = "wasm32"))]
pub fn report_failure(world: &mut World) -> Option<()> {
    let status = world.get_resource::<Opening>()?.editor.status()?;
    let Opening { line, editor } = world.remove_resource()?;
    let text = format!(
        "{} may not have opened, since {} failed ({status}). Choose your code editor in Preferences.",
        line.long(),
        editor.program
    );
    (!status.success()).then(|| notify(world, Severity::Info, text))
}

/// Two rows of the Preferences window's grid.
#[cfg(not(target_arch = "wasm32"))]
pub(super) fn settings(ui: &mut egui::Ui, command: &mut String) {
    use crate::{
        source::opening::PRESETS,
        ui::kit::{theme, widgets},
    };
    const AUTOMATIC: &str = "The first that is found";
    const WIDTH: f32 = 270.0;

    let chosen = match PRESETS.iter().find(|preset| preset.command == command) {
        Some(preset) => preset.name,
        None if command.trim().is_empty() => AUTOMATIC,
        None => "Your own command",
    };
    let label = ui.label("Code editor");
    let list = egui::ComboBox::from_id_salt("code editor").icon(widgets::paint_list_caret);
    let list = list
        .width(WIDTH)
        .height(f32::INFINITY)
        .selected_text(chosen)
        .show_ui(ui, |ui| {
            ui.selectable_value(command, String::new(), AUTOMATIC);
            for preset in PRESETS {
                ui.selectable_value(command, preset.command.into(), preset.name);
            }
        });
    list.response.labelled_by(label.id);
    ui.end_row();

    let label = ui.label("Its command");
    let field = egui::TextEdit::singleline(command)
        .hint_text(egui::RichText::new("editor {file}:{line}:{column}").color(theme::FAINT));
    ui.add_sized([WIDTH, ui.spacing().interact_size.y], field).labelled_by(label.id).on_hover_text(
        "{file}, {line} and {column} are filled in. No shell is used; put quotes around a word with spaces.",
    );
    ui.end_row();
}
