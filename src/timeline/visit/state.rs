//! How the live world differs from the present during a visit.

use super::{hook_view::HookView, slot::Slot};
use crate::{
    index::presence::Parked,
    timeline::{
        observers::Gags,
        raw,
        record::{Record, census::Census, kinds::Kind},
        recording::Recording,
        reviving::{Flaw, Revived},
    },
};
use bevy::{
    ecs::{
        archetype::ArchetypeId,
        change_detection::{ComponentTicks, Tick},
        entity::{EntityHashMap, EntityHashSet},
        error::{FallbackErrorHandler, debug},
    },
    input_focus::InputFocus,
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::TypeRegistry,
};

#[derive(Clone, Copy)]
pub(super) struct Writing {
    /// The ticks that the value had when it was recorded.
    pub recorded: ComponentTicks,
    /// The tick that we gave it. Any other means that someone else has written it since.
    pub stamp: Tick,
}

/// An entity that the editor has deleted, as it is in the present.
#[derive(Clone, Copy)]
pub(super) struct Deleted {
    pub marker: Parked,
    pub archetype: ArchetypeId,
}

pub struct Visit {
    /// The one that is shown.
    pub frame: usize,
    pub departure: Tick,
    /// For each despawned entity that has been shown again, the new entity that plays it.
    pub ghosts: EntityHashMap<Entity>,
    /// The reverse. It keeps the ghosts that have left.
    pub(super) roles: EntityHashMap<Entity>,

    /// The components of each entity at the shown frame, where they may not be those of the present.
    pub homes: EntityHashMap<Option<ArchetypeId>>,
    /// The live entities that do not exist at the shown frame.
    pub(super) veiled: EntityHashSet,
    pub(super) to_disable: EntityHashSet,
    /// The game's components that have hooks are left as they are until a resume.
    pub(super) spares_hooks: bool,
    pub(super) hook_view: HookView,
    pub(super) focus: Option<InputFocus>,
    pub(super) deleted: EntityHashMap<Deleted>,
    /// The present's values. `None` where a hook got there first, and the record must serve.
    pub originals: HashMap<Slot, Option<Revived>>,
    pub(super) written: HashMap<Slot, Writing>,
    /// The ticks of the global transforms, which the engine works out again.
    pub(super) placed: EntityHashMap<ComponentTicks>,
    pub flaws: HashMap<Slot, Flaw>,
    /// Immutable values that only a resume may write.
    pub(super) postponed: HashSet<Slot>,
    /// What the user has changed in the past, which a resume keeps.
    pub(super) edited: HashSet<Slot>,
    /// Follows the live world, while the record's own stays with the present.
    pub(super) census: Census,
    pub(super) gags: Gags,
    pub(super) last_change: Tick,
    pub(super) error_handler: Option<FallbackErrorHandler>,
}

impl Visit {
    pub fn begin(world: &mut World, recording: &mut Recording) -> Self {
        recording.catch_up(world, default());
        // The game's egui systems go on, and may ask for a resource that the past lacks.
        let error_handler = world.get_resource::<FallbackErrorHandler>().copied();
        world.insert_resource(FallbackErrorHandler(debug));
        let departure = world.increment_change_tick();
        Self {
            frame: recording.frames.len().saturating_sub(1),
            departure,
            ghosts: default(),
            roles: default(),

            homes: default(),
            veiled: default(),
            to_disable: default(),
            spares_hooks: false,
            hook_view: default(),
            focus: world.get_resource().cloned(),
            deleted: default(),
            originals: default(),
            written: default(),
            placed: default(),
            flaws: default(),
            postponed: default(),
            edited: default(),
            census: recording.record.census.clone(),
            gags: default(),
            last_change: departure,
            error_handler,
        }
    }

    pub fn live_id(&self, recorded: Entity) -> Entity {
        self.ghosts.get(&recorded).copied().unwrap_or(recorded)
    }

    pub fn recorded_id(&self, live: Entity) -> Entity {
        self.roles.get(&live).copied().unwrap_or(live)
    }

    /// Inserts again those of the present's components that the visit has removed, and returns them.
    pub(super) fn put_back_removed(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        record: &Record,
        is_wanted: impl Fn(&World, Kind) -> bool,
    ) -> Vec<(Slot, Kind)> {
        let removed = self.originals.extract_if(|slot, _| {
            record
                .kind(slot.id)
                .is_some_and(|kind| is_wanted(world, kind))
                && world
                    .get_entity(slot.entity)
                    .is_ok_and(|it| !it.contains_id(slot.id))
        });
        let inserted = Vec::from_iter(removed)
            .into_iter()
            .filter_map(|(slot, original)| {
                let kind = record.kind(slot.id)?;
                let value = original?.build(world, registry, kind)?;
                raw::insert_all(world, slot.entity, vec![(slot.id, value)]);
                Some((slot, kind))
            });
        inserted.collect()
    }

    /// The archetype that an entity had at the shown frame.
    pub fn home(&self, record: &Record, recorded: Entity) -> Option<ArchetypeId> {
        let then = self.homes.get(&recorded).copied();
        then.unwrap_or_else(|| record.census.home(recorded))
    }
}
