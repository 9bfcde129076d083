//! The entities that were made in the editor, as a scene of their own.

use super::record::Added;
use crate::{
    edit::{changes::Changes, field::Owner, parking, reshaping::Reshaped},
    files::{current::OpenScene, saving::Extent},
    index::{describe, presence, tree},
    scene::error::SceneError,
};
use bevy::{
    ecs::{entity::EntityHashSet, entity_disabling::Disabled},
    platform::hash::FixedHasher,
    prelude::*,
};
use std::{
    hash::{BuildHasher, Hash, Hasher},
    path::Path,
};

const MOST_NAMED: usize = 8;

#[derive(Default)]
pub(super) struct AddedEntities {
    /// Each that does not hang from another of them.
    pub tops: Vec<Entity>,
    roots: Vec<Entity>,
    members: Vec<Entity>,
}

/// An entity's id in the scene. Made from the entity itself, so that it never means another.
pub(super) fn id_of(entity: Entity) -> u64 {
    entity.to_bits()
}

impl AddedEntities {
    pub fn find(world: &World) -> Self {
        let reshaped = world.resource::<Reshaped>();
        let is_added = |entity| reshaped.is_added(world, entity);
        let mut tops: Vec<_> = reshaped
            .added
            .iter()
            .chain(reshaped.moved.keys())
            .copied()
            .collect();
        tops.retain(|entity| {
            presence::is_present(world, *entity)
                && is_added(*entity)
                && !tree::parent(world, *entity).is_some_and(is_added)
        });
        tops.sort_unstable_by_key(|entity| entity.index_u32());
        tops.dedup();
        let roots = tree::topmost(world, &tops);
        let members = roots
            .iter()
            .flat_map(|root| tree::subtree(world, *root))
            .collect();
        Self {
            tops,
            roots,
            members,
        }
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    /// Changes when the user changes anything that the scene would hold.
    pub fn signature(&self, world: &World) -> u64 {
        let mut hasher = FixedHasher.build_hasher();
        for entity in self
            .members
            .iter()
            .filter_map(|each| world.get_entity(*each).ok())
        {
            (
                entity.id(),
                entity.archetype().id(),
                tree::parent(world, entity.id()),
            )
                .hash(&mut hasher);
        }
        let members: EntityHashSet = self.members.iter().copied().collect();
        for (field, change) in &world.resource::<Changes>().fields {
            if !matches!(field.owner, Owner::Component { entity, .. } if !members.contains(&entity))
            {
                change.serial.hash(&mut hasher);
            }
        }
        hasher.finish()
    }

    /// Whether one is on its way to being disabled, and so only looks hidden.
    pub fn is_in_flux(&self, world: &World) -> bool {
        (self.members.iter()).any(|each| {
            parking::is_disabled(world, *each) && world.get::<Disabled>(*each).is_none()
        })
    }

    pub fn names(&self, world: &World) -> String {
        let named = self
            .tops
            .iter()
            .take(MOST_NAMED)
            .map(|each| describe::label(world, *each));
        let named = named.collect::<Vec<_>>().join(", ");
        match self.tops.len().saturating_sub(MOST_NAMED) {
            0 => named,
            more => format!("{named} and {more} more"),
        }
    }

    pub fn save(&self, world: &World, path: &Path) -> Result<Added, SceneError> {
        let mut provenance = world.resource::<OpenScene>().blank_provenance();
        provenance
            .records
            .ids
            .extend(self.members.iter().map(|each| (*each, id_of(*each))));
        let left_out = provenance.save(world, &self.roots, Extent::EntitiesOnly, path)?;
        let reshaped = world.resource::<Reshaped>();
        let is_stand_in = |each: &&Entity| {
            reshaped.moved.contains_key(*each) && !reshaped.is_added(world, **each)
        };
        let guests = self
            .tops
            .iter()
            .filter(|top| tree::parent(world, **top).is_some());
        Ok(Added {
            names: self.names(world),
            stand_ins: self
                .members
                .iter()
                .filter(is_stand_in)
                .copied()
                .map(id_of)
                .collect(),
            guests: guests.copied().map(id_of).collect(),
            left_out,
        })
    }
}
