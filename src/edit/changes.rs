//! Every field that has been edited in this run, and what the game has done to it since.

pub mod overlap;

use super::{
    field::{Field, Owner},
    selection::Selection,
};
use crate::{
    host::holding,
    value::{self, Value},
};
use bevy::{
    ecs::component::ComponentId,
    platform::collections::HashMap,
    prelude::*,
    reflect::{ParsedPath, TypeRegistry},
};
use indexmap::IndexMap;
use std::{mem, panic::Location};

/// For how many of the game's frames an edit is watched, to see whether the game undoes it.
const FRAMES_WATCHED: u8 = 120;
/// A change of a whole selection is not watched entity by entity.
const MOST_WATCHED: usize = 64;

pub struct ChangedField {
    pub first: Value,
    /// What the user last set, through this field or one that overlaps it.
    pub edited: Value,
    /// For an asset, the entity that it was edited through.
    pub through: Option<Entity>,
    pub overwritten: Option<Overwritten>,
    pub is_pinned: bool,
    /// Whether it has been edited since a tweak set it or was made of it.
    pub is_fresh: bool,
    /// [`Changes::serial`] at its last edit.
    pub serial: u64,
    frames_watched: u8,
}

#[derive(Clone, Copy)]
pub struct Overwritten {
    pub by: Option<&'static Location<'static>>,
}

/// A field that is back at its first value drops out. Fields that overlap agree on what they
/// share, so their order does not matter.
#[derive(Resource, Default)]
pub struct Changes {
    pub fields: IndexMap<Field, ChangedField>,
    /// Goes up with each edit.
    pub serial: u64,
    /// The keys of `fields` by owner, so that an edit of many entities stays linear.
    paths: HashMap<Owner, Vec<ParsedPath>>,
    watched: Vec<Field>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Author {
    User,
    KeptTweak,
}

/// A write that has just been made.
pub struct Write<'w> {
    pub field: &'w Field,
    pub old: &'w dyn Reflect,
    pub through: Option<Entity>,
    pub author: Author,
}

/// Called for every write that an edit, an undo or a redo makes.
pub fn note(world: &mut World, registry: &TypeRegistry, field: &Field, old: &dyn Reflect) {
    let write = Write {
        field,
        old,
        through: world.resource::<Selection>().primary(),
        author: Author::User,
    };
    note_write(world, registry, &write);
}

pub fn note_write(world: &mut World, registry: &TypeRegistry, write: &Write) {
    let mut changes = mem::take(&mut *world.resource_mut::<Changes>());
    changes.note(world, registry, write);
    *world.resource_mut::<Changes>() = changes;
}

/// When a scene is closed. What was edited on the entities that stay is still a change.
pub fn forget_the_gone(world: &mut World) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    world.resource_scope(|world, mut changes: Mut<Changes>| {
        let is_there = |field: &Field, change: &ChangedField| match (field.owner, change.through) {
            // The asset itself outlives its last user by a frame.
            (Owner::Asset(_), Some(user)) => crate::index::presence::is_present(world, user),
            (owner, _) => owner.read(world, &registry.read()).is_ok(),
        };
        let Changes {
            fields,
            paths,
            watched,
            ..
        } = &mut *changes;
        fields.retain(|field, change| is_there(field, change));
        watched.retain(|field| fields.contains_key(field));
        paths.clear();
        for field in fields.keys() {
            paths
                .entry(field.owner)
                .or_default()
                .push(field.path.clone());
        }
    });
}

impl ChangedField {
    fn is_moot(&self) -> bool {
        value::equal(
            self.first.as_partial_reflect(),
            self.edited.as_partial_reflect(),
        )
    }
}

impl Changes {
    pub fn duplicate(&self, registry: &TypeRegistry) -> Self {
        let fields = self.fields.iter().filter_map(|(field, change)| {
            let copy = |it: &Value| value::copy(it.as_partial_reflect(), registry);
            let (first, edited) = copy(&change.first).zip(copy(&change.edited))?;
            Some((
                field.clone(),
                ChangedField {
                    first,
                    edited,
                    ..*change
                },
            ))
        });
        Self {
            fields: fields.collect(),
            serial: self.serial,
            paths: self.paths.clone(),
            watched: Vec::new(),
        }
    }

    fn note(&mut self, world: &World, registry: &TypeRegistry, write: &Write) -> Option<()> {
        let (field, is_fresh) = (write.field, write.author == Author::User);
        let edited = value::copy(field.read(world, registry).ok()?, registry)?;
        let first = self.first_value(field, write.old, registry)?;
        self.serial += u64::from(is_fresh);
        for other in self.overlapping(field) {
            self.follow(world, registry, &other, write, &*edited);
        }
        let known = self.fields.get(field);
        let change = ChangedField {
            first,
            edited,
            through: known.and_then(|known| known.through).or(write.through),
            overwritten: None,
            is_pinned: known.is_some_and(|known| known.is_pinned),
            is_fresh,
            serial: self.serial,
            frames_watched: 0,
        };
        if change.is_moot() || is_fresh && self.is_told_by_parts(field, &change, registry) {
            self.remove(field);
            return Some(());
        }
        if self.fields.insert(field.clone(), change).is_none() {
            self.paths
                .entry(field.owner)
                .or_default()
                .push(field.path.clone());
        }
        if self.watched.len() < MOST_WATCHED && !self.watched.contains(field) {
            self.watched.push(field.clone());
        }
        Some(())
    }

    /// Brings a change in line with a write around it or within it.
    fn follow(
        &mut self,
        world: &World,
        registry: &TypeRegistry,
        field: &Field,
        write: &Write,
        new: &dyn Reflect,
    ) {
        let Some(change) = self.fields.get_mut(field) else {
            return;
        };
        let is_patched =
            overlap::set_part(&mut *change.edited, field, write.field, new, registry).is_some();
        // The write may have taken the field away, as another variant or a shorter list does.
        let exists = is_patched
            || (field.read(world, registry).ok())
                .and_then(|live| value::copy(live, registry))
                .and_then(|live| change.edited.set(live).ok())
                .is_some();
        if write.author == Author::User {
            (change.is_fresh, change.serial) = (true, self.serial);
        }
        if !exists || change.is_moot() {
            self.remove(field);
        }
    }

    /// Whether the changes within a field are all there is to it, as after undoing a drag.
    fn is_told_by_parts(
        &self,
        field: &Field,
        change: &ChangedField,
        registry: &TypeRegistry,
    ) -> bool {
        let mut parts = self.overlapping(field);
        parts.retain(|other| overlap::encloses(field, other));
        if parts.is_empty() || change.is_pinned {
            return false;
        }
        value::copy(change.first.as_partial_reflect(), registry).is_some_and(|mut told| {
            for (inner, part) in parts
                .iter()
                .filter_map(|inner| self.fields.get_key_value(inner))
            {
                overlap::set_part(&mut *told, field, inner, &*part.edited, registry);
            }
            value::equal(
                told.as_partial_reflect(),
                change.edited.as_partial_reflect(),
            )
        })
    }

    /// What a field that now holds `present` held before any edit.
    pub fn first_value(
        &self,
        field: &Field,
        present: &dyn Reflect,
        registry: &TypeRegistry,
    ) -> Option<Value> {
        let others = self.overlapping(field);
        let known = || {
            others
                .iter()
                .filter_map(|other| self.fields.get_key_value(other))
        };
        let from_around = || {
            known()
                .filter_map(|(outer, change)| overlap::part(&*change.first, outer, field))
                .find(|part| part.reflect_type_path() == present.reflect_type_path())
        };
        let own = self
            .fields
            .get(field)
            .map(|own| own.first.as_partial_reflect());
        if let Some(first) = own.or_else(from_around) {
            return value::copy(first, registry);
        }
        let mut first = value::copy(present.as_partial_reflect(), registry)?;
        for (inner, change) in known().rev() {
            overlap::set_part(&mut *first, field, inner, &*change.first, registry);
        }
        Some(first)
    }

    /// The other changed fields around this one and within it, the outermost first.
    pub fn overlapping(&self, field: &Field) -> Vec<Field> {
        let paths = self.paths.get(&field.owner).into_iter().flatten();
        let mut others: Vec<_> = paths
            .filter(|path| **path != field.path)
            .map(|path| Field {
                owner: field.owner,
                path: path.clone(),
            })
            .filter(|other| overlap::overlaps(field, other))
            .collect();
        others.sort_by_key(|other| other.path.0.len());
        others
    }

    /// The outermost change that a field is part of, which may be its own.
    pub fn around(&self, field: &Field) -> Option<(&Field, &ChangedField)> {
        let others = self.overlapping(field);
        let outer = others
            .first()
            .filter(|other| overlap::encloses(other, field));
        self.fields.get_key_value(outer.unwrap_or(field))
    }

    pub fn remove(&mut self, field: &Field) {
        // Undo works backwards, so this is nearly always the last, and nothing moves.
        self.fields.swap_remove(field);
        if let Some(paths) = self.paths.get_mut(&field.owner) {
            paths.retain(|path| *path != field.path);
            if paths.is_empty() {
                self.paths.remove(&field.owner);
            }
        }
    }

    /// Notes that the tweaks file has had its say on this field and all within it.
    pub fn settle(&mut self, field: &Field) {
        self.serial += 1;
        for each in self.overlapping(field).iter().chain([field]) {
            if let Some(change) = self.fields.get_mut(each) {
                change.is_fresh &= !overlap::encloses(field, each);
            }
        }
    }

    /// The fields of this component that the game has overwritten, or that are pinned.
    pub fn contested(&self, owner: Owner) -> impl Iterator<Item = (&Field, &ChangedField)> {
        let watched = self
            .watched
            .iter()
            .filter(move |field| field.owner == owner)
            .filter_map(|field| self.fields.get_key_value(field));
        watched.filter(|(_, change)| change.overwritten.is_some() || change.is_pinned)
    }

    pub fn set_pinned(&mut self, field: &Field, is_pinned: bool) {
        if let Some(change) = self.fields.get_mut(field) {
            (change.is_pinned, change.overwritten, change.frames_watched) =
                (is_pinned, None, FRAMES_WATCHED);
        }
    }
}

/// The line of source that last changed a component, without changing it.
pub fn last_writer(
    world: &mut World,
    entity: Entity,
    id: ComponentId,
) -> Option<&'static Location<'static>> {
    world
        .get_entity_mut(entity)
        .ok()?
        .get_mut_by_id(id)
        .ok()?
        .changed_by()
        .into_option()
}

/// Notices overwritten edits, and writes the pinned ones again.
pub(super) fn defend(world: &mut World) {
    if world.resource::<Changes>().watched.is_empty() || holding::is_on(world) {
        return;
    }
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    world.resource_scope(|world, changes: Mut<Changes>| {
        let Changes {
            fields, watched, ..
        } = changes.into_inner();
        watched.retain(|field| {
            let Some((change, live)) = fields.get_mut(field).zip(field.read(world, &registry).ok())
            else {
                return false;
            };
            let is_intact =
                live.reflect_partial_eq(change.edited.as_partial_reflect()) != Some(false);
            if !is_intact && change.is_pinned {
                value::copy(change.edited.as_partial_reflect(), &registry)
                    .and_then(|value| field.write(world, &registry, value).ok());
            } else if !is_intact
                && change.overwritten.is_none()
                && change.frames_watched < FRAMES_WATCHED
            {
                let by = match field.owner {
                    Owner::Component { entity, type_id } => world
                        .components()
                        .get_id(type_id)
                        .and_then(|id| last_writer(world, entity, id)),
                    Owner::Asset(_) => None,
                };
                change.overwritten =
                    Some(Overwritten { by }).filter(|_| !by.is_some_and(is_editors));
            }
            change.frames_watched = change.frames_watched.saturating_add(1);
            change.is_pinned
                || change.overwritten.is_some()
                || change.frames_watched < FRAMES_WATCHED
        });
    });
}

/// Whether the editor itself made a write.
pub fn is_editors(location: &Location) -> bool {
    let ours = std::path::Path::new(file!())
        .ancestors()
        .nth(2)
        .unwrap_or(std::path::Path::new(file!()));
    let path = std::path::Path::new(location.file());
    // The demos are games.
    path.starts_with(ours) && !path.starts_with(ours.join("bin"))
}
