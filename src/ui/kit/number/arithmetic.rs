//! Working out what was typed.
//!
//! fend does the sums, in exact fractions. It knows units, dates, dice and much else that would
//! give a slip of the hand a meaning, and its parser takes exponential time over some malformed
//! input. So it is only handed text that has been found to be plain arithmetic.

use super::{decimal::Decimal, refusal::Refusal};
use crate::ui::kit::typing::excerpt;
use std::sync::atomic::{AtomicU32, Ordering};

const CONSTANTS: &[&str] = &["pi", "tau"];
const FUNCTIONS: &[&str] = &[
    "sqrt", "abs", "floor", "ceil", "round", "sin", "cos", "tan", "exp", "ln", "log",
];
const TIME_UNITS: &[&str] = &["ns", "us", "µs", "ms", "s", "min", "h"];
/// fend recurses for each, and the stack is the game's.
const MOST_TOKENS: usize = 64;
/// A few hundredths of a second at worst.
const MOST_STEPS: u32 = 100_000;

/// What the number counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Plain,
    /// Other units of time may be named.
    Seconds,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Number,
    Constant,
    Function,
    Unit,
    Sign,
    Operator,
    Open,
    Close,
}

struct Token {
    role: Role,
    text: String,
}

struct Steps(AtomicU32);

impl fend_core::Interrupt for Steps {
    fn should_interrupt(&self) -> bool {
        self.0.fetch_add(1, Ordering::Relaxed) >= MOST_STEPS
    }
}

pub fn evaluate(typed: &str, measure: Measure) -> Result<Decimal, Refusal> {
    let text = normalized(typed);
    if text.is_empty() {
        return Err(Refusal::Empty);
    }
    if let Some(number) = Decimal::parse(&text) {
        return Ok(number);
    }
    let malformed = || Refusal::Malformed(excerpt(typed));
    let tokens = tokens(&text, measure).ok_or_else(malformed)?;
    let sum = well_formed(&tokens).ok_or_else(malformed)?;
    if tokens.len() > MOST_TOKENS {
        return Err(Refusal::TooMuchWork);
    }
    let has_unit = tokens.iter().any(|token| token.role == Role::Unit);
    let per = if has_unit { "/ (1 s)" } else { "" };
    let question = format!("@noapprox ((({sum}) {per}) to base 10) to 60 sf");
    let steps = Steps(AtomicU32::new(0));
    match fend_core::evaluate_with_interrupt(&question, &mut fend_core::Context::new(), &steps) {
        Ok(answer) => Decimal::parse(answer.get_main_result()).ok_or_else(malformed),
        Err(_) if steps.0.into_inner() > MOST_STEPS => Err(Refusal::TooMuchWork),
        Err(cause) => Err(Refusal::Undefined {
            typed: excerpt(typed),
            cause,
        }),
    }
}

/// With one way to write each sign, and no `_` between digits.
fn normalized(typed: &str) -> String {
    let text = typed.trim();
    let is_digit = |letter: Option<char>| letter.is_some_and(|letter| letter.is_ascii_hexdigit());
    let before = std::iter::once(None).chain(text.chars().map(Some));
    let after = text.chars().skip(1).map(Some).chain([None]);
    let letters = (text.chars().zip(before.zip(after))).filter_map(|(letter, (before, after))| {
        Some(match letter {
            '_' if is_digit(before) && is_digit(after) => return None,
            ',' => '.',
            '−' => '-',
            '×' => '*',
            '÷' => '/',
            other => other,
        })
    });
    letters.collect::<String>().replace("**", "^")
}

fn tokens(mut text: &str, measure: Measure) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let (token, rest) = match first {
            '0'..='9' | '.' => number(text)?,
            _ if first.is_alphabetic() => word(text, measure)?,
            _ => {
                let role = match first {
                    '+' | '-' => Role::Sign,
                    '*' | '/' | '^' | '%' => Role::Operator,
                    '(' => Role::Open,
                    ')' => Role::Close,
                    _ => return None,
                };
                let rest = text.strip_prefix(first)?;
                let text = if first == '%' {
                    "mod".into()
                } else {
                    first.into()
                };
                (Token { role, text }, rest)
            }
        };
        tokens.push(token);
        text = rest.trim_start();
    }
    Some(tokens)
}

/// Splits off the letters at the start that pass the test.
fn split_run(text: &str, test: impl Fn(char) -> bool) -> (&str, &str) {
    text.split_at(text.find(|letter| !test(letter)).unwrap_or(text.len()))
}

fn number(text: &str) -> Option<(Token, &str)> {
    let role = Role::Number;
    for (prefix, radix) in [("0x", 16), ("0o", 8), ("0b", 2)] {
        if let Some(digits) = text.strip_prefix(prefix) {
            let (digits, rest) = split_run(digits, |letter| letter.is_digit(radix));
            let text = u128::from_str_radix(digits, radix).ok()?.to_string();
            return Some((Token { role, text }, rest));
        }
    }
    let (_, mut rest) = split_run(text, |letter| letter.is_ascii_digit() || letter == '.');
    if let Some(power) = rest.strip_prefix(['e', 'E']) {
        let digits = power.strip_prefix(['+', '-']).unwrap_or(power);
        (_, rest) = split_run(digits, |letter| letter.is_ascii_digit());
    }
    let text = Decimal::parse(text.strip_suffix(rest)?)?.to_string();
    Some((Token { role, text }, rest))
}

fn word(text: &str, measure: Measure) -> Option<(Token, &str)> {
    let (word, rest) = split_run(text, char::is_alphabetic);
    let text = word.to_lowercase();
    let role = match text.as_str() {
        name if CONSTANTS.contains(&name) => Role::Constant,
        name if FUNCTIONS.contains(&name) => Role::Function,
        name if measure == Measure::Seconds && TIME_UNITS.contains(&name) => Role::Unit,
        _ => return None,
    };
    Some((Token { role, text }, rest))
}

/// The sum as fend should read it, if operands and operators take turns and the brackets match.
fn well_formed(tokens: &[Token]) -> Option<String> {
    use Role::*;
    let (mut sum, mut last, mut depth) = (String::new(), Operator, 0_usize);
    for Token { role, text } in tokens {
        let joint = match (last, role) {
            (Function, Open)
            | (Sign | Operator | Open, Number | Constant | Function | Sign | Open)
            | (Number | Constant | Unit | Close, Sign | Operator | Close)
            | (Number | Constant | Close, Unit) => " ",
            (Number | Close, Constant | Function | Open) => " * ",
            _ => return None,
        };
        depth = (depth + usize::from(*role == Open)).checked_sub(usize::from(*role == Close))?;
        sum.extend([joint, text]);
        last = *role;
    }
    (depth == 0 && matches!(last, Number | Constant | Unit | Close)).then_some(sum)
}
