//! The frames that have been timed.

use super::{catalog::Catalog, naming::milliseconds};
use crate::host::{
    moment::Moment,
    wrapping::{
        SystemIndex,
        stopwatch::{Lap, Part, Thread},
    },
};
use bevy::{platform::collections::HashMap, prelude::*};
use std::{collections::VecDeque, mem, sync::Arc};

pub const NOT_TIMED: &str = "its systems were not timed";
const MOST_BYTES: usize = 32 << 20;

/// Times are in seconds from the start of its frame.
#[derive(Clone, Copy)]
pub struct Run {
    pub system: SystemIndex,
    pub part: Part,
    /// Its thread. The main one is 0.
    pub lane: u16,
    /// How many runs on that thread it is within.
    pub depth: u8,
    pub start: f32,
    pub end: f32,
    /// Without the systems that it ran.
    pub own: f32,
}

pub struct TimedFrame {
    /// When it ended, in seconds of play.
    pub time: f64,
    /// When its first system started.
    pub start: Moment,
    /// In seconds, from the end of the frame before.
    pub duration: f32,
    /// In the order that they ended.
    pub runs: Vec<Run>,
}

/// What one system took of a frame.
#[derive(Clone, Copy)]
pub struct Share {
    pub system: SystemIndex,
    pub seconds: f32,
}

impl TimedFrame {
    /// From the start of its first system to the end of its last.
    pub fn busy(&self) -> f32 {
        self.runs.iter().map(|run| run.end).fold(0.0, f32::max)
    }

    /// What passed before its first system, which is mostly the wait for the renderer or the display.
    pub fn waiting(&self) -> f32 {
        (self.duration - self.busy()).max(0.0)
    }

    pub fn dearest(&self, count: usize) -> Vec<Share> {
        let mut totals: HashMap<SystemIndex, f32> = HashMap::new();
        for run in &self.runs {
            *totals.entry(run.system).or_default() += run.own;
        }
        let shares = totals
            .into_iter()
            .map(|(system, seconds)| Share { system, seconds });
        let mut shares: Vec<_> = shares.collect();
        shares.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        shares.truncate(count);
        shares
    }

    /// The dearest system, and the wait if that was longer.
    pub fn main_cause(&self, catalog: &Catalog) -> String {
        let Some(dearest) = self.dearest(1).into_iter().next() else {
            return NOT_TIMED.into();
        };
        let system = format!(
            "{} in {}",
            milliseconds(dearest.seconds),
            catalog.name(dearest.system)
        );
        match dearest.seconds < self.waiting() {
            true => format!(
                "{} drawing and waiting, {system}",
                milliseconds(self.waiting())
            ),
            false => system,
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() + self.runs.capacity() * size_of::<Run>()
    }
}

#[derive(Resource, Default)]
pub struct Profile {
    frames: VecDeque<Arc<TimedFrame>>,
    bytes: usize,
    /// By their lanes.
    threads: Vec<Thread>,
    /// The list of a frame that was dropped. To allocate one this large slows the executor's small allocations.
    spare: Vec<Run>,
}

impl Profile {
    /// Oldest first.
    pub fn frames(&self) -> &VecDeque<Arc<TimedFrame>> {
        &self.frames
    }

    pub fn lane_count(&self) -> usize {
        self.threads.len()
    }

    /// The one that ended at this time of play, if it was timed.
    pub fn frame_at(&self, time: f64) -> Option<&Arc<TimedFrame>> {
        let later = self.frames.partition_point(|frame| frame.time <= time);
        self.frames
            .get(later.checked_sub(1)?)
            .filter(|frame| frame.time == time)
    }

    pub(super) fn push(&mut self, frame: Arc<TimedFrame>, seconds_kept: f64) {
        let start = frame.time - seconds_kept;
        self.bytes += frame.bytes();
        self.frames.push_back(frame);
        while let Some(oldest) = self.frames.front()
            && (oldest.time < start || self.bytes > MOST_BYTES)
        {
            self.bytes -= oldest.bytes();
            if let Some(dropped) = self.frames.pop_front().and_then(Arc::into_inner) {
                self.spare = dropped.runs;
            }
        }
    }

    pub(super) fn forget_after(&mut self, time: f64) {
        self.frames.retain(|frame| frame.time <= time);
        self.bytes = self.frames.iter().map(|frame| frame.bytes()).sum();
    }

    /// Call on the main thread.
    pub(super) fn runs_of(
        &mut self,
        laps: &[Lap],
        start: Moment,
        catalog: &mut Catalog,
    ) -> Vec<Run> {
        self.lane_of(Thread::current());
        let mut runs = mem::take(&mut self.spare);
        runs.clear();
        runs.shrink_to(2 * laps.len());
        runs.reserve_exact(laps.len());
        for lap in laps {
            // What an untimed system took would pass for the commands that came after it.
            if lap.part == Part::Commands && catalog.is_beside_untimed(lap.system) {
                continue;
            }
            let (start, end) = (lap.start.seconds_since(start), lap.end.seconds_since(start));
            let mut run = Run {
                system: lap.system,
                part: lap.part,
                lane: self.lane_of(lap.thread),
                depth: 0,
                start,
                end,
                own: end - start,
            };
            if runs
                .last()
                .is_some_and(|last| last.start >= start && last.end > start)
                && catalog.reach(run.system).is_some_and(|it| it.is_exclusive)
            {
                enclose(&mut run, &mut runs, catalog);
            }
            runs.push(run);
        }
        runs
    }

    #[inline(always)]
    fn lane_of(&mut self, thread: Thread) -> u16 {
        let known = self.threads.iter().position(|it| *it == thread);
        known.unwrap_or_else(|| {
            self.threads.push(thread);
            self.threads.len() - 1
        }) as u16
    }
}

/// Nothing runs beside an exclusive system, so whatever started after it is of a schedule that it ran.
fn enclose(outer: &mut Run, earlier: &mut [Run], catalog: &mut Catalog) {
    let count = earlier
        .iter()
        .rev()
        .take_while(|it| it.start >= outer.start)
        .count();
    let (_, inner) = earlier.split_at_mut(earlier.len() - count);
    let mut covered_from = outer.end;
    for run in inner.iter_mut().rev() {
        run.depth = run.depth.saturating_add(u8::from(run.lane == outer.lane));
        outer.own = (outer.own - (run.end.min(covered_from) - run.start).max(0.0)).max(0.0);
        covered_from = covered_from.min(run.start);
    }
    inner
        .iter()
        .for_each(|run| _ = catalog.place_within(run.system, outer.system));
}
