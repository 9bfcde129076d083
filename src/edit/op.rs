//! The smallest changes. Applying one returns the changes that undo it.

use super::{
    components, duplicate,
    entities::{self, Slot},
    error::EditError,
    field::{Field, Owner},
    parking,
};
use crate::value::{self, Value};
use bevy::{
    ecs::component::ComponentId,
    prelude::*,
    reflect::{ReflectPath, TypeRegistry},
    state::reflect::{ReflectFreelyMutableState, ReflectState},
};
use std::any::TypeId;

/// Spawns a subtree and returns its root.
pub type Spawner = Box<dyn FnOnce(&mut World) -> Result<Entity, EditError> + Send + Sync>;

pub enum Op {
    Set {
        field: Field,
        value: Value,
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
    Duplicate {
        entity: Entity,
    },
    Paste {
        template: Entity,
        slot: Slot,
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
    /// Returns what undoes this, in the order to apply it. On an error nothing has changed.
    pub(super) fn apply(
        self,
        world: &mut World,
        registry: &TypeRegistry,
    ) -> Result<Vec<Op>, EditError> {
        super::naming::before_op(world, &self);
        let created = |entity| vec![Op::Delete { entity }];
        match self {
            Self::Set { field, value } => match new_parent(&field, &*value) {
                Some((entity, parent)) => {
                    entities::place(world, entity, Slot::last_under(Some(parent)))
                }
                None => {
                    let old = field.swap(world, registry, value)?;
                    if let Some(old) = &old {
                        super::changes::note(world, registry, &field, &**old);
                    }
                    Ok(Vec::from_iter(old.map(|value| Op::Set { field, value })))
                }
            },
            Self::SetState { state } => set_state(world, registry, &*state),
            Self::Insert { entity, component } => match component.downcast_ref::<ChildOf>() {
                Some(link) => entities::place(world, entity, Slot::last_under(Some(link.parent()))),
                None => components::add(world, registry, entity, component),
            },
            Self::Remove { entity, type_id } if type_id == TypeId::of::<ChildOf>() => {
                entities::place(world, entity, Slot::Root)
            }
            Self::Remove { entity, type_id } => {
                components::remove(world, registry, entity, type_id)
            }
            Self::Strip { entity, components } => {
                components::strip(world, registry, entity, &components)
            }
            Self::Restore { entity, components } => {
                components::restore(world, registry, entity, components)
            }
            Self::Spawn { spawner, slot } => {
                slot.check(world)?;
                let entity = spawner(world)?;
                world.flush();
                world
                    .get_entity(entity)
                    .map_err(|_| EditError::EntityGone)?;
                slot.fill(world, entity);
                Ok(created(entity))
            }
            Self::Duplicate { entity } => duplicate::duplicate(world, entity).map(created),
            Self::Paste { template, slot } => duplicate::paste(world, template, slot).map(created),
            Self::Delete { entity } => entities::delete(world, entity),
            Self::Undelete { entity, slot } => entities::undelete(world, entity, slot),
            Self::SetDisabled { entity, disabled } => {
                entities::set_disabled(world, entity, disabled)
            }
            Self::Place { entity, slot } => entities::place(world, entity, slot),
            Self::Reparent { entity, slot } => entities::reparent(world, registry, entity, slot),
        }
    }

    /// Whether applying this would change nothing.
    pub(super) fn is_moot(&self, world: &World, registry: &TypeRegistry) -> bool {
        matches!(self, Self::Set { field, value }
            if field.read(world, registry).is_ok_and(|live| value::equal(live, value.as_partial_reflect())))
    }

    /// Lets go of what only this could have brought back.
    pub(super) fn forget(self, world: &mut World) {
        if let Self::Undelete { entity, .. } = self {
            parking::discard(world, entity);
        }
    }
}

/// Applies all of `ops` or none, and returns what undoes them.
pub(super) fn apply_all(
    world: &mut World,
    registry: &TypeRegistry,
    ops: Vec<Op>,
) -> Result<Vec<Op>, EditError> {
    let mut inverses = Vec::new();
    for op in ops {
        match op.apply(world, registry) {
            Ok(inverse) => inverses.extend(inverse.into_iter().rev()),
            Err(error) => {
                for inverse in inverses.into_iter().rev() {
                    let redo = inverse.apply(world, registry).unwrap_or_default();
                    redo.into_iter().for_each(|op| op.forget(world));
                }
                return Err(error);
            }
        }
    }
    inverses.reverse();
    Ok(inverses)
}

/// Writing `ChildOf` is a move in the hierarchy, and needs the same checks.
fn new_parent(field: &Field, value: &dyn Reflect) -> Option<(Entity, Entity)> {
    let Owner::Component { entity, type_id } = field.owner else {
        return None;
    };
    let whole = value.downcast_ref::<ChildOf>().map(ChildOf::parent);
    let parent = whole.or_else(|| value.downcast_ref::<Entity>().copied())?;
    let is_link = type_id == TypeId::of::<ChildOf>()
        && (&field.path).reflect_element(&ChildOf(parent)).is_ok();
    is_link.then_some((entity, parent))
}

fn set_state(
    world: &mut World,
    registry: &TypeRegistry,
    state: &dyn Reflect,
) -> Result<Vec<Op>, EditError> {
    let name = state.reflect_short_type_path();
    let fixed = || EditError::Other(format!("{name} is not a state that can be set now"));
    let type_id = state.type_id();
    let setter = registry
        .get_type_data::<ReflectFreelyMutableState>(type_id)
        .ok_or_else(fixed)?;
    let current = registry
        .get_type_data::<ReflectState>(type_id)
        .and_then(|getter| value::copy(getter.reflect(world)?.as_partial_reflect(), registry))
        .ok_or_else(fixed)?;
    setter.set_next_state(world, state, registry);
    Ok(vec![Op::SetState { state: current }])
}
