//! Looking at a component after each system that could have changed it.

#![allow(unsafe_code)]
#![deny(clippy::undocumented_unsafe_blocks)]

use super::{SystemIndex, lock, params::WorldCell};
use crate::{
    host::reach::Reach,
    value::{self, Value},
};
use bevy::{
    ecs::{
        archetype::ArchetypeId, change_detection::Tick, component::ComponentId,
        world::unsafe_world_cell::UnsafeWorldCell,
    },
    prelude::*,
    reflect::ReflectFromPtr,
};
use std::{
    mem,
    panic::Location,
    sync::{
        Arc, Mutex,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
};

/// When something was written, spawned or despawned, and by which line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stamp {
    pub tick: Tick,
    pub location: Option<&'static Location<'static>>,
}

#[derive(Clone, Copy)]
pub enum Change {
    /// With the archetype that the entity had then.
    Written(Stamp, ArchetypeId),
    Removed(Removal),
}

/// The systems after which, or after whose commands, a component was last seen and first missed.
#[derive(Clone, Copy)]
pub struct Removal {
    pub seen_after: Option<SystemIndex>,
    pub missed_after: Option<SystemIndex>,
}

pub struct Sentry {
    pub entity: Entity,
    pub component: ComponentId,
    /// Present if reflection sees all of the value. Otherwise each write counts as a change.
    reflector: Option<ReflectFromPtr>,
    registry: AppTypeRegistry,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    is_there: bool,
    after: Option<SystemIndex>,
    tick: Option<Tick>,
    value: Option<Value>,
    changes: Vec<Change>,
}

impl Seen {
    fn note_presence(&mut self, is_there: bool, after: Option<SystemIndex>) {
        let seen_after = mem::replace(&mut self.after, after);
        if mem::replace(&mut self.is_there, is_there) && !is_there {
            self.changes.push(Change::Removed(Removal {
                seen_after,
                missed_after: after,
            }));
        }
    }
}

impl Sentry {
    /// The changes since this was last asked, in order.
    pub fn take_changes(&self) -> Vec<Change> {
        mem::take(&mut lock(&self.seen).changes)
    }

    /// # Safety
    /// `world` is the sentry's own, and nothing else touches its component meanwhile.
    unsafe fn look(&self, world: UnsafeWorldCell, after: Option<SystemIndex>) -> Option<()> {
        let (mut seen, entity) = (lock(&self.seen), world.get_entity(self.entity).ok());
        // SAFETY: The caller has the component to itself.
        let ticks = entity.and_then(|it| unsafe { it.get_change_ticks_by_id(self.component) });
        seen.note_presence(ticks.is_some(), after);
        let (entity, tick) = (entity?, ticks?.changed);
        let before = seen.tick.replace(tick);
        if before == Some(tick) {
            return None;
        }
        // SAFETY: As above. The engine tells the line only to those who could write, and we do not.
        let location = unsafe { entity.get_mut_by_id(self.component) }.ok();
        let location = location.and_then(|it| it.changed_by().into_option());
        if let Some(reflector) = &self.reflector {
            // SAFETY: As above, and `post` has checked that the reflector is of this type.
            let live = unsafe { reflector.as_reflect(entity.get_by_id(self.component)?) };
            let live = live.as_partial_reflect();
            let old = seen
                .value
                .as_deref()
                .map(PartialReflect::as_partial_reflect);
            let comparable = old.filter(|old| old.reflect_partial_eq(live).is_some());
            if comparable.is_some_and(|old| value::is_same(old, live)) {
                return None;
            }
            seen.value = value::copy(live, &self.registry.read());
        }
        let change = Change::Written(Stamp { tick, location }, entity.archetype().id());
        seen.changes.extend(before.map(|_| change));
        Some(())
    }
}

#[derive(Default)]
pub struct Sentries {
    are_posted: AtomicBool,
    all: Mutex<Vec<Arc<Sentry>>>,
}

impl Sentries {
    #[inline(always)]
    pub fn are_posted(&self) -> bool {
        self.are_posted.load(Relaxed)
    }

    /// `world` is the one whose systems report to these instruments.
    pub(crate) fn post(
        &self,
        world: &mut World,
        entity: Entity,
        component: ComponentId,
    ) -> Arc<Sentry> {
        let registry = world.resource::<AppTypeRegistry>().clone();
        let type_id = world.components().get_info(component);
        let reflector = type_id.and_then(|info| {
            let (type_id, registry) = (info.type_id()?, registry.read());
            let reflector = registry.get_type_data::<ReflectFromPtr>(type_id)?;
            let is_whole = value::marked_type(type_id, &registry).is_none();
            (is_whole && reflector.type_id() == type_id).then(|| reflector.clone())
        });
        let sentry = Arc::new(Sentry {
            entity,
            component,
            reflector,
            registry,
            seen: default(),
        });
        lock(&self.all).push(sentry.clone());
        self.are_posted.store(true, Relaxed);
        self.look(world, None);
        sentry
    }

    pub fn dismiss(&self, sentry: &Arc<Sentry>) {
        let mut all = lock(&self.all);
        all.retain(|other| !Arc::ptr_eq(other, sentry));
        self.are_posted.store(!all.is_empty(), Relaxed);
    }

    pub(crate) fn look(&self, world: &mut World, after: Option<SystemIndex>) {
        for sentry in lock(&self.all).iter() {
            // SAFETY: We have all of the world.
            unsafe { sentry.look(world.as_unsafe_world_cell(), after) };
        }
    }

    /// For the probe of the system whose reach this is.
    pub(super) fn look_after_run(&self, world: &WorldCell, system: SystemIndex, reach: &Reach) {
        for sentry in lock(&self.all).iter() {
            let entity = world.0.get_entity(sentry.entity);
            if entity.is_ok_and(|it| reach.can_write(sentry.component, it.archetype())) {
                // SAFETY: The executor still holds that system's access, which covers a write to it.
                unsafe { sentry.look(world.0, Some(system)) };
            } else {
                let is_there = entity.is_ok_and(|it| it.contains_id(sentry.component));
                lock(&sentry.seen).note_presence(is_there, Some(system));
            }
        }
    }
}
