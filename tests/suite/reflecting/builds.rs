//! Workspaces, features and `cfg`: every other build of the game still compiles.

use crate::support::crates::{BEVY, SmallGame, assert_has, manifest, text};

const DIRECT: &str = r#"[dependencies]
bevy_ecs = { version = "0.19", default-features = false, features = ["std", "bevy_reflect"] }
"#;

fn workspace(name: &str) -> SmallGame {
    let member = |role: &str, rest: &str| manifest(&format!("{name}_{role}"), rest);
    let uses = ["rules", "logic", "bare"]
        .map(|it| format!("{it} = {{ package = \"{name}_{it}\", path = \"{it}\" }}\n"));
    let root = format!(
        "[workspace]\n\n[workspace.lints.rust]\nunexpected_cfgs = \"warn\" # On purpose.\n\n[lints]\nworkspace = true\n\n[dependencies]\n{BEVY}\n{}",
        uses.concat()
    );
    let reflect = "bevy_reflect = { version = \"0.19\", default-features = false }";
    let main = "#![allow(dead_code)]
use bevy::prelude::*;
#[derive(Resource, Default)]
struct Table { turn: u8, deck: rules::Deck, stats: logic::Stats }
fn main() {}
";
    let logic = "use bevy_ecs::component::Component;
mod stats { #[derive(Default)] pub struct Stats(pub u8); }
pub use stats::*;
#[derive(Component)]
pub struct Piece;
";
    SmallGame::of_files(
        name,
        &[
            ("Cargo.toml", &member("game", &root)),
            ("src/main.rs", main),
            ("rules/Cargo.toml", &member("rules", "")),
            (
                "rules/src/lib.rs",
                "#[derive(Clone, Default)]\npub struct Deck;\n",
            ),
            (
                "logic/Cargo.toml",
                &member("logic", &format!("{DIRECT}{reflect}")),
            ),
            ("logic/src/lib.rs", logic),
            ("bare/Cargo.toml", &member("bare", DIRECT)),
            (
                "bare/src/lib.rs",
                "#[derive(bevy_ecs::component::Component)]\npub struct Tile;\n",
            ),
        ],
    )
}

#[test]
fn types_are_followed_into_other_members_but_not_into_one_without_bevy() {
    let game = workspace("whole");
    let report = game.reflect(&[]);
    assert_has(
        &game.read("src/main.rs"),
        &["turn: u8, #[reflect(ignore, clone)] deck: rules::Deck, stats"],
    );
    assert_has(
        &game.read("logic/src/lib.rs"),
        &[
            "use bevy_ecs::prelude::ReflectComponent; use bevy_reflect::prelude::Reflect;",
            "mod stats { use bevy_reflect::prelude::{Reflect, ReflectDefault}; #[derive(Default, Reflect)]",
            "#[reflect(Component)] pub struct Piece",
        ],
    );
    assert_has(
        &game.read("Cargo.toml"),
        &["# On purpose.", "[lints] workspace = true"],
    );
    assert_has(
        &report,
        &[
            "src/main.rs:4: Table.deck: it holds `Deck`, and whole_rules does not depend on Bevy",
            "bare/src/lib.rs:2: Tile: whole_bare needs the dependency bevy_reflect",
            "Runs of cargo check: 3.",
        ],
    );
}

#[test]
fn a_package_can_be_chosen_and_a_folder_named() {
    let game = workspace("chosen");
    let preview = game
        .vantage(&["logic/src", "-p", "chosen_g*"])
        .output()
        .unwrap();
    let diff = text(&preview.stdout);
    assert!(
        diff.contains("+++ b/src/main.rs") && !diff.contains("b/logic"),
        "{diff}"
    );
    assert_has(
        &game.refusal(&["-p", "nope"]),
        &["no package `nope`; it has", "chosen_logic"],
    );
    assert_has(
        &game.refusal(&["--features", "nope"]),
        &["cargo check failed", "nope"],
    );
    assert_has(&game.refusal(&["nowhere"]), &["there is no folder"]);
    assert!(!game.reflect(&[]).contains("Table.stats"));
}

#[test]
fn what_is_not_compiled_is_not_relied_on() {
    let main = r#"#![allow(dead_code)]
use bevy::prelude::*;
#[cfg(feature = "online")]
mod online;

#[cfg(not(feature = "online"))]
#[derive(Default)]
struct Link(u8);
#[cfg(feature = "online")]
use online::Link;

#[derive(Default)]
#[cfg_attr(feature = "tools", derive(Reflect))]
struct Notes;

#[derive(Component)]
struct Player {
    #[cfg(feature = "online")]
    ping: f32,
    #[cfg(feature = "online")]
    address: std::net::Ipv4Addr,
    link: Link,
    notes: Notes,
}
#[derive(Resource)]
struct Session(Link);
#[derive(Component)]
enum Steering { Still, #[cfg(feature = "online")] Follow(Entity) }
#[derive(Component)]
#[cfg_attr(feature = "tools", derive(Reflect), reflect(Component))]
struct Handy;
#[derive(Resource)]
struct Pool<T: Send + Sync + 'static>(Vec<T>);
mod tools {
    #[cfg(feature = "tools")]
    #[allow(unused_imports)]
    use bevy::reflect::Reflect;
    #[derive(bevy::ecs::component::Component)]
    struct Always;
    #[cfg(feature = "tools")]
    #[derive(bevy::ecs::component::Component)]
    struct Ruler;
}
fn main() {}
"#;
    let online =
        "\npub struct Link(std::sync::Mutex<u8>);\n#[derive(super::Component)]\nstruct Peer;
fn plugin(app: &mut super::App) { app.insert_resource(super::Pool::<Peer>(Vec::new())); }\n";
    let rest = format!(
        "[workspace]\n[features]\nonline = []\ntools = []\n[lints.rust]\nunexpected_cfgs = \"allow\"\n[dependencies]\n{BEVY}"
    );
    let files = [
        ("Cargo.toml", &*manifest("gated", &rest)),
        ("src/main.rs", main),
        ("src/online.rs", online),
    ];
    let game = SmallGame::of_files("gated", &files);
    let report = game.reflect(&["--features", "tools"]);
    game.assert_clean(&[]);
    game.assert_clean(&["--features", "online"]);
    assert_eq!(game.read("src/online.rs"), online);
    assert!(
        ["Steering", "Handy", "Always"]
            .iter()
            .all(|it| !report.contains(it)),
        "{report}"
    );
    assert_has(
        &game.read("src/main.rs"),
        &[r#""online")] ping"#, "#[reflect(Component)] struct Ruler"],
    );
    assert_has(
        &report,
        &[
            "Player.address: it is not compiled with these features",
            "with other --features: online, tools.",
            "Player.link: `Link` is not the same type in every build",
            "Player.notes: it holds `Notes`, and it is reflected in some builds only",
            "src/online.rs:4: Peer: it is not compiled",
        ],
    );
}

#[test]
fn the_game_still_builds_with_the_editor_taken_out() {
    let rest = format!(
        r#"[workspace]
members = ["mobile"]
exclude = ["editor", "shapes"]
[features]
default = ["dev"]
dev = ["bevy_vantage/editor"]
[dependencies]
{BEVY}
bevy_vantage = {{ path = "editor" }}
shapes = {{ path = "shapes" }}"#
    );
    let editor = "[features]\neditor = [\"shapes/reflect\"]\n[dependencies]\nshapes = { path = \"../shapes\" }";
    let shapes = format!(
        "[features]\nreflect = []\n[lints.rust]\nunexpected_cfgs = \"allow\"\n[dependencies]\n{BEVY}"
    );
    let shape = "#[derive(Clone, Default)]\n#[cfg_attr(feature = \"reflect\", derive(bevy::prelude::Reflect))]\npub struct Shape;\n";
    let main = "use bevy::prelude::*;\n#[derive(Component)]\npub struct Body { pub mass: f32, pub shape: shapes::Shape }\n";
    let game = SmallGame::of_files(
        "optional",
        &[
            ("Cargo.toml", &manifest("optional", &rest)),
            ("src/lib.rs", main),
            (
                "mobile/Cargo.toml",
                &manifest(
                    "optional_mobile",
                    "[dependencies]\noptional = { path = \"..\" }",
                ),
            ),
            ("mobile/src/lib.rs", ""),
            ("editor/Cargo.toml", &manifest("bevy_vantage", editor)),
            ("editor/src/lib.rs", ""),
            ("shapes/Cargo.toml", &manifest("shapes", &shapes)),
            ("shapes/src/lib.rs", shape),
        ],
    );
    game.reflect(&[]);
    game.succeed("cargo", &["check", "--no-default-features"]);
    assert_has(
        &game.read("src/lib.rs"),
        &["pub mass: f32, #[reflect(ignore, clone)] pub shape"],
    );
}

#[test]
fn a_test_that_does_not_compile_is_passed_over_and_examples_are_covered() {
    let component = "use bevy::prelude::*;\n#[derive(Component)]\npub struct Ball;\nfn main() { let _ = Ball; }\n";
    let main = format!("{component}#[test]\nfn stale() {{ gone(); }}\n");
    let files = [
        ("src/main.rs", &*main),
        ("examples/good.rs", component),
        ("examples/bad.rs", "fn main() { gone() }"),
    ];
    let game = SmallGame::new("stale_tests", &files);
    let output = game.vantage(&["--write"]).output().unwrap();
    assert_has(text(&output.stdout), &["tests were not checked", "2 of 2"]);
    game.succeed("cargo", &["check", "--bins", "--example", "good"]);
}

#[test]
fn a_member_for_another_platform_is_passed_over_unless_it_is_asked_for() {
    let root = manifest(
        "platforms",
        &format!("[workspace]\nmembers = [\"phone\"]\n[dependencies]\n{BEVY}"),
    );
    let game = SmallGame::of_files(
        "platforms",
        &[
            ("Cargo.toml", &root),
            (
                "src/lib.rs",
                "#[derive(bevy::prelude::Component)]\npub struct Ball;\n",
            ),
            ("phone/Cargo.toml", &manifest("platforms_phone", "")),
            ("phone/src/lib.rs", "compile_error!(\"For phones.\");"),
        ],
    );
    assert_has(
        &game.refusal(&["-p", "platforms_phone"]),
        &["does not compile", "For phones."],
    );
    let output = game.vantage(&["--write"]).output().unwrap();
    assert_has(
        text(&output.stdout),
        &["platforms_phone does not compile here", "Reflected 1 type"],
    );
}
