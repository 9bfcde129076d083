//! What has been done in this run besides editing fields: entities and components added, removed and moved.

use super::{field::Owner, op::Op, origins, slot::Slot};
use crate::{
    engine,
    value::{self, Value},
};
use bevy::{ecs::entity::EntityHashSet, prelude::*, reflect::TypeRegistry};
use indexmap::{IndexMap, IndexSet};
use std::mem;

/// Whatever is back as it was drops out. Nothing is noted in a world without this resource.
#[derive(Resource, Default)]
pub struct Reshaped {
    /// The top of each subtree that was spawned, pasted or imported, even if it is gone again.
    pub added: EntityHashSet,
    pub deleted: IndexSet<Entity>,
    /// Whether each is disabled now.
    pub switched: IndexMap<Entity, bool>,
    /// Where each was at first.
    pub moved: IndexMap<Entity, Slot>,
    pub components: IndexMap<Owner, Exchange>,
    /// The names of the states that were set.
    pub states: IndexSet<String>,
}

/// A component that was added or removed, or both.
pub struct Exchange {
    original: Option<Value>,
    /// As it was added. Later edits are changes of its fields.
    pub inserted: Option<Value>,
}

/// Called with the ops that undo each step that is made, undone or redone.
pub(super) fn note(world: &mut World, registry: &TypeRegistry, inverse: &[Op]) {
    let Some(mut reshaped) = world.get_resource_mut::<Reshaped>() else {
        return;
    };
    let mut reshaped = mem::take(&mut *reshaped);
    for op in inverse.iter().rev() {
        reshaped.note(world, registry, op);
    }
    for op in inverse {
        if let Op::Place { entity, .. } = op
            && reshaped.moved.get(entity) == Some(&Slot::of(world, *entity))
        {
            reshaped.moved.swap_remove(entity);
        }
    }
    *world.resource_mut::<Reshaped>() = reshaped;
}

impl Reshaped {
    /// Whether the entity was made in the editor, alone or as a part of something.
    pub fn is_added(&self, world: &World, entity: Entity) -> bool {
        !self.added.is_empty()
            && origins::line(world, entity).any(|each| self.added.contains(&each))
    }

    pub fn count(&self) -> usize {
        self.deleted.len() + self.switched.len() + self.moved.len() + self.components.len()
    }

    pub fn forget(&mut self, is_meant: impl Fn(Entity) -> bool) {
        self.added.retain(|entity| !is_meant(*entity));
        self.deleted.retain(|entity| !is_meant(*entity));
        self.switched.retain(|entity, _| !is_meant(*entity));
        self.moved.retain(|entity, _| !is_meant(*entity));
        (self.components).retain(
            |owner, _| !matches!(owner, Owner::Component { entity, .. } if is_meant(*entity)),
        );
    }

    fn note(&mut self, world: &World, registry: &TypeRegistry, inverse: &Op) {
        match *inverse {
            Op::Delete { entity } if self.deleted.contains(&entity) => {
                self.deleted.swap_remove(&entity);
            }
            Op::Delete { entity } => {
                self.added.insert(entity);
            }
            Op::Undelete { entity, .. } => {
                self.deleted.insert(entity);
            }
            Op::SetDisabled { entity, disabled }
                if self.switched.get(&entity) == Some(&disabled) =>
            {
                self.switched.swap_remove(&entity);
            }
            Op::SetDisabled { entity, disabled } => {
                self.switched.insert(entity, !disabled);
            }
            Op::Place { entity, slot } => {
                self.moved.entry(entity).or_insert(slot);
            }
            Op::Strip {
                entity,
                ref components,
            } => {
                let infos = components
                    .iter()
                    .filter_map(|id| world.components().get_info(*id));
                let values = infos
                    .filter(|info| !engine::is_computed(&info.name()))
                    .filter_map(|info| world.get_reflect(entity, info.type_id()?).ok());
                values.for_each(|new| self.note_inserted(entity, new, registry));
            }
            Op::Restore {
                entity,
                ref components,
            } => {
                components
                    .iter()
                    .for_each(|old| self.note_removed(entity, &**old, registry));
            }
            Op::SetState { ref state } => {
                self.states.insert(state.reflect_short_type_path().into());
            }
            _ => {}
        }
    }

    fn note_inserted(&mut self, entity: Entity, new: &dyn Reflect, registry: &TypeRegistry) {
        let owner = Owner::Component {
            entity,
            type_id: new.type_id(),
        };
        let original = self
            .components
            .swap_remove(&owner)
            .and_then(|known| known.original);
        let is_back = original.as_ref().is_some_and(|original| {
            original.reflect_partial_eq(new.as_partial_reflect()) != Some(false)
        });
        let inserted = value::copy(new.as_partial_reflect(), registry);
        if !is_back && inserted.is_some() {
            self.components
                .insert(owner, Exchange { original, inserted });
        }
    }

    fn note_removed(&mut self, entity: Entity, old: &dyn Reflect, registry: &TypeRegistry) {
        let owner = Owner::Component {
            entity,
            type_id: old.type_id(),
        };
        let original = match self.components.swap_remove(&owner) {
            Some(known) => known.original,
            None => value::copy(old.as_partial_reflect(), registry),
        };
        if original.is_some() {
            self.components.insert(
                owner,
                Exchange {
                    original,
                    inserted: None,
                },
            );
        }
    }
}
