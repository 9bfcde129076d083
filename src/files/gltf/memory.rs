//! Refusing a small file that would fill the memory, as a wrong count or one array that is used
//! over and over can make it do.

use super::{
    accessors::Accessors,
    json::{fields, item, list, primitives, refuse},
};
use crate::scene::error::SceneError;
use bevy::mesh::morph::MorphAttributes;
use serde_json::Value;

const GIGABYTE: f64 = (1 << 30) as f64;
/// Beyond the first gigabyte, how many times larger than in its files a model may be once loaded.
const MOST_GROWTH: f64 = 32.0;

pub fn check(json: &Value, accessors: &Accessors, stored_bytes: usize) -> Result<(), SceneError> {
    // In floats, since the counts may be anything.
    let count = |reference: &Value| {
        accessors
            .get(reference)
            .map_or(0.0, |each| each.count as f64)
    };
    let width = |reference: &Value| {
        let numbers = accessors
            .get(reference)
            .map_or(0, |each| each.shape.numbers());
        (numbers * size_of::<f32>()) as f64
    };
    let bytes = |reference: &Value| count(reference) * width(reference);
    let meshes = primitives(json).map(|primitive| {
        let (attributes, indices) = (&primitive["attributes"], &primitive["indices"]);
        // Without normals, Bevy gives each index a vertex of its own.
        let unshared = match attributes["NORMAL"].is_null() {
            true => count(indices),
            false => 0.0,
        };
        let vertices = fields(attributes).map(|(_, each)| count(each).max(unshared) * width(each));
        let morphs = list(primitive, "targets").len() * size_of::<MorphAttributes>();
        vertices.sum::<f64>() + bytes(indices) + morphs as f64 * count(&attributes["POSITION"])
    });
    let animations = list(json, "animations").iter().flat_map(|animation| {
        let channels = list(animation, "channels").iter();
        channels.filter_map(|channel| item(animation, "samplers", &channel["sampler"]))
    });
    let animations = animations.map(|sampler| bytes(&sampler["input"]) + bytes(&sampler["output"]));
    let skins = (list(json, "skins").iter()).map(|skin| bytes(&skin["inverseBindMatrices"]));
    let needed: f64 = meshes.chain(animations).chain(skins).sum();
    match needed > GIGABYTE + MOST_GROWTH * stored_bytes as f64 {
        true => refuse(format!(
            "its accessors would take {:.0} GB of memory, far more than it has data for; a count may be wrong",
            needed / GIGABYTE
        )),
        false => Ok(()),
    }
}
