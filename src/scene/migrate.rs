//! Reading a value whose type has changed since it was written, in Bevy or in the game.
//!
//! Files do not say who wrote them. So a value is built part by part towards the type that it
//! should have now, and only a part that does not fit as it is gets reshaped.

mod engine_shapes;

pub use engine_shapes::{entity_id, find_type};

use super::syntax::{Node, Part};
use crate::{
    engine::{self, former},
    value::{self, Table, Value},
};
use bevy::{
    prelude::*,
    reflect::{
        ReflectFromReflect, ReflectKind, TypeInfo, TypeRegistration, TypeRegistry,
        array::DynamicArray,
        enums::{DynamicEnum, DynamicVariant, EnumInfo, VariantInfo},
        list::DynamicList,
        serde::{SerializationData, TypedReflectSerializer},
        structs::DynamicStruct,
        tuple::DynamicTuple,
        tuple_struct::DynamicTupleStruct,
    },
};
use std::any::TypeId;

type Built = Result<Box<dyn PartialReflect>, String>;

/// Bounds the wrapping of a value in types that hold themselves.
const DEEPEST: usize = 2 * super::syntax::DEEPEST;

pub struct Migration<'a> {
    registry: &'a TypeRegistry,
    /// Reads a value that has today's shape.
    read: &'a mut dyn FnMut(&str, &TypeRegistration) -> Built,
    depth: usize,
    /// What was dropped or made up.
    pub notes: Vec<String>,
}

/// One field of a struct, tuple or variant.
#[derive(Clone, Copy)]
struct Slot {
    name: Option<&'static str>,
    type_id: TypeId,
}

macro_rules! slots {
    (named $fields:expr) => {
        Vec::from_iter($fields.iter().map(|field| Slot {
            name: Some(field.name()),
            type_id: field.type_id(),
        }))
    };
    ($fields:expr) => {
        Vec::from_iter($fields.iter().map(|field| Slot {
            name: None,
            type_id: field.type_id(),
        }))
    };
}

/// Makes a real value of one of reflection's stand-ins.
pub fn concrete(
    value: Box<dyn PartialReflect>,
    registration: &TypeRegistration,
) -> Result<Value, Box<dyn PartialReflect>> {
    value.try_into_reflect().or_else(|dynamic| {
        let built = registration
            .data::<ReflectFromReflect>()
            .and_then(|convert| convert.from_reflect(&*dynamic));
        let patched = || {
            let mut value = registration.data::<ReflectDefault>()?.default();
            value.try_apply(&*dynamic).ok().map(|()| value)
        };
        built.or_else(patched).ok_or(dynamic)
    })
}

impl<'a> Migration<'a> {
    pub fn new(
        registry: &'a TypeRegistry,
        read: &'a mut dyn FnMut(&str, &TypeRegistration) -> Built,
    ) -> Self {
        Self {
            registry,
            read,
            depth: 0,
            notes: Vec::new(),
        }
    }

    pub fn build(&mut self, node: &Node, type_id: TypeId) -> Built {
        let registration = (self.registry.get(type_id))
            .ok_or("the type of one of its fields is not registered")?;
        let misfit = match (self.read)(&node.to_string(), registration) {
            Ok(value) => return Ok(value),
            Err(misfit) if self.depth > DEEPEST => return Err(misfit),
            Err(misfit) => misfit,
        };
        if let Some(new) = engine_shapes::reshape(node, registration, &mut self.notes) {
            return (self.read)(&new.to_string(), registration).map_err(|_| misfit);
        }
        self.depth += 1;
        let built = self.build_from_parts(node, registration);
        self.depth -= 1;
        let built = built.unwrap_or(Err(misfit))?;
        Ok(concrete(built, registration).map_or_else(|same| same, |it| it.into_partial_reflect()))
    }

    /// `None` if the value is of another kind altogether.
    fn build_from_parts(&mut self, node: &Node, owner: &TypeRegistration) -> Option<Built> {
        let info = owner.type_info();
        if let Some(present) = engine_shapes::rearrange(node, info) {
            return Some(self.build(&present, owner.type_id()));
        }
        Some(match (node, info) {
            (_, TypeInfo::Enum(variants)) => self.variant(node, variants, owner)?,
            // It was optional once.
            (Node::Group(name, parts), _) if name == "Some" && parts.len() == 1 => {
                self.build(&parts.first()?.value, owner.type_id())
            }
            (Node::Group(_, parts), TypeInfo::Struct(fields)) => {
                self.whole(parts, &slots!(named fields), owner, &|fields| {
                    Box::new(as_struct(fields))
                })
            }
            (_, TypeInfo::TupleStruct(fields)) => {
                let slots = slots!(fields);
                let parts = newtype_parts(node, &slots)?;
                self.whole(&parts, &slots, owner, &|fields| {
                    Box::new(values(fields).collect::<DynamicTupleStruct>())
                })
            }
            (Node::Group(_, parts), TypeInfo::Tuple(fields)) => {
                self.whole(parts, &slots!(fields), owner, &|fields| {
                    Box::new(values(fields).collect::<DynamicTuple>())
                })
            }
            (Node::Group(_, parts), TypeInfo::Array(array)) if parts.len() == array.capacity() => {
                let items = parts.iter().map(|part| &part.value);
                self.items::<DynamicArray>(items, array.item_ty().id())
            }
            (Node::List(items), TypeInfo::List(list)) => {
                self.items::<DynamicList>(items.iter(), list.item_ty().id())
            }
            (Node::List(members), TypeInfo::Set(_)) => {
                let table = Table::empty(owner, self.registry)?;
                self.table(table, members.iter().map(|member| (member, None)))
            }
            (Node::Map(entries), TypeInfo::Map(_)) => {
                let table = Table::empty(owner, self.registry)?;
                self.table(table, entries.iter().map(|(key, item)| (key, Some(item))))
            }
            _ => return None,
        })
    }

    fn items<'n, 't: 'n, All>(
        &mut self,
        items: impl Iterator<Item = &'n Node<'t>>,
        item_type: TypeId,
    ) -> Built
    where
        All: PartialReflect + FromIterator<Box<dyn PartialReflect>>,
    {
        let items = items.map(|item| self.build(item, item_type));
        Ok(Box::new(items.collect::<Result<All, _>>()?))
    }

    fn table<'n, 't: 'n>(
        &mut self,
        mut table: Table,
        entries: impl Iterator<Item = (&'n Node<'t>, Option<&'n Node<'t>>)>,
    ) -> Built {
        for (key, item) in entries {
            let item = (item.zip(table.item)).map(|(item, kind)| self.build(item, kind.type_id()));
            table.insert(self.build(key, table.key.type_id())?, item.transpose()?)?;
        }
        Ok(table.finish())
    }

    fn variant(
        &mut self,
        node: &Node,
        variants: &EnumInfo,
        owner: &TypeRegistration,
    ) -> Option<Built> {
        let (written, parts) = match node {
            Node::Atom(name) => (&**name, &[][..]),
            Node::Group(name, parts) => (&**name, &parts[..]),
            _ => ("", &[][..]),
        };
        let renamed = || {
            (variants.variant(former::present_variant(written)))
                .filter(|_| engine::is_engine(variants.type_path()))
        };
        let Some(variant) = variants.variant(written).or_else(renamed) else {
            // It has become optional, or the file says `implicit_some`.
            let some = (variants.variant("Some"))
                .filter(|_| variants.type_path_table().ident() == Some("Option"))?;
            return self.variant(&Node::tuple(some.name(), [node.clone()]), variants, owner);
        };
        let name = variant.name();
        let made = |fields| Box::new(DynamicEnum::new(name, fields)) as Box<dyn PartialReflect>;
        Some(match variant {
            VariantInfo::Unit(_) => self.whole(parts, &[], owner, &|_| made(DynamicVariant::Unit)),
            VariantInfo::Struct(fields) => {
                self.whole(parts, &slots!(named fields), owner, &|fields| {
                    made(DynamicVariant::Struct(as_struct(fields)))
                })
            }
            VariantInfo::Tuple(fields) => {
                let (slots, bare) = (slots!(fields), Node::Group("".into(), parts.to_vec()));
                self.whole(&newtype_parts(&bare, &slots)?, &slots, owner, &|fields| {
                    made(DynamicVariant::Tuple(values(fields).collect()))
                })
            }
        })
    }

    /// A value of `owner` from the fields that were written, and defaults for the rest.
    fn whole(
        &mut self,
        parts: &[Part],
        slots: &[Slot],
        owner: &TypeRegistration,
        assemble: &dyn Fn(Vec<Field>) -> Box<dyn PartialReflect>,
    ) -> Built {
        let info = owner.type_info();
        let is_engines = engine::is_engine(info.type_path());
        let skipped = owner.data::<SerializationData>();
        let is_written = |at: &usize| !skipped.is_some_and(|all| all.is_field_skipped(*at));
        let find = |name: &str| {
            let is_like = |slot: &Slot| slot.name.is_some_and(|own| is_same_word(own, name));
            let exact = slots.iter().position(|slot| slot.name == Some(name));
            exact.or_else(|| slots.iter().position(is_like))
        };
        let mut found: Vec<Option<Box<dyn PartialReflect>>> = slots.iter().map(|_| None).collect();
        for (position, part) in parts.iter().enumerate() {
            let at = match part.name {
                Some(name) => {
                    find(name).or_else(|| find(former::present_field(name)).filter(|_| is_engines))
                }
                None => (0..slots.len()).filter(is_written).nth(position),
            };
            match at.and_then(|at| slots.get(at).zip(found.get_mut(at))) {
                Some((slot, place)) => *place = Some(self.build(&part.value, slot.type_id)?),
                None => self.notes.push(gone(info, part, position)),
            }
        }

        // The type may know defaults that reflection does not show, as with `#[reflect(default)]`.
        let is_short = found.iter().any(Option::is_none);
        if is_short && slots.iter().all(|slot| slot.name.is_some()) {
            let copies = slots.iter().zip(&found).filter_map(|(slot, value)| {
                let value = value.as_deref()?;
                let copy = value::copy(value, self.registry).map(|it| it.into_partial_reflect());
                // A stand-in for a map may panic on its keys.
                let mut is_table = |part: &dyn PartialReflect| {
                    matches!(part.reflect_kind(), ReflectKind::Map | ReflectKind::Set)
                };
                let stand_in =
                    || (!value::any_part(value, &mut is_table)).then(|| value.to_dynamic());
                Some(copy.or_else(stand_in).map(|copy| (slot.name, copy)))
            });
            let dynamic = copies.collect::<Option<_>>().map(assemble);
            let convert = owner.data::<ReflectFromReflect>().zip(dynamic);
            if let Some(value) = convert.and_then(|(convert, it)| convert.from_reflect(&*it)) {
                return Ok(value.into_partial_reflect());
            }
        }
        let fields = slots.iter().zip(found).enumerate();
        let fields = fields.map(|(at, (slot, value))| {
            let value = value.map_or_else(|| self.missing(owner, at, *slot), Ok)?;
            Ok((slot.name, value))
        });
        fields.collect::<Result<_, String>>().map(assemble)
    }

    fn missing(&mut self, owner: &TypeRegistration, at: usize, slot: Slot) -> Built {
        let skipped = owner.data::<SerializationData>();
        let of_owner = || {
            let whole = owner.data::<ReflectDefault>()?.default();
            let field = match whole.reflect_ref() {
                bevy::reflect::ReflectRef::Struct(fields) => fields.field_at(at),
                bevy::reflect::ReflectRef::TupleStruct(fields) => fields.field(at),
                _ => None,
            };
            value::copy(field?, self.registry)
        };
        if let Some(value) = (skipped.and_then(|all| all.generate_default(at))).or_else(of_owner) {
            return Ok(value.into_partial_reflect());
        }
        let name = slot.name.map_or_else(|| at.to_string(), Into::into);
        let value = match slot.type_id == TypeId::of::<Entity>() {
            true => Box::new(Entity::PLACEHOLDER),
            false => value::default_of(slot.type_id, self.registry)
                .ok_or_else(|| format!("`{name}` is missing, and has no default"))?,
        };
        let info = owner.type_info();
        if !engine::is_engine(info.type_path()) {
            let owner = info.type_path_table().short_path();
            self.notes.push(format!(
                "`{name}` is missing, and {owner} has no #[reflect(Default)] to take it from, so it is {value:?}"
            ));
        }
        Ok(value.into_partial_reflect())
    }
}

type Field = (Option<&'static str>, Box<dyn PartialReflect>);

fn as_struct(fields: Vec<Field>) -> DynamicStruct {
    let named = fields.into_iter();
    named
        .map(|(name, value)| (name.unwrap_or_default(), value))
        .collect()
}

fn values(fields: Vec<Field>) -> impl Iterator<Item = Box<dyn PartialReflect>> {
    fields.into_iter().map(|(_, value)| value)
}

/// The parts of a tuple. One that has a single field may have been written as that field alone.
fn newtype_parts<'t>(node: &Node<'t>, slots: &[Slot]) -> Option<Vec<Part<'t>>> {
    let alone = |value: &Node<'t>| {
        let value = value.clone();
        (slots.len() == 1).then(|| vec![Part { name: None, value }])
    };
    match node {
        Node::Group(_, parts) if parts.iter().all(|part| part.name.is_none()) => {
            Some(parts.clone())
        }
        Node::Group(_, parts) if parts.len() == 1 => alone(&parts.first()?.value),
        _ => alone(node),
    }
}

/// Names the fields of `text` that are not in `read`. A type that reads itself through serde passes
/// over those in silence.
pub fn passed_over(
    text: &str,
    read: &dyn PartialReflect,
    registration: &TypeRegistration,
    registry: &TypeRegistry,
) -> Vec<String> {
    let (Ok(node), mut unknown) = (Node::parse(text), Vec::new()) else {
        return Vec::new();
    };
    find_unknown(&node, registration.type_id(), registry, &mut unknown);
    if unknown.is_empty() {
        return Vec::new();
    }
    // serde may know a field by another name, and then writes it by that too.
    let again = ron::to_string(&TypedReflectSerializer::new(read, registry)).unwrap_or_default();
    let known = Node::parse(&again).map_or(Vec::new(), |again| again.field_names());
    unknown.retain(|(_, part)| part.name.is_some_and(|name| !known.contains(&name)));
    let notes = unknown
        .into_iter()
        .map(|(owner, part)| gone(owner, part, 0));
    notes.collect()
}

fn find_unknown<'n, 't>(
    node: &'n Node<'t>,
    type_id: TypeId,
    registry: &TypeRegistry,
    unknown: &mut Vec<(&'static TypeInfo, &'n Part<'t>)>,
) -> Option<()> {
    let info = registry.get_type_info(type_id)?;
    let (parts, slots) = match (node, info) {
        (Node::Group(_, parts), TypeInfo::Struct(fields)) => (parts, slots!(named fields)),
        (Node::Group(_, parts), TypeInfo::TupleStruct(fields)) => (parts, slots!(fields)),
        (Node::Group(_, parts), TypeInfo::Tuple(fields)) => (parts, slots!(fields)),
        (Node::Group(name, parts), TypeInfo::Enum(variants)) => match variants.variant(name)? {
            VariantInfo::Struct(fields) => (parts, slots!(named fields)),
            VariantInfo::Tuple(fields) => (parts, slots!(fields)),
            VariantInfo::Unit(_) => return None,
        },
        (Node::List(items), TypeInfo::List(list)) => {
            for item in items {
                find_unknown(item, list.item_ty().id(), registry, unknown);
            }
            return None;
        }
        (Node::Map(entries), TypeInfo::Map(map)) => {
            for (_, item) in entries {
                find_unknown(item, map.value_ty().id(), registry, unknown);
            }
            return None;
        }
        _ => return None,
    };
    for (position, part) in parts.iter().enumerate() {
        let slot = match part.name {
            Some(_) => slots.iter().find(|slot| slot.name == part.name),
            None => slots.get(position),
        };
        match slot {
            Some(slot) => drop(find_unknown(&part.value, slot.type_id, registry, unknown)),
            None => unknown.push((info, part)),
        }
    }
    Some(())
}

fn gone(owner: &TypeInfo, part: &Part, position: usize) -> String {
    let name = part.name.map_or_else(|| position.to_string(), Into::into);
    let whose = match engine::is_engine(owner.type_path()) {
        true => "Bevy",
        false => owner.type_path_table().short_path(),
    };
    let mut value = part.value.to_string();
    if let Some((end, _)) = value.char_indices().nth(60) {
        value.replace_range(end.., "…");
    }
    format!("{whose} no longer has `{name}`, so its value {value} is dropped")
}

/// `max_speed`, `maxSpeed` and `MAX-SPEED` are one field to serde's `rename_all`.
fn is_same_word(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(['_', '-'], "").to_lowercase();
    letters(a.trim_start_matches("r#")) == letters(b.trim_start_matches("r#"))
}
