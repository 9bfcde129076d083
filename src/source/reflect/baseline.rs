//! The game as it is: which of it compiles, and what warnings it has already.

use crate::source::{
    cargo::{
        Kind,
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
    /// Tests and examples that do not compile are left out; anything else is an error.
    pub fn new(
        mut build: Build<'w>,
        mut check: impl FnMut(&Build) -> Result<Checked, ReflectError>,
    ) -> Result<Self, ReflectError> {
        let mut checked = check(&build)?;
        if !checked.is_success {
            let targets = build
                .packages
                .iter()
                .flat_map(|it| it.targets.iter().map(move |target| (*it, target)));
            let compiled =
                targets.filter(|(package, target)| checked.has_compiled(package, target));
            let compiled = Vec::from_iter(compiled.map(|(_, target)| target));
            let examples = compiled.iter().filter(|it| it.kind() == Kind::Example);
            build.targets = Targets::Playable(examples.map(|it| it.name.clone()).collect());
            if compiled
                .iter()
                .any(|it| matches!(it.kind(), Kind::Library | Kind::Bin))
            {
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
