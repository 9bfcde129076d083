//! Fuzzy search of a short list.

use nucleo_matcher::{
    Matcher, Utf32Str,
    pattern::{AtomKind, CaseMatching, Normalization, Pattern},
};
use std::cmp::Reverse;

pub struct Fuzzy {
    pattern: Pattern,
    matcher: Matcher,
    scratch: Vec<char>,
}

impl Fuzzy {
    pub fn new(query: &str) -> Self {
        Self {
            pattern: Pattern::new(
                query,
                CaseMatching::Ignore,
                Normalization::Smart,
                AtomKind::Fuzzy,
            ),
            matcher: Matcher::default(),
            scratch: Vec::new(),
        }
    }

    /// Higher is better; `None` is no match.
    pub fn score(&mut self, text: &str) -> Option<u32> {
        let text = Utf32Str::new(text, &mut self.scratch);
        self.pattern.score(text, &mut self.matcher)
    }

    /// The items that match, best first. With an empty query, all of them as they are.
    pub fn rank<T, S: AsRef<str>>(
        query: &str,
        items: impl IntoIterator<Item = T>,
        text: impl Fn(&T) -> S,
    ) -> Vec<T> {
        if query.trim().is_empty() {
            return items.into_iter().collect();
        }
        let mut fuzzy = Self::new(query);
        let scored = items.into_iter().filter_map(|item| {
            let text = text(&item);
            Some((
                (Reverse(fuzzy.score(text.as_ref())?), text.as_ref().len()),
                item,
            ))
        });
        let mut scored: Vec<_> = scored.collect();
        scored.sort_by_key(|(rank, _)| *rank);
        scored.into_iter().map(|(_, item)| item).collect()
    }
}
