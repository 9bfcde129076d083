//! What it takes to show the engine's values well: units, states, assets and sources.

use super::crates::{bare_name, is_engine};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Radians,
    Lumens,
    Lux,
}

pub const ANGLE_FIELDS: &[&str] = &["fov", "inner_angle", "outer_angle"];
pub const LUX_FIELD: &str = "illuminance";
/// Other types have a field of this name too, in other units.
pub const LUMEN_FIELD: &str = "intensity";
pub const LUMEN_LIGHTS: &[&str] = &["PointLight", "SpotLight"];
/// The field of `Transform` that is in the world's units.
pub const TRANSLATION_FIELD: &str = "translation";
/// The field of `Transform` whose axes can be locked together.
pub const SCALE_FIELD: &str = "scale";

pub const STATE_MODULE: &str = "bevy_state::";
pub const STATE_RESOURCE: &str = "bevy_state::state::resources::State<";

/// It writes for others, through reflection or cloning, and forgets for whom.
pub const ECS_CRATE: &str = "bevy_ecs";

/// Part of the name of each kind of material, the game's own too as a rule.
pub const MATERIAL: &str = "Material";
/// The components that hold a material of any type.
pub const MATERIAL_HOLDERS: &[&str] = &["MaterialNode", "MeshMaterial2d", "MeshMaterial3d"];
/// How the paths of the engine's own shaders and textures start.
pub const BUILT_IN_ASSETS: &str = "embedded://bevy_";

/// Only the engine's fields have units that are known. `owner` is the component, resource or asset.
pub fn unit_of(owner: &str, field: &str) -> Option<Unit> {
    match field {
        _ if !is_engine(owner) => None,
        _ if ANGLE_FIELDS.contains(&field) => Some(Unit::Radians),
        LUMEN_FIELD if LUMEN_LIGHTS.contains(&bare_name(owner)) => Some(Unit::Lumens),
        LUX_FIELD => Some(Unit::Lux),
        _ => None,
    }
}

/// The path of `S`, if the resource is a `State<S>`.
pub fn state_in(resource: &str) -> Option<&str> {
    resource.strip_prefix(STATE_RESOURCE)?.strip_suffix('>')
}
