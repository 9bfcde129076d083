//! How a system stands to the world's data and to the other systems of its schedule.

use super::{
    catalog::{Catalog, ScheduleEntry},
    naming,
};
use crate::host::{reach::Use, wrapping::SystemIndex};
use bevy::{
    ecs::{
        component::ComponentId,
        resource::IsResource,
        schedule::{NodeId, ScheduleGraph, graph::Direction},
    },
    prelude::*,
};

/// Some components and resources, by their short names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Data {
    Listed(Vec<String>),
    Everything,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Neighbour {
    System(SystemIndex),
    Set(String),
}

/// Another system that can run before or after this one, though it matters which.
#[derive(Debug)]
pub struct Conflict {
    pub other: SystemIndex,
    pub over: Data,
}

pub struct Relations {
    pub writes: Data,
    /// Without what it also writes.
    pub reads: Data,
    /// What it, or a set that it is in, was told to run after.
    pub after: Vec<Neighbour>,
    pub before: Vec<Neighbour>,
    /// With the game's systems first.
    pub conflicts: Vec<Conflict>,
}

impl Relations {
    /// `None` until its schedule has run.
    pub fn of(world: &World, index: SystemIndex) -> Option<Self> {
        let catalog = world.resource::<Catalog>();
        let system = catalog.system(index)?;
        let (reach, schedule) = (system.reach.as_deref()?, catalog.schedule(system.schedule)?);
        let access = reach.combined();
        let bounded = |set| {
            Some(set)
                .filter(|_| !reach.is_exclusive)
                .and_then(Result::ok)
        };
        let reads = bounded(access.try_reads_and_writes());
        let mut relations = Self {
            writes: Data::of(world, bounded(access.try_writes()).map(|it| it.iter())),
            reads: Data::of(
                world,
                reads.map(|it| it.iter().filter(|id| !access.has_write(*id))),
            ),
            after: Vec::new(),
            before: Vec::new(),
            conflicts: Vec::new(),
        };
        let Some(graph) = world
            .resource::<Schedules>()
            .get(schedule.label)
            .map(Schedule::graph)
        else {
            return Some(relations);
        };
        let nodes = || {
            system
                .sets
                .iter()
                .copied()
                .map(NodeId::Set)
                .chain([NodeId::System(system.key)])
        };
        for (list, direction) in [
            (&mut relations.after, Direction::Incoming),
            (&mut relations.before, Direction::Outgoing),
        ] {
            for next in
                nodes().flat_map(|it| graph.dependency().graph().neighbors_directed(it, direction))
            {
                add_neighbour(graph, schedule, next, list);
            }
            list.sort();
            list.dedup();
        }
        for (a, b, shared) in graph.conflicting_systems().iter() {
            let other = [(a, b), (b, a)]
                .into_iter()
                .find(|(own, _)| **own == system.key);
            if let Some(other) = other.and_then(|(_, other)| schedule.by_key.get(other)) {
                let over = Data::of(world, (!shared.is_empty()).then(|| shared.iter().copied()));
                relations.conflicts.push(Conflict {
                    other: *other,
                    over,
                });
            }
        }
        relations.conflicts.sort_by_key(|it| {
            (
                catalog.system(it.other).map(|it| it.party),
                it.over == Data::Everything,
                catalog.name(it.other),
            )
        });
        Some(relations)
    }
}

impl Data {
    fn of(world: &World, ids: Option<impl Iterator<Item = ComponentId>>) -> Self {
        let Some(ids) = ids else {
            return Self::Everything;
        };
        let ids = ids.filter(|id| Some(*id) != world.component_id::<IsResource>());
        let names = ids.filter_map(|id| Some(naming::short(&world.components().get_name(id)?)));
        let mut names: Vec<_> = names.collect();
        names.sort();
        Self::Listed(names)
    }
}

/// A set with no name stands for its members. A sync point stands for nothing.
fn add_neighbour(
    graph: &ScheduleGraph,
    schedule: &ScheduleEntry,
    node: NodeId,
    list: &mut Vec<Neighbour>,
) {
    match node {
        NodeId::System(key) => {
            list.extend(schedule.by_key.get(&key).copied().map(Neighbour::System))
        }
        NodeId::Set(key) => match schedule.sets.get(&key).and_then(|set| set.name.clone()) {
            Some(name) => list.push(Neighbour::Set(name)),
            None => (graph.hierarchy().graph().neighbors(node))
                .for_each(|member| add_neighbour(graph, schedule, member, list)),
        },
    }
}

/// The systems that ask for one entity's component, the game's first. Readers are those that only read.
pub fn users_of(
    world: &World,
    entity: Entity,
    component: ComponentId,
    usage: Use,
) -> Vec<SystemIndex> {
    let (catalog, Ok(entity)) = (world.resource::<Catalog>(), world.get_entity(entity)) else {
        return Vec::new();
    };
    let users = catalog.systems().filter(|(_, system)| {
        let declares = |usage| {
            let reach = system.reach.as_deref();
            reach.is_some_and(|it| it.declares_within(usage, component, entity.archetype()))
        };
        declares(usage)
            && (usage == Use::Write || !declares(Use::Write))
            && !crate::engine::is_editor(&system.path)
    });
    let mut users: Vec<_> = users.collect();
    users.sort_by_key(|(_, system)| (system.party, &system.name));
    users.into_iter().map(|(index, _)| index).collect()
}
