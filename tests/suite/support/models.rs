//! A model that uses most of glTF, and ways to store one.

use super::files::png;
use base64::{Engine, engine::general_purpose::STANDARD};
use serde_json::{Value, json};

pub fn data_uri(mime_type: &str, bytes: &[u8]) -> String {
    format!("data:{mime_type};base64,{}", STANDARD.encode(bytes))
}

fn floats(numbers: &[f32]) -> Vec<u8> {
    numbers.iter().flat_map(|each| each.to_le_bytes()).collect()
}

/// One skinned triangle with a sparse morph target, an animation of each kind, a camera, a light,
/// and two textures, of which the last view holds one. Accessor and view numbers are the same.
pub fn puppet() -> Value {
    let identity = bevy::math::Mat4::IDENTITY.to_cols_array();
    let parts = [
        floats(&[0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0]),
        floats(&[0.0, 0.0, 1.0].repeat(3)),
        floats(&[0.0, 0.0, 1.0, 0.0, 0.0, 1.0]),
        [0, 1, 0, 0].repeat(3),
        floats(&[0.5, 0.5, 0.0, 0.0].repeat(3)),
        vec![0, 0, 1, 0, 2, 0],
        floats(&identity.repeat(2)),
        floats(&[0.0, 1.0]),
        floats(&[0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 0.0]),
        floats(&[0.0, 1.0, 0.0].repeat(6)),
        png([0, 255, 0]),
    ];
    let (mut bytes, mut views) = (Vec::new(), Vec::new());
    for part in parts {
        bytes.resize(bytes.len().next_multiple_of(4), 0);
        views.push(json!({ "buffer": 0, "byteOffset": bytes.len(), "byteLength": part.len() }));
        bytes.extend(part);
    }
    let array = |view: usize, number: u32, count: usize, shape: &str| json!({ "bufferView": view, "componentType": number, "count": count, "type": shape });
    let channel = |sampler: usize, node: usize, path: &str| json!({ "sampler": sampler, "target": { "node": node, "path": path } });
    let mut positions = array(0, 5126, 3, "VEC3");
    (positions["min"], positions["max"]) = (json!([0, 0, 0]), json!([1, 1, 0]));
    let sparse = json!({ "count": 1, "indices": { "bufferView": 5, "componentType": 5123 }, "values": { "bufferView": 1 } });
    let attributes =
        json!({ "POSITION": 0, "NORMAL": 1, "TEXCOORD_0": 2, "JOINTS_0": 3, "WEIGHTS_0": 4 });
    let light =
        json!({ "type": "spot", "range": 9, "intensity": 5, "spot": { "outerConeAngle": 0.7 } });
    json!({
        "asset": { "version": "2.0" },
        "extensionsUsed": ["KHR_lights_punctual"],
        "extensions": { "KHR_lights_punctual": { "lights": [light] } },
        "scene": 0,
        "scenes": [{ "nodes": [0, 1, 3, 4] }],
        "nodes": [
            { "name": "Skin", "mesh": 0, "skin": 0 },
            { "name": "Hip", "children": [2], "rotation": [0, 0, 0, 1], "scale": [1, 1, 1] },
            { "name": "Knee", "matrix": identity },
            { "name": "Eye", "camera": 0, "translation": [0, 0, 5] },
            { "name": "Lamp", "extensions": { "KHR_lights_punctual": { "light": 0 } } },
        ],
        "cameras": [{ "type": "perspective", "perspective": { "yfov": 1, "znear": 0.1, "zfar": 50, "aspectRatio": 1.5 } }],
        "skins": [{ "joints": [1, 2], "inverseBindMatrices": 6, "skeleton": 1 }],
        "meshes": [{
            "name": "Cloth",
            "weights": [0.5],
            "primitives": [{ "attributes": attributes, "indices": 5, "mode": 4, "material": 0, "targets": [{ "POSITION": 10 }] }],
        }],
        "materials": [{
            "name": "Felt",
            "alphaMode": "MASK",
            "pbrMetallicRoughness": { "baseColorTexture": { "index": 0 } },
            "normalTexture": { "index": 1 },
        }],
        "textures": [{ "source": 0, "sampler": 0 }, { "source": 1 }],
        "samplers": [{ "magFilter": 9728, "wrapS": 33071 }],
        "images": [{ "bufferView": 10, "mimeType": "image/png" }, { "uri": data_uri("image/png", &png([128, 128, 255])) }],
        "animations": [{
            "name": "Dance",
            "channels": [channel(0, 1, "rotation"), channel(1, 2, "translation"), channel(2, 0, "weights")],
            "samplers": [
                { "input": 7, "output": 8 },
                { "input": 7, "output": 9, "interpolation": "CUBICSPLINE" },
                { "input": 7, "output": 7, "interpolation": "STEP" },
            ],
        }],
        "accessors": [
            positions,
            array(1, 5126, 3, "VEC3"),
            array(2, 5126, 3, "VEC2"),
            array(3, 5121, 3, "VEC4"),
            array(4, 5126, 3, "VEC4"),
            array(5, 5123, 3, "SCALAR"),
            array(6, 5126, 2, "MAT4"),
            array(7, 5126, 2, "SCALAR"),
            array(8, 5126, 2, "VEC4"),
            array(9, 5126, 6, "VEC3"),
            { "componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse },
        ],
        "bufferViews": views,
        "buffers": [{ "byteLength": bytes.len(), "uri": data_uri("application/octet-stream", &bytes) }],
    })
}

/// Takes the data out of the model's first buffer, if it is embedded there.
pub fn take_buffer(model: &mut Value) -> Option<Vec<u8>> {
    let buffer = model.pointer_mut("/buffers/0")?.as_object_mut()?;
    let bytes = STANDARD
        .decode(buffer.get("uri")?.as_str()?.split_once(',')?.1)
        .ok()?;
    buffer.remove("uri").map(|_| bytes)
}

/// The model as GLB, with its first buffer as the binary chunk.
pub fn glb(model: &Value) -> Vec<u8> {
    let mut model = model.clone();
    let binary = take_buffer(&mut model).map(|bytes| (b"BIN\0", bytes, 0));
    let text = (b"JSON", model.to_string().into_bytes(), b' ');
    let mut chunks = Vec::new();
    for (kind, mut bytes, padding) in [text].into_iter().chain(binary) {
        bytes.resize(bytes.len().next_multiple_of(4), padding);
        chunks.extend([&(bytes.len() as u32).to_le_bytes()[..], kind, &bytes].concat());
    }
    let length = (chunks.len() as u32 + 12).to_le_bytes();
    [&b"glTF\x02\0\0\0"[..], &length, &chunks].concat()
}
