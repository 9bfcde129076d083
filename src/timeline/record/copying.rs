//! Copying a value for the record, also where it has fields that reflection ignores.

use crate::value::{self, Value};
use bevy::{
    platform::{collections::HashMap, time::Instant},
    prelude::*,
    reflect::{
        ReflectFromReflect, ReflectRef, TypeRegistry,
        array::DynamicArray,
        enums::{DynamicEnum, DynamicVariant, VariantType},
        list::DynamicList,
        map::DynamicMap,
        structs::DynamicStruct,
        tuple::{DynamicTuple, Tuple},
        tuple_struct::DynamicTupleStruct,
    },
};
use std::{any::TypeId, time::Duration};

/// The memory of an ignored field cannot be counted against the budget, but a large one is slow to clone.
const SLOW_CLONE: Duration = Duration::from_micros(50);
/// After so many in a row, a type's ignored fields are no longer recorded.
const MOST_SLOW_CLONES: u8 = 3;

#[derive(Default)]
pub struct Copier {
    /// How many slow clones each type has had in a row; `None` for one with no marked field.
    slow_clones: HashMap<TypeId, Option<u8>>,
}

impl Copier {
    pub fn copy(&mut self, live: &dyn Reflect, registry: &TypeRegistry) -> Option<Value> {
        let (type_id, live) = (live.as_any().type_id(), live.as_partial_reflect());
        let is_marked = || value::marked_type(type_id, registry).map(|_| 0);
        let exact = match self.slow_clones.entry(type_id).or_insert_with(is_marked) {
            None => live.reflect_clone(),
            Some(MOST_SLOW_CLONES) => return Parts::of(live, registry, Ignored::Never),
            Some(slow) => {
                let (started, exact) = (Instant::now(), live.reflect_clone());
                *slow = if started.elapsed() > SLOW_CLONE {
                    *slow + 1
                } else {
                    0
                };
                exact
            }
        };
        exact
            .ok()
            .or_else(|| Parts::of(live, registry, Ignored::WhereCloned))
    }
}

/// Which ignored fields a copy has.
#[derive(Clone, Copy, PartialEq)]
enum Ignored {
    WhereCloned,
    Never,
}

/// What shows of a value that is not cloned whole, as its one field. To build a real one instead would
/// run the game's `Default` and `Drop` on every frame.
#[derive(Reflect)]
#[reflect(from_reflect = false, no_auto_register)]
pub struct Parts(DynamicTuple);

impl Parts {
    fn of(whole: &dyn PartialReflect, registry: &TypeRegistry, ignored: Ignored) -> Option<Value> {
        Some(Box::new(Self(DynamicTuple::from_iter([mirror(
            whole, registry, ignored,
        )?]))))
    }

    /// What a recorded value stands for.
    pub fn within(recorded: &dyn Reflect) -> &dyn PartialReflect {
        let parts = recorded.downcast_ref::<Self>().and_then(|it| it.0.field(0));
        parts.unwrap_or(recorded.as_partial_reflect())
    }

    pub fn copy(recorded: &dyn Reflect, registry: &TypeRegistry) -> Option<Value> {
        match recorded.is::<Self>() {
            true => Self::of(Self::within(recorded), registry, Ignored::WhereCloned),
            false => value::copy(recorded.as_partial_reflect(), registry),
        }
    }

    /// A real value of a recorded one, with a default in each field that was not recorded.
    pub fn build(
        recorded: &dyn Reflect,
        type_id: TypeId,
        registry: &TypeRegistry,
    ) -> Option<Value> {
        let wanted = Self::within(recorded);
        let built = || {
            registry
                .get_type_data::<ReflectFromReflect>(type_id)?
                .from_reflect(wanted)
        };
        wanted.reflect_clone().ok().or_else(built)
    }
}

type Part = Box<dyn PartialReflect>;

/// As `to_dynamic`, which would panic over some keys and opaque values. Only a stand-in that lacks an
/// ignored field says which type it stands for; see [`value::uncopyable_field`].
fn mirror(whole: &dyn PartialReflect, registry: &TypeRegistry, ignored: Ignored) -> Option<Part> {
    let is_skipped = ignored == Ignored::Never && value::marked_part(whole).is_some();
    if !is_skipped && let Ok(exact) = whole.reflect_clone() {
        return Some(exact.into_partial_reflect());
    }
    let is_lacking = is_skipped || value::uncopyable_field(whole).is_some();
    let info = whole.get_represented_type_info().filter(|_| is_lacking);
    let part = |it| mirror(it, registry, ignored);
    macro_rules! stand_in {
        ($kind:ty, $parts:expr) => {{
            let mut made = $parts.collect::<Option<$kind>>()?;
            made.set_represented_type(info);
            Box::new(made)
        }};
    }
    Some(match whole.reflect_ref() {
        ReflectRef::Struct(it) => stand_in!(
            DynamicStruct,
            it.iter_fields()
                .map(|(name, field)| Some((name.to_owned(), part(field)?)))
        ),
        ReflectRef::TupleStruct(it) => stand_in!(DynamicTupleStruct, it.iter_fields().map(part)),
        ReflectRef::Tuple(it) => stand_in!(DynamicTuple, it.iter_fields().map(part)),
        ReflectRef::List(it) => stand_in!(DynamicList, it.iter().map(part)),
        ReflectRef::Array(it) => stand_in!(DynamicArray, it.iter().map(part)),
        ReflectRef::Map(it) if it.iter().all(|(key, _)| key.reflect_hash().is_some()) => {
            stand_in!(
                DynamicMap,
                it.iter().map(|(key, held)| Some((
                    key.reflect_clone().ok()?.into_partial_reflect(),
                    part(held)?
                )))
            )
        }
        ReflectRef::Enum(it) => {
            let fields = it.iter_fields();
            let variant = match it.variant_type() {
                VariantType::Unit => DynamicVariant::Unit,
                VariantType::Tuple => {
                    DynamicVariant::Tuple(fields.map(|it| part(it.value())).collect::<Option<_>>()?)
                }
                VariantType::Struct => {
                    let named = fields.map(|it| Some((it.name()?.to_owned(), part(it.value())?)));
                    DynamicVariant::Struct(named.collect::<Option<_>>()?)
                }
            };
            let mut made =
                DynamicEnum::new_with_index(it.variant_index(), it.variant_name(), variant);
            made.set_represented_type(info);
            Box::new(made)
        }
        _ => value::copy(whole, registry)?.into_partial_reflect(),
    })
}
