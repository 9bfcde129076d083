//! Moving a component into the world as it is, where reflection would build it anew.

use super::{InsertError, Value, insertable};
use bevy::{
    ecs::reflect::ReflectFromWorldFns,
    prelude::*,
    reflect::{
        ReflectRef, TypeRegistration, TypeRegistry,
        enums::{DynamicEnum, DynamicVariant},
        structs::DynamicStruct,
        tuple_struct::DynamicTupleStruct,
    },
};
use std::cell::Cell;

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
