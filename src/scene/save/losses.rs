//! The list of what a save left out, with like losses on one line.

use crate::scene::error::Warnings;
use bevy::{prelude::*, utils::prelude::ShortName};
use indexmap::IndexMap;

#[derive(Clone, Copy, PartialEq)]
pub enum Subject {
    Entity(Entity),
    Resources,
}

#[derive(PartialEq, Eq, Hash)]
struct Kind {
    type_path: String,
    what: String,
}

struct Subjects {
    first: Subject,
    last: Subject,
    others: usize,
}

#[derive(Default)]
pub struct Losses(IndexMap<Kind, Subjects>);

impl Losses {
    pub fn add(&mut self, subject: Subject, type_path: &str, what: String) {
        let type_path = type_path.into();
        let subjects = self.0.entry(Kind { type_path, what }).or_insert(Subjects {
            first: subject,
            last: subject,
            others: 0,
        });
        subjects.others += usize::from(subjects.last != subject);
        subjects.last = subject;
    }

    pub fn into_warnings(self, name_of: &dyn Fn(Entity) -> String) -> Warnings {
        let mut warnings = Warnings::default();
        let mut all = Vec::from_iter(self.0);
        // Should the list be cut short, each type has been named once before any is named twice.
        let mut counts = IndexMap::<String, usize>::new();
        all.sort_by_cached_key(|(kind, _)| {
            let count = counts.entry(kind.type_path.clone()).or_default();
            *count += 1;
            *count > 1
        });
        for (Kind { type_path, what }, subjects) in all {
            let first = match subjects.first {
                Subject::Entity(entity) => name_of(entity),
                Subject::Resources => "Resources".into(),
            };
            let part = match ShortName(&type_path).to_string() {
                name if name.is_empty() => name,
                // An unnamed entity may be called after this very type, and it is not the entity that is lost.
                name if name == first => format!(", its component {name}"),
                name => format!(", {name}"),
            };
            let who = match subjects.others {
                0 => first,
                1 => format!("{first} and 1 other"),
                others => format!("{first} and {others} others"),
            };
            warnings.push(format!("{who}{part}: {what}."));
        }
        warnings
    }
}
