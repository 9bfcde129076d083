//! RON as text, with no types. The ron crate's own untyped values forget the names of variants and
//! where they stood, and both are needed to migrate a value or to keep it unchanged.

mod node;
mod search;

pub use node::{Node, Part};
pub use search::{Token, calls, tokens};

use super::error::SceneError;
use std::ops::Range;

pub const DEEPEST: usize = 128;

/// For each byte, whether it can be part of a number or a name. Comparing instead slows opening.
static IS_IN_WORD: [bool; 256] = {
    let (mut table, mut byte) = ([true; 256], 0_u8);
    while byte.is_ascii() {
        table[byte as usize] =
            byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'+' | b'-' | b'#');
        byte += 1;
    }
    table
};

pub fn unquote(literal: &str) -> Option<String> {
    let plain = literal
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'));
    plain
        .filter(|text| !text.contains('\\'))
        .map(str::to_owned)
        .or_else(|| ron::from_str(literal).ok())
}

pub fn whole_number(literal: &str) -> Option<u64> {
    let spelled_oddly = || ron::from_str(Some(literal).filter(|it| !it.contains('.'))?).ok();
    literal.parse().ok().or_else(spelled_oddly)
}

pub struct Parser<'t> {
    text: &'t str,
    at: usize,
    depth: usize,
    /// Those that have been passed and not yet taken.
    comments: Vec<Range<usize>>,
    /// Looking ahead passes a comment more than once.
    last_comment_end: usize,
}

type Parsed<T> = Result<T, SceneError>;

/// How a value starts that is no list or map.
enum Head<'t> {
    Atom(&'t str),
    /// With its name, which may be empty.
    Group(&'t str),
}

impl<'t> Parser<'t> {
    pub fn new(text: &'t str) -> Self {
        Self {
            text,
            at: 0,
            depth: 0,
            comments: Vec::new(),
            last_comment_end: 0,
        }
    }

    pub fn rest(&self) -> &'t str {
        self.text.get(self.at..).unwrap_or_default()
    }

    pub fn error(&self, message: impl Into<String>) -> SceneError {
        let before = self.text.get(..self.at).unwrap_or(self.text);
        SceneError::Syntax {
            line: before.bytes().filter(|byte| *byte == b'\n').count() + 1,
            column: before
                .rsplit('\n')
                .next()
                .unwrap_or_default()
                .chars()
                .count()
                + 1,
            message: message.into(),
        }
    }

    fn expected(&mut self, what: &str) -> SceneError {
        let found = self
            .peek()
            .map_or("the end of the file".into(), |found| format!("{found:?}"));
        self.error(format!("expected {what}, found {found}"))
    }

    /// The next character after any space and comments.
    #[inline(always)]
    pub fn peek(&mut self) -> Option<char> {
        // This is asked several times for each token, and mostly there is nothing to pass.
        match *self.text.as_bytes().get(self.at)? {
            byte @ (b'!'..=b'.' | b'0'..0x80) => Some(char::from(byte)),
            _ => self.peek_past_space(),
        }
    }

    fn peek_past_space(&mut self) -> Option<char> {
        loop {
            let mut rest = self.text.as_bytes().get(self.at..)?;
            while let [b' ', b' ', b' ', b' ', after @ ..]
            | [b' ' | b'\n' | b'\t' | b'\r', after @ ..] = rest
            {
                rest = after;
            }
            self.at = self.text.len() - rest.len();
            match rest {
                [b'/', b'/' | b'*', ..] => self.pass_comment(),
                [byte @ ..0x80, ..] => return Some(char::from(*byte)),
                _ => return self.rest().chars().next(),
            }
        }
    }

    fn pass_comment(&mut self) {
        let start = self.at;
        match self.rest().starts_with("//") {
            true => self.at += self.rest().find('\n').unwrap_or(self.rest().len()),
            false => self.skip_block_comment(),
        }
        if start >= self.last_comment_end {
            self.comments.push(start..self.at);
            self.last_comment_end = self.at;
        }
    }

    /// The comments passed so far, for as long as `is_wanted` holds. That is told whether
    /// something stands before the comment on its line.
    pub fn take_comments(&mut self, is_wanted: impl Fn(bool) -> bool) -> Vec<&'t str> {
        if self.comments.is_empty() {
            return Vec::new();
        }
        let is_next = |span: &&Range<usize>| {
            let before = self.text.get(..span.start).unwrap_or_default();
            let before = before.trim_end_matches([' ', '\t']);
            span.end <= self.at && is_wanted(!before.is_empty() && !before.ends_with('\n'))
        };
        let count = self.comments.iter().take_while(is_next).count();
        let taken = self.comments.drain(..count);
        taken
            .filter_map(|span| Some(self.text.get(span)?.trim_end()))
            .collect()
    }

    fn skip_block_comment(&mut self) {
        let mut open = 0_usize;
        loop {
            match self.text.as_bytes().get(self.at..).unwrap_or_default() {
                [] => return,
                [b'/', b'*', ..] => (open, self.at) = (open + 1, self.at + 2),
                [b'*', b'/', ..] => (open, self.at) = (open - 1, self.at + 2),
                _ => self.at += 1,
            }
            if open == 0 {
                return;
            }
        }
    }

    #[inline(always)]
    pub fn eat(&mut self, mark: char) -> bool {
        let is_there = self.peek() == Some(mark);
        self.at += usize::from(is_there);
        is_there
    }

    #[inline(always)]
    pub fn expect(&mut self, mark: char) -> Parsed<()> {
        if self.eat(mark) {
            Ok(())
        } else {
            Err(self.expected(&format!("{mark:?}")))
        }
    }

    pub fn end(&mut self) -> Parsed<()> {
        if self.peek().is_none() {
            Ok(())
        } else {
            Err(self.expected("the end of the file"))
        }
    }

    /// Any `#![enable(…)]` lines.
    pub fn attributes(&mut self) -> Parsed<&'t str> {
        self.peek();
        let start = self.at;
        while self.eat('#') {
            self.expect('!')?;
            self.skip()?;
        }
        Ok(self.since(start))
    }

    fn since(&self, start: usize) -> &'t str {
        self.text.get(start..self.at).unwrap_or_default()
    }

    /// Reads `open`, items separated by commas, and `close`.
    pub fn each(
        &mut self,
        [open, close]: [char; 2],
        mut item: impl FnMut(&mut Self) -> Parsed<()>,
    ) -> Parsed<()> {
        self.expect(open)?;
        self.depth += 1;
        if self.depth > DEEPEST {
            return Err(self.error(format!("values are nested more than {DEEPEST} levels deep")));
        }
        while !self.eat(close) {
            item(self)?;
            if !self.eat(',') && self.peek() != Some(close) {
                return Err(self.expected(&format!("',' or {close:?}")));
            }
        }
        self.depth -= 1;
        Ok(())
    }

    /// Reads a struct, whose name is optional, calling `field` with each field's name.
    pub fn fields(
        &mut self,
        mut field: impl FnMut(&mut Self, &'t str) -> Parsed<()>,
    ) -> Parsed<()> {
        if self.peek().is_some_and(char::is_alphabetic) {
            self.atom()?;
        }
        self.each(['(', ')'], |parser| {
            let name = parser.atom()?;
            parser.expect(':')?;
            field(parser, name)
        })
    }

    pub fn string(&mut self) -> Parsed<String> {
        self.converted("a quoted string", unquote)
    }

    pub fn id(&mut self) -> Parsed<u64> {
        self.converted("an entity id", whole_number)
    }

    fn converted<T>(&mut self, what: &str, convert: impl Fn(&str) -> Option<T>) -> Parsed<T> {
        self.peek();
        let start = self.at;
        self.atom().ok().and_then(convert).ok_or_else(|| {
            self.at = start;
            self.expected(what)
        })
    }

    pub(super) fn atom(&mut self) -> Parsed<&'t str> {
        self.peek();
        let (start, rest) = (self.at, self.rest());
        let mut after = rest.as_bytes();
        while let [byte, others @ ..] = after
            && IS_IN_WORD[usize::from(*byte)]
        {
            after = others;
        }
        let word = rest.len() - after.len();
        let (prefix, after) = rest.split_at(word);
        if word > 0 && !matches!(after.as_bytes(), [b'"' | b'\'', ..]) {
            self.at += word;
            return Ok(prefix);
        }
        let length = match after.bytes().next() {
            Some(b'"') if prefix.trim_start_matches('b').starts_with('r') => {
                let close = format!("\"{}", prefix.trim_start_matches(['b', 'r']));
                after[1..].find(&close).map(|end| 1 + end + close.len())
            }
            Some(quote @ (b'"' | b'\'')) if matches!(prefix, "" | "b") => {
                quoted_length(after, quote.into())
            }
            _ if word == 0 => return Err(self.expected("a value")),
            _ => Some(0),
        };
        let Some(length) = length else {
            let error = self.error("this quote is never closed");
            self.at = self.text.len();
            return Err(error);
        };
        self.at += word + length;
        Ok(self.since(start))
    }

    /// Reads an atom, or up to the parenthesis of a group.
    fn head(&mut self) -> Parsed<Head<'t>> {
        if self.peek() == Some('(') {
            return Ok(Head::Group(""));
        }
        let atom = self.atom()?;
        let end = self.at;
        if self.peek() == Some('(') && is_name(atom) {
            return Ok(Head::Group(atom));
        }
        self.at = end;
        Ok(Head::Atom(atom))
    }

    /// Checks one value, and returns its text.
    pub fn skip(&mut self) -> Parsed<&'t str> {
        self.peek();
        let start = self.at;
        self.pass()?;
        Ok(self.since(start))
    }

    /// Accepts what [`Self::value`] does, but builds nothing. Returns whether it was an atom.
    fn pass(&mut self) -> Parsed<bool> {
        let passed = match self.peek() {
            Some('[') => self.each(['[', ']'], |parser| parser.pass().map(drop)),
            Some('{') => self.each(['{', '}'], |parser| {
                parser.pass()?;
                parser.expect(':')?;
                parser.pass().map(drop)
            }),
            _ => match self.head()? {
                Head::Atom(_) => return Ok(true),
                Head::Group(_) => self.each(['(', ')'], |parser| {
                    if parser.pass()? && parser.eat(':') {
                        parser.pass()?;
                    }
                    Ok(())
                }),
            },
        };
        passed.map(|()| false)
    }
}

fn is_name(atom: &str) -> bool {
    atom.starts_with(|first: char| first.is_alphabetic() || first == '_')
}

/// The length of the literal that `text` starts with, both quotes included.
fn quoted_length(text: &str, quote: char) -> Option<usize> {
    let mut end = 0;
    loop {
        end += 1 + text.get(end + 1..)?.find(quote)?;
        let backslashes = text
            .get(..end)?
            .bytes()
            .rev()
            .take_while(|byte| *byte == b'\\')
            .count();
        if backslashes.is_multiple_of(2) {
            return Some(end + 1);
        }
    }
}
