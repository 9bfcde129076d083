//! The `vantage` program's command line.

use crate::support::desktop::Desktop;
use std::process::Command;

const VANTAGE: &str = env!("CARGO_BIN_EXE_vantage");

#[test]
fn a_screenshot_is_written_once_the_atom_is_drawn() {
    let desktop = Desktop::new();
    let output = desktop
        .command(VANTAGE)
        .args(["--screenshot", "out.png"])
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let picture = image::open(desktop.folder.path().join("out.png"))
        .unwrap()
        .to_rgb8();
    assert_eq!(picture.dimensions(), (1280, 720));
    assert!(
        picture.get_pixel(1066, 120).0[2] > 200,
        "the core is in the middle of the corner"
    );
}

#[test]
fn a_wrong_call_exits_with_two() {
    for arguments in [
        &["--demo", "nothing"][..],
        &["--screenshot", "out.bmp"],
        &["--what"],
    ] {
        assert_eq!(
            Command::new(VANTAGE)
                .args(arguments)
                .output()
                .unwrap()
                .status
                .code(),
            Some(2)
        );
    }
}

#[test]
fn a_missing_display_is_explained() {
    let output = Command::new(VANTAGE)
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY")
        .output()
        .unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert!(String::from_utf8_lossy(&output.stderr).contains("no display"));
}
