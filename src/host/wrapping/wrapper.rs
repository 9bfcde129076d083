//! What runs in the place of each system.
//!
//! Bevy's `hotpatching` feature adds a method to `System`, and no crate can tell whether it is on. So a
//! wrapper is made of Bevy's own parts: an adapter around the system, piped into a probe that asks
//! for nothing. Its name, flags, access, errors and last run are those of the system.

use super::{
    Instruments, Mark, SystemIndex, Tap, lock,
    params::{AfterCommands, Aftermath, WorldCell},
    stopwatch::Deferral,
};
use crate::host::moment::Moment;
use bevy::{
    ecs::{
        change_detection::Tick,
        schedule::SystemWithAccess,
        system::{Adapt, AdapterSystem, PipeSystem, RunSystemError, SystemParamValidationError},
    },
    prelude::*,
};
use std::{
    mem,
    sync::{Arc, atomic::Ordering::Relaxed},
};

/// Only for one of the [`super::uninitialized`].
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
            duty: Duty::Unknown,
            was_skipped: false,
        },
        inner,
        name.clone(),
    );
    let probe = AdapterSystem::new(Bypass, probe(wiring), name.clone());
    let wrapper = PipeSystem::new(gate, probe, name);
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

    fn only_reads(&self) -> bool {
        self.tap.reach.get().is_some_and(|it| it.only_reads())
    }
}

/// A system that fails, or half of which is skipped, may have written something. So its error goes on through the probe,
/// in a box, since it would otherwise be copied at length on every run.
type Outcome = Result<(), Box<RunSystemError>>;

struct Handover {
    outcome: Outcome,
    needs_probe: bool,
}

/// When a system's probe runs.
#[derive(Clone, Copy)]
enum Duty {
    Unknown,
    AfterEachRun,
    /// The system only reads, so no change can be its doing. With the last roll call that was answered.
    OnCall(u32),
}

struct Gate {
    wiring: Wiring,
    duty: Duty,
    was_skipped: bool,
}

impl Adapt<SystemWithAccess> for Gate {
    type In = ();
    type Out = Handover;

    // What an ordinary run passes through is inlined by force, since a development build would not.
    #[inline(always)]
    fn adapt(
        &mut self,
        (): (),
        run: impl FnOnce(()) -> Result<(), RunSystemError>,
    ) -> Result<Handover, RunSystemError> {
        if self.wiring.is_closed() {
            return Err(closed());
        }
        let start = match self.wiring.instruments.stopwatch.is_on() {
            true => Some(Moment::now()),
            false => None,
        };
        let outcome = match run(()) {
            Ok(()) => Ok(()),
            Err(error) => Err(Box::new(error)),
        };
        let is_skipped =
            (outcome.is_err() || self.was_skipped) && self.note_skipping(&outcome, start.is_some());
        if !is_skipped && let Some(start) = start {
            let stopwatch = &self.wiring.instruments.stopwatch;
            stopwatch.add_run(self.wiring.system, start);
        }
        Ok(Handover {
            outcome,
            needs_probe: self.needs_probe(),
        })
    }
}

#[cold]
fn closed() -> RunSystemError {
    RunSystemError::Skipped(SystemParamValidationError::skipped::<Gate>(
        "It is switched off or held",
    ))
}

impl Gate {
    #[inline(always)]
    fn needs_probe(&mut self) -> bool {
        let instruments = &self.wiring.instruments;
        let roll_call = instruments.roll_calls.load(Relaxed);
        self.duty = match self.duty {
            Duty::AfterEachRun => return true,
            Duty::OnCall(last) if last == roll_call => return instruments.sentries.are_posted(),
            _ if self.wiring.only_reads() => Duty::OnCall(roll_call),
            _ => Duty::AfterEachRun,
        };
        true
    }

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

/// Leaves out a probe that is not needed. To run one takes a change tick, which all threads contend for.
struct Bypass;

impl<Probe: System<In = In<Outcome>, Out = ()>> Adapt<Probe> for Bypass {
    type In = In<Handover>;
    type Out = ();

    #[inline(always)]
    fn adapt(
        &mut self,
        handover: Handover,
        probe: impl FnOnce(SystemIn<'_, Probe>) -> Result<(), RunSystemError>,
    ) -> Result<(), RunSystemError> {
        match handover.needs_probe {
            true => probe(handover.outcome),
            false => unboxed(handover.outcome),
        }
    }
}

#[inline(always)]
fn unboxed(outcome: Outcome) -> Result<(), RunSystemError> {
    match outcome {
        Ok(()) => Ok(()),
        Err(error) => Err(*error),
    }
}

/// It runs while the executor still holds the system's access for it.
fn probe(wiring: Wiring) -> impl System<In = In<Outcome>, Out = ()> {
    IntoSystem::into_system(
        #[inline(always)]
        move |In(outcome): In<Outcome>, world: WorldCell, Aftermath(marker): Aftermath<Marker>| {
            if marker.wiring.is_none() {
                marker.wiring = Some(wiring.clone());
                marker.only_reads = wiring.only_reads();
            }
            let sentries = &wiring.instruments.sentries;
            if sentries.are_posted()
                && let Some(reach) = wiring.tap.reach.get()
            {
                sentries.look_after_run(&world, wiring.system, reach);
            }
            unboxed(outcome)
        },
    )
}

/// Leaves a [`Mark`] for each run that may have written. An ordinary one writes nothing here, or the cache line would pass from core to core.
#[derive(Default)]
struct Marker {
    wiring: Option<Wiring>,
    only_reads: bool,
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
        if !self.only_reads {
            // The commands of all systems would otherwise share a tick, with the next system too.
            let applied = world.increment_change_tick();
            instruments.mark(Mark {
                system,
                ended,
                applied,
            });
        }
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
