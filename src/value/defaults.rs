//! Making a value of a reflected type.

use super::Value;
use bevy::{
    asset::ReflectHandle,
    math::{Dir3A, Dir4},
    platform::time::Instant,
    prelude::*,
    reflect::{
        NamedField, ReflectFromReflect, TypeInfo, TypeRegistry, UnnamedField,
        array::DynamicArray,
        enums::{DynamicEnum, DynamicVariant, VariantInfo},
        list::DynamicList,
        map::DynamicMap,
        set::DynamicSet,
        structs::DynamicStruct,
        tuple::DynamicTuple,
        tuple_struct::DynamicTupleStruct,
    },
};
use std::{
    any::TypeId,
    borrow::Cow,
    collections::BTreeSet,
    num::{NonZero, Saturating, Wrapping},
    time::Duration,
};

/// A type can hold itself.
const DEEPEST: u8 = 8;

/// A value, or reflection's stand-in for one, which the value around it converts.
type Part = Box<dyn PartialReflect>;

/// The type's `Default`, or failing that one put together from its fields' defaults.
pub fn default_of(type_id: TypeId, registry: &TypeRegistry) -> Option<Value> {
    Maker::new(registry, Liberty::DefaultsOnly)
        .make(type_id, None)?
        .try_into_reflect()
        .ok()
}

/// One variant of an enum, with a valid value in each field.
#[cfg(feature = "editor")]
pub fn variant(enum_type: TypeId, variant: &VariantInfo, registry: &TypeRegistry) -> Option<Value> {
    let dynamic = Maker::new(registry, Liberty::AnyValid).variant(variant)?;
    registry
        .get_type_data::<ReflectFromReflect>(enum_type)?
        .from_reflect(&dynamic)
}

/// A valid value to put into a collection, also of a type with no default.
///
/// `info` serves for a type that is not registered, as the contents of some collections are not.
#[cfg(feature = "editor")]
pub fn starting_value(
    type_id: TypeId,
    info: Option<&'static TypeInfo>,
    registry: &TypeRegistry,
) -> Option<Part> {
    Maker::new(registry, Liberty::AnyValid).make(type_id, info)
}

#[derive(Clone, Copy, PartialEq)]
enum Liberty {
    /// For a value that others are compared with, or that is added unseen.
    DefaultsOnly,
    /// For a value that the user is about to edit.
    AnyValid,
}

#[derive(Clone, Copy)]
struct Maker<'r> {
    registry: &'r TypeRegistry,
    liberty: Liberty,
    depth_left: u8,
}

impl<'r> Maker<'r> {
    fn new(registry: &'r TypeRegistry, liberty: Liberty) -> Self {
        Self {
            registry,
            liberty,
            depth_left: DEEPEST,
        }
    }

    fn make(self, type_id: TypeId, info: Option<&'static TypeInfo>) -> Option<Part> {
        let is_free = self.liberty == Liberty::AnyValid;
        let ready = self
            .registered_default(type_id)
            .or_else(|| direction(type_id))
            .or_else(|| is_free.then(|| opaque(type_id)).flatten());
        if let Some(ready) = ready {
            return Some(ready.into_partial_reflect());
        }
        let registered = self.registry.get_type_info(type_id);
        let info = registered.or(info.filter(|_| is_free))?;
        let convert = self.registry.get_type_data::<ReflectFromReflect>(type_id);
        // The user's own type lacks the conversion only if it cannot be built from its fields.
        let is_users = matches!(
            info,
            TypeInfo::Struct(_) | TypeInfo::TupleStruct(_) | TypeInfo::Enum(_)
        );
        let finish = |dynamic: Part| match convert {
            Some(convert) => Some(convert.from_reflect(&*dynamic)?.into_partial_reflect()),
            None => (is_free && !(is_users && registered.is_some())).then_some(dynamic),
        };
        let inner = Self {
            depth_left: self.depth_left.checked_sub(1)?,
            ..self
        };
        let named = |field: &'static NamedField| {
            Some((
                field.name(),
                inner.make(field.type_id(), field.type_info())?,
            ))
        };
        let unnamed = |field: &UnnamedField| inner.make(field.type_id(), field.type_info());
        finish(match info {
            TypeInfo::Struct(info) => {
                Box::new(info.iter().map(named).collect::<Option<DynamicStruct>>()?)
            }
            TypeInfo::TupleStruct(info) => Box::new(
                info.iter()
                    .map(unnamed)
                    .collect::<Option<DynamicTupleStruct>>()?,
            ),
            TypeInfo::Tuple(info) => {
                Box::new(info.iter().map(unnamed).collect::<Option<DynamicTuple>>()?)
            }
            TypeInfo::Array(info) if is_free => {
                let items =
                    (0..info.capacity()).map(|_| inner.make(info.item_ty().id(), info.item_info()));
                Box::new(items.collect::<Option<DynamicArray>>()?)
            }
            TypeInfo::List(_) => Box::new(DynamicList::default()),
            TypeInfo::Map(_) => Box::new(DynamicMap::default()),
            TypeInfo::Set(_) => Box::new(DynamicSet::default()),
            TypeInfo::Enum(info) => {
                return info
                    .iter()
                    .find_map(|each| finish(Box::new(inner.variant(each)?)));
            }
            _ => return None,
        })
    }

    fn registered_default(self, type_id: TypeId) -> Option<Value> {
        let registration = self.registry.get(type_id)?;
        if let Some(default) = registration.data::<ReflectDefault>() {
            return Some(default.default());
        }
        let handle = registration.data::<ReflectHandle>()?;
        Some(handle.typed(UntypedHandle::default_for_type(handle.asset_type_id())))
    }

    fn variant(self, variant: &VariantInfo) -> Option<DynamicEnum> {
        let part = |type_id, info| match type_id == TypeId::of::<Entity>() {
            true => Some(Box::new(Entity::PLACEHOLDER) as Part),
            false => self.make(type_id, info),
        };
        let fields = match variant {
            VariantInfo::Unit(_) => DynamicVariant::Unit,
            VariantInfo::Tuple(info) => {
                let fields = info
                    .iter()
                    .map(|field| part(field.type_id(), field.type_info()));
                DynamicVariant::Tuple(fields.collect::<Option<_>>()?)
            }
            VariantInfo::Struct(info) => {
                let fields = info
                    .iter()
                    .map(|f| Some((f.name(), part(f.type_id(), f.type_info())?)));
                DynamicVariant::Struct(fields.collect::<Option<_>>()?)
            }
        };
        Some(DynamicEnum::new(variant.name(), fields))
    }
}

/// Returns the first of the values that is of the type.
macro_rules! offer {
    ($wanted:expr; $($value:expr),*) => {$(
        if let Some(value) = if_of_type($wanted, || $value) {
            return Some(value);
        }
    )*};
}

fn if_of_type<T: Reflect>(wanted: TypeId, make: fn() -> T) -> Option<Value> {
    (wanted == TypeId::of::<T>()).then(|| Box::new(make()) as Value)
}

/// Put together from its fields, it would have a length of 0.
fn direction(wanted: TypeId) -> Option<Value> {
    offer!(wanted; Dir2::X, Dir3::X, Dir3A::X, Dir4::X);
    None
}

/// A value of a type that reflection can neither default nor put together.
fn opaque(wanted: TypeId) -> Option<Value> {
    macro_rules! integers {
        ($($integer:ty),*) => {$(
            offer!(
                wanted;
                NonZero::<$integer>::new(1).unwrap_or(NonZero::<$integer>::MAX),
                Wrapping::<$integer>(0),
                Saturating::<$integer>(0),
                <$integer>::default()..1,
                <$integer>::default()..=1,
                BTreeSet::<$integer>::new()
            );
        )*};
    }
    integers!(
        u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
    );
    offer!(wanted; 0.0..1.0_f32, 0.0..=1.0_f32, 0.0..1.0_f64, 0.0..=1.0_f64);
    offer!(wanted; Duration::ZERO..Duration::from_secs(1), Duration::ZERO..=Duration::from_secs(1));
    offer!(wanted; BTreeSet::<String>::new(), BTreeSet::<char>::new(), BTreeSet::<Entity>::new());
    offer!(wanted; Entity::PLACEHOLDER, Duration::ZERO, Instant::now(), "", Cow::Borrowed(""));
    None
}
