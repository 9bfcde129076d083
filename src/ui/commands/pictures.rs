//! Commands that save pictures.

use crate::{
    index::game_cameras::GameCameras,
    timeline::recording::Recording,
    ui::{
        kit::theme::icon,
        shell::{
            animation_window,
            command::{EditorCommand, Place},
            ids,
        },
    },
    view::pictures::{
        animation::Filming,
        still::{self, Still},
    },
};

const PLACE: Place = Place::new("File", 3);

pub fn commands() -> Vec<EditorCommand> {
    vec![
        EditorCommand::built_in(
            ids::SAVE_PICTURE,
            "Save the player's view as a PNG",
            icon::CAMERA,
            still::save,
        )
        .description("At the full size of the player's screen, with nothing of the editor in it.")
        .enabled_if(
            |world| match world.resource::<GameCameras>().on_screen().next() {
                None => Err("The game has no active camera."),
                Some(_) if world.contains_resource::<Still>() => Err("A picture is being saved."),
                Some(_) => Ok(()),
            },
        )
        .at(PLACE),
        EditorCommand::built_in(
            ids::SAVE_ANIMATION,
            "Save the timeline as a GIF…",
            icon::FILM_STRIP,
            animation_window::open,
        )
        .description("Draws a stretch of the past again, from either view.")
        .enabled_if(|world| match world.resource::<Recording>().frame_count() {
            0 | 1 => Err("Nothing has been recorded."),
            _ if world.contains_resource::<Filming>() => Err("A GIF is being saved."),
            _ => Ok(()),
        })
        .at(PLACE),
    ]
}
