//! The Systems panel with a real mouse.

use crate::support::desktop::Desktop;

#[test]
fn the_electron_stops_while_its_system_is_off() {
    let mut desktop = Desktop::playing("atom");
    desktop.click_on("Systems");
    desktop.click_on("Switch off orbit");
    let stopped = desktop.frames(2).positions["Electron"];
    assert_eq!(desktop.frames(5).positions["Electron"], stopped);
    desktop.click_on("1 system off");
    desktop.click_on("Switch on orbit");
    desktop.wait_for("the orbit", |report| {
        report.positions["Electron"] != stopped
    });
    desktop.assert_quiet_log();
}
