//! What is remembered of a file, so that saving it again changes no more than was edited.

use super::{
    comments::Comments,
    document::{Entry, PartEdit},
    kept::{KeptAsset, KeptResource},
};
use crate::value::Value;
use bevy::{
    asset::{UntypedAssetId, uuid::Uuid},
    ecs::entity::MapEntities,
    platform::collections::HashMap,
    prelude::*,
};
use std::{collections::BTreeMap, sync::Arc};

/// Components that could not be made: their type is unknown here, or their value does not fit it.
/// They are written back as they are.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component)]
pub struct ForeignComponents(pub Vec<Entry>);

/// On a model: edits of parts that it no longer has, or all of them while its file is missing.
#[derive(Component, Clone, Default)]
pub struct Orphans(#[entities] pub Vec<Orphan>);

#[derive(Clone, Default, MapEntities)]
pub struct Orphan {
    pub part: String,
    /// The part's components, if it went while the scene was open.
    pub values: Vec<Arc<dyn Reflect>>,
    pub without: Vec<String>,
    #[entities]
    pub children: Vec<Entity>,
    /// The rest, if it was gone already.
    pub stored: Option<PartEdit>,
    /// The id of the model that it is in, if that is a missing part itself.
    pub inner_model: Option<u64>,
}

impl Orphan {
    pub fn is_live(&self) -> bool {
        self.stored.is_none()
    }

    pub fn is_empty(&self) -> bool {
        self.is_live()
            && self.values.is_empty()
            && self.without.is_empty()
            && self.children.is_empty()
    }
}

#[derive(Default)]
pub struct SceneRecords {
    #[cfg(feature = "editor")]
    pub ids: bevy::ecs::entity::EntityHashMap<u64>,
    pub assets: HashMap<Uuid, KeptAsset>,
    pub asset_ids: HashMap<UntypedAssetId, Uuid>,
    /// By a fingerprint of what they were made from, so that a second import shares them.
    pub made_assets: HashMap<u128, UntypedHandle>,
    /// By type path.
    pub resources: BTreeMap<String, KeptResource>,
    /// Those that belong to no entity.
    pub comments: Comments,
    pub asset_comments: HashMap<Uuid, Comments>,
    /// What the scene's resources replaced.
    pub displaced: Vec<Value>,
}

#[cfg(feature = "editor")]
impl SceneRecords {
    /// Takes over the assets of an imported file. One whose UUID is in use gets another when saved.
    pub fn absorb(&mut self, imported: Self) {
        self.made_assets.extend(imported.made_assets);
        for (id, asset) in imported.assets {
            if !self.assets.contains_key(&id) {
                if let KeptAsset::Live(handle) = &asset {
                    self.asset_ids.entry(handle.id()).or_insert(id);
                }
                self.assets.insert(id, asset);
            }
        }
        for (id, comments) in imported.asset_comments {
            self.asset_comments.entry(id).or_insert(comments);
        }
    }
}
