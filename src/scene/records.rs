//! What is remembered of a file, so that saving it again changes no more than was edited.

use super::{
    comments::Comments,
    document::{Entry, PartEdit},
};
use crate::value::Value;
use bevy::{
    asset::{UntypedAssetId, uuid::Uuid},
    platform::collections::HashMap,
    prelude::*,
};
use std::{any::TypeId, collections::BTreeMap};

/// Components that could not be made: their type is unknown here, or their value does not fit it.
/// They are written back as they are.
#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component)]
pub struct ForeignComponents(pub Vec<Entry>);

#[derive(Clone)]
pub enum Kept<Live, Text> {
    Live(Live),
    Text(Text),
}

#[derive(Default)]
pub struct SceneRecords {
    #[cfg(feature = "editor")]
    pub ids: bevy::ecs::entity::EntityHashMap<u64>,
    pub assets: HashMap<Uuid, Kept<UntypedHandle, Vec<Entry>>>,
    pub asset_ids: HashMap<UntypedAssetId, Uuid>,
    /// By type path.
    pub resources: BTreeMap<String, Kept<TypeId, String>>,
    /// Those that belong to no entity.
    pub comments: Comments,
    pub asset_comments: HashMap<Uuid, Comments>,
    /// What the scene's resources replaced.
    pub displaced: Vec<Value>,
    /// Edits of models that are missing, or that no longer have the part.
    pub unapplied: Vec<(Entity, PartEdit)>,
}
