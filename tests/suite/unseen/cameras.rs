//! Causes that lie in the game's cameras, and in where a thing stands before them.

use super::{assert_fixed, assert_seen, assert_unseen, flat, solid};
use bevy::{
    camera::{
        RenderTarget, Viewport,
        visibility::{RenderLayers, VisibilityRange},
    },
    prelude::*,
    render::render_resource::TextureFormat,
};

#[test]
fn no_active_camera() {
    let (mut game, cube) = solid();
    let camera = game.find("Camera").unwrap();
    game.get_mut::<Camera>(camera).is_active = false;
    assert_fixed(&mut game, cube, "No active camera", "Switch Camera on");
    game.world_mut().despawn(camera);
    assert_unseen(&mut game, cube, "no active camera");
}

#[test]
fn a_camera_of_the_wrong_kind() {
    let (mut game, _) = flat();
    let cube = game.cube("Cube", Vec3::ZERO);
    assert_unseen(&mut game, cube, "needs a Camera3d");
    let (mut game, _) = solid();
    let text = game.spawn("Sign", Text2d::new("Hello"));
    assert_unseen(&mut game, text, "needs a Camera2d");
}

#[test]
fn a_camera_whose_transform_is_broken() {
    let (mut game, cube) = solid();
    let camera = game.find("Camera").unwrap();
    game.get_mut::<Transform>(camera).scale = Vec3::ZERO;
    assert_fixed(
        &mut game,
        cube,
        "The camera, Camera, has",
        "Mend the transform of Camera",
    );
}

#[test]
fn other_render_layers() {
    let (mut game, cube) = solid();
    game.insert(cube, RenderLayers::layer(3));
    let cause = "render layer 3, and Camera draws layer 0";
    assert_fixed(&mut game, cube, cause, "Put it on the camera's layers");
}

#[test]
fn a_later_camera_that_clears_unless_it_does_so_elsewhere_or_to_nothing() {
    let (mut game, cube) = solid();
    let later = || Camera {
        order: 1,
        ..default()
    };
    let hud = game.spawn("Hud", (Camera2d, later()));
    // With multisampling it starts from the picture so far.
    assert_seen(&mut game, cube);
    game.insert(hud, Msaa::Off);
    assert_fixed(
        &mut game,
        cube,
        "A later camera, Hud, clears",
        "Stop Hud clearing",
    );
    game.get_mut::<Camera>(hud).viewport = Some(Viewport {
        physical_size: uvec2(200, 200),
        ..default()
    });
    assert_seen(&mut game, cube);
    game.insert(
        hud,
        Camera {
            clear_color: Color::NONE.into(),
            ..later()
        },
    );
    assert_seen(&mut game, cube);
}

#[test]
fn a_later_camera_without_the_hdr_of_the_first_wipes_it_out_whatever_its_colour() {
    let (mut game, cube) = solid();
    let camera = game.find("Camera").unwrap();
    game.insert(camera, bevy::camera::Hdr);
    let hud = Camera {
        order: 1,
        clear_color: ClearColorConfig::None,
        ..default()
    };
    game.spawn("Hud", (Camera2d, hud));
    assert_fixed(
        &mut game,
        cube,
        "A later camera, Hud, clears",
        "Stop Hud clearing",
    );
}

#[test]
fn a_mesh_without_triangles_to_go_by_is_not_covered_by_the_floor_that_it_dips_into() {
    let (mut game, cube) = solid();
    game.insert(
        cube,
        bevy::mesh::morph::MeshMorphWeights::Value {
            weights: Vec::new(),
        },
    );
    let floor = game.cube("Floor", Vec3::ZERO);
    game.insert(
        floor,
        Transform::from_xyz(0.0, 0.0, -0.4).with_scale(vec3(9.0, 9.0, 0.1)),
    );
    assert_seen(&mut game, cube);
}

#[test]
fn a_camera_that_draws_to_an_image_leaves_doubt() {
    let (mut game, cube) = solid();
    let image = Image::new_target_texture(64, 64, TextureFormat::Rgba8UnormSrgb, None);
    let image = game.world_mut().add_asset(image);
    let camera = game.find("Camera").unwrap();
    game.insert(camera, RenderTarget::from(image));
    assert_unseen(
        &mut game,
        cube,
        "cannot tell: only Camera draws it, to an image",
    );
}

#[test]
fn out_of_the_cameras_sight() {
    let (mut game, cube) = solid();
    for (at, size, cause) in [
        (vec3(0.0, 0.0, 15.0), 1.0, "behind the camera"),
        (vec3(-30.0, 0.0, 0.0), 1.0, "to the left"),
        (vec3(30.0, 0.0, 0.0), 1.0, "to the right"),
        (vec3(0.0, 30.0, 0.0), 1.0, "above"),
        (vec3(0.0, -30.0, 0.0), 1.0, "below"),
        (vec3(12.0, -60.0, 0.0), 1.0, "below"),
        (vec3(0.0, 0.0, 9.95), 0.02, "nearer than the near"),
        (Vec3::ZERO, 0.005, "smaller than a pixel"),
    ] {
        game.insert(
            cube,
            Transform::from_translation(at).with_scale(Vec3::splat(size)),
        );
        assert_unseen(&mut game, cube, cause);
    }
    // Half out of the picture, and then beyond a far plane, at which a perspective camera does not clip.
    for (at, size) in [(vec3(7.4, 0.0, 0.0), 1.0), (vec3(0.0, 0.0, -3000.0), 200.0)] {
        game.insert(
            cube,
            Transform::from_translation(at).with_scale(Vec3::splat(size)),
        );
        assert_seen(&mut game, cube);
    }
}

#[test]
fn outside_the_planes_of_a_2d_camera() {
    let (mut game, sprite) = flat();
    for (z, cause) in [
        (-1500.0, "beyond the far one"),
        (1500.0, "nearer than the near one"),
    ] {
        game.insert(sprite, Transform::from_xyz(0.0, 0.0, z));
        assert_unseen(&mut game, sprite, cause);
    }
}

#[test]
fn outside_its_visibility_range() {
    let (mut game, cube) = solid();
    game.insert(cube, VisibilityRange::abrupt(0.0, 5.0));
    assert_unseen(
        &mut game,
        cube,
        "10.0 from Camera, outside its visibility range of 0 to 5",
    );
    game.insert(cube, VisibilityRange::abrupt(0.0, 50.0));
    assert_seen(&mut game, cube);
}

#[test]
fn covered_wholly_by_what_is_opaque() {
    let (mut game, cube) = solid();
    let wall = game.cube("Wall", Vec3::ZERO);
    let at = |x| Transform::from_xyz(x, 0.0, 3.0).with_scale(vec3(3.0, 3.0, 0.2));
    game.insert(wall, at(0.0));
    assert_unseen(&mut game, cube, "covered by Wall");
    assert_seen(&mut game, wall);
    game.insert(wall, at(1.3));
    assert_seen(&mut game, cube);

    let glass = game
        .world_mut()
        .add_asset::<StandardMaterial>(Color::WHITE.with_alpha(0.5));
    game.insert(wall, (at(0.0), MeshMaterial3d(glass)));
    assert_seen(&mut game, cube);
    let page = Node {
        width: percent(100),
        height: percent(100),
        ..default()
    };
    game.spawn("Menu", (page, BackgroundColor(Color::BLACK)));
    assert_unseen(&mut game, cube, "covered by Menu");
}

#[test]
fn a_cover_that_is_clear_by_its_vertices_leaves_doubt() {
    let (mut game, cube) = solid();
    let water = game.cube("Water", vec3(0.0, 0.0, 5.0));
    let blended = game
        .world_mut()
        .add_asset::<StandardMaterial>(StandardMaterial {
            alpha_mode: AlphaMode::Blend,
            ..default()
        });
    game.insert(water, MeshMaterial3d(blended));
    for (alpha, part) in [(1.0_f32, "covered by Water"), (0.4, "may or may not")] {
        let mesh = Mesh::from(Cuboid::default());
        let colors = vec![[0.0, 0.0, 1.0, alpha]; mesh.count_vertices()];
        let mesh = mesh.with_inserted_attribute(Mesh::ATTRIBUTE_COLOR, colors);
        let mesh = game.world_mut().add_asset::<Mesh>(mesh);
        game.insert(water, Mesh3d(mesh));
        assert_unseen(&mut game, cube, part);
    }
}

#[test]
fn a_room_around_the_camera_covers_nothing_and_shows_no_side_of_its_own() {
    let (mut game, cube) = solid();
    let room = game.cube("Room", Vec3::ZERO);
    game.insert(
        room,
        Transform::from_xyz(0.0, 0.0, 10.0).with_scale(Vec3::splat(5.0)),
    );
    assert_seen(&mut game, cube);
    assert_unseen(&mut game, room, "faces away");
}

#[test]
fn a_sprite_is_covered_by_the_opaque_texels_of_another() {
    let (mut game, sprite) = flat();
    let front = (
        Sprite::from_color(Color::BLACK, Vec2::splat(400.0)),
        Transform::from_xyz(0.0, 0.0, 1.0),
    );
    let sky = game.spawn("Sky", front);
    assert_unseen(&mut game, sprite, "covered by Sky");
    game.insert(sky, Transform::default());
    assert_unseen(&mut game, sprite, "Sky is in the way, and may or may not");
    let mut clear = Image::default();
    clear.set_color_at(0, 0, Color::NONE).unwrap();
    let clear = game.world_mut().add_asset(clear);
    game.get_mut::<Sprite>(sky).image = clear;
    assert_seen(&mut game, sprite);
    assert_unseen(&mut game, sky, "its image is transparent");
}
