//! Holding a run condition, and learning what it answered. Asking it again would use up what it watches.

#![allow(unsafe_code)]
#![deny(clippy::undocumented_unsafe_blocks)]

use super::params::WorldCell;
use bevy::{
    ecs::{
        schedule::{BoxedCondition, ConditionWithAccess},
        system::{RunSystemError, SystemChangeTick},
    },
    prelude::*,
};
use std::{
    mem,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

/// The editor's end of one condition's wrapper.
#[derive(Clone, Default)]
pub struct Verdict(Arc<Flags>);

#[derive(Default)]
struct Flags {
    is_no: AtomicBool,
    is_held: AtomicBool,
}

impl Verdict {
    /// The last answer that the condition itself gave.
    pub fn is_no(&self) -> bool {
        self.0.is_no.load(Relaxed)
    }

    /// While it is held the answer is no, and the condition is not asked.
    pub(in crate::host) fn set_held(&self, is_held: bool) {
        self.0.is_held.store(is_held, Relaxed);
    }
}

/// Call within a build of its schedule, when it has been initialised and will not be again.
pub fn watch(slot: &mut ConditionWithAccess, world: &mut World) -> Option<Verdict> {
    // The wrapper would not pass these on.
    if slot.has_deferred() || !slot.is_send() {
        return None;
    }
    let verdict = Verdict::default();
    let stand_in = Box::new(IntoSystem::into_system(|| false));
    let inner = mem::replace(&mut slot.condition, stand_in);
    // `slot.access` stays that of the inner one.
    slot.condition = wrapper(inner, verdict.clone());
    slot.condition.initialize(world);
    Some(verdict)
}

fn wrapper(mut inner: BoxedCondition, verdict: Verdict) -> BoxedCondition {
    let (name, mut own_last_run) = (inner.name().as_string(), None);
    let ask = move |world: WorldCell, ticks: SystemChangeTick| -> Result<bool, RunSystemError> {
        // The engine moves up a tick that has grown too old, but now knows only of ours.
        if (own_last_run.replace(ticks.this_run())).is_some_and(|it| it != ticks.last_run()) {
            inner.set_last_run(ticks.last_run());
        }
        if verdict.0.is_held.load(Relaxed) {
            return Ok(false);
        }
        // SAFETY: The executor holds the inner condition's access for this one, and it only reads.
        let answer = unsafe { inner.run_unsafe((), world.0) };
        verdict.0.is_no.store(!matches!(answer, Ok(true)), Relaxed);
        answer
    };
    Box::new(IntoSystem::<(), bool, _>::into_system(ask).with_name(name))
}
