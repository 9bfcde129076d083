//! Changing a value in place, a part at a time, so that the fields which reflection ignores stay.

use super::{Value, copy, marked_part, uncopyable_field};
use bevy::{
    prelude::*,
    reflect::{ReflectKind, ReflectMut, ReflectRef, TypeRegistry},
};

type Pair<'v> = (&'v dyn PartialReflect, &'v dyn PartialReflect);

/// The parts of two values of one type, side by side, if they have one shape.
fn pairs<'v>((a, b): Pair<'v>) -> Option<Vec<Pair<'v>>> {
    use ReflectRef::*;
    Some(match (a.reflect_ref(), b.reflect_ref()) {
        (Struct(a), Struct(b)) => (a.iter_fields().zip(b.iter_fields()))
            .map(|(a, b)| (a.1, b.1))
            .collect(),
        (TupleStruct(a), TupleStruct(b)) => a.iter_fields().zip(b.iter_fields()).collect(),
        (Tuple(a), Tuple(b)) => a.iter_fields().zip(b.iter_fields()).collect(),
        (Array(a), Array(b)) => a.iter().zip(b.iter()).collect(),
        (List(a), List(b)) if a.len() == b.len() => a.iter().zip(b.iter()).collect(),
        (Enum(a), Enum(b)) if a.variant_name() == b.variant_name() => {
            (a.iter_fields().zip(b.iter_fields()))
                .map(|(a, b)| (a.value(), b.value()))
                .collect()
        }
        (Map(a), Map(b)) if a.len() == b.len() => {
            (a.iter().map(|(key, held)| Some((held, b.get(key)?)))).collect::<Option<_>>()?
        }
        _ => return None,
    })
}

/// Visits the parts that both have.
fn each_pair(
    live: &mut dyn PartialReflect,
    wanted: &dyn PartialReflect,
    visit: fn(&mut dyn PartialReflect, &dyn PartialReflect),
) {
    macro_rules! each_of {
        ($live:ident.$part_mut:ident, $wanted:ident.$part:ident, $count:ident) => {
            for at in 0..$wanted.$count() {
                if let Some((live, wanted)) = $live.$part_mut(at).zip($wanted.$part(at)) {
                    visit(live, wanted);
                }
            }
        };
    }
    use {ReflectMut as Mut, ReflectRef as Ref};
    match (live.reflect_mut(), wanted.reflect_ref()) {
        (Mut::Struct(a), Ref::Struct(b)) => each_of!(a.field_at_mut, b.field_at, field_len),
        (Mut::TupleStruct(a), Ref::TupleStruct(b)) => each_of!(a.field_mut, b.field, field_len),
        (Mut::Tuple(a), Ref::Tuple(b)) => each_of!(a.field_mut, b.field, field_len),
        (Mut::Array(a), Ref::Array(b)) => each_of!(a.get_mut, b.get, len),
        (Mut::List(a), Ref::List(b)) => each_of!(a.get_mut, b.get, len),
        (Mut::Enum(a), Ref::Enum(b)) if a.variant_name() == b.variant_name() => {
            each_of!(a.field_at_mut, b.field_at, field_len)
        }
        (Mut::Map(a), Ref::Map(b)) => {
            for (key, wanted) in b.iter() {
                a.get_mut(key)
                    .into_iter()
                    .for_each(|live| visit(live, wanted));
            }
        }
        _ => {}
    }
}

/// Gives a list or a map the items that `wanted` has, leaving those that both have.
fn reshape(live: &mut dyn PartialReflect, wanted: &dyn PartialReflect) {
    let exact = |it: &dyn PartialReflect| Some(it.reflect_clone().ok()?.into_partial_reflect());
    match (live.reflect_mut(), wanted.reflect_ref()) {
        (ReflectMut::List(items), ReflectRef::List(wanted)) => {
            while items.len() > wanted.len() && items.pop().is_some() {}
            let added = wanted.iter().skip(items.len()).map_while(exact);
            added.for_each(|item| items.push(item));
        }
        (ReflectMut::Map(entries), ReflectRef::Map(wanted)) => {
            entries.retain(&mut |key, _| wanted.get(key).is_some());
            for (key, held) in wanted.iter() {
                if let (None, Some(key), Some(held)) = (entries.get(key), exact(key), exact(held)) {
                    entries.insert_boxed(key, held);
                }
            }
        }
        _ => {}
    }
}

/// Makes all that shows of `live` equal `wanted`, replacing only what has another shape.
fn overlay(live: &mut dyn PartialReflect, wanted: &dyn PartialReflect) {
    reshape(live, wanted);
    if pairs((live, wanted)).is_some() {
        return each_pair(live, wanted, overlay);
    }
    match (wanted.reflect_clone(), live.try_as_reflect_mut()) {
        (Ok(exact), Some(live)) => drop(live.set(exact)),
        _ => drop(live.try_apply(wanted)),
    }
}

/// The field that keeps [`assign`] from making the two equal, since it would be dropped or made up.
pub fn obstacle(live: &dyn PartialReflect, wanted: &dyn PartialReflect) -> Option<String> {
    let field = uncopyable_field(live).or_else(|| uncopyable_field(wanted))?;
    match pairs((live, wanted)) {
        Some(pairs) => pairs
            .into_iter()
            .find_map(|(live, wanted)| obstacle(live, wanted)),
        None => (live.reflect_partial_eq(wanted) != Some(true)).then_some(field),
    }
}

/// Makes `live` equal `wanted`, as far as that leaves in place every field that cannot be copied.
pub fn assign(live: &mut dyn PartialReflect, wanted: &dyn PartialReflect) {
    let is_replaceable = uncopyable_field(live).is_none();
    match (wanted.reflect_clone(), live.try_as_reflect_mut()) {
        (Ok(exact), Some(live)) if is_replaceable => drop(live.set(exact)),
        // Reflection cannot clone an array.
        _ if is_replaceable && uncopyable_field(wanted).is_none() => overlay(live, wanted),
        _ => each_pair(live, wanted, assign),
    }
}

/// As [`assign`], and a marked struct keeps even the ignored fields that could be cloned, since the
/// game may have moved on with them. An item of a collection goes with its own.
pub fn assign_edit(live: &mut dyn PartialReflect, wanted: &dyn PartialReflect) {
    let is_struct = matches!(
        live.reflect_kind(),
        ReflectKind::Struct | ReflectKind::TupleStruct
    );
    match is_struct && marked_part(live).is_some() {
        true => each_pair(live, wanted, assign_edit),
        false => assign(live, wanted),
    }
}

/// A copy of `live` with what shows of `wanted`, for a value that was read, reset or pasted.
pub fn with_reflected_parts(
    live: &dyn PartialReflect,
    wanted: &dyn PartialReflect,
    registry: &TypeRegistry,
) -> Option<Value> {
    let mut whole = copy(live, registry)?;
    overlay(whole.as_partial_reflect_mut(), wanted);
    Some(whole)
}
