//! Which state of the engine and of physics libraries goes back with a rewind.

use super::{
    components::{belongs_in_scene, is_storable},
    crates::{bare_name, crate_of},
    libraries::{self, AVIAN},
};

/// No scene holds these as values, but a rewind needs them.
pub const ALSO_REWOUND: &[&str] = &["ChildOf", "Children", "Disabled", "Time"];
/// The engine's holders of the game's states.
pub const STATE_HOLDERS: &[&str] = &["NextState", "PreviousState", "State"];
/// The outside world's time.
pub const REAL_CLOCK: &str = "bevy_time::time::Time<bevy_time::real::Real>";
/// An entity with one of these is a device, which stays even while it is unplugged.
pub const DEVICE_MODULE: &str = "bevy_input::gamepad::";
/// How the name starts of a resource that holds one type of message.
pub const MESSAGES: &str = "bevy_ecs::message::messages::Messages<";

/// The engine's components that own memory and may lack reflection. Those that are `Clone` are cloned.
pub const UNREFLECTED_IN_THE_ENGINE: &[&str] = &[
    "Atmosphere",
    "DespawnOnEnter",
    "DespawnOnExit",
    "DespawnWhen",
    "DisableOnEnter",
    "DisableOnExit",
    "DisableWhen",
    "EditableText",
    "EnableOnEnter",
    "EnableOnExit",
    "EnableWhen",
];
/// What a game sets on a body in rapier or avian, and that is not reflected as a component.
pub const UNREFLECTED_IN_PHYSICS: &[&str] = &[
    "ActiveCollisionHooks",
    "Collider",
    "ColliderScale",
    "ImpulseJoint",
    "KinematicCharacterController",
    "KinematicCharacterControllerOutput",
    "MultibodyJoint",
    "RapierConfiguration",
];
/// These follow the real pointer.
pub const POINTER_STATE: &[&str] = &["Pressed"];

/// avian keeps these in step with its trees, islands and contacts, which are not rewound.
pub const AVIAN_BOOKKEEPING: &[&str] = &[
    "AncestorMarker",
    "ColliderAabb",
    "ColliderMarker",
    "ColliderOf",
    "CollidingEntities",
    "EnlargedAabb",
    "LastPhysicsTick",
    "RigidBodyColliders",
    AVIAN_SLEEP,
    "SolverBody",
    "SolverBodyInertia",
];
/// Marks a body that it has stopped simulating.
pub const AVIAN_SLEEP: &str = "Sleeping";
/// How the names end of its timings.
pub const AVIAN_TIMINGS_SUFFIX: &str = "Diagnostics";

pub const STATE_SYSTEMS: &str = "bevy_state::";
/// The engine's systems that would take the past for something that is happening.
pub const HELD_IN_THE_PAST: &[&str] = &[
    "bevy_animation::advance_animations",
    "bevy_animation::animate_targets",
    "bevy_animation::transition::",
    "bevy_animation::trigger_untargeted_animation_events",
    "bevy_audio::audio_output::cleanup_finished_audio",
    "bevy_audio::audio_output::play_queued_audio_system",
    STATE_SYSTEMS,
    "bevy_time::delayed_commands::",
    "bevy_world_serialization::world_asset_spawner::world_instance_spawner_system",
];

/// Whether one of the engine's types is rewound.
pub fn is_rewound(path: &str, is_resource: bool) -> bool {
    if path == REAL_CLOCK || is_device(path) || POINTER_STATE.contains(&bare_name(path)) {
        false
    } else if ALSO_REWOUND.contains(&bare_name(path)) || holds_state(path) {
        true
    } else if is_resource {
        belongs_in_scene(path)
    } else {
        is_storable(path)
    }
}

/// Whether one of the engine's types holds a state of the game's.
pub fn holds_state(path: &str) -> bool {
    STATE_HOLDERS.contains(&bare_name(path))
}

pub fn is_device(path: &str) -> bool {
    path.starts_with(DEVICE_MODULE)
}

/// The path of `M`, if the resource is a `Messages<M>`.
pub fn message_in(resource: &str) -> Option<&str> {
    resource.strip_prefix(MESSAGES)?.strip_suffix('>')
}

/// Whether a type is rewound even without reflection, though it is not the game's.
pub fn is_included(path: &str) -> bool {
    let name = bare_name(path);
    libraries::is_physics_engine(path) && UNREFLECTED_IN_PHYSICS.contains(&name)
        || super::is_engine(path) && UNREFLECTED_IN_THE_ENGINE.contains(&name)
}

/// Whether its library changes the simulation the moment that it is added or removed. rapier waits
/// for its systems, which are held.
pub fn takes_effect_at_once(path: &str) -> bool {
    libraries::is_physics_engine(path) && crate_of(path).starts_with(AVIAN)
}

pub fn is_bookkeeping(path: &str) -> bool {
    let name = bare_name(path);
    takes_effect_at_once(path)
        && (AVIAN_BOOKKEEPING.contains(&name) || name.ends_with(AVIAN_TIMINGS_SUFFIX))
}

/// The entry of [`HELD_IN_THE_PAST`] that covers a system.
pub fn held_in_the_past(system: &str) -> Option<&'static str> {
    // A piped system's name wraps those of its parts.
    let name = system.get(system.find(crate_of(system))?..)?;
    HELD_IN_THE_PAST
        .iter()
        .copied()
        .find(|start| name.starts_with(start))
}
