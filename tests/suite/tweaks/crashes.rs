//! A crash in a game that reflects nothing, names nothing and spawns its world late.

use crate::support::{Game, files::project_file};
use bevy::{ecs::entity_disabling::Disabled, prelude::*};
use bevy_vantage::{
    Edit, EditQueue,
    internals::{
        edit::{changes::Changes, field::Owner, op::Op, slot::Slot},
        host::input::InputOwner,
        tweaks::unkept::journal::Journal,
    },
};
use std::{
    fs,
    panic::{AssertUnwindSafe, catch_unwind},
    path::PathBuf,
};
use tempfile::TempDir;

#[derive(Component)]
struct Player;

#[derive(Component)]
struct Brick;

struct Level {
    player: Entity,
    bricks: [Entity; 4],
}

/// The folders of one program, which all its runs share.
struct Home(TempDir);

impl Home {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn run(&self) -> Game {
        self.run_with(|_| {})
    }

    fn run_with(&self, setup: impl FnOnce(&mut App)) -> Game {
        let folder = self.0.path();
        Game::custom(|app, editor| {
            app.world_mut().spawn(Camera3d::default());
            setup(app);
            app.add_plugins(
                editor
                    .preferences_folder(folder)
                    .tweaks_file(folder.join("tweaks.ron")),
            );
        })
    }

    fn play(&self) -> (Game, Level) {
        let mut game = self.run();
        let level = spawn_level(&mut game);
        (game, level)
    }

    /// Answers the offer before the level is there.
    fn recover(&self) -> (Game, Level) {
        let mut game = self.run();
        game.click_on("Recover");
        game.finish_opening();
        let level = spawn_level(&mut game);
        (game, level)
    }

    fn has_offer(&self) -> bool {
        self.run().shows("Not now")
    }

    fn recovery(&self) -> PathBuf {
        let program = std::env::current_exe().unwrap();
        self.0
            .path()
            .join("recovery")
            .join(program.file_stem().unwrap())
    }

    fn leave(&self, name: &str, text: &str) {
        fs::create_dir_all(self.recovery().join("1-1")).unwrap();
        fs::write(self.recovery().join("1-1").join(name), text).unwrap();
    }
}

fn spawn_level(game: &mut Game) -> Level {
    let world = game.world_mut();
    let mesh = Mesh3d(world.add_asset(Cuboid::default()));
    let paint = MeshMaterial3d::<StandardMaterial>(world.add_asset(Color::WHITE));
    let player = world
        .spawn((Player, mesh, paint, Transform::from_xyz(0.0, 1.0, 0.0)))
        .id();
    let bricks = [0.0, 1.0, 2.0, 3.0].map(|x| {
        world
            .spawn((
                Brick,
                Transform::from_xyz(x, 0.0, 0.0),
                Visibility::default(),
                Outline::default(),
            ))
            .id()
    });
    game.frames(6);
    Level { player, bricks }
}

fn lift(entity: Entity, height: f32) -> Edit {
    Edit::new("Lift").set_field::<Transform>(entity, "translation.y", height)
}

fn height(game: &Game, entity: Entity) -> f32 {
    game.get::<Transform>(entity).translation.y
}

fn reparent(game: &mut Game, entity: Entity, parent: Entity) {
    game.apply(Op::Reparent {
        entity,
        slot: Slot::last_under(Some(parent)),
    });
}

fn paint(game: &Game, entity: Entity) -> AssetId<StandardMaterial> {
    game.get::<MeshMaterial3d<StandardMaterial>>(entity).id()
}

/// One change of every kind.
fn work_on(game: &mut Game, level: &Level) {
    let [first, second, third, fourth] = level.bricks;
    game.edit(lift(third, 7.0).set_resource_field::<ClearColor>("0", Color::BLACK));
    let field = Owner::Asset(paint(game, level.player).untyped())
        .field("metallic")
        .unwrap();
    game.apply(Op::Set {
        field,
        value: Box::new(0.75_f32),
    });
    game.edit(Edit::new("Light").insert(level.player, PointLight::default()));
    game.edit(Edit::new("Dim").set_field::<PointLight>(level.player, "range", 3.0_f32));
    game.edit(Edit::new("Strip").remove::<Outline>(third).delete(first));
    game.apply(Op::SetDisabled {
        entity: second,
        disabled: true,
    });
    game.command("add.cube");
    let cube = game.find("Cube").unwrap();
    reparent(game, cube, level.player);
    reparent(game, fourth, cube);
    game.edit(lift(cube, 2.0));
    game.edit(Edit::new("Hang").spawn((Name::new("Lamp"), Transform::from_xyz(0.0, 0.0, 9.0))));
    let lamp = game.find("Lamp").unwrap();
    game.apply(Op::Place {
        entity: lamp,
        slot: Slot::last_under(Some(fourth)),
    });
}

#[track_caller]
fn assert_worked_on(game: &mut Game, level: &Level) {
    let [first, second, third, fourth] = level.bricks;
    assert_eq!(
        (height(game, third), game.resource::<ClearColor>().0),
        (7.0, Color::BLACK)
    );
    let material = game
        .resource::<Assets<StandardMaterial>>()
        .get(paint(game, level.player));
    assert_eq!(material.unwrap().metallic, 0.75);
    assert_eq!(game.get::<PointLight>(level.player).range, 3.0);
    assert!(game.world().get::<Outline>(third).is_none());
    assert!(
        [first, second]
            .iter()
            .all(|each| game.world().get::<Disabled>(*each).is_some())
    );
    let [cube, lamp] = ["Cube", "Lamp"].map(|name| game.find(name).unwrap());
    assert_eq!(game.get::<ChildOf>(cube).parent(), level.player);
    assert_eq!(game.get::<Children>(cube)[..], [fourth]);
    assert_eq!(game.get::<Children>(fourth)[..], [lamp]);
    assert_eq!((height(game, cube), game.count::<Mesh3d>()), (2.0, 2));
    assert!(
        game.position(lamp).distance(vec3(3.0, 3.0, 9.0)) < 1e-4,
        "{}",
        game.position(lamp)
    );
    assert_eq!(game.notices(), "");
}

#[test]
fn every_kind_of_change_outlasts_one_crash_after_another() {
    let home = Home::new();
    let (mut game, level) = home.play();
    work_on(&mut game, &level);
    game.frames(64);
    assert_worked_on(&mut game, &level);
    drop(game);

    // This one crashes before its level is there.
    let mut game = home.run();
    assert!(game.shows("Brick (3 of 4) Transform.translation.y = 7.0"));
    game.click_on("Recover");
    game.finish_opening();
    game.click_on("Changes");
    assert!(game.shows("Recovered “Add PointLight to Player” matches nothing yet"));
    drop(game);

    for _ in 0..2 {
        let (mut game, level) = home.recover();
        assert_worked_on(&mut game, &level);
        assert!(game.shows("Brick Transform.translation.y:  0  →  7") && !game.shows("Not now"));
        assert_eq!(fs::read_dir(home.recovery()).unwrap().count(), 1);
    }
}

#[test]
fn unkept_changes_of_the_first_format_are_offered_and_come_back_whole() {
    let home = Home::new();
    for name in ["changes.ron", "recovered.scn.ron"] {
        home.leave(
            name,
            &fs::read_to_string(project_file("tests/files/unkept-1").join(name)).unwrap(),
        );
    }
    let (mut game, level) = home.recover();
    assert_worked_on(&mut game, &level);
}

#[test]
fn an_edit_that_panics_the_game_in_its_own_frame_is_offered_and_can_be_left_out() {
    let home = Home::new();
    let fragile = |app: &mut App| {
        app.add_systems(PostUpdate, |players: Query<&Transform, With<Player>>| {
            assert!(players.iter().all(|player| player.translation.y < 100.0));
        });
    };
    let mut game = home.run_with(fragile);
    let level = spawn_level(&mut game);
    game.edit(lift(level.bricks[0], 5.0));
    game.resource_mut::<EditQueue>()
        .push(lift(level.player, 200.0));
    assert!(catch_unwind(AssertUnwindSafe(move || game.update())).is_err());

    let mut game = home.run_with(fragile);
    let level = spawn_level(&mut game);
    assert_eq!(height(&game, level.bricks[0]), 0.0);
    game.click_on("Player Transform.translation.y = 200.0");
    game.click_on("Recover");
    assert_eq!(
        [level.bricks[0], level.player].map(|each| height(&game, each)),
        [5.0, 1.0]
    );
}

#[test]
fn only_a_normal_exit_leaves_no_offer() {
    for (exit, is_offered) in [(AppExit::Success, false), (AppExit::from_code(130), true)] {
        let home = Home::new();
        let (mut game, level) = home.play();
        game.edit(lift(level.player, 5.0));
        game.command("add.cube");
        game.world_mut().write_message(exit);
        game.frames(1);
        drop(game);
        assert_eq!(home.has_offer(), is_offered);
        assert_eq!(
            fs::read_dir(home.recovery()).unwrap().count(),
            usize::from(is_offered)
        );
    }
}

#[test]
fn kept_and_undone_changes_are_not_offered() {
    let home = Home::new();
    let (mut game, level) = home.play();
    game.edit(lift(level.player, 5.0));
    game.command("tweaks.keep");
    let steps = game.history().len();
    game.edit(lift(level.player, 6.0));
    work_on(&mut game, &level);
    while game.history().len() > steps {
        game.undo();
    }
    game.frames(64);
    drop(game);
    assert!(!home.has_offer());
    drop(home.play());
    assert!(!home.has_offer(), "an applied tweak is no unkept change");
}

#[test]
fn a_recovered_value_wins_over_a_kept_one_and_follows_a_respawn_until_it_is_kept() {
    let home = Home::new();
    let (mut game, level) = home.play();
    game.edit(lift(level.player, 5.0));
    game.command("tweaks.keep");
    game.edit(lift(level.player, 6.0));
    drop(game);

    let (mut game, level) = home.recover();
    assert_eq!(height(&game, level.player), 6.0);
    game.world_mut().despawn(level.player);
    let player = spawn_level(&mut game).player;
    assert_eq!(
        (
            height(&game, player),
            game.resource::<Changes>().fields.len()
        ),
        (6.0, 1)
    );
    game.command("tweaks.keep");
    drop(game);
    let (game, level) = home.play();
    assert!(height(&game, level.player) == 6.0 && !game.shows("Not now"));
}

#[test]
fn an_edit_outlives_the_entity_that_the_game_despawned_before_the_crash() {
    let home = Home::new();
    let (mut game, level) = home.play();
    game.edit(lift(level.player, 5.0));
    game.world_mut().despawn(level.player);
    game.edit(lift(level.bricks[0], 2.0));
    drop(game);
    let (game, level) = home.recover();
    assert_eq!(height(&game, level.player), 5.0);
}

#[test]
fn twins_are_told_apart_by_their_spots_or_their_turns_and_never_guessed() {
    let spawn = |game: &mut Game, count: usize, offset: f32| {
        let bricks =
            (0..count).map(move |x| (Brick, Transform::from_xyz(x as f32 + offset, 0.0, 0.0)));
        let all: Vec<_> = bricks
            .map(|brick| game.world_mut().spawn(brick).id())
            .collect();
        game.frames(30);
        all
    };
    for (before, after, offset, lifted) in [
        (4, 9, 0.0, Some(2)),
        (4, 4, 0.5, Some(2)),
        (4, 5, 0.5, None),
        (1500, 1400, 0.0, Some(2)),
    ] {
        let home = Home::new();
        let mut game = home.run();
        let bricks = spawn(&mut game, before, 0.0);
        game.edit(lift(bricks[2], 5.0));
        drop(game);
        let mut game = home.run();
        game.click_on("Recover");
        let bricks = spawn(&mut game, after, offset);
        assert_eq!(
            bricks.iter().position(|each| height(&game, *each) == 5.0),
            lifted
        );
    }
}

#[test]
fn what_cannot_come_back_is_named_in_the_offer() {
    let home = Home::new();
    let (mut game, level) = home.play();
    let sphere = game.world_mut().add_asset::<Mesh>(Sphere::default());
    game.edit(Edit::new("Swap").set_field::<Mesh3d>(level.player, "0", sphere));
    game.edit(Edit::new("Add").spawn((Name::new("Wall"), Brick)));
    drop(game);
    let game = home.run();
    let widgets = game.resource::<crate::labels::Labels>().widgets();
    for start in ["Player Mesh3d.0: its value holds", "Wall, Brick: left out"] {
        assert!(
            widgets.iter().any(|each| each.label.starts_with(start)),
            "{start}"
        );
    }
}

#[test]
fn running_games_leave_each_others_changes_and_offers_alone() {
    let home = Home::new();
    let (mut game, level) = home.play();
    game.edit(lift(level.player, 5.0));
    let mut other = home.run();
    assert!(!other.shows("Recover"));
    other.world_mut().write_message(AppExit::Success);
    other.frames(1);
    drop(game);

    let mut offered = home.run();
    assert!(offered.shows("Recover") && !home.has_offer());
    offered.click_on("Not now");
    assert!(!offered.shows("Recover") && home.has_offer());
    offered.click_on("Changes");
    offered.click_on("Recover…");
    offered.click_on("Discard");
    assert!(!home.has_offer());
}

#[test]
fn the_offer_takes_neither_the_input_nor_the_keys() {
    let home = Home::new();
    let (mut game, level) = home.play();
    game.edit(lift(level.player, 5.0));
    drop(game);
    let mut game = home.run();
    game.press(&[KeyCode::Escape]);
    game.press(&[KeyCode::F11]);
    game.frames(5);
    assert!(*game.resource::<InputOwner>() == InputOwner::Game);
    game.press(&[KeyCode::F11]);
    assert!(game.shows("Recover"));
}

#[test]
fn with_a_file_open_only_the_games_own_entities_are_in_the_offer() {
    let home = Home::new();
    let (mut game, level) = home.play();
    let scene = r#"(entities: {7: (components: {"bevy_ecs::name::Name": "Door", "bevy_camera::visibility::Visibility": Visible})})"#;
    let path = game.write("level.scn.ron", scene);
    game.open(&path);
    let door = game.find("Door").unwrap();
    game.edit(
        Edit::new("Hide")
            .insert(door, Visibility::Hidden)
            .insert(door, PointLight::default()),
    );
    game.command("add.cube");
    game.edit(lift(level.player, 5.0));
    game.save("level.scn.ron");
    game.command("file.new");
    drop(game);

    let game = home.run();
    let widgets = game.resource::<crate::labels::Labels>().widgets();
    assert!(game.shows("Player Transform.translation.y = 5.0"));
    assert!(
        !widgets
            .iter()
            .any(|each| each.label.contains("Door") || each.label.contains("Cube"))
    );
}

#[test]
fn an_import_and_a_duplicate_come_back_with_their_edits() {
    let home = Home::new();
    let (mut game, level) = home.play();
    let cart = crate::support::files::write_model(
        home.0.path(),
        "cart.gltf",
        &crate::support::files::cart(),
    );
    game.import(&cart);
    let body = game.find("Body").unwrap();
    game.edit(lift(body, 4.0));
    game.select([level.player]);
    game.command("edit.duplicate");
    let meshes = game.count::<Mesh3d>();
    drop(game);
    let (mut game, _) = home.recover();
    assert_eq!(
        (
            game.count::<Mesh3d>(),
            game.named::<Transform>("Body").translation.y
        ),
        (meshes, 4.0)
    );
}

#[test]
fn a_quiet_frame_does_no_work_and_a_drag_little() {
    let home = Home::new();
    let (mut game, level) = home.play();
    let passes = |game: &Game| game.resource::<Journal>().passes;
    for frame in 0..128 {
        game.resource_mut::<EditQueue>()
            .push(lift(level.player, 2.0 + frame as f32));
        game.frames(1);
    }
    game.frames(1);
    let after_drag = passes(&game);
    game.frames(200);
    assert!(
        after_drag < 25 && passes(&game) == after_drag,
        "{after_drag}"
    );
    drop(game);
    assert!(home.run().shows("Player Transform.translation.y = 129.0"));
}

#[test]
fn a_damaged_or_newer_record_is_named_and_stays_until_it_is_discarded() {
    for (text, cause) in [
        ("", "it is empty"),
        ("(entries: [(of: ", "it is damaged"),
        ("// Vantage unkept changes format 2\n()", "needs a newer"),
    ] {
        let home = Home::new();
        home.leave("changes.ron", text);
        let mut game = home.run();
        let widgets = game.resource::<crate::labels::Labels>().widgets();
        assert!(widgets.iter().any(|each| each.label.contains(cause)) && !game.shows("Recover"));
        game.click_on("Discard");
        assert_eq!(fs::read_dir(home.recovery()).unwrap().count(), 0);
    }
}

#[test]
fn a_recovered_change_whose_level_was_never_reached_is_offered_again() {
    let home = Home::new();
    let (mut game, level) = home.play();
    game.edit(lift(level.player, 7.0));
    drop(game);

    let mut at_the_menu = home.run();
    at_the_menu.click_on("Recover");
    at_the_menu.world_mut().write_message(AppExit::Success);
    at_the_menu.frames(1);
    drop(at_the_menu);

    let (mut game, level) = home.recover();
    game.frames(5);
    assert_eq!(height(&game, level.player), 7.0);
}
