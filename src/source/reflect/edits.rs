//! A plan as text to insert.

mod attributes;
mod imports;
mod registrations;

use super::{
    engine_paths::EnginePaths,
    findings::{Findings, Part},
    plan::Plan,
    standing::Survey,
};
use crate::{
    engine::reflection::{DERIVE, Import, Subcrate},
    source::{
        outline::{FileId, ModuleId, Outline, Path, Place, names::Meaning},
        splice::{Insertion, Spliced},
    },
};
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Edits {
    by_file: BTreeMap<FileId, Vec<Insertion<Part>>>,
    /// The names that each module needs, and whether it does in every build.
    pub needs: BTreeMap<ModuleId, BTreeMap<Import, bool>>,
}

impl Edits {
    pub fn add(&mut self, place: Place, text: String, part: Part) {
        let insertion = Insertion {
            at: place.at,
            text,
            part,
        };
        self.by_file.entry(place.file).or_default().push(insertion);
    }

    pub fn splice(&mut self, outline: &Outline) -> BTreeMap<FileId, Spliced<Part>> {
        let files = std::mem::take(&mut self.by_file).into_iter();
        files
            .map(|(id, insertions)| (id, Spliced::new(&outline[id].text, insertions)))
            .collect()
    }

    pub fn of(survey: &Survey, findings: &Findings, plan: &Plan) -> Self {
        let mut writer = Writer {
            outline: &survey.outline,
            edits: Self::default(),
        };
        for (id, change) in &plan.changes {
            writer.change(*id, change);
        }
        for registration in &plan.registrations {
            writer.register(registration);
        }
        // Where an import and an attribute go in one place, the import has to come first.
        let Self { by_file, needs } = std::mem::take(&mut writer.edits);
        for (module, names) in &needs {
            writer.import(*module, names, findings);
        }
        for (file, insertions) in by_file {
            writer
                .edits
                .by_file
                .entry(file)
                .or_default()
                .extend(insertions);
        }
        Self {
            needs,
            ..writer.edits
        }
    }
}

struct Writer<'a> {
    outline: &'a Outline<'a>,
    edits: Edits,
}

impl<'a> Writer<'a> {
    fn paths(&self, module: ModuleId) -> EnginePaths<'a> {
        EnginePaths(&self.outline[self.outline[module].krate])
    }

    fn need(&mut self, module: ModuleId, import: Import, is_always: bool) {
        let needs = self
            .edits
            .needs
            .entry(self.outline.real_module(module))
            .or_default();
        *needs.entry(import).or_default() |= is_always;
    }

    fn is_in_prelude(&self, module: ModuleId, import: Import) -> bool {
        self.paths(module).is_globbed(import, self.outline, module)
    }

    /// What the derive is called here. An import could hide, or clash with, a `Reflect` that the game has.
    fn derive_name(&mut self, module: ModuleId, is_always: bool) -> String {
        let meanings = self.outline.resolve(module, &Path::named(DERIVE.name));
        let is_taken = meanings.iter().any(|it| !matches!(it, Meaning::Foreign(_)))
            || self
                .outline
                .sometimes_binds(self.outline.real_module(module), DERIVE.name);
        if is_taken && !self.is_in_prelude(module, DERIVE) {
            return format!(
                "{}::{}",
                self.paths(module).root(Subcrate::Reflect),
                DERIVE.name
            );
        }
        self.need(module, DERIVE, is_always);
        DERIVE.name.into()
    }
}
