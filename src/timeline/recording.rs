//! Keeping the last seconds of the world.

use super::{
    playback::Playback,
    scan::Scanner,
    shadow::{Change, Shadow, Shadows},
};
use crate::{
    notices::{Severity, notify},
    value::within,
};
use bevy::{platform::time::Instant, prelude::*, reflect::TypeRegistry};
use serde::{Deserialize, Serialize};
use std::{collections::VecDeque, ops::RangeInclusive, time::Duration};

pub const LENGTHS: RangeInclusive<f32> = 1.0..=600.0;
pub const BUDGETS: RangeInclusive<u32> = 1..=16_384;
/// Its cost is judged over this many frames, so that one slow frame does not stop it.
const FRAMES_JUDGED: u32 = 120;
/// A first copy of more entities than this would freeze the game.
const MOST_ENTITIES: u32 = 200_000;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RecordingSettings {
    pub is_on: bool,
    pub seconds: f32,
    pub megabytes: u32,
}

impl Default for RecordingSettings {
    fn default() -> Self {
        Self {
            is_on: true,
            seconds: 10.0,
            megabytes: 256,
        }
    }
}

impl RecordingSettings {
    pub fn mend(&mut self) {
        self.seconds = within(self.seconds, LENGTHS);
        self.megabytes = self.megabytes.clamp(*BUDGETS.start(), *BUDGETS.end());
    }
}

/// Why recording has stopped by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TooSlow,
    Crowded,
    TooLarge,
}

impl Stop {
    pub fn reason(self) -> &'static str {
        match self {
            Self::TooSlow => "Recording has stopped, since it takes over a tenth of the frame.",
            Self::Crowded => "Recording has stopped, since the world has over 200,000 entities.",
            Self::TooLarge => {
                "Recording has stopped, since the world alone exceeds its memory budget."
            }
        }
    }
}

pub(super) struct Frame {
    /// When it ended, by [`Playback::now`].
    pub time: f64,
    /// What it changed. The oldest frame's are never undone.
    pub changes: Vec<Change>,
    pub bytes: usize,
}

#[derive(Resource, Default)]
pub struct Recording {
    pub stopped: Option<Stop>,
    /// The user wants it to go on however slow it is.
    pub is_forced: bool,
    pub scanner: Scanner,
    pub(super) shadows: Shadows,
    pub(super) frames: VecDeque<Frame>,
    frame_bytes: usize,
    cost: Cost,
}

#[derive(Default)]
struct Cost {
    since: Option<Instant>,
    spent: Duration,
    frames: u32,
}

impl Recording {
    pub fn frame_count(&self) -> usize {
        self.frames.len()
    }

    pub fn time_of(&self, frame: usize) -> Option<f64> {
        self.frames.get(frame).map(|frame| frame.time)
    }

    pub fn bytes(&self) -> usize {
        self.scanner.shadow_bytes + self.frame_bytes
    }

    /// Forgets all that was recorded.
    pub fn clear(&mut self) {
        *self = Self {
            stopped: self.stopped,
            is_forced: self.is_forced,
            ..default()
        };
    }

    /// After the shadow has been set back for good.
    pub(super) fn recount(&mut self) {
        self.scanner.shadow_bytes = self.shadows.values().map(Shadow::bytes).sum();
        self.scanner.lose_track();
        self.frame_bytes = self.frames.iter().map(|frame| frame.bytes).sum();
    }

    /// Adds to the newest frame what has been edited since it ended.
    pub(super) fn catch_up(&mut self, world: &mut World, registry: &TypeRegistry) {
        let changes = self.scanner.look(world, registry, &mut self.shadows);
        if let Some(frame) = self.frames.back_mut() {
            frame.changes.extend(changes);
        }
    }

    fn trim(&mut self, settings: &RecordingSettings) {
        let (budget, newest) = (
            (settings.megabytes as usize) << 20,
            self.frames.back().map_or(0.0, |frame| frame.time),
        );
        // A clock that stands still would otherwise keep frames for ever.
        let most_frames = settings.seconds as usize * 1000;
        while let Some(oldest) = self.frames.front()
            && (self.bytes() > budget
                || newest - oldest.time > f64::from(settings.seconds)
                || self.frames.len() > most_frames)
        {
            self.frame_bytes -= oldest.bytes;
            self.frames.pop_front();
        }
        if self.scanner.shadow_bytes > budget {
            self.stopped = Some(Stop::TooLarge);
        }
    }

    fn judge_cost(&mut self, started: Instant) {
        // The first frame copies the whole world, once.
        let Some(since) = self.cost.since else {
            self.cost.since = Some(Instant::now());
            return;
        };
        (self.cost.spent, self.cost.frames) =
            (self.cost.spent + started.elapsed(), self.cost.frames + 1);
        if self.cost.frames == FRAMES_JUDGED
            || self.cost.frames >= 8 && since.elapsed() > Duration::from_secs(2)
        {
            if is_too_slow(self.cost.spent, since.elapsed()) && !self.is_forced {
                self.stopped = Some(Stop::TooSlow);
            }
            self.cost = Cost {
                since: Some(Instant::now()),
                ..default()
            };
        }
    }
}

pub fn is_too_slow(spent: Duration, all: Duration) -> bool {
    spent * 10 > all
}

pub(super) fn record(world: &mut World) {
    let settings = world.resource::<RecordingSettings>().clone();
    world.resource_scope(|world, mut recording: Mut<Recording>| {
        if !settings.is_on || recording.stopped.is_some() {
            return recording.clear();
        }
        if world.entities().len() > MOST_ENTITIES
            && !recording.is_forced
            && world.entity_count() > MOST_ENTITIES
        {
            recording.stopped = Some(Stop::Crowded);
        } else {
            let (started, registry) = (Instant::now(), world.resource::<AppTypeRegistry>().clone());
            let Recording {
                scanner, shadows, ..
            } = &mut *recording;
            let mut changes = scanner.look(world, &registry.read(), shadows);
            if recording.frames.is_empty() {
                changes.clear();
            }
            changes.shrink_to_fit();
            let bytes = size_of::<Frame>() + changes.iter().map(Change::bytes).sum::<usize>();
            recording.frame_bytes += bytes;
            recording.frames.push_back(Frame {
                time: world.resource::<Playback>().now,
                changes,
                bytes,
            });
            recording.trim(&settings);
            recording.judge_cost(started);
        }
        if let Some(stop) = recording.stopped {
            recording.clear();
            notify(
                world,
                Severity::Info,
                format!("{} The Timeline panel can start it again.", stop.reason()),
            );
        }
    });
}
