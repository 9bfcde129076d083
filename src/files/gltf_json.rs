//! Reading a glTF file's JSON, in which anything may be missing or of the wrong type.

use crate::scene::error::SceneError;
use serde_json::Value;

pub fn refuse<T>(cause: impl Into<String>) -> Result<T, SceneError> {
    Err(SceneError::Model(cause.into()))
}

pub fn list<'j>(json: &'j Value, key: &str) -> &'j [Value] {
    json[key].as_array().map_or(&[], Vec::as_slice)
}

pub fn index(json: &Value) -> Option<usize> {
    json.as_u64()?.try_into().ok()
}
