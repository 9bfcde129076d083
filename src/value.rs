//! Copying, comparing and making reflected values.

use bevy::{
    asset::{ReflectAsset, ReflectHandle},
    prelude::*,
    reflect::{
        ReflectFromReflect, ReflectRef, TypeInfo, TypeRegistration, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        structs::DynamicStruct,
        tuple::DynamicTuple,
    },
};
use std::any::TypeId;

/// A value of a concrete type, never one of reflection's dynamic stand-ins.
pub type Value = Box<dyn Reflect>;

pub fn copy(value: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Value> {
    value.reflect_clone().ok().or_else(|| {
        let type_id = value.get_represented_type_info()?.type_id();
        let convert = registry.get_type_data::<ReflectFromReflect>(type_id)?;
        convert.from_reflect(value)
    })
}

pub fn equal(a: &dyn PartialReflect, b: &dyn PartialReflect) -> bool {
    a.reflect_partial_eq(b) == Some(true)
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

pub fn as_float(value: &dyn PartialReflect) -> Option<f64> {
    let single = value.try_downcast_ref::<f32>().copied().map(f64::from);
    single.or_else(|| value.try_downcast_ref::<f64>().copied())
}

pub fn has_float(value: &dyn PartialReflect, test: fn(f64) -> bool) -> bool {
    any_part(value, &mut |part| as_float(part).is_some_and(test))
}

/// The type's `Default`, or failing that one put together from its fields' defaults.
pub fn default_of(type_id: TypeId, registry: &TypeRegistry) -> Option<Value> {
    default_within(type_id, registry, 8)
}

fn default_within(type_id: TypeId, registry: &TypeRegistry, depth: u8) -> Option<Value> {
    let registration = registry.get(type_id)?;
    if let Some(default) = registration.data::<ReflectDefault>() {
        return Some(default.default());
    }
    if let Some(handle) = registration.data::<ReflectHandle>() {
        return Some(handle.typed(UntypedHandle::default_for_type(handle.asset_type_id())));
    }
    let depth = depth.checked_sub(1)?;
    let part = |type_id| default_within(type_id, registry, depth).map(|v| v.into_partial_reflect());
    let dynamic: Box<dyn PartialReflect> = match registration.type_info() {
        TypeInfo::Struct(info) => {
            let fields = info.iter().map(|f| Some((f.name(), part(f.type_id())?)));
            Box::new(fields.collect::<Option<DynamicStruct>>()?)
        }
        TypeInfo::TupleStruct(info) => {
            let fields = info.iter().map(|field| part(field.type_id()));
            Box::new(fields.collect::<Option<bevy::reflect::tuple_struct::DynamicTupleStruct>>()?)
        }
        TypeInfo::Tuple(info) => {
            let fields = info.iter().map(|field| part(field.type_id()));
            Box::new(fields.collect::<Option<DynamicTuple>>()?)
        }
        TypeInfo::List(_) => Box::new(bevy::reflect::list::DynamicList::default()),
        TypeInfo::Map(_) => Box::new(bevy::reflect::map::DynamicMap::default()),
        TypeInfo::Set(_) => Box::new(bevy::reflect::set::DynamicSet::default()),
        TypeInfo::Enum(info) => {
            return (info.iter()).find_map(|each| variant_within(type_id, each, registry, depth));
        }
        _ => return None,
    };
    (registration.data::<ReflectFromReflect>()?).from_reflect(&*dynamic)
}

/// One variant of an enum, with default fields.
pub fn variant(enum_type: TypeId, variant: &VariantInfo, registry: &TypeRegistry) -> Option<Value> {
    variant_within(enum_type, variant, registry, 8)
}

fn variant_within(
    enum_type: TypeId,
    variant: &VariantInfo,
    registry: &TypeRegistry,
    depth: u8,
) -> Option<Value> {
    let part = |type_id| match type_id == TypeId::of::<Entity>() {
        true => Some(Box::new(Entity::PLACEHOLDER) as Box<dyn PartialReflect>),
        false => default_within(type_id, registry, depth).map(|v| v.into_partial_reflect()),
    };
    let fields = match variant {
        VariantInfo::Unit(_) => DynamicVariant::Unit,
        VariantInfo::Tuple(info) => {
            let fields = info.iter().map(|field| part(field.type_id()));
            DynamicVariant::Tuple(fields.collect::<Option<_>>()?)
        }
        VariantInfo::Struct(info) => {
            let fields = info.iter().map(|f| Some((f.name(), part(f.type_id())?)));
            DynamicVariant::Struct(fields.collect::<Option<_>>()?)
        }
    };
    let convert = registry.get_type_data::<ReflectFromReflect>(enum_type)?;
    convert.from_reflect(&DynamicEnum::new(variant.name(), fields))
}

/// The handle within a reflected `Handle<A>`.
pub fn as_handle(value: &dyn PartialReflect, registry: &TypeRegistry) -> Option<UntypedHandle> {
    let value = value.try_as_reflect()?;
    registry
        .get_type_data::<ReflectHandle>(value.type_id())?
        .downcast_handle_untyped(value.as_any())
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

pub fn holds_entity(value: &dyn PartialReflect) -> bool {
    any_part(value, &mut |part| {
        part.try_downcast_ref::<Entity>().is_some()
    })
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

pub fn insert(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    component: &dyn Reflect,
) -> Result<(), InsertError> {
    let access = registry
        .get(component.type_id())
        .filter(|registration| can_rebuild(registration))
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
    let mut entity = world
        .get_entity_mut(entity)
        .map_err(|_| InsertError::EntityGone)?;
    access.insert(&mut entity, component.as_partial_reflect(), registry);
    world.flush();
    Ok(())
}

/// Replaces each entity that `new` has an entry for, wherever in the value it is.
pub fn replace_entities(
    value: &mut dyn PartialReflect,
    new: &bevy::ecs::entity::EntityHashMap<Entity>,
) {
    use bevy::reflect::ReflectMut;
    if let Some(entity) = value.try_downcast_mut::<Entity>() {
        *entity = new.get(entity).copied().unwrap_or(*entity);
        return;
    }
    macro_rules! each_part {
        ($whole:ident.$count:ident, $part:ident) => {
            (0..$whole.$count()).for_each(|at| {
                $whole
                    .$part(at)
                    .into_iter()
                    .for_each(|part| replace_entities(part, new))
            })
        };
    }
    match value.reflect_mut() {
        ReflectMut::Struct(fields) => each_part!(fields.field_len, field_at_mut),
        ReflectMut::TupleStruct(fields) => each_part!(fields.field_len, field_mut),
        ReflectMut::Tuple(fields) => each_part!(fields.field_len, field_mut),
        ReflectMut::Enum(fields) => each_part!(fields.field_len, field_at_mut),
        ReflectMut::List(items) => each_part!(items.len, get_mut),
        ReflectMut::Array(items) => each_part!(items.len, get_mut),
        ReflectMut::Set(members) => {
            for mut member in members.drain() {
                replace_entities(&mut *member, new);
                members.insert_boxed(member);
            }
        }
        ReflectMut::Map(entries) => {
            for (mut key, mut item) in entries.drain() {
                replace_entities(&mut *key, new);
                replace_entities(&mut *item, new);
                entries.insert_boxed(key, item);
            }
        }
        _ => {}
    }
}
