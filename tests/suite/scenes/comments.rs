//! What people write in a scene file besides values.

use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::prelude::*;

const ANNOTATED: &str = r#"// Vantage scene format 1
// 1 header
(
  resources: {
    // 2 night
    "bevy_camera::clear_color::ClearColor": (Srgba((red: 0.0, green: 0.0, blue: 0.0, alpha: 1.0))),
  },
  entities: {
    // 6 above the gate
    9: (components: {"bevy_ecs::name::Name": "Gate // no comment"}), // 7 behind the gate
    /* 3 above
       the lever */
    8: (components: {
      "bevy_transform::components::transform::Transform": (
        translation: (1.0, 0.0, 0.0), // 5 within
      ),
      "bevy_ecs::name::Name": "Lever", // 4 behind the name
    }),
    // 8 10: (components: {}),
  },
)
/* 9 never closed"#;

fn open() -> Game {
    let mut game = Game::standalone();
    game.open(&game.write("annotated.scn.ron", ANNOTATED));
    game
}

#[test]
fn comments_stay_with_what_they_are_about() {
    let mut game = open();
    let text = game.saved_text();
    let in_order = [
        "format 1\n// 1 header\n(",
        "// 2 night\n    \"bevy_camera",
        "// 6 above the gate\n    // 7 behind the gate\n    9: (",
        "/* 3 above\n       the lever */\n    8: (",
        "// 4 behind the name\n        \"bevy_ecs::name::Name\": \"Lever\"",
        "// 5 within\n        \"bevy_transform",
        "// 8 10: (components: {}),\n  },",
        "// /* 9 never closed",
    ];
    let places = in_order.map(|part| text.find(part).unwrap_or_else(|| panic!("{part}\n{text}")));
    assert!(places.is_sorted(), "{text}");
    assert_eq!(text.matches("// ").count(), 10, "{text}");
    assert_eq!(Game::opening(&game.save("a.scn.ron")).saved_text(), text);
}

#[test]
fn a_comment_outlasts_its_component_and_comes_along_with_an_import() {
    let mut game = open();
    let lever = game.find("Lever").unwrap();
    game.edit(Edit::new("Remove").remove::<Transform>(lever));
    assert!(game.saved_text().contains("// 5 within\n      },"));

    let mut other = Game::standalone();
    other.import(&game.folder.path().join("annotated.scn.ron"));
    assert!(other.saved_text().contains("// 6 above the gate"));
}
