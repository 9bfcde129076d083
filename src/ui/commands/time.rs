//! Commands for pausing, stepping and rewinding.

use crate::{
    host::input::InputOwner,
    timeline::{
        playback::{Playback, SPEEDS},
        recording::Recording,
        rewind::{self, Direction, Rewind},
        trails::Trails,
    },
    ui::{
        kit::theme::icon,
        shell::{
            command::{EditorCommand, Place, Trigger},
            ids,
            player_view::PlayerView,
            shortcut::Shortcut,
        },
    },
};
use bevy::prelude::*;

const PLAY: Place = Place::new("Time", 0);
const SPEED: Place = Place::new("Time", 1);

/// The game had the input when it was paused, and gets it back.
#[derive(Resource)]
struct WasPlaying;

pub fn commands() -> Vec<EditorCommand> {
    vec![
        EditorCommand::built_in(ids::PAUSE, "Pause", icon::PAUSE, toggle_pause)
            .description("Freezes the game, or resumes it from the frame that is shown.")
            .key(KeyCode::F9)
            .triggered(Trigger::Always)
            .checked_if(|world| world.resource::<Playback>().is_paused)
            .at(PLAY),
        EditorCommand::built_in(ids::STEP, "Step", icon::SKIP_FORWARD, step)
            .description(
                "Runs one frame with one fixed tick. In the past, shows the next recorded frame.",
            )
            .key(KeyCode::F10)
            .triggered(Trigger::Always)
            .repeating()
            .at(PLAY),
        EditorCommand::built_in(ids::STEP_BACK, "Step back", icon::SKIP_BACK, |world| {
            rewind::seek(world, world.resource::<Rewind>().wanted + 1)
        })
        .shortcut(Shortcut::new(KeyCode::F10).shift())
        .triggered(Trigger::Always)
        .repeating()
        .enabled_if(has_record)
        .at(PLAY),
        EditorCommand::built_in(
            ids::PLAY_BACKWARDS,
            "Play the past backwards",
            icon::CARET_DOUBLE_LEFT,
            |world| rewind::toggle_playing(world, Direction::Backwards),
        )
        .description("Shows the recorded frames at the chosen speed, until you choose it again.")
        .checked_if(|world| world.resource::<Rewind>().playing() == Some(Direction::Backwards))
        .enabled_if(has_record)
        .at(PLAY),
        EditorCommand::built_in(
            ids::PLAY_FORWARDS,
            "Play the past forwards",
            icon::CARET_DOUBLE_RIGHT,
            |world| rewind::toggle_playing(world, Direction::Forwards),
        )
        .description("Shows the recorded frames at the chosen speed, and stops at the present.")
        .checked_if(|world| world.resource::<Rewind>().playing() == Some(Direction::Forwards))
        .enabled_if(is_in_the_past)
        .at(PLAY),
        EditorCommand::built_in(
            ids::PRESENT,
            "Return to the present",
            icon::ARROW_LINE_RIGHT,
            |world| rewind::seek(world, 0),
        )
        .enabled_if(is_in_the_past)
        .at(PLAY),
        EditorCommand::built_in("time.slower", "Slower", icon::REWIND, |world| {
            change_speed(world, -1)
        })
        .key(KeyCode::BracketLeft)
        .at(SPEED),
        EditorCommand::built_in("time.faster", "Faster", icon::FAST_FORWARD, |world| {
            change_speed(world, 1)
        })
        .key(KeyCode::BracketRight)
        .at(SPEED),
        EditorCommand::built_in(ids::TRAILS, "Trail of the selection", icon::PATH, |world| {
            world.resource_mut::<Trails>().is_on ^= true
        })
        .description("Draws the path that the selection has taken.")
        .key(KeyCode::KeyT)
        .checked_if(|world| world.resource::<Trails>().is_on)
        .at(Place::new("Time", 2)),
    ]
}

fn has_record(world: &World) -> Result<(), &'static str> {
    let has_frames = world.resource::<Recording>().frame_count() > 1;
    has_frames.then_some(()).ok_or("Nothing has been recorded.")
}

fn is_in_the_past(world: &World) -> Result<(), &'static str> {
    let is_past = world.resource::<Rewind>().wanted > 0;
    is_past.then_some(()).ok_or("This is the present.")
}

fn toggle_pause(world: &mut World) {
    let mut playback = world.resource_mut::<Playback>();
    playback.is_paused ^= true;
    let (is_paused, was_playing) = (
        playback.is_paused,
        world.remove_resource::<WasPlaying>().is_some(),
    );
    // A paused game has no use for the input, and the editor's camera has.
    if is_paused
        && *world.resource::<InputOwner>() == InputOwner::Game
        && !world.resource::<PlayerView>().is_on()
    {
        world.insert_resource(WasPlaying);
        world.insert_resource(InputOwner::Editor);
    } else if !is_paused && was_playing {
        world.insert_resource(InputOwner::Game);
    }
}

fn step(world: &mut World) {
    if let Some(nearer) = world.resource::<Rewind>().wanted.checked_sub(1) {
        return rewind::seek(world, nearer);
    }
    match world.resource::<Playback>().is_paused {
        true => world.resource_mut::<Playback>().wants_step = true,
        false => toggle_pause(world),
    }
}

fn change_speed(world: &mut World, by: isize) {
    let mut playback = world.resource_mut::<Playback>();
    let now = SPEEDS
        .iter()
        .position(|speed| *speed >= playback.speed)
        .unwrap_or_default();
    playback.speed = SPEEDS
        .get(now.saturating_add_signed(by))
        .copied()
        .unwrap_or(playback.speed);
}
