//! Wrapping the game's systems, to time them, hold them, switch them off and see what they write.
//!
//! Bevy's `hotpatching` feature adds a method to `System`, and no crate can tell whether it is on. So a
//! wrapper is made of Bevy's own parts: an adapter around the system, piped into a probe that asks
//! for nothing. Its name, flags, access, errors and last run are those of the system.

pub mod conditions;
mod params;
pub mod sentries;
pub mod stopwatch;

use super::reach::Reach;
use bevy::{
    ecs::{
        change_detection::Tick,
        schedule::{ScheduleGraph, SystemKey, SystemWithAccess},
        system::{Adapt, AdapterSystem, PipeSystem, RunSystemError, SystemParamValidationError},
    },
    platform::time::Instant,
    prelude::*,
};
use params::{AfterCommands, Aftermath, WorldCell};
use sentries::Sentries;
use std::{
    any::TypeId,
    mem,
    ops::Deref,
    sync::{
        Arc, Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed},
    },
};
use stopwatch::{Deferral, Stopwatch};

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
}

impl Readings {
    /// Those since they were last taken out.
    pub fn marks(&self) -> MutexGuard<'_, Vec<Mark>> {
        lock(&self.marks)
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

/// Only for one of the [`uninitialized`].
pub(crate) fn wrap(slot: &mut SystemWithAccess, system: SystemIndex, tap: &Arc<Tap>) {
    let wiring = Wiring {
        system,
        instruments: tap.instruments.clone(),
        tap: tap.clone(),
    };
    let name = slot.name();
    let inner = mem::replace(slot, SystemWithAccess::new(Box::new(ApplyDeferred)));
    let gate = AdapterSystem::new(
        Gate {
            wiring: wiring.clone(),
            was_skipped: false,
        },
        inner,
        name.clone(),
    );
    let wrapper = PipeSystem::new(gate, probe(wiring), name);
    *slot = SystemWithAccess::new(Box::new(wrapper));
}

/// Each part of a wrapper has a copy. An ordinary run never reads the tap, which would be a cache miss.
#[derive(Clone)]
struct Wiring {
    system: SystemIndex,
    instruments: Instruments,
    tap: Arc<Tap>,
}

impl Wiring {
    #[inline(always)]
    fn is_closed(&self) -> bool {
        self.instruments.closures.load(Relaxed) > 0
            && (self.tap.is_off() || self.tap.is_held.load(Relaxed))
    }
}

/// A system that fails, or half of which is skipped, may have written something. So its error goes on through the probe,
/// in a box, since it would otherwise be copied at length on every run.
type Outcome = Result<(), Box<RunSystemError>>;

struct Gate {
    wiring: Wiring,
    was_skipped: bool,
}

impl Adapt<SystemWithAccess> for Gate {
    type In = ();
    type Out = Outcome;

    // What an ordinary run passes through is inlined by force, since a development build would not.
    #[inline(always)]
    fn adapt(
        &mut self,
        (): (),
        run: impl FnOnce(()) -> Result<(), RunSystemError>,
    ) -> Result<Outcome, RunSystemError> {
        if self.wiring.is_closed() {
            return Err(closed());
        }
        let start = match self.wiring.instruments.stopwatch.is_on() {
            true => Some(Instant::now()),
            false => None,
        };
        let outcome = match run(()) {
            Ok(()) => Ok(()),
            Err(error) => Err(Box::new(error)),
        };
        if (outcome.is_err() || self.was_skipped) && self.note_skipping(&outcome, start.is_some()) {
            return Ok(outcome);
        }
        if let Some(start) = start {
            self.wiring
                .instruments
                .stopwatch
                .add_run(self.wiring.system, start);
        }
        Ok(outcome)
    }
}

#[cold]
fn closed() -> RunSystemError {
    RunSystemError::Skipped(SystemParamValidationError::skipped::<Gate>(
        "It is switched off or held",
    ))
}

impl Gate {
    /// Returns whether this run was skipped for want of a parameter.
    #[cold]
    fn note_skipping(&mut self, outcome: &Outcome, is_timed: bool) -> bool {
        let missing = match outcome.as_ref().map_err(|error| &**error) {
            Err(RunSystemError::Skipped(_)) if !is_timed => return true,
            Err(RunSystemError::Skipped(why)) => Some(why.clone()),
            _ => None,
        };
        self.was_skipped = missing.is_some();
        *lock(&self.wiring.tap.missing) = missing;
        if self.was_skipped {
            self.wiring.instruments.stopwatch.pass();
        }
        self.was_skipped
    }
}

/// It runs while the executor still holds the system's access for it.
fn probe(wiring: Wiring) -> impl System<In = In<Outcome>, Out = ()> {
    IntoSystem::into_system(
        #[inline(always)]
        move |In(outcome): In<Outcome>, world: WorldCell, Aftermath(marker): Aftermath<Marker>| {
            if marker.wiring.is_none() {
                marker.wiring = Some(wiring.clone());
            }
            let sentries = &wiring.instruments.sentries;
            if sentries.are_posted()
                && let Some(reach) = wiring.tap.reach.get()
            {
                sentries.look_after_run(&world, wiring.system, reach);
            }
            match outcome {
                Ok(()) => Ok(()),
                Err(error) => Err(*error),
            }
        },
    )
}

/// Leaves a [`Mark`] for each run. An ordinary one writes nothing here, or the cache line would pass from core to core.
#[derive(Default)]
struct Marker {
    wiring: Option<Wiring>,
    deferral: Option<Deferral>,
    /// The last run of an exclusive system to be timed. Its commands are applied at once, and again at the next sync point.
    timed_alone: Option<Tick>,
}

impl AfterCommands for Marker {
    #[inline(always)]
    fn after_commands(&mut self, ended: Tick, world: &mut World) {
        let Some(wiring) = &self.wiring else {
            return;
        };
        if wiring.is_closed() {
            return;
        }
        let (system, instruments) = (wiring.system, &wiring.instruments);
        // The commands of all systems would otherwise share a tick, with the next system too.
        let applied = world.increment_change_tick();
        instruments.mark(Mark {
            system,
            ended,
            applied,
        });
        if instruments.sentries.are_posted() {
            instruments.sentries.look(world, Some(system));
        }
        if instruments.stopwatch.is_on() {
            if self.deferral.is_none() {
                self.deferral = wiring.tap.reach.get().map(|reach| Deferral::of(reach));
            }
            if let Some(deferral) = self.deferral
                && (!deferral.is_exclusive || self.timed_alone.replace(ended) != Some(ended))
            {
                instruments.stopwatch.add_commands(system, deferral);
            }
        }
    }
}
