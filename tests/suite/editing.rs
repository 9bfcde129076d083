//! Edits, and undoing them.

use crate::support::Game;
use KeyCode::*;
use bevy::{camera::Viewport, prelude::*};
use bevy_vantage::{
    internals::{
        edit::{history::MOST_STEPS, op::Op, slot::Slot},
        index::tree,
        view::rig::Rig,
    },
    prelude::*,
};

/// Neither reflected nor cloneable.
#[derive(Component)]
struct Brain(u32);

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
struct Follows(#[entities] Entity);

pub const ADD_COMMANDS: [&str; 20] = [
    "add.empty",
    "add.cube",
    "add.sphere",
    "add.plane",
    "add.cylinder",
    "add.capsule",
    "add.cone",
    "add.torus",
    "add.point_light",
    "add.spot_light",
    "add.directional_light",
    "add.camera",
    "add.rectangle",
    "add.circle",
    "add.triangle",
    "add.hexagon",
    "add.capsule_2d",
    "add.sprite",
    "add.text",
    "add.ui_text",
];

#[test]
fn each_kind_of_entity_is_added_in_view_undone_and_redone() {
    let mut game = Game::new();
    let count = |game: &mut Game| game.world_mut().query::<&Name>().iter(game.world()).count();
    for command in ADD_COMMANDS {
        let before = count(&mut game);
        game.command(command);
        let (added, focus) = (game.selected()[0], game.resource::<Rig>().pose().focus);
        if !["add.camera", "add.ui_text"].contains(&command) {
            assert!(game.position(added).distance(focus) < 2.1, "{command}");
        }
        game.undo();
        assert_eq!((count(&mut game), game.selected()), (before, vec![]));
        game.redo();
        assert_eq!(
            (count(&mut game), game.selected()),
            (before + 1, vec![added])
        );
    }
    assert_eq!(game.notices(), "");
}

#[test]
fn a_deleted_subtree_comes_back_whole_with_references_to_it() {
    let mut game = Game::new();
    let root = game.cube("Root", Vec3::X);
    let [before, parent, after] = ["Before", "Parent", "After"].map(|name| {
        game.spawn(
            name,
            (Transform::default(), Visibility::Visible, ChildOf(root)),
        )
    });
    let leaf = game.spawn(
        "Leaf",
        (
            Brain(7),
            Transform::from_xyz(0.0, 2.0, 0.0),
            ChildOf(parent),
        ),
    );
    let fan = game.spawn("Fan", Follows(leaf));
    for deleted in [parent, leaf] {
        game.select([deleted]);
        game.press(&[Delete]);
        assert_eq!(game.find("Leaf"), None);
        assert!(!tree::subtree(game.world(), root).contains(&deleted));
        game.press(&[ControlLeft, KeyZ]);
        assert_eq!(tree::children(game.world(), root), [before, parent, after]);
        let target = game.get::<Follows>(fan).0;
        assert_eq!(
            game.world_mut()
                .query::<&Brain>()
                .get(game.world(), target)
                .unwrap()
                .0,
            7
        );
        assert_eq!(
            (game.position(leaf), *game.get::<Visibility>(parent)),
            (vec3(1.0, 2.0, 0.0), Visibility::Visible)
        );
        assert!(game.get::<InheritedVisibility>(parent).get());
    }
}

#[test]
fn undo_restores_one_field_and_not_what_the_game_changed_since() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.edit(Edit::new("Lift").set_field::<Transform>(cube, "translation.y", 3.0_f32));
    game.get_mut::<Transform>(cube).translation.x = 8.0;
    game.undo();
    assert_eq!(game.position(cube), vec3(8.0, 0.0, 0.0));
}

#[test]
fn an_edit_whose_target_is_gone_is_skipped_with_a_notice() {
    let mut game = Game::new();
    let [kept, gone] = ["Kept", "Gone"].map(|name| game.cube(name, Vec3::ZERO));
    for cube in [kept, gone] {
        game.edit(Edit::new("Lift").set_field::<Transform>(cube, "translation.y", 3.0_f32));
    }
    game.world_mut().despawn(gone);
    game.undo();
    game.assert_notice("Skipped the undo of “Lift”: the game has despawned the entity");
    game.undo();
    assert_eq!(game.position(kept), Vec3::ZERO);
}

#[test]
fn a_bad_edit_gets_a_notice_and_changes_nothing() {
    let mut game = Game::new();
    let (parent, camera, window) = (
        game.cube("Parent", Vec3::ZERO),
        game.find("Camera").unwrap(),
        game.window,
    );
    let child = game.spawn("Child", (PointLight::default(), ChildOf(parent)));
    let first = || Edit::new("Try").set_field::<Transform>(parent, "translation.x", 5.0_f32);
    let huge = Some(Viewport {
        physical_size: uvec2(9000, 100),
        ..default()
    });
    for (edit, reason) in [
        (
            first().set_field::<Transform>(parent, "scale.y", f32::NAN),
            "not a finite number",
        ),
        (
            first().set_field::<Transform>(parent, "scale.y", f32::INFINITY),
            "not a finite number",
        ),
        (
            first().set_field::<Transform>(parent, "scale.y", 1.0_f64),
            "holds a f32, not a f64",
        ),
        (
            first().set_field::<Transform>(parent, "size", 1.0_f32),
            "no field",
        ),
        (
            first().insert(parent, ChildOf(child)),
            "its own descendants",
        ),
        (first().delete(window), "needs its window"),
        (first().remove::<Window>(window), "looks after Window"),
        (
            first().remove::<Transform>(parent),
            "Mesh3d needs Transform",
        ),
        (
            first().set_field::<Projection>(camera, ".0.near", 0.0_f32),
            "near plane",
        ),
        (
            first().set_field::<PointLight>(child, "range", -1.0_f32),
            "range",
        ),
        (
            first().set_field::<Camera>(camera, "viewport", huge),
            "must fit within the window",
        ),
        (
            first()
                .set_resource_field::<Time<Fixed>>("context.timestep", std::time::Duration::ZERO),
            "timestep",
        ),
    ] {
        game.resource_mut::<bevy_vantage::internals::notices::Notices>()
            .0
            .clear();
        game.edit(edit);
        game.assert_notice(reason);
        assert_eq!(
            (game.position(parent), game.history().len()),
            (Vec3::ZERO, 0),
            "{reason}"
        );
    }
    game.edit(Edit::new("Flatten").set_field::<Transform>(parent, "scale", Vec3::ZERO));
    game.apply(Op::Reparent {
        entity: camera,
        slot: Slot::last_under(Some(parent)),
    });
    game.assert_notice("scale of zero");
    assert_eq!(tree::parent(game.world(), camera), None);
}

#[test]
fn a_duplicate_refers_to_its_own_parts_and_names_what_it_lacks() {
    let mut game = Game::new();
    let parent = game.cube("Ship", Vec3::X);
    let turret = game.spawn("Turret", (Brain(1), ChildOf(parent)));
    game.insert(parent, Follows(turret));
    game.select([parent, turret]);
    game.press(&[ControlLeft, KeyD]);
    let copy = game.find("Ship 2").unwrap();
    assert_eq!(game.selected(), [copy]);
    assert_eq!(
        tree::children(game.world(), copy),
        [game.get::<Follows>(copy).0]
    );
    assert_eq!(tree::children(game.world(), parent), [turret]);
    game.assert_notice("lacks Brain");
}

#[test]
fn paste_gives_what_was_copied_even_after_it_is_gone() {
    let mut game = Game::new();
    let parent = game.cube("Parent", Vec3::X);
    let child = game.cube("Child", Vec3::Y);
    game.insert(child, ChildOf(parent));
    game.spawn("Leaf", ChildOf(child));
    game.select([child]);
    game.press(&[ControlLeft, KeyC]);
    game.world_mut().despawn(parent);
    assert_eq!(game.find("Child"), None);
    game.press(&[ControlLeft, KeyV]);
    game.press(&[ControlLeft, KeyV]);
    for name in ["Child", "Child 2"] {
        let pasted = game.find(name).unwrap();
        assert_eq!(
            (
                game.position(pasted),
                tree::subtree(game.world(), pasted).len()
            ),
            (vec3(1.0, 1.0, 0.0), 2)
        );
        assert!(game.get::<InheritedVisibility>(pasted).get());
    }
}

#[test]
fn hiding_and_disabling_are_undone() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.spawn("Part", ChildOf(cube));
    game.select([cube]);
    game.press(&[KeyH]);
    assert!(!game.get::<InheritedVisibility>(cube).get());
    game.undo();
    game.command("edit.disable");
    assert_eq!((game.find("Cube"), game.find("Part")), (None, None));
    assert_eq!(game.selected(), [cube], "it can still be inspected");
    game.undo();
    assert!(game.find("Part").is_some() && game.get::<InheritedVisibility>(cube).get());
}

#[test]
fn undo_in_a_text_field_reverts_only_the_text() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.edit(Edit::new("Move").set_field::<Transform>(cube, "translation.x", 2.0_f32));
    game.select([cube]);
    game.click_on("Name");
    game.type_text("s");
    let state = |game: &Game| (game.get::<Name>(cube).to_string(), game.position(cube).x);
    game.press(&[ControlLeft, KeyZ]);
    assert_eq!(state(&game), ("Cube".into(), 2.0));
    game.press(&[ControlLeft, ShiftLeft, KeyZ]);
    assert_eq!(state(&game), ("Cubes".into(), 2.0));
}

#[test]
fn history_is_listed_bounded_and_lets_go_of_what_it_forgets() {
    let mut game = Game::new();
    let [doomed, cube] = ["Doomed", "Cube"].map(|name| game.cube(name, Vec3::ZERO));
    game.edit(Edit::new("Delete").delete(doomed));
    assert!(game.world().get_entity(doomed).is_ok());
    for step in 1..=MOST_STEPS {
        let edit = Edit::new(format!("Step {step}")).set_field::<Transform>(
            cube,
            "translation.x",
            step as f32,
        );
        game.resource_mut::<EditQueue>().push(edit);
    }
    game.click_on("History");
    assert_eq!(game.history().len(), MOST_STEPS);
    assert!(game.world().get_entity(doomed).is_err());
    game.frames(30);
    game.click_on("Step 253");
    assert_eq!(game.position(cube).x, 253.0);
}

#[test]
fn an_edit_that_the_graphics_device_refuses_is_undone_and_other_errors_are_the_games() {
    use bevy::render::error_handler::{
        ErrorType, RenderError, RenderErrorHandler, RenderErrorPolicy,
    };
    let fail = |game: &mut Game| {
        let error = RenderError {
            ty: ErrorType::Validation,
            description: String::new(),
            source: None,
        };
        let handler = game.resource::<RenderErrorHandler>().0;
        let policy = handler(&error, game.world_mut(), &mut World::new());
        game.frames(1);
        matches!(policy, RenderErrorPolicy::Ignore)
    };
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    for x in [1.0_f32, 2.0] {
        game.edit(Edit::new("Move").set_field::<Transform>(cube, "translation.x", x));
    }
    assert!(fail(&mut game) && fail(&mut game));
    assert_eq!(game.position(cube).x, 1.0);
    game.assert_notice("“Move” was undone");
    game.frames(70);
    assert!(!fail(&mut game));
}

#[test]
fn a_duplication_that_is_refused_for_one_entity_copies_none() {
    let mut game = Game::new();
    let parent = game.spawn("Parent", ());
    let child = game.spawn("Child", ChildOf(parent));
    game.select([child, game.window]);
    game.command("edit.duplicate");
    game.assert_notice("was refused: the engine needs its window");
    assert_eq!(game.get::<Children>(parent)[..], [child]);
    assert!(game.history().is_empty());
}
