//! Which of the engine's state goes back with a rewind.

use super::{
    components::{belongs_in_scene, is_storable},
    crates::{bare_name, is_engine, is_game_or_library},
};

/// No scene holds these as values, but a rewind needs them.
pub const ALSO_REWOUND: &[&str] = &[
    "ChildOf",
    "Children",
    "Disabled",
    "NextState",
    "State",
    "Time",
];
/// The outside world's time.
pub const REAL_CLOCK: &str = "bevy_time::time::Time<bevy_time::real::Real>";
/// A sound that came back would play again.
pub const NEVER_REWOUND: &[&str] = &["AudioPlayer"];

pub fn is_rewound(path: &str, is_resource: bool) -> bool {
    let name = bare_name(path);
    if !is_engine(path) {
        is_game_or_library(path)
    } else if path == REAL_CLOCK || NEVER_REWOUND.contains(&name) {
        false
    } else if ALSO_REWOUND.contains(&name) {
        true
    } else if is_resource {
        belongs_in_scene(path)
    } else {
        is_storable(path)
    }
}
