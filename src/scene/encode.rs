//! Turning a value into an entry's text, and collecting the assets that it needs.

use super::{
    binary::{CULL_MODE, StoredImage, StoredMesh},
    document::Entry,
    hash::Fnv,
    records::{Kept, SceneRecords},
    transforms,
    write::COMPONENT_INDENT,
};
use crate::value;
use bevy::{
    asset::{AssetPath, UntypedAssetId, uuid::Uuid},
    ecs::entity::EntityHashMap,
    platform::collections::HashSet,
    prelude::*,
    reflect::{
        ReflectRef, TypeRegistry,
        serde::{ReflectSerializerProcessor, TypedReflectSerializer},
    },
    render::render_resource::Face,
};
use serde::{Serialize, Serializer};
use std::{cell::RefCell, collections::BTreeMap};

pub struct Encoder<'a> {
    pub world: &'a World,
    pub registry: &'a TypeRegistry,
    pub ids: &'a EntityHashMap<u64>,
    /// Assets from files that were edited, and so are embedded too.
    pub edited_assets: &'a HashSet<UntypedAssetId>,
    /// How the file should spell an asset's path.
    pub spell: &'a dyn Fn(&AssetPath) -> String,
    pub state: RefCell<Gathered<'a>>,
}

pub struct Gathered<'a> {
    pub records: &'a mut SceneRecords,
    pub assets: BTreeMap<Uuid, Vec<Entry>>,
    /// What the present value has lost.
    pub losses: Vec<String>,
    pub in_progress: HashSet<UntypedAssetId>,
}

#[derive(Serialize)]
enum HandleReference {
    Path(String),
    Uuid(Uuid),
}

fn pretty(value: &impl Serialize, indent: &str) -> Result<String, String> {
    let style = ron::ser::PrettyConfig::default()
        .indentor("  ")
        .new_line(format!("\n{indent}"));
    ron::ser::to_string_pretty(value, style).map_err(|error| {
        error
            .to_string()
            .split(" (stack: ")
            .next()
            .unwrap_or_default()
            .to_owned()
    })
}

impl Encoder<'_> {
    pub fn entry(&self, value: &dyn Reflect, indent: &str) -> Result<Entry, String> {
        let by_reflection = || {
            let mapped = self.map_serde_entities(value);
            pretty(
                &self.serializer(mapped.as_deref().unwrap_or(value).as_partial_reflect()),
                indent,
            )
        };
        let direct = value
            .downcast_ref()
            .and_then(|transform| transforms::write(transform, indent));
        let mut text = direct.map_or_else(by_reflection, Ok)?;
        text.shrink_to_fit();
        Ok(Entry {
            type_path: value.reflect_type_path().to_owned().into(),
            text,
        })
    }

    fn serializer<'v>(&'v self, value: &'v dyn PartialReflect) -> TypedReflectSerializer<'v, Self> {
        TypedReflectSerializer::with_processor(value, self.registry, self)
    }

    /// A type that writes itself through serde would bypass the processor.
    fn map_serde_entities(&self, value: &dyn Reflect) -> Option<value::Value> {
        let registration = self
            .registry
            .get(value.type_id())
            .filter(|each| each.contains::<ReflectSerialize>())?;
        let component = registration
            .data::<ReflectComponent>()
            .filter(|_| value::holds_entity(value.as_partial_reflect()))?;
        let mut copy = value::copy(value.as_partial_reflect(), self.registry)?;
        let mut ids = EntityHashMap::new();
        value::any_part(value.as_partial_reflect(), &mut |part| {
            if let Some(entity) = part.try_downcast_ref::<Entity>() {
                ids.insert(
                    *entity,
                    Entity::try_from_bits(self.file_id(*entity)).unwrap_or(Entity::PLACEHOLDER),
                );
            }
            false
        });
        component.map_entities(&mut *copy, &mut ids);
        Some(copy)
    }

    fn lose(&self, what: String) {
        self.state.borrow_mut().losses.push(what);
    }

    fn file_id(&self, entity: Entity) -> u64 {
        self.ids.get(&entity).copied().unwrap_or_else(|| {
            if entity != Entity::PLACEHOLDER {
                self.lose(format!(
                    "its reference to {entity}, which is not among the saved entities"
                ));
            }
            Entity::PLACEHOLDER.to_bits()
        })
    }

    /// Takes along the embedded assets that text from the old file refers to.
    pub fn carry_assets_of(&self, entry: &Entry) {
        let mut waiting: Vec<_> = entry.uuids().collect();
        while let Some(id) = waiting.pop() {
            let state = self.state.borrow();
            let kept = state
                .records
                .assets
                .get(&id)
                .filter(|_| !state.assets.contains_key(&id))
                .cloned();
            drop(state);
            match kept {
                Some(Kept::Live(handle)) => drop(self.embed(&handle)),
                Some(Kept::Text(entries)) => {
                    waiting.extend(entries.iter().flat_map(Entry::uuids));
                    self.state.borrow_mut().assets.insert(id, entries);
                }
                None => {}
            }
        }
    }

    fn reference(&self, handle: &UntypedHandle) -> HandleReference {
        match (handle.path(), handle.id()) {
            (Some(path), id) if !self.edited_assets.contains(&id) => {
                HandleReference::Path((self.spell)(path))
            }
            (_, id @ UntypedAssetId::Uuid { uuid, .. }) if !self.edited_assets.contains(&id) => {
                self.carry_assets_of(&Entry {
                    type_path: default(),
                    text: format!("Uuid(\"{uuid}\")"),
                });
                HandleReference::Uuid(uuid)
            }
            _ => HandleReference::Uuid(self.embed(handle).unwrap_or_else(|problem| {
                let kind = self
                    .registry
                    .get_type_info(handle.type_id())
                    .map_or("asset", |info| info.type_path_table().short_path());
                self.lose(format!("its {kind}, since {problem}"));
                AssetId::<Mesh>::DEFAULT_UUID
            })),
        }
    }

    fn embed(&self, handle: &UntypedHandle) -> Result<Uuid, String> {
        let mut state = self.state.borrow_mut();
        let known = state.records.asset_ids.get(&handle.id()).copied();
        if let Some(id) = known.filter(|id| state.assets.contains_key(id)) {
            return Ok(id);
        }
        if !state.in_progress.insert(handle.id()) {
            return Err("it refers to itself".into());
        }
        drop(state);
        let entries = self.asset_entries(handle.id());
        let mut state = self.state.borrow_mut();
        state.in_progress.remove(&handle.id());
        let entries = entries?;
        let id = known.unwrap_or_else(|| {
            // Named after its first contents, and then never again, so that an edit is a small diff.
            let hash =
                (entries.iter()).fold(Fnv::default(), |hash, it| hash.and(it.text.as_bytes()));
            let mut candidates = std::iter::successors(Some(hash), |hash| Some(hash.and(&[0])))
                .map(|hash| Uuid::from_u128(hash.0));
            candidates
                .find(|id| !state.records.assets.contains_key(id))
                .unwrap_or_default()
        });
        state.records.asset_ids.insert(handle.id(), id);
        state.records.assets.insert(id, Kept::Live(handle.clone()));
        state.assets.insert(id, entries);
        Ok(id)
    }

    fn asset_entries(&self, id: UntypedAssetId) -> Result<Vec<Entry>, String> {
        let access = value::asset_access(self.world, self.registry, id.type_id());
        let asset = access
            .ok_or("its type is not registered with register_asset_reflect")?
            .get(self.world, id);
        let asset = asset.ok_or("its data is no longer in memory")?;
        let stored = |text| {
            Ok(vec![Entry {
                type_path: asset.reflect_type_path().to_owned().into(),
                text,
            }])
        };
        if let Some(mesh) = asset.downcast_ref::<Mesh>() {
            if mesh.try_has_morph_targets().unwrap_or(false) {
                self.lose("the morph targets of its mesh".into());
            }
            return stored(pretty(&StoredMesh::of(mesh)?, COMPONENT_INDENT)?);
        }
        if let Some(image) = asset.downcast_ref::<Image>() {
            return stored(pretty(&StoredImage::of(image)?, COMPONENT_INDENT)?);
        }
        let cull_mode =
            asset
                .downcast_ref::<StandardMaterial>()
                .and_then(|material| match material.cull_mode {
                    Some(Face::Back) => None,
                    Some(Face::Front) => Some("Front"),
                    None => Some("None"),
                });
        let detail = cull_mode.map(|text| Entry {
            type_path: CULL_MODE.into(),
            text: text.into(),
        });
        Ok([self.entry(asset, COMPONENT_INDENT)?]
            .into_iter()
            .chain(detail)
            .collect())
    }
}

impl ReflectSerializerProcessor for Encoder<'_> {
    fn try_serialize<S: Serializer>(
        &self,
        value: &dyn PartialReflect,
        registry: &TypeRegistry,
        serializer: S,
    ) -> Result<Result<S::Ok, S>, S::Error> {
        if let Some(entity) = value.try_downcast_ref::<Entity>() {
            return serializer.serialize_u64(self.file_id(*entity)).map(Ok);
        }
        // Bevy reflects these two as opaque values that it cannot write.
        if let Some(range) = value.try_downcast_ref::<std::ops::Range<f32>>() {
            return range.serialize(serializer).map(Ok);
        }
        if let Some(exposure) = value.try_downcast_ref::<bevy::camera::Exposure>() {
            return exposure.ev100.serialize(serializer).map(Ok);
        }
        match value.reflect_ref() {
            // Hash tables have no order of their own, and the file must.
            ReflectRef::Map(map) => {
                let mut entries: Vec<_> = map.iter().collect();
                entries.sort_by_cached_key(|(key, _)| ron::to_string(&self.serializer(*key)).ok());
                serializer
                    .collect_map(
                        entries
                            .into_iter()
                            .map(|(key, item)| (self.serializer(key), self.serializer(item))),
                    )
                    .map(Ok)
            }
            ReflectRef::Set(set) => {
                let mut members: Vec<_> = set.iter().collect();
                members.sort_by_cached_key(|member| ron::to_string(&self.serializer(*member)).ok());
                serializer
                    .collect_seq(members.into_iter().map(|member| self.serializer(member)))
                    .map(Ok)
            }
            ReflectRef::Enum(_) => match value::as_handle(value, registry) {
                Some(handle) => self.reference(&handle).serialize(serializer).map(Ok),
                None => Ok(Err(serializer)),
            },
            _ => Ok(Err(serializer)),
        }
    }
}
