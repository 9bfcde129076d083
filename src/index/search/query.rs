//! Reading what is typed into the search field.

use super::{
    comparison::{Comparison, Misfit, Operator},
    words::{self, MOST_WORDS, Words},
};
use crate::engine;
use bevy::{
    ecs::{archetype::Archetype, component::ComponentId},
    prelude::*,
    reflect::ReflectFromPtr,
};

/// Why a query cannot be answered.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum QueryError {
    #[error("No component is called {0}.")]
    NoSuchComponent(String),
    #[error("{0} is not reflected, so its fields cannot be read.")]
    NotReflected(String),
    #[error("There is no field {0}.")]
    NoSuchField(String),
    #[error("Compare {0} with <, <=, =, !=, >= or >, and a value.")]
    Unfinished(String),
    #[error("{0} is a number, so compare it with one.")]
    NeedsNumber(String),
    #[error("{0} is not a number, so compare it with = or !=.")]
    HasNoOrder(String),
    #[error("{0} is not a number, a flag, a text or a variant. Name one of its fields.")]
    NotComparable(String),
}

/// The components that go by one name, in whichever crates and with whichever generic arguments.
pub struct Named(Vec<ComponentId>);

impl Named {
    fn find(world: &World, name: &str) -> Option<Self> {
        let fitting = world.components().iter_registered().filter(|info| {
            let path = info.name();
            match (name.contains('<'), name.contains("::")) {
                (true, _) => path.shortname().to_string().eq_ignore_ascii_case(name),
                (_, true) => path
                    .strip_suffix(name)
                    .is_some_and(|start| start.is_empty() || start.ends_with("::")),
                _ => engine::bare_name(&path).eq_ignore_ascii_case(name),
            }
        });
        let ids: Vec<_> = fitting.map(|info| info.id()).collect();
        (!ids.is_empty()).then_some(Self(ids))
    }

    fn is_in(&self, archetype: &Archetype) -> bool {
        self.0.iter().any(|id| archetype.contains(*id))
    }
}

pub struct FieldTerm {
    /// As it was typed.
    field: String,
    components: Named,
    comparison: Comparison,
    is_negated: bool,
}

impl FieldTerm {
    fn new(world: &World, term: &Term, sign_at: usize) -> Result<Self, QueryError> {
        let (field, rest) = term.text.split_at(sign_at);
        let value = rest.trim_start_matches(Operator::SIGNS);
        let (name, path) = field.split_at(field.find(['.', '[']).unwrap_or(field.len()));
        let mut components =
            Named::find(world, name).ok_or_else(|| QueryError::NoSuchComponent(name.into()))?;
        let registry = world.resource::<AppTypeRegistry>().read();
        components.0.retain(|id| {
            let type_id = world
                .components()
                .get_info(*id)
                .and_then(|info| info.type_id());
            type_id
                .is_some_and(|type_id| registry.get_type_data::<ReflectFromPtr>(type_id).is_some())
        });
        if components.0.is_empty() {
            return Err(QueryError::NotReflected(name.into()));
        }
        let operator = rest
            .strip_suffix(value)
            .and_then(Operator::parse)
            .filter(|_| !value.is_empty() || term.has_quotes);
        let operator = operator.ok_or_else(|| QueryError::Unfinished(field.into()))?;
        Ok(Self {
            comparison: Comparison::new(path, operator, value)
                .ok_or_else(|| QueryError::NoSuchField(field.into()))?,
            field: field.into(),
            components,
            is_negated: term.is_negated,
        })
    }

    pub fn holds(&self, world: &World, entity: Entity) -> Result<bool, Misfit> {
        let types =
            (self.components.0.iter()).filter_map(|id| world.components().get_info(*id)?.type_id());
        let value = types
            .filter_map(|type_id| world.get_reflect(entity, type_id).ok())
            .next();
        let holds = value.map_or(Ok(false), |value| {
            self.comparison.holds(value.as_partial_reflect())
        })?;
        Ok(holds != self.is_negated)
    }

    pub fn explain(&self, misfit: Misfit) -> QueryError {
        let error = match misfit {
            Misfit::NoSuchField => QueryError::NoSuchField,
            Misfit::NeedsNumber => QueryError::NeedsNumber,
            Misfit::HasNoOrder => QueryError::HasNoOrder,
            Misfit::NotComparable => QueryError::NotComparable,
        };
        error(self.field.clone())
    }
}

/// What an entity must meet, all of it.
#[derive(Default)]
pub struct Query {
    with: Vec<Named>,
    without: Vec<Named>,
    pub fields: Vec<FieldTerm>,
    pub words: Words,
}

impl Query {
    pub fn parse(world: &World, text: &str) -> Result<Self, QueryError> {
        let terms = split(text);
        // Plain words look in labels too. Beside a minus or a comparison, a component's name means just that.
        let is_exact = terms
            .iter()
            .any(|term| term.is_negated || term.sign_at().is_some());
        let mut query = Self::default();
        for term in &terms {
            if let Some(sign_at) = term.sign_at() {
                query.fields.push(FieldTerm::new(world, term, sign_at)?);
                continue;
            }
            let may_be_component = !term.has_quotes && (is_exact || term.text.contains(['<', ':']));
            match (
                may_be_component
                    .then(|| Named::find(world, &term.text))
                    .flatten(),
                term.is_negated,
            ) {
                (Some(named), false) => query.with.push(named),
                (Some(named), true) => query.without.push(named),
                (None, false) => query.words.wanted.push(words::folded(&term.text)),
                (None, true) => query.words.unwanted.push(words::folded(&term.text)),
            }
        }
        query.words.wanted.truncate(MOST_WORDS);
        Ok(query)
    }

    /// Whether the terms on components let this archetype's entities through.
    pub fn admits(&self, archetype: &Archetype) -> bool {
        self.with.iter().all(|named| named.is_in(archetype))
            && !self.without.iter().any(|named| named.is_in(archetype))
            && (self.fields.iter()).all(|term| term.is_negated || term.components.is_in(archetype))
    }
}

#[derive(Default)]
struct Term {
    /// Without its minus and its quotes.
    text: String,
    is_negated: bool,
    has_quotes: bool,
    /// Where the first sign of a comparison is, outside quotes.
    first_sign: Option<usize>,
}

impl Term {
    /// `Handle<Image>` and `Ouch!` are no comparisons.
    fn sign_at(&self) -> Option<usize> {
        self.first_sign.filter(|at| {
            let signs = self.text.get(*at..).unwrap_or_default();
            let is_generic = signs.starts_with('<') && signs.len() > 2 && signs.ends_with('>');
            *at > 0 && !is_generic && (!signs.starts_with('!') || signs.starts_with("!="))
        })
    }
}

/// At spaces, other than those in quotes and those around a comparison's sign.
fn split(text: &str) -> Vec<Term> {
    let (mut terms, mut term, mut is_quoted) = (Vec::new(), Term::default(), false);
    for (at, letter) in text.char_indices() {
        match letter {
            '"' => (is_quoted, term.has_quotes) = (!is_quoted, true),
            _ if is_quoted => term.text.push(letter),
            // The minus of `Chunk -1 0` belongs to its number.
            '-' if term.text.is_empty()
                && !text
                    .get(at + 1..)
                    .is_some_and(|rest| rest.starts_with(char::is_numeric)) =>
            {
                term.is_negated = true;
            }
            _ if letter.is_whitespace() => {
                let next = text.get(at..).unwrap_or_default().trim_start();
                let awaits_value = term.sign_at().is_some() && term.text.ends_with(Operator::SIGNS);
                if !awaits_value && !next.starts_with(Operator::SIGNS) {
                    terms.push(std::mem::take(&mut term));
                }
            }
            _ => {
                if Operator::SIGNS.contains(&letter) {
                    term.first_sign.get_or_insert(term.text.len());
                }
                term.text.push(letter);
            }
        }
    }
    terms.push(term);
    terms.retain(|term| !term.text.is_empty());
    terms
}
