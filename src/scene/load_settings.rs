//! The settings that a game gives when it loads an asset, such as a normal map's `is_srgb: false`.

use bevy::{asset::LoadBuilder, image::ImageLoaderSettings};

/// `text` is what [`of`] found.
pub fn apply<'a>(builder: LoadBuilder<'a>, text: &str) -> Result<LoadBuilder<'a>, String> {
    let stored: ImageLoaderSettings = ron::from_str(text)
        .map_err(|error| format!("its load settings cannot be read: {}", error.code))?;
    Ok(builder.with_settings(move |settings: &mut ImageLoaderSettings| *settings = stored.clone()))
}

#[cfg(feature = "editor")]
pub enum Found {
    None,
    OfImage(String),
    /// Those of another loader, which can be given only by code that knows their type.
    Other,
}

/// A handle holds its settings as a function that changes the loader's defaults.
#[cfg(feature = "editor")]
pub fn of(handle: &bevy::asset::UntypedHandle) -> Found {
    use bevy::{
        asset::meta::{AssetAction, AssetMeta},
        image::{Image, ImageLoader},
    };
    let Some(change) = handle.meta_transform() else {
        return Found::None;
    };
    let is_within_file = (handle.path())
        .is_some_and(|path| path.label().is_some() && path.path().extension().is_some());
    if handle.type_id() != std::any::TypeId::of::<Image>() || is_within_file {
        return Found::Other;
    }
    let mut meta = AssetMeta::<ImageLoader, ()>::new(AssetAction::Load {
        loader: String::new(),
        settings: ImageLoaderSettings::default(),
    });
    change(&mut meta);
    let AssetAction::Load { settings, .. } = meta.asset else {
        return Found::Other;
    };
    match ron::to_string(&settings) {
        Ok(text) if ron::to_string(&ImageLoaderSettings::default()).as_ref() == Ok(&text) => {
            Found::None
        }
        Ok(text) => Found::OfImage(text),
        Err(_) => Found::Other,
    }
}
