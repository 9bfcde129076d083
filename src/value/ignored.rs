//! Keeping the fields that reflection ignores.
//!
//! Reflection builds a value with a default in each such field. So a value is moved or cloned where
//! it can be, and is otherwise changed in place, a part at a time.

use super::{InsertError, Value, copy, insertable};
use bevy::{
    ecs::reflect::ReflectFromWorldFns,
    prelude::*,
    reflect::{
        ReflectCloneError, ReflectMut, ReflectRef, TypeRegistration, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant},
        structs::DynamicStruct,
        tuple_struct::DynamicTupleStruct,
    },
    utils::prelude::ShortName,
};
use std::cell::Cell;

/// An ignored field, at any depth, that no copy of the value can have. It is named as `Enemy.brain`.
pub fn uncopyable_field(value: &dyn PartialReflect) -> Option<String> {
    match value.reflect_clone() {
        Err(ReflectCloneError::FieldNotCloneable {
            field,
            container_type_path,
            ..
        }) => Some(format!("{}.{field}", ShortName(&container_type_path))),
        _ => None,
    }
}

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

fn replace(live: &mut dyn PartialReflect, wanted: &dyn PartialReflect) {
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
    match uncopyable_field(live).or_else(|| uncopyable_field(wanted)) {
        Some(_) => each_pair(live, wanted, assign),
        None => replace(live, wanted),
    }
}

/// A copy of `live` with what shows of `wanted`, for a value that was read, reset or pasted.
pub fn with_reflected_parts(
    live: &dyn PartialReflect,
    wanted: &dyn PartialReflect,
    registry: &TypeRegistry,
) -> Option<Value> {
    fn overlay(live: &mut dyn PartialReflect, wanted: &dyn PartialReflect) {
        if let (ReflectMut::List(items), ReflectRef::List(wanted)) =
            (live.reflect_mut(), wanted.reflect_ref())
        {
            while items.len() > wanted.len() && items.pop().is_some() {}
            let added = wanted
                .iter()
                .skip(items.len())
                .map_while(|it| it.reflect_clone().ok());
            added.for_each(|item| items.push(item.into_partial_reflect()));
        }
        match pairs((live, wanted)) {
            Some(_) => each_pair(live, wanted, overlay),
            None => replace(live, wanted),
        }
    }
    let mut whole = copy(live, registry)?;
    overlay(whole.as_partial_reflect_mut(), wanted);
    Some(whole)
}

thread_local! {
    /// The component that is on its way into the world.
    static PARCEL: Cell<Option<Value>> = const { Cell::new(None) };
}

/// Moves a component into an entity, ignored fields and all. It need offer no way to be built.
pub fn insert_whole(
    world: &mut World,
    registry: &TypeRegistry,
    entity: Entity,
    component: Value,
) -> Result<(), InsertError> {
    let type_id = (*component).type_id();
    let unchanging: Box<dyn PartialReflect> = match component.reflect_ref() {
        ReflectRef::Struct(_) => Box::new(DynamicStruct::default()),
        ReflectRef::TupleStruct(_) => Box::new(DynamicTupleStruct::default()),
        ReflectRef::Enum(it) => Box::new(DynamicEnum::new(it.variant_name(), DynamicVariant::Unit)),
        _ => return super::insert(world, registry, entity, &*component),
    };
    let registration = registry.get(type_id);
    let (access, mut entity) = insertable(world, registration, entity, &*component)?;

    // The engine has no safe way to insert a box. But it builds the component by the registry that it
    // is given, and in this one the only way is a `FromWorld` that hands over the parcel.
    let mut courier = TypeRegistry::empty();
    registration
        .into_iter()
        .for_each(|it| courier.overwrite_registration(it.clone()));
    if let Some(entry) = courier.get_mut(type_id) {
        *entry = TypeRegistration::of::<()>();
        entry.insert(ReflectFromWorld::new(ReflectFromWorldFns {
            from_world: |_| PARCEL.take().unwrap_or_else(|| Box::new(())),
        }));
    }
    PARCEL.set(Some(component));
    access.insert(&mut entity, &*unchanging, &courier);
    world.flush();
    Ok(())
}
