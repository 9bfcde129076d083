//! Which components are recorded, and what they cost.

use super::copying::Parts;
use crate::{
    engine::rewinding,
    host::network::NeverPaused,
    value::{Value, part_types},
};
use bevy::{
    ecs::{archetype::Archetype, component::ComponentInfo, reflect::ReflectResource},
    platform::collections::HashSet,
    prelude::*,
    reflect::{ReflectRef, TypeInfo, TypeRegistry},
};
use std::any::TypeId;

/// A recorded kind of component.
#[derive(Clone, Copy)]
pub struct Column {
    pub id: bevy::ecs::component::ComponentId,
    pub type_id: TypeId,
    /// Whether its values own more memory than their own size.
    grows: bool,
}

/// The column of each of an archetype's components, or the component if it cannot be recorded.
/// What belongs to the outside world is left out.
pub fn columns_of<'w>(
    world: &'w World,
    registry: &TypeRegistry,
    archetype: &Archetype,
) -> impl Iterator<Item = Result<Column, &'w ComponentInfo>> {
    let outside = world.resource::<NeverPaused>();
    let ids = archetype.components().iter();
    ids.filter_map(|id| world.components().get_info(*id))
        .filter(|info| !outside.is_outside(&info.name()))
        .map(|info| Column::of(info, registry).ok_or(info))
}

impl Column {
    fn of(info: &ComponentInfo, registry: &TypeRegistry) -> Option<Self> {
        let registration = registry
            .get(info.type_id()?)
            .filter(|each| each.contains::<ReflectComponent>())?;
        let path = registration.type_info().type_path();
        let is_recorded = rewinding::is_rewound(path, registration.contains::<ReflectResource>());
        is_recorded.then(|| Self {
            id: info.id(),
            type_id: registration.type_id(),
            grows: grows(registration.type_id(), registry),
        })
    }

    /// About how much memory a recorded value takes, with its place in the record.
    pub fn bytes(self, value: Option<&Value>) -> usize {
        const OVERHEAD: usize = 96;
        let Some(value) = value else { return OVERHEAD };
        let owned = if self.grows || value.is::<Parts>() {
            owned_bytes(value.as_partial_reflect())
        } else {
            0
        };
        OVERHEAD + size_of_val(&**value) + owned
    }
}

/// The memory that a value holds beyond its own size. A long collection is judged by a sample.
fn owned_bytes(value: &dyn PartialReflect) -> usize {
    fn sampled(count: usize, each: impl Iterator<Item = usize>) -> usize {
        const SAMPLE: usize = 32;
        each.take(SAMPLE).sum::<usize>().saturating_mul(count) / count.clamp(1, SAMPLE)
    }
    let whole = |part: &dyn PartialReflect| size_of_val(part) + owned_bytes(part);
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
        _ => value.try_downcast_ref::<String>().map_or(0, String::len),
    }
}

fn grows(type_id: TypeId, registry: &TypeRegistry) -> bool {
    let (mut seen, mut waiting) = (HashSet::new(), vec![type_id]);
    while let Some(type_id) = waiting.pop() {
        match registry
            .get_type_info(type_id)
            .filter(|_| seen.insert(type_id))
        {
            Some(TypeInfo::List(_) | TypeInfo::Map(_) | TypeInfo::Set(_)) => return true,
            Some(info) if info.is::<String>() => return true,
            Some(info) => waiting.extend(part_types(info)),
            None => {}
        }
    }
    false
}
