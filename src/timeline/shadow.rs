//! The shadow is a copy of every recorded value as of one frame. Each frame of the record holds
//! the values on its other side, so stepping over it either way is a swap with the shadow.

use super::snapshot::Column;
use crate::value::Value;
use bevy::{ecs::entity::EntityHashMap, prelude::*};
use std::{any::TypeId, mem};

pub type Shadows = EntityHashMap<Shadow>;

pub struct Shadow {
    pub values: Vec<(Column, Value)>,
}

impl Shadow {
    pub fn get(&self, type_id: TypeId) -> Option<&Value> {
        self.values
            .iter()
            .find(|(column, _)| column.type_id == type_id)
            .map(|(_, value)| value)
    }

    pub fn transform_mut(&mut self, column: Column) -> Option<&mut Transform> {
        let (_, value) = self
            .values
            .iter_mut()
            .find(|(other, _)| other.id == column.id)?;
        value.downcast_mut()
    }

    pub fn swap(&mut self, column: Column, new: Option<Value>) -> Option<Value> {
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

    pub fn bytes(&self) -> usize {
        /// Its place in the map, and in the scanner's list.
        const OVERHEAD: usize = 80;
        OVERHEAD
            + self
                .values
                .iter()
                .map(|(column, value)| column.bytes(Some(value)))
                .sum::<usize>()
    }
}

/// `None` means that the component, or the entity, is absent on the other side.
pub enum Change {
    Component(Entity, Column, Option<Value>),
    Entity(Entity, Option<Shadow>),
    /// Most of what changes in a game, so it is kept with no allocation for each.
    Transforms(Column, Vec<(Entity, Transform)>),
}

impl Change {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Component(_, column, value) => column.bytes(value.as_ref()),
            Self::Entity(_, shadow) => size_of::<Self>() + shadow.as_ref().map_or(0, Shadow::bytes),
            Self::Transforms(_, all) => {
                size_of::<Self>() + all.capacity() * size_of::<(Entity, Transform)>()
            }
        }
    }

    pub fn swap_with(&mut self, shadows: &mut Shadows) {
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
            Self::Transforms(column, all) => {
                for (entity, other) in all {
                    if let Some(transform) = shadows
                        .get_mut(entity)
                        .and_then(|shadow| shadow.transform_mut(*column))
                    {
                        mem::swap(transform, other);
                    }
                }
            }
        }
    }
}
