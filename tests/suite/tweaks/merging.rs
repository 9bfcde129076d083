//! A tweaks file that someone else changes during a run.

use super::{Gravity, HeroStats, run_in};
use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{Edit, internals::tweaks::kept::FILE_NAME};
use std::fs;
use tempfile::TempDir;

struct Table {
    folder: TempDir,
    game: Game,
    hero: Entity,
}

fn line(field: &str, value: &str) -> String {
    format!(
        "  (entity: [\"Party\", \"The \\\"hero\\\"\"], component: \"game::HeroStats\", field: \"{field}\", value: {value}),\n"
    )
}

fn file(lines: &[&str]) -> String {
    format!("// Vantage tweaks format 1\n[\n{}]\n", lines.concat())
}

impl Table {
    fn with(text: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(FILE_NAME), text).unwrap();
        let (game, hero) = run_in(folder.path());
        Self { folder, game, hero }
    }

    fn write(&self, text: &str) {
        fs::write(self.folder.path().join(FILE_NAME), text).unwrap();
    }

    fn text(&self) -> String {
        fs::read_to_string(self.folder.path().join(FILE_NAME)).unwrap()
    }

    fn set(&mut self, field: &str, value: impl Reflect) {
        self.game
            .edit(Edit::new("Tune").set_field::<HeroStats>(self.hero, field, value));
    }

    fn keep(&mut self) {
        self.game.command("tweaks.keep");
        self.game.frames(2);
    }

    fn stats(&self) -> &HeroStats {
        self.game.get(self.hero)
    }
}

#[test]
fn lines_that_others_add_change_or_remove_survive_every_keep() {
    let (speed, alive) = (line(".speed", "1.0"), line(".alive", "true"));
    let mut table = Table::with(&file(&[&speed, &alive, &line(".lives", "1")]));
    let gravity = "  (resource: \"game::Gravity\", field: \".0\", value: 1.60),\n";
    let faster = line(".speed", "2");
    table.write(&file(&[gravity, &faster, &line(".lives", "1")]));
    for lives in [7, 8] {
        table.set("lives", lives);
        table.keep();
        assert_eq!(
            table.text(),
            file(&[gravity, &faster, &line(".lives", &lives.to_string())])
        );
    }
    assert_eq!(
        (table.stats().speed, table.game.resource::<Gravity>().0),
        (2.0, 1.6)
    );
    table
        .game
        .assert_notice("added or changed 2. Someone else had removed 1");
}

#[test]
fn comments_layout_and_line_ends_stay() {
    let text = r#"// Vantage tweaks format 1
// Ask before changing.
[
    // Slow on purpose.
    (
        entity: ["Party", "The \"hero\""], component: "game::HeroStats",
        field: "speed", value: 1.0, // metres
    ), /* a // b */
    (entity: ["Party", "The \"hero\""], component: "game::HeroStats", /* why */ field: ".lives", value: 3), // cats
    (entity: ["Party", "The \"hero\""], component: "game::HeroStats", field: ".home", value: (1.0, /* up */ 0.0, 0.0)) // last
]
// The end."#;
    let mut table = Table::with(&text.replace('\n', "\r\n"));
    table.set("speed", 2.5_f32);
    table.set("lives", 0);
    table.set("home.z", 4.0_f32);
    table.set("alive", true);
    table.keep();
    let now = table.text();
    assert_eq!(now.matches('\n').count(), now.matches("\r\n").count());
    for part in [
        "// Ask before",
        "// Slow on purpose.\r\n    (\r\n",
        "field: \"speed\", value: 2.5, // metres",
        "/* a // b */",
        "/* why */",
        "// cats",
        "/* up */",
        "// last",
        "// The end.",
    ] {
        assert!(now.contains(part), "{part} in {now}");
    }
    let (next, hero) = run_in(table.folder.path());
    assert_eq!(
        (next.get::<HeroStats>(hero), next.notices()),
        (table.stats(), String::new())
    );
}

#[test]
fn one_tweak_changed_on_both_sides_is_asked_about() {
    for (answer, lives) in [("Keep mine", 3), ("Take theirs", 2)] {
        let mut table = Table::with(&file(&[&line(".lives", "1")]));
        let theirs = file(&[&line(".lives", "2"), &line(".alive", "true")]);
        table.write(&theirs);
        table.set("lives", 3);
        table.set("speed", 4.0_f32);
        table.keep();
        assert!(
            table
                .game
                .shows("Party/The \"hero\" HeroStats.lives\nYours: 3\nTheirs: 2")
        );
        table.game.press(&[KeyCode::Escape]);
        assert_eq!((table.text(), table.stats().lives), (theirs, 3));

        table.keep();
        table.game.click_on(answer);
        table.keep();
        let merged = [
            line(".lives", &lives.to_string()),
            line(".alive", "true"),
            line(".speed", "4.0"),
        ];
        assert_eq!(
            (table.text(), table.stats().lives),
            (file(&[&merged.concat()]), lives)
        );
    }
}

#[test]
fn the_same_change_on_both_sides_is_no_conflict() {
    let mut table = Table::with(&file(&[&line(".speed", "1.0")]));
    table.write(&file(&[&line(".speed", "2")]));
    table.set("speed", 2.0_f32);
    table.keep();
    assert!(!table.game.shows("Keep mine"));
    table.game.assert_notice("now holds 1 tweak.");
}

#[test]
fn a_change_against_a_removal_is_asked_about() {
    for (on_disk, mine) in [(file(&[]), 3), (file(&[&line(".lives", "2")]), 0)] {
        let mut table = Table::with(&file(&[&line(".lives", "1")]));
        table.write(&on_disk);
        table.set("lives", mine);
        table.keep();
        table.game.click_on("Take theirs");
        table.keep();
        assert_eq!(table.text(), on_disk);
    }
}

#[test]
fn overlapping_fields_are_asked_about_and_the_winner_comes_last() {
    let (vector, part) = (line(".home", "(1.0, 1.0, 1.0)"), line(".home.x", "1.0"));
    for (theirs, answer, home) in [
        (&vector, "Keep mine", vec3(5.0, 1.0, 1.0)),
        (&vector, "Take theirs", Vec3::ONE),
        (&part, "Keep mine", Vec3::splat(5.0)),
        (&part, "Take theirs", vec3(1.0, 5.0, 5.0)),
    ] {
        let mut table = Table::with("");
        match theirs == &vector {
            true => table.set("home.x", 5.0_f32),
            false => table.set("home", Vec3::splat(5.0)),
        }
        table.write(&file(&[theirs]));
        table.keep();
        table.game.click_on(answer);
        let (next, hero) = run_in(table.folder.path());
        assert_eq!(
            [table.stats().home, next.get::<HeroStats>(hero).home],
            [home; 2]
        );
    }
}

#[test]
fn two_running_games_keep_each_others_tweaks() {
    let mut table = Table::with("");
    let (mut other, hero) = run_in(table.folder.path());
    for round in 1..3 {
        table.set("lives", round);
        table.keep();
        other.edit(Edit::new("Tune").set_field::<HeroStats>(hero, "speed", round as f32));
        other.command("tweaks.keep");
    }
    assert_eq!(
        table.text(),
        file(&[&line(".lives", "2"), &line(".speed", "2.0")])
    );
}

#[test]
fn removing_a_tweak_spares_what_others_wrote_and_my_unkept_edit() {
    let stale = line(".gone", "1");
    let mut table = Table::with(&file(&[&stale, &line(".lives", "1")]));
    table.write(&file(&["  // theirs\n", &stale, &line(".lives", "2")]));
    table.set("lives", 3);
    table.game.click_on("Changes");
    table.game.click_on("Remove from the file");
    assert_eq!(
        (table.text(), table.stats().lives),
        (file(&["  // theirs\n", &line(".lives", "2")]), 3)
    );
    table.keep();
    assert!(table.game.shows("Take theirs"));
}

#[test]
fn a_damaged_or_newer_file_is_left_alone_until_it_is_mended() {
    let mut table = Table::with("[(entity: ");
    table.set("lives", 3);
    for (spoilt, cause) in [
        ("[\n<<<<<<< HEAD\n]", "line 2, column 1"),
        ("// Vantage tweaks format 3\n[]", "needs a newer"),
    ] {
        table.write(spoilt);
        table.keep();
        table.game.assert_notice(cause);
        assert_eq!(table.text(), spoilt);
    }
    table.write(&file(&[&line(".speed", "2.0")]));
    table.keep();
    assert_eq!(
        table.text(),
        file(&[&line(".speed", "2.0"), &line(".lives", "3")])
    );
}

#[test]
fn a_deleted_file_is_written_anew_with_every_change() {
    let text = file(&[&line(".lives", "1")]);
    let mut table = Table::with(&text);
    fs::remove_file(table.folder.path().join(FILE_NAME)).unwrap();
    table.keep();
    assert_eq!(table.text(), text);
}
