//! One run, from the workspace to the written files.

use super::{
    baseline::Baseline,
    lints, locks,
    report::ReflectReport,
    standing::Survey,
    trial::{Trial, Verdict},
};
use crate::source::{
    cargo::{
        Workspace,
        check::{Build, Targets},
        features::Features,
        lock_file::LockFileKeeper,
    },
    error::ReflectError,
    formatting,
    outline::{self, Outline},
    overlay::Overlay,
    progress::{ReflectProgress, Watcher},
    rewrite::{self, Rewrite},
    version_control,
};
use std::{
    path::PathBuf,
    sync::{Arc, atomic::AtomicBool},
    thread,
};

/// Parsing goes as deep as the game's longest chain of calls.
const STACK_BYTES: usize = 256 << 20;

/// Makes the components, resources and states of a Cargo workspace derive `Reflect`, as `vantage reflect` does.
///
/// ```no_run
/// let report = bevy_vantage::ReflectRun::new("path/to/game").preview()?;
/// println!("{}{report}", report.diff());
/// # Ok::<(), bevy_vantage::ReflectError>(())
/// ```
pub struct ReflectRun {
    folder: PathBuf,
    packages: Vec<String>,
    features: Features,
    allows_dirty: bool,
    only: Option<String>,
    stop: Arc<AtomicBool>,
    listener: Box<dyn Fn(ReflectProgress) + Send + Sync>,
}

impl ReflectRun {
    /// Covers the whole workspace that `folder` is in.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self {
            folder: folder.into(),
            packages: Vec::new(),
            features: Features::default(),
            allows_dirty: false,
            only: None,
            stop: Arc::default(),
            listener: Box::new(|_| {}),
        }
    }

    /// Covers only these packages, as cargo's `-p` does.
    pub fn packages(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.packages.extend(names.into_iter().map(Into::into));
        self
    }

    /// Turns features on, as cargo's `--features` does. Commas or spaces may part several.
    pub fn features(mut self, lists: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        for list in lists {
            let names = list
                .as_ref()
                .split([',', ' '])
                .filter(|name| !name.is_empty());
            self.features.named.extend(names.map(String::from));
        }
        self
    }

    /// As cargo's `--all-features`.
    pub fn all_features(mut self, is_on: bool) -> Self {
        self.features.all = is_on;
        self
    }

    /// As cargo's `--no-default-features`.
    pub fn no_default_features(mut self, is_on: bool) -> Self {
        self.features.no_default = is_on;
        self
    }

    /// Lets it write where there are uncommitted changes, or no version control.
    pub fn allow_dirty(mut self, is_allowed: bool) -> Self {
        self.allows_dirty = is_allowed;
        self
    }

    /// Stops it once this is set, with nothing changed. Once it has begun to write, it finishes.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.stop = flag;
        self
    }

    /// Has it say what it is doing.
    pub fn on_progress(
        mut self,
        listener: impl Fn(ReflectProgress) + Send + Sync + 'static,
    ) -> Self {
        self.listener = Box::new(listener);
        self
    }

    /// Covers one type and those within it. The path is the compiler's name for it.
    pub(super) fn only(mut self, path: Option<String>) -> Self {
        self.only = path;
        self
    }

    /// Works out the changes, and writes none of them.
    pub fn preview(&self) -> Result<ReflectReport, ReflectError> {
        self.propose(&Workspace::at(&self.folder, self.watcher())?)
    }

    /// Works out the changes and writes them. After an error every file is as it was.
    pub fn write(&self) -> Result<ReflectReport, ReflectError> {
        let workspace = Workspace::at(&self.folder, self.watcher())?;
        if !self.allows_dirty {
            version_control::check_committed(
                &workspace.root,
                &workspace.target_directory,
                self.watcher(),
            )?;
        }
        let mut report = self.propose(&workspace)?;
        self.watcher().check_stop()?;
        report.write()?;
        Ok(report)
    }

    pub(super) fn watcher(&self) -> Watcher<'_> {
        Watcher {
            stop: &self.stop,
            listener: &*self.listener,
        }
    }

    pub(super) fn propose(&self, workspace: &Workspace) -> Result<ReflectReport, ReflectError> {
        let failed = |error| ReflectError::Tool("a thread".into(), error);
        thread::scope(|scope| {
            let worker = thread::Builder::new().stack_size(STACK_BYTES);
            let worker = worker
                .spawn_scoped(scope, || self.work(workspace))
                .map_err(failed)?;
            worker
                .join()
                .map_err(|_| failed(std::io::Error::other("it panicked")))?
        })
    }

    fn work(&self, workspace: &Workspace) -> Result<ReflectReport, ReflectError> {
        let watcher = self.watcher();
        let build = Build {
            workspace,
            packages: workspace.choose(&self.packages)?,
            features: self.features.clone(),
            targets: Targets::All,
        };
        let (mut lock_file, mut checks) = (LockFileKeeper::new(workspace), 0);
        let mut baseline = |step, build| {
            watcher.step(step);
            Baseline::new(build, !self.packages.is_empty(), |build| {
                checks += 1;
                let checked = build.run(&mut build.command(), watcher);
                lock_file.note_resolved();
                checked
            })
        };
        let asked = baseline("Checking the game as it is", build)?;
        let without = asked.build.without_editor();
        let without = match without.map(|it| baseline("Checking the game without Vantage", it)) {
            Some(Err(ReflectError::Cancelled)) => return Err(ReflectError::Cancelled),
            // What did not build cannot be broken.
            other => other.and_then(Result::ok),
        };

        watcher.step("Reading the source");
        let mut overlay = Overlay::new(&asked.build, watcher)?;
        let outline = outline::read(&asked.build.packages);
        let locks = locks::find(&outline, workspace, &asked.in_build_scripts, watcher)?;
        let (survey, cautions) = (Survey::new(outline, locks), asked.cautions.clone());
        let baselines = Vec::from_iter([asked].into_iter().chain(without));
        baselines
            .iter()
            .try_for_each(|it| overlay.copy(&it.inputs))?;
        let roots = survey.roots(self.only.as_deref());
        let trial = Trial {
            survey: &survey,
            roots: &roots,
            baselines: &baselines,
            overlay: &overlay,
            watcher,
        };
        let verdict = trial.hold()?;

        let mut report = ReflectReport::new(
            workspace,
            &survey,
            &roots,
            &verdict.plan,
            self.only.is_none(),
        );
        report.checks = checks + verdict.runs;
        report.rewrites = rewrites(workspace, &survey.outline, verdict, watcher)?;
        report.cautions.extend(cautions);
        if let Some(path) = self.only.as_ref().filter(|_| roots.is_empty()) {
            report.cautions.push(format!(
                "{path} is not in the workspace's source, or a macro makes it."
            ));
        }
        Ok(report)
    }
}

fn rewrites(
    workspace: &Workspace,
    outline: &Outline,
    verdict: Verdict,
    watcher: Watcher,
) -> Result<Vec<Rewrite>, ReflectError> {
    let derived = verdict
        .plan
        .changes
        .iter()
        .filter(|(_, it)| it.derives)
        .map(|(id, _)| outline[*id].module);
    let holders = verdict
        .plan
        .registrations
        .iter()
        .filter(|it| it.site.is_none());
    let modules = derived.chain(holders.map(|it| it.subject.module));
    let mut packages = Vec::from_iter(modules.map(|it| outline[outline[it].krate].package));
    packages.sort_by_key(|it| &it.id);
    packages.dedup_by_key(|it| &it.id);
    let mut rewrites = lints::declare(workspace, &packages, &verdict.declarations)?;
    if !verdict.files.is_empty() {
        watcher.step("Formatting");
    }
    for (id, spliced) in verdict.files {
        let file = &outline[id];
        let edition = &outline[file.krate].target.edition;
        rewrites.push(Rewrite {
            name: workspace.short(&file.path),
            after: formatting::keep_formatted(
                &file.path,
                edition,
                &file.text,
                spliced.text,
                watcher,
            )?,
            path: file.path.clone(),
            before: file.text.clone(),
        });
    }
    rewrites.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(rewrites)
}

impl ReflectReport {
    pub(super) fn write(&mut self) -> Result<(), ReflectError> {
        rewrite::write_all(&self.rewrites)?;
        self.is_written = true;
        Ok(())
    }
}
