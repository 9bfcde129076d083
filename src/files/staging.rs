//! A light and a camera for a model that has none.

use crate::index::{bounds, tree};
use bevy::{math::bounding::BoundingVolume, prelude::*};

/// Returns what it spawned.
pub fn complete(world: &mut World, roots: &[Entity]) -> Vec<Entity> {
    let all: Vec<_> = roots
        .iter()
        .flat_map(|root| tree::subtree(world, *root))
        .filter_map(|entity| world.get_entity(entity).ok())
        .collect();
    let has_camera = all.iter().any(|entity| {
        entity
            .get::<Camera>()
            .is_some_and(|camera| camera.is_active)
    });
    let has_light = all.iter().any(|entity| {
        entity.contains::<PointLight>()
            || entity.contains::<SpotLight>()
            || entity.contains::<DirectionalLight>()
    });
    let extent =
        bounds::of_subtrees(world, roots).filter(|bounds| bounds.half_size().length() > 0.0);
    let (centre, radius) = extent.map_or((Vec3::ZERO, 1.0), |bounds| {
        (bounds.center().into(), bounds.half_size().length())
    });

    let mut added = Vec::new();
    if !has_camera {
        let rotation = Quat::from_euler(EulerRot::YXZ, 0.5, -0.3, 0.0);
        let eye = centre + rotation * Vec3::Z * (radius * 2.8);
        let near = radius * 0.02;
        let lens = PerspectiveProjection {
            near,
            near_clip_plane: Vec4::new(0.0, 0.0, -1.0, -near),
            far: radius * 100.0,
            ..default()
        };
        let placed = Transform::from_translation(eye).with_rotation(rotation);
        added.push(
            world
                .spawn((
                    Name::new("Camera"),
                    Camera3d::default(),
                    Projection::Perspective(lens),
                    placed,
                ))
                .id(),
        );
    }
    if !has_light {
        // Sunlight is the same at any scale.
        let from = Vec3::new(-0.3, 1.0, 0.9);
        let placed = Transform::from_translation(centre + from * radius).looking_to(-from, Vec3::Y);
        added.push(
            world
                .spawn((
                    Name::new("Sun"),
                    DirectionalLight {
                        illuminance: 4000.0,
                        ..default()
                    },
                    placed,
                ))
                .id(),
        );
    }
    added
}

/// A model that joins a world must not take over its window.
pub fn switch_cameras_off(world: &mut World, roots: &[Entity]) {
    for entity in roots
        .iter()
        .flat_map(|root| tree::subtree(world, *root))
        .collect::<Vec<_>>()
    {
        if let Some(mut camera) = world.get_mut::<Camera>(entity) {
            camera.is_active = false;
        }
    }
}
