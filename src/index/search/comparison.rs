//! A term such as `Health.points<10`.

use bevy::reflect::{ParsedPath, PartialReflect, ReflectPath, ReflectRef};
use std::cmp::Ordering;

/// Which orderings of the field and the value a comparison accepts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Operator {
    less: bool,
    equal: bool,
    greater: bool,
}

impl Operator {
    pub const SIGNS: [char; 4] = ['<', '>', '=', '!'];

    pub fn parse(signs: &str) -> Option<Self> {
        let (less, equal, greater) = match signs {
            "<" => (true, false, false),
            "<=" => (true, true, false),
            "=" | "==" => (false, true, false),
            "!=" => (true, false, true),
            ">=" => (false, true, true),
            ">" => (false, false, true),
            _ => return None,
        };
        Some(Self {
            less,
            equal,
            greater,
        })
    }

    /// `None` is the ordering of two things that differ and have no order, as NaN has none.
    fn accepts(self, ordering: Option<Ordering>) -> bool {
        match ordering {
            Some(Ordering::Less) => self.less,
            Some(Ordering::Equal) => self.equal,
            Some(Ordering::Greater) => self.greater,
            None => self.less && self.greater,
        }
    }
}

/// Why a comparison says nothing of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Misfit {
    NoSuchField,
    NeedsNumber,
    HasNoOrder,
    NotComparable,
}

pub struct Comparison {
    path: ParsedPath,
    operator: Operator,
    text: String,
    whole: Option<i128>,
    single: Option<f32>,
    double: Option<f64>,
}

impl Comparison {
    /// `None` if `path` is malformed.
    pub fn new(path: &str, operator: Operator, value: &str) -> Option<Self> {
        Some(Self {
            path: ParsedPath::parse(path).ok()?,
            operator,
            text: value.into(),
            whole: value.parse().ok(),
            single: value.parse().ok(),
            double: value.parse().ok(),
        })
    }

    pub fn holds(&self, component: &dyn PartialReflect) -> Result<bool, Misfit> {
        let mut field = (&self.path)
            .reflect_element(component)
            .map_err(|_| Misfit::NoSuchField)?;
        // `Lives<3` means the number inside.
        while let Some(inner) = only_field(field) {
            field = inner;
        }
        Ok(self.operator.accepts(self.order(field)?))
    }

    fn order(&self, field: &dyn PartialReflect) -> Result<Option<Ordering>, Misfit> {
        let double = self.double.ok_or(Misfit::NeedsNumber);
        // In the field's own precision, or `=0.1` would never hold.
        if let Some(number) = field.try_downcast_ref::<f32>() {
            return Ok(number.partial_cmp(&self.single.ok_or(Misfit::NeedsNumber)?));
        }
        if let Some(number) = field.try_downcast_ref::<f64>() {
            return Ok(number.partial_cmp(&double?));
        }
        if let Some(number) = whole_number(field) {
            return Ok(match self.whole {
                Some(whole) => Some(number.cmp(&whole)),
                None => (number as f64).partial_cmp(&double?),
            });
        }
        let word = word_of(field).ok_or(Misfit::NotComparable)?;
        if self.operator.less != self.operator.greater {
            return Err(Misfit::HasNoOrder);
        }
        Ok(word
            .eq_ignore_ascii_case(&self.text)
            .then_some(Ordering::Equal))
    }
}

fn only_field(value: &dyn PartialReflect) -> Option<&dyn PartialReflect> {
    match value.reflect_ref() {
        ReflectRef::TupleStruct(fields) if fields.field_len() == 1 => fields.field(0),
        ReflectRef::Struct(fields) if fields.field_len() == 1 => fields.field_at(0),
        _ => None,
    }
}

fn whole_number(value: &dyn PartialReflect) -> Option<i128> {
    macro_rules! first_of {
        ($($kind:ty),*) => {
            None$(.or_else(|| Some(*value.try_downcast_ref::<$kind>()? as i128)))*
        };
    }
    first_of!(u32, i32, usize, u8, u16, u64, i8, i16, i64, isize)
        .or_else(|| value.try_downcast_ref::<i128>().copied())
        .or_else(|| i128::try_from(*value.try_downcast_ref::<u128>()?).ok())
}

fn word_of(value: &dyn PartialReflect) -> Option<&str> {
    if let Some(is_set) = value.try_downcast_ref::<bool>() {
        return Some(if *is_set { "true" } else { "false" });
    }
    match value.reflect_ref() {
        ReflectRef::Enum(variant) => Some(variant.variant_name()),
        _ => (value.try_downcast_ref::<String>().map(String::as_str))
            .or_else(|| value.try_downcast_ref::<&'static str>().copied())
            .or_else(|| {
                value
                    .try_downcast_ref::<std::borrow::Cow<'static, str>>()
                    .map(|text| &**text)
            }),
    }
}
