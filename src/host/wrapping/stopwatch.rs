//! When each system ran, and on which thread.

use super::{SystemIndex, lock};
use crate::host::reach::Reach;
use bevy::platform::time::Instant;
use std::{
    mem,
    sync::{
        Mutex,
        atomic::{AtomicBool, AtomicU32, Ordering::Relaxed},
    },
    time::Duration,
};

/// Only the end of a system's commands is seen. They began when those before them ended, give or take this.
const NOISE: Duration = Duration::from_micros(20);
/// The first at a sync point are timed from the last system's end, which includes waking a thread.
const NOISE_OF_THE_FIRST: Duration = Duration::from_micros(200);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thread(u32);

impl Thread {
    pub fn current() -> Self {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        thread_local!(static OWN: Thread = Thread(COUNT.fetch_add(1, Relaxed)));
        OWN.with(|own| *own)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Body,
    /// With the hooks and observers that they set off.
    Commands,
}

pub struct Lap {
    pub system: SystemIndex,
    pub part: Part,
    pub thread: Thread,
    pub start: Instant,
    pub end: Instant,
}

#[derive(Default)]
pub struct Stopwatch {
    is_on: AtomicBool,
    log: Mutex<Log>,
}

#[derive(Default)]
struct Log {
    laps: Vec<Lap>,
    last_seen: Option<Instant>,
    is_at_sync_point: bool,
}

impl Stopwatch {
    pub fn is_on(&self) -> bool {
        self.is_on.load(Relaxed)
    }

    pub fn set_on(&self, is_on: bool) {
        self.is_on.store(is_on, Relaxed);
    }

    /// Trades the laps so far, in the order that they ended, for an empty list.
    pub fn swap_laps(&self, empty: &mut Vec<Lap>) {
        let mut log = lock(&self.log);
        mem::swap(&mut log.laps, empty);
        log.last_seen = None;
    }

    pub(super) fn add_run(&self, system: SystemIndex, start: Instant) {
        let lap = Lap {
            system,
            part: Part::Body,
            end: Instant::now(),
            start,
            thread: Thread::current(),
        };
        let mut log = lock(&self.log);
        (log.last_seen, log.is_at_sync_point) = (log.last_seen.max(Some(lap.end)), false);
        log.laps.push(lap);
    }

    /// For each system at a sync point, whether or not it has any.
    pub(super) fn add_commands(&self, system: SystemIndex, reach: &Reach) {
        let (end, mut log) = (Instant::now(), lock(&self.log));
        let noise = match mem::replace(&mut log.is_at_sync_point, !reach.is_exclusive) {
            true => NOISE,
            false => NOISE_OF_THE_FIRST,
        };
        let start = log.last_seen.replace(end);
        if let Some(start) = start.filter(|start| reach.has_commands && end - *start > noise) {
            log.laps.push(Lap {
                system,
                part: Part::Commands,
                thread: Thread::current(),
                start,
                end,
            });
        }
    }
}
