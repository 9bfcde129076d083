//! Turning a value into text. It only reads, so many values can be encoded side by side.

use super::{direct, error::without_stack, file_id};
use crate::{engine, value};
use bevy::{
    asset::{AssetIndex, uuid::Uuid},
    ecs::entity::EntityHashMap,
    prelude::*,
    reflect::{
        ReflectRef, TypeInfo, TypeRegistry,
        serde::{ReflectSerializeWithRegistry, ReflectSerializerProcessor, TypedReflectSerializer},
    },
};
use ron::extensions::Extensions;
use serde::{Serialize, Serializer};
use std::{any::TypeId, borrow::Cow, cell::RefCell};

/// Counted up from here, a UUID stands in the text for a handle until that has been spelled.
const FIRST_BLANK: u128 = 0xb1a2_c0de_5eed_4a11_9e0f_7a27_0000_0000;

pub struct Encoder<'a> {
    pub registry: &'a TypeRegistry,
    pub ids: &'a EntityHashMap<u64>,
    pub extensions: Extensions,
}

/// What is left to do about a value that has been encoded.
#[derive(Default)]
pub struct Needs {
    /// Each stands in the text as its [`blank`].
    pub handles: Vec<UntypedHandle>,
    /// Those that it refers to by their ids.
    pub entities: Vec<Entity>,
    pub losses: Vec<Loss>,
}

#[derive(Clone)]
pub enum Loss {
    /// The whole value, for this reason.
    All(Cow<'static, str>),
    /// This much of it.
    Part(Cow<'static, str>),
    /// An asset that cannot be embedded, for which it has the default handle.
    Asset(String),
    /// Its reference to an entity that is not saved.
    Reference(Entity),
    /// A source that is not saved, in a relationship's target.
    Member(Entity),
}

#[derive(Serialize)]
pub enum HandleReference {
    Path(String),
    Uuid(Uuid),
}

impl HandleReference {
    pub fn to_text(&self) -> String {
        ron::to_string(self).unwrap_or_default()
    }
}

pub fn blank(position: usize) -> HandleReference {
    HandleReference::Uuid(Uuid::from_u128(FIRST_BLANK + position as u128))
}

impl Needs {
    pub fn losing(loss: Loss) -> Self {
        Self {
            losses: vec![loss],
            ..default()
        }
    }

    pub fn is_empty(&self) -> bool {
        self.handles.is_empty() && self.entities.is_empty() && self.losses.is_empty()
    }
}

pub fn pretty(value: &impl Serialize, indent: &str, with: Extensions) -> Result<String, String> {
    let style = ron::ser::PrettyConfig::default()
        .indentor("  ")
        .new_line(["\n", indent].concat());
    let options = ron::Options::default().with_default_extension(with);
    (options.to_string_pretty(value, style)).map_err(|error| without_stack(&error))
}

/// Whether a value of this type may hold an entity where it writes itself through serde, out of
/// reflection's sight.
pub fn may_hide_entities(type_id: TypeId, registry: &TypeRegistry) -> bool {
    let within = |top: TypeId| {
        let (mut all, mut next) = (vec![top], 0);
        while let Some(info) = all.get(next).map(|id| registry.get_type_info(*id)) {
            let mut parts = info.map(value::part_types).unwrap_or_default();
            parts.retain(|part| !all.contains(part));
            all.extend(parts);
            next += 1;
        }
        all.into_iter().filter_map(|id| registry.get(id))
    };
    let may_be_entity = |info: &TypeInfo| {
        info.is::<Entity>()
            || matches!(info, TypeInfo::Opaque(_)) && engine::is_game_data(info.type_path())
    };
    within(type_id).any(|part| {
        let info = part.type_info();
        (part.contains::<ReflectSerialize>() || part.contains::<ReflectSerializeWithRegistry>())
            && !info.is::<Entity>()
            && (engine::is_game_data(info.type_path())
                || within(part.type_id()).any(|inner| may_be_entity(inner.type_info())))
    })
}

impl Encoder<'_> {
    /// `hides_entities` is what [`may_hide_entities`] says of its type. With no text, the losses say why.
    pub fn encode(
        &self,
        value: &dyn Reflect,
        hides_entities: bool,
        indent: &str,
    ) -> (Option<String>, Needs) {
        if let Some(text) = direct::write(value, indent) {
            return (Some(text), default());
        }
        let mut pass = Pass {
            encoder: self,
            has_file_ids: false,
            needs: default(),
        };
        let mapped = hides_entities.then(|| pass.with_file_ids(value)).flatten();
        pass.has_file_ids = mapped.is_some();
        let value = mapped.as_deref().unwrap_or(value).as_partial_reflect();
        match pretty(&pass.serializer(value), indent, self.extensions) {
            Ok(mut text) => {
                text.shrink_to_fit();
                (Some(text), pass.needs.into_inner())
            }
            Err(cause) => (None, Needs::losing(Loss::All(cause.into()))),
        }
    }
}

/// The encoding of one value.
struct Pass<'a> {
    encoder: &'a Encoder<'a>,
    /// Whether its entities have been replaced by their ids already.
    has_file_ids: bool,
    needs: RefCell<Needs>,
}

impl Pass<'_> {
    fn serializer<'v>(&'v self, value: &'v dyn PartialReflect) -> TypedReflectSerializer<'v, Self> {
        TypedReflectSerializer::with_processor(value, self.encoder.registry, self)
    }

    /// `None` if it has no entities.
    fn with_file_ids(&self, value: &dyn Reflect) -> Option<value::Value> {
        let mut copy = value::copy(value.as_partial_reflect(), self.encoder.registry)?;
        value::map_entities(&mut *copy, self.encoder.registry, &mut |entity| {
            file_id::as_entity(self.file_id(entity))
        });
        (!self.needs.borrow().is_empty()).then_some(copy)
    }

    fn file_id(&self, entity: Entity) -> u64 {
        let (id, mut needs) = (self.encoder.ids.get(&entity), self.needs.borrow_mut());
        match id {
            Some(_) => needs.entities.push(entity),
            None if entity == Entity::PLACEHOLDER => {}
            None => needs.losses.push(Loss::Reference(entity)),
        }
        let nowhere = || self.encoder.ids.get(&Entity::PLACEHOLDER);
        id.or_else(nowhere).copied().unwrap_or(file_id::NOBODY)
    }

    /// Hash tables have no order of their own, and the file must.
    fn sort_key(&self, value: &dyn PartialReflect) -> Option<String> {
        let aside = Pass {
            needs: default(),
            ..*self
        };
        let text = ron::to_string(&aside.serializer(value)).ok()?;
        let handles = aside.needs.into_inner().handles;
        Some(
            handles
                .iter()
                .fold(text, |text, it| format!("{text}{:?}", it.path())),
        )
    }
}

impl ReflectSerializerProcessor for Pass<'_> {
    fn try_serialize<S: Serializer>(
        &self,
        value: &dyn PartialReflect,
        registry: &TypeRegistry,
        serializer: S,
    ) -> Result<Result<S::Ok, S>, S::Error> {
        if let Some(entity) = value.try_downcast_ref::<Entity>() {
            let id = match self.has_file_ids {
                true => file_id::carried_by(*entity),
                false => self.file_id(*entity),
            };
            return serializer.serialize_u64(id).map(Ok);
        }
        // Bevy reflects these two as opaque values that it cannot write.
        if let Some(range) = value.try_downcast_ref::<std::ops::Range<f32>>() {
            return range.serialize(serializer).map(Ok);
        }
        if let Some(exposure) = value.try_downcast_ref::<bevy::camera::Exposure>() {
            return exposure.ev100.serialize(serializer).map(Ok);
        }
        if value.try_downcast_ref::<AssetIndex>().is_some() {
            let what = "the asset that an AssetId names, since that is a number of this run only";
            self.needs.borrow_mut().losses.push(Loss::Part(what.into()));
        }
        match value.reflect_ref() {
            ReflectRef::Map(map) => {
                let mut entries: Vec<_> = map.iter().collect();
                entries.sort_by_cached_key(|(key, _)| self.sort_key(*key));
                let entries = entries.into_iter();
                serializer
                    .collect_map(
                        entries.map(|(key, it)| (self.serializer(key), self.serializer(it))),
                    )
                    .map(Ok)
            }
            ReflectRef::Set(set) => {
                let mut members: Vec<_> = set.iter().collect();
                members.sort_by_cached_key(|member| self.sort_key(*member));
                serializer
                    .collect_seq(members.into_iter().map(|member| self.serializer(member)))
                    .map(Ok)
            }
            ReflectRef::Enum(_) => match value::as_handle(value, registry) {
                Some(handle) => {
                    let handles = &mut self.needs.borrow_mut().handles;
                    handles.push(handle);
                    blank(handles.len() - 1).serialize(serializer).map(Ok)
                }
                None => Ok(Err(serializer)),
            },
            _ => Ok(Err(serializer)),
        }
    }
}
