//! A field's value as text that holds in another run, and writing it back.

use crate::{
    edit::{
        changes::{self, Author, ChangedField, Changes, Write, overlap},
        field::Field,
        origins,
    },
    value::{self, Value},
};
use bevy::{
    prelude::*,
    reflect::{
        Access, ReflectFromReflect, ReflectRef, TypeRegistration, TypeRegistry,
        serde::{TypedReflectDeserializer, TypedReflectSerializer},
    },
};
use serde::de::DeserializeSeed;

/// `None` for a value that holds an entity or a handle, which are other numbers in each run.
pub(super) fn encode(value: &dyn Reflect, registry: &TypeRegistry) -> Option<String> {
    let value = value.as_partial_reflect();
    let mut is_passing = |part: &dyn PartialReflect| {
        part.try_downcast_ref::<Entity>().is_some() || value::as_handle(part, registry).is_some()
    };
    if value::any_part(value, &mut is_passing) {
        return None;
    }
    let style = ron::ser::PrettyConfig::default().depth_limit(0);
    ron::ser::to_string_pretty(&TypedReflectSerializer::new(value, registry), style).ok()
}

/// A field with its value as text, or with `None` if it cannot be stored.
pub(super) struct Piece {
    pub field: Field,
    pub value: Option<String>,
}

/// What to store for a change: nothing if an edited field around it tells it, or else the whole
/// value. If that cannot be stored, as with a sprite and its image, then the parts that differ.
pub(super) fn pieces(
    changes: &Changes,
    field: &Field,
    change: &ChangedField,
    registry: &TypeRegistry,
) -> Vec<Piece> {
    let is_told = changes.overlapping(field).iter().any(|other| {
        overlap::encloses(other, field)
            && changes
                .fields
                .get(other)
                .is_some_and(|outer| outer.is_fresh)
    });
    let (mut pieces, mut waiting) = (
        Vec::new(),
        Vec::from_iter((!is_told).then(|| field.clone())),
    );
    while let Some(part) = waiting.pop() {
        let [first, edited] =
            [&change.first, &change.edited].map(|whole| overlap::part(&**whole, field, &part));
        let Some((first, edited)) = first
            .zip(edited)
            .filter(|(first, edited)| !value::equal(*first, *edited))
        else {
            continue;
        };
        let value = edited
            .try_as_reflect()
            .and_then(|edited| encode(edited, registry));
        let can_split = value.is_none() && value::as_handle(edited, registry).is_none();
        match shared_steps(first, edited).filter(|_| can_split) {
            Some(steps) => waiting.extend(steps.into_iter().rev().map(|step| {
                let mut inner = part.clone();
                inner.path.0.push(step.into());
                inner
            })),
            None => pieces.push(Piece { field: part, value }),
        }
    }
    pieces
}

/// The ways into two values, if they have one shape.
fn shared_steps(a: &dyn PartialReflect, b: &dyn PartialReflect) -> Option<Vec<Access<'static>>> {
    let named = |name: &str| Access::Field(name.to_owned().into());
    let numbered = |count, step: fn(usize) -> Access<'static>| (0..count).map(step).collect();
    Some(match (a.reflect_ref(), b.reflect_ref()) {
        (ReflectRef::Struct(a), _) => a.iter_fields().map(|(name, _)| named(name)).collect(),
        (ReflectRef::TupleStruct(a), _) => numbered(a.field_len(), Access::TupleIndex),
        (ReflectRef::Tuple(a), _) => numbered(a.field_len(), Access::TupleIndex),
        (ReflectRef::Array(a), _) => numbered(a.len(), Access::ListIndex),
        (ReflectRef::List(a), ReflectRef::List(b)) if a.len() == b.len() => {
            numbered(a.len(), Access::ListIndex)
        }
        (ReflectRef::Enum(a), ReflectRef::Enum(b)) if a.variant_name() == b.variant_name() => (0
            ..a.field_len())
            .map(|at| a.name_at(at).map_or(Access::TupleIndex(at), named))
            .collect(),
        _ => return None,
    })
}

fn read(
    text: &str,
    kind: &TypeRegistration,
    registry: &TypeRegistry,
) -> Option<Box<dyn PartialReflect>> {
    let mut reader = ron::Deserializer::from_str(text).ok()?;
    TypedReflectDeserializer::with_processor(kind, registry, &mut value::RealTables)
        .deserialize(&mut reader)
        .ok()
}

pub(super) fn decode_as(
    text: &str,
    kind: &TypeRegistration,
    registry: &TypeRegistry,
) -> Option<Value> {
    let convert =
        |dynamic: &dyn PartialReflect| kind.data::<ReflectFromReflect>()?.from_reflect(dynamic);
    let read = read(text, kind, registry)?.try_into_reflect();
    read.map_or_else(|dynamic| convert(&*dynamic), Some)
}

fn decode_like(text: &str, like: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Value> {
    let kind = registry.get(like.get_represented_type_info()?.type_id())?;
    if kind.contains::<ReflectFromReflect>() {
        let read = decode_as(text, kind, registry)?;
        return value::with_reflected_parts(like, read.as_partial_reflect(), registry);
    }
    // Tuples and arrays register no way to be built.
    let mut copy = value::copy(like, registry)?;
    copy.try_apply(&*read(text, kind, registry)?).ok()?;
    Some(copy)
}

/// Whether `text` stands for this value, however it is spelled.
pub(super) fn means(text: &str, value: &dyn PartialReflect, registry: &TypeRegistry) -> bool {
    decode_like(text, value, registry)
        .is_some_and(|read| value::equal(read.as_partial_reflect(), value))
}

/// Part of the game's starting state, so it is listed as a change but is no step to undo.
pub(super) fn set(
    world: &mut World,
    registry: &TypeRegistry,
    through: Option<Entity>,
    field: &Field,
    text: &str,
    author: Author,
) -> Result<(), String> {
    let live = field
        .read(world, registry)
        .map_err(|error| error.to_string())?;
    let new = decode_like(text, live, registry)
        .ok_or_else(|| format!("{text} is not a {}", live.reflect_short_type_path()))?;
    origins::before_write(world, field.owner);
    let old = field
        .swap(world, registry, new)
        .map_err(|error| error.to_string())?;
    if let Some(old) = old.as_deref() {
        changes::note_write(
            world,
            registry,
            &Write {
                field,
                old,
                through,
                author,
            },
        );
    }
    Ok(())
}
