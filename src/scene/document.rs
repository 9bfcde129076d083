//! A scene file's structure, with each value still as text.

use super::{comments::Comments, error::Warnings, syntax};
use bevy::{asset::uuid::Uuid, prelude::*};
use std::{borrow::Cow, collections::BTreeMap};

pub const FORMAT_VERSION: u64 = 2;
pub const VERSION_LINE: &str = "// Vantage scene format ";
pub const LARGEST_FILE: u64 = 256 << 20;
/// The resource under which assets that were made in code are stored.
pub const EMBEDDED_ASSETS: &str = "bevy_vantage::EmbeddedAssets";
/// Starts each line of the closing comment that holds what plain Bevy must pass over.
pub const TRAILER_MARK: &str = "//~";
/// The comment above it, in each version of the format.
pub const TRAILER_TITLES: [&str; 2] = [
    "// Edits made inside models. Plain Bevy passes over them; Vantage applies them.",
    "// Edits made inside models, and load settings. Plain Bevy passes over them; Vantage applies them.",
];

/// A component, resource or asset as it stands in a file.
#[derive(Clone, Debug, PartialEq, Reflect)]
pub struct Entry {
    pub type_path: Cow<'static, str>,
    pub text: String,
}

#[derive(Default)]
pub struct FileEntity {
    pub id: u64,
    pub components: Vec<Entry>,
    pub comments: Comments,
    /// Positions in [`Document::entities`], filled in when a file is read.
    pub parent: Option<usize>,
    pub children: Vec<usize>,
}

/// What was changed in one entity of a model.
#[derive(Clone, Default)]
pub struct PartEdit {
    /// The id of the entity that spawns the model.
    pub model: u64,
    /// The names that lead from the model's top to the part.
    pub part: String,
    /// What the rest of the file calls the part, if anything refers to it.
    pub id: Option<u64>,
    pub components: Vec<Entry>,
    /// The type paths of components that were removed.
    pub without: Vec<String>,
    /// The ids of the scene's own entities that hang from the part.
    pub children: Vec<u64>,
    pub is_deleted: bool,
    pub comments: Comments,
}

pub struct StoredAsset {
    pub id: Uuid,
    /// The asset, followed by any details that reflection misses.
    pub entries: Vec<Entry>,
    pub comments: Comments,
}

#[derive(Default)]
pub struct Document {
    /// From any `#![enable(…)]` lines, which change how values are read.
    pub extensions: ron::extensions::Extensions,
    pub resources: Vec<Entry>,
    pub assets: Vec<StoredAsset>,
    pub entities: Vec<FileEntity>,
    pub model_edits: Vec<PartEdit>,
    /// The load settings of images, by the text of their `Path("…")`.
    pub image_settings: BTreeMap<String, String>,
    pub comments: Comments,
    pub warnings: Warnings,
}

impl Document {
    /// The text of every `Path("…")`, with repeats.
    pub fn references(&self) -> impl Iterator<Item = String> {
        let components = self.entities.iter().flat_map(|entity| &entity.components);
        let assets = self.assets.iter().flat_map(|asset| &asset.entries);
        let edits = self.model_edits.iter().flat_map(|edit| &edit.components);
        let all = components.chain(&self.resources).chain(assets).chain(edits);
        all.flat_map(|entry| syntax::calls(&entry.text, "Path"))
    }
}

#[cfg(feature = "editor")]
impl PartEdit {
    pub fn is_empty(&self) -> bool {
        let has_lists =
            !(self.components.is_empty() && self.without.is_empty() && self.children.is_empty());
        !has_lists && !self.is_deleted && self.id.is_none() && self.comments.0.is_empty()
    }
}

impl Entry {
    /// The embedded assets that it may refer to.
    pub fn uuids(&self) -> impl Iterator<Item = Uuid> {
        syntax::calls(&self.text, "Uuid").filter_map(|text| text.parse().ok())
    }
}
