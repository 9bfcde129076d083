//! Holding the game's systems while the engine's go on.
//!
//! Their wrappers hold them, and their conditions too, which would otherwise use up the messages and
//! changes that they watch. No schedule is built again for it, since that shuffles the systems that have
//! no set order. Only a condition that has no wrapper has to be put aside in a build.

use super::{
    Interlude,
    network::NeverPaused,
    painters::{self, Painter},
    reach::Reach,
    rebuilding,
    wrapping::{
        Tap,
        conditions::{self, Verdict},
    },
};
use crate::engine::{self, rewinding};
use bevy::{
    app::MainScheduleOrder,
    ecs::schedule::{ConditionWithAccess, InternedScheduleLabel, NodeId, ScheduleGraph, SystemKey},
    platform::collections::HashMap,
    prelude::*,
};
use std::{mem, sync::Arc};

/// Which of the game's systems are held.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Held {
    #[default]
    None,
    /// So that the game's gizmo lines follow an edit or a rewind.
    AllButPainters,
    All,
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

/// Those of one system or set.
#[derive(Default)]
pub struct Wrappers {
    pub tap: Option<Arc<Tap>>,
    pub reach: Option<Arc<Reach>>,
    /// `None` for a condition that has none.
    pub conditions: Vec<Option<Verdict>>,
}

/// The least hold that takes in a system or set.
#[derive(Clone, Copy)]
enum Threshold {
    Game(Held),
    Engine(EngineHeld),
}

struct Member {
    from: Threshold,
    wrappers: Wrappers,
}

#[derive(Default)]
struct Plan {
    members: HashMap<NodeId, Member>,
    put_aside: HashMap<NodeId, Vec<ConditionWithAccess>>,
}

#[derive(Resource, Default)]
pub(super) struct Hold {
    held: Held,
    engine: EngineHeld,
    /// The kinds that the game has.
    painters: Vec<Painter>,
    /// For each main schedule. The others run only when one of these says so.
    plans: HashMap<InternedScheduleLabel, Plan>,
}

impl Hold {
    pub(super) fn is_on(&self) -> bool {
        self.held != Held::None
    }

    fn takes(&self, member: &Member) -> bool {
        match member.from {
            Threshold::Game(from) => self.held >= from,
            Threshold::Engine(from) => self.is_on() && self.engine >= from,
        }
    }

    fn tell_wrappers(&self) {
        for member in self.plans.values().flat_map(|plan| plan.members.values()) {
            let (
                is_held,
                Wrappers {
                    tap, conditions, ..
                },
            ) = (self.takes(member), &member.wrappers);
            tap.iter().for_each(|tap| tap.set_held(is_held));
            conditions
                .iter()
                .flatten()
                .for_each(|it| it.set_held(is_held));
        }
    }
}

impl Member {
    fn has_bare_conditions(&self) -> bool {
        self.wrappers.conditions.iter().any(Option::is_none)
    }
}

pub(super) fn start(world: &mut World) {
    let labels = world.resource::<MainScheduleOrder>().labels.iter().copied();
    let plans = labels
        .filter(|label| !Interlude::includes(*label))
        .map(|label| (label, default()));
    let plans = plans.collect();
    world.insert_resource(Hold { plans, ..default() });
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

/// It counts only while the game is held.
pub fn set_engine(world: &mut World, held: EngineHeld) {
    let mut hold = world.resource_mut::<Hold>();
    if mem::replace(&mut hold.engine, held) != held {
        hold.tell_wrappers();
    }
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
    hold.tell_wrappers();
    let to_rebuild = hold
        .plans
        .iter()
        .filter(|(_, plan)| plan.members.values().any(Member::has_bare_conditions));
    for label in Vec::from_iter(to_rebuild.map(|(label, _)| *label)) {
        if let Some(schedule) = world.resource_mut::<Schedules>().get_mut(label) {
            rebuilding::request(schedule);
        }
    }
}

/// For a schedule that has taken the place of another.
pub fn forget(world: &mut World, label: InternedScheduleLabel) {
    if let Some(plan) = world.resource_mut::<Hold>().plans.get_mut(&label) {
        *plan = default();
    }
}

/// Call in each build of each schedule, once what can be wrapped has been.
pub fn prepare(
    world: &mut World,
    label: InternedScheduleLabel,
    graph: &mut ScheduleGraph,
    wrappers_of: impl Fn(NodeId) -> Wrappers,
) {
    world.try_resource_scope(|world, mut hold: Mut<Hold>| {
        let Some(mut plan) = hold.plans.remove(&label) else {
            return;
        };
        for (node, own) in plan.put_aside.drain() {
            swap_conditions(graph, node, own);
        }
        let keys = graph.systems.iter().map(|(key, ..)| key);
        for key in
            Vec::from_iter(keys.filter(|key| !plan.members.contains_key(&NodeId::System(*key))))
        {
            let node = NodeId::System(key);
            let member = hold.enroll(world, graph, key, wrappers_of(node));
            plan.members.extend(member.map(|it| (node, it)));
        }
        plan.add_sets(graph, wrappers_of);
        for (node, member) in &plan.members {
            if member.has_bare_conditions() && hold.takes(member) {
                let never = vec![initialized(world, false)];
                plan.put_aside
                    .insert(*node, swap_conditions(graph, *node, never));
            }
        }
        hold.plans.insert(label, plan);
        hold.tell_wrappers();
    });
}

impl Hold {
    /// `None` for a system that always runs.
    fn enroll(
        &mut self,
        world: &mut World,
        graph: &mut ScheduleGraph,
        key: SystemKey,
        mut wrappers: Wrappers,
    ) -> Option<Member> {
        let name = graph.systems.get(key)?.name();
        let from = if let Some(start) = rewinding::held_in_the_past(&name) {
            // The engine's own conditions go on.
            wrappers.conditions.clear();
            Threshold::Engine(match start {
                rewinding::STATE_SYSTEMS => EngineHeld::States,
                _ => EngineHeld::ForThePast,
            })
        } else if world.resource::<NeverPaused>().keeps_running(&name) {
            return None;
        } else if engine::is_game_or_library(&name) {
            let painter = wrappers
                .reach
                .as_ref()
                .and_then(|it| painters::classify(it, world));
            self.painters
                .extend(painter.filter(|it| !self.painters.contains(it)));
            Threshold::Game(if painter.is_some() {
                Held::All
            } else {
                Held::AllButPainters
            })
        } else {
            engine::systems::meshes_games_lines(&name).then_some(Threshold::Game(Held::All))?
        };
        if wrappers.tap.is_none() {
            let mut always = initialized(world, true);
            wrappers
                .conditions
                .push(conditions::watch(&mut always, world));
            graph.systems.get_conditions_mut(key)?.push(always);
        }
        Some(Member { from, wrappers })
    }
}

impl Plan {
    /// A set's conditions are held when all its systems are.
    fn add_sets(&mut self, graph: &ScheduleGraph, wrappers_of: impl Fn(NodeId) -> Wrappers) {
        for (_, former) in self.members.extract_if(|node, _| node.is_set()) {
            former
                .wrappers
                .conditions
                .iter()
                .flatten()
                .for_each(|it| it.set_held(false));
        }
        for (key, ..) in graph
            .system_sets
            .iter()
            .filter(|(.., conditions)| !conditions.is_empty())
        {
            let node = NodeId::Set(key);
            if let Some(from) = self.threshold_of(graph, node).map(Threshold::Game) {
                self.members.insert(
                    node,
                    Member {
                        from,
                        wrappers: wrappers_of(node),
                    },
                );
            }
        }
    }

    fn threshold_of(&self, graph: &ScheduleGraph, node: NodeId) -> Option<Held> {
        match (node, self.members.get(&node).map(|it| it.from)) {
            (_, Some(Threshold::Game(from))) => Some(from),
            (NodeId::System(_), _) => None,
            (NodeId::Set(_), _) => (graph.hierarchy().graph().neighbors(node))
                .try_fold(Held::AllButPainters, |most, it| {
                    Some(most.max(self.threshold_of(graph, it)?))
                }),
        }
    }
}

/// A build pass runs after the schedule has initialised its own.
fn initialized(world: &mut World, answer: bool) -> ConditionWithAccess {
    let mut new = ConditionWithAccess::new(Box::new(IntoSystem::into_system(move || answer)));
    new.access = new.condition.initialize(world);
    new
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
