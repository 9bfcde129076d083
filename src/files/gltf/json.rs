//! Reading and changing a glTF file's JSON, in which anything may be missing or of the wrong type.

use crate::scene::error::SceneError;
use serde_json::{Map, Value};

pub fn refuse<T>(cause: impl Into<String>) -> Result<T, SceneError> {
    Err(SceneError::Model(cause.into()))
}

pub fn list<'j>(json: &'j Value, key: &str) -> &'j [Value] {
    json[key].as_array().map_or(&[], Vec::as_slice)
}

pub fn list_mut<'j>(json: &'j mut Value, key: &str) -> &'j mut [Value] {
    let items = json.get_mut(key).and_then(Value::as_array_mut);
    items.map_or(&mut [], Vec::as_mut_slice)
}

pub fn fields(json: &Value) -> impl Iterator<Item = (&String, &Value)> {
    json.as_object().into_iter().flat_map(Map::iter)
}

pub fn index(json: &Value) -> Option<usize> {
    json.as_u64()?.try_into().ok()
}

/// The item of the list `key` whose index is `reference`.
pub fn item<'j>(json: &'j Value, key: &str, reference: &Value) -> Option<&'j Value> {
    list(json, key).get(index(reference)?)
}

/// Whether `reference` is there, but is no index into a list of this length.
pub fn dangles(reference: &Value, length: usize) -> bool {
    !reference.is_null() && index(reference).is_none_or(|index| index >= length)
}

/// Assigning by index would panic on anything but an object.
pub fn set(json: &mut Value, key: &str, value: impl Into<Value>) {
    if let Some(object) = json.as_object_mut() {
        object.insert(key.into(), value.into());
    }
}

/// Returns whether there was anything to remove.
pub fn unset(json: &mut Value, key: &str) -> bool {
    (json.as_object_mut()).is_some_and(|object| object.remove(key).is_some())
}

/// Adds to the list `key`, and returns the new item's index.
pub fn push(json: &mut Value, key: &str, item: Value) -> usize {
    let position = list(json, key).len();
    match json.get_mut(key).and_then(Value::as_array_mut) {
        Some(items) => items.push(item),
        None => set(json, key, vec![item]),
    }
    position
}

/// How a message refers to an item: `mesh 2 (Wheel)`.
pub fn title(noun: &str, number: usize, item: &Value) -> String {
    match item["name"].as_str().filter(|name| !name.is_empty()) {
        Some(name) => format!("{noun} {number} ({name:.60})"),
        None => format!("{noun} {number}"),
    }
}

pub fn primitives(json: &Value) -> impl Iterator<Item = &Value> {
    (list(json, "meshes").iter()).flat_map(|mesh| list(mesh, "primitives"))
}
