//! The call, or the struct, that has a type registered.

use super::Writer;
use crate::{
    engine::reflection::{self, Role},
    source::{
        outline::{CallForm, Extent, ModuleId, Place},
        reflect::{
            findings::Part,
            registering::{HOLDER, Registration},
        },
        splice::Before,
    },
};

impl Writer<'_> {
    pub(super) fn register(&mut self, Registration { subject, site }: &Registration) {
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
}
