//! The commands for systems.

use crate::{
    notices::{Severity, notify},
    platform,
    systems::{
        catalog::Catalog,
        profile::Profile,
        timing::Timing,
        trace,
        tripwires::{self, Tripwires},
    },
    tweaks::kept::KeptTweaks,
    ui::{
        kit::theme::icon,
        shell::{
            command::{EditorCommand, Place},
            ids,
        },
    },
};
use bevy::prelude::World;
use std::io;

const PLACE: Place = Place::new("Time", 3);

pub fn all() -> [EditorCommand; 4] {
    [
        EditorCommand::built_in(
            ids::KEEP_TIMING,
            "Keep timing systems",
            icon::TIMER,
            |world| world.resource_mut::<Timing>().is_kept_on ^= true,
        )
        .description("Otherwise they are timed only while the Systems or Timeline panel is open.")
        .checked_if(|world| world.resource::<Timing>().is_kept_on),
        EditorCommand::built_in(
            ids::SAVE_TRACE,
            "Save systems trace",
            icon::EXPORT,
            save_trace,
        )
        .description("Writes the timed frames to a file that Perfetto opens.")
        .enabled_if(
            |world| match world.resource::<Profile>().frames().is_empty() {
                true => {
                    Err("No frame has been timed. Let the game run with the Systems panel open.")
                }
                false => Ok(()),
            },
        ),
        EditorCommand::built_in(
            ids::SWITCH_ALL_ON,
            "Switch all systems on",
            icon::POWER,
            |world| world.resource_mut::<Catalog>().switch_all_on(),
        )
        .enabled_if(|world| match world.resource::<Catalog>().switched_off() {
            [] => Err("No system is off."),
            _ => Ok(()),
        }),
        EditorCommand::built_in(
            ids::CLEAR_TRIPWIRES,
            "Stop pausing on changes",
            icon::X_CIRCLE,
            tripwires::clear,
        )
        .enabled_if(|world| match world.resource::<Tripwires>().all() {
            [] => Err("No component is set to pause the game."),
            _ => Ok(()),
        }),
    ]
    .map(|command| command.at(PLACE))
}

fn save_trace(world: &mut World) {
    let path = world
        .resource::<KeptTweaks>()
        .path
        .with_file_name(trace::FILE_NAME);
    let profile = world.resource::<Profile>();
    let (count, json) = (
        profile.frames().len(),
        trace::to_json(profile, world.resource()),
    );
    let written = json
        .map_err(io::Error::from)
        .and_then(|bytes| platform::export(&path, &bytes));
    let place = match platform::IS_BROWSER {
        true => trace::FILE_NAME.into(),
        false => path.display().to_string(),
    };
    match written {
        Ok(()) => notify(
            world,
            Severity::Info,
            format!("Saved {count} frames to {place}. Perfetto opens it."),
        ),
        Err(cause) => notify(
            world,
            Severity::Error,
            format!("The trace could not be saved to {place}: {cause}."),
        ),
    }
}
