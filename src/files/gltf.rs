//! Looking over a glTF file before Bevy does: refusing by name what it cannot load, and mending
//! what it would refuse whole for the sake of a texture or an extension.

use super::{
    gltf_bounds,
    gltf_json::{index, list, refuse},
};
use crate::{platform, scene::error::SceneError};
use base64::{Engine, engine::general_purpose::STANDARD};
use bevy::{image::ImageFormat, pbr::StandardMaterial, reflect::structs::Struct};
use serde_json::{Value, json};
use std::{
    borrow::Cow,
    path::{Path, PathBuf},
};

/// What Bevy's parser lets a file require.
const ACCEPTED: &[&str] = &[
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_texture_transform",
];

/// Without these the geometry cannot be read at all.
const FATAL: &[(&str, &str)] = &[
    ("KHR_draco_mesh_compression", "Draco compression"),
    ("EXT_meshopt_compression", "meshopt compression"),
    ("KHR_meshopt_compression", "meshopt compression"),
    ("KHR_mesh_quantization", "mesh quantization"),
];

const WHITE_PIXEL: &str = "data:image/png;base64,iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAAAAAA6fptVAAAACklEQVR4nGP4DwABAQEAsTj2FAAAAABJRU5ErkJggg==";

pub struct Model {
    json: Value,
    binary: Option<Vec<u8>>,
    folder: PathBuf,
    pub default_scene: usize,
    pub warnings: Vec<String>,
    /// Whether Bevy needs the mended copy rather than the file itself.
    pub is_mended: bool,
}

fn list_mut<'j>(
    json: &'j mut Value,
    key: &str,
) -> impl Iterator<Item = &'j mut serde_json::Map<String, Value>> {
    json.get_mut(key)
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten()
        .filter_map(Value::as_object_mut)
}

impl Model {
    pub fn read(path: &Path) -> Result<Self, SceneError> {
        let bytes = platform::read(path)?;
        let (text, binary) = if bytes.starts_with(b"glTF") {
            split_glb(&bytes)?
        } else {
            (&bytes[..], None)
        };
        let decoded = crate::text::decode(text);
        let json: Value =
            serde_json::from_str(decoded.trim_end_matches('\0')).map_err(|error| {
                SceneError::Syntax {
                    line: error.line(),
                    column: error.column(),
                    message: format!(
                        "this is not glTF ({})",
                        error
                            .to_string()
                            .split(" at line")
                            .next()
                            .unwrap_or_default()
                    ),
                }
            })?;
        let mut model = Self {
            default_scene: index(&json["scene"]).unwrap_or(0),
            is_mended: decoded.len() != text.len(),
            binary: binary.map(<[u8]>::to_vec),
            folder: path.parent().unwrap_or(path).to_owned(),
            warnings: Vec::new(),
            json,
        };
        model.check_support()?;
        let buffers = model.buffers()?;
        gltf_bounds::check(&model.json, &buffers)?;
        let problems: Vec<_> = list(&model.json, "images")
            .iter()
            .map(|image| model.image_problem(image, &buffers))
            .collect();
        drop(buffers);
        model.drop_textures(&problems);
        model.drop_anisotropy();
        model.mend_scenes();
        Ok(model)
    }

    fn check_support(&mut self) -> Result<(), SceneError> {
        if !self.json["asset"]["version"]
            .as_str()
            .is_some_and(|version| version.starts_with('2'))
        {
            return refuse(
                "it is not glTF 2.0. Open it in a modelling program and export it as that",
            );
        }
        let required: Vec<String> = list(&self.json, "extensionsRequired")
            .iter()
            .filter_map(|name| Some(name.as_str()?.into()))
            .collect();
        if let Some((extension, cause)) = FATAL
            .iter()
            .find(|(extension, _)| required.iter().any(|name| name == extension))
        {
            return refuse(format!(
                "it uses {cause} ({extension}), which Bevy cannot read. Import it into Blender and export it without that"
            ));
        }
        let primitives = list(&self.json, "meshes")
            .iter()
            .flat_map(|mesh| list(mesh, "primitives"));
        for mode in primitives.filter_map(|primitive| primitive["mode"].as_u64()) {
            match mode {
                2 => {
                    return refuse(
                        "it has a line loop, which Bevy cannot draw. Export it again with plain lines",
                    );
                }
                6 => {
                    return refuse(
                        "it has a triangle fan, which Bevy cannot draw. Export it again with plain triangles",
                    );
                }
                _ => {}
            }
        }
        let (kept, dropped): (Vec<_>, Vec<_>) = required
            .into_iter()
            .partition(|name| ACCEPTED.contains(&name.as_str()));
        if !dropped.is_empty() {
            self.warnings.push(format!(
                "it requires {}, which Bevy may ignore, so it can look wrong",
                dropped.join(", ")
            ));
            (self.json["extensionsRequired"], self.is_mended) = (json!(kept), true);
        }
        Ok(())
    }

    /// The file that a URI names. Exporters do not all escape them, and some write Windows paths.
    fn file_of(&self, uri: &str) -> PathBuf {
        let unescaped = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
        let candidates =
            [&*unescaped, uri, &unescaped.replace('\\', "/")].map(|name| self.folder.join(name));
        candidates
            .iter()
            .find(|path| platform::is_file(path))
            .unwrap_or(&candidates[0])
            .clone()
    }

    fn bytes_of(&self, uri: &str) -> Result<Vec<u8>, String> {
        match uri
            .strip_prefix("data:")
            .and_then(|rest| rest.split_once(','))
        {
            Some((_, data)) => STANDARD
                .decode(data)
                .map_err(|_| "embedded data is not base64".into()),
            None => platform::read(&self.file_of(uri))
                .map_err(|error| format!("{uri} cannot be read: {error}")),
        }
    }

    fn buffers(&self) -> Result<Vec<Cow<'_, [u8]>>, SceneError> {
        let buffers = list(&self.json, "buffers").iter().map(|buffer| {
            match (buffer["uri"].as_str(), &self.binary) {
                (Some(uri), _) => self
                    .bytes_of(uri)
                    .map(Cow::Owned)
                    .or_else(|problem| refuse(format!("its buffer {problem}"))),
                (None, Some(binary)) => Ok(Cow::Borrowed(&binary[..])),
                (None, None) => refuse("a buffer has no data"),
            }
        });
        buffers.collect()
    }

    fn image_problem(&self, image: &Value, buffers: &[Cow<[u8]>]) -> Option<String> {
        let bytes = match (image["uri"].as_str(), index(&image["bufferView"])) {
            (Some(uri), _) => self.bytes_of(uri).map(Cow::Owned),
            (None, view) => view
                .and_then(|view| gltf_bounds::view(&self.json, buffers, view))
                .map(Cow::Borrowed)
                .ok_or("an image has no data".into()),
        };
        let name = image["uri"]
            .as_str()
            .filter(|uri| !uri.starts_with("data:"))
            .unwrap_or("an embedded image");
        let is_enabled = |extension| ImageFormat::from_extension(extension).is_some();
        match bytes.as_deref() {
            Err(problem) => Some(problem.clone()),
            Ok([0x89, b'P', b'N', b'G', ..]) => None,
            Ok([0xFF, 0xD8, ..]) => {
                (!is_enabled("jpg")).then(|| format!("{name} needs Bevy's `jpeg` feature"))
            }
            // The header says whether it is compressed with Basis Universal, as most are.
            Ok([0xAB, b'K', b'T', b'X', _, _, _, _, _, _, _, _, 1..=255, ..]) => None,
            Ok(_) => Some(format!(
                "{name} is in a format that Bevy cannot read; convert it to PNG or JPEG"
            )),
        }
    }

    /// Takes the textures that cannot be loaded off their materials.
    fn drop_textures(&mut self, problems: &[Option<String>]) {
        let is_usable = |texture: &Value| {
            index(&texture["source"]).is_some_and(|image| problems.get(image) == Some(&None))
        };
        let usable: Vec<_> = list(&self.json, "textures").iter().map(is_usable).collect();
        if usable.iter().all(|usable| *usable) {
            return;
        }
        self.is_mended = true;
        self.warnings.extend(
            problems
                .iter()
                .flatten()
                .map(|problem| format!("a texture is left out, since {problem}")),
        );
        let mut images = list(&self.json, "images").to_vec();
        let stand_in = json!({ "source": images.len() });
        images.push(json!({ "uri": WHITE_PIXEL }));
        self.json["images"] = images.into();
        let textures = list(&self.json, "textures").iter().zip(&usable);
        self.json["textures"] = textures
            .map(|(texture, usable)| if *usable { texture } else { &stand_in }.clone())
            .collect();
        list_mut(&mut self.json, "materials")
            .for_each(|material| remove_references(material, &usable));
    }

    /// Without a feature that is off by default, Bevy draws such a material pure white.
    fn drop_anisotropy(&mut self) {
        if StandardMaterial::default()
            .field("anisotropy_texture")
            .is_some()
        {
            return;
        }
        let extensions = list_mut(&mut self.json, "materials")
            .filter_map(|material| material.get_mut("extensions")?.as_object_mut());
        if extensions
            .filter_map(|all| all.remove("KHR_materials_anisotropy"))
            .count()
            > 0
        {
            self.is_mended = true;
            self.warnings.push(
                "anisotropy is left out, since it needs Bevy's `pbr_anisotropy_texture` feature"
                    .into(),
            );
        }
    }

    fn mend_scenes(&mut self) {
        if list(&self.json, "scenes").is_empty() {
            let nodes = list(&self.json, "nodes");
            let children: std::collections::HashSet<_> = nodes
                .iter()
                .flat_map(|node| list(node, "children"))
                .filter_map(index)
                .collect();
            let roots: Vec<_> = (0..nodes.len())
                .filter(|node| !children.contains(node))
                .collect();
            (self.json["scenes"], self.is_mended) = (json!([{ "nodes": roots }]), true);
            self.warnings
                .push("it has no scene, so all of its nodes are shown".into());
        }
        for scene in list_mut(&mut self.json, "scenes").filter(|scene| !scene.contains_key("nodes"))
        {
            scene.insert("nodes".into(), json!([]));
            self.is_mended = true;
        }
        if self.default_scene >= list(&self.json, "scenes").len() {
            (self.default_scene, self.json["scene"], self.is_mended) = (0, json!(0), true);
        }
    }

    /// The mended file, with the URI of each file that it needs replaced by what `relocate` returns.
    pub fn into_bytes(mut self, mut relocate: impl FnMut(&Path) -> String) -> Vec<u8> {
        for key in ["buffers", "images"] {
            let uris = list(&self.json, key)
                .iter()
                .map(|item| item["uri"].as_str().filter(|uri| !uri.starts_with("data:")));
            let moved: Vec<_> = uris
                .map(|uri| uri.map(|uri| relocate(&self.file_of(uri))))
                .collect();
            let items = self
                .json
                .get_mut(key)
                .and_then(Value::as_array_mut)
                .into_iter()
                .flatten();
            for (item, uri) in items
                .zip(moved)
                .filter_map(|(item, uri)| Some((item, uri?)))
            {
                item["uri"] = uri.into();
            }
        }
        let text = self.json.to_string().into_bytes();
        let Some(binary) = self.binary else {
            return text;
        };
        let mut out = b"glTF\x02\0\0\0\0\0\0\0".to_vec();
        for (kind, mut data, padding) in [(b"JSON", text, b' '), (b"BIN\0", binary, 0)] {
            data.resize(data.len().next_multiple_of(4), padding);
            out.extend([&(data.len() as u32).to_le_bytes()[..], kind, &data].concat());
        }
        let length = (out.len() as u32).to_le_bytes();
        out.splice(8..12, length);
        out
    }
}

fn remove_references(object: &mut serde_json::Map<String, Value>, usable: &[bool]) {
    let had_glow_map = object.contains_key("emissiveTexture");
    object.retain(|key, value| {
        !key.ends_with("Texture")
            || index(&value["index"]).is_none_or(|texture| usable.get(texture) != Some(&false))
    });
    // Without its map the whole surface would glow.
    if had_glow_map && !object.contains_key("emissiveTexture") {
        object.remove("emissiveFactor");
    }
    object
        .values_mut()
        .filter_map(Value::as_object_mut)
        .for_each(|inner| remove_references(inner, usable));
}

/// The JSON chunk of a GLB file, and the binary one if there is any.
fn split_glb(bytes: &[u8]) -> Result<(&[u8], Option<&[u8]>), SceneError> {
    fn chunk(bytes: &[u8]) -> Option<(&[u8], &[u8])> {
        let (length, rest) = bytes.split_first_chunk::<4>()?;
        rest.get(4..)?
            .split_at_checked(u32::from_le_bytes(*length) as usize)
    }
    if bytes.get(4) == Some(&1) {
        return refuse(
            "it is glTF 1.0, not 2.0. Open it in a modelling program and export it again",
        );
    }
    match bytes
        .get(12..)
        .and_then(chunk)
        .map(|(json, rest)| (json, rest, chunk(rest)))
    {
        Some((json, _, Some((binary, _)))) => Ok((json, Some(binary))),
        Some((json, [], _)) => Ok((json, None)),
        _ => refuse("the file is cut short"),
    }
}
