//! The editor's Demos menu.

use super::demos::Demo;
use bevy::prelude::*;
use bevy_vantage::{EditorAppExt, EditorCommand};
use clap::ValueEnum;

pub fn plugin(app: &mut App) {
    for &demo in Demo::value_variants() {
        let Some(option) = demo.to_possible_value() else {
            continue;
        };
        let about = option
            .get_help()
            .map(|help| format!("{help}."))
            .unwrap_or_default();
        let spawn = move |world: &mut World| demo.spawn(world);
        let command = EditorCommand::new(
            format!("demo.{}", option.get_name()),
            format!("{demo:?}"),
            spawn,
        );
        app.add_editor_command(command.description(about).menu("Demos").in_new_scene());
    }
}
