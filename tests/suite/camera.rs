//! The editor's camera.

use crate::support::Game;
use KeyCode::*;
use bevy::prelude::*;
use bevy_vantage::internals::view::{
    grid,
    rig::{Attachment, Rig},
    settings::ViewSettings,
};

/// Where the camera entity really is.
fn placed(game: &Game) -> Transform {
    *game.get::<Transform>(game.resource::<Rig>().camera())
}

#[test]
fn it_starts_with_the_games_camera_and_its_subject_in_view() {
    let mut game = Game::new();
    let camera = game.find("Camera").unwrap();
    for point in [game.position(camera), Vec3::ZERO] {
        let at = game.seen_at(point);
        assert!(game.editor_view().contains(at) && !game.game_picture().contains(at));
    }
}

#[test]
fn it_flies_and_looks_at_the_stated_speeds_while_the_games_clock_is_stopped() {
    let mut game = Game::new();
    game.resource_mut::<Time<Virtual>>().pause();
    let start = placed(&game);
    game.hold(KeyW, 64);
    assert!(
        placed(&game)
            .translation
            .abs_diff_eq(start.translation + start.forward() * 5.0, 1e-2)
    );
    let before = placed(&game).translation;
    game.key(ShiftLeft, true);
    game.hold(KeyE, 16);
    game.key(ShiftLeft, false);
    assert!(
        placed(&game)
            .translation
            .abs_diff_eq(before + Vec3::Y * 5.0, 1e-2)
    );

    let (before, yaw) = (placed(&game).translation, game.resource::<Rig>().pose().yaw);
    game.hold(ArrowLeft, 64);
    assert!((game.resource::<Rig>().pose().yaw - yaw - 1.5).abs() < 1e-3);
    game.hold(ArrowUp, 200);
    assert!(
        (0.99..1.0).contains(&placed(&game).forward().y),
        "it stops short of vertical"
    );
    assert!(
        placed(&game).translation.abs_diff_eq(before, 1e-2),
        "it turns on the spot"
    );
}

#[test]
fn the_pointer_orbits_pans_zooms_and_sets_the_speed() {
    let mut game = Game::new();
    game.resource_mut::<Time<Virtual>>().pause();
    let (centre, start) = (game.editor_view().center(), game.resource::<Rig>().pose());
    game.key(AltLeft, true);
    game.drag(MouseButton::Left, centre, centre + vec2(80.0, 0.0));
    game.key(AltLeft, false);
    let orbited = game.resource::<Rig>().pose();
    assert!(orbited.yaw < start.yaw - 0.3 && orbited.focus == start.focus);

    game.drag(MouseButton::Middle, centre, centre + vec2(60.0, 40.0));
    assert!(
        game.seen_at(start.focus)
            .abs_diff_eq(centre + vec2(60.0, 40.0), 0.5),
        "the scene follows the pointer"
    );
    game.scroll(2.0);
    game.frames(90);
    let focus = game.resource::<Rig>().pose().focus;
    assert!((placed(&game).translation.distance(focus) / start.distance - 0.7225).abs() < 0.01);

    game.start_drag(MouseButton::Right, centre, centre + 20.0);
    game.scroll(3.0);
    assert!(game.resource::<ViewSettings>().fly_speed > 7.0);
}

#[test]
fn the_lens_agrees_with_the_engine_in_every_projection() {
    let mut game = Game::new();
    for command in [
        "camera.reset",
        "camera.orthographic",
        "camera.top",
        "camera.flat",
    ] {
        game.command(command);
        game.frames(150);
        let (camera, point) = (game.resource::<Rig>().camera(), vec3(1.0, 0.5, -2.0));
        let drawn = game
            .get::<Camera>(camera)
            .world_to_viewport(game.get(camera), point)
            .unwrap();
        assert!(
            game.seen_at(point)
                .abs_diff_eq(game.editor_view().min + drawn, 0.1),
            "{command}"
        );
    }
}

#[test]
fn the_axis_widget_snaps_to_a_side() {
    let mut game = Game::new();
    for (knob, forward) in [
        ("Look from +X", Vec3::NEG_X),
        ("Look from +Y", Vec3::NEG_Y),
        ("Look from +Z", Vec3::NEG_Z),
    ] {
        game.click_on(knob);
        game.frames(150);
        assert!(placed(&game).forward().abs_diff_eq(forward, 1e-3), "{knob}");
    }
}

#[test]
fn in_2d_it_pans_and_zooms_about_the_cursor_with_a_grid_to_suit() {
    let mut game = Game::flat();
    assert!(
        game.editor_view()
            .contains(game.seen_at(vec3(-640.0, -360.0, 0.0)))
    );
    let (point, cell) = (vec3(-300.0, -100.0, 0.0), |game: &Game| {
        grid::cell_size(game.resource(), game.resource())
    });
    let at = game.seen_at(point);
    assert_eq!(cell(&game), 100.0);
    game.point_at(at);
    game.scroll(15.0);
    assert!(game.seen_at(point).abs_diff_eq(at, 0.1));
    assert_eq!(cell(&game), 5.0);
    game.drag(MouseButton::Right, at, at + 50.0);
    assert!(game.seen_at(point).abs_diff_eq(at + 50.0, 0.1));
    assert_eq!(placed(&game).rotation, Quat::IDENTITY);
}

#[test]
fn framing_works_on_anything_or_does_nothing() {
    let mut game = Game::new();
    let far = game.cube("Far", vec3(300.0, 20.0, -50.0));
    let odd = [
        game.spawn("Bare", ()),
        game.spawn("Lost", Transform::from_xyz(f32::NAN, 0.0, 0.0)),
        game.window,
    ];
    game.select([far]);
    game.press(&[KeyF]);
    game.frames(200);
    assert!(
        game.seen_at(game.position(far))
            .abs_diff_eq(game.editor_view().center(), 1.0)
    );
    assert!(placed(&game).translation.distance(game.position(far)) < 5.0);
    let framed = placed(&game);
    for entity in odd {
        game.select([entity]);
        game.press(&[KeyF]);
        game.command("view.player");
        game.command("camera.frame");
        game.command("view.player");
    }
    assert!(
        placed(&game)
            .translation
            .abs_diff_eq(framed.translation, 1e-2)
    );
}

#[test]
fn it_follows_looks_through_and_places_cameras() {
    let mut game = Game::new();
    let (cube, camera) = (game.cube("Cube", Vec3::ZERO), game.find("Camera").unwrap());
    game.select([cube]);
    game.press(&[ShiftLeft, KeyF]);
    game.frames(200);
    game.insert(cube, Transform::from_xyz(40.0, 0.0, 0.0));
    assert!(
        game.seen_at(game.position(cube))
            .abs_diff_eq(game.editor_view().center(), 1.0)
    );

    let view = placed(&game);
    game.command("camera.align_game");
    assert!(game.position(camera).abs_diff_eq(view.translation, 1e-3));
    game.undo();
    game.get_mut::<Transform>(camera).rotate_local_z(0.5);
    game.press(&[Digit0]);
    let theirs = *game.get::<Transform>(camera);
    assert!(
        placed(&game)
            .translation
            .abs_diff_eq(theirs.translation, 1e-4)
            && placed(&game).rotation.abs_diff_eq(theirs.rotation, 1e-4)
    );
    game.hold(KeyS, 2);
    assert_eq!(game.resource::<Rig>().attachment, Attachment::Free);
    assert_eq!(*game.get::<Transform>(camera), theirs);
}

#[test]
fn the_editors_camera_stays_whole_when_a_new_scene_takes_the_games_away() {
    let mut game = Game::standalone();
    game.spawn("Camera", Camera3d::default());
    game.command("file.new");
    assert!(game.find("Camera").is_none());
    let ours = game.world().entity(game.resource::<Rig>().camera());
    assert!(ours.contains::<Msaa>() && ours.contains::<bevy::camera::Exposure>());
}
