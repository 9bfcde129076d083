//! Files in the shapes that earlier versions of Bevy wrote.

use crate::support::Game;
use bevy::{camera::ScalingMode, post_process::bloom::Bloom, prelude::*};

const TRANSFORM: &str = "bevy_transform::components::transform::Transform";

fn open(text: &str) -> Game {
    let mut game = Game::standalone();
    game.open(&game.write("old.scn.ron", text));
    game
}

/// A parent at (1, 2, 3), turned half round about Y, with a child one unit along X.
#[track_caller]
fn assert_family(mut game: Game) {
    let child = game.find("Child").expect("the child has its name");
    assert_eq!(game.warnings(), "");
    assert!(
        game.position(child).abs_diff_eq(vec3(0.0, 2.0, 3.0), 1e-5),
        "{}",
        game.position(child)
    );
    assert_eq!(Game::opening(&game.save("new.scn.ron")).warnings(), "");
}

#[test]
fn bevy_0_8_wraps_each_value_in_its_type() {
    let leaf = |kind: &str, value: &str| format!(r#"{{"type": "{kind}", "value": {value}}}"#);
    let transform = |at, turn| {
        let (at, turn, scale) = (
            leaf("glam::f32::vec3::Vec3", at),
            leaf("glam::quat::Quat", turn),
            leaf("glam::vec3::Vec3", "(1.0, 1.0, 1.0)"),
        );
        format!(
            r#"{{"type": "{TRANSFORM}", "struct": {{"translation": {at}, "rotation": {turn}, "scale": {scale}}}}}"#
        )
    };
    assert_family(open(&format!(
        r#"[(entity: 0, components: [{}]), (entity: 1, components: [{},
            {{"type": "bevy_core::name::Name", "struct": {{"hash": {}, "name": {}}}}},
            {{"type": "bevy_hierarchy::components::parent::Parent", "tuple_struct": [{}]}}])]"#,
        transform("(1.0, 2.0, 3.0)", "(0.0, 1.0, 0.0, 0.0)"),
        transform("(1.0, 0.0, 0.0)", "(0.0, 0.0, 0.0, 1.0)"),
        leaf("u64", "5"),
        leaf("alloc::borrow::Cow<str>", "\"Child\""),
        leaf("bevy_ecs::entity::Entity", "0"),
    )));
}

#[test]
fn vectors_names_and_links_of_each_later_version() {
    let (named, flat) = ("(x: 1.0, y: 2.0, z: 3.0)", "(1.0, 2.0, 3.0)");
    let (named_turn, flat_turn) = ("(x: 0.0, y: 1.0, z: 0.0, w: 0.0)", "(0.0, 1.0, 0.0, 0.0)");
    let (old_name, new_name) = (
        r#""bevy_core::name::Name": (hash: 1, name: "Child")"#,
        r#""bevy_ecs::name::Name": "Child""#,
    );
    let (parent, child_of) = (
        "bevy_hierarchy::components::parent::Parent",
        "bevy_ecs::hierarchy::ChildOf",
    );
    for (id, at, turn, name, link, reference) in [
        (
            "0",
            named,
            flat_turn,
            old_name,
            parent,
            "((generation: 3, index: 0))",
        ),
        ("4", named, flat_turn, old_name, parent, "(4)"),
        (
            "4294967296",
            named,
            named_turn,
            old_name,
            parent,
            "(4294967296)",
        ),
        (
            "4294967296",
            flat,
            flat_turn,
            old_name,
            parent,
            "(4294967296)",
        ),
        (
            "4294967296",
            flat,
            flat_turn,
            new_name,
            child_of,
            "(4294967296)",
        ),
    ] {
        assert_family(open(&format!(
            r#"(entities: {{
                {id}: (components: {{"{TRANSFORM}": (translation: {at}, rotation: {turn}), "bevy_render::view::visibility::ComputedVisibility": ()}}),
                9: (components: {{"{TRANSFORM}": (translation: (1.0, 0.0, 0.0)), {name}, "{link}": {reference}}}),
            }})"#
        )));
    }
}

#[test]
fn moved_and_renamed_types_fields_and_colours() {
    let mut game = open(
        r#"(resources: {
            "bevy_pbr::light::ambient_light::AmbientLight": (color: Rgba(red: 1.0, green: 1.0, blue: 1.0, alpha: 1.0), brightness: 12.0),
            "bevy_time::time::Time<bevy_time::virt::Virtual>": (context: (paused: true)),
        }, entities: {2: (components: {
            "bevy_ecs::name::Name": "Old",
            "bevy_pbr::light::PointLight": (color: Rgba(red: 1.0, green: 0.5, blue: 0.0, alpha: 1.0), shadows_enabled: true),
            "bevy_render::view::visibility::Visibility": (is_visible: false),
            "bevy_core_pipeline::bloom::settings::BloomSettings": (intensity: 0.5, knee: 0.1),
            "bevy_scene::components::SceneRoot": (Path("gone.glb#Scene0")),
            "bevy_render::camera::projection::Projection": Orthographic((near: 0.0, far: 9.0, viewport_origin: (x: 0.5, y: 0.5),
                scaling_mode: FixedVertical(4.0), scale: 1.0, area: (min: (x: 0.0, y: 0.0), max: (x: 1.0, y: 1.0)))),
        })})"#,
    );
    let light = game.named::<PointLight>("Old");
    assert_eq!(
        (light.color, light.shadow_maps_enabled),
        (Color::srgb(1.0, 0.5, 0.0), true)
    );
    assert_eq!(
        (
            game.named::<Visibility>("Old"),
            game.named::<Bloom>("Old").intensity
        ),
        (Visibility::Hidden, 0.5)
    );
    let Projection::Orthographic(lens) = game.named("Old") else {
        panic!("{}", game.warnings())
    };
    assert!(matches!(
        lens.scaling_mode,
        ScalingMode::FixedVertical {
            viewport_height: 4.0
        }
    ));
    assert_eq!(game.count::<WorldAssetRoot>(), 1);
    assert_eq!(game.resource::<GlobalAmbientLight>().brightness, 12.0);
    assert!(game.warnings().contains("Bevy no longer has `knee`"));
    assert!(
        !game.resource::<Time<Virtual>>().is_paused(),
        "a file never sets the engine's clocks"
    );
    assert!(game.saved_text().contains("(context: (paused: true))"));
}

#[test]
fn a_games_own_type_has_its_vectors_and_references_migrated() {
    #[derive(Component, Reflect, Clone)]
    #[reflect(Component)]
    #[type_path = "old_game"]
    struct Patrol {
        route: Vec<Vec2>,
        leader: Option<Entity>,
    }
    let mut game = open(
        r#"(entities: {0: (components: {"bevy_ecs::name::Name": "Guard",
            "old_game::Patrol": (route: [(x: 1.0, y: 2.0)], leader: Some((generation: 0, index: 0)))})})"#,
    );
    let patrol = game.named::<Patrol>("Guard");
    assert_eq!(
        (patrol.route, patrol.leader),
        (vec![vec2(1.0, 2.0)], game.find("Guard"))
    );
}

#[test]
fn a_user_interface_of_bevy_0_15_comes_alive() {
    let red = "Srgba((red: 1.0, green: 0.0, blue: 0.0, alpha: 1.0))";
    let sides = "(left: Px(1.0), right: Px(2.0), top: Px(3.0), bottom: Px(4.0))";
    let place = "(start: None, span: Some(1), end: None)";
    let mut game = open(&format!(
        r#"(resources: {{}}, entities: {{4294967296: (components: {{
            "bevy_core::name::Name": (hash: 1, name: "Panel"),
            "bevy_ui::ui_node::Node": (display: Flex, position_type: Absolute, overflow: (x: Visible, y: Scroll),
                overflow_clip_margin: (visual_box: ContentBox, margin: 0.0), left: Auto, right: Auto, top: Auto,
                bottom: Auto, width: Percent(50.0), height: Px(80.0), min_width: Auto, min_height: Auto,
                max_width: Auto, max_height: Auto, aspect_ratio: None, align_items: Center, justify_items: Default,
                align_self: Auto, justify_self: Auto, align_content: Default, justify_content: Default,
                margin: {sides}, padding: {sides}, border: {sides}, flex_direction: Column, flex_wrap: NoWrap,
                flex_grow: 0.0, flex_shrink: 1.0, flex_basis: Auto, row_gap: Px(0.0), column_gap: Px(0.0),
                grid_auto_flow: Row, grid_template_rows: [], grid_template_columns: [], grid_auto_rows: [],
                grid_auto_columns: [], grid_row: {place}, grid_column: {place}),
            "bevy_ui::ui_node::BorderColor": ({red}),
            "bevy_ui::ui_node::BorderRadius": (top_left: Px(6.0), top_right: Px(0.0), bottom_left: Px(0.0), bottom_right: Px(0.0)),
            "bevy_ui::ui_node::BoxShadow": (color: {red}, x_offset: Px(2.0), y_offset: Px(3.0), spread_radius: Px(0.0), blur_radius: Px(1.0)),
            "bevy_ui::ui_node::ScrollPosition": (offset_x: 0.0, offset_y: 12.0),
            "bevy_ui::ui_node::ComputedNode": (stack_index: 0),
            "bevy_ui::widget::text::Text": ("Start"),
            "bevy_text::text::TextLayout": (justify: Center, linebreak: WordBoundary),
            "bevy_text::text::TextFont": (font: Weak(Uuid(uuid: "97128bb1-2588-480b-bdc6-87b4adbec477")),
                font_size: 33.0, font_smoothing: AntiAliased),
        }})}})"#
    ));
    assert_eq!(game.warnings(), "");
    let node = game.named::<Node>("Panel");
    assert_eq!(
        (node.width, node.margin.top, node.border_radius.top_left),
        (percent(50), px(3), px(6))
    );
    assert_eq!(node.box_sizing, Node::default().box_sizing);
    assert_eq!(
        game.named::<BorderColor>("Panel"),
        BorderColor::all(Color::srgb(1.0, 0.0, 0.0))
    );
    assert_eq!(game.named::<BoxShadow>("Panel").0[0].y_offset, px(3));
    assert_eq!(game.named::<ScrollPosition>("Panel").0, vec2(0.0, 12.0));
    assert_eq!(
        game.named::<TextFont>("Panel"),
        TextFont::from_font_size(33.0)
    );
}

#[test]
fn the_style_of_bevy_0_14_is_not_overwritten_by_its_layout() {
    let mut game = Game::opening_entities(
        r#"4294967296: (components: {"bevy_ecs::name::Name": "Bar",
            "bevy_ui::ui_node::Style": (width: Px(30.0), direction: Inherit),
            "bevy_ui::ui_node::Node": (stack_index: 0, calculated_size: (x: 30.0, y: 0.0))})"#,
    );
    assert_eq!(game.warnings(), "");
    assert_eq!(game.named::<Node>("Bar").width, px(30));
}

#[test]
fn a_games_new_fields_take_their_defaults_and_those_that_are_gone_are_named() {
    #[derive(Reflect, Clone, Debug, PartialEq)]
    struct Weapon {
        damage: u32,
        reach: f32,
    }
    #[derive(Reflect, Clone, Debug, PartialEq)]
    enum Mood {
        Angry { at: Entity, level: u8 },
    }
    #[derive(Component, Reflect, Clone, Debug, PartialEq)]
    #[reflect(Component, Default)]
    #[type_path = "grown"]
    struct Fighter {
        speed: f32,
        lives: Option<u8>,
        weapon: Weapon,
        moods: Vec<Mood>,
    }
    impl Default for Fighter {
        fn default() -> Self {
            let (damage, reach) = (1, 1.0);
            Self {
                speed: 5.0,
                lives: None,
                weapon: Weapon { damage, reach },
                moods: Vec::new(),
            }
        }
    }
    #[derive(Component, Reflect, Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
    #[reflect(Component, Serialize, Deserialize)]
    #[type_path = "grown"]
    struct Purse {
        #[serde(rename = "coins")]
        gold: u32,
    }
    #[derive(Component, Reflect, Clone, Debug, PartialEq)]
    #[reflect(Component)]
    #[type_path = "grown"]
    struct Rank(u8, String);

    let mut game = Game::opening_entities(
        r#"7: (components: {"bevy_ecs::name::Name": "Knight", "grown::Rank": (2), "grown::Purse": (coins: 9),
            "grown::Fighter": (lives: 3, weapon: (damage: 40), moods: [Angry(at: 7)], armour: "tin")})"#,
    );
    let at = game.find("Knight").unwrap();
    let (damage, reach) = (40, 0.0);
    assert_eq!(
        game.named::<Fighter>("Knight"),
        Fighter {
            speed: 5.0,
            lives: Some(3),
            weapon: Weapon { damage, reach },
            moods: vec![Mood::Angry { at, level: 0 }],
        }
    );
    assert_eq!(game.named::<Rank>("Knight"), Rank(2, String::new()));
    assert_eq!(game.named::<Purse>("Knight").gold, 9);
    let warnings = game.warnings();
    assert!(
        warnings.contains("Fighter no longer has `armour`, so its value \"tin\" is dropped")
            && warnings.contains("`reach` is missing, and Weapon has no #[reflect(Default)]")
            && !warnings.contains("speed")
            && !warnings.contains("Purse"),
        "{warnings}"
    );

    game.open(&game.write(
        "purse.scn.ron",
        r#"(entities: {7: (components: {"bevy_ecs::name::Name": "Knight", "grown::Purse": (coins: 9, gems: 2)})})"#,
    ));
    assert_eq!(game.named::<Purse>("Knight").gold, 9);
    assert!(game.warnings().contains("Purse no longer has `gems`"));
}
