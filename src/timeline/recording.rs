//! Keeping the last seconds of the world.

use super::{
    frame::Frame,
    playback::Playback,
    record::{Forced, Record, census::Passage},
};
use crate::{
    host::clock::EditorClock,
    notices::{Severity, notify},
    value::within,
};
use bevy::{ecs::system::SystemChangeTick, platform::time::Instant, prelude::*};
use serde::{Deserialize, Serialize};
use std::{collections::VecDeque, mem, ops::RangeInclusive, time::Duration};

pub const LENGTHS: RangeInclusive<f32> = 1.0..=600.0;
pub const BUDGETS: RangeInclusive<u32> = 1..=16_384;
/// Its cost is judged over this many frames, so that one slow frame does not stop it.
const FRAMES_JUDGED: u32 = 120;
/// Less than this for a frame is never too slow, however short the frames are.
const ALWAYS_AFFORDABLE: Duration = Duration::from_millis(4);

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
    TooLarge,
}

impl Stop {
    pub fn reason(self) -> &'static str {
        match self {
            Self::TooSlow => "Recording has stopped, since it takes over a quarter of the frame.",
            Self::TooLarge => {
                "Recording has stopped, since the world alone exceeds its memory budget."
            }
        }
    }
}

#[derive(Resource, Default)]
pub struct Recording {
    pub stopped: Option<Stop>,
    /// The user wants it to go on however slow it is.
    pub is_forced: bool,
    pub record: Record,
    pub(super) frames: VecDeque<Frame>,
    /// The frame that is under way.
    pub(super) open: Frame,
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

    /// Oldest first.
    pub fn frames(&self) -> &VecDeque<Frame> {
        &self.frames
    }

    /// How many frames before the present the one is that was shown at this time.
    pub fn frames_back_to(&self, time: f64) -> usize {
        let later = self.frames.len() - self.frames.partition_point(|frame| frame.time <= time);
        later.min(self.frames.len().saturating_sub(1))
    }

    pub fn bytes(&self) -> usize {
        match self.frames.is_empty() {
            true => 0,
            false => self.record.bytes() + self.frame_bytes,
        }
    }

    /// Forgets all that was recorded.
    pub fn clear(&mut self) {
        *self = Self {
            stopped: self.stopped,
            is_forced: self.is_forced,
            ..default()
        };
    }

    /// Adds to the open frame what has changed since the last look.
    pub(super) fn look(&mut self, world: &mut World, forced: Forced) {
        let registry = world.resource::<AppTypeRegistry>().clone();
        let delta = self.record.look(world, &registry.read(), forced);
        for each in &delta.shuffle.moves {
            match self.record.census.passage(each) {
                Some((Passage::Spawn, _)) => self.open.spawned += 1,
                Some((Passage::Despawn, _)) => self.open.despawned += 1,
                None => {}
            }
        }
        self.open.deltas.push(delta);
    }

    /// Adds to the newest frame what has been edited since it ended.
    pub(super) fn catch_up(&mut self, world: &mut World, forced: Forced) {
        self.look(world, forced);
        if let Some(newest) = self.frames.back_mut() {
            self.frame_bytes -= newest.bytes;
            newest.absorb(mem::take(&mut self.open));
            newest.weigh();
            self.frame_bytes += newest.bytes;
        }
        self.cost = default();
    }

    /// Makes a frame the newest, and returns those that followed it.
    pub(super) fn forget_after(&mut self, frame: usize) -> VecDeque<Frame> {
        let future = self.frames.split_off((frame + 1).min(self.frames.len()));
        let open = mem::take(&mut self.open);
        for frame in future.iter().chain([&open]).rev() {
            self.frame_bytes -= frame.bytes;
            (frame.deltas.iter().rev()).for_each(|delta| self.record.census.undo(&delta.shuffle));
        }
        let last = self
            .frames
            .back()
            .map(Frame::last_serial)
            .unwrap_or_default();
        (self.record.tracks.values_mut()).for_each(|track| track.forget_after(last));
        future
    }

    fn trim(&mut self, world: &World, settings: &RecordingSettings) {
        // The rest is for what a frame adds before it is counted.
        let budget = ((settings.megabytes as usize) << 20) / 32 * 31;
        let newest = self.frames.back().map_or(0.0, |frame| frame.time);
        // A clock that stands still would otherwise keep frames for ever.
        let most_frames = settings.seconds as usize * 1000;
        while let Some(oldest) = self.frames.front()
            && let Some(next) = self.frames.get(1)
            && (newest - oldest.time > f64::from(settings.seconds)
                || self.frames.len() > most_frames
                || self.bytes() > budget)
        {
            for delta in &oldest.deltas {
                self.record.fold(world, delta, next.last_serial());
            }
            self.frame_bytes -= oldest.bytes;
            self.frames.pop_front();
        }
        // After one large change, the only frame holds the world as it was too.
        if self.bytes() > budget
            && let Some(only) = self.frames.front_mut()
        {
            for delta in &mut only.deltas {
                self.record.fold(world, delta, delta.serial);
                delta.shuffle = default();
            }
            only.weigh();
            self.frame_bytes = only.bytes;
            self.record
                .tracks
                .values_mut()
                .for_each(|it| it.drop_spare());
            self.stopped = (self.bytes() > budget).then_some(Stop::TooLarge);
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
            let Cost { spent, frames, .. } = self.cost;
            if spent * 4 > since.elapsed() && spent > ALWAYS_AFFORDABLE * frames && !self.is_forced
            {
                self.stopped = Some(Stop::TooSlow);
            }
            self.cost = Cost {
                since: Some(Instant::now()),
                ..default()
            };
        }
    }
}

pub(super) fn note_end_of_update(mut recording: ResMut<Recording>, ticks: SystemChangeTick) {
    recording.open.anchors.after_update = ticks.this_run();
}

/// Lets go of the assets that the game has dropped, before the engine looks for them.
pub(super) fn release_assets(world: &mut World) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    world.resource_scope(|world, mut recording: Mut<Recording>| {
        recording
            .record
            .tools
            .assets
            .release_dropped(world, &registry.read());
    });
}

pub(super) fn record(world: &mut World) {
    let settings = world.resource::<RecordingSettings>().clone();
    world.resource_scope(|world, mut recording: Mut<Recording>| {
        if !settings.is_on || recording.stopped.is_some() {
            return recording.clear();
        }
        let started = Instant::now();
        recording.look(world, default());
        let mut frame = mem::take(&mut recording.open);
        frame.time = world.resource::<Playback>().now;
        frame.duration = world.resource::<EditorClock>().frame_time();
        frame.anchors.end = frame.last_look();
        frame.weigh();
        recording.frame_bytes += frame.bytes;
        recording.frames.push_back(frame);
        recording.trim(world, &settings);
        recording.judge_cost(started);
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
