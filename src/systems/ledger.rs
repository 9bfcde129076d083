//! Which system a change tick belongs to.

use super::catalog::Catalog;
use crate::{
    host::{
        reach::{Reach, Use},
        wrapping::{Instruments, Mark, SystemIndex},
    },
    timeline::{playback::Playback, record::ticks::Span, rewind::Rewind},
};
use bevy::{
    ecs::{archetype::Archetype, change_detection::Tick, component::ComponentId},
    prelude::*,
};
use std::{collections::VecDeque, mem};

/// 3 MB, or some 500 frames of a game with 500 systems.
const MOST_MARKS: usize = 1 << 18;
const MOST_FRAMES: usize = 600;

/// The marks of one frame.
struct Page {
    ticks: Span,
    marks: Vec<Mark>,
}

#[derive(Resource, Default)]
pub(super) struct Ledger {
    /// That of start-up, which spawns much that is never written again.
    first: Option<Page>,
    played: VecDeque<Page>,
    /// The last frame, if the game was held. A long pause must not push out those before it.
    held: Option<Page>,
    mark_count: usize,
    open_since: Tick,
    resumes: usize,
}

/// A component of an entity.
#[derive(Clone, Copy)]
pub struct Target<'w> {
    pub component: ComponentId,
    pub archetype: &'w Archetype,
}

#[derive(Clone, Copy)]
pub(super) struct Finding {
    pub system: SystemIndex,
    /// Otherwise it may have been a hook, an observer or a one-shot system that this one set off.
    pub is_direct: bool,
}

pub(super) fn start(world: &mut World) {
    world.resource_mut::<Ledger>().open_since = world.increment_change_tick();
}

pub(super) fn end_frame(world: &mut World) {
    let (now, instruments) = (
        world.increment_change_tick(),
        world.resource::<Instruments>().clone(),
    );
    let (has_run, resumes) = (
        world.resource::<Playback>().has_run(),
        world.resource::<Rewind>().resumes,
    );
    let ledger = world.resource_mut::<Ledger>().into_inner();
    let mut marks = instruments.marks();
    let page = Page {
        ticks: Span::between(mem::replace(&mut ledger.open_since, now), now),
        marks: marks.to_vec(),
    };
    marks.clear();
    // A resume gives the past's changes ticks of the present, which say nothing of who made them.
    if mem::replace(&mut ledger.resumes, resumes) != resumes {
        (ledger.played, ledger.held, ledger.mark_count) = default();
    } else if ledger.first.is_none() {
        ledger.first = Some(page);
    } else if has_run {
        ledger.push(page);
    } else {
        ledger.held = Some(page);
    }
}

impl Ledger {
    fn push(&mut self, page: Page) {
        self.mark_count += page.marks.len();
        self.played.push_back(page);
        while (self.mark_count > MOST_MARKS || self.played.len() > MOST_FRAMES)
            && let Some(oldest) = self.played.pop_front()
        {
            self.mark_count -= oldest.marks.len();
        }
    }
}

/// Who wrote `target` under this tick, or with no target, spawned or despawned something.
pub(super) fn find(world: &World, tick: Tick, target: Option<Target>) -> Option<Finding> {
    let (ledger, catalog) = (world.resource::<Ledger>(), world.resource::<Catalog>());
    if Span::between(ledger.open_since, world.read_change_tick()).contains(tick) {
        return find_among(
            &world.resource::<Instruments>().marks(),
            tick,
            target,
            catalog,
        );
    }
    let mut pages = ledger
        .held
        .iter()
        .chain(ledger.played.iter().rev())
        .chain(&ledger.first);
    find_among(
        &pages.find(|page| page.ticks.contains(tick))?.marks,
        tick,
        target,
        catalog,
    )
}

/// Two systems that can write one value never overlap, so its writer is the first of them to end after the write.
fn find_among(
    marks: &[Mark],
    tick: Tick,
    target: Option<Target>,
    catalog: &Catalog,
) -> Option<Finding> {
    let delay = |later: Tick| later.get().wrapping_sub(tick.get());
    let next_sync = marks.iter().filter(|it| delay(it.applied) < u32::MAX / 2);
    let next_sync = next_sync.min_by_key(|it| delay(it.applied));
    let limit = next_sync.map(|it| delay(it.applied))?;
    let mut ended: Vec<_> = marks
        .iter()
        .filter(|it| (1..=limit).contains(&delay(it.ended)))
        .collect();
    ended.sort_by_key(|it| delay(it.ended));
    // Nothing runs beside an exclusive system, so it had not begun if another ended first.
    let first = ended.first().map(|it| it.ended);
    ended.retain(|it| {
        Some(it.ended) == first || catalog.reach(it.system).is_some_and(|it| !it.is_exclusive)
    });
    let those = |test: &dyn Fn(&Reach) -> bool| {
        let systems = ended.iter().map(|it| it.system);
        Vec::from_iter(systems.filter(|it| catalog.reach(*it).is_some_and(test)))
    };
    let system = if ended.is_empty() {
        next_sync
            .map(|it| it.system)
            .filter(|it| catalog.reach(*it).is_some_and(|it| it.has_commands))?
    } else if let Some(Target {
        component,
        archetype,
    }) = target
    {
        let able = those(&|it| it.can_write(component, archetype));
        // The entity may have gained or lost a component since.
        let only = match those(&|it| it.declares(Use::Write, component)).as_slice() {
            [only] => Some(*only),
            _ => None,
        };
        able.first().copied().or(only)?
    } else {
        *those(&|it| it.is_exclusive).first()?
    };
    let is_direct = !ended.is_empty() && !catalog.reach(system)?.is_exclusive;
    Some(Finding { system, is_direct })
}
