//! A number exactly as it is written, before it has a type.

use std::{fmt, str::FromStr};

#[derive(Clone)]
pub struct Decimal {
    pub is_negative: bool,
    /// With no zeros at either end, so zero has none.
    digits: String,
    /// The power of ten of the last digit.
    exponent: i64,
}

fn without_sign(text: &str) -> &str {
    text.strip_prefix(['-', '+']).unwrap_or(text)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|digit| digit.is_ascii_digit())
}

impl Decimal {
    /// Reads the likes of `12`, `-.5` and `2e-7`.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = without_sign(text);
        let (mantissa, power) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let all = format!("{whole}{fraction}");
        if !is_digits(&all) || !is_digits(without_sign(power)) {
            return None;
        }
        let farthest = if power.starts_with('-') {
            i32::MIN
        } else {
            i32::MAX
        };
        let power = i64::from(power.parse().unwrap_or(farthest));
        let kept = all.trim_end_matches('0');
        Some(Self {
            is_negative: text.starts_with('-'),
            digits: kept.trim_start_matches('0').into(),
            exponent: power + whole.len() as i64 - kept.len() as i64,
        })
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_empty()
    }

    pub fn is_whole(&self) -> bool {
        self.is_zero() || self.exponent >= 0
    }

    /// The nearest value of a float type. Going by way of a wider one would round twice.
    pub fn to_float<F: FromStr>(&self) -> Option<F> {
        self.to_string().parse().ok()
    }

    /// How many times its size holds 10 to the power of `-places`, to the nearest.
    pub fn count(&self, places: i64) -> Option<u128> {
        if self.is_zero() {
            return Some(0);
        }
        let Ok(length) = usize::try_from(self.digits.len() as i64 + self.exponent + places) else {
            return Some(0);
        };
        let known = self.digits.bytes().map(|digit| u128::from(digit - b'0'));
        let mut digits = known.chain(std::iter::repeat(0));
        let whole = (digits.by_ref().take(length))
            .try_fold(0_u128, |sum, digit| sum.checked_mul(10)?.checked_add(digit))?;
        whole.checked_add(u128::from(digits.next() >= Some(5)))
    }

    /// Ever shorter ways to write it as a power of ten, with `…` for the digits left out.
    pub fn scientific_forms(&self) -> impl Iterator<Item = String> {
        let sign = if self.is_negative { "-" } else { "" };
        let power = self.exponent + self.digits.len() as i64 - 1;
        (1..=self.digits.len()).rev().filter_map(move |length| {
            let (first, rest) = self.digits.get(..length)?.split_at_checked(1)?;
            let point = if rest.is_empty() { "" } else { "." };
            let mark = if length < self.digits.len() {
                "…"
            } else {
                ""
            };
            Some(format!("{sign}{first}{point}{rest}{mark}e{power}"))
        })
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let sign = if self.is_negative { "-" } else { "" };
        match self.is_zero() {
            true => f.write_str("0"),
            false => write!(f, "{sign}{}e{}", self.digits, self.exponent),
        }
    }
}
