//! Reading maps and sets into their real types. Reflection's own stand-ins for them panic on a key
//! that it cannot hash, such as a tuple.

use super::any_part;
use bevy::{
    prelude::*,
    reflect::{
        ReflectFromReflect, ReflectMut, ReflectRef, TypeInfo, TypeRegistration, TypeRegistry,
        enums::VariantInfo,
        map::DynamicMap,
        serde::{ReflectDeserializerProcessor, TypedReflectDeserializer},
        set::DynamicSet,
    },
};
use serde::de::{Deserializer, Error, MapAccess, SeqAccess, Visitor};
use std::{any::TypeId, fmt};

type Part = Box<dyn PartialReflect>;

const MISFIT: &str = "an entry does not fit its type";

/// Whether one of reflection's stand-ins has fewer fields than the type that it stands for.
pub fn lacks_a_field(part: &dyn PartialReflect) -> bool {
    match (part.reflect_ref(), part.get_represented_type_info()) {
        (ReflectRef::Struct(given), Some(TypeInfo::Struct(all))) => {
            given.field_len() < all.field_len()
        }
        (ReflectRef::Enum(given), Some(TypeInfo::Enum(all))) => matches!(
            all.variant(given.variant_name()),
            Some(VariantInfo::Struct(all)) if given.field_len() < all.field_len()
        ),
        _ => false,
    }
}

/// A map or a set that is being filled.
pub struct Table<'r> {
    value: Box<dyn Reflect>,
    registry: &'r TypeRegistry,
    pub key: &'r TypeRegistration,
    /// `None` for a set.
    pub item: Option<&'r TypeRegistration>,
}

impl<'r> Table<'r> {
    /// `None` for any other type.
    pub fn empty(of: &TypeRegistration, registry: &'r TypeRegistry) -> Option<Self> {
        let (empty, key, item): (Part, TypeId, _) = match of.type_info() {
            TypeInfo::Map(map) => {
                let item = registry.get(map.value_ty().id())?;
                (
                    Box::new(DynamicMap::default()),
                    map.key_ty().id(),
                    Some(item),
                )
            }
            TypeInfo::Set(set) => (Box::new(DynamicSet::default()), set.value_ty().id(), None),
            _ => return None,
        };
        Some(Self {
            value: of.data::<ReflectFromReflect>()?.from_reflect(&*empty)?,
            key: registry.get(key)?,
            item,
            registry,
        })
    }

    pub fn insert(&mut self, key: Part, item: Option<Part>) -> Result<(), &'static str> {
        // Inserting panics on what cannot be made real.
        let real = |part: Part, kind: &TypeRegistration| match kind.data::<ReflectFromReflect>() {
            _ if any_part(&*part, &mut lacks_a_field) => Err("a field is missing"),
            Some(convert) if part.is_dynamic() => Ok(convert
                .from_reflect(&*part)
                .ok_or(MISFIT)?
                .into_partial_reflect()),
            _ => Ok(part),
        };
        let key = real(key, self.key)?;
        match (self.value.reflect_mut(), item.zip(self.item)) {
            (ReflectMut::Map(map), Some((item, kind))) => {
                map.insert_boxed(key, real(item, kind)?);
            }
            (ReflectMut::Set(set), None) => {
                set.insert_boxed(key);
            }
            _ => return Err(MISFIT),
        }
        Ok(())
    }

    pub fn finish(self) -> Part {
        self.value.into_partial_reflect()
    }
}

/// For a processor to call on whatever it has no use for itself.
pub fn read_table<'de, D: Deserializer<'de>>(
    processor: &mut impl ReflectDeserializerProcessor,
    registration: &TypeRegistration,
    registry: &TypeRegistry,
    deserializer: D,
) -> Result<Result<Part, D>, D::Error> {
    let table = Table::empty(registration, registry);
    match table.filter(|_| !registration.contains::<ReflectDeserialize>()) {
        None => Ok(Err(deserializer)),
        Some(table) if table.item.is_some() => deserializer
            .deserialize_map(Filling { table, processor })
            .map(Ok),
        Some(table) => deserializer
            .deserialize_seq(Filling { table, processor })
            .map(Ok),
    }
}

/// A processor that does nothing else.
#[cfg(feature = "editor")]
pub struct RealTables;

#[cfg(feature = "editor")]
impl ReflectDeserializerProcessor for RealTables {
    fn try_deserialize<'de, D: Deserializer<'de>>(
        &mut self,
        registration: &TypeRegistration,
        registry: &TypeRegistry,
        deserializer: D,
    ) -> Result<Result<Part, D>, D::Error> {
        read_table(self, registration, registry, deserializer)
    }
}

struct Filling<'a, P> {
    table: Table<'a>,
    processor: &'a mut P,
}

impl<'a, P: ReflectDeserializerProcessor> Filling<'a, P> {
    fn seed(&mut self, kind: &'a TypeRegistration) -> TypedReflectDeserializer<'_, P> {
        TypedReflectDeserializer::with_processor(kind, self.table.registry, self.processor)
    }
}

impl<'de, P: ReflectDeserializerProcessor> Visitor<'de> for Filling<'_, P> {
    type Value = Part;

    fn expecting(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("a map or a set")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Part, A::Error> {
        let item_kind = self.table.item.ok_or_else(|| Error::custom(MISFIT))?;
        while let Some(key) = entries.next_key_seed(self.seed(self.table.key))? {
            let item = entries.next_value_seed(self.seed(item_kind))?;
            self.table.insert(key, Some(item)).map_err(Error::custom)?;
        }
        Ok(self.table.finish())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut members: A) -> Result<Part, A::Error> {
        while let Some(member) = members.next_element_seed(self.seed(self.table.key))? {
            self.table.insert(member, None).map_err(Error::custom)?;
        }
        Ok(self.table.finish())
    }
}
