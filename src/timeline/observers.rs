//! Keeping the game's observers from hearing a rewind, and bringing back those of an entity that returns.
//!
//! The engine asks an observer's conditions before it touches its system. So for the length of a change
//! each observer is swapped for one whose condition never holds, and stays registered as it was.

use super::{raw, record::ticks::Span, recording::Recording};
use crate::{
    engine::{
        self, libraries,
        ownership::{Ownership, Party},
    },
    host::network::NeverPaused,
};
use bevy::{
    ecs::{
        entity::EntityHashMap,
        entity_disabling::Disabled,
        observer::{ObservedBy, ObserverDescriptor},
    },
    prelude::*,
};
use std::mem;

#[derive(Event)]
struct Never;

fn stand_in() -> Observer {
    Observer::new(|_: On<Never>| {})
}

/// Whose observers are not to hear something.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Deaf {
    Game,
    GameAndPhysics,
}

impl Deaf {
    /// Other libraries keep indexes of their own that have to follow.
    fn of(observer: &Observer, ownership: &Ownership, outside: &NeverPaused) -> Option<Self> {
        let name = observer.system_name();
        if libraries::is_physics_engine(&name) {
            return Some(Self::GameAndPhysics);
        }
        let is_games = engine::is_game_or_library(&name) && ownership.of(&name) == Party::Game;
        (is_games && !outside.keeps_running(&name)).then_some(Self::Game)
    }

    fn in_world(world: &World, observer: &Observer) -> Option<Self> {
        Self::of(observer, world.resource(), world.resource())
    }
}

struct Gag {
    when: Deaf,
    /// The silent observer, or while that is in place the real one.
    other: Observer,
    is_on: bool,
}

#[derive(Default)]
pub struct Gags(EntityHashMap<Option<Gag>>);

impl Gags {
    pub fn put_on(&mut self, world: &mut World, deaf: Deaf) {
        let mut all = world.query_filtered::<(Entity, &Observer), Allow<Disabled>>();
        let new = all
            .iter(world)
            .filter(|(entity, _)| !self.0.contains_key(entity));
        let new =
            new.map(|(entity, it)| (entity, Deaf::in_world(world, it), it.descriptor().clone()));
        for (entity, when, descriptor) in new.collect::<Vec<_>>() {
            let gag = when.and_then(|when| {
                let (other, is_on) = (silent(world, &descriptor)?, false);
                Some(Gag { when, other, is_on })
            });
            self.0.insert(entity, gag);
        }
        self.switch(world, Some(deaf));
    }

    pub fn take_off(&mut self, world: &mut World) {
        self.switch(world, None);
    }

    fn switch(&mut self, world: &mut World, deaf: Option<Deaf>) {
        for (entity, slot) in &mut self.0 {
            let Some(gag) = slot
                .as_mut()
                .filter(|it| it.is_on != (Some(it.when) <= deaf))
            else {
                continue;
            };
            if let Some(mut live) = world.get_mut::<Observer>(*entity) {
                mem::swap(live.bypass_change_detection(), &mut gag.other);
                gag.is_on ^= true;
            } else if let Some(gag) = slot.take().filter(|it| it.is_on && it.when == Deaf::Game) {
                world.resource_mut::<Rescued>().keep(gag.other);
            }
        }
    }
}

fn silent(world: &mut World, real: &ObserverDescriptor) -> Option<Observer> {
    // Its condition is initialised only by adding it to a world.
    let entity = world.spawn(stand_in().run_if(|| false)).id();
    Some(raw::described_as(take_out(world, entity)?, real))
}

/// Removing an observer also makes it forget what it watched.
fn take_out(world: &mut World, entity: Entity) -> Option<Observer> {
    world.flush();
    let observer = world.get_entity_mut(entity).ok()?.take::<Observer>();
    world.try_despawn(entity).ok();
    observer
}

/// The observers that went with the one entity that they watched.
#[derive(Resource, Default)]
pub struct Rescued {
    observers: Vec<Dated<Observer>>,
    /// An entity, and the one that took its place at a resume.
    heirs: Vec<Dated<[Entity; 2]>>,
}

struct Dated<T> {
    value: T,
    /// In seconds of play, from the end of its frame.
    time: Option<f64>,
}

impl Rescued {
    fn keep(&mut self, value: Observer) {
        self.observers.push(Dated { value, time: None });
    }
}

pub(super) fn rescue(
    removal: On<Remove, Observer>,
    mut observers: Query<&mut Observer, Allow<Disabled>>,
    watched: Query<(), (With<ObservedBy>, Allow<Disabled>)>,
    (ownership, outside): (Res<Ownership>, Res<NeverPaused>),
    mut rescued: If<ResMut<Rescued>>,
) {
    if let Ok(mut observer) = observers.get_mut(removal.entity)
        && matches!(observer.descriptor().entities(), [only] if !watched.contains(*only))
        && Deaf::of(&observer, &ownership, &outside) == Some(Deaf::Game)
    {
        let stand_in = raw::described_as(stand_in(), observer.descriptor());
        rescued.keep(mem::replace(&mut *observer, stand_in));
    }
}

pub(super) fn forget_old(mut rescued: ResMut<Rescued>, recording: Res<Recording>) {
    let [oldest, newest] =
        [recording.frames.front(), recording.frames.back()].map(|it| Some(it?.time));
    let is_recent = |time: &mut Option<f64>| {
        *time = time.or(newest);
        oldest.is_some() && *time >= oldest
    };
    rescued.observers.retain_mut(|it| is_recent(&mut it.time));
    rescued.heirs.retain_mut(|it| is_recent(&mut it.time));
}

/// The game will add them again when it gets there.
pub fn remove_added_within(world: &mut World, span: Span) {
    let mut all = world.query_filtered::<(EntityRef, &Observer), Allow<Disabled>>();
    let later = all.iter(world).filter(|(entity, observer)| {
        span.contains(entity.spawn_tick()) && Deaf::in_world(world, observer) == Some(Deaf::Game)
    });
    for entity in later.map(|(entity, _)| entity.id()).collect::<Vec<_>>() {
        world.try_despawn(entity).ok();
    }
}

/// Gives each entity that has come back the observers that it had.
pub fn reattach(world: &mut World, ghosts: &EntityHashMap<Entity>) {
    world.resource_scope(|world, mut rescued: Mut<Rescued>| {
        let mut now = ghosts.clone();
        for [former, heir] in rescued.heirs.iter().map(|it| it.value) {
            now.extend(now.get(&former).map(|ghost| (heir, *ghost)));
        }
        let ghost_of = |it: &Observer| now.get(it.descriptor().entities().first()?).copied();
        let theirs = rescued
            .observers
            .extract_if(.., |it| ghost_of(&it.value).is_some());
        for Dated { value, .. } in theirs {
            ghost_of(&value).and_then(|ghost| attach(world, value, ghost));
        }
        let heirs = ghosts.iter().map(|(former, heir)| [*former, *heir]);
        rescued
            .heirs
            .extend(heirs.map(|value| Dated { value, time: None }));
    });
}

fn attach(world: &mut World, observer: Observer, ghost: Entity) -> Option<()> {
    // A hook may have given it a new one.
    let others = world
        .get_entity(ghost)
        .ok()?
        .get::<ObservedBy>()
        .map(ObservedBy::get);
    let mut others = others
        .into_iter()
        .flatten()
        .filter_map(|it| world.get::<Observer>(*it));
    if others.any(|other| other.system_name() == observer.system_name()) {
        return None;
    }
    let holder = world.spawn(stand_in()).id();
    let real = raw::described_as(
        observer,
        &world.get::<Observer>(holder)?.descriptor().clone(),
    );
    *world.get_mut::<Observer>(holder)? = real;
    let observer = take_out(world, holder)?;
    world.spawn(observer.with_entity(ghost));
    Some(())
}
