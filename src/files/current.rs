//! The file that the editor is working on, and the questions that guard unsaved edits.

pub(super) mod watching;
mod writing;

#[cfg(feature = "internals")]
pub use writing::save;
pub use writing::{Save, replace, save_selection, store};

use super::{
    mounts::{self, Mounts},
    opening::{Opened, Opening, Progress},
    recovery::{self, Recovery},
    saving::{self, Provenance},
    staging,
};
use crate::{
    edit::{
        field::Owner,
        history::{self, Edit, History, Revision},
        op::Op,
        selection::Selection,
        slot::Slot,
    },
    host::window,
    index::{presence, tree},
    notices::{Severity, notify},
    platform::{self, Fingerprint, Stamp},
    scene::document::LARGEST_FILE,
    value,
};
use bevy::{
    ecs::{
        entity::{EntityHashMap, EntityHashSet},
        schedule::ScheduleLabel,
    },
    prelude::*,
    window::RequestRedraw,
};
use serde::{Deserialize, Serialize};
use std::{
    mem,
    path::{Path, PathBuf},
    time::Duration,
};

pub const MOST_RECENT_FILES: usize = 10;

/// Newest first.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct RecentFiles(pub Vec<PathBuf>);

#[derive(Resource, Default)]
pub struct OpenScene {
    /// Whether the world is the editor's to clear, rather than a game's.
    pub owns_world: bool,
    pub asset_folder: Option<PathBuf>,
    /// The scene or model that was last opened or saved.
    pub path: Option<PathBuf>,
    pub question: Option<Question>,
    /// Warnings to be shown as a list, under a title.
    pub report: Option<(String, Vec<String>)>,
    /// Entities that the view should frame.
    pub to_frame: Vec<Entity>,
    /// The id of a command that this new scene is waiting for.
    pub to_fill: Option<String>,
    pub(super) provenance: Provenance,
    /// In a game, the roots that came from the file. `None` while the scene is the whole world.
    roots: Option<Vec<Entity>>,
    /// `None` for recovered edits, which match no file, and after the past was saved.
    saved: Option<Revision>,
    stamp: Option<Stamp>,
    /// The file as it was read or written, or as the user has agreed to replace it.
    pub(super) content: Option<Fingerprint>,
    checked_at: Duration,
    loading: Option<Loading>,
}

struct Loading {
    opening: Opening,
    purpose: Purpose,
    /// Both are taken before the file is read, so that a change meanwhile counts as one.
    stamp: Option<Stamp>,
    content: Option<Fingerprint>,
    on_spawned: OnSpawned,
}

/// Sees what a file has spawned before that joins the scene. `OpenScene` is out of the world meanwhile.
pub type OnSpawned = fn(&mut World, &mut Opened);

/// Something that would drop unsaved edits.
#[derive(Clone, Debug, PartialEq)]
pub enum Intent {
    New,
    /// A new scene, which the command with this id then fills.
    NewFor(String),
    Open(PathBuf),
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    SaveFirst(Intent),
    /// With what the file holds now.
    ChangedOnDisk(Option<Fingerprint>),
    /// This save would replace what someone else has written.
    Replace(Save, Option<Fingerprint>),
    Recover(Recovery),
}

pub enum Purpose {
    Open,
    Reload,
    /// Into the present scene, at this place if it is a model.
    Import(Vec3),
    Recover(Recovery),
}

/// Schedules for letting go of what describes a scene, while its entities are still there.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BeforeClosing {
    /// Also before a reload, and in a game, whose entities stay.
    AnyScene,
    /// After that, if another world is to take this one's place.
    WholeWorld,
}

pub fn file_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or(path.as_os_str())
        .to_string_lossy()
        .into_owned()
}

impl OpenScene {
    pub fn new(owns_world: bool, asset_folder: Option<PathBuf>) -> Self {
        let provenance = Provenance {
            mounts: Mounts::new(asset_folder.clone()),
            ..default()
        };
        Self {
            owns_world,
            asset_folder,
            provenance,
            saved: Some(default()),
            ..default()
        }
    }

    /// Tweaks to a game that has no scene open are not a file's worth of work.
    pub fn has_unsaved_edits(&self, world: &World) -> bool {
        (self.owns_world || self.path.is_some() || self.saved.is_none())
            && self.saved != Some(world.resource::<History>().revision)
    }

    pub fn loading(&self) -> Option<&Opening> {
        self.loading.as_ref().map(|loading| &loading.opening)
    }

    /// Whether the file holds a game's entities. They are not ours to clear, so after a reload each
    /// would exist twice.
    pub fn holds_games_world(&self) -> bool {
        self.path.is_some() && self.roots.is_none() && !self.owns_world
    }

    /// In a game, tells the entities that came from the open file or will be saved in it. Those
    /// under them may not be among them.
    pub fn members(&self, world: &World) -> Option<impl Fn(Entity) -> bool> {
        let is_open = self.path.is_some() || self.saved.is_none();
        let roots = self.roots.as_ref().filter(|_| is_open)?;
        let created = &world.resource::<History>().created;
        let others: EntityHashSet = roots.iter().chain(created).copied().collect();
        Some(move |entity| {
            others.contains(&entity) || self.provenance.records.ids.contains_key(&entity)
        })
    }

    /// Lets the next save replace this content without asking.
    pub fn overrule(&mut self, content: Option<Fingerprint>) {
        self.content = content;
    }

    /// For saving entities apart, in a way that leaves no trace in the open scene.
    pub fn blank_provenance(&self) -> Provenance {
        Provenance {
            mounts: self.provenance.mounts.clone(),
            ..default()
        }
    }

    /// Where Save writes without asking. A model is never written over.
    pub fn save_path(&self) -> Option<PathBuf> {
        self.path.clone().filter(|path| !mounts::is_model(path))
    }

    /// The file's name, with a mark if there are unsaved edits.
    pub fn title(&self, world: &World) -> Option<String> {
        let name = self
            .path
            .as_deref()
            .map(file_name)
            .or_else(|| self.owns_world.then(|| "Untitled".into()))?;
        Some(if self.has_unsaved_edits(world) {
            format!("{name} *")
        } else {
            name
        })
    }

    /// Lets each entity that a rewind has brought back take its old one's place in the file.
    pub fn adopt(&mut self, ghosts: &EntityHashMap<Entity>) {
        for root in self.roots.iter_mut().flatten() {
            *root = *ghosts.get(root).unwrap_or(root);
        }
        let ids = &mut self.provenance.records.ids;
        for (old, ghost) in ghosts {
            let id = ids.remove(old);
            ids.extend(id.map(|id| (*ghost, id)));
        }
    }

    /// In a game: the file's entities, and those that were added in the editor.
    pub(super) fn scene_roots(&self, world: &World) -> Vec<Entity> {
        let Some(from_file) = &self.roots else {
            return saving::all_roots(world);
        };
        let known = from_file
            .iter()
            .chain(self.provenance.records.ids.keys())
            .chain(&world.resource::<History>().created);
        let present: EntityHashSet = known
            .copied()
            .filter(|entity| presence::is_present(world, *entity))
            .collect();
        let mut roots = tree::topmost(world, &Vec::from_iter(present));
        crate::scene::root_order::sort(world, &mut roots);
        roots
    }

    fn report(&mut self, world: &mut World, title: String, warnings: Vec<String>) {
        warnings
            .iter()
            .for_each(|warning| crate::notices::record(world, Severity::Warning, warning));
        self.report = (!warnings.is_empty()).then_some((title, warnings));
    }
}

fn with_scene<T>(world: &mut World, action: impl FnOnce(&mut World, &mut OpenScene) -> T) -> T {
    world.resource_scope(|world, mut scene: Mut<OpenScene>| action(world, &mut scene))
}

/// `Err` says why no file can be opened or saved just now.
pub fn is_idle(world: &World) -> Result<(), &'static str> {
    let scene = world.resource::<OpenScene>();
    match (scene.loading(), &scene.question) {
        (Some(_), _) => Err("A file is being opened."),
        (_, Some(_)) => Err("Answer the open question first."),
        _ => Ok(()),
    }
}

/// Goes ahead, or asks first if there are unsaved edits.
pub fn request(world: &mut World, intent: Intent) {
    match world.resource::<OpenScene>().has_unsaved_edits(world) {
        true => world.resource_mut::<OpenScene>().question = Some(Question::SaveFirst(intent)),
        false => proceed(world, intent),
    }
}

pub fn proceed(world: &mut World, intent: Intent) {
    match intent {
        Intent::Open(path) => load(world, &path, Purpose::Open),
        Intent::New | Intent::NewFor(_) => with_scene(world, |world, scene| {
            close(world, scene, false);
            if let Intent::NewFor(command) = intent {
                scene.to_fill = Some(command);
            }
            scene.roots = (!scene.owns_world).then(Vec::new);
        }),
        Intent::Quit => {
            world.resource_mut::<OpenScene>().saved = Some(world.resource::<History>().revision);
            recovery::discard_own(world);
            window::ask_to_close(world);
        }
    }
}

/// `None` for a file that cannot be read, or that is no scene by its size alone.
fn content_of(path: &Path) -> Option<Fingerprint> {
    platform::stamp(path).filter(|stamp| stamp.length <= LARGEST_FILE)?;
    platform::fingerprint(path).ok()
}

pub fn load(world: &mut World, path: &Path, purpose: Purpose) {
    load_then(world, path, purpose, |_, _| {});
}

pub fn load_then(world: &mut World, path: &Path, purpose: Purpose, on_spawned: OnSpawned) {
    with_scene(world, |world, scene| {
        if let Some(busy) = scene.loading() {
            return notify(
                world,
                Severity::Info,
                format!("Wait until {} has opened.", file_name(&busy.path)),
            );
        }
        // Whatever stays in the world still needs to be traced to its file.
        let mounts = match matches!(purpose, Purpose::Import(_)) || !scene.owns_world {
            true => scene.provenance.mounts.clone(),
            false => Mounts::default(),
        };
        let (stamp, content) = match &purpose {
            Purpose::Import(_) => (None, None),
            Purpose::Recover(recovery) => (
                recovery.origin.as_deref().and_then(platform::stamp),
                recovery.origin_content(),
            ),
            // A model is never written over.
            _ if mounts::is_model(path) => (platform::stamp(path), None),
            _ => (platform::stamp(path), content_of(path)),
        };
        let mut opening = Opening::begin(path, mounts);
        opening.with_resources = !matches!(purpose, Purpose::Import(_));
        if matches!(purpose, Purpose::Import(_)) {
            opening.made_assets = scene.provenance.records.made_assets.clone();
        }
        scene.loading = Some(Loading {
            opening,
            purpose,
            stamp,
            content,
            on_spawned,
        });
    });
}

/// Forgets the file. Its entities go too if the world is the editor's, or to make way for a reload.
fn close(world: &mut World, scene: &mut OpenScene, is_reload: bool) {
    world.try_run_schedule(BeforeClosing::AnyScene).ok();
    if scene.owns_world && !is_reload {
        world.try_run_schedule(BeforeClosing::WholeWorld).ok();
    }
    let doomed = match (scene.owns_world, is_reload) {
        (true, _) => saving::all_roots(world),
        (false, true) if scene.roots.is_some() => scene.scene_roots(world),
        (false, _) => Vec::new(),
    };
    history::clear(world);
    for root in doomed {
        crate::edit::parking::despawn(world, root);
    }
    crate::edit::changes::forget_the_gone(world);
    let Provenance {
        records, mounts, ..
    } = mem::take(&mut scene.provenance);
    if scene.owns_world {
        let registry = world.resource::<AppTypeRegistry>().clone();
        for old in records.displaced {
            if let Some(Owner::Component { entity, .. }) = Owner::resource(world, (*old).type_id())
            {
                value::insert_whole(world, &registry.read(), entity, old).ok();
            }
        }
        // What was copied can be pasted into the next scene, and may come from these files.
        match world
            .resource::<crate::edit::duplicate::CopiedEntities>()
            .0
            .is_empty()
        {
            true => mounts.release(world),
            false => scene.provenance.mounts = mounts,
        }
    } else {
        scene.provenance.mounts = mounts;
    }
    (scene.path, scene.stamp, scene.content, scene.report) = (None, None, None, None);
    scene.saved = Some(world.resource::<History>().revision);
}

pub(super) fn advance(world: &mut World) {
    with_scene(world, |world, scene| {
        let Some(mut loading) = scene.loading.take() else {
            return;
        };
        world.write_message(RequestRedraw);
        let is_import = matches!(loading.purpose, Purpose::Import(_));
        match loading.opening.advance(world) {
            Err(error) => notify(
                world,
                Severity::Error,
                format!("Cannot open {}: {error}.", loading.opening.path.display()),
            ),
            Ok(Progress::Done(mut opened)) => {
                (loading.on_spawned)(world, &mut opened);
                finish(
                    world,
                    scene,
                    &loading.opening.path,
                    loading.purpose,
                    *opened,
                );
                if !is_import {
                    (scene.stamp, scene.content) = (loading.stamp, loading.content);
                }
            }
            Ok(progress) => {
                if matches!(progress, Progress::Accepted) && !is_import {
                    close(world, scene, matches!(loading.purpose, Purpose::Reload));
                }
                scene.loading = Some(loading);
            }
        }
    });
}

fn finish(
    world: &mut World,
    scene: &mut OpenScene,
    path: &Path,
    purpose: Purpose,
    mut opened: Opened,
) {
    let is_model = mounts::is_model(path);
    scene.report(
        world,
        format!("{} opened with warnings", file_name(path)),
        mem::take(&mut opened.warnings),
    );
    scene.provenance.mounts.absorb(opened.mounts);
    scene.provenance.models.extend(opened.models);
    let has_camera = world
        .resource::<crate::index::game_cameras::GameCameras>()
        .on_screen()
        .any(|camera| {
            let top = tree::ancestors(world, camera.entity)
                .last()
                .unwrap_or(camera.entity);
            !opened.roots.contains(&top)
        });
    if has_camera && (is_model || matches!(purpose, Purpose::Import(_))) {
        staging::switch_cameras_off(world, &opened.roots);
    }
    if let Purpose::Import(at) = purpose {
        scene.provenance.records.absorb(opened.records);
        return adopt(world, path, opened.roots, is_model.then_some(at));
    }
    if !matches!(purpose, Purpose::Reload) {
        scene.to_frame.clone_from(&opened.roots);
    }
    if is_model {
        world.resource_mut::<Selection>().set(opened.roots.clone());
    }
    if is_model && scene.owns_world {
        staging::complete(world, &opened.roots);
    }
    scene.provenance.records = opened.records;
    scene.roots = (!scene.owns_world).then_some(opened.roots);
    match purpose {
        Purpose::Recover(recovery) => {
            (scene.path, scene.saved) = (recovery.origin.clone(), None);
            recovery::take_over(world, &recovery);
        }
        _ => {
            scene.path = Some(path.to_owned());
            remember(world, path);
        }
    }
    scene.stamp = scene.path.as_deref().and_then(platform::stamp);
}

/// Makes the import a step that can be undone.
fn adopt(world: &mut World, path: &Path, roots: Vec<Entity>, at: Option<Vec3>) {
    let ops = roots.into_iter().map(|root| Op::Spawn {
        slot: Slot::Root,
        spawner: Box::new(move |world| {
            if let Some((at, mut transform)) = at.zip(world.get_mut::<Transform>(root)) {
                transform.translation = at;
            }
            Ok(root)
        }),
    });
    history::queue(world, Edit::of(format!("Import {}", file_name(path)), ops));
}

fn remember(world: &mut World, path: &Path) {
    let recent = &mut world.resource_mut::<RecentFiles>().0;
    recent.retain(|other| other != path);
    // The preferences are text, which such a path is not. A page cannot open a file again.
    if path.to_str().is_some() && !platform::IS_BROWSER {
        recent.insert(0, path.to_owned());
    }
    recent.truncate(MOST_RECENT_FILES);
}
