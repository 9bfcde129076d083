//! Naming, ordering and copying the keys of maps and the members of sets.

use crate::{
    index::{describe, presence},
    value,
};
use bevy::{
    prelude::*,
    reflect::{ReflectRef, TypeRegistry, array::DynamicArray, tuple::DynamicTuple},
};

/// A key that the editor holds. A tuple or an array may be reflection's stand-in for one.
pub type Key = Box<dyn PartialReflect>;

/// Puts 2 before 10, and variants in the order of their declaration.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Whole(i128),
    Text(String),
    Parts(Vec<Rank>),
}

fn parts(key: &dyn PartialReflect) -> Vec<&dyn PartialReflect> {
    match key.reflect_ref() {
        ReflectRef::Struct(fields) => fields.iter_fields().map(|(_, field)| field).collect(),
        ReflectRef::TupleStruct(fields) => fields.iter_fields().collect(),
        ReflectRef::Tuple(fields) => fields.iter_fields().collect(),
        ReflectRef::Array(items) => items.iter().collect(),
        ReflectRef::List(items) => items.iter().collect(),
        ReflectRef::Enum(variant) => variant.iter_fields().map(|field| field.value()).collect(),
        _ => Vec::new(),
    }
}

pub fn rank(key: &dyn PartialReflect) -> Rank {
    let inner = parts(key).into_iter().map(rank);
    match key.reflect_ref() {
        ReflectRef::Opaque(_) => {
            let text = format!("{key:?}");
            text.parse().map_or(Rank::Text(text), Rank::Whole)
        }
        ReflectRef::Enum(variant) => {
            let index = Rank::Whole(variant.variant_index() as i128);
            Rank::Parts(std::iter::once(index).chain(inner).collect())
        }
        _ => Rank::Parts(inner.collect()),
    }
}

pub fn label(key: &dyn PartialReflect, world: &World) -> String {
    if let Some(&entity) = key.try_downcast_ref::<Entity>() {
        return match presence::is_present(world, entity) {
            true => describe::label(world, entity),
            false if entity == Entity::PLACEHOLDER => "None".into(),
            false => format!("Gone ({entity})"),
        };
    }
    let inner: Vec<_> = parts(key)
        .into_iter()
        .map(|part| label(part, world))
        .collect();
    match (key.reflect_ref(), inner.as_slice()) {
        (ReflectRef::Enum(variant), []) => variant.variant_name().into(),
        (ReflectRef::Enum(variant), _) => {
            format!("{}({})", variant.variant_name(), inner.join(", "))
        }
        (_, []) => format!("{key:?}"),
        (_, [only]) => only.clone(),
        _ => format!("({})", inner.join(", ")),
    }
}

/// Reflection cannot clone an array, nor a tuple that holds one.
pub fn copy(key: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Key> {
    if let Some(whole) = value::copy(key, registry) {
        return Some(whole.into_partial_reflect());
    }
    let inner = parts(key).into_iter().map(|part| copy(part, registry));
    match key.reflect_ref() {
        ReflectRef::Array(_) => Some(Box::new(inner.collect::<Option<DynamicArray>>()?)),
        ReflectRef::Tuple(_) => Some(Box::new(inner.collect::<Option<DynamicTuple>>()?)),
        _ => None,
    }
}
