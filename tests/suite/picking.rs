//! Selecting by clicking in the views.

use crate::support::Game;
use bevy::{camera::visibility::RenderLayers, prelude::*, world_serialization::WorldAssetRoot};
use bevy_vantage::internals::view::rig::Rig;

#[test]
fn a_click_takes_the_nearest_visible_thing_and_the_next_what_is_behind() {
    let mut game = Game::new();
    let lens = game.resource::<Rig>().lens();
    let ray = lens.ray(lens.size * vec2(0.4, 0.7));
    let [hidden, elsewhere, near, far] =
        [4.0, 6.0, 8.0, 12.0].map(|distance| game.cube("Cube", ray.get_point(distance)));
    game.insert(hidden, Visibility::Hidden);
    game.insert(elsewhere, RenderLayers::layer(5));
    let at = game.seen_at(game.position(near));
    for expected in [near, far, near] {
        game.click(at);
        assert_eq!(game.selected(), [expected]);
    }
    game.click(game.editor_view().min + vec2(30.0, 60.0));
    assert_eq!(game.selected(), []);
    assert_eq!(game.history().len(), 0);
}

#[test]
fn the_hole_of_a_ring_is_not_the_ring() {
    let mut game = Game::new();
    let mesh = game
        .resource_mut::<Assets<Mesh>>()
        .add(Torus::new(2.0, 3.0));
    let ring = game.spawn("Ring", Mesh3d(mesh));
    game.click(game.seen_at(Vec3::ZERO));
    assert_eq!(game.selected(), []);
    game.click(game.seen_at(vec3(-2.5, 0.0, 0.0)));
    assert_eq!(game.selected(), [ring]);
}

#[test]
fn modifiers_add_and_a_drag_selects_a_box() {
    let mut game = Game::new();
    let [left, middle, right] = [-3.0, 0.0, 3.0].map(|x| game.cube("Cube", Vec3::X * x));
    let at = [left, middle, right].map(|cube| game.seen_at(game.position(cube)));
    game.click(at[0]);
    game.key(KeyCode::ControlLeft, true);
    game.click(at[2]);
    game.key(KeyCode::ControlLeft, false);
    assert_eq!(game.selected(), [left, right]);
    game.select([]);
    let area = Rect::from_corners(at[1], at[2]).inflate(20.0);
    game.drag(MouseButton::Left, area.min, area.max);
    assert_eq!(game.selected(), [middle, right]);
}

#[test]
fn lights_cameras_and_sounds_are_picked_by_their_icons() {
    let mut game = Game::new();
    let light = game.spawn(
        "Light",
        (SpotLight::default(), Transform::from_xyz(-2.0, 2.0, 0.0)),
    );
    let sound = game.spawn(
        "Sound",
        (PlaybackSettings::LOOP, Transform::from_xyz(3.0, -1.0, 0.0)),
    );
    for entity in [light, sound, game.find("Camera").unwrap()] {
        game.select([]);
        game.click(game.seen_at(game.position(entity)) + 5.0);
        assert_eq!(game.selected(), [entity]);
    }
}

#[test]
fn sprites_2d_meshes_and_text_are_picked_from_the_top_down() {
    let mut game = Game::flat();
    let circle = game.resource_mut::<Assets<Mesh>>().add(Circle::new(200.0));
    let mesh = game.spawn(
        "Circle",
        (
            Mesh2d(circle),
            Transform::from_xyz(0.0, 0.0, 2.0).with_scale(vec3(1.0, 1.0, 0.0)),
        ),
    );
    let sprite = game.spawn(
        "Sprite",
        (
            Sprite::sized(Vec2::splat(400.0)),
            Transform::from_xyz(0.0, 0.0, -5.0),
        ),
    );
    let text = game.spawn(
        "Text",
        (
            Text2d::new("Some words"),
            Transform::from_xyz(0.0, 0.0, 900.0),
        ),
    );
    game.frames(3);
    for expected in [text, mesh, sprite] {
        game.click(game.seen_at(Vec3::ZERO));
        assert_eq!(game.selected(), [expected]);
    }
    game.click(game.seen_at(vec3(-190.0, -190.0, 0.0)));
    assert_eq!(game.selected(), [sprite]);
}

#[test]
fn a_model_is_selected_by_its_root_first_and_the_tree_shows_it() {
    let mut game = Game::new();
    let root = game.spawn("Model", WorldAssetRoot::default());
    let part = game.cube("Part", Vec3::ZERO);
    game.insert(part, ChildOf(root));
    for expected in [root, part] {
        game.click(game.seen_at(Vec3::ZERO));
        assert_eq!(game.selected(), [expected]);
    }
    assert!(game.shows("Part"));
}

#[test]
fn picking_in_the_game_view_reaches_meshes_and_ui_unheard_by_the_game() {
    #[derive(Resource, Default)]
    struct Heard(usize);
    let mut game = Game::with(|app| {
        app.add_plugins(MeshPickingPlugin)
            .init_resource::<Heard>()
            .add_observer(|_: On<Pointer<Press>>, mut heard: ResMut<Heard>| heard.0 += 1);
    });
    let cube = game.cube("Cube", vec3(4.0, 1.0, 0.0));
    let screen = game.spawn(
        "Screen",
        Node {
            width: percent(100),
            height: percent(100),
            ..default()
        },
    );
    let button = game.spawn(
        "Button",
        (
            Button,
            Node {
                width: px(200),
                height: px(100),
                ..default()
            },
            ChildOf(screen),
        ),
    );
    let camera = game.find("Camera").unwrap();
    let in_window = game
        .get::<Camera>(camera)
        .world_to_viewport(game.get(camera), game.position(cube))
        .unwrap();
    game.click(game.seen_at(game.position(cube)));
    game.press(&[KeyCode::KeyG]);
    game.click(game.in_corner(vec2(100.0, 50.0)));
    assert_eq!(game.selected(), [button]);
    game.click(game.in_corner(in_window));
    assert_eq!(
        (game.selected(), game.resource::<Heard>().0),
        (vec![cube], 0)
    );
    game.press(&[KeyCode::Escape]);
    game.click(game.in_corner(in_window));
    assert!(game.resource::<Heard>().0 > 0);
}

#[test]
fn a_click_in_the_game_view_allows_for_the_cameras_viewport() {
    let mut game = Game::new();
    let camera = game.find("Camera").unwrap();
    game.get_mut::<Camera>(camera).viewport = Some(bevy::camera::Viewport {
        physical_position: uvec2(600, 300),
        physical_size: uvec2(600, 400),
        ..default()
    });
    let cube = game.cube("Cube", Vec3::ZERO);
    game.press(&[KeyCode::KeyG]);
    game.click(game.in_corner(vec2(900.0, 500.0)));
    assert_eq!(game.selected(), [cube]);
}
