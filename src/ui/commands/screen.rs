//! Commands for the player's screen.

use crate::{
    host::screen::{self, PlayersScreen, ScreenSize},
    ui::{
        kit::theme::icon,
        shell::{
            command::{EditorCommand, Place},
            dialog::Dialog,
            ids, screen_window,
        },
    },
    view::{
        screens::{self, PRESETS, Preset},
        settings::ViewSettings,
    },
};
use bevy::prelude::*;

const PLACE: Place = Place::under("View", 0, ids::SCREEN_MENU);

fn chosen(world: &World) -> Option<ScreenSize> {
    world.resource::<PlayersScreen>().chosen()
}

fn of_preset(&Preset { id, name, size, .. }: &Preset) -> EditorCommand {
    let icon = match size.scale_factor {
        1.0 => icon::MONITOR,
        _ => icon::DEVICE_MOBILE,
    };
    EditorCommand::built_in(id, format!("Screen: {name}"), icon, move |world| {
        screen_window::choose(world, size);
    })
    .description(screens::describe(size))
    .checked_if(move |world| chosen(world) == Some(size))
}

pub fn commands() -> Vec<EditorCommand> {
    let window = EditorCommand::built_in(
        "screen.window",
        "Screen: This window",
        icon::APP_WINDOW,
        |world| {
            // The window's own size is never refused.
            screen::choose(world, None).ok();
        },
    )
    .checked_if(|world| chosen(world).is_none());
    let others = [
        EditorCommand::built_in("screen.own", "Screen: Your own…", icon::RULER, |world| {
            world.insert_resource(Dialog::OwnScreen)
        })
        .description("Any size and scale factor.")
        .checked_if(|world| chosen(world).is_some_and(|size| screens::preset_of(size).is_none())),
        EditorCommand::built_in(
            "screen.safe_area",
            "Safe-area guide",
            icon::FRAME_CORNERS,
            |world| world.resource_mut::<ViewSettings>().safe_area ^= true,
        )
        .description("Outlines what a phone's cut-outs, or a television's edges, leave in sight.")
        .checked_if(|world| world.resource::<ViewSettings>().safe_area),
        EditorCommand::built_in("screen.thirds", "Thirds guide", icon::GRID_NINE, |world| {
            world.resource_mut::<ViewSettings>().thirds ^= true
        })
        .checked_if(|world| world.resource::<ViewSettings>().thirds),
    ];
    let all = std::iter::once(window).chain(PRESETS.iter().map(of_preset));
    all.chain(others).map(|command| command.at(PLACE)).collect()
}
