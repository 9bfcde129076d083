//! What a run has done or would do, and what it has left out.

use super::{plan::Plan, reason::Reason, standing::Survey};
use crate::{
    engine::reflection::TAKES_ALL_REFLECTED,
    source::{
        cargo::Workspace,
        outline::{DefId, Place},
        rewrite::Rewrite,
        splice,
    },
};
use std::{collections::BTreeSet, fmt, path::PathBuf};

/// The outcome of a [`ReflectRun`](crate::ReflectRun).
///
/// It displays as each type and field that was left out, and then a count.
pub struct ReflectReport {
    pub(crate) rewrites: Vec<Rewrite>,
    pub(crate) left_out: Vec<Omission>,
    /// What else the user should know.
    pub(crate) cautions: Vec<String>,
    /// The paths of the components, resources and states that show only afterwards.
    pub(crate) gained: Vec<String>,
    pub(crate) is_written: bool,
    pub(super) root: PathBuf,
    pub(super) target_folder: PathBuf,
    pub(super) checks: usize,
    tally: Tally,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct Omission {
    file: String,
    line: usize,
    name: String,
    reason: String,
}

struct Tally {
    /// Components, resources and states in this build.
    total: usize,
    /// Those of them that show afterwards.
    showing: usize,
    /// Those of them that show only afterwards.
    gained: usize,
    within: usize,
    ignored: usize,
}

impl ReflectReport {
    /// `is_whole` is for a run that was asked for every type.
    pub(super) fn new(
        workspace: &Workspace,
        survey: &Survey,
        roots: &[DefId],
        plan: &Plan,
        is_whole: bool,
    ) -> Self {
        let outline = &survey.outline;
        let omission = |place: Place, name: String, reason: &Reason| Omission {
            file: workspace.short(&outline[place.file].path),
            line: splice::line_of(&outline[place.file].text, place.at),
            name,
            reason: reason.to_string(),
        };
        let mut left_out = Vec::from_iter(plan.left_out.iter().map(|it| {
            let name = it.only_use.as_ref().unwrap_or(&outline[it.id].name);
            omission(outline[it.id].place, name.clone(), &it.reason)
        }));
        for (id, change) in &plan.changes {
            let definition = &outline[*id];
            for (position, field) in definition.fields.iter().enumerate() {
                let (place, name) = (
                    Place {
                        at: field.at,
                        ..definition.place
                    },
                    definition.name.clone() + &field.suffix,
                );
                left_out.extend(
                    change
                        .ignored
                        .get(&position)
                        .map(|it| omission(place, name, &it.reason)),
                );
            }
        }
        let in_macros = outline.in_macros.iter().filter(|_| is_whole);
        left_out.extend(
            in_macros
                .clone()
                .map(|place| omission(*place, "a type".into(), &Reason::Macro)),
        );
        left_out.extend(outline.file_ids().filter_map(|file| {
            let reason = Reason::Syntax(outline[file].error.clone()?);
            Some(omission(Place { file, at: 0 }, "each type".into(), &reason))
        }));
        left_out.sort();

        let hidden = Vec::from_iter(plan.left_out.iter().filter(|it| it.only_use.is_none()));
        let elsewhere = hidden
            .iter()
            .filter(|it| matches!(it.reason, Reason::NotCompiled));
        let is_gained = |id: &&DefId| {
            (plan.changes.contains_key(id)
                || plan.registrations.iter().any(|it| it.subject.id == **id))
                && hidden.iter().all(|it| it.id != **id)
        };
        let tally = Tally {
            total: roots.len() + in_macros.count() - elsewhere.count(),
            showing: roots.len() - hidden.len(),
            gained: roots.iter().filter(is_gained).count(),
            within: plan.changes.keys().filter(|id| !roots.contains(id)).count(),
            ignored: plan.changes.values().map(|it| it.ignored.len()).sum(),
        };

        let takers = outline
            .sensitive
            .iter()
            .filter(|(name, _)| TAKES_ALL_REFLECTED.contains(name));
        let mut cautions = Vec::from_iter(takers.filter(|_| !plan.is_empty()).map(|(name, place)| {
            let Omission { file, line, .. } = omission(*place, String::new(), &Reason::Macro);
            format!("{file}:{line}: `{name}` takes every reflected component, and will now take these too. If the game loads what it saves so, leave out those with `from_reflect = false`: Bevy panics over them.")
        }));
        cautions.dedup();
        cautions.extend(features_to_try(survey, plan));
        Self {
            rewrites: Vec::new(),
            left_out,
            cautions,
            gained: (roots
                .iter()
                .filter(is_gained)
                .map(|id| outline.full_path_of(*id)))
            .collect(),
            is_written: false,
            root: workspace.root.clone(),
            target_folder: workspace.target_directory.clone(),
            checks: 0,
            tally,
        }
    }

    /// The changes as a unified diff, with paths from the workspace's root. Empty if there are none.
    pub fn diff(&self) -> String {
        self.rewrites.iter().map(Rewrite::diff).collect()
    }

    /// Whether there was nothing to change.
    pub fn is_empty(&self) -> bool {
        self.rewrites.is_empty()
    }

    /// The count, in a sentence or two.
    pub(crate) fn count(&self) -> String {
        let Tally {
            total,
            showing,
            gained,
            within,
            ignored,
        } = self.tally;
        let some = |count: usize, noun: &str| {
            format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
        };
        let (verb, are) = match self.is_written || self.is_empty() {
            true => ("Reflected", "are"),
            false => ("This reflects", "will be"),
        };
        let within = (within > 0).then(|| format!(" and {within} more within"));
        let ignored = (ignored > 0).then(|| format!(", with {} ignored", some(ignored, "field")));
        let done = match self.is_empty() {
            true => "There is nothing to change.".into(),
            false => format!(
                "{verb} {}{}, in {}{}.",
                some(gained, "type"),
                within.unwrap_or_default(),
                some(self.rewrites.len(), "file"),
                ignored.unwrap_or_default(),
            ),
        };
        match total {
            0 | 1 => done,
            _ => format!(
                "{done} {showing} of {total} components, resources and states {are} reflected."
            ),
        }
    }
}

/// For types that are not compiled.
fn features_to_try(survey: &Survey, plan: &Plan) -> Option<String> {
    let elsewhere = plan
        .left_out
        .iter()
        .filter(|it| matches!(it.reason, Reason::NotCompiled));
    let packages = elsewhere.map(|it| survey.outline[survey.outline.crate_of(it.id)].package);
    let features = packages
        .flat_map(|it| it.features.keys())
        .filter(|it| *it != "default");
    let features = Vec::from_iter(BTreeSet::from_iter(features.map(String::as_str))).join(", ");
    (!features.is_empty()).then(|| {
        format!("For the types that are not compiled, run `vantage reflect` with other --features: {features}.")
    })
}

impl fmt::Display for Omission {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        write!(
            to,
            "{}:{}: {}: {}",
            self.file, self.line, self.name, self.reason
        )
    }
}

impl fmt::Display for ReflectReport {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        for omission in &self.left_out {
            writeln!(to, "left out: {omission}")?;
        }
        for caution in &self.cautions {
            writeln!(to, "note: {caution}")?;
        }
        write!(to, "{} Runs of cargo check: {}.", self.count(), self.checks)
    }
}

impl fmt::Debug for ReflectReport {
    fn fmt(&self, to: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, to)
    }
}
