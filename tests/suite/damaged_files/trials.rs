//! Taking a damaged file of each kind through the editor.

use super::damage::{self, Dice};
use crate::support::{
    Game,
    files::project_file,
    models::{glb, puppet},
};
use crate::tweaks::{Gravity, HeroStats};
use bevy::{prelude::*, world_serialization::WorldAssetRoot};
use bevy_vantage::{
    internals::{
        edit::animation,
        notices::{Notices, Severity},
        tweaks::{keeping, kept},
        ui::shell::preferences,
    },
    prelude::*,
};
use serde_json::Value;
use std::{
    fs,
    path::{Path, PathBuf},
};

pub enum Outcome {
    Opened,
    Refused,
}

#[derive(Clone, Copy)]
enum Kind {
    Scene,
    Gltf,
    Glb,
    Tweaks,
    Preferences,
}

pub struct Trial {
    kind: Kind,
    path: PathBuf,
    /// A copy that the editor does not write to.
    pub evidence: PathBuf,
}

pub struct Bench {
    /// Opens the scenes and models, and holds a copy of `tests/files`.
    editor: Game,
    /// Has what the stored tweaks refer to.
    game: Game,
    scenes: Vec<PathBuf>,
    models: Vec<PathBuf>,
    tweaks: Vec<PathBuf>,
    preferences: Vec<PathBuf>,
}

/// Returns the copies, in order.
fn copy_all(from: &Path, to: &Path) -> Vec<PathBuf> {
    fs::create_dir_all(to).unwrap();
    let mut copies = Vec::new();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copies.extend(copy_all(&entry.path(), &copy));
        } else {
            fs::copy(entry.path(), &copy).unwrap();
            copies.push(copy);
        }
    }
    copies.sort();
    copies
}

fn has_notice(game: &Game, severity: Severity) -> bool {
    let mut notices = game.resource::<Notices>().0.iter();
    notices.any(|notice| notice.severity >= severity)
}

impl Bench {
    pub fn new() -> Self {
        let editor = Game::standalone();
        let (stored, folder) = (project_file("tests/files"), editor.folder.path());
        let mut files = copy_all(&stored, &folder.join("in/two"));
        // Where the recovery file looks for its model.
        copy_all(&stored.join("format-1"), &folder.join("game"));
        files.push(editor.write("in/two/puppet.gltf", puppet().to_string()));
        let named = |start: &str, end: &str| {
            let fits = |file: &&PathBuf| {
                let name = file.file_name().unwrap().to_str().unwrap();
                name.starts_with(start) && name.ends_with(end)
            };
            files.iter().filter(fits).cloned().collect()
        };
        let mut game = Game::with(|app| {
            app.init_resource::<Gravity>();
        });
        let party = game.spawn("Party", (Transform::default(), Visibility::default()));
        let hero = game.cube("The \"hero\"", Vec3::ZERO);
        game.insert(hero, ChildOf(party));
        Self {
            scenes: named("", ".scn.ron"),
            models: named("", ".gltf"),
            tweaks: named("tweaks", ".ron"),
            preferences: named("preferences", ".ron"),
            editor,
            game,
        }
    }

    /// Writes the seed's file beside the one that it is made from, where it finds what it refers to.
    pub fn prepare(&self, seed: u64) -> Trial {
        use Kind::*;
        let dice = &mut Dice(seed);
        let kind = *dice.pick(&[Scene, Scene, Scene, Gltf, Gltf, Glb, Tweaks, Preferences]);
        let (sources, ending) = match kind {
            Scene => (&self.scenes, "scn.ron"),
            Gltf => (&self.models, "gltf"),
            Glb => (&self.models, "glb"),
            Tweaks => (&self.tweaks, "tweaks.ron"),
            Preferences => (&self.preferences, "preferences.ron"),
        };
        let source = dice.pick(sources);
        let (mut bytes, blows) = (fs::read(source).unwrap(), *dice.pick(&[1, 1, 1, 2, 3]));
        if matches!(kind, Gltf | Glb) {
            let mut model: Value = serde_json::from_slice(&bytes).unwrap();
            let is_structural = dice.roll(4) > 0;
            if is_structural {
                (0..blows).for_each(|_| damage::model(&mut model, dice));
            }
            bytes = match kind {
                Glb => glb(&model),
                _ => model.to_string().into(),
            };
            if !is_structural {
                damage::bytes(&mut bytes, dice);
            }
        } else {
            (0..blows).for_each(|_| damage::text(&mut bytes, dice));
        }
        let name = format!("damaged-{seed}.{ending}");
        let path = match kind {
            Preferences => self
                .game
                .write(&format!("{seed}/{}", preferences::FILE_NAME), &bytes),
            _ => source.with_file_name(&name),
        };
        fs::write(&path, &bytes).unwrap();
        Trial {
            kind,
            path,
            evidence: self.editor.write(&format!("evidence/{name}"), bytes),
        }
    }

    pub fn run(&mut self, trial: &Trial) -> Outcome {
        for game in [&mut self.editor, &mut self.game] {
            game.resource_mut::<Notices>().0.clear();
        }
        let is_opened = match trial.kind {
            Kind::Scene | Kind::Gltf | Kind::Glb => open_and_save(&mut self.editor, &trial.path),
            Kind::Tweaks => apply_and_keep(&mut self.game, &trial.path),
            Kind::Preferences => load_and_change(&mut self.game, &trial.path),
        };
        match is_opened {
            true => Outcome::Opened,
            false => Outcome::Refused,
        }
    }
}

fn open_and_save(game: &mut Game, path: &Path) -> bool {
    game.open(path);
    // Either means that a fault has got past the editor's own checks, and has no clear message.
    for sign in ["backtrace", "Bevy cannot load it"] {
        assert!(!game.notices().contains(sign), "{}", game.notices());
    }
    if has_notice(game, Severity::Error) {
        return false;
    }
    let world = game.world_mut();
    let mut models = world.query_filtered::<Entity, With<WorldAssetRoot>>();
    for model in models.iter(world).collect::<Vec<_>>() {
        if let Some(clip) = animation::clips(world, model).pop() {
            animation::play(world, model, clip.handle);
        }
    }
    game.frames(3);
    let name = path.file_name().unwrap().to_str().unwrap();
    let saved = game.save(&format!("saved/{name}.scn.ron"));
    game.open(&saved);
    assert!(
        !has_notice(game, Severity::Error),
        "what was saved does not open: {}",
        game.notices()
    );
    true
}

fn apply_and_keep(game: &mut Game, path: &Path) -> bool {
    let world = game.world_mut();
    let mut cubes = world.query_filtered::<Entity, With<Mesh3d>>();
    let hero = cubes.single(world).unwrap();
    world.entity_mut(hero).insert(HeroStats::with_pet());
    kept::load(world, path.to_owned());
    let is_read = !has_notice(game, Severity::Error);
    game.select([hero]);
    game.edit(Edit::new("Tune").set_field::<HeroStats>(hero, "lives", 9));
    keeping::keep(game.world_mut());
    is_read
}

fn load_and_change(game: &mut Game, path: &Path) -> bool {
    preferences::load(game.world_mut(), path.parent());
    let is_read = !has_notice(game, Severity::Warning);
    game.frames(2);
    game.command("view.grid");
    preferences::save_if_changed(game.world_mut());
    is_read
}
