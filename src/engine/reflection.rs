//! The names by which a game's source asks for reflection.

/// One of the engine's crates, which a game names itself or reaches through [`FACADE`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subcrate {
    Ecs,
    Reflect,
    State,
}

impl Subcrate {
    pub fn package(self) -> &'static str {
        match self {
            Self::Ecs => "bevy_ecs",
            Self::Reflect => "bevy_reflect",
            Self::State => "bevy_state",
        }
    }

    /// Its module in [`FACADE`].
    pub fn module(self) -> &'static str {
        self.package().trim_start_matches("bevy_")
    }
}

pub const FACADE: &str = "bevy";
/// The feature by which each of the engine's crates reflects its types.
pub const FEATURE: &str = "bevy_reflect";
pub const PRELUDE: &str = "prelude";

/// A name that has to be in scope, and the crate in whose prelude it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Import {
    pub name: &'static str,
    pub from: Subcrate,
}

const fn import(name: &'static str, from: Subcrate) -> Import {
    Import { name, from }
}

pub const DERIVE: Import = import("Reflect", Subcrate::Reflect);
pub const STATE_METHODS: Import = import("AppExtStates", Subcrate::State);

// What `#[reflect(..)]` can name, each without its `Reflect`.
pub const COMPONENT: Import = import("ReflectComponent", Subcrate::Ecs);
pub const RESOURCE: Import = import("ReflectResource", Subcrate::Ecs);
pub const DEFAULT: Import = import("ReflectDefault", Subcrate::Reflect);
pub const STATE: Import = import("ReflectState", Subcrate::State);
pub const MUTABLE_STATE: Import = import("ReflectFreelyMutableState", Subcrate::State);

impl Import {
    /// How `#[reflect(..)]` spells it.
    pub fn in_attribute(self) -> &'static str {
        self.name.trim_start_matches(DERIVE.name)
    }
}

/// What a type is to the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Resource,
    Component,
    State,
    /// A state that follows from others, and cannot be set.
    ComputedState,
}

/// The traits that give a role. A type's role is the first that it has.
pub const ROLES: &[(&str, Role)] = &[
    ("Resource", Role::Resource),
    ("Component", Role::Component),
    ("ComputedStates", Role::ComputedState),
    ("States", Role::State),
    ("SubStates", Role::State),
];

pub const REGISTER: &str = "register_type";
pub const REGISTER_STATE: &str = "register_type_state";
pub const REGISTER_MUTABLE_STATE: &str = "register_type_mutable_state";
pub const ADDS_STATE: &[&str] = &[
    "add_computed_state",
    "add_sub_state",
    "init_state",
    "insert_state",
];

impl Role {
    pub fn is_state(self) -> bool {
        matches!(self, Self::State | Self::ComputedState)
    }

    /// The method of [`APP`] that registers such a type.
    pub fn registering_method(self) -> &'static str {
        match self {
            Self::Resource | Self::Component => REGISTER,
            Self::State => REGISTER_MUTABLE_STATE,
            Self::ComputedState => REGISTER_STATE,
        }
    }
}

pub const APP: &str = "App";
pub const ASSET: &str = "Asset";
pub const TYPE_PATH: &str = "TypePath";
pub const FROM_REFLECT: &str = "FromReflect";

/// The traits that a field needs, at the root of the reflection crate.
pub const FIELD_TRAITS: &[&str] = &[FROM_REFLECT, "GetTypeRegistration", "Typed", TYPE_PATH];

/// Known to be reflected, also in a field that is not compiled and cannot be asked about.
pub const COMMON_TYPES: &[&str] = &["Color", "Entity", "Quat", "Timer", "Vec2", "Vec3"];

/// Methods of `Reflect` that games also write, with the same signature. On a type that
/// dereferences to another, a call would silently stop reaching that other.
pub const SHADOWING_METHODS: &[&str] = &["as_any", "as_any_mut", "into_any"];

/// These take in every reflected component, and pass over the others.
pub const TAKES_ALL_REFLECTED: &[&str] = &[
    "DynamicWorld",
    "DynamicWorldBuilder",
    "EntityCloner",
    "clone_and_spawn",
    "clone_and_spawn_with_opt_out",
];

/// Packages whose types are reflected by a feature of the same name, which the editor turns on.
pub const REFLECTED_BY_FEATURE: &[&str] = &[
    "glam",
    "indexmap",
    "petgraph",
    "smallvec",
    "smol_str",
    "uuid",
    "wgpu-types",
];
