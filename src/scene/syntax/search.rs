//! Finding the strings and numbers in a value's text, without building its tree.

use super::{Parser, is_name, unquote};

/// The string in each `name("…")` within `text`.
pub fn calls<'t>(text: &'t str, name: &'t str) -> impl Iterator<Item = String> + 't {
    // Most values hold no string at all, which is quicker to find out.
    let mut parser = Parser::new(if text.contains('"') { text } else { "" });
    std::iter::from_fn(move || {
        loop {
            parser.at += parser.rest().find(name)? + name.len();
            if parser.eat('(') {
                // What cannot be read ends the search, or each later match would read it again.
                let literal = parser
                    .atom()
                    .ok()
                    .or_else(|| (parser.at < text.len()).then_some(""))?;
                if let Some(argument) = unquote(literal) {
                    return Some(argument);
                }
            }
        }
    })
}

/// A number, string or bare name that is a value, with what stands before it.
#[cfg_attr(not(feature = "editor"), expect(dead_code))]
pub struct Token<'t> {
    pub text: &'t str,
    pub start: usize,
    /// The name just before it, as in `Path("…")`, or nothing.
    pub callee: &'t str,
    /// The last field name before it.
    pub field: &'t str,
}

/// The tokens of a value, as far as it can be read.
pub fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let (mut parser, mut callee) = (Parser::new(text), "");
    let mut field = "";
    std::iter::from_fn(move || {
        loop {
            if let mark @ ('(' | ')' | '[' | ']' | '{' | '}' | ',' | ':') = parser.peek()? {
                parser.eat(mark);
                callee = "";
                continue;
            }
            let start = parser.at;
            let atom = parser.atom().ok()?;
            let is_name = is_name(atom);
            if is_name && parser.eat('(') {
                callee = atom;
            } else if is_name && parser.eat(':') {
                callee = "";
                field = atom;
            } else {
                return Some(Token {
                    text: atom,
                    start,
                    callee: std::mem::take(&mut callee),
                    field,
                });
            }
        }
    })
}
