//! Turning an entry's text into a value.

use super::{
    binary::{CULL_MODE, StoredImage, StoredMesh},
    document::Entry,
    migrate::Migration,
    syntax::Node,
    transforms,
};
use crate::value::Value;
use bevy::{
    asset::{AssetPath, ReflectHandle, uuid::Uuid},
    camera::Exposure,
    platform::collections::HashMap,
    prelude::*,
    reflect::{
        ReflectFromReflect, TypeRegistration, TypeRegistry,
        serde::{ReflectDeserializerProcessor, TypedReflectDeserializer},
    },
};
use serde::{Deserialize, Deserializer, de::DeserializeSeed};
use std::{any::TypeId, borrow::Cow, ops::Range};

/// Where a `Path("…")` of the file leads.
#[derive(Clone)]
pub struct Resolved {
    pub path: AssetPath<'static>,
    /// To be reported if the reference turns out to be an asset's.
    pub warnings: Vec<String>,
}

pub struct Decoder<'a> {
    pub registry: &'a TypeRegistry,
    pub server: Option<&'a AssetServer>,
    pub attributes: &'a str,
    pub entities: &'a HashMap<u64, Entity>,
    pub paths: &'a HashMap<String, Resolved>,
    pub assets: &'a HashMap<Uuid, Option<UntypedHandle>>,
    pub warnings: Vec<String>,
}

#[derive(Deserialize)]
enum HandleReference {
    Path(String),
    Uuid(Uuid),
}

impl Decoder<'_> {
    pub fn value(&mut self, text: &str, registration: &TypeRegistration) -> Result<Value, String> {
        if registration.type_id() == TypeId::of::<Transform>()
            && let Some(transform) = transforms::read(text)
        {
            return Ok(Box::new(transform));
        }
        if let Ok(value) = self.current(text, registration) {
            return Ok(value);
        }
        let node = Node::parse(text).map_err(|error| error.to_string())?;
        self.warnings.clear();
        let mut migration = Migration {
            registry: self.registry,
            dropped: Vec::new(),
        };
        let migrated = migration.reshape(node, registration.type_id()).to_string();
        let value = self.current(&migrated, registration)?;
        if !migration.dropped.is_empty() {
            self.warnings.push(format!(
                "Bevy no longer has {}",
                migration.dropped.join(", ")
            ));
        }
        Ok(value)
    }

    /// Reads a value in the format of this Bevy.
    fn current(&mut self, text: &str, registration: &TypeRegistration) -> Result<Value, String> {
        let text = match self.attributes {
            "" => Cow::Borrowed(text),
            attributes => Cow::Owned(format!("{attributes}\n{text}")),
        };
        // The depth was bounded when the file was read.
        let options = ron::Options::default().without_recursion_limit();
        let mut reader = ron::Deserializer::from_str_with_options(&text, &options)
            .map_err(|error| error.code.to_string())?;
        let read = TypedReflectDeserializer::with_processor(registration, self.registry, self)
            .deserialize(&mut reader);
        let read = read.map_err(|error| {
            error
                .to_string()
                .split(" (stack: ")
                .next()
                .unwrap_or_default()
                .to_owned()
        })?;
        let dynamic = match read.try_into_reflect() {
            Ok(mut value) => {
                self.map_serde_entities(&mut *value, registration);
                return Ok(value);
            }
            Err(dynamic) => dynamic,
        };
        let built = registration
            .data::<ReflectFromReflect>()
            .and_then(|convert| convert.from_reflect(&*dynamic));
        let patched = || {
            let mut value = registration.data::<ReflectDefault>()?.default();
            value.try_apply(&*dynamic).ok().map(|()| value)
        };
        built
            .or_else(patched)
            .ok_or_else(|| "a field is missing".into())
    }

    /// A type that reads itself through serde has bypassed the processor.
    fn map_serde_entities(&self, value: &mut dyn Reflect, registration: &TypeRegistration) {
        struct ToWorld<'a>(&'a HashMap<u64, Entity>);
        impl EntityMapper for ToWorld<'_> {
            fn get_mapped(&mut self, source: Entity) -> Entity {
                self.0
                    .get(&source.to_bits())
                    .copied()
                    .unwrap_or(Entity::PLACEHOLDER)
            }
            fn set_mapped(&mut self, _: Entity, _: Entity) {}
        }
        if let Some(component) = registration.data::<ReflectComponent>() {
            component.map_entities(value, &mut ToWorld(self.entities));
        }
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
                let server = self.server.ok_or("this app cannot load assets")?;
                let loaded = server
                    .load_builder()
                    .load_erased(type_id, resolved.path.clone());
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
    let material = asset
        .downcast_mut::<StandardMaterial>()
        .ok_or("only a StandardMaterial has a cull mode")?;
    material.cull_mode = match text {
        "None" => None,
        "Front" => Some(Face::Front),
        _ => Some(Face::Back),
    };
    Ok(())
}

#[cfg(not(feature = "pbr"))]
fn set_cull_mode(_: &mut dyn Reflect, _: &str) -> Result<(), String> {
    Err("its cull mode needs bevy_vantage's `pbr` feature".into())
}

impl ReflectDeserializerProcessor for Decoder<'_> {
    fn try_deserialize<'de, D: Deserializer<'de>>(
        &mut self,
        registration: &TypeRegistration,
        _: &TypeRegistry,
        deserializer: D,
    ) -> Result<Result<Box<dyn PartialReflect>, D>, D::Error> {
        if registration.type_info().is::<Entity>() {
            let id = u64::deserialize(deserializer)?;
            let entity = self.entities.get(&id).copied();
            if entity.is_none() && id != Entity::PLACEHOLDER.to_bits() {
                self.warnings.push(format!(
                    "dangling reference to entity {id}, which is not in the file"
                ));
            }
            return Ok(Ok(Box::new(entity.unwrap_or(Entity::PLACEHOLDER))));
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
            return Ok(Err(deserializer));
        };
        let handle = self.handle(HandleReference::deserialize(deserializer)?, typed);
        Ok(Ok(typed
            .typed(handle.map_err(serde::de::Error::custom)?)
            .into_partial_reflect()))
    }
}
