//! Small Cargo workspaces under git, for `vantage reflect` to work on.

use super::files::project_file;
use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
};

/// As little of the engine as has states and finds reflected types by itself.
pub const BEVY: &str = r#"bevy = { version = "0.19", default-features = false, features = ["std", "bevy_state", "reflect_auto_register"] }"#;

pub struct SmallGame {
    pub root: PathBuf,
}

pub fn manifest(name: &str, rest: &str) -> String {
    format!("[package]\nname = \"{name}\"\nedition = \"2024\"\n\n{rest}\n")
}

pub fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

impl SmallGame {
    /// One package that depends on Bevy. All share a target folder, so each needs a name of its own.
    pub fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let manifest = manifest(name, &format!("[workspace]\n\n[dependencies]\n{BEVY}"));
        Self::of_files(name, &[&[("Cargo.toml", &*manifest)], files].concat())
    }

    /// It has the same folder each time, so that what cargo builds for it does not pile up.
    pub fn of_files(name: &str, files: &[(&str, &str)]) -> Self {
        let games = Path::new(env!("CARGO_TARGET_TMPDIR")).join("games");
        let game = Self {
            root: games.join(name),
        };
        fs::remove_dir_all(&game.root).ok();
        let settings = "[net]\noffline = true\n\n[build]\ntarget-dir = \"../target\"\nincremental = false\n\n[profile.dev]\ndebug = false\n";
        game.write(".cargo/config.toml", settings);
        files.iter().for_each(|(path, text)| game.write(path, text));
        // The same versions as the project's, which are downloaded already.
        fs::copy(project_file("Cargo.lock"), game.root.join("Cargo.lock")).unwrap();
        game.succeed("cargo", &["update", "--workspace"]);
        game.succeed("git", &["init"]);
        game.commit();
        game
    }

    pub fn write(&self, path: &str, text: &str) {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path)).unwrap()
    }

    /// Every file and what it holds, but for git's own.
    pub fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let (mut files, mut waiting) = (BTreeMap::new(), vec![self.root.clone()]);
        while let Some(path) = waiting.pop() {
            match fs::read_dir(&path) {
                _ if path.ends_with(".git") => {}
                Ok(entries) => waiting.extend(entries.map(|entry| entry.unwrap().path())),
                Err(_) => files.extend([(path.clone(), fs::read(path).unwrap())]),
            }
        }
        files
    }

    pub fn commit(&self) {
        self.succeed("git", &["add", "--all"]);
        let author = ["-c", "user.name=Test", "-c", "user.email=test@example.com"];
        self.succeed(
            "git",
            &[&author[..], &["commit", "--no-gpg-sign", "-m", "Game"]].concat(),
        );
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root).args(arguments);
        command
    }

    #[track_caller]
    pub fn succeed(&self, program: &str, arguments: &[&str]) -> Output {
        let output = self.command(program, arguments).output().unwrap();
        assert!(
            output.status.success(),
            "{program} {arguments:?}:\n{}",
            text(&output.stderr)
        );
        output
    }

    pub fn vantage(&self, arguments: &[&str]) -> Command {
        self.command(
            env!("CARGO_BIN_EXE_vantage"),
            &[&["reflect"], arguments].concat(),
        )
    }

    /// What it says as it refuses, having changed nothing.
    #[track_caller]
    pub fn refusal(&self, arguments: &[&str]) -> String {
        let before = self.files();
        let output = self.vantage(arguments).output().unwrap();
        assert_eq!(output.status.code(), Some(1), "{}", text(&output.stdout));
        assert!(self.files() == before);
        text(&output.stderr).into()
    }

    /// Writes, and returns the report. The result has no warning, and a second run changes nothing.
    #[track_caller]
    pub fn reflect(&self, arguments: &[&str]) -> String {
        let write = |more: &[&str]| {
            let all = [&["reflect", "--write"], arguments, more].concat();
            text(&self.succeed(env!("CARGO_BIN_EXE_vantage"), &all).stdout).to_owned()
        };
        let report = write(&[]);
        self.assert_clean(arguments);
        let once = self.files();
        let again = write(&["--allow-dirty"]);
        assert!(
            self.files() == once && again.contains("nothing to change"),
            "{again}"
        );
        report
    }

    #[track_caller]
    pub fn assert_clean(&self, arguments: &[&str]) {
        let check = self.succeed(
            "cargo",
            &[&["check", "--workspace", "--all-targets"], arguments].concat(),
        );
        assert!(
            !text(&check.stderr).contains("warning"),
            "{}",
            text(&check.stderr)
        );
    }
}

/// Each part is in the text, whatever white space either has.
#[track_caller]
pub fn assert_has(text: &str, parts: &[&str]) {
    let squeeze = |text: &str| String::from_iter(text.split_whitespace());
    for part in parts {
        assert!(
            squeeze(text).contains(&squeeze(part)),
            "there is no\n{part}\nin\n{text}"
        );
    }
}
