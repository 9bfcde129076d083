//! The draw modes that are made of lines. `window::draw_modes` looks at the pixels of all.

use crate::support::Game;
use bevy::{gizmos::GizmoHandles, prelude::*};
use bevy_vantage::{
    internals::{
        host::shading::{Shading, ViewShading, WIRE},
        view::overlays::Outlines,
    },
    prelude::*,
};
use std::any::TypeId;

/// The ends of the lines that the draw modes have drawn.
fn points(game: &mut Game) -> Vec<Vec3> {
    game.frames(3);
    let handle = game
        .resource::<GizmoHandles>()
        .handles()
        .get(&TypeId::of::<Outlines>());
    let lines = handle.and_then(|it| game.resource::<Assets<GizmoAsset>>().get(it.as_ref()?));
    let lines = lines
        .into_iter()
        .flat_map(|it| [it.list_positions.clone(), it.strip_positions.clone()]);
    lines.flatten().filter(|point| point.is_finite()).collect()
}

#[track_caller]
fn assert_spans(points: &[Vec3], min: Vec3, max: Vec3) {
    let found = [Vec3::min, Vec3::max].map(|pick| points.iter().copied().reduce(pick).unwrap());
    assert!(
        found[0].abs_diff_eq(min, 0.02) && found[1].abs_diff_eq(max, 0.02),
        "{found:?}"
    );
}

#[test]
fn bounds_are_drawn_around_what_the_editors_view_shows() {
    let mut game = Game::new();
    game.cube("Cube", Vec3::X);
    assert_eq!(points(&mut game), []);
    game.command("draw.bounds");
    assert_spans(
        &points(&mut game),
        vec3(0.5, -0.5, -0.5),
        vec3(1.5, 0.5, 0.5),
    );
}

#[test]
fn a_wireframe_needs_a_device_that_has_one_except_in_2d() {
    let mut game = Game::new();
    game.press(&[KeyCode::ControlLeft, KeyCode::KeyP]);
    game.type_text("draw wireframe");
    game.press(&[KeyCode::Enter]);
    game.assert_notice("cannot draw 3D wireframes");
    assert_eq!(game.resource::<ViewShading>().wanted, Shading::Lit);

    let mut game = Game::flat();
    game.spawn("Hero", Sprite::from_color(Color::WHITE, vec2(40.0, 20.0)));
    game.command("draw.wireframe");
    assert_spans(
        &points(&mut game),
        vec3(-20.0, -10.0, 0.0),
        vec3(20.0, 10.0, 0.0),
    );
}

#[test]
fn a_wireframe_stands_out_from_dark_and_light_backgrounds() {
    for background in [Color::BLACK, ClearColor::default().0, Color::WHITE] {
        // The contrast that WCAG asks of graphics.
        let ratio = (WIRE.luminance() + 0.05) / (background.luminance() + 0.05);
        assert!(ratio.max(ratio.recip()) >= 3.0, "{background:?}: {ratio}");
    }
}

#[test]
fn avians_colliders_are_boxes_until_the_game_adds_the_macro() {
    use avian3d::prelude::*;
    let with_a_ball = |is_traced: bool| {
        let mut game = Game::with(|app| {
            app.add_plugins(PhysicsPlugins::default());
            if is_traced {
                app.add_plugins(bevy_vantage::colliders!(avian3d));
            }
        });
        let placed = Transform::from_xyz(3.0, 0.0, 0.0).with_scale(Vec3::splat(2.0));
        let ball = game.spawn("Ball", (RigidBody::Static, Collider::sphere(0.5), placed));
        game.command("draw.colliders");
        (game, ball)
    };
    let (mut game, _) = with_a_ball(false);
    assert_spans(
        &points(&mut game),
        vec3(2.0, -1.0, -1.0),
        vec3(4.0, 1.0, 1.0),
    );
    game.assert_notice("bevy_vantage::colliders!(avian3d)");

    let (mut game, ball) = with_a_ball(true);
    let on_ball = points(&mut game);
    assert!(
        on_ball.len() > 50
            && on_ball
                .iter()
                .all(|it| (it.distance(Vec3::X * 3.0) - 1.0).abs() < 1e-3)
    );
    let part = (Vec3::Y, Quat::IDENTITY, Collider::cuboid(1.0, 1.0, 1.0));
    game.insert(ball, (Collider::compound(vec![part]), Transform::default()));
    assert_spans(
        &points(&mut game),
        vec3(-0.5, 0.5, -0.5),
        vec3(0.5, 1.5, 0.5),
    );
    assert_eq!(game.notices(), "");
}

#[test]
fn rapiers_colliders_turn_with_their_entities() {
    use bevy_rapier2d::prelude::*;
    let mut game = Game::custom(|app, editor| {
        app.add_plugins((RapierPhysicsPlugin::<NoUserData>::default(), editor))
            .add_plugins(bevy_vantage::colliders!(bevy_rapier2d));
        app.world_mut().spawn(Camera2d);
    });
    let upright = Transform::from_rotation(Quat::from_rotation_z(90_f32.to_radians()));
    game.spawn("Paddle", (Collider::cuboid(30.0, 5.0), upright));
    game.command("draw.colliders");
    assert_spans(
        &points(&mut game),
        vec3(-5.0, -30.0, 0.0),
        vec3(5.0, 30.0, 0.0),
    );
}

#[test]
fn a_games_own_hit_boxes_can_be_drawn() {
    #[derive(Component)]
    struct Reach(f32);

    let mut game = Game::with(|app| {
        app.add_editor_colliders(|reach: &Reach| vec![[Vec3::ZERO, Vec3::X * reach.0]]);
    });
    game.spawn("Sword", (Reach(2.0), Transform::from_xyz(0.0, 1.0, 0.0)));
    game.command("draw.colliders");
    assert_eq!(points(&mut game), [Vec3::Y, vec3(2.0, 1.0, 0.0)]);
}
