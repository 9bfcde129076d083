//! A plan as text to insert.

use super::{
    engine_paths::EnginePaths,
    findings::{Findings, Part, Subject},
    plan::{Change, Plan},
    registering::{HOLDER, Registration},
    standing::Survey,
};
use crate::{
    engine::reflection::{self, DERIVE, Import, Role, Subcrate, TYPE_PATH},
    source::{
        outline::{
            CallForm, DefId, Extent, FileId, ImportPlace, ModuleId, Outline, Path, Place,
            names::Meaning,
        },
        splice::{Before, Insertion, Spliced},
    },
    value,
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

    fn change(&mut self, id: DefId, change: &Change) {
        let outline = self.outline;
        let (definition, part) = (&outline[id], Part::Type(id));
        let (module, text) = (definition.module, &outline[definition.place.file].text);
        let is_always = outline.is_always_with(id, outline.real_module(module));
        let at = |at| Place {
            at,
            ..definition.place
        };
        let (place, separator) = (
            at(definition.after_derive),
            Before::token(text, definition.after_derive).separator(),
        );
        if change.derives {
            let name = self.derive_name(module, is_always);
            match definition.derive_end {
                Some(end) => self.edits.add(at(end), format!(", {name}"), part.clone()),
                None => {
                    self.edits
                        .add(place, format!("#[derive({name})]{separator}"), part.clone())
                }
            }
        }

        let default = change
            .has_default
            .then_some((reflection::DEFAULT, Part::Default(id)));
        let mut entries = Vec::new();
        for (import, part) in change
            .roles
            .iter()
            .map(|it| (*it, part.clone()))
            .chain(default)
        {
            self.need(module, import, is_always);
            entries.push((import.in_attribute(), part));
        }
        let as_key = ["Hash", "PartialEq"].into_iter().filter(|_| change.is_key);
        entries.extend(as_key.map(|name| (name, part.clone())));
        entries.extend(
            change
                .is_unbuildable
                .then(|| ("from_reflect = false", part.clone())),
        );
        let has_type_path = change.derives && definition.has(TYPE_PATH);
        entries.extend(has_type_path.then(|| ("type_path = false", part.clone())));
        let ignored = change
            .ignored
            .keys()
            .filter_map(|position| definition.fields.get(*position));
        let ignored =
            Vec::from_iter(ignored.map(|field| field.suffix.trim_start_matches([':', '.'])));
        let mark = format!("@\"{}{}\"", value::IGNORES, ignored.join(", "));
        entries.extend((!ignored.is_empty()).then(|| (&*mark, part.clone())));
        let has_entries = !entries.is_empty();
        for (position, (entry, part)) in entries.into_iter().enumerate() {
            let lead = if position == 0 { "#[reflect(" } else { ", " };
            self.edits.add(place, format!("{lead}{entry}"), part);
        }
        if has_entries {
            self.edits.add(place, format!(")]{separator}"), part);
        }

        for (position, field) in definition.fields.iter().enumerate() {
            let entries = match change.ignored.get(&position) {
                Some(ignored) if ignored.is_cloned => "ignore, clone",
                Some(_) => "ignore",
                None if change.cloned.contains(&position) => "clone",
                None => continue,
            };
            let attribute = format!(
                "#[reflect({entries})]{}",
                Before::token(text, field.at).separator()
            );
            self.edits.add(
                at(field.at),
                attribute,
                Part::Field(Subject::field(id, position)),
            );
        }
    }

    fn register(&mut self, Registration { subject, site }: &Registration) {
        let outline = self.outline;
        let role = outline[subject.id].role().unwrap_or(Role::Component);
        let part = Part::Registration(subject.clone());
        let Some(site) = site.and_then(|position| outline.app_sites.get(position)) else {
            return self
                .hold(subject.module, &subject.text, part)
                .unwrap_or_default();
        };
        if role.is_state() {
            self.need(site.module, reflection::STATE_METHODS, true);
        }
        let call = format!(".{}::<{}>()", role.registering_method(), subject.text);
        let text = &outline[site.place.file].text;
        let before = Before::comments_of(text, site.place.at);
        let inserted = match &site.form {
            CallForm::Statement(app) => format!("{app}{call};{}", before.separator()),
            CallForm::Link => call + before.separator().trim_start_matches(' '),
        };
        self.edits.add(
            Place {
                at: before.at,
                ..site.place
            },
            inserted,
            part,
        );
    }

    /// The engine registers a type that is not generic, and with it those of its fields.
    fn hold(&mut self, module: ModuleId, held: &str, part: Part) -> Option<()> {
        let Extent { start, end } = *self.outline[module].last_item.as_ref()?;
        let text = &self.outline[start.file].text;
        let rest_of_line = text.get(end.at..)?.split(['\r', '\n']).next()?;
        let comment = if rest_of_line.trim_start().starts_with("//") {
            rest_of_line
        } else {
            ""
        };
        let words = held
            .split(['<', '>', ','])
            .filter_map(|path| path.rsplit("::").next());
        let words = words.flat_map(|it| it.split(|letter: char| !letter.is_alphanumeric()));
        let capitalise = |word: &str| {
            let mut letters = word.chars();
            String::from_iter(
                letters
                    .next()
                    .into_iter()
                    .flat_map(char::to_uppercase)
                    .chain(letters),
            )
        };
        let name = String::from_iter(words.map(capitalise));
        let before = Before::token(text, start.at);
        let lines = [
            before.comment("Has this use of a generic type registered for reflection."),
            format!("#[derive({})]", self.derive_name(module, true)),
            "#[reflect(from_reflect = false)]".into(),
            format!("struct {HOLDER}{name}({held});"),
        ];
        let lines = lines.join(&before.separator());
        let place = Place {
            at: end.at + comment.len(),
            ..start
        };
        self.edits
            .add(place, before.wide_separator() + &lines, part);
        Some(())
    }

    fn import(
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
