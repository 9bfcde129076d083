//! Comparing reflected values, and the numbers, colours, handles and entities within them.

use super::any_part;
use bevy::{
    asset::ReflectHandle,
    math::{DVec2, DVec3},
    prelude::*,
    reflect::{TypeInfo, TypeRegistry, enums::VariantInfo},
};
use std::{any::TypeId, ops::RangeInclusive};

pub fn equal(a: &dyn PartialReflect, b: &dyn PartialReflect) -> bool {
    a.reflect_partial_eq(b) == Some(true)
}

pub fn as_float(value: &dyn PartialReflect) -> Option<f64> {
    let single = value.try_downcast_ref::<f32>().copied().map(f64::from);
    single.or_else(|| value.try_downcast_ref::<f64>().copied())
}

pub fn as_color(value: &dyn PartialReflect) -> Option<Color> {
    macro_rules! from_any {
        ($($space:ty),*) => { None$(.or_else(|| value.try_downcast_ref::<$space>().copied().map(Color::from)))* };
    }
    from_any!(Color, Srgba, LinearRgba, Hsla, Hsva, Oklaba, Oklcha)
}

pub fn is_vector(value: &dyn PartialReflect) -> bool {
    macro_rules! is_any {
        ($($vector:ty),*) => { $(value.try_downcast_ref::<$vector>().is_some())||* };
    }
    is_any!(
        Vec2, Vec3, Vec3A, Vec4, UVec2, UVec3, IVec2, IVec3, DVec2, DVec3
    )
}

/// Like `clamp`, and NaN gives the start.
pub fn within(value: f32, range: RangeInclusive<f32>) -> f32 {
    value.max(*range.start()).min(*range.end())
}

pub fn has_float(value: &dyn PartialReflect, test: fn(f64) -> bool) -> bool {
    any_part(value, &mut |part| as_float(part).is_some_and(test))
}

/// The handle within a reflected `Handle<A>`.
pub fn as_handle(value: &dyn PartialReflect, registry: &TypeRegistry) -> Option<UntypedHandle> {
    let value = value.try_as_reflect()?;
    registry
        .get_type_data::<ReflectHandle>(value.type_id())?
        .downcast_handle_untyped(value.as_any())
}

pub fn holds_entity(value: &dyn PartialReflect) -> bool {
    any_part(value, &mut |part| {
        part.try_downcast_ref::<Entity>().is_some()
    })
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

/// The types that a value of this type directly holds.
pub fn part_types(info: &TypeInfo) -> Vec<TypeId> {
    match info {
        TypeInfo::Struct(info) => info.iter().map(|field| field.type_id()).collect(),
        TypeInfo::TupleStruct(info) => info.iter().map(|field| field.type_id()).collect(),
        TypeInfo::Tuple(info) => info.iter().map(|field| field.type_id()).collect(),
        TypeInfo::List(info) => vec![info.item_ty().id()],
        TypeInfo::Array(info) => vec![info.item_ty().id()],
        TypeInfo::Set(info) => vec![info.value_ty().id()],
        TypeInfo::Map(info) => vec![info.key_ty().id(), info.value_ty().id()],
        TypeInfo::Enum(info) => (info.iter())
            .flat_map(|variant| match variant {
                VariantInfo::Struct(info) => info.iter().map(|field| field.type_id()).collect(),
                VariantInfo::Tuple(info) => info.iter().map(|field| field.type_id()).collect(),
                VariantInfo::Unit(_) => Vec::new(),
            })
            .collect(),
        TypeInfo::Opaque(_) => Vec::new(),
    }
}
