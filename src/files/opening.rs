//! Opening a scene or model in steps, none of which holds up a frame for long.

use super::mounts::{self, Mounts};
use crate::{
    edit::limits,
    platform,
    scene::{
        document::{Document, Entry, FileEntity, LARGEST_FILE},
        error::SceneError,
        load_failure,
        records::SceneRecords,
        spawn::{Resolved, Spawning},
    },
};
use bevy::{
    asset::LoadState,
    gltf::Gltf,
    image::CompressedImageFormatSupport,
    platform::collections::HashMap,
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
    world_serialization::WorldAssetRoot,
};
use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

const TIME_PER_FRAME: Duration = Duration::from_millis(25);

pub struct Opening {
    pub path: PathBuf,
    pub with_resources: bool,
    /// Embedded assets that exist already, and are shared rather than made again.
    pub made_assets: HashMap<u128, UntypedHandle>,
    stage: Stage,
    mounts: Mounts,
    /// Loaded whole and kept, since loading a model again for its animations would respawn it.
    models: Vec<Handle<Gltf>>,
}

enum Stage {
    /// Reading a model takes knowing the graphics device, and so waits for a world.
    Begun,
    Reading(Task<Result<(Read, Mounts), SceneError>>),
    LoadingModels(Read),
    Accepted(Read),
    Spawning(Box<Spawning>),
}

#[derive(Clone)]
struct Read {
    document: Arc<Document>,
    paths: HashMap<String, Resolved>,
    is_model: bool,
}

pub enum Progress {
    Working,
    /// The file is sound, and the next step starts to spawn it.
    Accepted,
    Done(Box<Opened>),
}

pub struct Opened {
    pub roots: Vec<Entity>,
    pub records: SceneRecords,
    pub mounts: Mounts,
    pub models: Vec<Handle<Gltf>>,
    pub warnings: Vec<String>,
}

impl Opening {
    pub fn begin(path: &Path, mounts: Mounts) -> Self {
        Self {
            path: mounts::normalize(path),
            with_resources: true,
            made_assets: default(),
            stage: Stage::Begun,
            mounts,
            models: Vec::new(),
        }
    }

    /// How much is done, once that can be told.
    pub fn share_done(&self) -> Option<f32> {
        match &self.stage {
            Stage::Spawning(spawning) => Some(spawning.progress()),
            _ => None,
        }
    }

    pub fn advance(&mut self, world: &mut World) -> Result<Progress, SceneError> {
        match &mut self.stage {
            Stage::Begun => {
                let (file, mut mounts) = (self.path.clone(), std::mem::take(&mut self.mounts));
                if let Some(device) = world.get_resource::<CompressedImageFormatSupport>() {
                    mounts.texture_formats = device.0;
                }
                let task = async move { Ok((read(&file, &mut mounts)?, mounts)) };
                self.stage = Stage::Reading(AsyncComputeTaskPool::get().spawn(task));
            }
            Stage::Reading(task) => {
                let Some(result) = check_ready(task) else {
                    return Ok(Progress::Working);
                };
                let (read, mounts) = result?;
                self.mounts = mounts;
                self.mounts.publish(world);
                let models = read
                    .paths
                    .values()
                    .filter(|resolved| mounts::has_model_extension(resolved.path.path()));
                let server = world
                    .get_resource::<AssetServer>()
                    .filter(|_| world.contains_resource::<Assets<Gltf>>());
                self.models = models
                    .filter_map(|model| Some(server?.load(model.path.without_label().into_owned())))
                    .collect();
                self.stage = Stage::LoadingModels(read);
            }
            Stage::LoadingModels(read) => {
                for model in &self.models {
                    match world.resource::<AssetServer>().load_state(model) {
                        LoadState::Loading => return Ok(Progress::Working),
                        LoadState::Failed(error) if read.is_model => {
                            return Err(SceneError::Model(load_failure::cause(&error)));
                        }
                        // A path that the asset server forbids never starts to load.
                        _ => {}
                    }
                }
                self.stage = Stage::Accepted(read.clone());
                return Ok(Progress::Accepted);
            }
            Stage::Accepted(read) => {
                let mut spawning = Spawning::new(world, read.document.clone(), read.paths.clone());
                spawning.check = limits::check_stored;
                spawning.with_resources = self.with_resources;
                spawning.records.made_assets = std::mem::take(&mut self.made_assets);
                self.stage = Stage::Spawning(Box::new(spawning));
                return self.advance(world);
            }
            Stage::Spawning(spawning) => {
                if spawning.advance(world, TIME_PER_FRAME) {
                    let is_root = |entity: &Entity| {
                        world
                            .get_entity(*entity)
                            .is_ok_and(|entity| !entity.contains::<ChildOf>())
                    };
                    return Ok(Progress::Done(Box::new(Opened {
                        roots: spawning.roots().filter(is_root).collect(),
                        records: std::mem::take(&mut spawning.records),
                        mounts: std::mem::take(&mut self.mounts),
                        models: std::mem::take(&mut self.models),
                        warnings: spawning.warnings.to_vec(),
                    })));
                }
            }
        }
        Ok(Progress::Working)
    }
}

fn read(path: &Path, mounts: &mut Mounts) -> Result<Read, SceneError> {
    if mounts::is_model(path) {
        return read_model(path, mounts);
    }
    if platform::stamp(path).is_some_and(|stamp| stamp.length > LARGEST_FILE) {
        return Err(match mounts::kind_of(path)? {
            kind if kind.is_other_format() => kind.refusal(),
            _ => SceneError::TooLarge,
        });
    }
    let document = Document::read(&platform::read(path)?)?;
    let (folder, mut paths) = (path.parent().unwrap_or(path), HashMap::new());
    for text in document.references() {
        if !paths.contains_key(&text)
            && let Some(resolved) = mounts.resolve(&text, folder)
        {
            paths.insert(text, resolved);
        }
    }
    Ok(Read {
        document: Arc::new(document),
        paths,
        is_model: false,
    })
}

/// A model opens as a scene of one entity that refers to it.
fn read_model(path: &Path, mounts: &mut Mounts) -> Result<Read, SceneError> {
    let mounted = mounts.mount(path)?;
    let name =
        ron::to_string(&path.file_stem().unwrap_or_default().to_string_lossy()).unwrap_or_default();
    let components = vec![
        Entry {
            type_path: Name::type_path().into(),
            text: name,
        },
        Entry {
            type_path: WorldAssetRoot::type_path().into(),
            text: r#"(Path("model"))"#.into(),
        },
    ];
    let mut document = Document {
        entities: vec![FileEntity {
            components,
            ..default()
        }],
        ..default()
    };
    mounted
        .warnings
        .iter()
        .for_each(|warning| document.warnings.push(as_sentence(warning)));
    let scene = Resolved {
        path: mounted
            .path
            .with_label(format!("Scene{}", mounted.default_scene)),
        warnings: Vec::new(),
    };
    Ok(Read {
        document: Arc::new(document),
        paths: [("model".into(), scene)].into(),
        is_model: true,
    })
}

fn as_sentence(clause: &str) -> String {
    let mut letters = clause.trim_end_matches('.').chars();
    let capital = letters.next().into_iter().flat_map(char::to_uppercase);
    capital.chain(letters).chain(['.']).collect()
}
