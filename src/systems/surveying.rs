//! Filling the catalog: wrapping what is there at start-up, and learning the rest as each schedule is built.

use super::{
    catalog::{
        Catalog, Condition, Place, ScheduleEntry, ScheduleIndex, SetEntry, SystemEntry, Untimed,
    },
    naming, ordering,
};
use crate::{
    engine::{self, systems::HOT_PATCHES},
    host::{
        Interlude,
        holding::{self, Wrappers},
        reach::Reach,
        rebuilding,
        wrapping::{self, Instruments, SystemIndex, Tap, conditions, wrapper},
    },
};
use bevy::{
    ecs::{
        change_detection::CheckChangeTicks,
        schedule::{
            ConditionWithAccess, InternedScheduleLabel, NodeId, ScheduleGraph, ScheduleLabel,
            Stepping, SystemKey, SystemSetKey, graph::Direction,
        },
    },
    platform::collections::HashSet,
    prelude::*,
};
use std::sync::Arc;

/// Leaves every schedule untouched, as the baseline of a benchmark. Such a game cannot be paused.
#[derive(Resource)]
pub struct Unwrapped;

pub(super) fn start(world: &mut World) {
    let obstacle = world
        .contains_resource::<Stepping>()
        .then_some(Untimed::Stepping);
    enroll_schedules(world, obstacle);
}

pub(super) fn find_new_schedules(world: &mut World) {
    enroll_schedules(world, Some(Untimed::Late));
}

/// With no `obstacle`, their systems are wrapped.
fn enroll_schedules(world: &mut World, obstacle: Option<Untimed>) {
    if world.contains_resource::<Unwrapped>() {
        return;
    }
    let catalog = world.resource::<Catalog>();
    let labels = world
        .resource::<Schedules>()
        .iter()
        .map(|(_, it)| it.label());
    // `Main` holds the whole frame.
    let new = labels.filter(|it| *it != Main.intern() && !catalog.has_living(*it));
    let mut new: Vec<_> = new.collect();
    if new.is_empty() {
        return;
    }
    new.iter().for_each(|label| holding::forget(world, *label));
    new.sort_by_cached_key(|label| format!("{label:?}"));
    world.resource_scope(|world, mut catalog: Mut<Catalog>| {
        world.resource_scope(|world, mut schedules: Mut<Schedules>| {
            for label in new {
                if let Some(schedule) = schedules.get_mut(label) {
                    catalog.enroll(world, schedule, obstacle);
                }
            }
        });
        ordering::place_known(world, &mut catalog);
    });
}

fn survey(world: &mut World, label: InternedScheduleLabel, graph: &mut ScheduleGraph) {
    world.try_resource_scope(|world, mut catalog: Mut<Catalog>| {
        catalog.survey(world, label, graph);
        holding::prepare(world, label, graph, |node| {
            catalog.wrappers_of(label, node).unwrap_or_default()
        });
    });
}

impl Catalog {
    fn enroll(&mut self, world: &World, schedule: &mut Schedule, obstacle: Option<Untimed>) {
        let (index, label) = (ScheduleIndex(self.schedules.len()), schedule.label());
        let owner = if Interlude::includes(label) {
            "Vantage "
        } else {
            ""
        };
        let (life, former) = (Arc::new(()), self.by_label.insert(label, index));
        let place = former
            .and_then(|it| {
                self.drop_systems(it, |_| true);
                Some(self.schedule(it)?.place)
            })
            .unwrap_or(Place::Unknown);
        self.schedules.push(ScheduleEntry {
            label,
            name: format!("{owner}{label:?}"),
            place,
            life: Arc::downgrade(&life),
            by_key: default(),
            sets: default(),
            has_untimed: false,
        });
        rebuilding::on_each_build(schedule, move |world, label, graph| {
            let _alive = &life;
            survey(world, label, graph);
        });
        // Those of a schedule that has been built are out of its graph until the next build.
        let built: Vec<_> = schedule.systems().into_iter().flatten().collect();
        let (was_built, why_not) = (!built.is_empty(), obstacle.unwrap_or(Untimed::Initialized));
        for (key, system) in built
            .into_iter()
            .filter(|(_, it)| !wrapping::is_sync_point(&***it))
        {
            self.push(world, index, key, &system.name(), Err(why_not));
        }
        if was_built {
            rebuilding::request(schedule);
        }
        let graph = schedule.graph_mut();
        let fresh: HashSet<_> = wrapping::uninitialized(graph).into_iter().collect();
        let tap_for = |key| match obstacle.is_none() && fresh.contains(&key) {
            true => (key, Ok(Tap::new(world.resource::<Instruments>()))),
            false => (key, Err(why_not)),
        };
        let taps: Vec<_> = keys_of(graph).into_iter().map(tap_for).collect();
        // Nothing else is allocated meanwhile, so that the wrappers lie side by side in memory.
        for ((key, tap), number) in taps.iter().zip(self.next_index().0..) {
            if let (Some(slot), Ok(tap)) = (graph.systems.get_mut(*key), tap) {
                wrapper::wrap(slot, SystemIndex(number), tap);
            }
        }
        for (key, tap) in taps {
            let path = graph.systems.get(key).map(|it| it.name().as_string());
            self.push(world, index, key, &path.unwrap_or_default(), tap);
        }
    }

    fn has_living(&self, label: InternedScheduleLabel) -> bool {
        let schedule = self.by_label.get(&label).and_then(|it| self.schedule(*it));
        schedule.is_some_and(|it| it.life.strong_count() > 0)
    }

    fn drop_systems(&mut self, index: ScheduleIndex, is_gone: impl Fn(SystemKey) -> bool) {
        let Some(schedule) = self.schedules.get_mut(index.0) else {
            return;
        };
        for (_, gone) in Vec::from_iter(schedule.by_key.extract_if(|key, _| is_gone(*key))) {
            self.switch(gone, true).ok();
            if let Some(system) = self.systems.get_mut(gone.0 as usize) {
                system.is_removed = true;
            }
        }
    }

    fn wrappers_of(&self, label: InternedScheduleLabel, node: NodeId) -> Option<Wrappers> {
        let schedule = self.schedule(*self.by_label.get(&label)?)?;
        let verdicts = |all: &[Condition]| all.iter().map(|it| it.verdict.clone()).collect();
        Some(match node {
            NodeId::Set(key) => Wrappers {
                conditions: verdicts(&schedule.sets.get(&key)?.conditions),
                ..default()
            },
            NodeId::System(key) => {
                let system = self.system(*schedule.by_key.get(&key)?)?;
                Wrappers {
                    tap: system.tap.clone().ok(),
                    reach: system.reach.clone(),
                    conditions: verdicts(&system.conditions),
                }
            }
        })
    }

    fn next_index(&self) -> SystemIndex {
        SystemIndex(self.systems.len() as u32)
    }

    fn push(
        &mut self,
        world: &World,
        schedule: ScheduleIndex,
        key: SystemKey,
        path: &str,
        tap: Result<Arc<Tap>, Untimed>,
    ) {
        let index = self.next_index();
        if let Some(entry) = self.schedules.get_mut(schedule.0) {
            entry.by_key.insert(key, index);
            entry.has_untimed |= tap.is_err();
        }
        self.revision += 1;
        self.systems.push(SystemEntry {
            path: path.into(),
            name: naming::of_system(path),
            party: naming::party_of_system(world, path),
            schedule,
            key,
            tap,
            reach: None,
            conditions: Vec::new(),
            sets: Vec::new(),
            is_removed: false,
        });
    }

    fn survey(
        &mut self,
        world: &mut World,
        label: InternedScheduleLabel,
        graph: &mut ScheduleGraph,
    ) -> Option<()> {
        let (index, keys) = (*self.by_label.get(&label)?, keys_of(graph));
        self.drop_systems(index, |key| graph.systems.get(key).is_none());
        for key in &keys {
            if !self.schedule(index)?.by_key.contains_key(key) {
                self.push(
                    world,
                    index,
                    *key,
                    &graph.systems.get(*key)?.name(),
                    Err(Untimed::Late),
                );
            }
        }
        self.revision += 1;
        let schedule = self.schedules.get_mut(index.0)?;
        let may_wrap = !is_hot_patched(world);
        for key in keys {
            let system = self
                .systems
                .get_mut(schedule.by_key.get(&key)?.0 as usize)?;
            if system.reach.is_none() {
                let reach = Arc::new(Reach::of(graph.systems.get_mut(key)?, world));
                system
                    .tap
                    .iter()
                    .for_each(|tap| tap.set_reach(reach.clone()));
                system.reach = Some(reach);
                let own = graph.systems.get_conditions_mut(key)?;
                system.conditions = watch_all(world, own, may_wrap);
            }
            system.sets.clear();
            add_sets_around(graph, NodeId::System(key), &mut system.sets);
        }
        // A set can get its first condition after start-up.
        let is_new = |key: &SystemSetKey| {
            schedule
                .sets
                .get(key)
                .is_none_or(|it| it.conditions.is_empty())
        };
        let sets = graph.system_sets.iter().filter(|(key, ..)| is_new(key));
        let sets = sets.map(|(key, set, _)| {
            let is_named = set.system_type().is_none() && !set.is_anonymous();
            (key, is_named.then(|| naming::short(&format!("{set:?}"))))
        });
        for (key, name) in sets.collect::<Vec<_>>() {
            let conditions = watch_all(world, graph.system_sets.get_conditions_mut(key)?, may_wrap);
            schedule.sets.insert(key, SetEntry { name, conditions });
        }
        Some(())
    }
}

fn keys_of(graph: &ScheduleGraph) -> Vec<SystemKey> {
    let systems = graph.systems.iter();
    let real = systems.filter(|(_, system, _)| !wrapping::is_sync_point(&***system));
    real.map(|(key, ..)| key).collect()
}

/// The outermost first.
fn add_sets_around(graph: &ScheduleGraph, node: NodeId, sets: &mut Vec<SystemSetKey>) {
    let around = graph
        .hierarchy()
        .graph()
        .neighbors_directed(node, Direction::Incoming);
    for set in around.filter_map(|it| it.as_set()) {
        if !sets.contains(&set) {
            add_sets_around(graph, NodeId::Set(set), sets);
            sets.push(set);
        }
    }
}

/// A wrapped condition would not hear of a patch.
fn is_hot_patched(world: &World) -> bool {
    world
        .iter_resources()
        .any(|(info, _)| engine::bare_name(&info.name()) == HOT_PATCHES)
}

pub(super) fn wake_probes(_: On<CheckChangeTicks>, instruments: Res<Instruments>) {
    instruments.call_roll();
}

pub(super) fn age_conditions(check: On<CheckChangeTicks>, catalog: Res<Catalog>) {
    let of_sets = catalog
        .schedules()
        .flat_map(|(_, it)| it.sets.values())
        .map(|it| &it.conditions);
    let all = catalog
        .systems()
        .map(|(_, it)| &it.conditions)
        .chain(of_sets)
        .flatten();
    all.filter_map(|it| it.verdict.as_ref())
        .for_each(|it| it.check_change_tick(*check.event()));
}

fn watch_all(world: &mut World, all: &mut [ConditionWithAccess], may_wrap: bool) -> Vec<Condition> {
    let watch = |slot: &mut ConditionWithAccess| Condition {
        name: naming::short(&slot.name()),
        verdict: may_wrap.then(|| conditions::watch(slot, world)).flatten(),
    };
    all.iter_mut().map(watch).collect()
}
