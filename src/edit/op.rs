//! The smallest changes, of which every edit and every undo is made.

use super::{
    error::EditError,
    field::{Field, Owner},
    slot::Slot,
};
use crate::{
    scene::{model::pose::Pose, root_order::Rearrangement},
    value::Value,
};
use bevy::{ecs::component::ComponentId, prelude::*};
use std::any::TypeId;

/// Spawns a subtree and returns its root.
pub type Spawner = Box<dyn FnOnce(&mut World) -> Result<Entity, EditError> + Send + Sync>;

pub enum Op {
    Set {
        field: Field,
        value: Value,
    },
    /// Puts back a value of the game's that an edit would be refused for, such as NaN.
    Relapse {
        field: Field,
        value: Value,
    },
    /// Gives a model's part the pose that it has when no animation moves it.
    Rest {
        entity: Entity,
        pose: Box<Pose>,
    },
    SetState {
        state: Value,
    },
    /// Adds a component, or replaces it if the entity has one.
    Insert {
        entity: Entity,
        component: Value,
    },
    Remove {
        entity: Entity,
        type_id: TypeId,
    },
    /// Takes back an insertion, together with the components that it required.
    Strip {
        entity: Entity,
        components: Vec<ComponentId>,
    },
    Restore {
        entity: Entity,
        components: Vec<Value>,
    },
    Spawn {
        spawner: Spawner,
        slot: Slot,
    },
    /// All at once, so that their siblings are put in order only once.
    Duplicate {
        entities: Vec<Entity>,
    },
    /// All at once, so that references among them lead to the new ones.
    Paste {
        templates: Vec<Entity>,
    },
    Delete {
        entity: Entity,
    },
    Undelete {
        entity: Entity,
        slot: Slot,
    },
    SetDisabled {
        entity: Entity,
        disabled: bool,
    },
    /// Changes the order in which roots are listed and saved.
    Reorder(Rearrangement),
    /// Moves an entity in the hierarchy, keeping its local transform.
    Place {
        entity: Entity,
        slot: Slot,
    },
    /// Moves an entity in the hierarchy, keeping its place in the world.
    Reparent {
        entity: Entity,
        slot: Slot,
    },
}

impl Op {
    /// The entity that it changes, if that exists already.
    pub fn subject(&self) -> Option<Entity> {
        match self {
            Self::Set { field, .. } | Self::Relapse { field, .. } => match field.owner {
                Owner::Component { entity, .. } => Some(entity),
                Owner::Asset(_) => None,
            },
            Self::Insert { entity, .. }
            | Self::Remove { entity, .. }
            | Self::Delete { entity }
            | Self::SetDisabled { entity, .. }
            | Self::Place { entity, .. }
            | Self::Reparent { entity, .. } => Some(*entity),
            _ => None,
        }
    }
}
