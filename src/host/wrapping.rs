//! Wrapping the game's systems, to time them, hold them, switch them off and see what they write.

pub mod conditions;
mod params;
pub mod sentries;
pub mod stopwatch;
pub(crate) mod wrapper;

use super::reach::Reach;
use bevy::{
    ecs::{
        change_detection::Tick,
        schedule::{ScheduleGraph, SystemKey},
        system::SystemParamValidationError,
    },
    prelude::*,
};
use sentries::Sentries;
use std::{
    any::TypeId,
    ops::Deref,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::Relaxed},
    },
};
use stopwatch::Stopwatch;

/// How many are noted in one frame. A game may run a schedule a million times, to let its world settle.
const MOST_RUNS: usize = 1 << 16;

/// A system's number among those of all schedules.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SystemIndex(pub u32);

/// Where one run of a system lies among the world's change ticks.
#[derive(Clone, Copy)]
pub struct Mark {
    pub system: SystemIndex,
    /// Later than what it wrote itself.
    pub ended: Tick,
    /// The last tick that its commands wrote under. Nothing later has it.
    pub applied: Tick,
}

/// What all the wrappers report to.
#[derive(Resource, Clone, Default)]
pub struct Instruments(Arc<Readings>);

impl Deref for Instruments {
    type Target = Readings;

    #[inline(always)]
    fn deref(&self) -> &Readings {
        &self.0
    }
}

#[derive(Default)]
pub struct Readings {
    pub stopwatch: Stopwatch,
    pub sentries: Sentries,
    marks: Mutex<Vec<Mark>>,
    /// How many of the taps' `is_off` and `is_held` are set.
    closures: AtomicUsize,
    roll_calls: AtomicU32,
}

impl Readings {
    /// Those since they were last taken out.
    pub fn marks(&self) -> MutexGuard<'_, Vec<Mark>> {
        lock(&self.marks)
    }

    /// Has every probe run once. The engine warns of a system that has not run for hours.
    pub(crate) fn call_roll(&self) {
        self.roll_calls.fetch_add(1, Relaxed);
    }

    #[inline(always)]
    fn mark(&self, mark: Mark) {
        let mut marks = lock(&self.marks);
        if marks.len() < MOST_RUNS {
            marks.push(mark);
        }
    }
}

/// A system that panics leaves nothing half done here.
#[inline(always)]
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The editor's end of one wrapper.
pub struct Tap {
    instruments: Instruments,
    is_off: AtomicBool,
    is_held: AtomicBool,
    reach: OnceLock<Arc<Reach>>,
    missing: Mutex<Option<SystemParamValidationError>>,
}

impl Tap {
    pub(crate) fn new(instruments: &Instruments) -> Arc<Self> {
        Arc::new(Self {
            instruments: instruments.clone(),
            is_off: default(),
            is_held: default(),
            reach: default(),
            missing: default(),
        })
    }

    pub fn is_off(&self) -> bool {
        self.is_off.load(Relaxed)
    }

    pub fn set_off(&self, is_off: bool) {
        self.set(&self.is_off, is_off);
    }

    pub(super) fn set_held(&self, is_held: bool) {
        self.set(&self.is_held, is_held);
    }

    fn set(&self, flag: &AtomicBool, is_set: bool) {
        match (flag.swap(is_set, Relaxed), is_set) {
            (false, true) => _ = self.instruments.closures.fetch_add(1, Relaxed),
            (true, false) => _ = self.instruments.closures.fetch_sub(1, Relaxed),
            _ => {}
        }
    }

    /// The parameter for want of which it is being skipped. It is noted only while it is timed.
    pub fn missing_parameter(&self) -> Option<SystemParamValidationError> {
        lock(&self.missing).clone()
    }

    /// `reach` must be this system's own, since a sentry touches what that allows.
    pub(crate) fn set_reach(&self, reach: Arc<Reach>) {
        self.reach.set(reach).ok();
    }
}

/// The executor knows it by its type, and never runs it.
pub fn is_sync_point(system: &dyn System<In = (), Out = ()>) -> bool {
    system.system_type() == TypeId::of::<ApplyDeferred>()
}

/// The systems that it is safe to wrap. For one that has been initialised its schedule would not ask
/// again what it accesses, and would then run it beside those that it conflicts with.
pub fn uninitialized(graph: &ScheduleGraph) -> Vec<SystemKey> {
    let systems = graph
        .systems
        .iter()
        .filter(|(_, system, _)| !is_sync_point(&***system));
    // A system from a builder has a tick from birth. But a schedule initialises all that it has, so
    // whatever came after a system without one is new too.
    let new = systems.skip_while(|(_, system, _)| system.get_last_run() != Tick::new(0));
    new.map(|(key, ..)| key).collect()
}
