//! What each system has cost of late.

use super::profile::TimedFrame;
use crate::host::wrapping::{SystemIndex, stopwatch::Part};
use bevy::prelude::*;
use std::{collections::VecDeque, iter};

/// Together about ten seconds. Each is a bar of a system's graph.
pub const PERIODS: usize = 30;
const PERIOD_SECONDS: f32 = 1.0 / 3.0;
/// A system that ran in these is not said to be held back.
const RECENT_PERIODS: usize = 2;

#[derive(Clone, Copy, Default)]
struct Tally {
    total: f32,
    worst: f32,
    runs: u32,
}

#[derive(Default)]
struct Period {
    frames: u32,
    seconds: f32,
    /// By system.
    tallies: Vec<Tally>,
}

/// Times are in seconds for a frame, with the system's commands.
#[derive(Clone, Copy, Debug)]
pub struct Cost {
    pub mean: f32,
    pub worst: f32,
    pub runs_per_frame: f32,
}

#[derive(Resource, Default)]
pub struct Costs {
    periods: VecDeque<Period>,
    /// By system: the last timed frame that it ran in, however long ago.
    last: Vec<Option<f32>>,
    frame: Vec<Tally>,
}

impl Costs {
    /// How long a time the figures are of.
    pub fn seconds(&self) -> f32 {
        self.periods.iter().map(|it| it.seconds).sum()
    }

    pub fn is_empty(&self) -> bool {
        self.periods.is_empty()
    }

    /// `None` if it has not run of late.
    pub fn of(&self, system: SystemIndex) -> Option<Cost> {
        let frames = self.periods.iter().map(|it| it.frames).sum::<u32>() as f32;
        let all = self.tallies(system).fold(Tally::default(), Tally::and);
        (all.runs > 0).then(|| Cost {
            mean: all.total / frames,
            worst: all.worst,
            runs_per_frame: all.runs as f32 / frames,
        })
    }

    /// The worst frame of each period, oldest first.
    pub fn graph(&self, system: SystemIndex) -> impl ExactSizeIterator<Item = f32> {
        self.tallies(system).map(|tally| tally.worst)
    }

    pub fn is_running(&self, system: SystemIndex) -> bool {
        self.tallies(system)
            .rev()
            .take(RECENT_PERIODS)
            .any(|it| it.runs > 0)
    }

    pub fn last(&self, system: SystemIndex) -> Option<f32> {
        *self.last.get(system.0 as usize)?
    }

    fn tallies(
        &self,
        system: SystemIndex,
    ) -> impl DoubleEndedIterator<Item = Tally> + ExactSizeIterator {
        let periods = self.periods.iter();
        periods.map(move |it| {
            it.tallies
                .get(system.0 as usize)
                .copied()
                .unwrap_or_default()
        })
    }

    pub(super) fn start_over(&mut self) {
        self.periods.clear();
    }

    pub(super) fn add(&mut self, frame: &TimedFrame, system_count: usize) {
        self.frame.clear();
        self.frame.resize(system_count, default());
        for run in &frame.runs {
            if let Some(tally) = self.frame.get_mut(run.system.0 as usize) {
                tally.total += run.own;
                tally.worst = tally.total;
                tally.runs += u32::from(run.part == Part::Body);
            }
        }
        if self
            .periods
            .back()
            .is_none_or(|it| it.seconds >= PERIOD_SECONDS)
        {
            self.periods
                .drain(..self.periods.len().saturating_sub(PERIODS - 1));
            self.periods.push_back(default());
        }
        let Some(period) = self.periods.back_mut() else {
            return;
        };
        (period.frames, period.seconds) = (period.frames + 1, period.seconds + frame.duration);
        period.tallies.resize(system_count, default());
        self.last.resize(system_count, None);
        for (new, (tally, last)) in
            iter::zip(&self.frame, iter::zip(&mut period.tallies, &mut self.last))
        {
            if new.runs > 0 {
                (*tally, *last) = (tally.and(*new), Some(new.total));
            }
        }
    }
}

impl Tally {
    fn and(self, other: Self) -> Self {
        Self {
            total: self.total + other.total,
            worst: self.worst.max(other.worst),
            runs: self.runs + other.runs,
        }
    }
}
