//! What cargo knows of a workspace.

pub mod check;
pub mod features;
pub mod lock_file;

use super::{error::ReflectError, progress::Watcher};
use crate::{
    engine,
    platform::{self, process},
};
use serde::Deserialize;
use std::{
    collections::BTreeMap,
    path::{Component, Path, PathBuf},
    process::Command,
};

pub const MANIFEST: &str = "Cargo.toml";

#[derive(Deserialize)]
pub struct Workspace {
    #[serde(rename = "workspace_root")]
    pub root: PathBuf,
    pub target_directory: PathBuf,
    /// Its members.
    pub packages: Vec<Package>,
    /// The ids of those that cargo builds when it is not told which.
    #[serde(rename = "workspace_default_members")]
    pub default_members: Vec<String>,
    /// Where cargo is run, and so where it looks for its settings.
    #[serde(skip)]
    pub folder: PathBuf,
}

#[derive(Deserialize)]
pub struct Package {
    pub id: String,
    pub name: String,
    pub manifest_path: PathBuf,
    pub targets: Vec<Target>,
    pub dependencies: Vec<Dependency>,
    pub features: BTreeMap<String, Vec<String>>,
}

#[derive(Deserialize)]
pub struct Target {
    pub name: String,
    kind: Vec<Kind>,
    pub src_path: PathBuf,
    pub edition: String,
    #[serde(default, rename = "required-features")]
    pub required_features: Vec<String>,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
#[serde(rename_all = "kebab-case")]
pub enum Kind {
    Bin,
    Example,
    Test,
    Bench,
    CustomBuild,
    ProcMacro,
    #[serde(other)]
    Library,
}

#[derive(Deserialize)]
pub struct Dependency {
    pub name: String,
    rename: Option<String>,
    pub kind: Option<DependencyKind>,
    pub optional: bool,
    pub uses_default_features: bool,
    pub features: Vec<String>,
}

#[derive(Clone, Copy, Deserialize, PartialEq, Eq)]
#[serde(rename_all = "lowercase")]
pub enum DependencyKind {
    Dev,
    Build,
}

impl Target {
    pub fn kind(&self) -> Kind {
        self.kind.first().copied().unwrap_or(Kind::Library)
    }

    pub fn crate_name(&self) -> String {
        self.name.replace('-', "_")
    }
}

impl Dependency {
    /// What the manifest's features call it.
    pub fn key(&self) -> &str {
        self.rename.as_ref().unwrap_or(&self.name)
    }

    pub fn is_engine(&self) -> bool {
        engine::is_engine(&self.name.replace('-', "_"))
    }

    pub fn is_editor(&self) -> bool {
        engine::is_editor(&self.name.replace('-', "_"))
    }

    pub fn is_renamed(&self) -> bool {
        self.rename.is_some()
    }

    pub fn crate_name(&self) -> String {
        self.key().replace('-', "_")
    }
}

impl Package {
    pub fn library(&self) -> Option<&Target> {
        self.targets.iter().find(|it| it.kind() == Kind::Library)
    }

    /// The dependencies that a target can name.
    pub fn dependencies_of(&self, target: &Target) -> impl Iterator<Item = &Dependency> {
        let has_dev = target.kind() == Kind::Example;
        self.dependencies.iter().filter(move |it| match it.kind {
            None => true,
            Some(DependencyKind::Dev) => has_dev,
            Some(DependencyKind::Build) => false,
        })
    }

    /// Whether `-p` with this would choose it.
    fn fits(&self, spec: &str) -> bool {
        let name = spec.split('@').next().unwrap_or(spec);
        let mut parts = name.split('*');
        let rest = self.name.strip_prefix(parts.next().unwrap_or_default());
        let rest = match parts.next_back() {
            Some(end) => rest.and_then(|rest| rest.strip_suffix(end)),
            None => rest.filter(|rest| rest.is_empty()),
        };
        let skip_past = |rest: &'_ str, part| Some(rest.split_once(part)?.1.to_owned());
        let middle = rest.map(|rest| parts.try_fold(rest.to_owned(), |it, p| skip_past(&it, p)));
        spec == self.id || middle.flatten().is_some()
    }
}

impl Workspace {
    /// The one that `folder` is in.
    pub fn at(folder: &Path, watcher: Watcher) -> Result<Self, ReflectError> {
        let folder = platform::absolute(folder);
        if !platform::is_folder(&folder) {
            let why = format!("there is no folder {}", folder.display());
            return Err(ReflectError::Workspace(why));
        }
        let mut command = process::tool("cargo", &folder);
        command.args([
            "metadata",
            "--format-version=1",
            "--no-deps",
            "--color=never",
        ]);
        let ended = watcher.run(&mut command, "")?;
        if !ended.is_success {
            let why = ended.errors.trim().trim_start_matches("error: ");
            return Err(ReflectError::Workspace(why.into()));
        }
        let read = serde_json::from_str(&ended.output);
        let read: Self = read.map_err(|error| {
            ReflectError::Workspace(format!(
                "cargo's account of the workspace is unclear: {error}"
            ))
        })?;
        Ok(Self { folder, ..read })
    }

    pub fn cargo(&self) -> Command {
        process::tool("cargo", &self.folder)
    }

    pub fn member(&self, name: &str) -> Option<&Package> {
        self.packages.iter().find(|package| package.name == name)
    }

    /// The members that these `-p` choose; with none, all.
    pub fn choose(&self, specs: &[String]) -> Result<Vec<&Package>, ReflectError> {
        let is_known = |spec: &&String| self.packages.iter().any(|package| package.fits(spec));
        if let Some(spec) = specs.iter().find(|spec| !is_known(spec)) {
            let names = Vec::from_iter(self.packages.iter().map(|package| &*package.name));
            return Err(ReflectError::Workspace(format!(
                "the workspace has no package `{spec}`; it has {}",
                names.join(", ")
            )));
        }
        let is_chosen = |it: &&Package| specs.is_empty() || specs.iter().any(|spec| it.fits(spec));
        Ok(self.packages.iter().filter(is_chosen).collect())
    }

    /// Whether a file is the workspace's own, and neither made by the build nor a link to elsewhere.
    pub fn owns(&self, file: &Path) -> bool {
        let is_in = |inner, outer| match (platform::real_path(inner), platform::real_path(outer)) {
            (Ok(inner), Ok(outer)) => inner.starts_with(outer),
            _ => false,
        };
        let (root, target) = (&self.root, &self.target_directory);
        is_in(file, root) && !(is_in(file, target) && is_in(target, root))
    }

    /// A path as it is shown to the user.
    pub fn short(&self, path: &Path) -> String {
        let short = path.strip_prefix(&self.root).unwrap_or(path);
        let text = short.display().to_string();
        text.replace(std::path::MAIN_SEPARATOR, "/")
    }
}

/// With no `.` or `..`, so that two spellings of a path compare equal.
pub fn tidy(path: &Path) -> PathBuf {
    let mut tidy = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir => drop(tidy.pop()),
            part => tidy.push(part),
        }
    }
    tidy
}
