//! Opening and saving in a test, and files to do it with.

use super::Game;
use base64::{Engine, engine::general_purpose::STANDARD};
use bevy::prelude::*;
use bevy_vantage::internals::files::current::{self, OpenScene, Purpose};
use serde_json::{Value, json};
use std::{
    fs,
    path::{Path, PathBuf},
    time::{Duration, Instant},
};

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Updates the app until `is_done`, since files load on other threads.
#[track_caller]
pub fn update_until(app: &mut App, mut is_done: impl FnMut(&mut World) -> bool) {
    let start = Instant::now();
    while !is_done(app.world_mut()) {
        assert!(
            start.elapsed() < Duration::from_secs(60),
            "it never happened"
        );
        app.update();
    }
}

impl Game {
    /// An empty world that is the editor's own, as in the `vantage` program.
    pub fn standalone() -> Self {
        Self::custom(|app, editor| {
            app.add_plugins(editor.owns_world(true));
        })
    }

    pub fn opening(path: &Path) -> Self {
        let mut game = Self::standalone();
        game.open(path);
        game
    }

    /// Opens a scene that has these entities.
    pub fn opening_entities(entities: &str) -> Self {
        let mut game = Self::standalone();
        game.open(&game.write(
            "scene.scn.ron",
            format!("(resources: {{}}, entities: {{{entities}}})"),
        ));
        game
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, contents).unwrap();
        path
    }

    pub fn finish_opening(&mut self) {
        update_until(self, |world| {
            world.resource::<OpenScene>().loading().is_none()
        });
        self.frames(3);
    }

    pub fn open(&mut self, path: &Path) {
        current::load(self.world_mut(), path, Purpose::Open);
        self.finish_opening();
    }

    pub fn import(&mut self, path: &Path) {
        current::load(self.world_mut(), path, Purpose::Import(Vec3::ZERO));
        self.finish_opening();
    }

    #[track_caller]
    pub fn save(&mut self, name: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        assert!(current::save(self.world_mut(), &path), "{}", self.notices());
        path
    }

    #[track_caller]
    pub fn saved_text(&mut self) -> String {
        fs::read_to_string(self.save("saved.scn.ron")).unwrap()
    }

    /// The warnings of the last opening or saving.
    pub fn warnings(&self) -> String {
        self.resource::<OpenScene>()
            .report
            .iter()
            .flat_map(|(_, lines)| lines)
            .map(|line| format!("{line}\n"))
            .collect()
    }

    pub fn is_unsaved(&self) -> bool {
        self.resource::<OpenScene>().has_unsaved_edits(self.world())
    }

    #[track_caller]
    pub fn named<C: Component + Clone>(&mut self, name: &str) -> C {
        let Some(entity) = self.find(name) else {
            panic!("no {name}\n{}", self.notices())
        };
        self.get::<C>(entity).clone()
    }

    pub fn count<C: Component>(&mut self) -> usize {
        self.world_mut().query::<&C>().iter(self.world()).count()
    }
}

pub fn png(color: [u8; 3]) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    image::RgbImage::from_pixel(2, 2, color.into())
        .write_to(&mut bytes, image::ImageFormat::Png)
        .unwrap();
    bytes.into_inner()
}

/// A cart of three triangles, textured with `paint.png`, whose first wheel slides along X.
pub fn cart() -> Value {
    let corners = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let (times, places) = ([0.0, 1.0], [0.0, 0.0, 0.0, 8.0, 0.0, 0.0]);
    let floats = corners
        .iter()
        .chain(&times)
        .chain(&places)
        .flat_map(|number: &f32| number.to_le_bytes());
    let bytes: Vec<u8> = floats.chain([0, 0, 1, 0, 2, 0]).collect();
    let view = |offset, length| json!({ "buffer": 0, "byteOffset": offset, "byteLength": length });
    json!({
        "asset": { "version": "2.0" },
        "scene": 1,
        "scenes": [{ "name": "Spare", "nodes": [] }, { "name": "Main", "nodes": [0] }],
        "nodes": [
            { "name": "Body", "mesh": 0, "children": [1, 2] },
            { "name": "Wheel", "mesh": 0, "translation": [-1, 0, 0] },
            { "name": "Wheel", "mesh": 0, "translation": [1, 0, 0] },
        ],
        "meshes": [{ "name": "Plate", "primitives": [{ "attributes": { "POSITION": 0 }, "indices": 3, "material": 0 }] }],
        "materials": [{ "name": "Paint", "doubleSided": true, "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } } }],
        "textures": [{ "source": 0 }],
        "images": [{ "uri": "paint.png" }],
        "animations": [{
            "name": "Slide",
            "channels": [{ "sampler": 0, "target": { "node": 1, "path": "translation" } }],
            "samplers": [{ "input": 1, "output": 2 }],
        }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "min": [0, 0, 0], "max": [1, 1, 0] },
            { "bufferView": 1, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [0], "max": [1] },
            { "bufferView": 2, "componentType": 5126, "count": 2, "type": "VEC3" },
            { "bufferView": 3, "componentType": 5123, "count": 3, "type": "SCALAR" },
        ],
        "bufferViews": [view(0, 36), view(36, 8), view(44, 24), view(68, 6)],
        "buffers": [{ "byteLength": bytes.len(), "uri": format!("data:application/octet-stream;base64,{}", STANDARD.encode(&bytes)) }],
    })
}

/// Writes a model and its texture into a folder, and returns the model's path.
pub fn write_model(folder: &Path, name: &str, model: &Value) -> PathBuf {
    let path = folder.join(name);
    fs::create_dir_all(path.parent().unwrap()).unwrap();
    fs::write(path.with_file_name("paint.png"), png([255, 0, 0])).unwrap();
    fs::write(&path, model.to_string()).unwrap();
    path
}
