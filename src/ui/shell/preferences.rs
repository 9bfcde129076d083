//! Keeping the user's layout, settings and keys between runs.

use super::{keymap::Keymap, layout::Layout, player_view, shortcut::Shortcut};
use crate::{
    files::current::RecentFiles,
    host::egui_context::EditorEgui,
    notices::{Severity, notify},
    platform,
    timeline::recording::RecordingSettings,
    view::{manipulate::GizmoSettings, settings::ViewSettings},
};
use bevy::prelude::*;
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, BTreeSet},
    io,
    path::{Path, PathBuf},
};

pub const FILE_NAME: &str = "preferences.ron";
const VERSION: u32 = 1;

/// The programs that open in the player's view, by name.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct StartInPlayerView(pub BTreeSet<String>);

/// The file's contents. Anything missing takes its default, and anything unknown is passed over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
struct Preferences {
    version: u32,
    layout: Layout,
    view: ViewSettings,
    gizmo: GizmoSettings,
    recording: RecordingSettings,
    keys: BTreeMap<String, Vec<String>>,
    recent_files: RecentFiles,
    start_in_player_view: StartInPlayerView,
}

#[derive(Resource)]
struct PreferencesFile {
    path: PathBuf,
    saved: Preferences,
}

impl Preferences {
    fn gather(world: &World) -> Self {
        let keys = world.resource::<Keymap>().from_user.iter();
        Self {
            version: VERSION,
            recording: world.resource::<RecordingSettings>().clone(),
            recent_files: world.resource::<RecentFiles>().clone(),
            layout: world.resource::<Layout>().clone(),
            view: world.resource::<ViewSettings>().clone(),
            gizmo: *world.resource::<GizmoSettings>(),
            keys: keys
                .map(|(id, keys)| (id.clone(), keys.iter().map(Shortcut::to_string).collect()))
                .collect(),
            start_in_player_view: world.resource::<StartInPlayerView>().clone(),
        }
    }

    fn install(mut self, world: &mut World) {
        self.layout.mend();
        self.view.mend();
        self.recording.mend();
        for (id, texts) in self.keys {
            match texts
                .iter()
                .map(|text| Shortcut::parse(text).ok_or(text))
                .collect()
            {
                Ok(keys) => drop(world.resource_mut::<Keymap>().from_user.insert(id, keys)),
                Err(text) => notify(
                    world,
                    Severity::Warning,
                    format!("“{text}” is not a key, so {id} has its usual one."),
                ),
            }
        }
        if self
            .start_in_player_view
            .0
            .contains(&platform::program_name())
        {
            player_view::toggle(world);
        }
        world.insert_resource(self.layout);
        world.insert_resource(self.recent_files);
        world.insert_resource(self.view);
        world.insert_resource(self.gizmo);
        world.insert_resource(self.recording);
        world.insert_resource(self.start_in_player_view);
    }
}

/// With no folder, nothing is read or kept.
pub fn load(world: &mut World, folder: Option<&Path>) {
    let path = folder.map(|folder| folder.join(FILE_NAME));
    let preferences = path
        .as_deref()
        .map_or_else(Preferences::default, |path| read(world, path));
    let is_newer = preferences.version > VERSION;
    preferences.install(world);
    if is_newer {
        let text = "Your preferences are from a newer Vantage, so changes made here are not kept.";
        notify(world, Severity::Info, text);
    } else if let Some(path) = path {
        let saved = Preferences::gather(world);
        world.insert_resource(PreferencesFile { path, saved });
    }
}

fn read(world: &mut World, path: &Path) -> Preferences {
    let problem = match platform::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return default(),
        Err(error) => format!("could not be read ({error})"),
        Ok(bytes) => match ron::from_str(&crate::text::decode(&bytes)) {
            Ok(preferences) => return preferences,
            Err(error) => {
                let backup = path.with_extension("ron.damaged");
                match platform::write(&backup, &bytes) {
                    Ok(()) => format!(
                        "is damaged ({error}) and was copied to {}",
                        backup.display()
                    ),
                    Err(_) => format!("is damaged ({error})"),
                }
            }
        },
    };
    notify(
        world,
        Severity::Warning,
        format!(
            "Using the default preferences: {} {problem}.",
            path.display()
        ),
    );
    default()
}

pub fn save_if_changed(world: &mut World) {
    let Some(file) = world.get_resource::<PreferencesFile>() else {
        return;
    };
    let now = Preferences::gather(world);
    if now == file.saved
        || world
            .resource::<EditorEgui>()
            .context
            .input(|input| input.pointer.any_down())
    {
        return;
    }
    let path = file.path.clone();
    let written = ron::ser::to_string_pretty(&now, default())
        .map_err(io::Error::other)
        .and_then(|text| platform::write_with_folder(&path, (text + "\n").as_bytes()));
    match written {
        Ok(()) => world.resource_mut::<PreferencesFile>().saved = now,
        Err(error) => {
            // Said once, rather than at every click.
            world.remove_resource::<PreferencesFile>();
            notify(
                world,
                Severity::Warning,
                format!(
                    "Preferences cannot be saved to {}: {error}.",
                    path.display()
                ),
            );
        }
    }
}
