//! What to call entities and components, and which of them matter to a person.

use super::presence::Parked;
use crate::{
    engine,
    host::{hiding::EditorOnly, placeholders::EnginePlaceholder},
};
use bevy::{
    ecs::{archetype::Archetype, resource::IsResource, system::SystemIdMarker},
    picking::pointer::PointerId,
    prelude::*,
    reflect::TypeRegistry,
    window::Monitor,
    world_serialization::{DynamicWorldRoot, WorldAssetRoot},
};
use std::any::TypeId;

/// What an entity mainly is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Camera,
    PointLight,
    SpotLight,
    DirectionalLight,
    Model,
    Mesh,
    Sprite,
    Text,
    Button,
    Node,
    Sound,
    Window,
    Bookkeeping,
    Group,
    Entity,
}

impl Kind {
    pub fn of(entity: EntityRef) -> Self {
        macro_rules! first_with {
            ($($($component:ty)|+ => $kind:ident,)*) => {
                $(if $(entity.contains::<$component>())||+ { return Self::$kind; })*
            };
        }
        first_with! {
            Camera => Camera,
            PointLight => PointLight,
            SpotLight => SpotLight,
            DirectionalLight => DirectionalLight,
            WorldAssetRoot | DynamicWorldRoot => Model,
            Mesh3d | Mesh2d => Mesh,
            Sprite => Sprite,
            Text | Text2d | TextSpan => Text,
            Button => Button,
            Node => Node,
            AudioPlayer | PlaybackSettings => Sound,
            Window => Window,
            IsResource | Observer | SystemIdMarker | Monitor | PointerId | EnginePlaceholder => Bookkeeping,
            Children => Group,
        }
        Self::Entity
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Camera => "Camera",
            Self::PointLight => "Point light",
            Self::SpotLight => "Spot light",
            Self::DirectionalLight => "Directional light",
            Self::Model => "Model",
            Self::Mesh => "Mesh",
            Self::Sprite => "Sprite",
            Self::Text => "Text",
            Self::Button => "Button",
            Self::Node => "UI node",
            Self::Sound => "Sound",
            Self::Window => "Window",
            Self::Group => "Group",
            Self::Bookkeeping | Self::Entity => "Entity",
        }
    }
}

/// Whether entities of an archetype are listed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    Always,
    /// Resources, observers, windows and the like.
    OnRequest,
    Never,
}

impl Listing {
    pub fn of(world: &World, archetype: &Archetype) -> Self {
        fn has<C: Component>(world: &World, archetype: &Archetype) -> bool {
            world
                .component_id::<C>()
                .is_some_and(|id| archetype.contains(id))
        }
        let any = |tests: &[fn(&World, &Archetype) -> bool]| {
            tests.iter().any(|test| test(world, archetype))
        };
        if any(&[has::<EditorOnly>, has::<Parked>]) {
            Self::Never
        } else if any(&[
            has::<IsResource>,
            has::<Observer>,
            has::<SystemIdMarker>,
            has::<Window>,
            has::<Monitor>,
            // A `ViewportNode` is a pointer too.
            |world, it| has::<PointerId>(world, it) && !has::<Node>(world, it),
            has::<EnginePlaceholder>,
        ]) {
            Self::OnRequest
        } else {
            Self::Always
        }
    }

    pub fn is_listed(self, with_bookkeeping: bool) -> bool {
        self == Self::Always || self == Self::OnRequest && with_bookkeeping
    }
}

pub fn is_bookkeeping_entity(world: &World, entity: Entity) -> bool {
    (world.get_entity(entity))
        .is_ok_and(|entity| Listing::of(world, entity.archetype()) == Listing::OnRequest)
}

/// The entity's name, or failing that the most telling thing about it.
pub fn label(world: &World, entity: Entity) -> String {
    let Ok(target) = world.get_entity(entity) else {
        return "Despawned entity".into();
    };
    if let Some(name) = target.get::<Name>().filter(|name| !name.trim().is_empty()) {
        return one_line(name);
    }
    let kind = Kind::of(target);
    let components = || world.inspect_entity(entity).into_iter().flatten();
    let telling = match kind {
        Kind::Camera | Kind::Window => None,
        Kind::Bookkeeping => {
            components().find(|info| info.type_id() != Some(TypeId::of::<IsResource>()))
        }
        // `Brick` says more than the `Collider` that walls have too.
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

/// "Core" or "3 entities".
pub fn label_all(world: &World, entities: &[Entity]) -> String {
    match entities {
        [entity] => label(world, *entity),
        _ => format!("{} entities", entities.len()),
    }
}

fn one_line(text: &str) -> String {
    let line = text.trim().lines().next().unwrap_or_default();
    line.chars().take(120).collect()
}

pub fn type_name(type_id: TypeId, registry: &TypeRegistry) -> String {
    let path = registry
        .get_type_info(type_id)
        .map(|info| info.type_path_table().short_path());
    path.unwrap_or("such component").into()
}

/// An asset's path, or just its file's name where the editor has made the rest up.
pub fn asset_path(path: &bevy::asset::AssetPath) -> String {
    let text = path.to_string();
    let mounted = text
        .strip_prefix("embedded://vantage/")
        .and_then(|rest| rest.split_once('/'));
    mounted.map_or(&*text, |(_, name)| name).into()
}
