//! The editor's view of games that are not laid out as the demos are.

use crate::support::Game;
use KeyCode::*;
use bevy::{
    camera::{RenderTarget, visibility::RenderLayers},
    prelude::*,
    render::render_resource::TextureFormat,
};
use bevy_vantage::internals::view::{grid, picking, rig::Rig, up::UpAxis};

fn seen_from(camera: Transform) -> Game {
    Game::custom(|app, editor| {
        app.add_plugins(editor).world_mut().spawn((
            Name::new("Camera"),
            Camera3d::default(),
            camera,
        ));
    })
}

fn looking(from: Vec3, at: Vec3, up: Vec3) -> Transform {
    Transform::from_translation(from).looking_at(at, up)
}

fn slab(game: &mut Game, at: Vec3, size: Vec3) -> Entity {
    let slab = game.cube("Slab", at);
    game.get_mut::<Transform>(slab).scale = size;
    slab
}

/// Long enough for a survey and a glide.
fn settle(game: &mut Game) {
    game.frames(150);
}

/// How tall a thing of this size is in the editor's view, in points; zero if it is out of view.
fn height_in_view(game: &Game, at: Vec3, size: f32) -> f32 {
    let lens = game.resource::<Rig>().lens();
    let is_inside = lens
        .project(at)
        .is_some_and(|at| Rect::from_corners(Vec2::ZERO, lens.size).contains(at));
    if is_inside {
        size / lens.units_per_point(lens.depth_of(at))
    } else {
        0.0
    }
}

#[test]
fn the_first_view_waits_for_a_world_and_a_camera_that_come_late() {
    let mut game = seen_from(Transform::default());
    game.frames(300);
    let camera = game.find("Camera").unwrap();
    for place in [vec3(70_000.0, 0.0, 70_000.0), vec3(-300.0, 40.0, 12.0)] {
        game.cube("House", place);
        game.insert(camera, looking(place + vec3(0.0, 3.0, 8.0), place, Vec3::Y));
        settle(&mut game);
        assert!(height_in_view(&game, place, 1.0) > 25.0, "{place}");
        assert!(grid::centre(game.resource(), 10.0).distance(place) < 10.0);
    }
}

#[test]
fn the_view_stands_still_for_a_short_walk_and_for_good_once_it_is_the_users() {
    let takeovers: [fn(&mut Game); 2] = [|game| game.hold(KeyW, 2), |game| game.click_on("Camera")];
    for take_over in takeovers {
        let mut game = Game::new();
        let (camera, start) = (game.find("Camera").unwrap(), game.resource::<Rig>().pose());
        game.get_mut::<Transform>(camera).translation.x += 2.0;
        settle(&mut game);
        assert_eq!(game.resource::<Rig>().pose(), start);
        take_over(&mut game);
        let taken = game.resource::<Rig>().pose();
        game.get_mut::<Transform>(camera).translation.x += 500.0;
        settle(&mut game);
        assert_eq!(game.resource::<Rig>().pose(), taken);
        game.command("camera.reset");
        assert!(game.resource::<Rig>().pose().focus.x > 490.0);
    }
}

#[test]
fn indoors_no_wall_comes_between_the_view_and_what_the_player_sees() {
    let mut game = seen_from(looking(vec3(50.0, 0.0, 2.5), vec3(50.0, 0.0, 0.0), Vec3::Y));
    let middle = vec3(50.0, 0.0, 0.0);
    let walls = [
        Vec3::NEG_Z,
        Vec3::Z,
        Vec3::X,
        Vec3::NEG_X,
        Vec3::Y,
        Vec3::NEG_Y,
    ]
    .map(|side| {
        slab(
            &mut game,
            middle + side * 3.0,
            Vec3::splat(6.0) - side.abs() * 5.8,
        )
    });
    game.frames(2);
    game.command("camera.reset");
    settle(&mut game);
    let centre = game.resource::<Rig>().size() / 2.0;
    let found = picking::in_editor_view(game.world_mut(), centre);
    assert_eq!(
        found.iter().find(|each| walls.contains(each)),
        Some(&walls[0])
    );
}

#[test]
fn up_is_read_from_the_camera_and_where_that_is_in_doubt_from_the_ground() {
    let (field, sheet) = (Some(vec3(50.0, 2.0, 50.0)), Some(vec3(50.0, 50.0, 2.0)));
    for (from, up, ground, expected) in [
        (vec3(7.0, -5.0, 3.0), Vec3::Z, None, UpAxis::Z),
        (vec3(0.0, -10.0, 3.0), Vec3::Z, None, UpAxis::Z),
        (vec3(0.0, 10.0, 3.0), Vec3::Z, None, UpAxis::Z),
        (vec3(0.0, -5.0, 10.0), Vec3::Z, sheet, UpAxis::Z),
        (vec3(0.0, -5.0, 10.0), Vec3::Y, field, UpAxis::Y),
        (vec3(0.0, 0.0, 10.0), Vec3::Y, sheet, UpAxis::Y),
        (vec3(0.0, 10.0, 0.0), Vec3::NEG_Z, field, UpAxis::Y),
        (vec3(0.0, 10.0, 0.0), Vec3::Z, field, UpAxis::Y),
        (vec3(0.0, 0.0, 10.0), vec3(0.1, 1.0, 0.0), sheet, UpAxis::Y),
        (vec3(0.0, 0.0, 10.0), vec3(1.0, 0.5, 0.0), None, UpAxis::Y),
        (vec3(7.0, 3.0, 5.0), vec3(0.3, 1.0, 0.0), None, UpAxis::Y),
    ] {
        assert_eq!(
            UpAxis::guess(looking(from, Vec3::ZERO, up).rotation, ground),
            expected,
            "{from} {up}"
        );
    }
}

#[test]
fn with_z_up_the_view_stands_flies_and_orbits_about_z() {
    let mut game = seen_from(looking(vec3(7.0, -5.0, 3.0), Vec3::ZERO, Vec3::Z));
    let lens = |game: &Game| game.resource::<Rig>().lens();
    let start = lens(&game).position;
    game.hold(KeyE, 64);
    assert!(
        lens(&game)
            .position
            .abs_diff_eq(start + Vec3::Z * 5.0, 1e-2)
    );
    let centre = game.editor_view().center();
    game.key(AltLeft, true);
    game.drag(MouseButton::Left, centre, centre + vec2(150.0, 0.0));
    game.key(AltLeft, false);
    assert!((lens(&game).position.z - start.z - 5.0).abs() < 1e-2);
    assert!(
        (lens(&game).rotation * Vec3::X).z.abs() < 1e-5,
        "the horizon is level"
    );
    game.command("add.cylinder");
    assert!(
        game.get::<Transform>(game.selected()[0])
            .up()
            .abs_diff_eq(Vec3::Z, 1e-5)
    );
    game.command("camera.top");
    settle(&mut game);
    assert!((lens(&game).rotation * Vec3::NEG_Z).abs_diff_eq(Vec3::NEG_Z, 1e-3));
}

#[test]
fn the_users_choice_of_up_wins_and_is_kept() {
    let folder = tempfile::tempdir().unwrap();
    let mut first = Game::with_preferences_in(folder.path());
    first.command("camera.up_z");
    first.frames(200);
    let mut second = Game::with_preferences_in(folder.path());
    second.spawn(
        "Camera",
        (
            Camera3d::default(),
            looking(vec3(7.0, 3.0, 5.0), Vec3::ZERO, Vec3::Y),
        ),
    );
    assert_eq!(second.resource::<Rig>().pose().up, UpAxis::Z);
    second.command("camera.up_auto");
    assert_eq!(second.resource::<Rig>().pose().up, UpAxis::Y);
}

#[test]
fn the_speed_and_the_grid_suit_the_worlds_scale() {
    for scale in [0.01, 1.0, 1000.0] {
        let mut game = seen_from(looking(
            vec3(0.0, 2.0, 4.0) * scale * if scale > 1.0 { 5.0 } else { 1.0 },
            Vec3::ZERO,
            Vec3::Y,
        ));
        slab(&mut game, Vec3::ZERO, Vec3::splat(scale));
        game.frames(2);
        game.command("camera.reset");
        settle(&mut game);
        assert_eq!(grid::cell_size(game.resource(), game.resource()), scale);
        let start = game.resource::<Rig>().lens().position;
        game.hold(KeyD, 64);
        let flown = game.resource::<Rig>().lens().position.distance(start);
        assert!((flown / scale - 5.0).abs() < 0.05, "{flown}");
    }
}

#[test]
fn a_sprite_as_deep_as_the_games_camera_sees_is_shown_and_picked() {
    let mut game = Game::flat();
    let camera = game.find("Camera").unwrap();
    let deep = OrthographicProjection {
        near: -50_000.0,
        far: 50_000.0,
        ..OrthographicProjection::default_2d()
    };
    game.insert(camera, Projection::Orthographic(deep));
    let sprite = Sprite::from_color(Color::WHITE, Vec2::splat(100.0));
    let cloud = game.spawn("Cloud", (sprite, Transform::from_xyz(0.0, 0.0, 40_000.0)));
    game.click(game.seen_at(Vec3::ZERO));
    assert_eq!(game.selected(), [cloud]);
    let ours = game.get::<Projection>(game.resource::<Rig>().camera());
    assert!(matches!(ours, Projection::Orthographic(lens) if lens.near < -40_000.0));
}

/// A camera on layer 0 that draws to an image, and one on layer 1 that draws to the window.
fn with_canvas(game: &mut Game, camera: impl Bundle) -> Handle<Image> {
    let image = Image::new_target_texture(160, 90, TextureFormat::Rgba8UnormSrgb, None);
    let image = game.resource_mut::<Assets<Image>>().add(image);
    let shower = game.find("Camera").unwrap();
    game.insert(shower, RenderLayers::layer(1));
    game.spawn(
        "Painter",
        (
            camera,
            Camera {
                order: -1,
                ..default()
            },
            RenderTarget::Image(image.clone().into()),
        ),
    );
    image
}

fn editor_sees_layer(game: &Game, layer: usize) -> bool {
    let layers = game.get::<RenderLayers>(game.resource::<Rig>().camera());
    layers.intersects(&RenderLayers::layer(layer))
}

#[test]
fn the_view_shows_the_world_behind_a_canvas_but_not_behind_a_small_map() {
    let mut game = Game::flat();
    let image = with_canvas(&mut game, Camera2d);
    let canvas = game.spawn(
        "Canvas",
        (Sprite::from_image(image), RenderLayers::layer(1)),
    );
    let chest = game.spawn(
        "Chest",
        (
            Sprite::from_color(Color::WHITE, Vec2::splat(10.0)),
            Transform::from_xyz(40.0, 0.0, 0.0),
        ),
    );
    assert!(editor_sees_layer(&game, 1) && !editor_sees_layer(&game, 0));
    game.insert(canvas, Transform::from_scale(Vec3::splat(8.0)));
    assert!(editor_sees_layer(&game, 0) && !editor_sees_layer(&game, 1));
    assert_eq!(
        picking::in_game_view(game.world_mut(), vec2(960.0, 360.0)),
        [chest, canvas]
    );
}

#[test]
fn a_3d_world_that_is_shown_through_a_ui_image_gets_the_3d_view() {
    let mut game = Game::flat();
    let image = with_canvas(&mut game, Camera3d::default());
    let shower = game.find("Camera").unwrap();
    game.insert(shower, RenderLayers::default());
    for number in 0..70 {
        game.cube("Cube", vec3(number as f32, 0.0, -5.0));
    }
    game.spawn(
        "Screen",
        (
            ImageNode::new(image),
            Node {
                width: percent(100),
                height: percent(100),
                ..default()
            },
        ),
    );
    game.frames(2);
    assert!(!game.resource::<Rig>().is_flat() && editor_sees_layer(&game, 0));
}

#[test]
fn a_game_that_is_all_ui_is_a_page_to_pan_zoom_and_pick_in() {
    for mut game in [Game::flat(), Game::new()] {
        let place = Node {
            left: px(100),
            top: px(200),
            width: px(200),
            height: px(100),
            ..default()
        };
        let button = game.spawn("Play", (Button, place));
        game.frames(6);
        let page = game.resource::<Rig>().page.unwrap();
        let seen = |game: &Game, at| game.seen_at(page.in_world(at));
        let middle = seen(&game, vec2(200.0, 250.0));
        assert!(game.editor_view().contains(seen(&game, Vec2::ZERO)));
        game.point_at(middle);
        game.scroll(5.0);
        game.drag(MouseButton::Middle, middle, middle + 30.0);
        game.click(seen(&game, vec2(290.0, 290.0)));
        assert_eq!(game.selected(), [button]);
        game.click(seen(&game, vec2(320.0, 290.0)));
        assert_eq!(game.selected(), []);
        game.drag(
            MouseButton::Left,
            seen(&game, vec2(310.0, 310.0)),
            seen(&game, vec2(90.0, 190.0)),
        );
        assert_eq!(game.selected(), [button]);
        game.press(&[KeyF]);
        assert!(seen(&game, vec2(200.0, 250.0)).abs_diff_eq(game.editor_view().center(), 1.0));

        game.spawn("Hero", Sprite::default());
        assert_eq!(game.resource::<Rig>().page, None);
    }
}

#[test]
fn a_view_that_was_moved_during_loading_still_learns_which_way_is_up() {
    let mut game = seen_from(Transform::default());
    game.hold(KeyW, 2);
    let camera = game.find("Camera").unwrap();
    game.insert(camera, looking(vec3(7.0, -5.0, 3.0), Vec3::ZERO, Vec3::Z));
    for number in 0..20 {
        game.cube("Crate", Vec3::X * number as f32);
    }
    assert_eq!(game.resource::<Rig>().pose().up, UpAxis::Z);
}

#[test]
fn a_dome_of_sky_does_not_set_the_scale() {
    let mut game = seen_from(Transform::from_xyz(30.0, 1.7, 30.0));
    slab(&mut game, Vec3::ZERO, vec3(400.0, 0.1, 400.0));
    slab(&mut game, Vec3::ZERO, Vec3::splat(4000.0));
    game.frames(2);
    game.command("camera.reset");
    assert_eq!(game.resource::<Rig>().bearings.scale, 1.0);
}

#[test]
fn a_game_that_draws_with_gizmos_under_a_hud_is_no_page() {
    let mut game = Game::flat();
    game.spawn("Score", Text::new("0"));
    assert!(game.resource::<Rig>().page.is_some());
    game.spawn("Ship", Transform::default());
    assert_eq!(game.resource::<Rig>().page, None);
}
