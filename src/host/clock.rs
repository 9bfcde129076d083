//! The editor's own time, which runs whatever the game does to its clocks.

use super::moment::Moment;
use bevy::{platform::time::Instant, prelude::*};
use std::time::Duration;

#[derive(Resource, Default)]
pub struct EditorClock {
    pub elapsed: Duration,
    pub delta: Duration,
    last_tick: Option<Instant>,
    /// The frame before this one.
    frame_ended: Option<Instant>,
    /// The same, by the clock that systems are timed with.
    pub laps_begin: Option<Moment>,
}

impl EditorClock {
    /// How long this frame has taken so far, with the wait for the one before it to be drawn.
    /// `delta` is measured before the systems run, so it shows a slow one a frame or two late.
    pub fn frame_time(&self) -> Duration {
        self.frame_ended.map(|it| it.elapsed()).unwrap_or_default()
    }
}

pub(super) fn end_frame(mut clock: ResMut<EditorClock>) {
    clock.frame_ended = Some(Instant::now());
    clock.laps_begin = Some(Moment::now());
}

pub(super) fn tick(real: Res<Time<Real>>, mut clock: ResMut<EditorClock>) {
    let now = Instant::now();
    let wall = clock.last_tick.replace(now).map(|last| now - last);
    // Even `Time<Real>` stands still in a game that steps it by hand.
    clock.delta = match real.delta() {
        Duration::ZERO => wall.unwrap_or_default(),
        delta => delta,
    };
    let delta = clock.delta;
    clock.elapsed += delta;
}
