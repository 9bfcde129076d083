//! The `use` lines for the names that a module lacks.

use super::Writer;
use crate::{
    engine::reflection::Import,
    source::{
        outline::{ImportPlace, ModuleId, Place},
        reflect::findings::{Findings, Part},
        splice::Before,
    },
};
use std::collections::BTreeMap;

impl Writer<'_> {
    pub(super) fn import(
        &mut self,
        module: ModuleId,
        names: &BTreeMap<Import, bool>,
        findings: &Findings,
    ) -> Option<()> {
        let outline = self.outline;
        let is_missing = |import: Import| {
            let is_there =
                || self.is_in_prelude(module, import) || outline.always_has(module, import.name);
            findings
                .imports
                .get(&(module, import))
                .copied()
                .unwrap_or_else(|| !is_there())
        };
        let mut lines: BTreeMap<_, Vec<Import>> = BTreeMap::new();
        for (import, is_always) in names.iter().filter(|(import, _)| is_missing(**import)) {
            lines
                .entry((!is_always, self.paths(module).prelude(*import)))
                .or_default()
                .push(*import);
        }
        let (start, is_first) = match outline[module].imports? {
            ImportPlace::BeforeImport(start) => (start, false),
            ImportPlace::BeforeItem(start) => (start, true),
        };
        let before = match is_first {
            true => Before::comments_of(&outline[start.file].text, start.at),
            false => Before::token(&outline[start.file].text, start.at),
        };
        let (place, count) = (
            Place {
                at: before.at,
                ..start
            },
            lines.len(),
        );
        for (line, ((is_sometimes, prelude), imports)) in lines.into_iter().enumerate() {
            let allow =
                is_sometimes.then(|| format!("#[allow(unused_imports)]{}", before.separator()));
            let (open, close) = if imports.len() > 1 {
                ("{", "}")
            } else {
                ("", "")
            };
            let end = match is_first && line + 1 == count {
                true => before.wide_separator(),
                false => before.separator(),
            };
            let mut lead = format!("{}use {prelude}::{open}", allow.unwrap_or_default());
            for (position, import) in imports.iter().enumerate() {
                let tail = if position + 1 == imports.len() {
                    format!("{close};{end}")
                } else {
                    String::new()
                };
                self.edits.add(
                    place,
                    format!("{lead}{}{tail}", import.name),
                    Part::Import(module, *import),
                );
                lead = ", ".into();
            }
        }
        Some(())
    }
}
