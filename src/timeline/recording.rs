//! Keeping the last seconds of the world.
//!
//! The shadow is a copy of every recorded value as of one frame. Each frame of the record holds
//! the values on its other side, so stepping over it either way is a swap with the shadow.

use super::{playback::Playback, snapshot::Column};
use crate::{
    edit::describe::Listing,
    engine,
    notices::{Severity, notify},
    value::{self, Value},
    view::settings::within,
};
use bevy::{
    ecs::{
        archetype::{Archetype, ArchetypeId},
        change_detection::Tick,
        entity::EntityHashMap,
        resource::IsResource,
    },
    platform::time::Instant,
    prelude::*,
    reflect::TypeRegistry,
};
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeSet, VecDeque},
    mem,
    ops::RangeInclusive,
    time::Duration,
};

pub const LENGTHS: RangeInclusive<f32> = 1.0..=600.0;
pub const BUDGETS: RangeInclusive<u32> = 1..=16_384;
/// Its cost is judged over this many frames, so that one slow frame does not stop it.
const FRAMES_JUDGED: u32 = 120;
/// A first copy of more entities than this would freeze the game.
const MOST_ENTITIES: u32 = 200_000;

#[derive(Resource, Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct RecordingSettings {
    pub is_on: bool,
    pub seconds: f32,
    pub megabytes: u32,
}

impl Default for RecordingSettings {
    fn default() -> Self {
        Self {
            is_on: true,
            seconds: 10.0,
            megabytes: 256,
        }
    }
}

impl RecordingSettings {
    pub fn mend(&mut self) {
        self.seconds = within(self.seconds, LENGTHS);
        self.megabytes = self.megabytes.clamp(*BUDGETS.start(), *BUDGETS.end());
    }
}

/// Why recording has stopped by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    TooSlow,
    TooLarge,
}

impl Stop {
    pub fn reason(self) -> &'static str {
        match self {
            Self::TooSlow => "Recording has stopped, since it takes over a tenth of the frame.",
            Self::TooLarge => {
                "Recording has stopped, since the world alone exceeds its memory budget."
            }
        }
    }
}

pub(super) struct Shadow {
    pub values: Vec<(Column, Value)>,
    archetype: ArchetypeId,
    /// The last pass that found the entity.
    seen: u32,
}

impl Shadow {
    pub fn get(&self, type_id: std::any::TypeId) -> Option<&Value> {
        self.values
            .iter()
            .find(|(column, _)| column.type_id == type_id)
            .map(|(_, value)| value)
    }

    fn swap(&mut self, column: Column, new: Option<Value>) -> Option<Value> {
        let position = self
            .values
            .iter()
            .position(|(other, _)| other.id == column.id);
        match (position, new) {
            (Some(position), Some(new)) => Some(mem::replace(&mut self.values[position].1, new)),
            (Some(position), None) => Some(self.values.remove(position).1),
            (None, new) => {
                self.values.extend(new.map(|new| (column, new)));
                None
            }
        }
    }

    fn bytes(&self) -> usize {
        size_of::<Self>() * 2
            + self
                .values
                .iter()
                .map(|(column, value)| column.bytes(Some(value)))
                .sum::<usize>()
    }
}

/// `None` means that the component, or the entity, is absent on the other side.
pub(super) enum Change {
    Component(Entity, Column, Option<Value>),
    Entity(Entity, Option<Shadow>),
}

impl Change {
    pub fn entity(&self) -> Entity {
        let (Self::Component(entity, ..) | Self::Entity(entity, _)) = self;
        *entity
    }

    fn bytes(&self) -> usize {
        match self {
            Self::Component(_, column, value) => column.bytes(value.as_ref()),
            Self::Entity(_, shadow) => size_of::<Self>() + shadow.as_ref().map_or(0, Shadow::bytes),
        }
    }

    pub fn swap_with(&mut self, shadows: &mut EntityHashMap<Shadow>) {
        match self {
            Self::Component(entity, column, value) => {
                *value = shadows
                    .get_mut(entity)
                    .and_then(|shadow| shadow.swap(*column, value.take()))
            }
            Self::Entity(entity, shadow) => {
                *shadow = match shadow.take() {
                    Some(shadow) => shadows.insert(*entity, shadow),
                    None => shadows.remove(entity),
                };
            }
        }
    }
}

pub(super) struct Frame {
    /// When it ended, by [`Playback::now`].
    pub time: f64,
    /// What it changed. The oldest frame's are never undone.
    pub changes: Vec<Change>,
    pub bytes: usize,
}

#[derive(Resource, Default)]
pub struct Recording {
    pub stopped: Option<Stop>,
    /// The user wants it to go on however slow it is.
    pub is_forced: bool,
    /// The game's own types that cannot be recorded.
    pub unreflected: BTreeSet<String>,
    pub(super) shadows: EntityHashMap<Shadow>,
    pub(super) frames: VecDeque<Frame>,
    pub(super) last_look: Tick,
    shadow_bytes: usize,
    frame_bytes: usize,
    /// For each archetype, its columns if its entities are recorded.
    archetypes: Vec<Option<Vec<Column>>>,
    pass: u32,
    cost: Cost,
}

#[derive(Default)]
struct Cost {
    since: Option<Instant>,
    spent: Duration,
    frames: u32,
}

impl Recording {
    pub fn frame_count(&self) -> usize {
        self.frames.len()
    }

    pub fn time_of(&self, frame: usize) -> Option<f64> {
        self.frames.get(frame).map(|frame| frame.time)
    }

    pub fn bytes(&self) -> usize {
        self.shadow_bytes + self.frame_bytes
    }

    /// Forgets all that was recorded.
    pub fn clear(&mut self) {
        *self = Self {
            stopped: self.stopped,
            is_forced: self.is_forced,
            ..default()
        };
    }

    pub(super) fn recount(&mut self) {
        self.shadow_bytes = self.shadows.values().map(Shadow::bytes).sum();
        self.frame_bytes = self.frames.iter().map(|frame| frame.bytes).sum();
    }

    fn columns_of(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        archetype: &Archetype,
    ) -> Option<Vec<Column>> {
        let is_resource = world
            .component_id::<IsResource>()
            .is_some_and(|id| archetype.contains(id));
        let infos = archetype
            .components()
            .iter()
            .filter_map(|id| world.components().get_info(*id));
        let infos =
            infos.filter(|_| is_resource || Listing::of(world, archetype) == Listing::Always);
        let columns = infos.filter_map(|info| {
            let column = Column::of(info, registry);
            self.unreflected.extend(
                (column.is_none() && engine::is_game(&info.name()))
                    .then(|| info.name().shortname().to_string()),
            );
            column
        });
        let columns: Vec<_> = columns.collect();
        (!columns.is_empty() || Listing::of(world, archetype) == Listing::Always).then_some(columns)
    }

    /// Brings the shadow up to date, and returns what would take it back.
    pub(super) fn look(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        now: Tick,
    ) -> Vec<Change> {
        for archetype in world.archetypes().iter().skip(self.archetypes.len()) {
            let columns = self.columns_of(world, registry, archetype);
            self.archetypes.push(columns);
        }
        self.pass = self.pass.wrapping_add(1);
        let (mut changes, mut found) = (
            Vec::with_capacity(self.frames.back().map_or(0, |frame| frame.changes.len())),
            0,
        );
        for (archetype, columns) in world
            .archetypes()
            .iter()
            .zip(&self.archetypes)
            .filter(|(archetype, _)| !archetype.is_empty())
        {
            let Some(columns) = columns else { continue };
            let readers: Vec<_> = columns
                .iter()
                .filter_map(|column| {
                    Some((
                        *column,
                        registry.get_type_data::<ReflectComponent>(column.type_id)?,
                    ))
                })
                .collect();
            for entity in archetype
                .entities()
                .iter()
                .filter_map(|entity| world.get_entity(entity.id()).ok())
            {
                found += 1;
                let copy = |reader: &ReflectComponent| {
                    value::copy(reader.reflect(entity)?.as_partial_reflect(), registry)
                };
                let Some(shadow) = self.shadows.get_mut(&entity.id()) else {
                    let values = readers
                        .iter()
                        .filter_map(|(column, reader)| Some((*column, copy(reader)?)))
                        .collect();
                    let shadow = Shadow {
                        values,
                        archetype: archetype.id(),
                        seen: self.pass,
                    };
                    self.shadow_bytes += shadow.bytes();
                    self.shadows.insert(entity.id(), shadow);
                    changes.push(Change::Entity(entity.id(), None));
                    continue;
                };
                shadow.seen = self.pass;
                let has_moved =
                    mem::replace(&mut shadow.archetype, archetype.id()) != archetype.id();
                let lost: Vec<_> = shadow
                    .values
                    .iter()
                    .take_while(|_| has_moved)
                    .map(|(column, _)| *column)
                    .filter(|column| !archetype.contains(column.id))
                    .collect();
                let changed = readers.iter().filter(|(column, _)| {
                    entity
                        .get_change_ticks_by_id(column.id)
                        .is_some_and(|ticks| ticks.is_changed(self.last_look, now))
                });
                let changed =
                    changed.filter_map(|(column, reader)| Some((*column, Some(copy(reader)?))));
                for (column, new) in lost.into_iter().map(|column| (column, None)).chain(changed) {
                    self.shadow_bytes += column.bytes(new.as_ref());
                    let old = shadow.swap(column, new);
                    self.shadow_bytes =
                        self.shadow_bytes.saturating_sub(column.bytes(old.as_ref()));
                    changes.push(Change::Component(entity.id(), column, old));
                }
            }
        }
        if found < self.shadows.len() {
            for (entity, shadow) in self
                .shadows
                .extract_if(|_, shadow| shadow.seen != self.pass)
            {
                self.shadow_bytes = self.shadow_bytes.saturating_sub(shadow.bytes());
                changes.push(Change::Entity(entity, Some(shadow)));
            }
        }
        self.last_look = now;
        changes
    }

    /// Adds to the newest frame what has been edited since it ended.
    pub(super) fn catch_up(&mut self, world: &mut World, registry: &TypeRegistry) {
        let now = world.increment_change_tick();
        let changes = self.look(world, registry, now);
        if let Some(frame) = self.frames.back_mut() {
            frame.changes.extend(changes);
        }
    }

    fn trim(&mut self, settings: &RecordingSettings) {
        let (budget, newest) = (
            (settings.megabytes as usize) << 20,
            self.frames.back().map_or(0.0, |frame| frame.time),
        );
        // A clock that stands still would otherwise keep frames for ever.
        let most_frames = settings.seconds as usize * 1000;
        while let Some(oldest) = self.frames.front()
            && (self.bytes() > budget
                || newest - oldest.time > f64::from(settings.seconds)
                || self.frames.len() > most_frames)
        {
            self.frame_bytes -= oldest.bytes;
            self.frames.pop_front();
        }
        if self.shadow_bytes > budget {
            self.stopped = Some(Stop::TooLarge);
        }
    }

    fn judge_cost(&mut self, started: Instant) {
        // The first frame copies the whole world, once.
        let Some(since) = self.cost.since else {
            self.cost.since = Some(Instant::now());
            return;
        };
        (self.cost.spent, self.cost.frames) =
            (self.cost.spent + started.elapsed(), self.cost.frames + 1);
        if self.cost.frames == FRAMES_JUDGED
            || self.cost.frames >= 8 && since.elapsed() > Duration::from_secs(2)
        {
            if is_too_slow(self.cost.spent, since.elapsed()) && !self.is_forced {
                self.stopped = Some(Stop::TooSlow);
            }
            self.cost = Cost {
                since: Some(Instant::now()),
                ..default()
            };
        }
    }
}

pub fn is_too_slow(spent: Duration, all: Duration) -> bool {
    spent * 10 > all
}

pub(super) fn record(world: &mut World) {
    let settings = world.resource::<RecordingSettings>().clone();
    world.resource_scope(|world, mut recording: Mut<Recording>| {
        if !settings.is_on || recording.stopped.is_some() {
            return recording.clear();
        }
        if world.entities().len() > MOST_ENTITIES
            && !recording.is_forced
            && world.entity_count() > MOST_ENTITIES
        {
            recording.stopped = Some(Stop::TooSlow);
        } else {
            let (started, now) = (Instant::now(), world.increment_change_tick());
            let mut changes =
                recording.look(world, &world.resource::<AppTypeRegistry>().read(), now);
            if recording.frames.is_empty() {
                changes.clear();
            }
            changes.shrink_to_fit();
            let bytes = size_of::<Frame>() + changes.iter().map(Change::bytes).sum::<usize>();
            recording.frame_bytes += bytes;
            recording.frames.push_back(Frame {
                time: world.resource::<Playback>().now,
                changes,
                bytes,
            });
            recording.trim(&settings);
            recording.judge_cost(started);
        }
        if let Some(stop) = recording.stopped {
            recording.clear();
            notify(
                world,
                Severity::Info,
                format!("{} The Timeline panel can start it again.", stop.reason()),
            );
        }
    });
}
