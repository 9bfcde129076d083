//! The shadow is a copy of every recorded value as of one frame. Each frame of the record holds
//! the values on its other side, so stepping over it either way is a swap with the shadow.

use super::snapshot::Column;
use crate::value::{self, Value};
use bevy::{ecs::entity::EntityHashMap, prelude::*};
use std::{any::TypeId, mem};

pub type Shadows = EntityHashMap<Shadow>;

pub struct Shadow {
    /// Most of what changes in a game, so it is reached through no pointer.
    transform: Option<(Column, Transform)>,
    others: Vec<(Column, Value)>,
}

impl FromIterator<(Column, Value)> for Shadow {
    fn from_iter<I: IntoIterator<Item = (Column, Value)>>(values: I) -> Self {
        let mut shadow = Self {
            transform: None,
            others: Vec::new(),
        };
        for (column, value) in values {
            shadow.swap(column, Some(value));
        }
        shadow.others.shrink_to_fit();
        shadow
    }
}

impl Shadow {
    pub fn values(&self) -> impl Iterator<Item = (Column, &dyn Reflect)> {
        let transform = self
            .transform
            .iter()
            .map(|(column, transform)| (*column, transform.as_reflect()));
        transform.chain(
            self.others
                .iter()
                .map(|(column, value)| (*column, &**value)),
        )
    }

    pub fn columns(&self) -> impl Iterator<Item = Column> {
        self.values().map(|(column, _)| column)
    }

    pub fn get(&self, type_id: TypeId) -> Option<&dyn Reflect> {
        self.values()
            .find(|(column, _)| column.type_id == type_id)
            .map(|(_, value)| value)
    }

    pub fn transform_mut(&mut self) -> Option<&mut Transform> {
        self.transform.as_mut().map(|(_, transform)| transform)
    }

    pub fn replace_entities(&mut self, replacements: &EntityHashMap<Entity>) {
        for (_, value) in &mut self.others {
            value::replace_entities(value.as_partial_reflect_mut(), replacements);
        }
    }

    pub fn swap(&mut self, column: Column, new: Option<Value>) -> Option<Value> {
        if column.type_id == TypeId::of::<Transform>() {
            let new = new.and_then(|new| Some((column, *new.downcast_ref()?)));
            return mem::replace(&mut self.transform, new).map(|(_, old)| Box::new(old) as Value);
        }
        let position = self
            .others
            .iter()
            .position(|(other, _)| other.id == column.id);
        match (position, new) {
            (Some(position), Some(new)) => Some(mem::replace(&mut self.others[position].1, new)),
            (Some(position), None) => Some(self.others.remove(position).1),
            (None, new) => {
                self.others.extend(new.map(|new| (column, new)));
                None
            }
        }
    }

    /// As [`Self::swap`], keeping up a `total` that includes this shadow's [`Self::bytes`].
    pub fn swap_counted(
        &mut self,
        column: Column,
        new: Option<Value>,
        total: &mut usize,
    ) -> Option<Value> {
        let before = self.boxed_bytes(column);
        let old = self.swap(column, new);
        *total = (*total + self.boxed_bytes(column)).saturating_sub(before);
        old
    }

    fn boxed_bytes(&self, column: Column) -> usize {
        let boxed = self.others.iter().find(|(other, _)| other.id == column.id);
        boxed.map_or(0, |(_, value)| column.bytes(Some(value)))
    }

    pub fn bytes(&self) -> usize {
        /// Its place in a map that is about half empty, and in the scanner's list.
        const OVERHEAD: usize = 2 * size_of::<(Entity, Shadow)>() + size_of::<Entity>();
        OVERHEAD
            + self
                .others
                .iter()
                .map(|(column, value)| column.bytes(Some(value)))
                .sum::<usize>()
    }
}

/// `None` means that the component, or the entity, is absent on the other side.
pub enum Change {
    Component(Entity, Column, Option<Value>),
    Entity(Entity, Option<Box<Shadow>>),
    /// Kept with no allocation for each.
    Transforms(Column, Vec<(Entity, Transform)>),
}

impl Change {
    pub fn bytes(&self) -> usize {
        match self {
            Self::Component(_, column, value) => column.bytes(value.as_ref()),
            Self::Entity(_, shadow) => {
                size_of::<Self>() + shadow.as_deref().map_or(0, Shadow::bytes)
            }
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
                    Some(shadow) => shadows.insert(*entity, *shadow),
                    None => shadows.remove(entity),
                }
                .map(Box::new);
            }
            Self::Transforms(_, all) => {
                for (entity, other) in all {
                    if let Some(transform) = shadows.get_mut(entity).and_then(Shadow::transform_mut)
                    {
                        mem::swap(transform, other);
                    }
                }
            }
        }
    }
}
