//! Putting plans before the compiler until it has no objection.

use super::{
    baseline::{Baseline, Warning},
    blame::{Blame, Objection, Traced},
    edits::Edits,
    findings::{Findings, Part},
    lints,
    plan::Plan,
    probe,
    standing::Survey,
};
use crate::source::{
    cargo::{
        check::{Checked, Diagnostic},
        tidy,
    },
    error::ReflectError,
    outline::{DefId, FileId, Place},
    overlay::Overlay,
    progress::Watcher,
    splice::Spliced,
};
use std::collections::{BTreeMap, BTreeSet, HashSet};

/// Each run gives something up, so this is reached only by a fault that is being blamed wrongly.
const MOST_RUNS: usize = 30;

type Files = BTreeMap<FileId, Spliced<Part>>;

pub struct Trial<'a> {
    pub survey: &'a Survey<'a>,
    pub roots: &'a [DefId],
    /// The first is the one that was asked for.
    pub baselines: &'a [Baseline<'a>],
    pub overlay: &'a Overlay,
    pub watcher: Watcher<'a>,
}

/// A plan that the compiler has passed.
#[derive(Default)]
pub struct Verdict {
    pub plan: Plan,
    pub files: Files,
    /// What the manifests have to declare for it.
    pub declarations: BTreeSet<String>,
    pub runs: usize,
}

impl Trial<'_> {
    pub fn hold(&self) -> Result<Verdict, ReflectError> {
        let (mut findings, mut verdict) = (Findings::default(), Verdict::default());
        loop {
            verdict.plan = Plan::new(self.survey, &findings, self.roots);
            let is_probe = findings.compiled.is_none();
            let mut edits = match is_probe {
                true => probe::edits(self.survey, &findings, &verdict.plan),
                false => Edits::of(self.survey, &findings, &verdict.plan),
            };
            verdict.files = edits.splice(&self.survey.outline);
            if verdict.plan.is_empty() && (!is_probe || probe::subjects(&verdict.plan).is_empty()) {
                verdict.files.clear();
                return Ok(verdict);
            }
            self.watcher.step(match (is_probe, verdict.runs) {
                (true, _) => "Asking the compiler about each field",
                (false, 1) => "Checking the result",
                (false, _) => "Checking the result again",
            });
            self.write_copies(&verdict.files)?;
            let mut is_passed = !is_probe;
            for baseline in self
                .baselines
                .iter()
                .take(if is_probe { 1 } else { usize::MAX })
            {
                let checked = self.check(baseline, is_probe, &verdict.declarations)?;
                verdict.runs += 1;
                let mut objections = self.objections(baseline, &checked, &verdict.files, is_probe);
                let declared = verdict.declarations.len();
                let ours = checked
                    .diagnostics
                    .iter()
                    .filter(|it| self.part(it, &verdict.files).is_some());
                verdict
                    .declarations
                    .extend(ours.filter_map(lints::declaration));
                let is_declared_more = verdict.declarations.len() > declared;
                objections
                    .retain(|it| !is_declared_more || lints::declaration(it.diagnostic).is_none());

                if checked.is_success && objections.is_empty() {
                    if is_probe {
                        let warnings = checked.diagnostics.iter();
                        probe::read_answers(
                            &mut findings,
                            warnings.map(|it| (it, self.part(it, &verdict.files))),
                        );
                    }
                    continue;
                }
                let blame = Blame {
                    outline: &self.survey.outline,
                    plan: &verdict.plan,
                    edits: &edits,
                };
                if !(blame.back_off(&objections, &mut findings) || is_declared_more)
                    || verdict.runs >= MOST_RUNS
                {
                    let first = objections.first().map(|it| it.diagnostic.text().into());
                    return Err(ReflectError::Unsettled(
                        first.unwrap_or_else(|| checked.failure()),
                    ));
                }
                is_passed = false;
                break;
            }
            if is_passed {
                return Ok(verdict);
            }
        }
    }

    /// All are written anew, since cargo knows nothing of the flags and would repeat an older verdict.
    fn write_copies(&self, files: &Files) -> Result<(), ReflectError> {
        let outline = &self.survey.outline;
        outline.file_ids().try_for_each(|id| {
            let text = files.get(&id).map_or(&outline[id].text, |it| &it.text);
            self.overlay.write(&outline[id].path, text.as_bytes())
        })
    }

    fn check(
        &self,
        baseline: &Baseline,
        is_probe: bool,
        declarations: &BTreeSet<String>,
    ) -> Result<Checked, ReflectError> {
        let probing = probe::FLAGS
            .iter()
            .filter(|_| is_probe)
            .map(|it| it.to_string());
        let declaring = declarations.iter().map(|it| format!("--check-cfg={it}"));
        let mut command = baseline.build.command();
        self.overlay
            .lay_over(&mut command, &Vec::from_iter(probing.chain(declaring)));
        baseline.build.run(&mut command, self.watcher)
    }

    fn trace<'f>(
        &self,
        diagnostic: &'f Diagnostic,
        files: &'f Files,
    ) -> impl Iterator<Item = Traced<'f>> {
        let outline = &self.survey.outline;
        diagnostic.places().filter_map(move |span| {
            let path = self.overlay.original(&span.file_name)?;
            let file = outline
                .file_ids()
                .find(|id| outline[*id].path.as_os_str() == path.as_os_str())?;
            let origin = files.get(&file).map(|it| it.origin(span.byte_start));
            Some(Traced {
                place: Place {
                    file,
                    at: origin.as_ref().map_or(span.byte_start, |it| it.at),
                },
                part: origin.and_then(|it| it.part),
            })
        })
    }

    /// The inserted text that a diagnostic is mainly about.
    fn part<'f>(&self, diagnostic: &'f Diagnostic, files: &'f Files) -> Option<&'f Part> {
        self.trace(diagnostic, files).next()?.part
    }

    /// Warnings count once there is no error, since errors both hide and cause them.
    fn objections<'f>(
        &self,
        baseline: &Baseline,
        checked: &'f Checked,
        files: &'f Files,
        is_probe: bool,
    ) -> Vec<Objection<'f>> {
        let objection = |diagnostic| Objection {
            diagnostic,
            places: self.trace(diagnostic, files).collect(),
        };
        let all = checked.diagnostics.iter();
        if is_probe || !checked.is_success {
            return all.filter(|it| it.is_error()).map(objection).collect();
        }
        let as_warning = |diagnostic: &Diagnostic| {
            let span = diagnostic.places().next()?;
            let root = &baseline.build.workspace.root;
            let original = self.overlay.original(&span.file_name);
            let path = original.map_or_else(|| tidy(&root.join(&span.file_name)), Into::into);
            let traced = self.trace(diagnostic, files).next();
            let traced = traced.filter(|it| self.survey.outline[it.place.file].path == path);
            Some(Warning::new(
                diagnostic,
                path,
                traced.map_or(span.byte_start, |it| it.place.at),
            ))
        };
        let added = baseline.added(&HashSet::from_iter(all.clone().filter_map(as_warning)));
        all.filter(|it| as_warning(it).is_some_and(|it| added.contains(&it)))
            .map(objection)
            .collect()
    }
}
