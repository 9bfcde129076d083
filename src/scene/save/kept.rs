//! Writing back text that could not be read, so that it means in the new file what it did in the old.

use super::{Finisher, losses::Subject, plan::Plan};
use crate::{
    scene::{
        computed::without_computed_fields,
        document::Entry,
        file_id,
        kept::{Kept, KeptResource, Mention, Reference, TextContext},
        records::{ForeignComponents, Orphans},
        syntax::{self, Parser, Token},
        write::quoted,
    },
    value,
};
use bevy::{platform::collections::HashSet, prelude::*, reflect::TypeRegistry};
use ron::extensions::Extensions;

pub const REPLACED: &str = "the text that could not be read, since the component has been changed";

/// What all the kept text of a file has in it.
#[derive(Default)]
pub struct Survey {
    /// Those that it must be read with.
    pub extensions: Extensions,
    /// Any of these may be a reference, so no new entity gets one for its id.
    pub numbers: HashSet<u64>,
    pub mentions: Vec<Mention>,
    /// The ids of models' parts that are missing, each with the model that keeps its edits.
    pub missing_parts: Vec<Mention>,
    /// The fields, by type path and name, that somewhere hold a number which is no id.
    plain_fields: HashSet<(String, String)>,
    has_any: bool,
}

impl Survey {
    pub fn of<'r>(
        world: &World,
        plan: &Plan,
        resources: impl Iterator<Item = &'r KeptResource>,
    ) -> Self {
        let mut survey = Self::default();
        for kept in resources {
            if let Kept::Text(text) = kept {
                (text.entries.iter()).for_each(|entry| survey.add(entry, &text.context));
            }
        }
        let is_keeper = |entity: &Entity| world.get::<TextContext>(*entity).is_some();
        if !plan.samples.iter().any(is_keeper) {
            return survey;
        }
        let all = plan.everyone();
        for (entity, context) in all.filter_map(|it| Some((it, world.get::<TextContext>(it)?))) {
            for entry in world
                .get::<ForeignComponents>(entity)
                .into_iter()
                .flat_map(|it| &it.0)
            {
                survey.add(entry, context);
            }
            for orphan in world
                .get::<Orphans>(entity)
                .into_iter()
                .flat_map(|it| &it.0)
            {
                survey.numbers.extend(orphan.inner_model);
                if let Some(edit) = &orphan.stored {
                    survey
                        .missing_parts
                        .extend(edit.id.map(|id| Mention { id, entity }));
                    (edit.components.iter()).for_each(|entry| survey.add(entry, context));
                }
            }
        }
        survey
    }

    fn add(&mut self, entry: &Entry, context: &TextContext) {
        // That one only allows more. The others change what a value looks like, so the first decides.
        self.extensions |= match std::mem::replace(&mut self.has_any, true) {
            true => context.extensions & Extensions::IMPLICIT_SOME,
            false => context.extensions,
        };
        for token in syntax::tokens(&entry.text) {
            let Some(Reference::Number(number)) = Reference::of(&token) else {
                continue;
            };
            self.numbers.insert(number);
            match context.mention(number) {
                Some(mention) => self.mentions.push(mention),
                None if number == file_id::NOBODY => {}
                None => drop(self.plain_fields.insert(field_of(entry, &token))),
            }
        }
    }
}

fn field_of(entry: &Entry, token: &Token) -> (String, String) {
    (entry.type_path.to_string(), token.field.into())
}

impl TextContext {
    fn mention(&self, id: u64) -> Option<Mention> {
        let at = (self.mentions).binary_search_by_key(&id, |mention| mention.id);
        self.mentions.get(at.ok()?).copied()
    }
}

/// How a live component stands to text of its type that the entity keeps.
pub enum Standing {
    /// There is none.
    Alone,
    /// It is only there since another component requires it, so the text is what counts.
    FillsIn,
    Replaces,
}

/// `value` is without its computed fields.
pub fn standing(entity: EntityRef, value: &dyn Reflect, registry: &TypeRegistry) -> Standing {
    let Some((context, foreign)) =
        (entity.get::<TextContext>()).zip(entity.get::<ForeignComponents>())
    else {
        return Standing::Alone;
    };
    let stand_in = context.stand_ins.iter().find(|stand_in| {
        stand_in.type_id == value.type_id()
            && (foreign.0.iter()).any(|entry| entry.type_path == stand_in.type_path)
    });
    let Some(stand_in) = stand_in else {
        return Standing::Alone;
    };
    let default = value::default_of(value.type_id(), registry)
        .map(|default| without_computed_fields(&*default).unwrap_or(default));
    let is_same =
        |it: &dyn Reflect| value::is_same(value.as_partial_reflect(), it.as_partial_reflect());
    match stand_in
        .value
        .as_deref()
        .or(default.as_deref())
        .is_some_and(is_same)
    {
        true => Standing::FillsIn,
        false => Standing::Replaces,
    }
}

impl Finisher<'_> {
    /// Returns whether there was any.
    pub(super) fn add_kept_text(&mut self, entity: Entity, entries: &mut Vec<Entry>) -> bool {
        let Some(foreign) = self.world.get::<ForeignComponents>(entity) else {
            return false;
        };
        let none = TextContext::default();
        let context = self.world.get::<TextContext>(entity).unwrap_or(&none);
        let written: Vec<_> = entries.iter().map(|it| it.type_path.clone()).collect();
        let is_replaced = |entry: &Entry| {
            let mut stand_ins = context.stand_ins.iter();
            let stand_in = stand_ins.find(|it| it.type_path == entry.type_path);
            let info = stand_in.and_then(|it| self.encoder.registry.get_type_info(it.type_id));
            let path = info.map_or(&*entry.type_path, |info| info.type_path());
            written.iter().any(|each| each == path)
        };
        for entry in Vec::from_iter(foreign.0.iter().filter(|entry| !is_replaced(entry))) {
            entries.push(self.translate(Subject::Entity(entity), entry, context));
        }
        true
    }

    pub(super) fn translate(
        &mut self,
        subject: Subject,
        entry: &Entry,
        context: &TextContext,
    ) -> Entry {
        let shapes = Extensions::UNWRAP_NEWTYPES | Extensions::UNWRAP_VARIANT_NEWTYPES;
        if (context.extensions ^ self.encoder.extensions).intersects(shapes) {
            let what = "its text was written for other #![enable] lines than this file has";
            self.losses.add(subject, &entry.type_path, what.into());
        }
        let (mut text, mut copied) = (String::new(), 0);
        for token in syntax::tokens(&entry.text) {
            let new = Reference::of(&token).and_then(|reference| match reference {
                Reference::Number(id) => {
                    (self.renumber(subject, entry, &token, context, context.mention(id)?))
                        .map(|id| id.to_string())
                }
                Reference::Path(old) => {
                    let new = (self.request.spell)(context.paths.get(&old)?, Some(&old));
                    (new != old).then(|| quoted(&new))
                }
                Reference::Asset(old) => {
                    let asset = context.assets.get(&old).or(self.records.assets.get(&old));
                    let new = self.carry(old, &asset?.clone());
                    (new != old).then(|| quoted(&new.to_string()))
                }
            });
            if let Some(new) = new {
                text.extend([
                    entry.text.get(copied..token.start).unwrap_or_default(),
                    &new,
                ]);
                copied = token.start + token.text.len();
            }
        }
        text += entry.text.get(copied..).unwrap_or_default();
        // A comment at its end would swallow the comma.
        let mut parser = Parser::new(&text);
        if parser.skip().is_ok() && parser.rest().contains("//") {
            text = format!("{}\n", text.trim_end());
        }
        Entry {
            type_path: entry.type_path.clone(),
            text,
        }
    }

    /// The number to write in place of an old id, if that is another.
    fn renumber(
        &mut self,
        subject: Subject,
        entry: &Entry,
        token: &Token,
        context: &TextContext,
        Mention { id: old, entity }: Mention,
    ) -> Option<u64> {
        let new = self.encoder.ids.get(&entity).copied();
        self.referred_to.insert(entity);
        let is_ambiguous = file_id::is_ambiguous(old);
        if new == Some(old) {
            return None;
        } else if new.is_some() && !is_ambiguous {
            return new;
        }
        let is_doubtful = is_ambiguous
            && (context.own_id == Some(old)
                || file_id::is_everyday_number(old)
                || self.texts.plain_fields.contains(&field_of(entry, token)));
        let name = (self.request.name_of)(entity);
        let what = match new {
            None => format!("{old} in its text may be the id of an entity that is not saved"),
            Some(new) if is_doubtful => format!(
                "{old} in its text is left as it is; if it is the id of {name}, that is now {new}"
            ),
            Some(new) => {
                format!("{old} in its text is taken for the id of {name}, and is now {new}")
            }
        };
        self.losses.add(subject, &entry.type_path, what);
        new.filter(|_| !is_doubtful)
    }
}
