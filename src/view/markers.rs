//! Things with a place but no shape, which are shown and picked by an icon.

use super::{
    rig::{Attachment, Rig},
    settings::ViewSettings,
};
use crate::index::describe::Kind;
use bevy::prelude::*;

/// Beyond this many, icons would hide the scene.
const MOST_MARKERS: usize = 300;

#[derive(Clone, Copy)]
pub struct Marker {
    pub entity: Entity,
    pub kind: Kind,
    pub position: Vec3,
}

#[derive(Resource, Default)]
pub struct Markers(pub Vec<Marker>);

type Placed<'w, 's, C> = Query<'w, 's, (Entity, &'static GlobalTransform), With<C>>;

/// More shapeless entities than this are the game's data rather than things in its scene.
const MOST_SHAPELESS: usize = 24;

/// A named root with nothing else to click on, such as a spawn point or a thing drawn with gizmos.
type Shapeless = (
    (With<Name>, Without<ChildOf>, Without<Children>),
    (
        Without<Mesh3d>,
        Without<Mesh2d>,
        Without<Sprite>,
        Without<Text2d>,
    ),
    (Without<Camera>, Without<PlaybackSettings>),
    (
        Without<PointLight>,
        Without<SpotLight>,
        Without<DirectionalLight>,
    ),
);

pub(super) fn list(
    cameras: Query<(Entity, &GlobalTransform, &Projection, Has<Camera3d>), With<Camera>>,
    lights: (
        Placed<PointLight>,
        Placed<SpotLight>,
        Placed<DirectionalLight>,
    ),
    sounds: Placed<PlaybackSettings>,
    shapeless: Query<(Entity, &GlobalTransform), Shapeless>,
    rig: Res<Rig>,
    settings: Res<ViewSettings>,
    mut markers: ResMut<Markers>,
) {
    markers.0.clear();
    if !settings.markers {
        return;
    }
    let marker = |kind| {
        move |(entity, at): (Entity, &GlobalTransform)| Marker {
            entity,
            kind,
            position: at.translation(),
        }
    };
    let cameras = cameras
        .iter()
        .filter(|(entity, .., is_3d)| {
            *is_3d != rig.is_flat() && rig.attachment != Attachment::LookingThrough(*entity)
        })
        .map(|(entity, at, projection, is_3d)| Marker {
            entity,
            kind: Kind::Camera,
            // In the middle of a 2D picture the icon would cover what matters most.
            position: match projection {
                Projection::Orthographic(lens) if !is_3d => {
                    at.transform_point(vec3(lens.area.min.x, lens.area.max.y, 0.0))
                }
                _ => at.translation(),
            },
        });
    let lights = (lights.2.iter().map(marker(Kind::DirectionalLight)))
        .chain(lights.1.iter().map(marker(Kind::SpotLight)))
        .chain(lights.0.iter().map(marker(Kind::PointLight)))
        .take_while(|_| !rig.is_flat());
    let are_few = shapeless.iter().nth(MOST_SHAPELESS).is_none();
    let all = cameras
        .chain(sounds.iter().map(marker(Kind::Sound)))
        .chain(lights)
        .chain(
            shapeless
                .iter()
                .take_while(|_| are_few)
                .map(marker(Kind::Entity)),
        );
    markers.0.extend(all.take(MOST_MARKERS));
}
