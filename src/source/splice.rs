//! Inserting text into a file, and tracing a place in the result back to where it came from.

use std::ops::Range;

/// Text to insert, and the part of the plan that wants it.
pub struct Insertion<Part> {
    pub at: usize,
    pub text: String,
    pub part: Part,
}

/// A file with text inserted. Nothing of it is ever removed.
pub struct Spliced<Part> {
    pub text: String,
    pieces: Vec<Piece<Part>>,
}

struct Piece<Part> {
    /// In the result.
    range: Range<usize>,
    /// In the original.
    at: usize,
    part: Part,
}

/// Where a place in the result came from.
pub struct Origin<'a, Part> {
    /// The place in the original.
    pub at: usize,
    /// `None` in the original's own text.
    pub part: Option<&'a Part>,
}

impl<Part> Spliced<Part> {
    /// Insertions at one place keep their order.
    pub fn new(original: &str, mut insertions: Vec<Insertion<Part>>) -> Self {
        insertions.sort_by_key(|insertion| insertion.at);
        let (mut text, mut pieces, mut done) = (String::new(), Vec::new(), 0);
        for Insertion {
            at,
            text: new,
            part,
        } in insertions
        {
            let Some(before) = original.get(done..at) else {
                continue;
            };
            text.push_str(before);
            let start = text.len();
            text.push_str(&new.replace('\n', line_ending(original, at)));
            let range = start..text.len();
            pieces.push(Piece { range, at, part });
            done = at;
        }
        text.push_str(original.get(done..).unwrap_or_default());
        Self { text, pieces }
    }

    pub fn origin(&self, place: usize) -> Origin<'_, Part> {
        let started = self.pieces.partition_point(|it| it.range.start <= place);
        match started.checked_sub(1).and_then(|it| self.pieces.get(it)) {
            Some(piece) => Origin {
                at: piece.at + place.saturating_sub(piece.range.end),
                part: piece.range.contains(&place).then_some(&piece.part),
            },
            None => Origin {
                at: place,
                part: None,
            },
        }
    }
}

/// That of the line which `at` is in, or else of the last one.
fn line_ending(text: &str, at: usize) -> &'static str {
    let (before, after) = text.split_at_checked(at).unwrap_or((text, ""));
    let line = (after.split_once('\n').or(before.rsplit_once('\n'))).map(|(line, _)| line);
    match line.is_some_and(|line| line.ends_with('\r')) {
        true => "\r\n",
        false => "\n",
    }
}

/// A place just before a token, where something is to go.
#[derive(Clone, Copy)]
pub struct Before<'t> {
    pub at: usize,
    /// `None` if other tokens come first on that line.
    indent: Option<&'t str>,
}

impl<'t> Before<'t> {
    pub fn token(text: &'t str, at: usize) -> Self {
        let line = text.get(..at).and_then(|it| it.rsplit('\n').next());
        let line = line.map(|line| line.trim_start_matches('\u{feff}'));
        let indent = line.filter(|line| line.trim().is_empty());
        Self { at, indent }
    }

    /// Before the comments that stand above the token too, since they speak of it.
    pub fn comments_of(text: &'t str, at: usize) -> Self {
        let mut place = Self::token(text, at);
        while let Some(indent) = place.indent
            && let Some(above) = text.get(..place.at - indent.len())
            && let Some(above) = above.strip_suffix('\n')
            && let Some(comment) = above.rsplit('\n').next().map(str::trim_start)
            && comment.starts_with("//")
            && !comment.starts_with("//!")
        {
            place = Self::token(text, above.len() - comment.len());
        }
        place
    }

    /// What follows inserted text, to give the token a line to itself again if it had one.
    pub fn separator(self) -> String {
        self.indent
            .map_or(" ".into(), |indent| format!("\n{indent}"))
    }

    /// A comment that [`Self::separator`] can follow.
    pub fn comment(self, words: &str) -> String {
        self.indent
            .map_or(format!("/* {words} */"), |_| format!("// {words}"))
    }

    /// As [`Self::separator`], with an empty line between.
    pub fn wide_separator(self) -> String {
        self.indent
            .map_or(" ".into(), |indent| format!("\n\n{indent}"))
    }
}

pub fn line_of(text: &str, at: usize) -> usize {
    1 + text.bytes().take(at).filter(|byte| *byte == b'\n').count()
}
