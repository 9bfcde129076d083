//! Finding the fields that reflection ignores. It builds a value with a default in each.
//!
//! It gives one away only by failing to clone it. So `vantage reflect` also marks each type that has any.

use super::{any_part, part_types};
use bevy::{
    platform::collections::HashSet,
    prelude::*,
    reflect::{ReflectCloneError, TypeInfo, TypeRegistry},
    utils::prelude::ShortName,
};
use std::any::TypeId;

/// How the text starts in `#[reflect(@"ignores seed, mind")]`. Games' source holds this.
pub const IGNORES: &str = "ignores ";

/// The ignored fields of a marked type, named as `Enemy.brain`.
fn mark(info: &TypeInfo) -> Option<String> {
    let text: &&str = match info {
        TypeInfo::Struct(info) => info.get_attribute(),
        TypeInfo::TupleStruct(info) => info.get_attribute(),
        TypeInfo::Enum(info) => info.get_attribute(),
        _ => None,
    }?;
    let fields = text.strip_prefix(IGNORES)?.split(", ");
    let names = fields.map(|field| format!("{}.{field}", ShortName(info.type_path())));
    Some(Vec::from_iter(names).join(", "))
}

/// Those of the first marked type that a value of this type could hold.
pub fn marked_type(type_id: TypeId, registry: &TypeRegistry) -> Option<String> {
    let (mut seen, mut waiting) = (HashSet::new(), vec![type_id]);
    while let Some(type_id) = waiting.pop() {
        if let Some(info) = registry
            .get_type_info(type_id)
            .filter(|_| seen.insert(type_id))
        {
            if let Some(fields) = mark(info) {
                return Some(fields);
            }
            waiting.extend(part_types(info));
        }
    }
    None
}

fn find_part(
    value: &dyn PartialReflect,
    name: fn(&dyn PartialReflect) -> Option<String>,
) -> Option<String> {
    let mut found = None;
    any_part(value, &mut |part| {
        found = name(part);
        found.is_some()
    });
    found
}

/// Those of the first marked value that it does hold.
pub fn marked_part(value: &dyn PartialReflect) -> Option<String> {
    find_part(value, |part| mark(part.get_represented_type_info()?))
}

/// An ignored field, at any depth, that no copy of the value can have.
///
/// One of reflection's stand-ins counts as lacking some, if it says which type it stands for.
pub fn uncopyable_field(value: &dyn PartialReflect) -> Option<String> {
    fn named(error: ReflectCloneError) -> Option<String> {
        let ReflectCloneError::FieldNotCloneable {
            field,
            container_type_path,
            ..
        } = error
        else {
            return None;
        };
        Some(format!("{}.{field}", ShortName(&container_type_path)))
    }
    let stood_for = value
        .get_represented_type_info()
        .filter(|_| value.is_dynamic());
    if let Some(info) = stood_for {
        return marked_part(value).or(Some(ShortName(info.type_path()).to_string()));
    }
    // An array stops the cloning before it comes to such a field.
    named(value.reflect_clone().err()?)
        .or_else(|| marked_part(value))
        .or_else(|| find_part(value, |part| named(part.reflect_clone().err()?)))
}
