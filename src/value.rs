//! Copying reflected values, and putting them into a world.

#[cfg(feature = "editor")]
mod assets;
#[cfg(feature = "editor")]
mod assigning;
mod defaults;
mod entities;
#[cfg(feature = "editor")]
mod ignored;
#[cfg(feature = "editor")]
mod moving;
#[cfg(feature = "editor")]
mod parts;
mod relations;
mod tables;

#[cfg(feature = "editor")]
pub use {assets::*, assigning::*, ignored::*, moving::*, parts::*};
pub use {defaults::*, entities::*, relations::*, tables::*};

use bevy::{
    asset::ReflectAsset,
    prelude::*,
    reflect::{ReflectFromReflect, ReflectMut, ReflectRef, TypeRegistration, TypeRegistry},
};
use std::{any::TypeId, cmp::Reverse};

/// A value of a concrete type, never one of reflection's dynamic stand-ins.
pub type Value = Box<dyn Reflect>;

pub fn copy(value: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Value> {
    value.reflect_clone().ok().or_else(|| {
        let type_id = value.get_represented_type_info()?.type_id();
        let convert = registry.get_type_data::<ReflectFromReflect>(type_id)?;
        convert.from_reflect(value)
    })
}

/// Whether `test` holds for the value or anything within it.
pub fn any_part(
    value: &dyn PartialReflect,
    test: &mut dyn FnMut(&dyn PartialReflect) -> bool,
) -> bool {
    if test(value) {
        return true;
    }
    let mut inner = |part| any_part(part, test);
    match value.reflect_ref() {
        ReflectRef::Struct(fields) => fields.iter_fields().any(|(_, field)| inner(field)),
        ReflectRef::TupleStruct(fields) => fields.iter_fields().any(inner),
        ReflectRef::Tuple(fields) => fields.iter_fields().any(inner),
        ReflectRef::List(items) => items.iter().any(inner),
        ReflectRef::Array(items) => items.iter().any(inner),
        ReflectRef::Set(items) => items.iter().any(inner),
        ReflectRef::Map(entries) => entries.iter().any(|(key, item)| inner(key) || inner(item)),
        ReflectRef::Enum(variant) => variant.iter_fields().any(|field| inner(field.value())),
        _ => false,
    }
}

/// Visits the value, and then everything within it.
pub fn each_part_mut(
    value: &mut dyn PartialReflect,
    visit: &mut dyn FnMut(&mut dyn PartialReflect),
) {
    visit(value);
    macro_rules! each_of {
        ($whole:ident.$count:ident, $part:ident) => {
            for at in 0..$whole.$count() {
                if let Some(part) = $whole.$part(at) {
                    each_part_mut(part, visit);
                }
            }
        };
    }
    match value.reflect_mut() {
        ReflectMut::Struct(fields) => each_of!(fields.field_len, field_at_mut),
        ReflectMut::TupleStruct(fields) => each_of!(fields.field_len, field_mut),
        ReflectMut::Tuple(fields) => each_of!(fields.field_len, field_mut),
        ReflectMut::Enum(fields) => each_of!(fields.field_len, field_at_mut),
        ReflectMut::List(items) => each_of!(items.len, get_mut),
        ReflectMut::Array(items) => each_of!(items.len, get_mut),
        ReflectMut::Set(members) => {
            for mut member in members.drain() {
                each_part_mut(&mut *member, visit);
                members.insert_boxed(member);
            }
        }
        ReflectMut::Map(entries) => {
            for (mut key, mut item) in entries.drain() {
                each_part_mut(&mut *key, visit);
                each_part_mut(&mut *item, visit);
                entries.insert_boxed(key, item);
            }
        }
        _ => {}
    }
}

/// Reflected access to an asset type, if the game has set that type up.
pub fn asset_access<'r>(
    world: &World,
    registry: &'r TypeRegistry,
    asset_type: TypeId,
) -> Option<&'r ReflectAsset> {
    let access = registry.get_type_data::<ReflectAsset>(asset_type)?;
    let store = world
        .components()
        .get_id(access.assets_resource_type_id())?;
    world.contains_resource_by_id(store).then_some(access)
}

/// Adds an asset whole, with the fields that reflection ignores.
pub fn add_asset(
    world: &mut World,
    registry: &TypeRegistry,
    asset: Value,
) -> Option<UntypedHandle> {
    fn typed<A: Asset + Reflect>(world: &mut World, asset: Value) -> Option<UntypedHandle> {
        Some(
            world
                .get_resource_mut::<Assets<A>>()?
                .add(asset.take::<A>().ok()?)
                .untyped(),
        )
    }
    if asset.is::<Mesh>() {
        return typed::<Mesh>(world, asset);
    }
    if asset.is::<Image>() {
        return typed::<Image>(world, asset);
    }
    let assets = asset_access(world, registry, (*asset).type_id())?;
    // `add` panics where this fails.
    registry
        .get_type_data::<ReflectFromReflect>((*asset).type_id())?
        .from_reflect(asset.as_partial_reflect())?;
    let handle = assets.add(world, asset.as_partial_reflect());
    assets.get_mut(world, &handle)?.set(asset).ok()?;
    Some(handle)
}

#[derive(Debug, thiserror::Error)]
pub enum InsertError {
    #[error("{0} is not reflected as a component; add #[reflect(Component)] to it")]
    NotReflected(String),
    #[error("an entity that it needs does not exist")]
    EntityGone,
}

/// Inserting by reflection panics for a type that offers no way to build it.
pub fn can_rebuild(registration: &TypeRegistration) -> bool {
    registration.contains::<ReflectFromReflect>()
        || registration.contains::<ReflectDefault>()
        || registration.contains::<ReflectFromWorld>()
}

/// Those that require the most go in first, so that the engine never sees half a camera.
pub fn insertion_rank(world: &World, component: TypeId) -> Reverse<usize> {
    let id = world.components().get_id(component);
    let info = id.and_then(|id| world.components().get_info(id));
    Reverse(info.map_or(0, |info| info.required_components().iter_ids().count()))
}

/// Builds the component anew, with a default in each field that reflection ignores.
pub fn insert(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    component: &dyn Reflect,
) -> Result<(), InsertError> {
    let registration = registry
        .get(component.type_id())
        .filter(|it| can_rebuild(it));
    let (access, mut entity) = insertable(world, registration, entity, component)?;
    access.insert(&mut entity, component.as_partial_reflect(), registry);
    world.flush();
    Ok(())
}

/// Checks what the engine would panic over.
fn insertable<'r, 'w>(
    world: &'w mut World,
    registration: Option<&'r TypeRegistration>,
    entity: Entity,
    component: &dyn Reflect,
) -> Result<(&'r ReflectComponent, EntityWorldMut<'w>), InsertError> {
    let access = registration
        .and_then(TypeRegistration::data::<ReflectComponent>)
        .ok_or_else(|| InsertError::NotReflected(component.reflect_short_type_path().into()))?;
    let id = access.register_component(world);
    let is_link = world
        .components()
        .get_info(id)
        .is_some_and(|info| info.relationship_accessor().is_some());
    let mut is_dead = |part: &dyn PartialReflect| {
        part.try_downcast_ref::<Entity>()
            .is_some_and(|other| world.get_entity(*other).is_err())
    };
    // The engine's hooks panic on a relationship with nothing at the other end.
    if is_link && any_part(component.as_partial_reflect(), &mut is_dead) {
        return Err(InsertError::EntityGone);
    }
    let entity = world.get_entity_mut(entity);
    Ok((access, entity.map_err(|_| InsertError::EntityGone)?))
}
