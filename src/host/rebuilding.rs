//! Stepping in when a schedule is built, which is the only time that its systems can be reached.

use bevy::{
    ecs::schedule::{
        FlattenedDependencies, InternedScheduleLabel, NodeId, ScheduleBuildError,
        ScheduleBuildPass, ScheduleGraph, SystemKey, SystemSetKey, graph::DiGraph,
    },
    platform::hash::FixedHasher,
    prelude::*,
};
use std::fmt;

/// Configuring this is how a schedule is made to rebuild.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Rebuild;

/// Has the schedule built again before its next run.
pub fn request(schedule: &mut Schedule) {
    schedule.configure_sets(Rebuild);
}

/// From now on `step` runs in each build, when the systems have been initialised.
pub fn on_each_build<F>(schedule: &mut Schedule, step: F)
where
    F: Fn(&mut World, InternedScheduleLabel, &mut ScheduleGraph) + Send + Sync + 'static,
{
    let label = schedule.label();
    schedule.add_build_pass(Pass { label, step });
}

struct Pass<F> {
    label: InternedScheduleLabel,
    step: F,
}

impl<F> fmt::Debug for Pass<F> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(std::any::type_name::<F>())
    }
}

impl<F> ScheduleBuildPass for Pass<F>
where
    F: Fn(&mut World, InternedScheduleLabel, &mut ScheduleGraph) + Send + Sync + 'static,
{
    type EdgeOptions = Rebuild;

    fn add_dependency(&mut self, _: NodeId, _: NodeId, _: Option<&Rebuild>) {}

    fn collapse_set(
        &mut self,
        _: SystemSetKey,
        _: &indexmap::IndexSet<SystemKey, FixedHasher>,
        _: &DiGraph<NodeId>,
    ) -> impl Iterator<Item = (NodeId, NodeId)> {
        std::iter::empty()
    }

    fn build(
        &mut self,
        world: &mut World,
        graph: &mut ScheduleGraph,
        _: FlattenedDependencies<'_>,
    ) -> Result<(), ScheduleBuildError> {
        (self.step)(world, self.label, graph);
        Ok(())
    }
}
