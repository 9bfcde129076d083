//! The File menu.

use super::edit::has_selection;
use crate::{
    files::current::{self, Intent, RecentFiles, is_idle},
    platform::IS_BROWSER,
    ui::{
        kit::theme::icon,
        shell::{
            command::{EditorCommand, Place, Trigger},
            command_list::CommandList,
            file_dialog::{self, Errand},
            ids,
            reflecting::{self, Offer},
            shortcut::Shortcut,
        },
    },
};
use bevy::prelude::*;

const OPENING: Place = Place::new("File", 0);
const RECENT: Place = Place::under("File", 1, "Open recent");
const SAVING: Place = Place::new("File", 2);
const RECENT_ID: &str = "file.recent.";

pub fn commands() -> Vec<EditorCommand> {
    let command = |id, label, icon, action: fn(&mut World)| {
        EditorCommand::built_in(id, label, icon, action)
            .enabled_if(is_idle)
            .triggered(Trigger::EvenWhileTyping)
    };
    let mut commands = vec![
        command("file.new", "New", icon::FILE, |world| {
            current::request(world, Intent::New)
        })
        .description("Starts an empty scene. A game's own entities stay, and are not part of it.")
        .ctrl_key(KeyCode::KeyN)
        .in_browser(Shortcut::new(KeyCode::KeyN).alt())
        .at(OPENING),
        command("file.open", "Open…", icon::FOLDER_OPEN, |world| {
            file_dialog::ask(world, Errand::Open)
        })
        .description("Opens a scene or a glTF model. In a game it is added to the world.")
        .ctrl_key(KeyCode::KeyO)
        .at(OPENING),
        command("file.import", "Import…", icon::DOWNLOAD_SIMPLE, |world| {
            file_dialog::ask(world, Errand::Import)
        })
        .description("Adds a scene or a model to the present one.")
        .ctrl_key(KeyCode::KeyI)
        .at(OPENING),
        command("file.save", "Save", icon::FLOPPY_DISK, |world| {
            file_dialog::save_then(world, None)
        })
        .ctrl_key(KeyCode::KeyS)
        .at(SAVING),
        command(
            "file.save_as",
            "Save as…",
            icon::FLOPPY_DISK_BACK,
            |world| file_dialog::ask(world, Errand::SaveAs(None)),
        )
        .shortcut(Shortcut::new(KeyCode::KeyS).ctrl().shift())
        .at(SAVING),
        command(
            "file.save_selection",
            "Save the selection…",
            icon::EXPORT,
            |world| file_dialog::ask(world, Errand::SaveSelection),
        )
        .description(
            "Writes the selected entities, with their descendants, to a file of their own.",
        )
        .enabled_if(|world| is_idle(world).and(has_selection(world)))
        .at(SAVING),
        command(ids::REFLECT, "Reflect the game's types…", icon::CODE, |world| {
            reflecting::start(world, None)
        })
        .description("Adds derives to the game's source, so that its fields show. You see the changes first.")
        .enabled_if(|world| match reflecting::offer(world, None) {
            Offer::NoSource => Err("The game's source is not at hand. Run `vantage reflect --write` in its folder."),
            Offer::Busy => Err(reflecting::BUSY),
            Offer::Open | Offer::Restart => Ok(()),
        })
        .at(Place::new("File", 4)),
        command("file.quit", "Quit", icon::SIGN_OUT, |world| {
            current::request(world, Intent::Quit)
        })
        .enabled_if(|_| Ok(()))
        .at(Place::new("File", 5)),
    ];
    commands
        .retain(|command| !IS_BROWSER || !["file.save_as", "file.quit"].contains(&command.id()));
    commands
}

pub fn list_recent_files(recent: Res<RecentFiles>, mut commands: ResMut<CommandList>) {
    commands.retain(|command| !command.id().starts_with(RECENT_ID));
    for (index, path) in recent.0.iter().cloned().enumerate() {
        let (label, place) = (current::file_name(&path), path.display().to_string());
        let open = move |world: &mut World| current::request(world, Intent::Open(path.clone()));
        let command =
            EditorCommand::built_in(format!("{RECENT_ID}{index}"), label, icon::FILE, open);
        commands.add(command.description(place).enabled_if(is_idle).at(RECENT));
    }
}
