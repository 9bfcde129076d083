//! The engine's types that Rust source cannot spell field by field.

use super::crates::{bare_name, is_engine};

/// Their fields are private, or mean nothing in another run.
pub const WITHOUT_LITERAL: &[&str] = &["Entity", "Handle", "Timer", "Stopwatch"];
pub const DIRECTION_MODULE: &str = "bevy_math::direction";
pub const DIRECTION_CONSTRUCTOR: &str = "new_unchecked";
pub const NAME_CONSTRUCTOR: &str = "Name::new";

/// The function that builds each math type with this in its name from its fields.
pub struct Constructor {
    pub family: &'static str,
    pub function: &'static str,
}

pub const MATH_CONSTRUCTORS: &[Constructor] = &[
    Constructor {
        family: "Quat",
        function: "from_xyzw",
    },
    Constructor {
        family: "Vec",
        function: "new",
    },
    Constructor {
        family: "Mat",
        function: "from_cols",
    },
];

pub fn has_no_literal(path: &str) -> bool {
    is_engine(path) && WITHOUT_LITERAL.contains(&bare_name(path))
}

pub fn math_constructor(name: &str) -> Option<&'static str> {
    let constructor = MATH_CONSTRUCTORS
        .iter()
        .find(|each| name.contains(each.family));
    constructor.map(|each| each.function)
}
