//! Holding a run condition, and learning what it answered. Asking it again would use up what it watches.

#![allow(unsafe_code)]
#![deny(clippy::undocumented_unsafe_blocks)]

use super::{lock, params::WorldCell};
use bevy::{
    ecs::{
        change_detection::CheckChangeTicks,
        schedule::{BoxedCondition, ConditionWithAccess},
        system::RunSystemError,
    },
    prelude::*,
};
use std::{
    mem,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

/// The editor's end of one condition's wrapper.
#[derive(Clone)]
pub struct Verdict(Arc<Watched>);

struct Watched {
    inner: Mutex<BoxedCondition>,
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

    /// The engine moves up the ticks that have grown too old, but reaches only the wrapper's.
    pub(crate) fn check_change_tick(&self, check: CheckChangeTicks) {
        lock(&self.0.inner).check_change_tick(check);
    }
}

/// Call within a build of its schedule, when it has been initialised and will not be again.
pub fn watch(slot: &mut ConditionWithAccess, world: &mut World) -> Option<Verdict> {
    // The wrapper would not pass these on.
    if slot.has_deferred() || !slot.is_send() {
        return None;
    }
    let stand_in = Box::new(IntoSystem::into_system(|| false));
    let verdict = Verdict(Arc::new(Watched {
        inner: Mutex::new(mem::replace(&mut slot.condition, stand_in)),
        is_no: default(),
        is_held: default(),
    }));
    // `slot.access` stays that of the inner one.
    slot.condition = wrapper(verdict.clone());
    slot.condition.initialize(world);
    Some(verdict)
}

fn wrapper(verdict: Verdict) -> BoxedCondition {
    let name = lock(&verdict.0.inner).name().as_string();
    let ask = move |world: WorldCell| -> Result<bool, RunSystemError> {
        if verdict.0.is_held.load(Relaxed) {
            return Ok(false);
        }
        // SAFETY: The executor holds the inner condition's access for this one, and it only reads.
        let answer = unsafe { lock(&verdict.0.inner).run_unsafe((), world.0) };
        verdict.0.is_no.store(!matches!(answer, Ok(true)), Relaxed);
        answer
    };
    Box::new(IntoSystem::<(), bool, _>::into_system(ask).with_name(name))
}
