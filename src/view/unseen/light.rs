//! Whether any light reaches a mesh. Shadows and the slant of its surface are not counted.

use super::{
    cameras::{Viewer, layers_of},
    cause::{Cause, Finding},
    fix::Fix,
};
use crate::index::bounds;
use bevy::{
    camera::Exposure,
    light::{AtmosphereEnvironmentMapLight, LightProbe, RectLight},
    pbr::Lightmap,
    prelude::*,
};
use std::f32::consts::PI;

/// A white surface that is darker than this share of white is a few steps of 255 from black.
const DARKEST: f32 = 0.001;

type Lamp<'a> = (
    Entity,
    &'a GlobalTransform,
    &'a InheritedVisibility,
    AnyOf<(&'a DirectionalLight, &'a PointLight, &'a SpotLight)>,
);
/// What gives light in amounts that cannot be read.
type Glows = Or<(
    With<LightProbe>,
    With<EnvironmentMapLight>,
    With<AtmosphereEnvironmentMapLight>,
    With<RectLight>,
)>;

fn strength(color: Color) -> f32 {
    color.to_linear().to_vec3().max_element()
}

pub fn check(world: &mut World, entity: Entity, viewer: &Viewer) -> Result<(), Finding> {
    let camera = viewer.listed.entity;
    let ambient = (world
        .get::<AmbientLight>(camera)
        .map(|it| it.brightness * strength(it.color)))
    .or(world
        .get_resource::<GlobalAmbientLight>()
        .map(|it| it.brightness * strength(it.color)))
    .unwrap_or_default();
    let needed = DARKEST
        / world
            .get::<Exposure>(camera)
            .copied()
            .unwrap_or_default()
            .exposure();
    if ambient >= needed || world.get::<Lightmap>(entity).is_some() {
        return Ok(());
    }
    let (mut lamps, mut glows) = (world.query::<Lamp>(), world.query_filtered::<(), Glows>());
    let placed = world
        .get::<GlobalTransform>(entity)
        .map(GlobalTransform::affine);
    let around = bounds::local(world, entity)
        .zip(placed)
        .and_then(|(own, placed)| bounds::in_world(own, placed));
    let Some(around) = around.filter(|_| glows.iter(world).next().is_none()) else {
        return Ok(());
    };
    let shining = lamps.iter(world).filter(|(lamp, _, is_visible, _)| {
        is_visible.get() && layers_of(world, *lamp).intersects(&viewer.listed.layers)
    });
    let lux: f32 = shining
        .map(|(_, at, _, (sun, point, spot))| {
            let distance = around
                .closest_point(at.translation_vec3a())
                .distance(at.translation_vec3a());
            let from_afar = |lumens: f32, range: f32| match distance < range {
                true => lumens / (4.0 * PI * distance.max(0.01).powi(2)),
                false => 0.0,
            };
            let (centre, reach) = (
                around.min.midpoint(around.max),
                around.min.distance(around.max) / 2.0,
            );
            let towards = Vec3::from(centre) - at.translation();
            let ahead = at.affine().transform_vector3(Vec3::NEG_Z);
            let off_axis =
                towards.angle_between(ahead) - (reach / towards.length()).min(1.0).asin();
            let spot = spot.filter(|spot| distance == 0.0 || off_axis < spot.outer_angle);
            sun.map_or(0.0, |it| it.illuminance * strength(it.color))
                + point.map_or(0.0, |it| {
                    from_afar(it.intensity * strength(it.color), it.range)
                })
                + spot.map_or(0.0, |it| {
                    from_afar(it.intensity * strength(it.color), it.range)
                })
        })
        .sum();
    match ambient + lux / PI >= needed {
        true => Ok(()),
        false => Err(Cause::Unlit.mended_by(Fix::AddLight(camera))),
    }
}
