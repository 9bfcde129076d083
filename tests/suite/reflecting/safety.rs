//! It never harms the source.

use crate::support::crates::{SmallGame, assert_has, text};
use bevy_vantage::{ReflectError, ReflectProgress, ReflectRun};
use std::fs;

const BALL: &str = "#[derive(bevy::prelude::Component)]\npub struct Ball;\n";

fn two_files(name: &str) -> SmallGame {
    SmallGame::new(
        name,
        &[
            ("src/lib.rs", &format!("pub mod other;\n{BALL}")),
            ("src/other.rs", BALL),
        ],
    )
}

#[test]
fn a_preview_changes_nothing_not_even_a_missing_lock_file() {
    let game = two_files("preview");
    let lock = game.read("Cargo.lock");
    for is_stale in [false, true] {
        if is_stale {
            game.write(
                "Cargo.lock",
                &lock.replace("name = \"preview\"", "name = \"renamed\""),
            );
        }
        let before = game.files();
        let output = game.vantage(&[]).output().unwrap();
        assert_has(
            text(&output.stdout),
            &["+#[reflect(Component)]", "This reflects 2 types"],
        );
        assert!(output.status.success() && game.files() == before);
    }
    let plain = SmallGame::of_files(
        "no_lock",
        &[
            ("Cargo.toml", "[package]\nname = \"no_lock\"\n[workspace]\n"),
            ("src/lib.rs", ""),
        ],
    );
    fs::remove_file(plain.root.join("Cargo.lock")).unwrap();
    assert_has(
        text(&plain.vantage(&[]).output().unwrap().stdout),
        &["nothing to change"],
    );
    assert!(!plain.root.join("Cargo.lock").exists());
}

#[test]
fn writing_refuses_uncommitted_work_no_version_control_and_errors() {
    let game = two_files("refusing");
    game.write("notes.txt", "");
    assert_has(
        &game.refusal(&["--write"]),
        &["uncommitted changes, in notes.txt", "--allow-dirty"],
    );
    game.commit();
    game.write("src/other.rs", "fn broken() -> u8 { \"text\" }");
    assert_has(
        &game.refusal(&["--write"]),
        &["uncommitted changes, in src/other.rs"],
    );
    assert_has(
        &game.refusal(&["--write", "--allow-dirty"]),
        &["does not compile", "src/other.rs:1"],
    );
    game.write("src/other.rs", BALL);
    fs::remove_dir_all(game.root.join(".git")).unwrap();
    assert_has(&game.refusal(&["--write"]), &["not under version control"]);
    assert!(
        game.vantage(&["--write", "--allow-dirty"])
            .output()
            .unwrap()
            .status
            .success()
    );
    assert!(game.read("src/other.rs").contains("Reflect"));
}

#[test]
fn a_file_that_changes_meanwhile_or_cannot_be_written_stops_them_all() {
    let game = two_files("racing");
    let (before, other) = (game.files(), game.root.join("src/other.rs"));
    let writable = fs::metadata(&other).unwrap().permissions();
    let mut read_only = writable.clone();
    read_only.set_readonly(true);
    fs::set_permissions(&other, read_only).unwrap();
    assert_has(
        &game.refusal(&["--write"]),
        &["src/other.rs: the file is read-only"],
    );
    fs::set_permissions(&other, writable).unwrap();

    let run = ReflectRun::new(&game.root).on_progress(move |progress| {
        if let ReflectProgress::Step("Checking the result") = progress {
            fs::write(&other, "// Mine.\n").unwrap();
        }
    });
    assert!(matches!(run.write(), Err(ReflectError::Changed(_))));
    assert_eq!(game.read("src/other.rs"), "// Mine.\n");
    game.write("src/other.rs", BALL);
    assert!(game.files() == before);
}

#[test]
#[cfg(unix)]
fn an_interruption_at_any_step_leaves_every_file_as_it_was() {
    use std::{
        io::{BufRead, BufReader},
        process::Stdio,
    };
    let game = two_files("interrupted");
    let before = game.files();
    let moments = [
        ("as it is", "-TERM", Some(130)),
        ("Asking", "-INT", Some(130)),
        ("the result", "-KILL", None),
    ];
    for (step, signal, code) in moments {
        let mut running = game
            .vantage(&["--write"])
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(running.stderr.take().unwrap()).lines();
        assert!(lines.any(|line| line.unwrap().contains(step)));
        game.succeed("sh", &["-c", &format!("kill {signal} {}", running.id())]);
        assert_eq!(running.wait().unwrap().code(), code);
        assert!(game.files() == before, "{step}");
    }
    assert_has(&game.reflect(&[]), &["2 of 2"]);
}

#[test]
#[cfg(unix)]
fn nothing_outside_the_workspace_is_touched() {
    let outside = tempfile::tempdir().unwrap();
    let [named, linked] = ["named.rs", "linked.rs"].map(|name| outside.path().join(name));
    for path in [&named, &linked] {
        fs::write(path, BALL).unwrap();
    }
    let source = format!("#[path = {named:?}]\npub mod named;\npub mod linked;\n{BALL}");
    let game = SmallGame::new("outside", &[("src/lib.rs", &source)]);
    std::os::unix::fs::symlink(&linked, game.root.join("src/linked.rs")).unwrap();
    game.commit();
    assert_has(
        &game.reflect(&[]),
        &[
            "src/linked.rs:2: Ball: its file is outside the workspace",
            "1 of 3",
        ],
    );
    assert_eq!(
        [named, linked].map(|path| fs::read_to_string(path).unwrap()),
        [BALL; 2]
    );
}

#[test]
fn a_file_that_is_generated_or_that_the_build_script_reads_is_not_changed() {
    let source = "pub mod ids;
pub mod kinds;
#[derive(bevy::prelude::Component)]
pub struct Item(pub ids::Id, pub kinds::Kind);
";
    let script = "#[path = \"src/kinds.rs\"]\nmod kinds;\nfn main() { let _ = kinds::Kind; }\n";
    let game = SmallGame::new(
        "generated",
        &[
            ("src/lib.rs", source),
            ("src/ids.rs", "pub struct Id;\n"),
            ("src/kinds.rs", "pub struct Kind;\n"),
            ("build.rs", script),
            (".gitignore", "ids.rs\n"),
        ],
    );
    assert_has(
        &game.reflect(&[]),
        &[
            "`Id`, and git ignores its file",
            "`Kind`, and the build script also reads its file",
        ],
    );
}
