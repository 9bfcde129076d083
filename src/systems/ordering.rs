//! The order in which schedules, and the systems of each, run.

use super::catalog::{Catalog, Place, ScheduleEntry, ScheduleIndex};
use crate::{engine::systems::STATE_SCHEDULES, host::wrapping::SystemIndex};
use bevy::{
    app::{FixedMain, FixedMainScheduleOrder, MainScheduleOrder},
    ecs::schedule::{InternedScheduleLabel, ScheduleLabel},
    prelude::*,
};

/// Places those that the engine runs.
pub(super) fn place_known(world: &World, catalog: &mut Catalog) {
    let mut places: Vec<(InternedScheduleLabel, Place)> = Vec::new();
    // This one is out of the world while a frame runs.
    if let Some(order) = world.get_resource::<MainScheduleOrder>() {
        places.extend(
            order
                .startup_labels
                .iter()
                .copied()
                .zip((0..).map(Place::Startup)),
        );
        places.extend(order.labels.iter().copied().zip((0..).map(Place::Frame)));
    }
    let mut within = |parent: InternedScheduleLabel, child, position| {
        let parent = catalog.by_label.get(&parent).copied();
        places.extend(parent.map(|parent| (child, Place::Within { parent, position })));
    };
    within(RunFixedMainLoop.intern(), FixedMain.intern(), 0);
    let fixed = world.get_resource::<FixedMainScheduleOrder>();
    for (position, label) in fixed.iter().flat_map(|it| &it.labels).enumerate() {
        within(FixedMain.intern(), *label, position);
    }
    for schedule in &catalog.schedules {
        if let Some(position) = position_in_transition(schedule) {
            within(StateTransition.intern(), schedule.label, position);
        }
    }
    for (label, place) in places {
        let index = catalog.by_label.get(&label).map(|it| it.0);
        if let Some(schedule) = index.and_then(|it| catalog.schedules.get_mut(it)) {
            schedule.place = place;
        }
    }
}

fn position_in_transition(schedule: &ScheduleEntry) -> Option<usize> {
    STATE_SCHEDULES
        .iter()
        .position(|start| schedule.name.starts_with(start))
}

/// Whether a change of state runs it.
pub fn is_transition(schedule: &ScheduleEntry) -> bool {
    position_in_transition(schedule).is_some()
}

impl Catalog {
    /// Notes that one system was seen to run during another, as a physics library's do.
    pub(super) fn place_within(&mut self, inner: SystemIndex, outer: SystemIndex) -> Option<()> {
        let (child, parent) = (self.system(inner)?.schedule, self.system(outer)?.schedule);
        let schedule = self.schedules.get_mut(child.0)?;
        if schedule.place == Place::Unknown && child != parent {
            self.revision += 1;
            // After those that are known or were seen earlier.
            let position = self.revision;
            schedule.place = Place::Within { parent, position };
        }
        Some(())
    }

    /// Each is followed by those that it runs.
    pub fn schedules_in_order(&self) -> Vec<ScheduleIndex> {
        let mut all: Vec<_> = self.schedules().map(|(index, _)| index).collect();
        all.sort_by_cached_key(|index| {
            let parent = |index: &ScheduleIndex| match self.schedule(*index)?.place {
                Place::Within { parent, .. } => Some(parent),
                _ => None,
            };
            let lineage = std::iter::successors(Some(*index), parent).take(self.schedules.len());
            let mut ranks: Vec<_> = lineage
                .filter_map(|it| Some((self.schedule(it)?.place, it)))
                .collect();
            ranks.reverse();
            ranks
        });
        all
    }

    /// In an order that the schedule allows, which is the order on one thread.
    pub fn systems_in_order(
        &self,
        schedules: &Schedules,
        index: ScheduleIndex,
    ) -> Vec<SystemIndex> {
        let Some(entry) = self.schedule(index) else {
            return Vec::new();
        };
        match schedules.get(entry.label).and_then(|it| it.systems().ok()) {
            Some(built) => built
                .filter_map(|(key, _)| entry.by_key.get(&key).copied())
                .collect(),
            None => {
                let mut as_added: Vec<_> = entry.by_key.values().copied().collect();
                as_added.sort();
                as_added
            }
        }
    }
}
