//! Telling which reflected values are numbers, and what their fields allow.

use super::sheet::Item;
use crate::{
    ui::kit::number::{Amount, Number, NumberField},
    value::Value,
};
use bevy::reflect::{PartialReflect, Reflect};
use bevy_inspector_egui::inspector_options::std_options::{NumberOptions, RangeOptions};
use std::{
    any::Any,
    num::{NonZero, Saturating, Wrapping},
    ops::{Range, RangeInclusive},
    time::Duration,
};

/// The field for a reflected number, and the way back to its type.
pub struct Numeric<'v> {
    pub field: NumberField<'v>,
    pub typed: fn(Amount) -> Option<Value>,
}

/// The same range with a new start, end or both.
type WithEnds = fn(&dyn PartialReflect, Option<Amount>, Option<Amount>) -> Option<Value>;

/// The two numbers of a range.
pub struct Ends<'v> {
    pub start: NumberField<'v>,
    pub end: NumberField<'v>,
    pub sign: &'static str,
    pub with: WithEnds,
}

fn field<'v, N: Number>(
    name: &'v str,
    value: N,
    options: Option<&'v NumberOptions<N>>,
) -> NumberField<'v> {
    let field = NumberField::new(name, value);
    options.map_or(field, |options| {
        field
            .range(options.min.unwrap_or(N::LEAST)..=options.max.unwrap_or(N::GREATEST))
            .speed(options.speed.into())
            .suffix(&options.suffix)
    })
}

fn boxed<N: Number + Reflect>(amount: Amount) -> Option<Value> {
    Some(Box::new(N::from_amount(amount)?))
}

pub fn is_number(value: &dyn PartialReflect) -> bool {
    of(Item::new("", value)).is_some()
}

/// A number as its field writes it.
pub fn number_text(value: &dyn PartialReflect) -> Option<String> {
    Some(of(Item::new("", value))?.field.text())
}

pub fn of(item: Item<'_>) -> Option<Numeric<'_>> {
    let any: &dyn Any = item.value.try_as_reflect()?.as_any();
    macro_rules! plain {
        ($($number:ty),*) => {$(
            if let Some(number) = any.downcast_ref::<$number>() {
                let field = field(item.label, *number, item.options.downcast_ref());
                return Some(Numeric { field, typed: boxed::<$number> });
            }
        )*};
    }
    macro_rules! wrapped {
        ($wrapper:ident, $integer:ty) => {
            if let Some($wrapper(number)) = any.downcast_ref::<$wrapper<$integer>>() {
                return Some(Numeric {
                    field: NumberField::new(item.label, *number),
                    typed: |new| Some(Box::new($wrapper(<$integer>::from_amount(new)?))),
                });
            }
        };
    }
    macro_rules! integers {
        ($($integer:ty),*) => {$(
            plain!($integer, NonZero<$integer>);
            wrapped!(Wrapping, $integer);
            wrapped!(Saturating, $integer);
        )*};
    }
    plain!(f32, f64, Duration);
    integers!(
        u32, i32, usize, u8, u16, u64, u128, i8, i16, i64, i128, isize
    );
    None
}

pub fn ends_of(item: Item<'_>) -> Option<Ends<'_>> {
    fn or<N: Number>(new: Option<Amount>, old: N) -> N {
        new.and_then(N::from_amount).unwrap_or(old)
    }
    let any: &dyn Any = item.value.try_as_reflect()?.as_any();
    macro_rules! ranges {
        ($number:ty, $options:expr) => {
            if let Some(range) = any.downcast_ref::<Range<$number>>() {
                let (start, end) = $options.unzip();
                return Some(Ends {
                    start: field("", range.start, start),
                    end: field("", range.end, end),
                    sign: "..",
                    with: |old, start, end| {
                        let old = old.try_downcast_ref::<Range<$number>>()?;
                        Some(Box::new(or(start, old.start)..or(end, old.end)))
                    },
                });
            }
            if let Some(range) = any.downcast_ref::<RangeInclusive<$number>>() {
                let (start, end) = $options.unzip();
                return Some(Ends {
                    start: field("", *range.start(), start),
                    end: field("", *range.end(), end),
                    sign: "..=",
                    with: |old, start, end| {
                        let old = old.try_downcast_ref::<RangeInclusive<$number>>()?;
                        Some(Box::new(or(start, *old.start())..=or(end, *old.end())))
                    },
                });
            }
        };
    }
    macro_rules! with_options {
        ($($number:ty),*) => {$(
            ranges!(
                $number,
                (item.options.downcast_ref::<RangeOptions<$number>>())
                    .map(|options| (&options.start, &options.end))
            );
        )*};
    }
    with_options!(
        f32, f64, u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
    );
    ranges!(Duration, Option::None);
    None
}
