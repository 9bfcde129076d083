//! Finding what has changed since the last look. An unchanged entity costs a comparison of its id,
//! and one of a change tick for each recorded component.

use super::{
    copying::Copier,
    shadow::{Change, Shadow, Shadows},
    snapshot::{self, Column},
};
use crate::{
    engine::{self, showing},
    index::describe::Listing,
};
use bevy::{
    ecs::{
        archetype::Archetype, change_detection::Tick, entity_disabling::Disabled,
        resource::IsResource,
    },
    prelude::*,
    reflect::TypeRegistry,
    utils::prelude::ShortName,
};
use std::{any::TypeId, collections::BTreeSet, mem};

#[derive(Default)]
pub struct Scanner {
    /// The game's own types that cannot be recorded.
    pub unreflected: BTreeSet<String>,
    /// How many entities and values the last look had to look up.
    pub visited: usize,
    pub(super) last_look: Tick,
    pub(super) shadow_bytes: usize,
    /// For each archetype whose entities are recorded.
    rosters: Vec<Option<Roster>>,
    /// Those of the common components that the world has.
    common: Vec<(Column, Search)>,
    transform: Option<Column>,
    copier: Copier,
    moved_last: usize,
    has_lost_track: bool,
}

struct Roster {
    columns: Vec<Column>,
    /// Those that have no typed search.
    uncommon: Vec<Column>,
    /// In their rows, as of the last look.
    entities: Vec<Entity>,
}

type Search = fn(&mut World, &mut dyn FnMut(Entity));

/// A typed query reads change ticks many times faster than a lookup by id.
fn typed_search(type_id: TypeId) -> Option<Search> {
    fn changed<C: Component>(world: &mut World, found: &mut dyn FnMut(Entity)) {
        world
            .query_filtered::<Entity, (Changed<C>, Allow<Disabled>)>()
            .iter(world)
            .for_each(found);
    }
    macro_rules! any_of {
        ($($component:ty),*) => { [$((TypeId::of::<$component>(), changed::<$component> as Search)),*] };
    }
    any_of!(
        Name,
        Visibility,
        ChildOf,
        Children,
        Mesh3d,
        Mesh2d,
        MeshMaterial3d<StandardMaterial>,
        MeshMaterial2d<ColorMaterial>,
        Sprite,
        bevy::sprite::Anchor
    )
    .into_iter()
    .find_map(|(id, search)| (id == type_id).then_some(search))
}

impl Scanner {
    /// Makes the next look check every entity, since the shadow's are no longer those that it saw.
    pub(super) fn lose_track(&mut self) {
        self.has_lost_track = true;
    }

    /// Brings the shadow up to date, and returns what would take it back.
    pub(super) fn look(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        shadows: &mut Shadows,
    ) -> Vec<Change> {
        for archetype in world.archetypes().iter().skip(self.rosters.len()) {
            let roster = self.roster(world, registry, archetype);
            self.rosters.push(roster);
        }
        self.visited = 0;
        let (mut changes, mut changed) = (Vec::new(), Vec::new());
        world.last_change_tick_scope(self.last_look, |world| {
            changes.extend(self.swap_transforms(world, shadows, &mut changed));
            for (column, search) in &self.common {
                search(world, &mut |entity| changed.push((entity, *column)));
            }
        });
        let now = world.increment_change_tick();
        self.find_uncommon_changes(world, now, &mut changed);
        self.last_look = now;

        self.visited += changed.len();
        for (entity, column) in changed {
            // A new entity has no shadow yet, and is copied whole below.
            if let Some(shadow) = shadows.get_mut(&entity)
                && let Some(new) = world
                    .get_entity(entity)
                    .ok()
                    .and_then(|live| self.copier.copy(live, column.type_id, registry))
            {
                changes.push(Change::Component(
                    entity,
                    column,
                    shadow.swap_counted(column, Some(new), &mut self.shadow_bytes),
                ));
            }
        }
        self.follow_entities(world, registry, shadows, &mut changes);
        changes
    }

    fn roster(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        archetype: &Archetype,
    ) -> Option<Roster> {
        let is_resource = world
            .component_id::<IsResource>()
            .is_some_and(|id| archetype.contains(id));
        let is_listed = Listing::of(world, archetype) == Listing::Always;
        if !is_resource && !is_listed {
            return None;
        }
        let mut roster = Roster {
            columns: Vec::new(),
            uncommon: Vec::new(),
            entities: Vec::new(),
        };
        for column in snapshot::columns_of(world, registry, archetype) {
            let column = match column {
                Ok(column) => column,
                Err(info) => {
                    let name = info.name();
                    let path = showing::state_in(&name).unwrap_or(&name);
                    self.unreflected.extend(
                        engine::is_game_or_library(path).then(|| ShortName(path).to_string()),
                    );
                    continue;
                }
            };
            roster.columns.push(column);
            match typed_search(column.type_id) {
                _ if column.type_id == TypeId::of::<Transform>() => self.transform = Some(column),
                Some(_) if self.common.iter().any(|(known, _)| known.id == column.id) => {}
                Some(search) => self.common.push((column, search)),
                None => roster.uncommon.push(column),
            }
        }
        (is_listed || !roster.columns.is_empty()).then_some(roster)
    }

    /// A transform that the shadow lacks is left to `changed`.
    fn swap_transforms(
        &mut self,
        world: &mut World,
        shadows: &mut Shadows,
        changed: &mut Vec<(Entity, Column)>,
    ) -> Option<Change> {
        let column = self.transform?;
        let mut before = Vec::with_capacity(self.moved_last);
        let mut moved =
            world.query_filtered::<(Entity, &Transform), (Changed<Transform>, Allow<Disabled>)>();
        moved.iter(world).for_each(|(entity, now)| {
            match shadows.get_mut(&entity).map(Shadow::transform_mut) {
                Some(Some(transform)) => before.push((entity, mem::replace(transform, *now))),
                Some(None) => changed.push((entity, column)),
                None => {}
            }
        });
        before.shrink_to_fit();
        self.moved_last = before.len();
        self.visited += before.len();
        (!before.is_empty()).then_some(Change::Transforms(column, before))
    }

    fn find_uncommon_changes(&self, world: &World, now: Tick, changed: &mut Vec<(Entity, Column)>) {
        for (archetype, roster) in world.archetypes().iter().zip(&self.rosters) {
            let Some(roster) = roster.as_ref().filter(|roster| !roster.uncommon.is_empty()) else {
                continue;
            };
            for entity in archetype
                .entities()
                .iter()
                .filter_map(|entity| world.get_entity(entity.id()).ok())
            {
                let is_changed = |column: &&Column| {
                    entity
                        .get_change_ticks_by_id(column.id)
                        .is_some_and(|ticks| ticks.is_changed(self.last_look, now))
                };
                changed.extend(
                    roster
                        .uncommon
                        .iter()
                        .filter(is_changed)
                        .map(|column| (entity.id(), *column)),
                );
            }
        }
    }

    /// Notes the entities that have come or gone, and the components that others have lost.
    fn follow_entities(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        shadows: &mut Shadows,
        changes: &mut Vec<Change>,
    ) {
        let mut left = Vec::new();
        if mem::take(&mut self.has_lost_track) {
            left.extend(shadows.keys().copied());
            self.rosters
                .iter_mut()
                .flatten()
                .for_each(|roster| roster.entities.clear());
        }
        for (archetype, roster) in world.archetypes().iter().zip(&mut self.rosters) {
            let Some(roster) = roster else { continue };
            for entity in roster.update(archetype, &mut left) {
                self.visited += 1;
                if let Some(shadow) = shadows.get_mut(&entity) {
                    for lost in shadow
                        .columns()
                        .filter(|column| !archetype.contains(column.id))
                        .collect::<Vec<_>>()
                    {
                        changes.push(Change::Component(
                            entity,
                            lost,
                            shadow.swap_counted(lost, None, &mut self.shadow_bytes),
                        ));
                    }
                } else if let Ok(live) = world.get_entity(entity) {
                    let shadow: Shadow = roster
                        .columns
                        .iter()
                        .filter_map(|column| {
                            Some((*column, self.copier.copy(live, column.type_id, registry)?))
                        })
                        .collect();
                    self.shadow_bytes += shadow.bytes();
                    shadows.insert(entity, shadow);
                    changes.push(Change::Entity(entity, None));
                }
            }
        }
        self.visited += left.len();
        for entity in left {
            let home = world
                .entities()
                .get_spawned(entity)
                .ok()
                .and_then(|place| self.rosters.get(place.archetype_id.index())?.as_ref());
            if home.is_none()
                && let Some(shadow) = shadows.remove(&entity)
            {
                self.shadow_bytes = self.shadow_bytes.saturating_sub(shadow.bytes());
                changes.push(Change::Entity(entity, Some(Box::new(shadow))));
            }
        }
    }
}

impl Roster {
    /// Returns the entities that are new in their rows, and adds those that were there to `left`.
    fn update(&mut self, archetype: &Archetype, left: &mut Vec<Entity>) -> Vec<Entity> {
        let (live, mut arrived) = (archetype.entities(), Vec::new());
        for (known, now) in self.entities.iter_mut().zip(live) {
            if *known != now.id() {
                left.push(mem::replace(known, now.id()));
                arrived.push(now.id());
            }
        }
        let shared = self.entities.len().min(live.len());
        left.extend(self.entities.drain(shared..));
        self.entities
            .extend(live.iter().skip(shared).map(|now| now.id()));
        arrived.extend(self.entities.iter().skip(shared));
        arrived
    }
}
