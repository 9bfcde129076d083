//! The two ends of a relationship, of any type.

use super::{InsertError, Value, any_part, copy, entities_in, insert};
use bevy::{
    ecs::{component::ComponentId, relationship::RelationshipAccessor},
    prelude::*,
    reflect::{ReflectMut, ReflectRef, TypeRegistry},
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum End {
    /// Like `ChildOf`. It is the one that counts.
    Source { target: ComponentId },
    /// Like `Children`. The engine keeps it, and inserting it takes the link off all its sources.
    Target {
        source: ComponentId,
        is_linked: bool,
    },
}

impl End {
    /// `None` too while only one of the two components is registered.
    pub fn of(world: &World, component: ComponentId) -> Option<Self> {
        let accessor = (world.components().get_info(component)?).relationship_accessor()?;
        let other = accessor.counterpart_id();
        Some(match accessor {
            RelationshipAccessor::Relationship { .. } => Self::Source { target: other },
            RelationshipAccessor::RelationshipTarget { .. } => Self::Target {
                source: other,
                is_linked: accessor.linked_spawn(),
            },
        })
    }
}

fn fields(value: &dyn Reflect) -> Vec<&dyn PartialReflect> {
    match value.reflect_ref() {
        ReflectRef::Struct(fields) => fields.iter_fields().map(|(_, field)| field).collect(),
        ReflectRef::TupleStruct(fields) => fields.iter_fields().collect(),
        _ => Vec::new(),
    }
}

fn field_mut(value: &mut dyn Reflect, at: usize) -> Option<&mut dyn Reflect> {
    match value.reflect_mut() {
        ReflectMut::Struct(fields) => fields.field_at_mut(at)?.try_as_reflect_mut(),
        ReflectMut::TupleStruct(fields) => fields.field_mut(at)?.try_as_reflect_mut(),
        _ => None,
    }
}

fn sorted_members(collection: &dyn PartialReflect) -> Vec<Entity> {
    let mut members = Vec::new();
    any_part(collection, &mut |part| {
        members.extend(part.try_downcast_ref::<Entity>());
        false
    });
    members.sort_unstable();
    members
}

/// Once its sources are in place, gives a target the order and the other fields of `wanted`.
pub fn restore_target(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    mut wanted: Value,
) -> Result<(), InsertError> {
    let type_id = (*wanted).type_id();
    let is_empty = entities_in(wanted.as_partial_reflect()).is_empty();
    let Ok(live) = world.get_reflect(entity, type_id) else {
        return match sorted_members(wanted.as_partial_reflect()).is_empty() {
            true => insert(world, registry, entity, &*wanted),
            false => Ok(()),
        };
    };
    let mut filled = fields(live).into_iter().enumerate();
    match filled.find(|(_, field)| !entities_in(*field).is_empty()) {
        Some((at, members)) => {
            let listed = fields(&*wanted).get(at).map(|field| sorted_members(*field));
            if listed != Some(sorted_members(members)) {
                let replaced = copy(members, registry)
                    .and_then(|members| field_mut(&mut *wanted, at)?.set(members).ok());
                replaced.ok_or(InsertError::EntityGone)?;
            }
        }
        None if is_empty => {}
        None => return Ok(()),
    }
    if let Ok(mut live) = world.get_reflect_mut(entity, type_id) {
        live.set(wanted).ok();
    }
    Ok(())
}

/// Takes the entities that fail `keep` out of a target's list or set.
#[cfg(feature = "editor")]
pub fn retain_members(target: &mut dyn Reflect, keep: &dyn Fn(Entity) -> bool) {
    let is_kept = |part: &dyn PartialReflect| part.try_downcast_ref().is_none_or(|it| keep(*it));
    super::each_part_mut(
        target.as_partial_reflect_mut(),
        &mut |part| match part.reflect_mut() {
            ReflectMut::List(items) if !items.iter().all(is_kept) => {
                let kept = items.drain().into_iter().filter(|item| is_kept(&**item));
                kept.for_each(|item| items.push(item));
            }
            ReflectMut::Set(members) => members.retain(&mut |member| is_kept(member)),
            _ => {}
        },
    );
}
