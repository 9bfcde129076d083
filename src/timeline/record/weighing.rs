//! How much memory a recorded value takes.

use crate::value::part_types;
use bevy::{
    platform::collections::HashSet,
    prelude::*,
    reflect::{ReflectRef, TypeInfo, TypeRegistry},
};
use std::{any::TypeId, borrow::Cow};

/// What the allocator adds to each allocation.
pub const ALLOCATION: usize = 16;

pub fn asset_bytes(asset: &dyn Reflect) -> usize {
    let owned = if let Some(mesh) = asset.downcast_ref::<Mesh>() {
        let attributes = mesh.try_attributes().into_iter().flatten();
        let indices = mesh.try_indices_option().ok().flatten();
        // Its attributes are in a tree, whose one node has room for eleven.
        1024 + attributes
            .map(|(_, it)| it.get_bytes().len())
            .sum::<usize>()
            + indices.map_or(0, |it| it.len() * size_of::<u32>())
    } else if let Some(image) = asset.downcast_ref::<Image>() {
        image.data.as_ref().map_or(0, Vec::len)
    } else {
        owned_bytes(asset.as_partial_reflect())
    };
    ALLOCATION + size_of_val(asset) + owned
}

/// A guess at a collider that replaces another, which we cannot see into: a few times the entity's mesh.
pub fn shape_bytes(world: &World, entity: Entity) -> usize {
    let flat = || Some(world.get::<Mesh2d>(entity)?.id());
    let id = world.get::<Mesh3d>(entity).map(|it| it.id()).or_else(flat);
    let mesh = id.and_then(|id| world.get_resource::<Assets<Mesh>>()?.get(id));
    mesh.map_or(0, |mesh| 3 * asset_bytes(mesh))
}

/// The memory that a value holds beyond its own size. A long collection is judged by a sample.
pub fn owned_bytes(value: &dyn PartialReflect) -> usize {
    fn sampled(count: usize, each: impl Iterator<Item = usize>) -> usize {
        const SAMPLE: usize = 32;
        each.take(SAMPLE).sum::<usize>().saturating_mul(count) / count.clamp(1, SAMPLE)
    }
    let whole = |part: &dyn PartialReflect| size_of_val(part) + owned_bytes(part);
    /// In a stand-in each field has a box, a name and a place in a table.
    const BOXED_FIELD: usize = 160;
    let owned_bytes = |field: &dyn PartialReflect| match value.is_dynamic() {
        true => BOXED_FIELD + whole(field),
        false => owned_bytes(field),
    };
    match value.reflect_ref() {
        ReflectRef::List(items) => sampled(items.len(), items.iter().map(whole)),
        ReflectRef::Array(items) => sampled(items.len(), items.iter().map(owned_bytes)),
        // A hash table is about half empty.
        ReflectRef::Set(items) => sampled(
            items.len(),
            items.iter().map(|item| size_of_val(item) + whole(item)),
        ),
        ReflectRef::Map(map) => sampled(
            map.len(),
            map.iter()
                .map(|(key, item)| size_of_val(key) + size_of_val(item) + whole(key) + whole(item)),
        ),
        ReflectRef::Struct(fields) => fields
            .iter_fields()
            .map(|(_, field)| owned_bytes(field))
            .sum(),
        ReflectRef::TupleStruct(fields) => fields.iter_fields().map(owned_bytes).sum(),
        ReflectRef::Tuple(fields) => fields.iter_fields().map(owned_bytes).sum(),
        ReflectRef::Enum(variant) => variant
            .iter_fields()
            .map(|field| owned_bytes(field.value()))
            .sum(),
        _ => {
            let text = value.try_downcast_ref::<String>().map(String::len);
            let shared = || Some(value.try_downcast_ref::<Cow<'static, str>>()?.len());
            text.or_else(shared).map_or(0, |length| ALLOCATION + length)
        }
    }
}

pub fn grows(part: TypeId, info: Option<&TypeInfo>) -> bool {
    [TypeId::of::<String>(), TypeId::of::<Cow<'static, str>>()].contains(&part)
        || matches!(
            info,
            Some(TypeInfo::List(_) | TypeInfo::Map(_) | TypeInfo::Set(_))
        )
}

/// Whether `test` holds for the type, or for any that a value of it can hold.
pub fn has_part(
    type_id: TypeId,
    registry: &TypeRegistry,
    test: fn(TypeId, Option<&TypeInfo>) -> bool,
) -> bool {
    let (mut seen, mut waiting) = (HashSet::new(), vec![type_id]);
    while let Some(type_id) = waiting.pop() {
        let info = registry.get_type_info(type_id);
        if test(type_id, info) {
            return true;
        }
        if let Some(info) = info.filter(|_| seen.insert(type_id)) {
            waiting.extend(part_types(info));
        }
    }
    false
}
