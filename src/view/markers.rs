//! Things with a place but no shape, which are shown and picked by an icon.

use super::{
    rig::{Attachment, Rig},
    settings::ViewSettings,
};
use crate::edit::describe::Kind;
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

pub(super) fn list(
    cameras: Query<(Entity, &GlobalTransform, &Projection, Has<Camera3d>), With<Camera>>,
    lights: (
        Placed<PointLight>,
        Placed<SpotLight>,
        Placed<DirectionalLight>,
    ),
    sounds: Placed<PlaybackSettings>,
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
    let all = cameras
        .chain(sounds.iter().map(marker(Kind::Sound)))
        .chain(lights);
    markers.0.extend(all.take(MOST_MARKERS));
}
