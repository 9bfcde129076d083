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
