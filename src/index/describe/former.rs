//! The labels by which the files of the first release address entities. They must never change.

use super::{DESPAWNED, kind::Kind, one_line};
use crate::engine;
use bevy::{ecs::resource::IsResource, prelude::*, world_serialization::WorldAssetRoot};
use std::any::TypeId;

/// The entity's name, or its rarest component that is not the engine's, or its text, file or kind.
pub fn label(world: &World, entity: Entity) -> String {
    let Ok(target) = world.get_entity(entity) else {
        return DESPAWNED.into();
    };
    if let Some(name) = target.get::<Name>().filter(|name| !name.trim().is_empty()) {
        return one_line(name).into();
    }
    let kind = Kind::of(target);
    let components = || world.inspect_entity(entity).into_iter().flatten();
    let telling = match kind {
        Kind::Camera | Kind::Window => None,
        Kind::Bookkeeping => {
            components().find(|info| info.type_id() != Some(TypeId::of::<IsResource>()))
        }
        _ => components()
            .filter(|info| engine::is_game_or_library(&info.name()))
            .min_by_key(|info| {
                world
                    .archetypes()
                    .component_index()
                    .get(&info.id())
                    .map(|users| users.len())
            }),
    };
    let text = (target.get::<Text>().map(|text| &text.0))
        .or_else(|| target.get::<Text2d>().map(|text| &text.0))
        .or_else(|| target.get::<TextSpan>().map(|text| &text.0))
        .filter(|text| !text.trim().is_empty());
    let file = (target
        .get::<WorldAssetRoot>()
        .and_then(|model| model.0.path()))
    .or_else(|| target.get::<Sprite>()?.image.path())
    .or_else(|| target.get::<AudioPlayer>()?.0.path())
    .and_then(|path| path.path().file_name());
    (telling.map(|info| info.name().shortname().to_string()))
        .or_else(|| text.map(|text| format!("“{}”", one_line(text))))
        .or_else(|| file.map(|file| file.to_string_lossy().into_owned()))
        .unwrap_or_else(|| kind.noun().into())
}
