//! Comparing reflected values, and the numbers, colours, handles and entities within them.

use super::any_part;
use bevy::{
    asset::ReflectHandle,
    math::*,
    prelude::*,
    reflect::{TypeInfo, TypeRegistry, enums::VariantInfo},
};
use std::{any::TypeId, ops::RangeInclusive};

pub fn equal(a: &dyn PartialReflect, b: &dyn PartialReflect) -> bool {
    a.reflect_partial_eq(b) == Some(true)
}

/// Like [`equal`], but also for values with a part that cannot be compared, or that is NaN.
pub fn is_same(a: &dyn PartialReflect, b: &dyn PartialReflect) -> bool {
    match a.reflect_partial_eq(b) {
        Some(true) => true,
        Some(false) if !has_float(a, f64::is_nan) => false,
        _ => format!("{a:?}") == format!("{b:?}"),
    }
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
        Vec2, Vec3, Vec3A, Vec4, DVec2, DVec3, DVec4, UVec2, UVec3, UVec4, IVec2, IVec3, IVec4,
        U8Vec2, U8Vec3, U8Vec4, I8Vec2, I8Vec3, I8Vec4, U16Vec2, U16Vec3, U16Vec4, I16Vec2,
        I16Vec3, I16Vec4, U64Vec2, U64Vec3, U64Vec4, I64Vec2, I64Vec3, I64Vec4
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
