//! Reading a model's JSON, and putting what Bevy's own parser says of it into sentences.

use super::{
    json::{list, refuse},
    repairs::Repairs,
};
use crate::scene::{error::SceneError, kind::FileKind};
use serde_json::Value;

/// The lists in which anything but an object is beyond mending.
const OF_OBJECTS: [&str; 8] = [
    "accessors",
    "animations",
    "buffers",
    "bufferViews",
    "materials",
    "meshes",
    "nodes",
    "scenes",
];

pub fn read(bytes: &[u8], repairs: &mut Repairs) -> Result<Value, SceneError> {
    let decoded = crate::text::decode(bytes);
    let text = decoded.trim_end_matches('\0');
    repairs.note(text.len() != bytes.len());
    let json: Value = serde_json::from_str(text).map_err(|error| SceneError::Syntax {
        line: error.line(),
        column: error.column().max(1),
        message: match error.is_eof() {
            true => "the model's JSON is cut short".into(),
            false => format!(
                "the model's JSON is damaged ({})",
                split_line(&error.to_string()).0
            ),
        },
    })?;
    match json["asset"]["version"].as_str() {
        Some(version) if version.starts_with('2') => {}
        _ if FileKind::of(bytes) == FileKind::Json => return Err(FileKind::Json.refusal()),
        None => return refuse("it has no asset.version, which every glTF 2.0 file has"),
        Some(_) => {
            return refuse(
                "it is not glTF 2.0. Open it in a modelling program and export it as that",
            );
        }
    }
    for key in OF_OBJECTS {
        if !json[key].is_null() && !json[key].is_array() {
            return refuse(format!("its {key} are not a list"));
        }
        if let Some(bad) = list(&json, key).iter().position(|item| !item.is_object()) {
            return refuse(format!("{key}[{bad}] is not an object"));
        }
    }
    Ok(json)
}

/// The last check, for whatever the others have let pass.
pub fn check(json: &Value) -> Result<(), SceneError> {
    // With one value a line, the line of an error says which value is meant.
    let text = format!("{json:#}");
    let Err(error) = bevy::gltf::gltf::Gltf::from_slice(text.as_bytes()) else {
        return Ok(());
    };
    let error = error.to_string();
    if let Some(faults) = error.strip_prefix("invalid glTF: ") {
        let first = faults.split(';').next().unwrap_or(faults);
        let (place, fault) = first.rsplit_once(": ").unwrap_or((first, ""));
        return refuse(match fault {
            "Index out of bounds" => format!("{place} names something that does not exist"),
            "Missing data" => format!("{place} is missing"),
            _ => format!("{place} has a value that glTF does not allow"),
        });
    }
    let (cause, line) = split_line(&error);
    let place = line.and_then(|line| place_of(json, &mut line.saturating_sub(1)));
    let place = place.as_deref().and_then(|place| place.strip_prefix('.'));
    refuse(format!(
        "{} is malformed ({cause:.200})",
        place.unwrap_or("the model")
    ))
}

/// Parts an error of serde_json from the line that it gives.
fn split_line(error: &str) -> (&str, Option<usize>) {
    let (cause, place) = error.rsplit_once(" at line ").unwrap_or((error, ""));
    (
        cause,
        place.split(' ').next().and_then(|line| line.parse().ok()),
    )
}

/// The path of the value that is printed `lines` lines on. Counts those off that it passes.
fn place_of(json: &Value, lines: &mut usize) -> Option<String> {
    fn is_reached(lines: &mut usize) -> Option<String> {
        let is_here = *lines == 0;
        *lines = lines.saturating_sub(1);
        is_here.then(String::new)
    }
    is_reached(lines).or_else(|| {
        let within = match json {
            Value::Array(items) if !items.is_empty() => (items.iter().enumerate())
                .find_map(|(at, item)| Some(format!("[{at}]{}", place_of(item, lines)?))),
            Value::Object(fields) if !fields.is_empty() => (fields.iter())
                .find_map(|(key, field)| Some(format!(".{key}{}", place_of(field, lines)?))),
            _ => return None,
        };
        // The closing bracket, where a missing field is noticed.
        within.or_else(|| is_reached(lines))
    })
}
