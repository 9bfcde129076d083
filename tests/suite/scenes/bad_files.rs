//! Bad files are named, and cost no more than they must.

use crate::support::{Game, files::project_file};
use bevy::prelude::*;
use bevy_vantage::internals::index::tree;
use std::fs;

#[test]
fn a_file_that_cannot_be_read_leaves_the_open_scene_as_it_was() {
    let mut game = Game::opening(&project_file("scenes/atom.scn.ron"));
    let core = game.find("Core");
    let deep = format!(
        "(entities: {{1: (components: {{\"a::B\": {}",
        "[".repeat(200)
    );
    for (text, message) in [
        (
            "(\n  entities: {\n    1: (components: {\"é::B\" 4}),",
            "bad.scn.ron: line 3, column 29: expected ':', found '4'",
        ),
        (
            "// Nothing yet",
            "line 1, column 15: expected '(', found the end of the file",
        ),
        ("(volume: 3)", "not `volume`"),
        (
            "(entities: {1: (components: {\"a::B\": \"open})})",
            "this quote is never closed",
        ),
        (
            "// Vantage scene format 3\n<anything>",
            "format version 3, which needs a newer Vantage",
        ),
        (&deep, "more than 128 levels deep"),
        ("(entities: {})\n//~[\n//~  (modle: 1)]", "line 3"),
    ] {
        game.open(&game.write("bad.scn.ron", text));
        game.assert_notice(message);
    }
    let huge = game.write("huge.scn.ron", "");
    fs::File::options()
        .write(true)
        .open(&huge)
        .unwrap()
        .set_len(257 << 20)
        .unwrap();
    for (path, message) in [
        (huge, "256 MB"),
        (game.folder.path().join("none.scn.ron"), "No such file"),
        (game.folder.path().into(), "not a regular file"),
    ] {
        game.open(&path);
        game.assert_notice(message);
    }
    assert_eq!(game.find("Core"), core);
}

#[test]
fn cycles_dangling_references_and_duplicate_ids_are_named() {
    let entity = |id, name, parent| {
        format!(
            r#"{id}: (components: {{"bevy_ecs::name::Name": "{name}", "bevy_ecs::hierarchy::ChildOf": ({parent})}}),"#
        )
    };
    let mut game = Game::opening_entities(
        &[
            entity(2, "A", 3),
            entity(3, "B", 2),
            entity(4, "C", 99),
            entity(4, "D", 2),
            entity(5, "E", 5),
        ]
        .concat(),
    );
    for problem in [
        "Parent cycle: entity 3",
        "Parent cycle: entity 5",
        "entity 4 names 99 as its parent",
        "Duplicate entity id 4",
    ] {
        assert!(
            game.warnings().contains(problem),
            "{problem}\n{}",
            game.warnings()
        );
    }
    let top = game.find("B").unwrap();
    assert_eq!(tree::subtree(game.world(), top).len(), 3);
    assert_eq!(Game::opening(&game.save("mended.scn.ron")).warnings(), "");
}

#[test]
fn one_bad_component_costs_only_itself_and_is_written_back() {
    let mut game = Game::opening_entities(
        r#"2: (components: {
            "bevy_ecs::name::Name": "Lamp",
            "bevy_transform::components::transform::Transform": (translation: "here"),
            "bevy_light::spot_light::SpotLight": (range: -4.0),
            "bevy_light::point_light::PointLight": (range: 7.0),
            "bevy_window::window::Window": (),
        })"#,
    );
    assert_eq!(game.named::<PointLight>("Lamp").range, 7.0);
    assert_eq!(
        (game.warnings().lines().count(), game.count::<Window>()),
        (3, 1),
        "{}",
        game.warnings()
    );
    assert!(
        game.warnings()
            .contains("Entity 2: Transform is kept as text")
    );
    let text = game.saved_text();
    assert!(text.contains(r#"(translation: "here")"#) && text.contains("(range: -4.0)"));
    assert_eq!(text.matches("::Transform\"").count(), 1);
}

#[test]
fn a_mesh_index_out_of_range_is_named_and_the_mesh_is_kept_as_text() {
    let mut game = Game::standalone();
    let mesh = Mesh::from(Triangle3d::default())
        .with_inserted_indices(bevy::mesh::Indices::U32(vec![0, 1, 77]));
    let mesh = game.resource_mut::<Assets<Mesh>>().add(mesh);
    game.spawn("Shard", Mesh3d(mesh));
    let text = game.saved_text();
    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert!(
        next.warnings()
            .contains("mesh index 77 is out of range for its 3 vertices"),
        "{}",
        next.warnings()
    );
    assert_eq!(next.saved_text(), text);
}

#[test]
fn a_very_long_chain_of_parents_is_cut_rather_than_overflowing_the_stack() {
    let links = (3..2500).map(|id| {
        format!(
            r#"{id}: (components: {{"bevy_ecs::hierarchy::ChildOf": ({})}}),"#,
            id - 1
        )
    });
    let game = Game::opening_entities(&format!(
        "2: (components: {{}}), {}",
        links.collect::<String>()
    ));
    assert_eq!(
        game.warnings()
            .matches("more than 1000 levels deep")
            .count(),
        2
    );
}
