//! A click among many meshes, beside Bevy's `MeshRayCast`.

use crate::{
    apps,
    report::{Report, milliseconds},
    row::Row,
};
use bevy::{ecs::system::SystemState, prelude::*};
use bevy_vantage::internals::view::{picking, rig::Rig};

const MESHES: usize = 100_000;

pub fn run(report: &Report) {
    let mut app = apps::edited(false);
    let world = app.world_mut();
    let mesh = world.resource_mut::<Assets<Mesh>>().add(Sphere::new(0.6));
    let places = (0..MESHES).map(|number| {
        uvec3(
            number as u32 % 100,
            number as u32 / 100 % 10,
            number as u32 / 1000,
        )
        .as_vec3()
            - vec3(50.0, 12.0, 70.0)
    });
    world.spawn_batch(
        places.map(|place| (Mesh3d(mesh.clone()), Transform::from_translation(place))),
    );
    apps::frames(&mut app, 8);

    let world = app.world_mut();
    let (lens, mut cast) = (
        world.resource::<Rig>().lens(),
        SystemState::<MeshRayCast>::new(world),
    );
    let settings = MeshRayCastSettings::default().with_visibility(RayCastVisibility::Visible);
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for click in 0..41 {
        let at = lens.size * vec2(0.3 + 0.01 * click as f32, 0.8);
        let (mut picked, mut hit) = (None, None);
        ours.push(milliseconds(|| {
            picked = picking::in_editor_view(world, at).first().copied()
        }));
        theirs.push(milliseconds(|| {
            hit = cast
                .get_mut(world)
                .unwrap()
                .cast_ray(lens.ray(at), &settings)
                .first()
                .map(|(entity, _)| *entity)
        }));
        assert!(picked.is_some() && picked == hit);
    }
    report.add(Row::new("pick", MESHES, ours, theirs));
}
