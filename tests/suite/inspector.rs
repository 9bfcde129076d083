//! The inspector, through egui_kittest.

use crate::support::{
    Game,
    panels::{Panels, Using, panels},
};
use bevy::{platform::collections::HashMap, prelude::*};
use bevy_vantage::egui;
use egui_kittest::kittest::Queryable;

#[derive(Component, Reflect, Default, Debug, PartialEq, Clone)]
#[reflect(Component, Default)]
struct Squad {
    morale: f32,
    orders: Option<Orders>,
    members: Vec<Entity>,
    supplies: HashMap<String, u32>,
}

#[derive(Reflect, Default, Debug, PartialEq, Clone)]
struct Orders {
    patience: u32,
    password: String,
}

#[derive(Resource, Default)]
struct Noticed {
    transforms: usize,
    materials: usize,
}

fn notice(
    moved: Query<(), (Changed<Transform>, With<Mesh3d>)>,
    mut events: MessageReader<AssetEvent<StandardMaterial>>,
    mut noticed: ResMut<Noticed>,
) {
    noticed.transforms += moved.iter().count();
    noticed.materials += events
        .read()
        .filter(|event| matches!(event, AssetEvent::Modified { .. }))
        .count();
}

fn inspecting(mut game: Game, entities: &[Entity]) -> Panels {
    game.select(entities.iter().copied());
    panels(game)
}

fn base_color(game: &Game, entity: Entity) -> Color {
    let handle = game.get::<MeshMaterial3d<StandardMaterial>>(entity);
    game.resource::<Assets<StandardMaterial>>()
        .get(handle)
        .unwrap()
        .base_color
}

#[test]
fn looking_changes_nothing_and_editing_does() {
    let mut game = Game::with(|app| {
        app.init_resource::<Noticed>().add_systems(Update, notice);
    });
    let cube = game.cube("Cube", vec3(0.123_456_7, 0.0, 0.0));
    let mut panels = inspecting(game, &[cube]);
    panels.state_mut().insert_resource(Noticed::default());
    panels.click("Translation X");
    panels.key_press(egui::Key::Enter);
    panels.run_steps(100);
    let noticed = |panels: &Panels| {
        (
            panels.state().resource::<Noticed>().transforms,
            panels.state().resource::<Noticed>().materials,
        )
    };
    assert_eq!(noticed(&panels), (0, 0));

    panels.enter("Rotation Y", "90");
    panels.enter("Base color hex", "#FF0000");
    assert_eq!(noticed(&panels), (1, 1));
    assert!(
        panels
            .state()
            .get::<Transform>(cube)
            .forward()
            .abs_diff_eq(Vec3::NEG_X, 1e-5)
    );
    assert_eq!(panels.value("Rotation Y"), "90°");
    assert_eq!(
        base_color(panels.state(), cube).to_srgba().to_hex(),
        "#FF0000"
    );
    panels.click("Undo");
    assert_eq!(base_color(panels.state(), cube), Color::WHITE);
}

#[test]
fn nested_options_lists_maps_and_entities_show_and_are_edited() {
    let mut game = Game::new();
    let [ada, bob] = ["Scout", "Medic"].map(|name| game.spawn(name, ()));
    let first = Squad {
        orders: Some(default()),
        members: vec![ada],
        supplies: [("rope".into(), 2)].into(),
        ..default()
    };
    let squad = game.spawn("Unit", first.clone());
    let mut panels = inspecting(game, &[squad]);
    panels.enter("Patience", "7");
    panels.enter("Password", "\"quoted\" <b>");
    panels.enter("\"rope\"", "9");
    panels.click("0: Scout");
    panels.type_text("medic");
    panels.key_press(egui::Key::Enter);
    panels.run_steps(4);
    panels.click("Add an item");
    let orders = Some(Orders {
        patience: 7,
        password: "\"quoted\" <b>".into(),
    });
    let expected = Squad {
        orders,
        members: vec![bob, bob],
        supplies: [("rope".into(), 9)].into(),
        morale: 0.0,
    };
    assert_eq!(panels.state().get::<Squad>(squad), &expected);

    panels.click("Orders");
    panels.click("None");
    assert_eq!(panels.state().get::<Squad>(squad).orders, None);
    (0..6).for_each(|_| panels.click("Undo"));
    assert_eq!(panels.state().get::<Squad>(squad), &first);
}

#[test]
fn an_immutable_component_is_edited_by_reinsertion() {
    let mut game = Game::new();
    let [old, new] = ["Old home", "New home"].map(|name| game.spawn(name, ()));
    let child = game.spawn("Child", ChildOf(old));
    let mut panels = inspecting(game, &[child]);
    panels.click("ChildOf");
    panels.click("Value: Old home");
    panels.type_text("new home");
    panels.key_press(egui::Key::Enter);
    panels.run_steps(4);
    assert_eq!(**panels.state().get::<Children>(new), [child]);
    assert!(panels.state().world().get::<Children>(old).is_none());
}

#[test]
fn a_despawned_selection_leaves_nothing_behind() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    let mut panels = inspecting(game, &[cube]);
    panels.click("Translation X");
    panels.state_mut().world_mut().despawn(cube);
    panels.run_steps(3);
    assert!(panels.shows("Nothing is selected") && !panels.shows("Translation"));
    assert_eq!(panels.state().selected(), []);
    let notices = &panels
        .state()
        .resource::<bevy_vantage::internals::notices::Notices>()
        .0;
    let said = Vec::from_iter(
        notices
            .iter()
            .map(|it| (it.severity, it.text.starts_with("Cube was despawned"))),
    );
    assert_eq!(
        said,
        [(bevy_vantage::internals::notices::Severity::Info, true)]
    );
}

#[test]
fn what_people_edit_comes_first_and_missing_reflection_is_explained() {
    #[derive(Component)]
    struct Secret(#[expect(dead_code)] u8);
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.insert(cube, (Secret(1), Squad::default()));
    let mut panels = inspecting(game, &[cube]);
    let tops = ["Squad", "Transform", "MeshMaterial3d<StandardMaterial>"]
        .map(|title| panels.get_by_label(title).rect().top());
    assert!(tops.is_sorted());
    assert!(panels.shows("Reflect this type") && !panels.shows("GlobalTransform"));
    panels.enter("Filter components", "global");
    assert!(panels.shows("GlobalTransform") && !panels.shows("Squad"));
}

#[test]
fn several_entities_are_edited_in_what_they_share() {
    let mut game = Game::new();
    let cube = game.cube("Cube", vec3(1.0, 2.0, 3.0));
    let empty = game.spawn("Empty", Transform::from_xyz(4.0, 5.0, 6.0));
    let mut panels = inspecting(game, &[empty, cube]);
    assert!(!panels.shows("Mesh3d"));
    panels.enter("Translation Y", "9");
    assert_eq!(
        [cube, empty].map(|each| panels.state().position(each)),
        [vec3(1.0, 9.0, 3.0), vec3(4.0, 9.0, 6.0)]
    );
    assert_eq!(panels.state().history(), ["Set translation of 2 entities"]);
}

#[test]
fn components_are_added_copied_reset_and_removed() {
    let mut game = Game::new();
    let source = game.spawn(
        "Source",
        Squad {
            morale: 4.0,
            ..default()
        },
    );
    let target = game.spawn("Target", ());
    let mut panels = inspecting(game, &[source]);
    let from_menu = |panels: &mut Panels, entry| {
        panels.click("Squad menu");
        panels.click(entry);
        panels
            .state()
            .world()
            .get::<Squad>(target)
            .map(|squad| squad.morale)
    };
    from_menu(&mut panels, "Copy value");
    panels.click("Target");
    panels.get_by_label_contains("Add component").click();
    panels.run_steps(3);
    panels.type_text("sqad");
    panels.key_press(egui::Key::Enter);
    panels.run_steps(4);
    assert_eq!(from_menu(&mut panels, "Paste value"), Some(4.0));
    assert_eq!(from_menu(&mut panels, "Reset to default"), Some(0.0));
    assert_eq!(from_menu(&mut panels, "Remove component"), None);
}

#[test]
fn a_shared_asset_says_so_and_can_be_made_private_or_swapped() {
    let mut game = Game::new();
    let [first, second] = ["First", "Second"].map(|name| game.cube(name, Vec3::ZERO));
    let shared = game.get::<MeshMaterial3d<StandardMaterial>>(first).clone();
    game.insert(second, shared.clone());
    let mut panels = inspecting(game, &[second]);
    assert!(panels.shows("Shared by 2 entities"));
    panels.click("Make a private copy");
    panels.enter("Base color hex", "00FF00");
    assert!(!panels.shows("Shared by"));
    assert_eq!(
        [first, second].map(|each| base_color(panels.state(), each).to_srgba().to_hex()),
        ["#FFFFFF", "#00FF00"]
    );
    panels.click("Material: Made in code");
    panels.click("Of First");
    assert_eq!(
        panels
            .state()
            .get::<MeshMaterial3d<StandardMaterial>>(second),
        &shared
    );
}

#[test]
fn resources_and_states_are_edited_and_undone() {
    #[derive(Resource, Reflect)]
    #[reflect(Resource)]
    struct Rules {
        gravity: f32,
    }
    #[derive(States, Reflect, Clone, Debug, Default, PartialEq, Eq, Hash)]
    enum Phase {
        #[default]
        Menu,
        Playing,
    }
    #[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
    struct Hidden;
    let mut panels = panels(Game::with(|app| {
        app.insert_resource(Rules { gravity: 9.8 })
            .init_state::<Phase>()
            .init_state::<Hidden>()
            .register_type_mutable_state::<Phase>();
    }));
    panels.click("Resources");
    panels.enter("Gravity", "1,6");
    panels.click("States");
    assert!(panels.shows("Reflect this type"));
    panels.click("Current");
    panels.click("Playing");
    let now = |panels: &Panels| {
        (
            panels.state().resource::<Rules>().gravity,
            panels.state().resource::<State<Phase>>().get().clone(),
        )
    };
    assert_eq!(now(&panels), (1.6, Phase::Playing));
    panels.click("Undo");
    panels.click("Undo");
    assert_eq!(now(&panels), (9.8, Phase::Menu));
}

#[test]
fn a_drag_is_one_step_and_escape_takes_it_back() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.select([cube]);
    let field = game.widget("Translation X").center();
    game.drag(MouseButton::Left, field, field + vec2(100.0, 0.0));
    let moved = game.position(cube);
    assert!(moved.x > 0.5);
    game.start_drag(MouseButton::Left, field, field + vec2(100.0, 0.0));
    game.press(&[KeyCode::Escape]);
    game.point_at(field + 120.0);
    game.button(MouseButton::Left, false);
    assert_eq!((game.position(cube), game.history().len()), (moved, 1));
}

#[test]
fn a_dragged_coordinate_moves_a_sprite_by_pixels_and_its_layer_by_less() {
    let mut game = Game::flat();
    let hero = game.spawn("Hero", Sprite::from_color(Color::WHITE, Vec2::splat(40.0)));
    game.select([hero]);
    for name in ["Translation X", "Translation Z"] {
        let field = game.widget(name).center();
        game.drag(MouseButton::Left, field, field - vec2(100.0, 0.0));
    }
    let moved = -game.position(hero);
    assert!(
        (50.0..=100.0).contains(&moved.x) && (0.5..=1.0).contains(&moved.z),
        "{moved}"
    );
}

#[test]
fn a_coordinate_far_from_the_origin_is_dragged_no_faster() {
    let mut game = Game::flat();
    let hero = game.spawn("Hero", Transform::from_xyz(5000.0, 0.0, 0.0));
    game.select([hero]);
    let field = game.widget("Translation X").center();
    game.drag(MouseButton::Left, field, field - vec2(100.0, 0.0));
    let moved = 5000.0 - game.position(hero).x;
    assert!((50.0..=100.0).contains(&moved), "{moved}");
}

#[test]
fn an_arrow_key_steps_a_sprite_without_rounding_it_to_a_pixel() {
    let mut game = Game::flat();
    let hero = game.spawn("Hero", Transform::from_xyz(0.5, 0.0, 0.0));
    game.select([hero]);
    game.click_on("Translation X");
    game.press(&[KeyCode::ArrowUp]);
    assert_eq!(game.position(hero).x, 0.51);
}

#[test]
fn a_piece_on_an_enlarged_board_does_not_outrun_the_pointer() {
    let mut game = Game::flat();
    let board = game.spawn("Board", Transform::from_scale(Vec3::splat(32.0)));
    let piece = game.spawn("Piece", (Transform::default(), ChildOf(board)));
    game.select([piece]);
    let field = game.widget("Translation X").center();
    game.drag(MouseButton::Left, field, field - vec2(100.0, 0.0));
    let moved = -game.position(piece).x;
    assert!((30.0..=450.0).contains(&moved), "{moved}");
}

#[test]
fn a_colour_is_set_in_the_material_of_each_selected_entity() {
    let mut game = Game::new();
    let cubes = ["First", "Second", "Third"].map(|name| game.cube(name, Vec3::ZERO));
    let mut panels = inspecting(game, &cubes[..2]);
    panels.enter("Base color hex", "00FF00");
    assert_eq!(
        cubes.map(|each| base_color(panels.state(), each).to_srgba().to_hex()),
        ["#00FF00", "#00FF00", "#FFFFFF"]
    );
}

#[test]
fn an_immutable_component_is_edited_by_inserting_it_again() {
    #[derive(Component, Reflect)]
    #[component(immutable)]
    #[reflect(Component)]
    struct Badge {
        rank: u32,
    }
    #[derive(Resource, Default)]
    struct Insertions(u32);
    let mut game = Game::with(|app| {
        app.init_resource::<Insertions>()
            .add_observer(|_: On<Insert, Badge>, mut seen: ResMut<Insertions>| seen.0 += 1);
    });
    let officer = game.spawn("Officer", Badge { rank: 1 });
    let mut panels = inspecting(game, &[officer]);
    panels.enter("Rank", "4");
    let game = panels.state();
    assert_eq!(
        (
            game.get::<Badge>(officer).rank,
            game.resource::<Insertions>().0
        ),
        (4, 2)
    );
}

#[test]
fn the_number_in_a_variant_can_be_plotted() {
    #[derive(Component, Reflect)]
    #[reflect(Component)]
    struct Gauge {
        reach: Val,
    }
    let mut game = Game::new();
    let gauge = game.spawn("Dial", Gauge { reach: px(12) });
    let mut panels = inspecting(game, &[gauge]);
    panels
        .get_by_role_and_label(egui::accesskit::Role::Label, "Reach")
        .click_secondary();
    panels.run_steps(4);
    panels.click("Plot over time");
    let watches = panels
        .state()
        .resource::<bevy_vantage::internals::timeline::watches::Watches>();
    assert_eq!(watches.0[0].field.path.to_string(), ".reach.0");
}

#[test]
fn markers_are_tags_and_a_librarys_components_are_folded_under_its_name() {
    use bevy_rapier2d::prelude::{RigidBody, Sensor};
    #[derive(Component)]
    struct Foe;
    #[derive(Component, Reflect)]
    #[reflect(Component)]
    struct Armed;
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.insert(
        cube,
        (Foe, Armed, Squad::default(), RigidBody::Fixed, Sensor),
    );
    let mut panels = inspecting(game, &[cube]);
    let [armed, foe, squad] =
        ["Armed", "Foe", "Squad"].map(|title| panels.get_by_label(title).rect());
    assert!(armed.top() == foe.top() && foe.bottom() < squad.top());
    panels.click("Armed");
    panels.click("Remove component");
    assert!(!panels.shows("Armed") && panels.state().world().get::<Armed>(cube).is_none());

    for title in ["Squad", "Transform", "MeshMaterial3d<StandardMaterial>"] {
        panels.click(title);
    }
    assert!(!panels.shows("RigidBody") && !panels.shows("Sensor"));
    panels.click("bevy_rapier2d (2)");
    assert!(panels.shows("RigidBody") && panels.shows("Sensor"));
}

#[test]
fn a_game_with_many_resources_has_them_closed_until_the_filter_narrows_them() {
    #[derive(Resource, Reflect, Default)]
    #[reflect(Resource)]
    struct Tuning<const N: usize> {
        bounce: f32,
    }
    let mut panels = panels(Game::with(|app| {
        macro_rules! add {
            ($($n:literal)*) => { $(app.register_type::<Tuning<$n>>().init_resource::<Tuning<$n>>();)* };
        }
        add!(0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 777);
    }));
    panels.click("Resources");
    assert!(panels.shows("Tuning<777>") && !panels.shows("Bounce"));
    panels.click("Filter resources");
    panels.type_text("777");
    assert!(panels.shows("Bounce"));
}
