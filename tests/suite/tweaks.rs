//! The Changes panel, kept tweaks, and who wrote a value.

mod crashes;
mod merging;
mod order;
mod unnamed;

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{
    internals::{
        edit::{changes::Changes, field::Owner, op::Op},
        tweaks::kept::{FILE_NAME, KeptTweaks, Status},
        ui::panels::changes,
    },
    prelude::*,
};
use std::{fs, path::Path, time::Duration};

#[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
#[reflect(Component)]
#[type_path = "game"]
pub struct HeroStats {
    speed: f32,
    lives: i32,
    r#type: String,
    alive: bool,
    initial: char,
    home: Vec3,
    cell: IVec2,
    facing: Quat,
    tint: Color,
    width: Val,
    mood: Mood,
    pet: Option<Pet>,
    route: Vec<Vec2>,
    pair: (u8, f64),
    rest: Duration,
}

impl HeroStats {
    pub fn with_pet() -> Self {
        Self {
            pet: Some(default()),
            ..default()
        }
    }
}

#[derive(Reflect, Clone, Debug, Default, PartialEq)]
enum Mood {
    #[default]
    Calm,
    Angry {
        at: String,
    },
}

#[derive(Reflect, Clone, Debug, Default, PartialEq)]
struct Pet {
    age: u32,
}

#[derive(Resource, Reflect, Default)]
#[reflect(Resource)]
#[type_path = "game"]
pub struct Gravity(f32);

/// A game whose tweaks are in `folder`: a hero in a party, and a resource.
fn run_in(folder: &Path) -> (Game, Entity) {
    let mut game = Game::custom(|app, editor| {
        app.init_resource::<Gravity>()
            .add_plugins(editor.tweaks_file(folder.join(FILE_NAME)));
    });
    let party = game.spawn("Party", (Transform::default(), Visibility::default()));
    let hero = game.cube("The \"hero\"", Vec3::ZERO);
    game.insert(hero, (HeroStats::with_pet(), ChildOf(party)));
    (game, hero)
}

fn material_of(game: &Game, entity: Entity) -> AssetId<StandardMaterial> {
    game.get::<MeshMaterial3d<StandardMaterial>>(entity).id()
}

fn tune(game: &mut Game, hero: Entity) {
    game.select([hero]);
    game.edit(
        Edit::new("Tune")
            .set_field::<HeroStats>(hero, "speed", 1e-7_f32)
            .set_field::<HeroStats>(hero, "lives", -3)
            .set_field::<HeroStats>(hero, "r#type", "a \"b\" \\ {c}\né".to_owned())
            .set_field::<HeroStats>(hero, "alive", true)
            .set_field::<HeroStats>(hero, "initial", '\'')
            .set_field::<HeroStats>(hero, "home.y", 2.0_f32)
            .set_field::<HeroStats>(hero, "cell", ivec2(1, -2))
            .set_field::<HeroStats>(hero, "facing", Quat::from_xyzw(0.0, 1.0, 0.0, 0.0))
            .set_field::<HeroStats>(hero, "tint", Color::srgb(1.0, 0.5, 0.0))
            .set_field::<HeroStats>(hero, "width", px(12))
            .set_field::<HeroStats>(hero, "mood", Mood::Angry { at: "bees".into() })
            .set_field::<HeroStats>(hero, "pet.0.age", 4_u32)
            .set_field::<HeroStats>(hero, "route", vec![Vec2::X, Vec2::Y])
            .set_field::<HeroStats>(hero, "pair", (1_u8, 0.5))
            .set_field::<HeroStats>(hero, "rest", Duration::from_millis(1500))
            .set_resource_field::<Gravity>("0", 1.6_f32),
    );
    let field = Owner::Asset(material_of(game, hero).untyped())
        .field("metallic")
        .unwrap();
    game.apply(Op::Set {
        field,
        value: Box::new(0.75_f32),
    });
}

#[test]
fn copy_as_rust_compiles_and_sets_the_same_values() {
    let folder = tempfile::tempdir().unwrap();
    let (mut game, hero) = run_in(folder.path());
    tune(&mut game, hero);
    assert_eq!(
        format!("{{\n{}}}\n", changes::all_as_rust(game.world())),
        include_str!("../files/copied.rs.txt")
    );

    let (hero_stats, gravity, standard_material) = (
        &mut HeroStats::default(),
        &mut Gravity(0.0),
        &mut StandardMaterial::default(),
    );
    include!("../files/copied.rs.txt");
    assert_eq!(
        (&*hero_stats, gravity.0, standard_material.metallic),
        (game.get::<HeroStats>(hero), 1.6, 0.75)
    );
}

#[test]
fn kept_tweaks_are_applied_in_the_next_run_to_entities_spawned_late() {
    let folder = tempfile::tempdir().unwrap();
    let (mut game, hero) = run_in(folder.path());
    tune(&mut game, hero);
    game.click_on("Changes");
    game.click_on("Keep tweaks");
    let first_format = include_str!("../files/tweaks-v1.ron");
    assert_eq!(
        fs::read_to_string(folder.path().join(FILE_NAME)).unwrap(),
        first_format
    );

    let (mut next, again) = run_in(folder.path());
    assert_eq!(
        (next.get::<HeroStats>(again), next.resource::<Gravity>().0),
        (game.get::<HeroStats>(hero), 1.6)
    );
    assert_eq!(
        next.resource::<Assets<StandardMaterial>>()
            .get(material_of(&next, again))
            .unwrap()
            .metallic,
        0.75
    );
    assert_eq!((next.history().len(), next.notices()), (0, String::new()));
    next.command("tweaks.keep");
    assert_eq!(
        fs::read_to_string(folder.path().join(FILE_NAME)).unwrap(),
        first_format
    );
}

#[test]
fn a_tweak_that_fits_nothing_or_several_things_is_listed_and_stays_in_the_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    let tweak = |name, value| {
        format!(
            "(entity: [\"{name}\"], component: \"game::HeroStats\", field: \".lives\", value: {value}),"
        )
    };
    fs::write(
        &path,
        format!(
            "[{}{}{}]",
            tweak("Nobody", "1"),
            tweak("Twin", "2"),
            tweak("Odd", "\"many\"")
        ),
    )
    .unwrap();
    let (mut game, hero) = run_in(folder.path());
    let spawned = ["Twin", "Twin", "Odd"].map(|name| {
        game.world_mut()
            .spawn((Name::new(name), HeroStats::default()))
            .id()
    });
    game.click_on("Changes");
    assert!(
        spawned
            .iter()
            .all(|entity| game.get::<HeroStats>(*entity).lives == 0)
    );
    assert!(
        game.shows("Nobody HeroStats.lives matches nothing yet")
            && game.shows("Twin HeroStats.lives matches 2 things, so it is not applied")
    );
    assert!(matches!(
        game.resource::<KeptTweaks>().tweaks[2].1,
        Status::Refused(_)
    ));
    game.edit(Edit::new("Tune").set_field::<HeroStats>(hero, "lives", 9));
    game.command("tweaks.keep");
    assert_eq!(
        fs::read_to_string(&path).unwrap().matches("value:").count(),
        4
    );

    fs::write(&path, "[(entity: ").unwrap();
    let (mut game, hero) = run_in(folder.path());
    game.assert_notice("line 1, column 11");
    game.edit(Edit::new("Tune").set_field::<HeroStats>(hero, "lives", 9));
    game.command("tweaks.keep");
    assert_eq!(fs::read_to_string(&path).unwrap(), "[(entity: ");
}

#[test]
fn changes_show_first_and_present_values_and_agree_with_undo() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::X);
    for x in [2.0_f32, 3.0] {
        game.edit(Edit::new("Move").set_field::<Transform>(cube, "translation.x", x));
    }
    game.click_on("Changes");
    assert!(game.shows("Cube Transform.translation.x:  1  →  3"));
    game.click_on("Revert");
    assert_eq!(
        (
            game.position(cube).x,
            game.resource::<Changes>().fields.len()
        ),
        (1.0, 0)
    );
    game.undo();
    assert!(game.shows("Cube Transform.translation.x:  1  →  3"));
}

#[test]
fn an_overwritten_edit_names_the_line_and_can_be_pinned() {
    const LINE: u32 = line!() + 3;
    fn level(mut cubes: Query<&mut Transform, With<Mesh3d>>) {
        for mut cube in &mut cubes {
            cube.translation.y = 0.0;
        }
    }
    let mut game = Game::with(|app| {
        app.add_systems(Update, level);
    });
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    game.edit(
        Edit::new("Lift")
            .set_field::<Transform>(cube, "translation.y", 3.0_f32)
            .set_field::<Transform>(cube, "scale.x", 2.0_f32),
    );
    assert!(game.shows(&format!(
        "The game overwrote translation.y, at tweaks.rs:{LINE}."
    )));
    // On its first frame a floating notice is only measured.
    game.frames(1);
    game.click_on("Pin my value");
    game.frames(200);
    assert_eq!(game.position(cube).y, 3.0);
    assert!(!game.shows("Pin my value"), "the scale was left alone");
    game.click_on("Unpin");
    assert_eq!(game.position(cube).y, 0.0);
}

#[test]
fn what_the_add_menu_wrote_is_credited_to_the_editor() {
    use bevy_vantage::internals::edit::changes::{is_editors, last_writer};
    let mut game = Game::new();
    let theirs = game.cube("Crate", Vec3::ZERO);
    game.command("add.sphere");
    let ours = game.find("Sphere").unwrap();
    let place = game.world().component_id::<Transform>().unwrap();
    let by_editor = [ours, theirs]
        .map(|entity| is_editors(last_writer(game.world_mut(), entity, place).unwrap()));
    assert_eq!(by_editor, [true, false]);
}

#[test]
fn starting_a_new_scene_costs_no_kept_tweak() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(FILE_NAME);
    let kept = include_str!("../files/tweaks-v1.ron");
    fs::write(&path, kept).unwrap();
    let (mut game, hero) = run_in(folder.path());
    game.command("file.new");
    game.command("tweaks.keep");
    assert_eq!(fs::read_to_string(&path).unwrap(), kept);

    // Paused, so that nothing looks for the tweaks' entities in between.
    game.press(&[KeyCode::F9]);
    game.world_mut().despawn(hero);
    game.command("file.new");
    game.command("tweaks.keep");
    assert_eq!(fs::read_to_string(&path).unwrap(), kept);
}

#[test]
fn tweaks_find_an_entity_by_the_name_and_parent_that_the_game_gives_it() {
    let folder = tempfile::tempdir().unwrap();
    let (mut game, hero) = run_in(folder.path());
    game.edit(Edit::new("Rename").set_field::<Name>(hero, "", Name::new("Fast")));
    game.edit(Edit::new("Free").remove::<ChildOf>(hero));
    game.edit(Edit::new("Tune").set_field::<HeroStats>(hero, "lives", 9));
    game.command("tweaks.keep");

    let (next, hero) = run_in(folder.path());
    assert_eq!(
        (
            next.get::<Name>(hero).as_str(),
            next.get::<HeroStats>(hero).lives
        ),
        ("Fast", 9)
    );
}

#[test]
fn a_tweak_finds_an_unnamed_entity_by_any_of_its_components() {
    #[derive(Component)]
    struct Boss;
    let folder = tempfile::tempdir().unwrap();
    let tweak =
        r#"[(entity: ["HeroStats"], component: "game::HeroStats", field: ".lives", value: 5)]"#;
    fs::write(folder.path().join(FILE_NAME), tweak).unwrap();
    let (mut game, hero) = run_in(folder.path());
    let boss = game.world_mut().spawn((Boss, HeroStats::default())).id();
    game.frames(3);
    assert!(game.shows("Boss"));
    assert_eq!(
        [boss, hero].map(|each| game.get::<HeroStats>(each).lives),
        [5, 0]
    );
}

#[test]
fn a_map_whose_keys_reflection_cannot_hash_is_kept_and_saved() {
    use bevy::platform::collections::{HashMap, HashSet};
    #[derive(Reflect, Clone, Debug, PartialEq, Eq, Hash)]
    enum Tool {
        Axe,
    }
    #[derive(Component, Reflect, Clone, Debug, Default, PartialEq)]
    #[reflect(Component)]
    struct Board {
        cells: HashMap<(i32, i32), u8>,
        tools: HashSet<Tool>,
    }
    let board = Board {
        cells: [((1, -2), 3)].into(),
        tools: [Tool::Axe].into(),
    };
    let folder = tempfile::tempdir().unwrap();
    let (mut game, _) = run_in(folder.path());
    let entity = game.spawn("Board", Board::default());
    game.edit(Edit::new("Fill").insert(entity, board.clone()));
    bevy_vantage::internals::tweaks::keeping::keep(game.world_mut());

    let (mut next, _) = run_in(folder.path());
    next.spawn("Board", Board::default());
    assert_eq!(next.named::<Board>("Board"), board);
    let mut reopened = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(reopened.named::<Board>("Board"), board);
}

#[test]
fn a_discarded_tweak_can_be_kept_again() {
    use bevy_vantage::internals::tweaks::keeping;
    let folder = tempfile::tempdir().unwrap();
    let is_in_file = || {
        fs::read_to_string(folder.path().join(FILE_NAME))
            .unwrap()
            .contains(".lives")
    };
    let (mut game, hero) = run_in(folder.path());
    game.edit(Edit::new("Tune").set_field::<HeroStats>(hero, "lives", 9));
    keeping::keep(game.world_mut());
    let address = game.resource::<KeptTweaks>().tweaks[0].0.address.clone();
    keeping::discard(game.world_mut(), &address);
    assert!(!is_in_file());
    keeping::keep(game.world_mut());
    assert!(is_in_file());
}
