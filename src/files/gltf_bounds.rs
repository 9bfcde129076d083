//! Checking that a glTF file's numbers stay within its data, since Bevy panics where they do not.

use super::gltf_json::{index, list, refuse};
use crate::scene::{error::SceneError, syntax::DEEPEST};
use serde_json::Value;
use std::borrow::Cow;

pub fn view<'b>(json: &Value, buffers: &'b [Cow<[u8]>], view: usize) -> Option<&'b [u8]> {
    let view = list(json, "bufferViews").get(view)?;
    let buffer = buffers.get(index(&view["buffer"])?)?;
    buffer
        .get(index(&view["byteOffset"]).unwrap_or(0)..)?
        .get(..index(&view["byteLength"])?)
}

pub fn check(json: &Value, buffers: &[Cow<[u8]>]) -> Result<(), SceneError> {
    if let Some(bad) =
        (0..list(json, "bufferViews").len()).find(|each| view(json, buffers, *each).is_none())
    {
        return refuse(format!(
            "buffer view {bad} is out of range; a file may be cut short"
        ));
    }
    let accessors = list(json, "accessors");
    let is_beyond = |accessor: &Value| {
        !accessor["bufferView"].is_null() && elements(json, buffers, accessor).is_none()
    };
    if let Some(bad) = accessors.iter().position(is_beyond) {
        return refuse(format!("accessor {bad} is out of range of its buffer view"));
    }
    let accessor = |reference: &Value| accessors.get(index(reference)?);
    for (number, mesh) in list(json, "meshes").iter().enumerate() {
        for primitive in list(mesh, "primitives") {
            let attributes = primitive["attributes"]
                .as_object()
                .into_iter()
                .flat_map(|all| all.values());
            let counts: Option<Vec<_>> = attributes
                .map(|attribute| index(&accessor(attribute)?["count"]))
                .collect();
            let Some(counts) = counts else {
                return refuse(format!(
                    "mesh {number} names an accessor that does not exist"
                ));
            };
            let vertices = counts.into_iter().min().unwrap_or(0);
            let indices = accessor(&primitive["indices"])
                .and_then(|indices| elements(json, buffers, indices))
                .into_iter()
                .flatten();
            let mut indices = indices.map(|bytes| {
                bytes
                    .iter()
                    .take(4)
                    .rev()
                    .fold(0, |sum, byte| sum << 8 | usize::from(*byte))
            });
            if let Some(bad) = indices.find(|index| *index >= vertices) {
                return refuse(format!(
                    "mesh {number} has the index {bad}, out of range for its {vertices} vertices"
                ));
            }
        }
    }
    check_nodes(list(json, "nodes"))
}

/// The bytes of each element of an accessor, if they all lie within its view.
fn elements<'b>(
    json: &Value,
    buffers: &'b [Cow<[u8]>],
    accessor: &Value,
) -> Option<impl Iterator<Item = &'b [u8]> + use<'b>> {
    let component = match accessor["componentType"].as_u64()? {
        5120 | 5121 => 1,
        5122 | 5123 => 2,
        _ => 4,
    };
    let size = component
        * match accessor["type"].as_str()? {
            "VEC2" => 2,
            "VEC3" => 3,
            "VEC4" | "MAT2" => 4,
            "MAT3" => 9,
            "MAT4" => 16,
            _ => 1,
        };
    let number = index(&accessor["bufferView"])?;
    let stride = index(&list(json, "bufferViews").get(number)?["byteStride"])
        .unwrap_or(0)
        .max(size);
    let length = index(&accessor["count"])?
        .checked_sub(1)
        .map_or(Some(0), |last| last.checked_mul(stride)?.checked_add(size))?;
    let bytes = view(json, buffers, number)?
        .get(index(&accessor["byteOffset"]).unwrap_or(0)..)?
        .get(..length)?;
    Some(
        bytes
            .chunks(stride)
            .filter_map(move |element| element.get(..size)),
    )
}

/// Bevy walks the nodes by recursion, once for each way to reach one.
fn check_nodes(nodes: &[Value]) -> Result<(), SceneError> {
    let mut parents = vec![None; nodes.len()];
    for (parent, node) in nodes.iter().enumerate() {
        for child in list(node, "children").iter().filter_map(index) {
            match parents.get_mut(child).map(|slot| slot.replace(parent)) {
                None => {
                    return refuse(format!(
                        "node {parent} has the child {child}, which does not exist"
                    ));
                }
                Some(Some(_)) => return refuse(format!("node {child} has two parents")),
                Some(None) => {}
            }
        }
    }
    let ancestors = |node: usize| {
        std::iter::successors(Some(node), |node| parents.get(*node).copied().flatten())
            .skip(1)
            .take(DEEPEST)
    };
    match (0..nodes.len()).find(|node| ancestors(*node).count() == DEEPEST) {
        Some(node) if ancestors(node).any(|above| above == node) => {
            refuse(format!("node {node} is in a parent cycle"))
        }
        Some(node) => refuse(format!(
            "node {node} is in a parent cycle or more than {DEEPEST} levels deep"
        )),
        None => Ok(()),
    }
}
