//! Making a value of a reflected type.

use super::Value;
use bevy::{
    asset::ReflectHandle,
    prelude::*,
    reflect::{
        ReflectFromReflect, TypeInfo, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        structs::DynamicStruct,
        tuple::DynamicTuple,
    },
};
use std::any::TypeId;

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
