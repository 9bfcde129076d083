//! The game as it is: which of it compiles, and what warnings it has already.

use crate::source::{
    cargo::{
        Kind, Package,
        check::{Build, Checked, Diagnostic, Input, Targets},
        tidy,
    },
    error::ReflectError,
};
use std::{
    collections::{BTreeSet, HashSet},
    path::PathBuf,
};

/// A build that is known to compile.
pub struct Baseline<'w> {
    pub build: Build<'w>,
    pub inputs: BTreeSet<Input>,
    pub in_build_scripts: BTreeSet<PathBuf>,
    /// What had to be left out of it.
    pub cautions: Vec<String>,
    warnings: HashSet<Warning>,
}

/// A warning, by its place in the real file.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Warning {
    pub path: PathBuf,
    pub at: usize,
    pub code: String,
    pub message: String,
}

impl<'w> Baseline<'w> {
    /// What does not compile is left out if it is not the game: a test, an example, or a member that
    /// cargo builds only when asked, such as one for another platform. `is_asked` is for a build with `-p`.
    pub fn new(
        mut build: Build<'w>,
        is_asked: bool,
        mut check: impl FnMut(&Build) -> Result<Checked, ReflectError>,
    ) -> Result<Self, ReflectError> {
        let (mut checked, mut cautions) = (check(&build)?, Vec::new());
        if !checked.is_success {
            let is_broken = |package: &&Package| {
                let mut targets = package
                    .targets
                    .iter()
                    .filter(|it| it.required_features.is_empty());
                targets.any(|it| {
                    matches!(it.kind(), Kind::Library | Kind::Bin)
                        && !checked.has_compiled(package, it)
                })
            };
            let (broken, sound): (Vec<&Package>, _) =
                build.packages.iter().copied().partition(is_broken);
            if !broken
                .iter()
                .any(|it| is_asked || build.workspace.default_members.contains(&it.id))
            {
                let examples = sound.iter().flat_map(|package| {
                    let examples = package
                        .targets
                        .iter()
                        .filter(|it| it.kind() == Kind::Example);
                    examples
                        .filter(|it| checked.has_compiled(package, it))
                        .map(|it| it.name.clone())
                });
                cautions.extend(
                    broken
                        .iter()
                        .map(|it| format!("{} does not compile here, and was left out.", it.name)),
                );
                cautions.push("Not everything compiles as it is, so tests were not checked, and only the examples that do.".into());
                (build.targets, build.packages) = (Targets::Playable(examples.collect()), sound);
                checked = check(&build)?;
            }
        }
        if !checked.is_success {
            return Err(match checked.diagnostics.iter().any(Diagnostic::is_error) {
                true => ReflectError::DoesNotCompile(checked.failure()),
                false => {
                    ReflectError::Workspace(format!("cargo check failed:\n\n{}", checked.failure()))
                }
            });
        }
        let root = &build.workspace.root;
        let warnings = checked.diagnostics.iter().filter_map(|it| {
            let place = it.places().next()?;
            Some(Warning::new(
                it,
                tidy(&root.join(&place.file_name)),
                place.byte_start,
            ))
        });
        Ok(Self {
            warnings: warnings.collect(),
            inputs: checked.inputs(root),
            in_build_scripts: checked.inputs_of_build_scripts(root),
            cautions,
            build,
        })
    }

    /// Those that are more than the game had. One of a kind in a file may take another's place,
    /// as when a struct that was never built now only has a field that is never read.
    pub fn added(&self, now: &HashSet<Warning>) -> HashSet<Warning> {
        let alike = |all: &HashSet<Warning>, one: &Warning| {
            all.iter()
                .filter(|it| it.path == one.path && it.code == one.code)
                .count()
        };
        let new = now.difference(&self.warnings);
        new.filter(|it| alike(now, it) > alike(&self.warnings, it))
            .cloned()
            .collect()
    }
}

impl Warning {
    pub fn new(diagnostic: &Diagnostic, path: PathBuf, at: usize) -> Self {
        Self {
            path,
            at,
            code: diagnostic.code().into(),
            message: diagnostic.message.clone(),
        }
    }
}
