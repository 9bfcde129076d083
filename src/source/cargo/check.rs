//! Running `cargo check`, and reading what the compiler says.

use super::{
    Kind, Package, Target, Workspace,
    features::{self, Features},
    tidy,
};
use crate::{
    platform,
    source::{
        error::ReflectError,
        progress::{self, Watcher},
    },
};
use serde::Deserialize;
use std::{
    collections::BTreeSet,
    iter,
    path::{Path, PathBuf},
    process::Command,
};

/// What one run of `cargo check` covers.
#[derive(Clone)]
pub struct Build<'w> {
    pub workspace: &'w Workspace,
    pub packages: Vec<&'w Package>,
    pub features: Features,
    pub targets: Targets,
}

#[derive(Clone, PartialEq)]
pub enum Targets {
    All,
    /// Libraries, programs, and these examples.
    Playable(Vec<String>),
}

/// What came of a check.
pub struct Checked {
    pub is_success: bool,
    /// Errors and warnings in the chosen packages, and errors in any other.
    pub diagnostics: Vec<Diagnostic>,
    /// Cargo's own last words.
    pub trouble: String,
    compiled: Vec<Artifact>,
}

#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum Message {
    CompilerArtifact(Artifact),
    CompilerMessage {
        package_id: String,
        message: Diagnostic,
    },
}

#[derive(Deserialize)]
struct Artifact {
    package_id: String,
    target: Target,
    profile: Profile,
    filenames: Vec<PathBuf>,
}

#[derive(Deserialize)]
struct Profile {
    test: bool,
}

#[derive(Deserialize)]
pub struct Diagnostic {
    pub message: String,
    level: String,
    code: Option<Code>,
    spans: Vec<Span>,
    pub children: Vec<Diagnostic>,
    rendered: Option<String>,
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

#[derive(Deserialize)]
pub struct Span {
    pub file_name: PathBuf,
    pub byte_start: usize,
    is_primary: bool,
    label: Option<String>,
    expansion: Option<Box<Expansion>>,
}

#[derive(Deserialize)]
struct Expansion {
    span: Span,
}

impl Diagnostic {
    pub fn is_error(&self) -> bool {
        self.level.starts_with("error")
    }

    /// An error's number or a lint's name.
    pub fn code(&self) -> &str {
        self.code.as_ref().map_or("", |it| &it.code)
    }

    /// As the compiler would print it.
    pub fn text(&self) -> &str {
        self.rendered.as_ref().unwrap_or(&self.message).trim_end()
    }

    /// All that it says, without the code that it quotes.
    pub fn own_words(&self) -> String {
        let labels = self.spans.iter().filter_map(|it| it.label.clone());
        let notes = self.children.iter().map(Self::own_words);
        Vec::from_iter(
            [self.message.clone()]
                .into_iter()
                .chain(labels)
                .chain(notes),
        )
        .join("\n")
    }

    /// The places that it names, the main one first. One within a macro is followed by the macro's call.
    pub fn places(&self) -> impl Iterator<Item = &Span> {
        let main = self.spans.iter().filter(|span| span.is_primary);
        let others = self.spans.iter().filter(|span| !span.is_primary);
        let notes = self.children.iter().flat_map(|child| &child.spans);
        let spans = main.chain(others).chain(notes);
        spans.flat_map(|span| iter::successors(Some(span), |it| Some(&it.expansion.as_ref()?.span)))
    }
}

impl Build<'_> {
    /// The same with the editor off, where a feature turns it on.
    pub fn without_editor(&self) -> Option<Self> {
        // Such a member would turn it on again for all.
        let packages = self
            .packages
            .iter()
            .filter(|it| !features::insists_on_editor(self.workspace, it));
        let packages = Vec::from_iter(packages.copied());
        Some(Self {
            features: self.features.without_editor(self.workspace, &packages)?,
            targets: Targets::All,
            packages,
            workspace: self.workspace,
        })
    }

    pub fn command(&self) -> Command {
        let mut command = self.workspace.cargo();
        command.args([
            "check",
            "--keep-going",
            "--message-format=json",
            "--color=never",
        ]);
        command.args(
            self.packages
                .iter()
                .map(|it| format!("--package={}", it.id)),
        );
        command.args(self.features.arguments());
        match &self.targets {
            Targets::All => command.arg("--all-targets"),
            Targets::Playable(examples) if examples.is_empty() => &mut command,
            Targets::Playable(examples) => {
                let has_library = self.packages.iter().any(|it| it.library().is_some());
                command.args(has_library.then_some("--lib")).arg("--bins");
                command.args(examples.iter().map(|name| format!("--example={name}")))
            }
        };
        command
    }

    /// Runs [`Self::command`], to which the caller may have added.
    pub fn run(&self, command: &mut Command, watcher: Watcher) -> Result<Checked, ReflectError> {
        let ended = watcher.run(command, "")?;
        let is_chosen = |id: &str| self.packages.iter().any(|package| package.id == id);
        let trouble = ended.errors.lines().filter(|it| !progress::is_status(it));
        let mut checked = Checked {
            is_success: ended.is_success,
            diagnostics: Vec::new(),
            trouble: Vec::from_iter(trouble).join("\n"),
            compiled: Vec::new(),
        };
        for line in ended.output.lines() {
            match serde_json::from_str(line) {
                Ok(Message::CompilerArtifact(artifact)) if is_chosen(&artifact.package_id) => {
                    checked.compiled.push(artifact);
                }
                Ok(Message::CompilerMessage {
                    package_id,
                    message,
                }) if !message.spans.is_empty()
                    && (message.is_error() || is_chosen(&package_id)) =>
                {
                    checked.diagnostics.push(message);
                }
                _ => {}
            }
        }
        Ok(checked)
    }
}

impl Checked {
    /// The first few errors, or else what cargo had to say.
    pub fn failure(&self) -> String {
        let mut errors: Vec<&str> = Vec::new();
        for error in self.diagnostics.iter().filter(|it| it.is_error()) {
            if errors.len() < 3 && !errors.contains(&error.text()) {
                errors.push(error.text());
            }
        }
        match errors.is_empty() {
            true => self.trouble.clone(),
            false => errors.join("\n\n"),
        }
    }

    pub fn has_compiled(&self, package: &Package, target: &Target) -> bool {
        self.compiled.iter().any(|it| {
            it.package_id == package.id
                && !it.profile.test
                && (&it.target.name, it.target.kind()) == (&target.name, target.kind())
        })
    }

    /// Every file that the compiler has read for the chosen packages, but not for their build scripts.
    pub fn inputs(&self, root: &Path) -> BTreeSet<Input> {
        let artifacts = (self.compiled.iter()).filter(|it| it.target.kind() != Kind::CustomBuild);
        artifacts.flat_map(|it| it.inputs(root)).collect()
    }

    pub fn inputs_of_build_scripts(&self, root: &Path) -> BTreeSet<PathBuf> {
        let scripts = (self.compiled.iter()).filter(|it| it.target.kind() == Kind::CustomBuild);
        scripts
            .flat_map(|it| it.inputs(root))
            .map(|it| it.path)
            .collect()
    }
}

/// A file that the compiler reads.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Input {
    pub path: PathBuf,
    /// As the compiler reached it, which may be through other folders.
    pub spelled: PathBuf,
}

impl Artifact {
    fn inputs(&self, root: &Path) -> Vec<Input> {
        let list = self
            .filenames
            .iter()
            .find_map(|file| platform::read(&self.list_beside(file)?).ok());
        let list = String::from_utf8(list.unwrap_or_default()).unwrap_or_default();
        // It is a Makefile, in which each input also has an empty rule.
        let rules = list.lines().filter(|line| !line.starts_with('#'));
        let names = rules.filter_map(|line| line.strip_suffix(':'));
        let paths = names.map(|name| root.join(name.replace("\\ ", " ")));
        paths
            .map(|spelled| Input {
                path: tidy(&spelled),
                spelled,
            })
            .collect()
    }

    fn list_beside(&self, output: &Path) -> Option<PathBuf> {
        // A build script goes by another name than its list, but has a folder to itself.
        if self.target.kind() == Kind::CustomBuild {
            let mut beside = platform::list(output.parent()?, 64).into_iter();
            return beside.find(|it| it.extension().is_some_and(|ending| ending == "d"));
        }
        let stem = output.file_stem()?.to_str()?;
        Some(output.with_file_name(format!("{}.d", stem.strip_prefix("lib").unwrap_or(stem))))
    }
}
