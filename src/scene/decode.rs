//! Turning an entry's text into a value.

use super::{
    binary::{CULL_MODE, StoredImage, StoredMesh},
    direct,
    document::Entry,
    error::without_stack,
    file_id, load_settings,
    migrate::{self, Migration},
    syntax::Node,
};
use crate::value::{self, Value};
use bevy::{
    asset::{AssetPath, ReflectHandle, uuid::Uuid},
    camera::Exposure,
    platform::collections::{HashMap, HashSet},
    prelude::*,
    reflect::{
        TypeInfo, TypeRegistration, TypeRegistry,
        serde::{ReflectDeserializerProcessor, TypedReflectDeserializer},
    },
};
use ron::extensions::Extensions;
use serde::{Deserialize, Deserializer, de::DeserializeSeed};
use std::{any::TypeId, collections::BTreeMap, ops::Range};

/// Where a `Path("…")` of the file leads.
#[derive(Clone)]
pub struct Resolved {
    pub path: AssetPath<'static>,
    /// To be reported if the reference turns out to be an asset's.
    pub warnings: Vec<String>,
}

pub struct Decoder<'a> {
    pub registry: &'a TypeRegistry,
    pub world: &'a World,
    pub extensions: Extensions,
    pub entities: &'a HashMap<u64, Entity>,
    /// The ids of models' parts that do not exist, or not yet.
    pub awaited: &'a HashSet<u64>,
    pub paths: &'a HashMap<String, Resolved>,
    pub image_settings: &'a BTreeMap<String, String>,
    pub assets: &'a HashMap<Uuid, Option<UntypedHandle>>,
    pub warnings: Vec<String>,
    pub awaits_part: bool,
    /// Whether a part of the last value read itself through serde.
    pub has_met_serde: bool,
}

type Read = Result<Box<dyn PartialReflect>, String>;

#[derive(Deserialize)]
enum HandleReference {
    Path(String),
    Uuid(Uuid),
}

impl Decoder<'_> {
    pub fn value(&mut self, text: &str, registration: &TypeRegistration) -> Result<Value, String> {
        if let Some(value) = direct::read(text, registration.type_id()) {
            return Ok(value);
        }
        let warnings_before = self.warnings.len();
        let read = self.current(text, registration).or_else(|_| {
            self.warnings.truncate(warnings_before);
            self.migrated(text, registration)
        })?;
        let mut value =
            migrate::concrete(read, registration).map_err(|_| "reflection cannot build it")?;
        value::map_entities(&mut *value, self.registry, &mut |carrier| {
            self.entity(file_id::carried_by(carrier))
        });
        match self.awaits_part {
            true => Err("it refers to a part that its model lacks".into()),
            false => Ok(value),
        }
    }

    fn migrated(&mut self, text: &str, registration: &TypeRegistration) -> Read {
        let node = Node::parse(text).map_err(|error| error.to_string())?;
        let registry = self.registry;
        let mut read = |text: &str, part: &TypeRegistration| self.current(text, part);
        let mut migration = Migration::new(registry, &mut read);
        let value = migration.build(&node, registration.type_id())?;
        let notes = migration.notes;
        self.warnings.extend(notes);
        Ok(value)
    }

    /// Reads a value that has exactly its type's present shape. Its entities carry their file ids.
    fn current(&mut self, text: &str, registration: &TypeRegistration) -> Read {
        // The depth was bounded when the file was read.
        let options = ron::Options::default()
            .without_recursion_limit()
            .with_default_extension(self.extensions);
        let mut reader = ron::Deserializer::from_str_with_options(text, &options)
            .map_err(|error| error.code.to_string())?;
        self.has_met_serde = false;
        let read = TypedReflectDeserializer::with_processor(registration, self.registry, self)
            .deserialize(&mut reader)
            .map_err(|error| without_stack(&error))?;
        // Around a part that lacks a field, reflection would put a default for all of that part.
        if value::any_part(&*read, &mut value::lacks_a_field) {
            return Err("a field is missing".into());
        }
        if self.has_met_serde {
            let passed_over = migrate::passed_over(text, &*read, registration, self.registry);
            self.warnings.extend(passed_over);
        }
        Ok(read)
    }

    fn entity(&mut self, id: u64) -> Entity {
        let entity = self.entities.get(&id).copied();
        self.awaits_part |= entity.is_none() && self.awaited.contains(&id);
        if entity.is_none() && id != file_id::NOBODY {
            self.warnings.push(format!(
                "dangling reference to entity {id}, which is not in the file"
            ));
        }
        entity.unwrap_or(Entity::PLACEHOLDER)
    }

    pub fn asset(
        &mut self,
        entries: &[Entry],
        registration: &TypeRegistration,
    ) -> Result<Value, String> {
        let text = entries.first().map_or("", |entry| &entry.text);
        let syntax = |error: ron::de::SpannedError| error.code.to_string();
        if registration.type_info().is::<Mesh>() {
            return Ok(Box::new(
                ron::from_str::<StoredMesh>(text)
                    .map_err(syntax)?
                    .into_mesh()?,
            ));
        }
        if registration.type_info().is::<Image>() {
            return Ok(Box::new(
                ron::from_str::<StoredImage>(text)
                    .map_err(syntax)?
                    .into_image()?,
            ));
        }
        let mut asset = self.value(text, registration)?;
        if let Some(detail) = entries.iter().find(|entry| entry.type_path == CULL_MODE) {
            self.warnings
                .extend(set_cull_mode(&mut *asset, &detail.text).err());
        }
        Ok(asset)
    }

    fn handle(
        &mut self,
        reference: HandleReference,
        handle: &ReflectHandle,
    ) -> Result<UntypedHandle, String> {
        let type_id = handle.asset_type_id();
        match reference {
            HandleReference::Uuid(uuid) => match self.assets.get(&uuid) {
                Some(Some(embedded)) if embedded.type_id() == type_id => Ok(embedded.clone()),
                Some(Some(_)) => Err(format!("the embedded asset {uuid} is of another type")),
                // It is the engine's, or could not be made; either way the reference is kept.
                _ => Ok(UntypedHandle::Uuid { type_id, uuid }),
            },
            HandleReference::Path(text) => {
                let resolved = self
                    .paths
                    .get(&text)
                    .ok_or(format!("{text:?} is not a valid asset path"))?;
                self.warnings.extend(resolved.warnings.iter().cloned());
                let server = self
                    .world
                    .get_resource::<AssetServer>()
                    .ok_or("this app cannot load assets")?;
                let mut builder = server.load_builder();
                if let Some(settings) = self.image_settings.get(&text)
                    && type_id == TypeId::of::<Image>()
                {
                    builder = load_settings::apply(builder, settings)?;
                }
                let loaded = builder.load_erased(type_id, resolved.path.clone());
                loaded
                    .path()
                    .is_some()
                    .then_some(loaded)
                    .ok_or(format!("the game may not load {text:?}"))
            }
        }
    }
}

#[cfg(feature = "pbr")]
fn set_cull_mode(asset: &mut dyn Reflect, text: &str) -> Result<(), String> {
    use bevy::render::render_resource::Face;
    let mode = match text {
        "None" => None,
        "Front" => Some(Face::Front),
        _ => Some(Face::Back),
    };
    let mut has_material = false;
    value::each_part_mut(asset.as_partial_reflect_mut(), &mut |part| {
        if let Some(material) = part.try_downcast_mut::<StandardMaterial>() {
            (material.cull_mode, has_material) = (mode, true);
        }
    });
    (has_material.then_some(())).ok_or("only a StandardMaterial has a cull mode".into())
}

#[cfg(not(feature = "pbr"))]
fn set_cull_mode(_: &mut dyn Reflect, _: &str) -> Result<(), String> {
    Err("its cull mode needs bevy_vantage's `pbr` feature".into())
}

impl ReflectDeserializerProcessor for Decoder<'_> {
    fn try_deserialize<'de, D: Deserializer<'de>>(
        &mut self,
        registration: &TypeRegistration,
        registry: &TypeRegistry,
        deserializer: D,
    ) -> Result<Result<Box<dyn PartialReflect>, D>, D::Error> {
        if registration.type_info().is::<Entity>() {
            let id = u64::deserialize(deserializer)?;
            return Ok(Ok(Box::new(file_id::as_entity(id))));
        }
        if registration.type_info().is::<Range<f32>>() {
            return Ok(Ok(Box::new(Range::<f32>::deserialize(deserializer)?)));
        }
        if registration.type_info().is::<Exposure>() {
            return Ok(Ok(Box::new(Exposure {
                ev100: f32::deserialize(deserializer)?,
            })));
        }
        let Some(typed) = registration.data::<ReflectHandle>() else {
            let info = registration.type_info();
            self.has_met_serde |= matches!(
                info,
                TypeInfo::Struct(_) | TypeInfo::Enum(_) | TypeInfo::TupleStruct(_)
            ) && registration.contains::<ReflectDeserialize>()
                && !info.is::<Name>();
            return value::read_table(self, registration, registry, deserializer);
        };
        let handle = self.handle(HandleReference::deserialize(deserializer)?, typed);
        Ok(Ok(typed
            .typed(handle.map_err(serde::de::Error::custom)?)
            .into_partial_reflect()))
    }
}
