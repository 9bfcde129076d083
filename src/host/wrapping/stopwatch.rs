//! When each system ran, and on which thread.

use super::{MOST_RUNS, SystemIndex, lock};
use crate::host::{moment::Moment, reach::Reach};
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
/// So many systems without commands pass a sync point well within the noise, so the clock is not read for each.
const MOST_UNREAD: u32 = 32;
/// A lap this long is kept even in a frame that has too many.
const NOTABLE: Duration = Duration::from_millis(1);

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
    pub start: Moment,
    pub end: Moment,
}

/// What a system brings to a sync point.
#[derive(Clone, Copy)]
pub(super) struct Deferral {
    has_commands: bool,
    pub(super) is_exclusive: bool,
}

impl Deferral {
    pub(super) fn of(reach: &Reach) -> Self {
        Self {
            has_commands: reach.has_commands,
            is_exclusive: reach.is_exclusive,
        }
    }
}

#[derive(Default)]
pub struct Stopwatch {
    is_on: AtomicBool,
    written: Written,
}

/// On cache lines of its own, away from the flags that every run reads.
#[derive(Default)]
#[repr(align(128))]
struct Written {
    log: Mutex<Log>,
    /// How many more may pass this sync point before the clock is read again.
    may_go_unread: AtomicU32,
}

#[derive(Default)]
struct Log {
    laps: Vec<Lap>,
    last_seen: Option<Moment>,
    is_at_sync_point: bool,
}

impl Log {
    #[inline(always)]
    fn keep(&mut self, lap: Lap) {
        if self.laps.len() < MOST_RUNS || lap.end - lap.start > NOTABLE {
            self.laps.push(lap);
        }
    }
}

impl Stopwatch {
    #[inline(always)]
    pub fn is_on(&self) -> bool {
        self.is_on.load(Relaxed)
    }

    pub fn set_on(&self, is_on: bool) {
        self.is_on.store(is_on, Relaxed);
    }

    /// Trades the laps so far, in the order that they ended, for an empty list.
    pub fn swap_laps(&self, empty: &mut Vec<Lap>) {
        let mut log = lock(&self.written.log);
        mem::swap(&mut log.laps, empty);
        log.last_seen = None;
    }

    #[inline(always)]
    pub(super) fn add_run(&self, system: SystemIndex, start: Moment) {
        let lap = Lap {
            system,
            part: Part::Body,
            end: Moment::now(),
            start,
            thread: Thread::current(),
        };
        let mut log = lock(&self.written.log);
        (log.last_seen, log.is_at_sync_point) = (log.last_seen.max(Some(lap.end)), false);
        log.keep(lap);
        self.written.may_go_unread.store(0, Relaxed);
    }

    /// For a system that was skipped. The first half of a pipe has run by then, which would pass for the next commands.
    pub(super) fn pass(&self) {
        let (now, mut log) = (Moment::now(), lock(&self.written.log));
        (log.last_seen, log.is_at_sync_point) = (log.last_seen.max(Some(now)), false);
    }

    /// For each system at a sync point, whether or not it has any.
    pub(super) fn add_commands(&self, system: SystemIndex, deferral: Deferral) {
        let Deferral {
            has_commands,
            is_exclusive,
        } = deferral;
        // Whoever calls this has all of the world, so no other thread counts meanwhile.
        let may_go_unread = &self.written.may_go_unread;
        let left = may_go_unread.load(Relaxed).checked_sub(1);
        if let Some(left) = left.filter(|_| !has_commands && !is_exclusive) {
            return may_go_unread.store(left, Relaxed);
        }
        may_go_unread.store(if is_exclusive { 0 } else { MOST_UNREAD }, Relaxed);
        let (end, mut log) = (Moment::now(), lock(&self.written.log));
        let noise = match mem::replace(&mut log.is_at_sync_point, !is_exclusive) {
            true => NOISE,
            false => NOISE_OF_THE_FIRST,
        };
        let start = log.last_seen.replace(end);
        if let Some(start) = start.filter(|start| has_commands && end - *start > noise) {
            log.keep(Lap {
                system,
                part: Part::Commands,
                thread: Thread::current(),
                start,
                end,
            });
        }
    }
}
