//! The derive and the attributes of a type and its fields.

use super::Writer;
use crate::{
    engine::reflection::{self, TYPE_PATH},
    source::{
        outline::{DefId, Place},
        reflect::{
            findings::{Part, Subject},
            plan::Change,
        },
        splice::Before,
    },
    value,
};

impl Writer<'_> {
    pub(super) fn change(&mut self, id: DefId, change: &Change) {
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
        self.change_fields(id, change);
    }

    fn change_fields(&mut self, id: DefId, change: &Change) {
        let definition = &self.outline[id];
        let text = &self.outline[definition.place.file].text;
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
                Place {
                    at: field.at,
                    ..definition.place
                },
                attribute,
                Part::Field(Subject::field(id, position)),
            );
        }
    }
}
