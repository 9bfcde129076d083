//! Reflecting the source of the running game, in the background.

use super::{report::ReflectReport, run::ReflectRun};
use crate::{
    engine::ownership::{LOCK_FILE, Ownership},
    platform,
    source::{
        cargo::{Kind, MANIFEST, Package, Target, Workspace, features},
        error::ReflectError,
        progress::{ReflectProgress, Watcher},
        rewrite::Rewrite,
        version_control,
    },
};
use std::{
    path::{Path, PathBuf},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread::{self, JoinHandle},
};

/// Where the running game was built from.
#[derive(Clone)]
pub struct GameSource {
    /// The folder of one of the workspace's manifests.
    pub folder: PathBuf,
    /// The name of the program or example.
    pub program: String,
}

impl GameSource {
    /// The nearest package of a workspace whose lock file names the editor.
    pub fn of_this_program() -> Option<Self> {
        let names_editor = |folder: &Path| {
            let lock = platform::read(&folder.join(LOCK_FILE)).unwrap_or_default();
            Ownership::from_lock_file(&String::from_utf8_lossy(&lock), "").is_some()
        };
        let starts = platform::source_folders();
        let mut folders = starts.iter().flat_map(|start| start.ancestors());
        let folder = folders
            .find(|it| platform::is_file(&it.join(MANIFEST)) && it.ancestors().any(names_editor))?;
        Some(Self {
            folder: folder.into(),
            program: platform::program_name(),
        })
    }

    /// Narrows a run to the packages that the program is made of, with the features that it must have had.
    fn narrow(&self, workspace: &Workspace, run: ReflectRun) -> ReflectRun {
        let is_program = |it: &&Target| {
            it.name == self.program && matches!(it.kind(), Kind::Bin | Kind::Example)
        };
        let all = workspace.packages.iter();
        let found =
            all.filter_map(|package| Some((package, package.targets.iter().find(is_program)?)));
        let Some((package, target)) =
            found.min_by_key(|(it, _)| it.manifest_path.parent() != Some(&self.folder))
        else {
            return run;
        };
        let mut packages: Vec<&Package> = vec![package];
        let mut next = 0;
        while let Some(package) = packages.get(next).copied() {
            let dependencies = package.dependencies.iter().filter(|it| !it.is_editor());
            for member in dependencies.filter_map(|it| workspace.member(&it.name)) {
                if packages.iter().all(|it| it.id != member.id) {
                    packages.push(member);
                }
            }
            next += 1;
        }
        let brings_editor =
            |feature: &&String| features::brings_editor(workspace, package, feature);
        let defaults = package.features.get("default").into_iter().flatten();
        let is_on = target
            .required_features
            .iter()
            .chain(defaults)
            .any(|it| brings_editor(&it));
        // Of several, the one that brings the least else.
        let for_editor = package
            .features
            .keys()
            .filter(|it| !is_on && brings_editor(it));
        let for_editor = for_editor.min_by_key(|it| package.features.get(*it).map(Vec::len));
        let features = target.required_features.iter().chain(for_editor);
        let qualify = |it: &String| {
            if it.contains('/') {
                it.clone()
            } else {
                format!("{}/{it}", package.name)
            }
        };
        run.packages(packages.iter().map(|it| &it.id))
            .features(features.map(qualify))
    }
}

/// The last that a job has said.
#[derive(Clone, Default)]
pub struct Status {
    pub step: String,
    pub detail: String,
}

/// Changes that wait for the user's word.
pub struct Proposal {
    pub report: ReflectReport,
    pub files: Vec<FileDiff>,
    /// Why git could not take them back.
    pub risk: Option<ReflectError>,
}

pub struct FileDiff {
    pub name: String,
    /// Each starts with its sign, or is the head of a hunk.
    pub lines: Vec<String>,
}

impl FileDiff {
    fn of(rewrite: &Rewrite) -> Self {
        Self {
            name: rewrite.name.clone(),
            lines: rewrite.diff().lines().skip(2).map(String::from).collect(),
        }
    }
}

impl Proposal {
    /// Unless `allows_dirty`, it looks at git once more, and a risk that it finds stops it.
    pub fn write(&mut self, allows_dirty: bool) -> Result<(), ReflectError> {
        self.risk = risk(&self.report).filter(|_| !allows_dirty);
        match self.risk {
            Some(_) => Ok(()),
            None => self.report.write(),
        }
    }
}

fn risk(report: &ReflectReport) -> Option<ReflectError> {
    let watcher = Watcher {
        stop: &AtomicBool::new(false),
        listener: &|_| {},
    };
    version_control::check_committed(&report.root, &report.target_folder, watcher).err()
}

/// Cancels when dropped.
pub struct Job {
    status: Arc<Mutex<Status>>,
    stop: Arc<AtomicBool>,
    worker: Option<JoinHandle<Result<Proposal, ReflectError>>>,
}

impl Job {
    /// `only` is the path of the one type to reflect.
    pub fn start(source: GameSource, only: Option<String>) -> Result<Self, ReflectError> {
        let (status, stop) = (
            Arc::<Mutex<Status>>::default(),
            Arc::<AtomicBool>::default(),
        );
        let told = status.clone();
        let run = ReflectRun::new(&source.folder)
            .only(only)
            .cancel_on(stop.clone());
        let run = run.on_progress(move |progress| {
            let mut status = told.lock().unwrap_or_else(PoisonError::into_inner);
            match progress {
                ReflectProgress::Step(step) => {
                    *status = Status {
                        step: step.into(),
                        detail: String::new(),
                    }
                }
                ReflectProgress::Detail(detail) => status.detail = detail.into(),
            }
        });
        let work = move || {
            run.watcher().step("Finding the game's workspace");
            let workspace = Workspace::at(&source.folder, run.watcher())?;
            let report = source.narrow(&workspace, run).propose(&workspace)?;
            Ok(Proposal {
                files: report.rewrites.iter().map(FileDiff::of).collect(),
                risk: risk(&report),
                report,
            })
        };
        let worker = thread::Builder::new().spawn(work);
        let worker = worker.map_err(|error| ReflectError::Tool("a thread".into(), error))?;
        Ok(Self {
            status,
            stop,
            worker: Some(worker),
        })
    }

    pub fn status(&self) -> Status {
        self.status
            .lock()
            .unwrap_or_else(PoisonError::into_inner)
            .clone()
    }

    /// Its outcome, once.
    pub fn take_outcome(&mut self) -> Option<Result<Proposal, ReflectError>> {
        let outcome = self.worker.take_if(|it| it.is_finished())?.join();
        Some(outcome.unwrap_or_else(|_| {
            Err(ReflectError::Tool(
                "a thread".into(),
                std::io::Error::other("it panicked"),
            ))
        }))
    }
}

impl Drop for Job {
    /// Waits the moment that it takes to end cargo, which would otherwise outlive the game.
    fn drop(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.worker.take().map(JoinHandle::join);
    }
}
