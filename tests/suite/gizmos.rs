//! Moving, rotating and scaling with the handles.

use crate::support::Game;
use KeyCode::*;
use bevy::prelude::*;
use bevy_vantage::internals::view::rig::Rig;

/// The point of the world that lies this many screen points along `direction` from `from`.
fn along(game: &Game, from: Vec3, direction: Vec3, points: f32) -> Vec3 {
    let lens = game.resource::<Rig>().lens();
    from + direction * points * lens.units_per_point(lens.depth_of(from))
}

/// Drags the arrow that points along `axis`, by `distance` in the world.
fn pull(game: &mut Game, pivot: Vec3, axis: Vec3, distance: f32) {
    let handle = along(game, pivot, axis, 60.0);
    game.start_drag(
        MouseButton::Left,
        game.seen_at(handle),
        game.seen_at(handle + axis * distance),
    );
}

fn release(game: &mut Game) {
    game.button(MouseButton::Left, false);
    game.frames(2);
}

fn child_of_an_awkward_parent(game: &mut Game) -> Entity {
    let awkward = Transform::from_xyz(-1.0, 0.5, 1.0)
        .with_rotation(Quat::from_euler(EulerRot::YXZ, 0.7, 0.3, 0.2))
        .with_scale(Vec3::splat(2.5));
    let parent = game.spawn("Parent", (awkward, Visibility::default()));
    let child = game.cube("Child", vec3(0.3, 0.1, -0.2));
    game.insert(child, ChildOf(parent));
    game.select([child]);
    child
}

#[test]
fn a_child_follows_the_pointer_in_perspective_and_orthographic_views() {
    let mut game = Game::new();
    let child = child_of_an_awkward_parent(&mut game);
    let (local, start) = (*game.get::<Transform>(child), game.position(child));
    for _ in 0..2 {
        pull(&mut game, start, Vec3::X, 2.0);
        release(&mut game);
        assert!(
            game.position(child)
                .abs_diff_eq(start + Vec3::X * 2.0, 0.02),
            "{}",
            game.position(child) - start
        );
        assert_eq!(
            (game.history(), game.selected()),
            (vec!["Move Child".into()], vec![child])
        );
        game.undo();
        assert_eq!(*game.get::<Transform>(child), local);
        game.command("camera.orthographic");
    }
}

#[test]
fn grabbing_without_moving_changes_nothing() {
    let mut game = Game::new();
    let child = child_of_an_awkward_parent(&mut game);
    let local = *game.get::<Transform>(child);
    for _ in 0..10 {
        game.select([child]);
        game.click(game.seen_at(along(&game, game.position(child), Vec3::X, 60.0)));
    }
    assert_eq!(
        (*game.get::<Transform>(child), game.history().len()),
        (local, 0)
    );
}

#[test]
fn ctrl_snaps_and_escape_cancels() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    game.key(ControlLeft, true);
    pull(&mut game, Vec3::ZERO, Vec3::Y, 1.8);
    release(&mut game);
    game.key(ControlLeft, false);
    assert!(game.position(cube).abs_diff_eq(Vec3::Y * 2.0, 1e-5));

    let before = game.position(cube);
    pull(&mut game, before, Vec3::X, 2.0);
    assert!(game.position(cube).x > 1.0);
    game.press(&[Escape]);
    game.point_at(game.editor_view().center());
    release(&mut game);
    assert_eq!(
        (game.position(cube), game.history().len(), game.selected()),
        (before, 1, vec![cube])
    );
}

#[test]
fn local_axes_turn_with_the_entity_and_scaling_always_uses_them() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    let turned = Transform::from_rotation(Quat::from_rotation_z(0.8));
    game.insert(cube, turned);
    game.select([cube]);
    game.press(&[Digit3]);
    let handle = along(&game, Vec3::ZERO, *turned.right(), 65.0);
    game.drag(
        MouseButton::Left,
        game.seen_at(handle),
        game.seen_at(handle * 2.0),
    );
    let scaled = *game.get::<Transform>(cube);
    assert!(
        scaled.scale.abs_diff_eq(vec3(2.0, 1.0, 1.0), 0.15) && scaled.rotation == turned.rotation,
        "{scaled:?}"
    );

    game.press(&[Digit1]);
    game.press(&[Digit4]);
    pull(&mut game, Vec3::ZERO, *turned.up(), 1.0);
    release(&mut game);
    assert!(game.position(cube).abs_diff_eq(*turned.up(), 0.02));
}

#[test]
fn in_2d_several_entities_move_and_turn_together_even_under_a_mirror() {
    let mut game = Game::flat();
    let mirror = game.spawn(
        "Mirror",
        (
            Transform::from_scale(vec3(-2.0, 2.0, 1.0)),
            Visibility::default(),
        ),
    );
    let left = game.spawn(
        "Left",
        (
            Sprite::sized(Vec2::ONE),
            Transform::from_xyz(150.0, 0.0, 0.0),
            ChildOf(mirror),
        ),
    );
    let right = game.spawn(
        "Right",
        (
            Sprite::sized(Vec2::ONE),
            Transform::from_xyz(300.0, 0.0, 0.0),
        ),
    );
    game.select([left, right]);
    game.press(&[Digit2]);
    let [from, to] =
        [Vec3::X, Vec3::Y].map(|direction| game.seen_at(along(&game, Vec3::ZERO, direction, 80.0)));
    game.drag(MouseButton::Left, from, to);
    assert!(
        game.position(right).abs_diff_eq(Vec3::Y * 300.0, 1.0),
        "{}",
        game.position(right)
    );
    assert!(game.position(left).abs_diff_eq(Vec3::Y * -300.0, 1.0));
    for entity in [left, right] {
        assert!(
            game.get::<GlobalTransform>(entity)
                .affine()
                .transform_vector3(Vec3::Y)
                .normalize_or_zero()
                .abs_diff_eq(Vec3::NEG_X, 0.01),
            "both turn anticlockwise"
        );
    }
    game.press(&[Digit1]);
    pull(&mut game, Vec3::ZERO, Vec3::X, 100.0);
    release(&mut game);
    assert!(
        game.position(left)
            .abs_diff_eq(vec3(100.0, -300.0, 0.0), 1.0)
    );
    assert_eq!(game.history(), ["Rotate 2 entities", "Move 2 entities"]);
}

#[test]
fn a_ring_turns_a_child_of_a_stretched_parent_in_its_place() {
    let mut game = Game::new();
    let parent = game.spawn(
        "Parent",
        (
            Transform::from_scale(vec3(1.0, 3.0, 1.0)),
            Visibility::default(),
        ),
    );
    let child = game.cube("Child", Vec3::ZERO);
    game.insert(child, ChildOf(parent));
    game.select([child]);
    game.command("camera.top");
    game.frames(60);
    game.press(&[Digit2]);
    let [from, to] = [vec3(1.0, 0.0, 1.0), vec3(1.0, 0.0, -1.0)]
        .map(|direction| game.seen_at(along(&game, Vec3::ZERO, direction.normalize(), 80.0)));
    game.drag(MouseButton::Left, from, to);
    let turned = game.get::<Transform>(child);
    assert!(turned.right().abs_diff_eq(Vec3::NEG_Z, 0.05), "{turned:?}");
    assert!(turned.scale.abs_diff_eq(Vec3::ONE, 1e-3) && turned.translation.length() < 1e-3);
}

#[test]
fn a_model_moves_by_its_root_and_its_parts_stay_as_they_are() {
    use crate::support::files::{cart, write_model};
    let mut game = Game::new();
    game.import(&write_model(game.folder.path(), "cart.gltf", &cart()));
    game.select([]);
    game.click(game.seen_at(vec3(0.3, 0.3, 0.0)));
    let root = game.find("cart").unwrap();
    assert_eq!(game.selected(), [root]);
    pull(&mut game, Vec3::ZERO, Vec3::Y, 1.0);
    release(&mut game);
    assert!(game.position(root).abs_diff_eq(Vec3::Y, 0.02));
    assert_eq!(game.named::<Transform>("Body"), Transform::IDENTITY);
}

#[test]
fn a_scale_handle_that_was_let_go_at_the_pivot_is_dragged_back_to_size() {
    for start in [4.0, 0.01, 0.0] {
        let mut game = Game::new();
        let cube = game.cube("Cube", Vec3::ZERO);
        game.insert(cube, Transform::from_scale(vec3(start, 1.0, 1.0)));
        game.select([cube]);
        game.command("gizmo.scale");
        let length = along(&game, Vec3::ZERO, Vec3::X, 60.0).x;
        pull(&mut game, Vec3::ZERO, Vec3::X, -length);
        release(&mut game);
        assert!(game.get::<Transform>(cube).scale.x <= 0.05 * start);
        pull(&mut game, Vec3::ZERO, Vec3::X, length);
        release(&mut game);
        let size = if start == 0.0 { 1.0 } else { start };
        let share = game.get::<Transform>(cube).scale.x / size;
        assert!(
            (0.8..1.25).contains(&share),
            "{start} came back to {share} of its size"
        );
    }
}
