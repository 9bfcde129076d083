//! Comments, layout and line endings stay.

use crate::support::crates::{SmallGame, text};

#[test]
fn a_file_saved_on_windows_and_laid_out_by_hand_only_gains_text() {
    let before = "\u{feff}//! Größe.
#![allow(dead_code)]

// About the tank.
/// Über alles: 戦車.
#[derive( bevy::ecs::component::Component, )] // Trailing.
#[repr(C)]
struct Tank {
\t/// Its fuel.
\tfuel :f32,
\t// Where it is served from.
\tpub(crate) host: std::net::Ipv4Addr, /* Odd. */
}
fn main( ) { let _ = include_str!(\"../notes/read me.txt\").len(); }";
    let after = "\u{feff}//! Größe.
#![allow(dead_code)]

use bevy::prelude::{Reflect, ReflectComponent};

// About the tank.
/// Über alles: 戦車.
#[derive( bevy::ecs::component::Component, Reflect, )] // Trailing.
#[reflect(Component, from_reflect = false, @\"ignores host\")]
#[repr(C)]
struct Tank {
\t/// Its fuel.
\tfuel :f32,
\t// Where it is served from.
\t#[reflect(ignore, clone)]
\tpub(crate) host: std::net::Ipv4Addr, /* Odd. */
}
fn main( ) { let _ = include_str!(\"../notes/read me.txt\").len(); }";
    let crlf = |text: &str| text.replace('\n', "\r\n");
    let game = SmallGame::new(
        "windows_file",
        &[("src/main.rs", &crlf(before)), ("notes/read me.txt", "")],
    );
    game.write("Cargo.toml", &game.read("Cargo.toml").replace('\n', "\r\n"));
    game.commit();
    game.reflect(&[]);
    assert_eq!(game.read("src/main.rs"), crlf(after));
    assert!(!game.read("Cargo.toml").replace("\r\n", "").contains('\n'));
}

#[test]
fn formatted_code_stays_formatted_and_the_diff_applies() {
    let main = "#![allow(dead_code)]
use bevy::prelude::{App, Component, States};
use bevy::state::app::AppExtStates;

#[derive(Component, States, Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Long;

#[derive(Component)]
struct Pair(std::net::Ipv4Addr, std::net::Ipv6Addr, std::net::SocketAddr);

#[derive(States, Clone, Debug, Default, PartialEq, Eq, Hash)]
struct TheScreenOfTheGame;

fn main() {
  App::new().init_state::<TheScreenOfTheGame>().run();
}
";
    let files = [
        ("src/main.rs", main),
        ("rustfmt.toml", "tab_spaces = 2\nmax_width = 84\n"),
    ];
    let game = SmallGame::new("formatted", &files);
    game.succeed("cargo", &["fmt", "--check"]);
    let preview = game.vantage(&[]).output().unwrap();
    game.reflect(&[]);
    game.succeed("cargo", &["fmt", "--check"]);

    let written = game.read("src/main.rs");
    game.succeed("git", &["checkout", "."]);
    game.write("preview.diff", text(&preview.stdout));
    game.succeed("git", &["apply", "preview.diff"]);
    assert!(written != main && game.read("src/main.rs") == written);
}
