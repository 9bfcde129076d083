//! Holding the game's systems while the engine's go on.
//!
//! A run condition that stayed on every system would cost time on each frame, and the game's own
//! conditions would still run and use up the messages and changes that they watch. So pausing
//! rebuilds each schedule with the game's conditions put aside, and resuming puts them back.

use super::{
    network::NeverPaused,
    painters::{self, Painter},
};
use crate::engine::{self, rewinding};
use bevy::{
    app::MainScheduleOrder,
    ecs::schedule::{
        ConditionWithAccess, FlattenedDependencies, InternedScheduleLabel, NodeId,
        ScheduleBuildError, ScheduleBuildPass, ScheduleGraph, SystemKey, SystemSetKey,
        graph::DiGraph,
    },
    platform::{
        collections::{HashMap, HashSet},
        hash::FixedHasher,
    },
    prelude::*,
};
use std::mem;

/// Which of the game's systems are held.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Held {
    #[default]
    None,
    All,
    /// So that the game's gizmo lines follow an edit or a rewind.
    AllButPainters,
}

/// Which of the engine's systems are held along with the game's.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum EngineHeld {
    #[default]
    None,
    /// So that a transition that the game asked for waits for its next frame.
    States,
    /// Also those that would take a recorded frame for something that is happening.
    ForThePast,
}

#[derive(Resource, Default)]
pub(super) struct Hold {
    held: Held,
    engine: EngineHeld,
    /// The kinds that the game has.
    painters: Vec<Painter>,
    /// The main schedules, which cannot be looked up while a frame runs.
    schedules: Vec<InternedScheduleLabel>,
    put_aside: HashMap<InternedScheduleLabel, HashMap<NodeId, Vec<ConditionWithAccess>>>,
    /// The systems whose last condition is ours, and asks for `engine`.
    conditioned: HashMap<InternedScheduleLabel, Vec<SystemKey>>,
}

impl Hold {
    pub(super) fn is_on(&self) -> bool {
        self.held != Held::None
    }
}

/// Configuring this is how a schedule is made to rebuild.
#[derive(SystemSet, Clone, Debug, PartialEq, Eq, Hash)]
struct Rebuild;

pub(super) fn start(world: &mut World) {
    let schedules = world.resource::<MainScheduleOrder>().labels.clone();
    let is_ours = |label: &InternedScheduleLabel| {
        super::Interlude::ALL
            .iter()
            .any(|ours| *label == bevy::ecs::schedule::ScheduleLabel::intern(ours))
    };
    world.insert_resource(Hold {
        schedules: schedules
            .into_iter()
            .filter(|label| !is_ours(label))
            .collect(),
        ..default()
    });
}

pub fn is_on(world: &World) -> bool {
    world.get_resource::<Hold>().is_some_and(Hold::is_on)
}

/// Whether the world shows a recorded frame, or has only just stopped doing so.
pub fn is_in_the_past(world: &World) -> bool {
    world
        .get_resource::<Hold>()
        .is_some_and(|it| it.engine == EngineHeld::ForThePast)
}

/// It counts only while the game is held, and rebuilds nothing.
pub fn set_engine(world: &mut World, held: EngineHeld) {
    world.resource_mut::<Hold>().engine = held;
}

/// Call between two of the main schedules.
pub fn set(world: &mut World, held: Held) {
    let mut hold = world.resource_mut::<Hold>();
    // If only some could draw again, the lines of the others would vanish.
    let can_repaint = hold.painters == [Painter::OnlyDraws];
    let held = if held == Held::AllButPainters && !can_repaint {
        Held::All
    } else {
        held
    };
    if mem::replace(&mut hold.held, held) == held {
        return;
    }
    for label in hold.schedules.clone() {
        if let Some(schedule) = world.resource_mut::<Schedules>().get_mut(label) {
            schedule
                .add_build_pass(HoldPass(label))
                .configure_sets(Rebuild);
        }
    }
}

fn is_held(system: &str, held: Held) -> bool {
    engine::is_game_or_library(system)
        || held == Held::All && engine::systems::meshes_games_lines(system)
}

#[derive(Debug)]
struct HoldPass(InternedScheduleLabel);

impl ScheduleBuildPass for HoldPass {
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
        let mut hold = world.resource_mut::<Hold>();
        for (node, own) in hold.put_aside.remove(&self.0).unwrap_or_default() {
            swap_conditions(graph, node, own);
        }
        for key in hold.conditioned.remove(&self.0).unwrap_or_default() {
            graph.systems.get_conditions_mut(key).and_then(Vec::pop);
        }
        let held = hold.held;
        if held == Held::None {
            return Ok(());
        }
        let kept = add_conditions(world, graph);
        world
            .resource_mut::<Hold>()
            .conditioned
            .insert(self.0, kept);
        let exempt = world.resource::<NeverPaused>();
        let keys: Vec<_> = graph
            .systems
            .iter()
            .filter(|(_, system, _)| {
                is_held(&system.name(), held) && !exempt.keeps_running(&system.name())
            })
            .map(|(key, ..)| key)
            .collect();
        let mut systems = HashSet::new();
        for key in keys {
            let painter = graph
                .systems
                .get_mut(key)
                .filter(|system| engine::is_game_or_library(&system.name()))
                .and_then(|system| painters::classify(system, world));
            let known = &mut world.resource_mut::<Hold>().painters;
            known.extend(painter.filter(|painter| !known.contains(painter)));
            if held == Held::All || painter.is_none() {
                systems.insert(NodeId::System(key));
            }
        }
        let sets = graph
            .system_sets
            .iter()
            .filter(|(_, _, conditions)| !conditions.is_empty())
            .map(|(key, ..)| NodeId::Set(key));
        let sets: Vec<_> = sets
            .filter(|set| holds_only(graph, *set, &systems))
            .collect();
        let put_aside = systems.into_iter().chain(sets).map(|node| {
            let never = initialized(world, || false);
            (node, swap_conditions(graph, node, vec![never]))
        });
        let put_aside = put_aside.collect();
        world
            .resource_mut::<Hold>()
            .put_aside
            .insert(self.0, put_aside);
        Ok(())
    }
}

/// A build pass runs after the schedule has initialised its own.
fn initialized<M>(world: &mut World, condition: impl SystemCondition<M>) -> ConditionWithAccess {
    let mut new = ConditionWithAccess::new(Box::new(IntoSystem::into_system(condition)));
    new.access = new.condition.initialize(world);
    new
}

fn add_conditions(world: &mut World, graph: &mut ScheduleGraph) -> Vec<SystemKey> {
    let held = graph.systems.iter().filter_map(|(key, system, _)| {
        let start = rewinding::held_in_the_past(&system.name())?;
        Some((
            key,
            if start == rewinding::STATE_SYSTEMS {
                EngineHeld::States
            } else {
                EngineHeld::ForThePast
            },
        ))
    });
    let held: Vec<_> = held.collect();
    for (key, from) in held.iter().copied() {
        let condition = initialized(world, move |hold: Res<Hold>| hold.engine < from);
        if let Some(conditions) = graph.systems.get_conditions_mut(key) {
            conditions.push(condition);
        }
    }
    held.into_iter().map(|(key, _)| key).collect()
}

fn holds_only(graph: &ScheduleGraph, node: NodeId, held: &HashSet<NodeId>) -> bool {
    match node {
        NodeId::System(_) => held.contains(&node),
        NodeId::Set(_) => graph
            .hierarchy()
            .graph()
            .neighbors(node)
            .all(|member| holds_only(graph, member, held)),
    }
}

fn swap_conditions(
    graph: &mut ScheduleGraph,
    node: NodeId,
    new: Vec<ConditionWithAccess>,
) -> Vec<ConditionWithAccess> {
    let conditions = match node {
        NodeId::System(key) => graph.systems.get_conditions_mut(key),
        NodeId::Set(key) => graph.system_sets.get_conditions_mut(key),
    };
    conditions
        .map(|conditions| mem::replace(conditions, new))
        .unwrap_or_default()
}

/// The engine keeps all messages until the next fixed step, so the game loses none while it is held.
/// These kinds go on arriving, though, and would pile up.
pub(super) fn expire_chatter(world: &mut World) {
    use bevy::{
        picking::{backend::PointerHits, pointer::PointerInput},
        window::RequestRedraw,
        winit::RawWinitWindowEvent,
    };
    fn expire<M: Message>(world: &mut World) {
        if let Some(mut messages) = world.get_resource_mut::<Messages<M>>() {
            messages.update();
        }
    }
    expire::<AssetEvent<GizmoAsset>>(world);
    expire::<PointerHits>(world);
    expire::<PointerInput>(world);
    expire::<RequestRedraw>(world);
    if let Some(mut raw) = world.get_resource_mut::<Messages<RawWinitWindowEvent>>() {
        raw.clear();
    }
}
