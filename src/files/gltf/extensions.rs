//! The extensions of glTF that Bevy lacks.

use super::{
    buffers::Buffers,
    json::{fields, item, list, list_mut, primitives, refuse, set, unset},
    repairs::Repairs,
};
use crate::scene::error::SceneError;
use bevy::{pbr::StandardMaterial, reflect::structs::Struct};
use serde_json::Value;

/// What Bevy's parser lets a file require.
const ACCEPTED: &[&str] = &[
    "KHR_lights_punctual",
    "KHR_materials_emissive_strength",
    "KHR_materials_ior",
    "KHR_materials_transmission",
    "KHR_materials_unlit",
    "KHR_texture_transform",
];

const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";

/// A way to store geometry that Bevy cannot read at all.
pub struct Encoding {
    extension: &'static str,
    name: &'static str,
}

const DRACO: Encoding = Encoding {
    extension: "KHR_draco_mesh_compression",
    name: "Draco compression",
};
const MESHOPT: [Encoding; 2] = [
    Encoding {
        extension: "EXT_meshopt_compression",
        name: "meshopt compression",
    },
    Encoding {
        extension: "KHR_meshopt_compression",
        name: "meshopt compression",
    },
];
pub const QUANTIZATION: Encoding = Encoding {
    extension: "KHR_mesh_quantization",
    name: "mesh quantization",
};

impl Encoding {
    pub fn refuse<T>(&self) -> Result<T, SceneError> {
        let Self { extension, name } = self;
        refuse(format!(
            "it uses {name} ({extension}), which Bevy cannot read. Import it into Blender and export it without that"
        ))
    }

    fn is_on(&self, part: &Value) -> bool {
        !part["extensions"][self.extension].is_null()
    }

    fn is_in(&self, json: &Value, key: &str) -> bool {
        list(json, key).iter().any(|name| name == self.extension)
    }
}

pub fn mend(json: &mut Value, repairs: &mut Repairs) -> Result<(), SceneError> {
    let mut encodings = [DRACO].into_iter().chain(MESHOPT).chain([QUANTIZATION]);
    if let Some(required) = encodings.find(|each| each.is_in(json, "extensionsRequired")) {
        return required.refuse();
    }
    let required = list(json, "extensionsRequired")
        .iter()
        .filter_map(Value::as_str);
    let (kept, mut dropped): (Vec<_>, Vec<_>) = required
        .map(str::to_owned)
        .partition(|name| ACCEPTED.contains(&name.as_str()));
    if !dropped.is_empty() {
        set(json, "extensionsRequired", kept);
        repairs.note(true);
    }
    let lacks_fallback = |material: &Value| {
        !material["extensions"][SPECULAR_GLOSSINESS].is_null()
            && material["pbrMetallicRoughness"].is_null()
    };
    if dropped
        .extract_if(.., |name| name == SPECULAR_GLOSSINESS)
        .count()
        > 0
        || list(json, "materials").iter().any(lacks_fallback)
    {
        repairs.warnings.push(format!(
            "the model has specular-glossiness materials ({SPECULAR_GLOSSINESS}), whose colours and textures Bevy ignores. Export it again with metallic-roughness ones"
        ));
    }
    for name in dropped {
        repairs.tell(format!(
            "the model requires the extension {name}, which Bevy may ignore, so it can look wrong"
        ));
    }
    drop_anisotropy(json, repairs);
    Ok(())
}

/// A file that only lists a compression as used promises plain data beside it, and may not have any.
pub fn check_fallbacks(json: &Value, buffers: &Buffers) -> Result<(), SceneError> {
    let lacks_data = |reference: &Value| {
        item(json, "accessors", reference).is_some_and(|accessor| {
            accessor["bufferView"].is_null() && accessor["sparse"].is_null()
        })
    };
    for primitive in primitives(json) {
        let attributes = &primitive["attributes"];
        let mut arrays = fields(attributes)
            .map(|(_, each)| each)
            .chain([&primitive["indices"]]);
        if DRACO.is_on(primitive) && arrays.any(lacks_data)
            || DRACO.is_in(json, "extensionsUsed") && lacks_data(&attributes["POSITION"])
        {
            return DRACO.refuse();
        }
    }
    for (number, view) in list(json, "bufferViews").iter().enumerate() {
        let buffer = item(json, "buffers", &view["buffer"]).unwrap_or(&Value::Null);
        if let Some(encoding) = MESHOPT
            .iter()
            .find(|each| each.is_on(view) || each.is_on(buffer))
            && (buffers.view(&number.into()).is_err()
                || overlaps_its_compressed_form(view, encoding))
        {
            return encoding.refuse();
        }
    }
    Ok(())
}

fn overlaps_its_compressed_form(view: &Value, encoding: &Encoding) -> bool {
    let compressed = &view["extensions"][encoding.extension];
    let [ours, theirs] = [view, compressed].map(|each| {
        let [start, length] =
            ["byteOffset", "byteLength"].map(|key| each[key].as_u64().unwrap_or(0));
        start..start.saturating_add(length)
    });
    view["buffer"] == compressed["buffer"] && ours.start < theirs.end && theirs.start < ours.end
}

/// Without a feature that is off by default, Bevy draws such a material pure white.
fn drop_anisotropy(json: &mut Value, repairs: &mut Repairs) {
    if StandardMaterial::default()
        .field("anisotropy_texture")
        .is_some()
    {
        return;
    }
    let materials = list_mut(json, "materials").iter_mut();
    for extensions in materials.filter_map(|material| material.get_mut("extensions")) {
        if unset(extensions, "KHR_materials_anisotropy") {
            repairs.tell(
                "the model's anisotropy is left out, since it needs Bevy's `pbr_anisotropy_texture` feature",
            );
        }
    }
}
