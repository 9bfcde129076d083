//! What an entity mainly is.

use crate::host::placeholders::EnginePlaceholder;
use bevy::{
    ecs::{resource::IsResource, system::SystemIdMarker},
    picking::pointer::PointerId,
    prelude::*,
    window::Monitor,
    world_serialization::{DynamicWorldRoot, WorldAssetRoot},
};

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
