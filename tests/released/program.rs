//! The `vantage` program's flags, exit codes and output.

use serde_json::{Value, json};
use std::{
    fs,
    path::Path,
    process::{Command, Output},
};

/// With no display, so that a call that would open a window stops once it has been understood.
fn vantage(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_vantage"))
        .current_dir(folder)
        .args(arguments)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .env_remove("WAYLAND_SOCKET")
        .output()
        .unwrap()
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

fn folder_with_scenes() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    let scene = r#"(entities: {7: (components: {"game::Lock": ()})})"#;
    fs::write(folder.path().join("good.scn.ron"), scene).unwrap();
    fs::write(folder.path().join("bad.scn.ron"), "(").unwrap();
    folder
}

#[test]
#[cfg(target_os = "linux")]
fn the_editor_takes_a_file_or_a_demo_and_a_screenshot() {
    let folder = folder_with_scenes();
    let demos = ["atom", "steering", "jukebox", "sprites", "pong"].map(|name| ["--demo", name]);
    let others: [&[&str]; 4] = [
        &[],
        &["good.scn.ron"],
        &["good.scn.ron", "--screenshot", "out.png"],
        &["--demo=pong", "--screenshot=out.png"],
    ];
    for arguments in demos.iter().map(|demo| &demo[..]).chain(others) {
        let output = vantage(folder.path(), arguments);
        assert_eq!(output.status.code(), Some(1), "{arguments:?}");
        assert!(text(&output.stderr).contains("no display"), "{arguments:?}");
    }
}

#[test]
fn it_gives_its_help_and_version_and_refuses_a_wrong_call() {
    let here = Path::new(".");
    for arguments in [
        &["--help"][..],
        &["-h"],
        &["help"],
        &["check", "--help"],
        &["convert", "--help"],
    ] {
        let output = vantage(here, arguments);
        assert!(
            output.status.success() && text(&output.stdout).contains("Usage: vantage"),
            "{arguments:?}"
        );
    }
    for flag in ["--version", "-V"] {
        let expected = concat!("vantage ", env!("CARGO_PKG_VERSION"), "\n");
        assert_eq!(text(&vantage(here, &[flag]).stdout), expected);
    }
    for arguments in [
        &["--no-such-flag"][..],
        &["check"],
        &["convert", "in.scn.ron"],
    ] {
        assert_eq!(
            vantage(here, arguments).status.code(),
            Some(2),
            "{arguments:?}"
        );
    }
}

#[test]
fn check_prints_a_line_for_each_file_and_warning() {
    let folder = folder_with_scenes();
    assert_eq!(
        vantage(folder.path(), &["check", "good.scn.ron"])
            .status
            .code(),
        Some(0)
    );
    let output = vantage(folder.path(), &["check", "good.scn.ron", "bad.scn.ron"]);
    assert_eq!(output.status.code(), Some(1));
    let [good, warning, bad] = text(&output.stdout).lines().collect::<Vec<_>>()[..] else {
        panic!("{}", text(&output.stdout));
    };
    assert_eq!(good, "ok: good.scn.ron (entities: 1, meshes: 0)");
    assert!(warning.starts_with("  warning: ") && bad.starts_with("error: bad.scn.ron: "));
}

#[test]
fn check_prints_json_with_these_keys() {
    let folder = folder_with_scenes();
    let output = vantage(
        folder.path(),
        &["check", "--json", "good.scn.ron", "bad.scn.ron"],
    );
    let lines: Vec<Value> = text(&output.stdout)
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    let [good, bad] = &lines[..] else {
        panic!("{lines:?}")
    };
    let expected =
        json!({ "file": "good.scn.ron", "ok": true, "entities": 1, "meshes": 0, "error": null });
    for (key, value) in expected.as_object().unwrap() {
        assert_eq!(good.get(key), Some(value), "{key}");
    }
    assert!(good["warnings"][0].is_string());
    assert!(bad["ok"] == false && bad["error"].is_string() && bad["warnings"].is_array());
}

#[test]
fn reflect_takes_these_flags_and_changes_nothing_where_there_is_no_workspace() {
    let folder = tempfile::tempdir().unwrap();
    let calls = [
        "reflect",
        "reflect . --write --allow-dirty",
        "reflect -p a --package b -F c --features d,e",
        "reflect --all-features --no-default-features",
    ];
    for call in calls {
        let output = vantage(folder.path(), &Vec::from_iter(call.split(' ')));
        assert_eq!(output.status.code(), Some(1), "{call}");
        assert!(text(&output.stderr).starts_with("error: "), "{call}");
    }
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn convert_writes_a_scene_and_its_problems_go_to_stderr() {
    let folder = folder_with_scenes();
    let good = vantage(folder.path(), &["convert", "good.scn.ron", "out.scn.ron"]);
    assert!(good.status.success() && text(&good.stderr).starts_with("warning: "));
    assert!(
        fs::read_to_string(folder.path().join("out.scn.ron"))
            .unwrap()
            .contains("game::Lock")
    );
    let bad = vantage(folder.path(), &["convert", "bad.scn.ron", "out.scn.ron"]);
    assert!(bad.status.code() == Some(1) && text(&bad.stderr).starts_with("error: "));
}
