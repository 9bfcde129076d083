//! What the steps of one move share, and finding what they have left to do.

use super::{
    slot::Slot,
    state::{Visit, Writing},
};
use crate::timeline::{
    raw,
    record::{
        Record,
        batch::Sample,
        census::{self, Move, Standing},
        kinds::Kind,
        ticks::Span,
        track::Serial,
    },
    reviving::{Flaw, Revived},
};
use bevy::{
    ecs::{
        archetype::ArchetypeId,
        change_detection::{ComponentTicks, Tick},
        component::ComponentId,
        entity::EntityHashSet,
    },
    prelude::*,
    reflect::TypeRegistry,
};
use std::{any::TypeId, collections::BTreeMap};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    Past,
    Present,
    /// Doing what could not have been taken back.
    Resume,
}

/// What may not match the record, by recorded ids.
#[derive(Default)]
pub struct Dirty {
    /// In whether they exist, or in which components they have.
    pub entities: EntityHashSet,
    pub values: BTreeMap<ComponentId, EntityHashSet>,
}

impl Dirty {
    pub fn add(&mut self, slot: Slot) {
        self.values.entry(slot.id).or_default().insert(slot.entity);
    }

    pub fn add_all(&mut self, id: ComponentId, entities: impl Iterator<Item = Entity>) {
        let mut entities = entities.peekable();
        if entities.peek().is_some() {
            self.values.entry(id).or_default().extend(entities);
        }
    }
}

pub struct Stage<'a> {
    pub world: &'a mut World,
    pub registry: &'a TypeRegistry,
    pub record: &'a mut Record,
    pub visit: &'a mut Visit,
    pub serial: Serial,
    pub aim: Aim,
}

impl Stage<'_> {
    /// The archetype that an entity is to have. One that the editor has deleted keeps its own.
    pub fn wanted_home(&self, entity: Entity) -> Option<ArchetypeId> {
        let deleted = || self.visit.deleted.get(&entity).map(|it| it.archetype);
        self.visit.home(self.record, entity).or_else(deleted)
    }

    pub fn should_have(&self, Slot { entity, id }: Slot) -> bool {
        census::has(self.world, self.wanted_home(entity), id)
    }

    /// Whether adding or removing such a component is left to a resume.
    pub fn is_put_off(&self, kind: Kind) -> bool {
        kind.waits_for_resume
            || kind.has_hooks && self.visit.spares_hooks && self.aim != Aim::Present
    }

    pub fn take_census(&mut self) -> Vec<Move> {
        self.record.learn(self.world, self.registry);
        self.visit
            .census
            .learn_from(self.world, &self.record.census);
        self.visit.census.update(self.world).moves
    }

    pub fn changed_slots(&self, span: Span) -> Vec<Slot> {
        let tracks = self.record.recorded_tracks();
        let changed = tracks.flat_map(|track| {
            let (id, live) = (
                track.kind.id,
                track.changed_live(self.world, span).into_iter(),
            );
            live.map(move |live| Slot {
                entity: self.visit.recorded_id(live),
                id,
            })
        });
        changed.collect()
    }

    /// Notes all that happened to the live world within the span, and despawns what it gained.
    pub fn note_changes(&mut self, span: Span, dirty: &mut Dirty) {
        let mut moves = self.take_census();
        let is_stray = |stage: &Self, each: &Move| {
            let spawned = stage
                .world
                .get_entity(each.entity)
                .map(|it| it.spawn_tick());
            each.to
                .is_some_and(|it| stage.visit.census.standing(it) == Standing::Ordinary)
                && spawned.is_ok_and(|tick| span.contains(tick))
                && !stage.visit.roles.contains_key(&each.entity)
        };
        let strays: Vec<_> = moves.extract_if(.., |each| is_stray(self, each)).collect();
        for stray in &strays {
            self.world.try_despawn(stray.entity).ok();
        }
        if !strays.is_empty() {
            moves.extend(self.take_census());
        }
        if self.aim != Aim::Resume {
            dirty
                .entities
                .extend(moves.iter().map(|it| self.visit.recorded_id(it.entity)));
        }
        for slot in self.changed_slots(span.until(self.world.read_change_tick())) {
            // Writing an immutable one would run its hooks again.
            if self.record.kind(slot.id).is_some_and(|it| it.is_mutable)
                && !self.visit.edited.contains(&slot)
            {
                self.visit.originals.entry(slot).or_insert(None);
                dirty.add(slot);
            }
        }
    }
}

/// The value that a slot is to have: the present's own where that is wanted, or else a copy from the record.
pub struct Source<'a> {
    pub world: &'a mut World,
    pub registry: &'a TypeRegistry,
    pub visit: &'a mut Visit,
    pub record: &'a Record,
    pub aim: Aim,
}

impl Stage<'_> {
    /// Lends the record apart from the rest, since its samples borrow it.
    pub fn source(&mut self) -> Source<'_> {
        Source {
            world: self.world,
            registry: self.registry,
            visit: self.visit,
            record: self.record,
            aim: self.aim,
        }
    }
}

impl Source<'_> {
    pub fn wants_original(&self, entity: Entity) -> bool {
        self.aim == Aim::Present || self.visit.home(self.record, entity).is_none()
    }

    pub fn fetch(&mut self, kind: Kind, slot: Slot, sample: Option<Sample>) -> Option<Revived> {
        let original = self
            .wants_original(slot.entity)
            .then(|| self.visit.originals.remove(&slot));
        let (mut value, flaw) = match original.flatten().flatten() {
            Some(original) => (original, None),
            None => Revived::from_sample(self.world, self.registry, kind, sample?)?,
        };
        value.rename(self.world, self.registry, kind, &self.visit.ghosts);
        self.note_flaw(slot, flaw);
        Some(value)
    }

    pub fn note_flaw(&mut self, slot: Slot, flaw: Option<Flaw>) {
        match flaw {
            Some(flaw) => drop(self.visit.flaws.insert(slot, flaw)),
            None if self
                .visit
                .flaws
                .get(&slot)
                .is_none_or(|it| *it == Flaw::MadeUp) => {}
            None => drop(self.visit.flaws.remove(&slot)),
        }
    }

    /// Whether the live value is the present's, and has to be put aside before it is replaced.
    pub fn is_original(&self, slot: Slot) -> bool {
        self.aim == Aim::Past
            && !self.wants_original(slot.entity)
            && !self.visit.ghosts.contains_key(&slot.entity)
            && !self.visit.originals.contains_key(&slot)
    }

    /// Marks a value as changed, for the engine, and notes the ticks that the game is to find.
    pub fn stamp(&mut self, kind: Kind, slot: Slot, recorded: Option<ComponentTicks>) {
        let live = self.visit.live_id(slot.entity);
        let entity = self.world.get_entity(live).ok();
        let Some(ticks) = entity.and_then(|it| it.get_change_ticks_by_id(slot.id)) else {
            return;
        };
        if kind.type_id == TypeId::of::<Transform>()
            && let Some(placed) = entity.and_then(|it| it.get_change_ticks::<GlobalTransform>())
        {
            self.visit.placed.entry(slot.entity).or_insert(placed);
        }
        let now = self.world.change_tick();
        // A model's contents are recorded as entities of their own, so it must not spawn them again.
        let stamp = match kind.is_model() {
            true => Tick::new(now.get().wrapping_sub(Tick::MAX.get())),
            false => now,
        };
        raw::set_ticks(
            self.world,
            live,
            slot.id,
            ComponentTicks {
                changed: stamp,
                ..ticks
            },
        );
        let known = self.visit.written.entry(slot).or_insert(Writing {
            recorded: ticks,
            stamp,
        });
        *known = Writing {
            recorded: recorded.unwrap_or(known.recorded),
            stamp,
        };
    }
}
