//! Changing items of a RON list, struct or map in a file that people also edit. All other text stays as it is.

use crate::scene::{error::SceneError, syntax::Parser};
use std::ops::Range;

pub const LIST: [char; 2] = ['[', ']'];
pub const STRUCT: [char; 2] = ['(', ')'];
pub const MAP: [char; 2] = ['{', '}'];

/// A file's text with plain line ends, and which kind it had.
#[derive(Default)]
pub struct FileText {
    pub text: String,
    has_carriage_returns: bool,
}

impl FileText {
    pub fn decode(bytes: &[u8]) -> Self {
        let text = crate::text::decode(bytes);
        Self {
            has_carriage_returns: text.contains("\r\n"),
            text: text.replace("\r\n", "\n"),
        }
    }

    /// Whether it holds nothing but space and comments.
    pub fn is_blank(&self) -> bool {
        Parser::new(&self.text).peek().is_none()
    }

    /// The bytes of `text`, with this file's line ends.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        match self.has_carriage_returns {
            true => text.replace('\n', "\r\n").into(),
            false => text.into(),
        }
    }
}

/// Whether two values differ in no more than their spacing and comments.
pub fn is_same_value(a: &str, b: &str) -> bool {
    a == b
        || Parser::new(a)
            .value()
            .is_ok_and(|a| Parser::new(b).value().is_ok_and(|b| a == b))
}

pub struct Item<'t> {
    /// A field's name or an entry's key, without quotes.
    pub key: Option<String>,
    pub value: &'t str,
    pub fate: Fate,
    start: usize,
    value_at: Range<usize>,
    /// Just after its comma, if it has one.
    comma_end: Option<usize>,
}

#[derive(Clone, Default, PartialEq)]
pub enum Fate {
    #[default]
    Stays,
    Goes,
    Becomes(String),
}

/// The items between a pair of brackets, and what is to become of them.
pub struct Sequence<'t> {
    text: &'t str,
    pub items: Vec<Item<'t>>,
    /// The whole text of each new item.
    pub appended: Vec<String>,
    close: usize,
}

struct Splice {
    range: Range<usize>,
    text: String,
}

impl<'t> Sequence<'t> {
    pub fn parse(text: &'t str, [open, close]: [char; 2]) -> Result<Self, SceneError> {
        let at = |parser: &Parser| text.len() - parser.rest().len();
        let mut parser = Parser::new(text);
        parser.attributes()?;
        // A struct may have a name.
        while let Some(letter) = parser
            .peek()
            .filter(|each| each.is_ascii_alphanumeric() || *each == '_')
        {
            parser.eat(letter);
        }
        parser.expect(open)?;
        let mut items = Vec::new();
        while parser.peek() != Some(close) {
            let start = at(&parser);
            let (mut key, mut value) = (None, parser.skip()?);
            let mut end = at(&parser);
            if parser.eat(':') {
                key = Some(Parser::new(value).string().unwrap_or_else(|_| value.into()));
                value = parser.skip()?;
                end = at(&parser);
            }
            let comma_end = match parser.peek() == Some(close) {
                true => None,
                false => Some(parser.expect(',').map(|()| at(&parser))?),
            };
            items.push(Item {
                key,
                value,
                fate: Fate::Stays,
                start,
                value_at: end - value.len()..end,
                comma_end,
            });
        }
        let sequence = Self {
            text,
            items,
            appended: Vec::new(),
            close: at(&parser),
        };
        parser.expect(close)?;
        parser.end().map(|()| sequence)
    }

    /// The last item with this key, which is the one that counts.
    pub fn get(&self, key: &str) -> Option<&'t str> {
        let item = self
            .items
            .iter()
            .rfind(|item| item.key.as_deref() == Some(key));
        item.map(|item| item.value)
    }

    /// Gives each item with this key a fate. Returns whether there was one.
    pub fn decide(&mut self, key: &str, fate: &Fate) -> bool {
        for item in self
            .items
            .iter_mut()
            .filter(|item| item.key.as_deref() == Some(key))
        {
            item.fate = fate.clone();
        }
        self.get(key).is_some()
    }

    /// The whole text with the changes made. Comments outlive what they stood in.
    pub fn rewritten(&self) -> String {
        let mut splices = Vec::new();
        for item in &self.items {
            match &item.fate {
                Fate::Stays => {}
                Fate::Goes => splices.push(self.removal(item)),
                Fate::Becomes(value) => {
                    let orphans = comments(item.value).filter(|comment| !value.contains(comment));
                    let text = self.as_lines(orphans, item.start);
                    splices.push(Splice {
                        range: item.start..item.start,
                        text,
                    });
                    splices.push(Splice {
                        range: item.value_at.clone(),
                        text: value.clone(),
                    });
                }
            }
        }
        if !self.appended.is_empty() {
            let last = self
                .items
                .last()
                .filter(|last| last.comma_end.is_none() && last.fate != Fate::Goes);
            splices.extend(last.map(|last| Splice {
                range: last.value_at.end..last.value_at.end,
                text: ",".into(),
            }));
            splices.push(self.addition());
        }
        let (mut text, mut done) = (String::new(), 0);
        for splice in splices {
            text += self.slice(done..splice.range.start);
            text += &splice.text;
            done = splice.range.end.max(done);
        }
        text + self.slice(done..self.text.len())
    }

    fn slice(&self, range: Range<usize>) -> &'t str {
        self.text.get(range).unwrap_or_default()
    }

    /// The space before `at`, if nothing else precedes it on its line.
    fn indent_of(&self, at: usize) -> Option<&'t str> {
        let before = self.slice(0..at);
        let rest = before.trim_end_matches([' ', '\t']);
        rest.ends_with('\n').then(|| self.slice(rest.len()..at))
    }

    fn as_lines<'c>(&self, comments: impl Iterator<Item = &'c str>, at: usize) -> String {
        let indent = self.indent_of(at).unwrap_or_default();
        comments
            .flat_map(|comment| [comment, "\n", indent])
            .collect()
    }

    fn removal(&self, item: &Item) -> Splice {
        let end = item.comma_end.unwrap_or(item.value_at.end);
        let text = self.as_lines(comments(self.slice(item.start..end)), item.start);
        let after = self
            .slice(end..self.text.len())
            .trim_start_matches([' ', '\t']);
        let end = self.text.len() - after.len();
        match self
            .indent_of(item.start)
            .filter(|_| after.starts_with('\n'))
        {
            Some(indent) if text.is_empty() => Splice {
                range: item.start - indent.len()..end + 1,
                text,
            },
            Some(_) => Splice {
                range: item.start..end,
                text: text.trim_end().into(),
            },
            None => Splice {
                range: item.start..end,
                text,
            },
        }
    }

    fn addition(&self) -> Splice {
        let outer = self.indent_of(self.close);
        let usual = format!("{}  ", outer.unwrap_or_default());
        let indent = self
            .items
            .last()
            .and_then(|last| self.indent_of(last.start));
        let lines = self
            .appended
            .iter()
            .flat_map(|item| [indent.unwrap_or(&usual), item, ",\n"]);
        let at = self.close - outer.map_or(0, str::len);
        Splice {
            range: at..at,
            text: outer
                .is_none()
                .then_some("\n")
                .into_iter()
                .chain(lines)
                .collect(),
        }
    }
}

/// Each run of comments in some RON.
fn comments(text: &str) -> impl Iterator<Item = &str> {
    let mut parser = Parser::new(text);
    let gaps = std::iter::from_fn(move || {
        let before = parser.rest();
        let next = parser.peek()?;
        let gap = before.strip_suffix(parser.rest())?;
        // A string may hold what looks like a comment.
        let is_literal =
            matches!(next, '"' | '\'') || !next.is_ascii() || parser.rest().starts_with("r#\"");
        let has_moved = if is_literal {
            parser.skip().is_ok()
        } else {
            parser.eat(next)
        };
        has_moved.then(|| gap.trim())
    });
    gaps.filter(|gap| !gap.is_empty())
}
