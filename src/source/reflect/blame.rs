//! Backing off from what the compiler objects to.

use super::{
    edits::Edits,
    findings::{Ability, Findings, Part, Subject},
    plan::Plan,
    suspects::{self, words},
};
use crate::{
    engine::reflection::Import,
    source::{
        cargo::check::Diagnostic,
        outline::{DefId, ModuleId, Outline, Place},
    },
};
use std::collections::HashSet;

/// An error or a new warning, with the places that it names in the real files.
pub struct Objection<'a> {
    pub diagnostic: &'a Diagnostic,
    pub places: Vec<Traced<'a>>,
}

pub struct Traced<'a> {
    pub place: Place,
    pub part: Option<&'a Part>,
}

pub struct Blame<'a> {
    pub outline: &'a Outline<'a>,
    pub plan: &'a Plan,
    pub edits: &'a Edits,
}

impl Blame<'_> {
    /// Returns whether anything was given up. One fault makes many errors, so in each run the
    /// mildest remedy that fits a type is the only one that it gets.
    pub fn back_off(&self, objections: &[Objection], findings: &mut Findings) -> bool {
        let mut is_any_import_wrong = false;
        for objection in objections {
            is_any_import_wrong |= self.mend_import(objection, findings);
        }
        if is_any_import_wrong {
            return true;
        }
        let (mut mended, mut worse, mut stray) = (HashSet::new(), Vec::new(), Vec::new());
        let mut registrations = Vec::new();
        for objection in objections {
            let words = objection.diagnostic.message.clone();
            match objection.places.iter().find_map(|it| self.part_at(it)) {
                Some(Part::Registration(subject)) => registrations.push((subject, words)),
                Some(Part::Default(id)) => {
                    findings
                        .lacking
                        .insert((Subject::whole(id), Ability::Default));
                    mended.insert(id);
                }
                Some(Part::Field(subject) | Part::Question(subject, _)) => {
                    match subject.field.is_some() && self.mend_field(subject, &words, findings) {
                        true => mended.extend([subject.id]),
                        false => worse.push((subject.id, words)),
                    }
                }
                Some(Part::Type(id)) => worse.push((id, words)),
                Some(Part::Import(module, _)) => {
                    worse.extend(self.types_in(module).map(|id| (id, words.clone())))
                }
                Some(Part::ModuleQuestion(_)) | None => stray.push(objection),
            }
        }
        worse.retain(|(id, _)| !mended.contains(id));
        // An error elsewhere may only follow from those, and go with them.
        if mended.is_empty() && worse.is_empty() {
            if !registrations.is_empty() {
                findings.refused_registrations.extend(registrations);
                return true;
            }
            for objection in stray {
                let words = &objection.diagnostic.message;
                let place = objection.places.first().map(|it| it.place);
                worse.extend(
                    suspects::of(self.outline, self.plan, objection.diagnostic, place)
                        .into_iter()
                        .map(|id| (id, words.clone())),
                );
            }
        }
        for (id, words) in &worse {
            findings
                .refused
                .entry(Subject::whole(*id))
                .or_insert_with(|| words.clone());
        }
        !mended.is_empty() || !worse.is_empty()
    }

    fn types_in(&self, module: ModuleId) -> impl Iterator<Item = DefId> {
        let registered = self.plan.registrations.iter().map(|it| &it.subject);
        let registered = registered
            .filter(move |it| it.module == module)
            .map(|it| it.id);
        let changed = self.plan.changes.keys().copied();
        changed
            .filter(move |id| self.outline.real_module(self.outline[*id].module) == module)
            .chain(registered)
    }

    /// The inserted text that a place is in, or else the changed type or its field.
    fn part_at(&self, traced: &Traced) -> Option<Part> {
        let Place { file, at } = traced.place;
        let is_around = |id: &DefId| {
            self.outline[*id].place.file == file && self.outline[*id].range.contains(&at)
        };
        traced.part.cloned().or_else(|| {
            let id = self.plan.changes.keys().copied().find(is_around)?;
            let field = self.outline[id]
                .fields
                .iter()
                .position(|it| it.range.contains(&at));
            Some(field.map_or(Part::Type(id), |it| Part::Field(Subject::field(id, it))))
        })
    }

    /// The outline cannot see every name that a module has, nor tell that it lacks one.
    fn mend_import(&self, objection: &Objection, findings: &mut Findings) -> bool {
        let (diagnostic, part) = (
            objection.diagnostic,
            objection.places.iter().find_map(|it| it.part),
        );
        let mut set =
            |module, import: Import, is_needed| match findings.imports.get(&(module, import)) {
                Some(_) => false,
                None => findings
                    .imports
                    .insert((module, import), is_needed)
                    .is_none(),
            };
        let module = match part {
            Some(Part::Import(module, _)) => {
                let is_surplus =
                    ["unused_imports", "E0252", "redundant_imports"].contains(&diagnostic.code());
                let imports = objection.places.iter().filter_map(|it| match it.part {
                    Some(Part::Import(_, import)) if is_surplus => Some(*import),
                    _ => None,
                });
                return imports.fold(false, |any, import| set(*module, import, false) | any);
            }
            Some(Part::Type(id) | Part::Default(id)) => {
                self.outline.real_module(self.outline[*id].module)
            }
            Some(Part::Registration(subject)) => subject.module,
            _ => return false,
        };
        let is_unknown =
            diagnostic.message.starts_with("cannot find") || diagnostic.code() == "E0599";
        let needs = self
            .edits
            .needs
            .get(&module)
            .into_iter()
            .flat_map(|it| it.keys());
        let missing =
            needs.filter(|it| is_unknown && words(diagnostic.text()).any(|word| word == it.name));
        missing.fold(false, |any, import| set(module, *import, true) | any)
    }

    /// Ignores it; or, if it was ignored, stops relying on its `Clone` and then on its `Default`.
    fn mend_field(&self, subject: Subject, words: &str, findings: &mut Findings) -> bool {
        let change = self.plan.changes.get(&subject.id).filter(|it| it.derives);
        let Some((change, position)) = change.zip(subject.field) else {
            return false;
        };
        match change.ignored.get(&position) {
            None if findings.compiled.is_some() && change.cloned.contains(&position) => {
                findings.lacking.insert((subject, Ability::Clone));
            }
            Some(ignored) if findings.compiled.is_some() && ignored.is_cloned => {
                findings.lacking.insert((subject, Ability::Clone));
            }
            Some(_) if findings.compiled.is_some() => {
                return findings.lacking.insert((subject, Ability::Default));
            }
            _ => {
                findings
                    .refused
                    .entry(subject)
                    .or_insert_with(|| words.into());
            }
        }
        true
    }
}
