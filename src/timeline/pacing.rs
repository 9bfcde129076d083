//! Holding, stepping and slowing the game. Its own clock settings are never touched.

use super::{
    playback::{Frame, Playback},
    record::ticks::Span,
    rewind::Rewind,
};
use crate::{
    edit::{history::History, parking},
    engine::{self, rewinding},
    host::holding::{self, EngineHeld, Held},
};
use bevy::prelude::*;
use std::{mem, time::Duration};

pub(super) fn begin_frame(world: &mut World) {
    let clock = world
        .get_resource::<Time<Virtual>>()
        .copied()
        .unwrap_or_default();
    let rewind = world.resource::<Rewind>();
    let is_past = rewind.holds_the_game();
    let shown = (world.resource::<History>().revision, rewind.showings);
    let now = world.increment_change_tick();
    let mut playback = world.resource_mut::<Playback>();
    if playback.frame != Frame::Held {
        playback.held_since = now;
    }
    let is_painted = mem::replace(&mut playback.painted, shown) == shown;
    playback.clock_before = clock;
    let is_stepping = !is_past && mem::take(&mut playback.wants_step);
    playback.frame = match (playback.is_paused || is_past, is_stepping) {
        (false, _) => Frame::Running,
        (true, true) => Frame::Stepping,
        (true, false) => Frame::Held,
    };
    let (frame, is_paused) = (playback.frame, playback.is_paused || is_past);
    let held = Span::between(playback.held_since, now);
    let engine = match frame {
        _ if is_past => EngineHeld::ForThePast,
        Frame::Held if !has_state_changed(world, held) => EngineHeld::States,
        _ => EngineHeld::None,
    };
    holding::set_engine(world, engine);
    holding::set(
        world,
        match frame {
            Frame::Held if is_painted => Held::All,
            Frame::Held => Held::AllButPainters,
            Frame::Running | Frame::Stepping => Held::None,
        },
    );
    if is_paused {
        silence(world);
    } else {
        for entity in mem::take(&mut world.resource_mut::<Playback>().silenced) {
            // It was deleted during the pause, and plays on if that is undone.
            if parking::is_disabled(world, entity) && world.get_entity(entity).is_ok() {
                world.resource_mut::<Playback>().silenced.push(entity);
                continue;
            }
            world.get::<AudioSink>(entity).inspect(|sink| sink.play());
            world
                .get::<SpatialAudioSink>(entity)
                .inspect(|sink| sink.play());
        }
    }
}

/// One that is asked for during a pause is entered at once.
fn has_state_changed(world: &World, span: Span) -> bool {
    world.resource_entities().iter().any(|(id, _)| {
        let ticks = world.get_resource_change_ticks_by_id(id);
        ticks.is_some_and(|it| span.contains(it.changed))
            && (world.components().get_name(id))
                .is_some_and(|it| engine::is_engine(&it) && rewinding::holds_state(&it))
    })
}

/// Sound takes no notice of the game's clock.
fn silence(world: &mut World) {
    fn pause_all<S: Component + AudioSinkPlayback>(world: &mut World) -> Vec<Entity> {
        let mut sinks = world.query::<(Entity, &S)>();
        let playing = sinks.iter(world).filter(|(_, sink)| !sink.is_paused());
        playing
            .inspect(|(_, sink)| sink.pause())
            .map(|(entity, _)| entity)
            .collect()
    }
    let silenced = [
        pause_all::<AudioSink>(world),
        pause_all::<SpatialAudioSink>(world),
    ]
    .concat();
    world.resource_mut::<Playback>().silenced.extend(silenced);
}

/// Replaces the step that the engine has just given the game's clock.
pub(super) fn adjust_time(
    mut playback: ResMut<Playback>,
    mut clock: ResMut<Time<Virtual>>,
    mut time: ResMut<Time>,
    (fixed, real): (Res<Time<Fixed>>, Res<Time<Real>>),
) {
    let (delta, played) = match playback.frame {
        Frame::Held => (Duration::ZERO, Duration::ZERO),
        Frame::Stepping if clock.is_paused() => (Duration::ZERO, fixed.timestep()),
        // What is left over from the last tick is less than one, so this makes exactly one.
        Frame::Stepping => (fixed.timestep(), fixed.timestep()),
        Frame::Running if playback.speed == 1.0 => (clock.delta(), real.delta()),
        Frame::Running => (
            clock.delta().mul_f32(playback.speed),
            real.delta().mul_f32(playback.speed),
        ),
    };
    playback.now += played.min(clock.max_delta()).as_secs_f64();
    if delta != clock.delta() {
        let settings = *clock.context();
        *clock = playback.clock_before;
        *clock.context_mut() = settings;
        clock.advance_by(delta);
        *time = clock.as_generic();
    }
}
