//! A value as a tree, to look into, reshape and write again.

use super::{Head, Parsed, Parser, unquote};
use crate::scene::error::SceneError;
use std::{borrow::Cow, fmt};

#[derive(Clone, Debug, PartialEq)]
pub enum Node<'t> {
    /// A number, string, character or bare name, as it was written.
    Atom(Cow<'t, str>),
    /// `Name(a, b)` or `Name(x: a, y: b)`. The name may be empty.
    Group(Cow<'t, str>, Vec<Part<'t>>),
    List(Vec<Node<'t>>),
    Map(Vec<(Node<'t>, Node<'t>)>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Part<'t> {
    pub name: Option<&'t str>,
    pub value: Node<'t>,
}

impl<'t> Node<'t> {
    /// Reads text that holds one value and nothing else.
    pub fn parse(text: &'t str) -> Result<Self, SceneError> {
        let mut parser = Parser::new(text);
        let node = parser.value()?;
        parser.end()?;
        Ok(node)
    }

    pub fn tuple(name: &'t str, values: impl IntoIterator<Item = Self>) -> Self {
        Self::Group(
            name.into(),
            values
                .into_iter()
                .map(|value| Part { name: None, value })
                .collect(),
        )
    }

    /// A named field, or the entry with this string for a key.
    pub fn field(&self, name: &str) -> Option<&Self> {
        match self {
            Self::Group(_, parts) => parts
                .iter()
                .find(|part| part.name == Some(name))
                .map(|part| &part.value),
            Self::Map(entries) => entries
                .iter()
                .find(|(key, _)| key.string().as_deref() == Some(name))
                .map(|(_, value)| value),
            _ => None,
        }
    }

    pub fn string(&self) -> Option<String> {
        match self {
            Self::Atom(text) => unquote(text),
            _ => None,
        }
    }

    /// The name of every field within it.
    pub fn field_names(&self) -> Vec<&'t str> {
        match self {
            Self::Atom(_) => Vec::new(),
            Self::Group(_, parts) => (parts.iter())
                .flat_map(|part| part.name.into_iter().chain(part.value.field_names()))
                .collect(),
            Self::List(items) => items.iter().flat_map(Self::field_names).collect(),
            Self::Map(entries) => (entries.iter())
                .flat_map(|(_, value)| value.field_names())
                .collect(),
        }
    }

    /// Every atom within it, in order.
    pub fn atoms(&self) -> Vec<&str> {
        match self {
            Self::Atom(text) => vec![text],
            Self::Group(_, parts) => parts.iter().flat_map(|part| part.value.atoms()).collect(),
            Self::List(items) => items.iter().flat_map(Self::atoms).collect(),
            Self::Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key.atoms(), value.atoms()].concat())
                .collect(),
        }
    }
}

impl fmt::Display for Node<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let comma = |index| if index == 0 { "" } else { ", " };
        match self {
            Self::Atom(text) => out.write_str(text),
            Self::Group(name, parts) => {
                write!(out, "{name}(")?;
                for (index, Part { name, value }) in parts.iter().enumerate() {
                    match name {
                        Some(name) => write!(out, "{}{name}: {value}", comma(index))?,
                        None => write!(out, "{}{value}", comma(index))?,
                    }
                }
                out.write_str(")")
            }
            Self::List(items) => {
                out.write_str("[")?;
                items
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, item)| write!(out, "{}{item}", comma(index)))?;
                out.write_str("]")
            }
            Self::Map(entries) => {
                out.write_str("{")?;
                entries
                    .iter()
                    .enumerate()
                    .try_for_each(|(index, (key, value))| {
                        write!(out, "{}{key}: {value}", comma(index))
                    })?;
                out.write_str("}")
            }
        }
    }
}

impl<'t> Parser<'t> {
    pub fn value(&mut self) -> Parsed<Node<'t>> {
        match self.peek() {
            Some('[') => {
                let mut items = Vec::new();
                self.each(['[', ']'], |parser| {
                    parser.value().map(|item| items.push(item))
                })?;
                Ok(Node::List(items))
            }
            Some('{') => {
                let mut entries = Vec::new();
                self.each(['{', '}'], |parser| {
                    let key = parser.value()?;
                    parser.expect(':')?;
                    parser.value().map(|value| entries.push((key, value)))
                })?;
                Ok(Node::Map(entries))
            }
            _ => match self.head()? {
                Head::Group(name) => self.group(name),
                Head::Atom(atom) => Ok(Node::Atom(atom.into())),
            },
        }
    }

    fn group(&mut self, name: &'t str) -> Parsed<Node<'t>> {
        let mut parts = Vec::new();
        self.each(['(', ')'], |parser| {
            parts.push(match parser.value()? {
                Node::Atom(Cow::Borrowed(name)) if parser.eat(':') => Part {
                    name: Some(name),
                    value: parser.value()?,
                },
                value => Part { name: None, value },
            });
            Ok(())
        })?;
        Ok(Node::Group(name.into(), parts))
    }
}
