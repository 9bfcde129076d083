//! Matching a query's words against labels, fast enough for tens of thousands a frame.

use nucleo_matcher::chars::{normalize, to_lower_case};

/// Further words are passed over.
pub const MOST_WORDS: usize = 32;

/// Which of a query's words have been found, one bit each.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Found(u32);

impl Found {
    pub fn with(self, word: usize) -> Self {
        Self(self.0 | 1 << word)
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn count(self) -> usize {
        self.0.count_ones() as usize
    }
}

/// How a label fares.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    pub found: Found,
    /// Higher is better.
    pub score: u32,
    pub is_excluded: bool,
}

/// In lower case and without accents.
pub fn folded(text: &str) -> String {
    text.chars()
        .map(|letter| normalize(to_lower_case(letter)))
        .collect()
}

/// Words that a label should hold, and some that it must not. All are folded.
#[derive(Default)]
pub struct Words {
    pub wanted: Vec<String>,
    pub unwanted: Vec<String>,
}

impl Words {
    pub fn is_empty(&self) -> bool {
        self.wanted.is_empty() && self.unwanted.is_empty()
    }

    pub fn judge(&self, label: &str) -> Verdict {
        // Nearly all labels are ASCII, and are compared where they lie.
        let is_ascii = label.bytes().fold(0, |all, byte| all | byte).is_ascii();
        match is_ascii {
            true => self.judge_without_accents(label),
            false => self.judge_without_accents(&folded(label)),
        }
    }

    fn judge_without_accents(&self, label: &str) -> Verdict {
        let mut verdict = Verdict {
            is_excluded: self.unwanted.iter().any(|word| closeness(word, label) > 0),
            ..Verdict::default()
        };
        let mut letters = 0;
        for (number, word) in self.wanted.iter().enumerate() {
            if is_scattered_in(word, label) {
                verdict.found = verdict.found.with(number);
                verdict.score += closeness(word, label);
                letters += word.len() + 1;
            }
        }
        // Among equals, the label with the least besides.
        const MOST_SPARE: usize = 31;
        let spare = (label.len() + 1).saturating_sub(letters).min(MOST_SPARE);
        verdict.score = verdict.score * (MOST_SPARE as u32 + 1) + (MOST_SPARE - spare) as u32;
        verdict
    }
}

/// Whether the label has the word's letters in order, however far apart.
fn is_scattered_in(word: &str, label: &str) -> bool {
    let mut rest = label.chars();
    word.chars()
        .all(|letter| rest.any(|each| each.to_ascii_lowercase() == letter))
}

/// 2 for the start of one of the label's words, 1 for elsewhere in one piece, else 0.
fn closeness(word: &str, label: &str) -> u32 {
    let (mut best, mut is_start, mut rest) = (0, true, label.as_bytes());
    while let [first, after @ ..] = rest
        && rest.len() >= word.len()
    {
        if word
            .bytes()
            .zip(rest)
            .all(|(letter, each)| each.to_ascii_lowercase() == letter)
        {
            if is_start {
                return 2;
            }
            best = 1;
        }
        (is_start, rest) = (!first.is_ascii_alphanumeric(), after);
    }
    best
}
