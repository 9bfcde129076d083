//! `vantage check` and `vantage convert`.

use crate::support::files::{cart, project_file, write_model};
use serde_json::{Value, json};
use std::{fs, process::Command};

const VANTAGE: &str = env!("CARGO_BIN_EXE_vantage");

fn vantage() -> Command {
    let mut command = Command::new(VANTAGE);
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY");
    command
}

#[test]
fn check_prints_one_object_for_each_file() {
    let folder = tempfile::tempdir().unwrap();
    write_model(folder.path(), "cart.gltf", &cart());
    fs::write(folder.path().join("bad.scn.ron"), "(").unwrap();
    let run = |files: &[&str]| {
        vantage()
            .current_dir(&folder)
            .args(["check", "--json"])
            .args(files)
            .output()
            .unwrap()
    };
    let output = run(&["cart.gltf", "bad.scn.ron"]);
    let lines: Vec<Value> = String::from_utf8(output.stdout)
        .unwrap()
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    let error = "bad.scn.ron: line 1, column 2: expected a value, found the end of the file";
    assert_eq!(
        lines,
        [
            json!({ "file": "cart.gltf", "ok": true, "entities": 8, "meshes": 3, "warnings": [], "error": null }),
            json!({ "file": "bad.scn.ron", "ok": false, "entities": 0, "meshes": 0, "warnings": [], "error": error }),
        ]
    );
    assert_eq!(
        [
            output.status.code(),
            run(&["cart.gltf"]).status.code(),
            run(&[]).status.code()
        ],
        [1, 0, 2].map(Some)
    );
}

#[test]
fn convert_writes_what_the_editor_would_and_a_full_disk_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let (atom, out) = (
        project_file("scenes/atom.scn.ron"),
        folder.path().join("out.scn.ron"),
    );
    assert!(
        vantage()
            .arg("convert")
            .args([&atom, &out])
            .status()
            .unwrap()
            .success()
    );
    assert!(fs::read(&out).unwrap() == fs::read(&atom).unwrap());
    assert_eq!(
        vantage()
            .arg("convert")
            .arg(&atom)
            .arg("model.glb")
            .output()
            .unwrap()
            .status
            .code(),
        Some(2)
    );

    // A limit on the size of files fails a write halfway, as a full disk does.
    let limited = r#"trap '' XFSZ; ulimit -f 4; exec "$0" convert "$1" "$2""#;
    let output = Command::new("sh")
        .args(["-c", limited, VANTAGE])
        .args([&project_file("scenes/showcase.scn.ron"), &out])
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot write"));
    assert!(fs::read(&out).unwrap() == fs::read(&atom).unwrap());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
}
