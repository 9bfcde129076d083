//! Saving, quitting and crashing, in a real window.

use crate::{
    report::Report,
    support::{desktop::Desktop, find_widget},
};

fn set_radius(desktop: &mut Desktop, radius: &str) {
    desktop.click_on("Electron");
    desktop.click_on("Radius");
    desktop.enter(radius);
}

#[track_caller]
fn assert_orbits_at(desktop: &mut Desktop, radius: f32) {
    let electron = |report: &Report| {
        report
            .positions
            .get("Electron")
            .copied()
            .filter(|at| (at.length() - radius).abs() < 1e-3)
    };
    let first =
        electron(&desktop.wait_for("the orbit", |report| electron(report).is_some())).unwrap();
    desktop.wait_for("it to move on", |report| {
        electron(report).is_some_and(|at| at.distance(first) > 0.5)
    });
}

#[test]
fn an_edit_survives_saving_and_quitting_and_another_survives_a_crash() {
    let mut desktop = Desktop::playing("atom");
    set_radius(&mut desktop, "3");
    desktop.press("ctrl+s");
    desktop.frames(3);
    desktop.press("ctrl+a");
    desktop.enter("mine");
    desktop.wait_for_editor("the save", |editor| {
        editor.notices == ["Saved mine.scn.ron."]
    });
    desktop.close_window();

    desktop.play("mine.scn.ron", &[]);
    assert_orbits_at(&mut desktop, 3.0);
    assert!(find_widget(&desktop.editor().widgets, "Recover").is_none());
    set_radius(&mut desktop, "1.25");
    let recovery = desktop.folder.path().join("vantage/recovery/probe");
    desktop.retry("the recovery file", |_| {
        let mut files = std::fs::read_dir(&recovery).ok()?.flatten();
        files.find(|file| file.file_name().to_string_lossy().ends_with(".scn.ron"))
    });
    desktop.assert_quiet_log();

    // Starting the next program kills this one.
    desktop.play("atom", &[]);
    desktop.click_on("Recover");
    assert_orbits_at(&mut desktop, 1.25);
    assert_eq!(
        desktop.on_window("getwindowname", &[]).trim(),
        "mine.scn.ron * - Vantage"
    );
    desktop.assert_quiet_log();
}

#[test]
fn kept_tweaks_hold_after_a_restart() {
    let mut desktop = Desktop::playing("atom");
    set_radius(&mut desktop, "2.75");
    desktop.click_on("Changes");
    desktop.click_on("Keep tweaks");
    desktop.play("atom", &[]);
    assert_orbits_at(&mut desktop, 2.75);

    desktop.press("F9");
    let paused = desktop.report().positions["Electron"];
    assert_eq!(desktop.frames(5).positions["Electron"], paused);
    desktop.press("shift+F10");
    assert_ne!(desktop.report().positions["Electron"], paused);
    desktop.press("F10");
    assert_eq!(desktop.report().positions["Electron"], paused);
    desktop.assert_quiet_log();
}
