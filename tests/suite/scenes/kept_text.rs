//! Text that this program cannot read means the same after a save, an import or a copy.

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{internals::scene::document::Document, prelude::*};
use std::fs;

const SWITCH: &str = r#"100: (components: {"bevy_ecs::name::Name": "Lever", "game::Health": (points: 100),
        "game::Switch": (opens: 101, note: "101")}),
    101: (components: {"bevy_ecs::name::Name": "Gate", "game::Health": (points: 100),
        "bevy_ecs::hierarchy::ChildOf": (100)})"#;

/// For each lever in the saved file: whether its switch names its own child, and its health.
fn levers(game: &mut Game) -> Vec<(bool, String)> {
    let document = Document::read(game.saved_text().as_bytes()).unwrap();
    let levers = document.entities.iter().filter_map(|entity| {
        let text = |name| {
            let mut entries = entity.components.iter();
            Some(entries.find(|it| it.type_path == name)?.text.clone())
        };
        let gate = document.entities[*entity.children.first()?].id;
        Some((
            text("game::Switch")? == format!(r#"(opens: {gate}, note: "101")"#),
            text("game::Health")?,
        ))
    });
    levers.collect()
}

fn sound(count: usize) -> Vec<(bool, String)> {
    vec![(true, "(points: 100)".into()); count]
}

#[test]
fn an_import_keeps_the_ids_that_its_text_names() {
    let mut game = Game::opening_entities(r#"100: (components: {}), 101: (components: {})"#);
    let path = game.write("lever.scn.ron", format!("(entities: {{{SWITCH}}})"));
    game.import(&path);
    assert_eq!(
        (levers(&mut game), game.warnings()),
        (sound(1), String::new())
    );

    game.import(&path);
    assert_eq!(levers(&mut game), sound(2));
    let warnings = game.warnings();
    assert!(
        warnings.contains("Switch: 101 in its text is taken for the id of Gate")
            && warnings.contains("Health: 100 in its text is left as it is"),
        "{warnings}"
    );
}

#[test]
fn the_text_of_a_copy_names_the_copies() {
    let mut game = Game::opening_entities(SWITCH);
    let lever = game.find("Lever").unwrap();
    game.select([lever]);
    for command in ["edit.duplicate", "edit.copy", "edit.paste"] {
        game.command(command);
    }
    assert_eq!(levers(&mut game), sound(3));
}

#[test]
fn no_new_entity_takes_a_number_that_the_text_holds() {
    let mut game =
        Game::opening_entities(r#"7: (components: {"game::Switch": (opens: 3900000001)})"#);
    game.spawn("New", ());
    assert!(game.saved_text().contains("\n    3900000002: ("));

    // Bevy rejects the id 0, so that entity is numbered like a new one.
    let mut game = Game::opening_entities(
        r#"100: (components: {"game::Switch": (opens: [101, 3900000001])}), 0: (components: {})"#,
    );
    let document = Document::read(game.saved_text().as_bytes()).unwrap();
    let ids = document.entities.iter().map(|entity| entity.id);
    assert_eq!(Vec::from_iter(ids), [100, 3_900_000_002]);
}

#[test]
fn text_that_does_not_fit_outranks_a_stand_in_until_that_is_edited() {
    let mut game = Game::opening_entities(
        r#"7: (components: {"bevy_ecs::name::Name": "Eye", "bevy_camera::components::Camera2d": (),
            "bevy_camera::projection::Projection": Orthografic((far: 777.0))})"#,
    );
    let text = game.saved_text();
    assert!(
        text.contains("Orthografic") && !text.contains("Orthographic"),
        "{text}"
    );

    let eye = game.find("Eye").unwrap();
    game.edit(Edit::new("Zoom").set_field::<Projection>(eye, "0.scale", 2.0_f32));
    let text = game.saved_text();
    assert!(
        !text.contains("Orthografic") && text.contains("scale: 2.0"),
        "{text}"
    );
    assert!(
        game.warnings()
            .contains("Projection: left out the text that could not be read")
    );
}

#[test]
fn its_paths_lead_to_the_same_files_from_another_folder() {
    let mut game = Game::standalone();
    game.write("a/lines.txt", "hello");
    game.write("a/assets/song.txt", "la");
    let talk = r#"(script: Path("./lines.txt"), song: Path("song.txt"), route: Path("north"))"#;
    game.open(&game.write(
        "a/in.scn.ron",
        format!(r#"(resources: {{"game::Intro": {talk}}}, entities: {{7: (components: {{"game::Talk": {talk}}})}})"#),
    ));
    let mut saved = |name| fs::read_to_string(game.save(name)).unwrap();
    assert_eq!(saved("a/out.scn.ron").matches(talk).count(), 2);
    let moved = r#"(script: Path("../a/lines.txt"), song: Path("../a/assets/song.txt"), route: Path("north"))"#;
    assert_eq!(saved("b/out.scn.ron").matches(moved).count(), 2);
}

#[test]
fn a_plain_path_into_the_assets_beside_a_scene_stays_plain() {
    let mut game = Game::standalone();
    game.write("assets/dot.png", crate::support::files::png([1, 2, 3]));
    game.open(&game.write(
        "in.scn.ron",
        r#"(entities: {7: (components: {"bevy_sprite::sprite::Sprite": (image: Path("dot.png"))})})"#,
    ));
    assert!(game.saved_text().contains(r#"Path("dot.png")"#));
}

#[test]
fn the_extensions_that_it_was_written_for_stay_on() {
    let mut game = Game::standalone();
    game.open(&game.write(
        "in.scn.ron",
        r#"#![enable(implicit_some, unwrap_newtypes, unwrap_variant_newtypes)]
        (entities: {
            7: (components: {"game::Chest": (loot: "key"), "bevy_ecs::name::Name": "Chest",
                "bevy_ui::ui_node::BackgroundColor": Srgba(red: 1.0, green: 0.0, blue: 0.0, alpha: 1.0)}),
            8: (components: {"bevy_ecs::hierarchy::ChildOf": 7, "bevy_sprite::sprite::Sprite": (custom_size: (2.0, 3.0))}),
        })"#,
    ));
    let text = game.saved_text();
    assert_eq!(text.matches("\n#![enable(").count(), 3);
    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(
        next.named::<BackgroundColor>("Chest").0,
        Color::srgb(1.0, 0.0, 0.0)
    );
    assert_eq!((next.count::<Sprite>(), next.count::<ChildOf>()), (1, 1));
    assert_eq!(next.saved_text(), text);
}

#[test]
fn its_embedded_assets_come_along_into_another_scene() {
    let asset = |value| {
        format!(
            r#"(resources: {{"bevy_vantage::EmbeddedAssets": {{"00000000-0000-0000-0000-000000000001": {{"game::Tune": ({value})}}}}}},
            entities: {{7: (components: {{"game::Radio": (Uuid("00000000-0000-0000-0000-000000000001"))}})}})"#
        )
    };
    let mut game = Game::standalone();
    game.open(&game.write("jazz.scn.ron", asset("\"jazz\"")));
    game.import(&game.write("rock.scn.ron", asset("\"rock\"")));
    let document = Document::read(game.saved_text().as_bytes()).unwrap();
    let tunes = document.entities.iter().map(|radio| {
        let id = radio.components[0].uuids().next().unwrap();
        let tune = document.assets.iter().find(|asset| asset.id == id).unwrap();
        tune.entries[0].text.as_str()
    });
    assert_eq!(Vec::from_iter(tunes), [r#"("jazz")"#, r#"("rock")"#]);
}

#[test]
fn everyday_numbers_are_never_rewritten() {
    let mut game = Game::opening_entities(
        r#"0: (components: {"game::Player": (lives: 1)}), 1: (components: {})"#,
    );
    let text = game.saved_text();
    assert!(
        text.contains("(lives: 1)") && text.contains("\n    1: ("),
        "{text}"
    );

    let mut game = Game::opening_entities(SWITCH);
    let lever = game.find("Lever").unwrap();
    game.select([lever]);
    game.command("edit.duplicate");
    assert_eq!(game.saved_text().matches("(points: 100)").count(), 4);
}
