//! Keeping the user's layout, settings and keys between runs.

mod merge;

use super::{
    code_editor::CodeEditor, component_places::ComponentPlaces, keymap::Keymap, layout::Layout,
    player_view, shortcut::Shortcut,
};
use crate::{
    files::{
        current::RecentFiles,
        rewriting::{FileText, STRUCT, Sequence},
    },
    host::{clock::EditorClock, egui_context::EditorEgui},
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
    time::Duration,
};

pub const FILE_NAME: &str = "preferences.ron";
const VERSION: u32 = 1;
/// How often a file that could not be written is tried again.
const RETRIES: Duration = Duration::from_secs(2);

/// The programs that open in the player's view, by name.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct StartInPlayerView(pub BTreeSet<String>);

/// The file's contents. Anything missing takes its default, and anything unknown is left alone.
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
    code_editor: CodeEditor,
    components: ComponentPlaces,
}

#[derive(Resource)]
struct PreferencesFile {
    path: PathBuf,
    /// This run's preferences when it last read or wrote. Only what differs from them is written.
    saved: Preferences,
    /// What the file held at startup, if that was damaged and has a backup. It may be replaced.
    backed_up: Option<Vec<u8>>,
    /// Why nothing can be written. It is said once, rather than at every click.
    obstacle: Option<String>,
    retry_at: Duration,
}

const NEWER: &str = "Your preferences are from a newer Vantage, so changes made here are not kept.";

/// Told from the text alone, since a newer file may not fit our types.
fn is_newer(text: &str) -> bool {
    let version = Sequence::parse(text, STRUCT)
        .ok()
        .and_then(|fields| fields.get("version"));
    version
        .and_then(|version| ron::from_str::<u64>(version).ok())
        .is_some_and(|version| version > VERSION.into())
}

impl Preferences {
    fn to_text(&self) -> io::Result<String> {
        let text = ron::ser::to_string_pretty(self, default()).map_err(io::Error::other)?;
        Ok(text + "\n")
    }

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
            code_editor: world.resource::<CodeEditor>().clone(),
            components: world.resource::<ComponentPlaces>().clone(),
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
        world.insert_resource(self.code_editor);
        world.insert_resource(self.components);
        world.insert_resource(self.gizmo);
        world.insert_resource(self.recording);
        world.insert_resource(self.start_in_player_view);
    }
}

/// With no folder, nothing is read or kept.
pub fn load(world: &mut World, folder: Option<&Path>) {
    let Some(folder) = folder else {
        return Preferences::default().install(world);
    };
    let mut file = PreferencesFile {
        path: folder.join(FILE_NAME),
        saved: default(),
        backed_up: None,
        obstacle: None,
        retry_at: Duration::ZERO,
    };
    let preferences = file.read().unwrap_or_else(|problem| {
        let text = format!(
            "Using the default preferences: {} {problem}.",
            file.path.display()
        );
        notify(world, Severity::Warning, text);
        default()
    });
    preferences.install(world);
    if let Some(obstacle) = &file.obstacle {
        notify(world, Severity::Info, obstacle);
    }
    file.saved = Preferences::gather(world);
    world.insert_resource(file);
}

impl PreferencesFile {
    /// `Err` says what is wrong with the file.
    fn read(&mut self) -> Result<Preferences, String> {
        let bytes = match platform::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(default()),
            bytes => bytes.map_err(|error| format!("could not be read ({error})"))?,
        };
        let text = crate::text::decode(&bytes);
        let read = ron::from_str(&text);
        if is_newer(&text) {
            self.obstacle = Some(NEWER.into());
            return Ok(read.unwrap_or_default());
        }
        read.map_err(|error| {
            let backup = self.path.with_extension("ron.damaged");
            if platform::write(&backup, &bytes).is_err() {
                return format!("is damaged ({error})");
            }
            self.backed_up = Some(bytes.clone());
            format!(
                "is damaged ({error}) and was copied to {}",
                backup.display()
            )
        })
    }

    /// `Err` is what to tell the user.
    fn write(&self, now: &Preferences) -> Result<(), String> {
        let cannot = |cause: &dyn std::fmt::Display| {
            format!(
                "Preferences cannot be saved to {}: {cause}.",
                self.path.display()
            )
        };
        let source = match platform::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => FileText::default(),
            Err(error) => return Err(cannot(&error)),
            Ok(bytes) if self.backed_up.as_ref() == Some(&bytes) => FileText::default(),
            Ok(bytes) => FileText::decode(&bytes),
        };
        let text = if source.is_blank() {
            let all = now.to_text().map_err(|error| cannot(&error))?;
            format!("{}\n{all}", source.text.trim_end())
                .trim_start()
                .into()
        } else if is_newer(&source.text) {
            return Err(NEWER.into());
        } else {
            let theirs = ron::from_str(&source.text).map_err(|error| {
                cannot(&format!("it is damaged ({error}); mend it or delete it"))
            })?;
            merge::merged(&source.text, theirs, &self.saved, now).map_err(|error| cannot(&error))?
        };
        platform::write_with_folder(&self.path, &source.encode(&text))
            .map_err(|error| cannot(&error))
    }
}

pub fn save_if_changed(world: &mut World) {
    let time = world.resource::<EditorClock>().elapsed;
    let Some(file) = world
        .get_resource::<PreferencesFile>()
        .filter(|file| file.retry_at <= time)
    else {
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
    let written = file.write(&now);
    let mut file = world.resource_mut::<PreferencesFile>();
    match written {
        Ok(()) => (file.saved, file.obstacle) = (now, None),
        Err(obstacle) => {
            file.retry_at = time + RETRIES;
            if file.obstacle.replace(obstacle.clone()).as_ref() != Some(&obstacle) {
                notify(world, Severity::Warning, obstacle);
            }
        }
    }
}
