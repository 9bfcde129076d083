//! The values that the game's components have had. It reads the world, and never changes it.

pub mod assets;
pub mod batch;
pub mod census;
pub mod copying;
pub mod kinds;
pub mod ticks;
pub mod track;
mod weighing;

use crate::value::End;
use batch::Tools;
use bevy::{
    ecs::{archetype::ArchetypeId, change_detection::Tick, component::ComponentId},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
};
use census::{Census, Shuffle, Standing};
use kinds::Kind;
use std::collections::BTreeMap;
use ticks::Span;
use track::{Look, Serial, Track};

/// Who came, went or changed their components between two looks. The tracks have the values.
pub struct Delta {
    pub serial: Serial,
    pub tick: Tick,
    pub shuffle: Shuffle,
}

/// Values to copy whatever their ticks say.
pub type Forced = HashMap<ComponentId, Vec<Entity>>;

#[derive(Default)]
pub struct Record {
    /// Also for what is left out, so that a change to it can be named.
    pub tracks: BTreeMap<ComponentId, Track>,
    pub census: Census,

    pub tools: Tools,
    /// How many entities and values the last look had to look up.
    pub visited: usize,
    ignored: HashSet<ComponentId>,
    last_look: Option<(Serial, Tick)>,
}

impl Record {
    pub fn bytes(&self) -> usize {
        let tracks = self.tracks.values().map(Track::bytes).sum::<usize>();
        tracks + self.census.bytes() + self.tools.assets.bytes()
    }

    pub fn kind(&self, id: ComponentId) -> Option<Kind> {
        self.tracks.get(&id).map(|track| track.kind)
    }

    pub fn kinds_in(&self, world: &World, archetype: Option<ArchetypeId>) -> Vec<Kind> {
        let archetype = archetype.and_then(|id| world.archetypes().get(id));
        let ids = archetype.into_iter().flat_map(|it| it.iter_components());
        ids.filter_map(|id| self.kind(id)).collect()
    }

    pub fn recorded_tracks(&self) -> impl Iterator<Item = &Track> {
        self.tracks.values().filter(|track| track.kind.way.is_ok())
    }

    /// Takes in the archetypes, and so the components, that the world has gained.
    pub fn learn(&mut self, world: &World, registry: &TypeRegistry) {
        for archetype in world
            .archetypes()
            .iter()
            .skip(self.census.archetype_count())
        {
            for id in archetype.iter_components() {
                if self.tracks.contains_key(&id) || self.ignored.contains(&id) {
                    continue;
                }
                let info = world.components().get_info(id);
                let sample = archetype.entities().first().map(|it| it.id());
                match info.and_then(|info| Kind::of(world, registry, info, sample)) {
                    Some(kind) => drop(self.tracks.insert(id, Track::new(world, kind))),
                    None => drop(self.ignored.insert(id)),
                }
                // The engine knows a relationship's target for one only once its source is registered too.
                if let Some(End::Source { target }) = End::of(world, id)
                    && let Some(info) = world.components().get_info(target)
                    && let Some((track, kind)) = self
                        .tracks
                        .get_mut(&target)
                        .zip(Kind::of(world, registry, info, None))
                {
                    track.kind = kind;
                }
            }
            let holds_state = archetype
                .iter_components()
                .any(|id| self.tracks.contains_key(&id));
            let standing = Standing::of(world, archetype, holds_state);
            self.census.add(world, archetype, standing);
            for id in archetype
                .iter_components()
                .filter(|_| standing != Standing::Unrecorded)
            {
                self.tracks
                    .entry(id)
                    .and_modify(|track| track.is_found_in(archetype));
            }
        }
    }

    /// Copies what has changed since the last look. The first copies everything.
    pub fn look(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        mut forced: Forced,
    ) -> Delta {
        let now = world.increment_change_tick();
        let (serial, span) = match self.last_look {
            Some((Serial(last), tick)) => (Serial(last + 1), Span::between(tick, now)),
            None => (Serial::default(), Span::ALWAYS),
        };
        self.learn(world, registry);
        let mut shuffle = self.census.update(world);
        if self.last_look.replace((serial, now)).is_none() {
            shuffle = default();
        }
        // An entity whose deletion was undone brings values that changed long ago.
        for arrival in shuffle.moves.iter().filter(|it| it.from.is_none()) {
            let spawned = world
                .entities()
                .entity_get_spawn_or_despawn_tick(arrival.entity);
            if !spawned.is_some_and(|tick| span.contains(tick)) {
                for kind in self.kinds_in(world, arrival.to) {
                    forced.entry(kind.id).or_default().push(arrival.entity);
                }
            }
        }
        let mut look = Look {
            world,
            registry,
            census: &self.census,
            tools: &mut self.tools,
            serial,
            span,
        };
        self.visited = self.census.visited;
        for track in self.tracks.values_mut().filter(|it| it.kind.way.is_ok()) {
            let forced = forced.get(&track.kind.id).map_or(&[][..], Vec::as_slice);
            self.visited += track.record(&mut look, forced);
        }
        Delta {
            serial,
            tick: now,
            shuffle,
        }
    }

    /// Gives up the state before a look. `kept` is the last look of the oldest frame that stays.
    pub fn fold(&mut self, world: &World, delta: &Delta, kept: Serial) {
        for each in &delta.shuffle.moves {
            let had = each.from.and_then(|id| world.archetypes().get(id));
            for id in had.into_iter().flat_map(|it| it.iter_components()) {
                if !census::has(world, each.to, id)
                    && let Some(track) = self.tracks.get_mut(&id)
                {
                    track.forget_oldest_of(each.entity);
                }
            }
        }
        (self.tracks.values_mut()).for_each(|track| track.fold(delta.serial, kept));
    }
}
