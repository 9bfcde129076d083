//! Looking over a glTF file before Bevy does, whose loader panics on much and refuses a model whole
//! for the sake of one part. What cannot be loaded is refused by name, and the rest is mended in a copy.

mod accessors;
mod animations;
mod buffers;
mod cameras_and_lights;
mod container;
mod extensions;
mod images;
mod json;
mod memory;
mod meshes;
mod nodes;
mod parser;
mod repairs;
mod skins;
mod textures;
mod uris;

use crate::{
    platform,
    scene::{
        error::SceneError,
        kind::{self, FileKind},
    },
};
use accessors::Accessors;
use bevy::image::CompressedImageFormats;
use buffers::Buffers;
use images::ImageReader;
use repairs::Repairs;
use serde_json::Value;
use std::path::{Path, PathBuf};

pub use uris::IS_NOT_FETCHED;

/// The lists whose items may have a URI.
const WITH_FILES: [&str; 2] = ["buffers", "images"];

pub struct Model {
    json: Value,
    binary: Option<Vec<u8>>,
    folder: PathBuf,
    pub default_scene: usize,
    /// Each is a sentence without its capital and full stop, so that it can follow a file's name.
    pub warnings: Vec<String>,
    /// Whether Bevy needs the mended copy rather than the file itself.
    pub is_mended: bool,
}

impl Model {
    /// `formats` are the compressed textures that the graphics device takes.
    pub fn read(path: &Path, formats: CompressedImageFormats) -> Result<Self, SceneError> {
        let bytes = platform::read(path)?;
        kind::expect_merged(&bytes)?;
        let kind = FileKind::of(&bytes);
        if !matches!(kind, FileKind::Model | FileKind::Json) {
            return Err(kind.refusal());
        }
        let (folder, repairs) = (path.parent().unwrap_or(path), &mut Repairs::default());
        let chunks = container::split(&bytes, repairs)?;
        let mut json = parser::read(chunks.text, repairs)?;
        extensions::mend(&mut json, repairs)?;
        let buffers = Buffers::read(&mut json, chunks.binary, folder, repairs);
        extensions::check_fallbacks(&json, &buffers)?;
        let accessors = Accessors::read(&mut json, &buffers, repairs)?;
        memory::check(&json, &accessors, buffers.length())?;
        meshes::mend(&mut json, &accessors, repairs)?;
        let tree = nodes::Tree::read(&json)?;
        let default_scene = nodes::mend_scenes(&mut json, &tree, repairs);
        skins::mend(&mut json, &accessors, &tree, repairs);
        animations::mend(&mut json, &accessors, repairs);
        cameras_and_lights::mend(&mut json, repairs);
        let images = ImageReader {
            buffers: &buffers,
            folder,
            formats,
        };
        textures::mend(&mut json, &images, repairs);
        accessors.supply_zeros(&mut json, repairs);
        parser::check(&json)?;
        Ok(Self {
            json,
            binary: chunks.binary.map(<[u8]>::to_vec),
            folder: folder.to_owned(),
            default_scene,
            warnings: repairs.warnings.to_vec(),
            is_mended: repairs.is_mended,
        })
    }

    /// The buffers and images that it needs from other files.
    pub fn files(&self) -> impl Iterator<Item = PathBuf> {
        let items = WITH_FILES
            .iter()
            .flat_map(|key| json::list(&self.json, key));
        items.filter_map(|item| uris::file(&self.folder, item["uri"].as_str()?))
    }

    /// The mended file, with the URI of each file that it needs replaced by what `relocate` returns.
    pub fn into_bytes(mut self, mut relocate: impl FnMut(&Path) -> String) -> Vec<u8> {
        for key in WITH_FILES {
            for item in json::list_mut(&mut self.json, key) {
                let uri = item["uri"].as_str();
                if let Some(file) = uri.and_then(|uri| uris::file(&self.folder, uri)) {
                    json::set(item, "uri", relocate(&file));
                }
            }
        }
        container::join(self.json.to_string().into_bytes(), self.binary)
    }
}
