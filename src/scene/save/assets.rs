//! How a file refers to each asset: by its path, or by embedding it.

use super::{Finisher, losses::Subject};
use crate::{
    scene::{
        binary::{CULL_MODE, StoredImage, StoredMesh},
        document::{Document, Entry, StoredAsset},
        encode::{HandleReference, Loss, pretty},
        hash::Fnv,
        kept::{Kept, KeptAsset},
        load_settings,
        write::COMPONENT_INDENT,
    },
    value,
};
use bevy::{
    asset::{AssetPath, UntypedAssetId, uuid::Uuid},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    render::render_resource::Face,
};
use std::{collections::BTreeMap, sync::Arc};

#[derive(Default)]
pub struct Gathered {
    embedded: BTreeMap<Uuid, Vec<Entry>>,
    image_settings: BTreeMap<String, String>,
    spelled: HashMap<UntypedAssetId, Spelled>,
    in_progress: HashSet<UntypedAssetId>,
    /// The UUID that each asset which is kept as text goes by, by that text's address.
    carried: HashMap<usize, Uuid>,
}

#[derive(Clone)]
pub struct Spelled {
    pub text: String,
    /// Set if it is embedded.
    pub uuid: Option<Uuid>,
    pub losses: Vec<Loss>,
}

impl Finisher<'_> {
    pub(super) fn spell(&mut self, handle: &UntypedHandle) -> Spelled {
        if let Some(known) = self.assets.spelled.get(&handle.id()) {
            return known.clone();
        }
        let mut losses = Vec::new();
        let is_edited = self.request.edited_assets.contains(&handle.id());
        let reference = match (handle.path(), handle.id()) {
            (Some(path), _) if !is_edited => self.by_path(handle, path, &mut losses),
            (_, UntypedAssetId::Uuid { uuid, .. }) if !is_edited => {
                let kept = self.records.assets.get(&uuid).cloned();
                HandleReference::Uuid(kept.map_or(uuid, |kept| self.carry(uuid, &kept)))
            }
            _ => HandleReference::Uuid(self.embed(handle, &mut losses).unwrap_or_else(|problem| {
                let kind = self.kind_of(handle);
                losses.push(Loss::Asset(format!("its {kind}, since {problem}")));
                AssetId::<Mesh>::DEFAULT_UUID
            })),
        };
        let spelled = Spelled {
            text: reference.to_text(),
            uuid: match reference {
                HandleReference::Uuid(uuid) => Some(uuid),
                HandleReference::Path(_) => None,
            },
            losses,
        };
        self.assets.spelled.insert(handle.id(), spelled.clone());
        spelled
    }

    fn kind_of(&self, handle: &UntypedHandle) -> &'static str {
        let info = self.encoder.registry.get_type_info(handle.type_id());
        info.map_or("asset", |info| info.type_path_table().short_path())
    }

    fn by_path(
        &mut self,
        handle: &UntypedHandle,
        path: &AssetPath,
        losses: &mut Vec<Loss>,
    ) -> HandleReference {
        let text = (self.request.spell)(path, None);
        match load_settings::of(handle) {
            load_settings::Found::None => {}
            load_settings::Found::OfImage(settings) => {
                self.assets.image_settings.insert(text.clone(), settings);
            }
            load_settings::Found::Other => losses.push(Loss::Part(
                format!("the settings that {text} was loaded with; a .meta file would hold them")
                    .into(),
            )),
        }
        HandleReference::Path(text)
    }

    /// Takes along an embedded asset that text from an old file knows as `old`, and returns its UUID.
    pub(super) fn carry(&mut self, old: Uuid, asset: &KeptAsset) -> Uuid {
        let text = match asset {
            Kept::Live(handle) => return self.spell(handle).uuid.unwrap_or(old),
            Kept::Text(text) => text,
        };
        let address = Arc::as_ptr(text) as usize;
        if let Some(known) = self.assets.carried.get(&address) {
            return *known;
        }
        let is_free = |id: &Uuid| match self.records.assets.get(id) {
            Some(Kept::Text(other)) => Arc::ptr_eq(other, text),
            other => other.is_none(),
        };
        let id = uuids_from(Fnv(old.as_u128())).find(is_free).unwrap_or(old);
        self.records.assets.insert(id, asset.clone());
        self.assets.carried.insert(address, id);
        let entries = text.entries.iter();
        let entries = entries.map(|entry| self.translate(Subject::Resources, entry, &text.context));
        let entries = entries.collect();
        self.assets.embedded.insert(id, entries);
        id
    }

    fn embed(&mut self, handle: &UntypedHandle, losses: &mut Vec<Loss>) -> Result<Uuid, String> {
        if !self.assets.in_progress.insert(handle.id()) {
            return Err("it refers to itself".into());
        }
        let entries = self.asset_entries(handle.id(), losses);
        self.assets.in_progress.remove(&handle.id());
        let entries = entries?;
        let known = self.records.asset_ids.get(&handle.id()).copied();
        let id = known.unwrap_or_else(|| {
            // Named after its first contents, and then never again, so that an edit is a small diff.
            let hash =
                (entries.iter()).fold(Fnv::default(), |hash, it| hash.and(it.text.as_bytes()));
            let mut candidates = uuids_from(hash);
            (candidates.find(|id| !self.records.assets.contains_key(id))).unwrap_or_default()
        });
        self.records.asset_ids.insert(handle.id(), id);
        self.records.assets.insert(id, Kept::Live(handle.clone()));
        self.assets.embedded.insert(id, entries);
        Ok(id)
    }

    fn asset_entries(
        &mut self,
        id: UntypedAssetId,
        losses: &mut Vec<Loss>,
    ) -> Result<Vec<Entry>, String> {
        let access = value::asset_access(self.world, self.encoder.registry, id.type_id())
            .ok_or("its type is not registered with register_asset_reflect")?;
        let asset = (access.get(self.world, id)).ok_or("its data is no longer in memory")?;
        let stored = |text| {
            let type_path = asset.reflect_type_path().to_owned().into();
            Ok(vec![Entry { type_path, text }])
        };
        if let Some(mesh) = asset.downcast_ref::<Mesh>() {
            if mesh.try_has_morph_targets().unwrap_or(false) {
                losses.push(Loss::Part("the morph targets of its mesh".into()));
            }
            return stored(pretty(&StoredMesh::of(mesh)?, COMPONENT_INDENT, default())?);
        }
        if let Some(image) = asset.downcast_ref::<Image>() {
            return stored(pretty(
                &StoredImage::of(image)?,
                COMPONENT_INDENT,
                default(),
            )?);
        }
        if asset.downcast_ref::<AnimationClip>().is_some() {
            return Err("Bevy does not reflect its curves".into());
        }
        let (entry, lost) = self.encode(asset, COMPONENT_INDENT);
        if let Some(Loss::All(cause)) = lost.first().filter(|_| entry.is_none()) {
            return Err(cause.to_string());
        }
        losses.extend(lost);
        losses.extend(super::columns::ignored_field(asset, self.encoder.registry).map(Loss::Part));
        Ok(entry.into_iter().chain(cull_mode(asset, losses)).collect())
    }

    pub(super) fn hand_over_assets(&mut self, document: &mut Document) {
        let Gathered {
            embedded,
            image_settings,
            ..
        } = std::mem::take(&mut self.assets);
        document.image_settings = image_settings;
        let comments = &self.records.asset_comments;
        (document.assets).extend(embedded.into_iter().map(|(id, entries)| StoredAsset {
            id,
            entries,
            comments: comments.get(&id).cloned().unwrap_or_default(),
        }));
    }
}

fn uuids_from(first: Fnv) -> impl Iterator<Item = Uuid> {
    std::iter::successors(Some(first), |hash| Some(hash.and(&[0]))).map(|it| Uuid::from_u128(it.0))
}

/// Of the `StandardMaterial` that an asset is, or that it extends.
fn cull_mode(asset: &dyn Reflect, losses: &mut Vec<Loss>) -> Option<Entry> {
    let mut modes = Vec::new();
    value::any_part(asset.as_partial_reflect(), &mut |part| {
        modes.extend((part.try_downcast_ref::<StandardMaterial>()).map(|it| it.cull_mode));
        false
    });
    let (first, others) = modes.split_first()?;
    if others.iter().any(|mode| mode != first) {
        let what = "the cull modes of all but its first StandardMaterial";
        losses.push(Loss::Part(what.into()));
    }
    let text = match first {
        Some(Face::Back) => return None,
        Some(Face::Front) => "Front",
        None => "None",
    };
    Some(Entry {
        type_path: CULL_MODE.into(),
        text: text.into(),
    })
}
