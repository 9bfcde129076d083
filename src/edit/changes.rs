//! Every field that has been edited in this run, and what the game has done to it since.

use super::{
    field::{Field, Owner},
    selection::Selection,
};
use crate::{
    host::holding,
    value::{self, Value},
};
use bevy::{ecs::component::ComponentId, prelude::*, reflect::TypeRegistry};
use indexmap::IndexMap;
use std::panic::Location;

/// For how many of the game's frames an edit is watched, to see whether the game undoes it.
const FRAMES_WATCHED: u8 = 120;
/// A change of a whole selection is not watched entity by entity.
const MOST_WATCHED: usize = 64;

pub struct ChangedField {
    pub first: Value,
    /// What the user last set.
    pub edited: Value,
    /// For an asset, the entity that it was edited through.
    pub through: Option<Entity>,
    pub overwritten: Option<Overwritten>,
    pub is_pinned: bool,
    frames_watched: u8,
}

#[derive(Clone, Copy)]
pub struct Overwritten {
    pub by: Option<&'static Location<'static>>,
}

/// In the order of their first edits. A field that is back at its first value drops out.
#[derive(Resource, Default)]
pub struct Changes {
    pub fields: IndexMap<Field, ChangedField>,
    watched: Vec<Field>,
}

/// Called for every write that an edit, an undo or a redo makes.
pub fn note(
    world: &mut World,
    registry: &TypeRegistry,
    field: &Field,
    old: &dyn Reflect,
) -> Option<()> {
    let edited = value::copy(field.read(world, registry).ok()?, registry)?;
    let through = world.resource::<Selection>().primary();
    let mut changes = world.get_resource_mut::<Changes>()?;
    let known = changes.fields.get(field);
    let first = value::copy(
        known
            .map_or(old, |known| &*known.first)
            .as_partial_reflect(),
        registry,
    )?;
    if value::equal(first.as_partial_reflect(), edited.as_partial_reflect()) {
        // Undo works backwards, so this is nearly always the last, and nothing moves.
        return changes.fields.swap_remove(field).map(drop);
    }
    let (is_pinned, through) =
        known.map_or((false, through), |known| (known.is_pinned, known.through));
    changes.fields.insert(
        field.clone(),
        ChangedField {
            first,
            edited,
            through,
            overwritten: None,
            is_pinned,
            frames_watched: 0,
        },
    );
    if changes.watched.len() < MOST_WATCHED && !changes.watched.contains(field) {
        changes.watched.push(field.clone());
    }
    Some(())
}

/// When a scene is closed. What was edited on the entities that stay is still a change.
pub fn forget_the_gone(world: &mut World) {
    let registry = world.resource::<AppTypeRegistry>().clone();
    world.resource_scope(|world, mut changes: Mut<Changes>| {
        let Changes { fields, watched } = &mut *changes;
        fields.retain(|field, change| match (field.owner, change.through) {
            // The asset itself outlives its last user by a frame.
            (Owner::Asset(_), Some(user)) => crate::index::presence::is_present(world, user),
            (owner, _) => owner.read(world, &registry.read()).is_ok(),
        });
        watched.retain(|field| fields.contains_key(field));
    });
}

impl Changes {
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
        let Changes { fields, watched } = changes.into_inner();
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
