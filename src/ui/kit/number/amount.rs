//! The value of any number type, held without loss.

use super::decimal::Decimal;
use bevy_egui::egui::emath;
use std::{fmt, num::NonZero, time::Duration};

const NANOS_PER_SECOND: u128 = 1_000_000_000;

/// Only amounts of the same variant are compared.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Amount {
    Signed(i128),
    Unsigned(u128),
    Single(f32),
    Double(f64),
    Time(Duration),
}

/// A type that a number field can edit.
pub trait Number: Copy {
    const LEAST: Self;
    const GREATEST: Self;
    const CAN_BE_ZERO: bool = true;

    fn amount(self) -> Amount;
    fn from_amount(amount: Amount) -> Option<Self>;
}

macro_rules! integers {
    ($variant:ident: $($integer:ty),*) => {$(
        impl Number for $integer {
            const LEAST: Self = Self::MIN;
            const GREATEST: Self = Self::MAX;

            fn amount(self) -> Amount {
                Amount::$variant(self as _)
            }

            fn from_amount(amount: Amount) -> Option<Self> {
                match amount {
                    Amount::Signed(wide) => wide.try_into().ok(),
                    Amount::Unsigned(wide) => wide.try_into().ok(),
                    _ => None,
                }
            }
        }

        impl Number for NonZero<$integer> {
            const LEAST: Self = Self::MIN;
            const GREATEST: Self = Self::MAX;
            const CAN_BE_ZERO: bool = false;

            fn amount(self) -> Amount {
                self.get().amount()
            }

            fn from_amount(amount: Amount) -> Option<Self> {
                Self::new(<$integer>::from_amount(amount)?)
            }
        }
    )*};
}

integers!(Signed: i8, i16, i32, i64, i128, isize);
integers!(Unsigned: u8, u16, u32, u64, u128, usize);

macro_rules! own_variant {
    ($variant:ident: $number:ty, $least:ident) => {
        impl Number for $number {
            const LEAST: Self = Self::$least;
            const GREATEST: Self = Self::MAX;

            fn amount(self) -> Amount {
                Amount::$variant(self)
            }

            fn from_amount(amount: Amount) -> Option<Self> {
                match amount {
                    Amount::$variant(number) => Some(number),
                    _ => None,
                }
            }
        }
    };
}

own_variant!(Single: f32, MIN);
own_variant!(Double: f64, MIN);
own_variant!(Time: Duration, ZERO);

fn from_nanos(nanos: u128) -> Option<Duration> {
    let seconds = u64::try_from(nanos / NANOS_PER_SECOND).ok()?;
    Some(Duration::new(seconds, (nanos % NANOS_PER_SECOND) as u32))
}

/// To the power of ten at or below `grain`, so that a drag gives short numbers.
fn rounded(value: f64, grain: f64) -> f64 {
    let power = grain.log10().floor();
    if power > 0.0 {
        let step = 10_f64.powf(power);
        (value / step).round() * step
    } else {
        emath::round_to_decimals(value, -power as usize)
    }
}

impl Amount {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Signed(_) | Self::Unsigned(_))
    }

    /// Near enough to choose a speed by, and zero only for zero.
    pub fn roughly(self) -> f64 {
        match self {
            Self::Signed(number) => number as f64,
            Self::Unsigned(number) => number as f64,
            Self::Single(number) => number.into(),
            Self::Double(number) => number,
            Self::Time(time) => time.as_secs_f64(),
        }
    }

    /// The nearest amount of this kind, or `None` if the number lies beyond all of them.
    pub fn nearest_to(self, number: &Decimal) -> Option<Self> {
        let is_allowed = !number.is_negative || number.is_zero();
        Some(match self {
            Self::Signed(_) => Self::Signed(match number.is_negative {
                true => 0_i128.checked_sub_unsigned(number.count(0)?)?,
                false => number.count(0)?.try_into().ok()?,
            }),
            Self::Unsigned(_) => Self::Unsigned(number.count(0).filter(|_| is_allowed)?),
            Self::Single(_) => Self::Single(number.to_float()?),
            Self::Double(_) => Self::Double(number.to_float()?),
            Self::Time(_) => Self::Time(from_nanos(number.count(9).filter(|_| is_allowed)?)?),
        })
    }

    /// An integer moves by whole steps, and keeps all its other digits.
    pub fn moved(self, by: f64, grain: f64) -> Self {
        let steps = by.round() as i128;
        let start = Some(self.roughly()).filter(|start| start.is_finite());
        let target = rounded(start.unwrap_or_default() + by, grain);
        match self {
            Self::Signed(number) => Self::Signed(number.saturating_add(steps)),
            Self::Unsigned(number) => Self::Unsigned(number.saturating_add_signed(steps)),
            _ => self.near(target),
        }
    }

    /// To the nearest multiple of `step`. Integers are left alone.
    pub fn snapped(self, step: f64) -> Self {
        self.near((self.roughly() / step).round() * step)
    }

    fn near(self, target: f64) -> Self {
        match self {
            Self::Signed(_) | Self::Unsigned(_) => self,
            Self::Single(_) => Self::Single(target as f32),
            Self::Double(_) => Self::Double(target),
            Self::Time(_) => Self::Time(
                from_nanos((target * NANOS_PER_SECOND as f64).round() as u128)
                    .unwrap_or(Duration::MAX),
            ),
        }
    }
}

/// The fewest digits that read back as the same value.
impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let size = self.roughly().abs();
        let is_plain = (0.999e-5..1e16).contains(&size);
        match *self {
            _ if size == 0.0 => f.write_str("0"),
            Self::Signed(number) => write!(f, "{number}"),
            Self::Unsigned(number) => write!(f, "{number}"),
            Self::Single(number) if is_plain => write!(f, "{number}"),
            Self::Single(number) => write!(f, "{number:e}"),
            Self::Double(number) if is_plain => write!(f, "{number}"),
            Self::Double(number) => write!(f, "{number:e}"),
            Self::Time(time) => {
                let text = format!("{}.{:09}", time.as_secs(), time.subsec_nanos());
                f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
            }
        }
    }
}
