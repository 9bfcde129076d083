//! Why a model did not load, without the asset server's internal paths, type ids and backtrace.

use bevy::asset::{AssetLoadError, AssetPath};

fn file_name(path: &AssetPath) -> String {
    let name = path.path().file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

/// A sentence about the file, without its capital and full stop.
pub fn cause(error: &AssetLoadError) -> String {
    let text = match error {
        AssetLoadError::MissingLabel { label, .. } => {
            return format!("it has no part named {label}");
        }
        AssetLoadError::RequestedHandleTypeMismatch { path, .. } => {
            return format!(
                "its part {} is not a scene",
                path.label().unwrap_or_default()
            );
        }
        AssetLoadError::MissingAssetLoader { asset_path, .. } => {
            return match asset_path.contains('#') {
                true => "it is not a glTF model that can be read".into(),
                false => "the reference names no scene in it, such as #Scene0".into(),
            };
        }
        AssetLoadError::AssetLoaderError(error) => error.error().to_string(),
        AssetLoadError::AssetLoaderPanic { .. } => "its loader panicked".into(),
        other => other.to_string(),
    };
    let first_line = text.lines().next().unwrap_or_default();
    format!("Bevy cannot load it ({first_line})")
}

pub fn warning(model: Option<&AssetPath>, error: &AssetLoadError) -> String {
    let name = model.map_or_else(
        || "A model".into(),
        |path| format!("The model {}", file_name(path)),
    );
    format!("{name} is not shown, since {}.", cause(error))
}
