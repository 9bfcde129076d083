//! Whether the game is paused, how fast it runs, and how long it has been played.

use crate::edit::history::Revision;
use bevy::{ecs::change_detection::Tick, prelude::*};

/// The speeds on offer.
pub const SPEEDS: [f32; 6] = [0.1, 0.25, 0.5, 1.0, 2.0, 4.0];

#[derive(Resource)]
pub struct Playback {
    pub is_paused: bool,
    pub speed: f32,
    pub wants_step: bool,
    /// Seconds of play, as the timeline counts them.
    pub now: f64,
    pub(super) frame: Frame,
    /// The game's clock as the last frame left it.
    pub(super) clock_before: Time<Virtual>,
    /// When the game was last held after running.
    pub(super) held_since: Tick,
    pub(super) silenced: Vec<Entity>,
    /// The edit and the showing of the past that the game last drew its lines for.
    pub(super) painted: (Revision, usize),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Frame {
    Running,
    Held,
    Stepping,
}

impl Default for Playback {
    fn default() -> Self {
        Self {
            is_paused: false,
            speed: 1.0,
            wants_step: false,
            now: 0.0,
            frame: Frame::Running,
            clock_before: default(),
            held_since: default(),
            silenced: Vec::new(),
            painted: default(),
        }
    }
}

impl Playback {
    /// Whether the game's systems run in this frame.
    pub fn has_run(&self) -> bool {
        self.frame != Frame::Held
    }
}

pub fn game_ran(playback: Res<Playback>) -> bool {
    playback.has_run()
}
