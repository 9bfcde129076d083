//! Physics and networking libraries. They are known by name, so that the editor depends on none.

use super::crates::{bare_name, crate_of};

/// How the names of their crates start.
pub const PHYSICS_FAMILIES: &[&str] = &[AVIAN, RAPIER];
pub const NETWORK_FAMILIES: &[&str] = &["aeronet", "bevy_replicon", "lightyear"];
pub const AVIAN: &str = "avian";
pub const RAPIER: &str = "bevy_rapier";

/// The layers of lightyear that keep a connection open. Those above them are held, so what
/// arrives during a pause waits until the game can read it.
pub const CARRIERS: &[&str] = &[
    "aeronet_io",
    "aeronet_steam",
    "aeronet_websocket",
    "aeronet_webtransport",
    "lightyear_aeronet",
    "lightyear_connection",
    "lightyear_crossbeam",
    "lightyear_link",
    "lightyear_netcode",
    "lightyear_raw_connection",
    "lightyear_steam",
    "lightyear_transport",
    "lightyear_udp",
    "lightyear_websocket",
    "lightyear_webtransport",
];

/// What rapier and avian call a simulated thing, and the component that switches it off.
pub struct Switch {
    pub thing: &'static str,
    pub off: &'static str,
    /// What a person calls an entity that is nothing else.
    pub noun: &'static str,
}

pub const SWITCHES: &[Switch] = &[
    Switch {
        thing: "RigidBody",
        off: "RigidBodyDisabled",
        noun: "Rigid body",
    },
    Switch {
        thing: COLLIDER,
        off: "ColliderDisabled",
        noun: "Collider",
    },
];

pub const COLLIDER: &str = "Collider";
/// The reflected box that avian keeps around each.
pub const COLLIDER_BOX: &str = "ColliderAabb";

/// How the names end of the components that tie an entity to its body in rapier.
pub const TIE_SUFFIX: &str = "Handle";

fn is_in(families: &[&str], path: &str) -> bool {
    let name = crate_of(path);
    families.iter().any(|family| name.starts_with(family))
}

pub fn is_network(path: &str) -> bool {
    is_in(NETWORK_FAMILIES, path)
}

pub fn is_physics(path: &str) -> bool {
    is_in(PHYSICS_FAMILIES, path)
}

pub fn is_carrier(system: &str) -> bool {
    CARRIERS.contains(&crate_of(system))
}

/// The short name of the component that switches this one off.
pub fn switch_of(component: &str) -> Option<&'static str> {
    let (_, name) = component.rsplit_once("::")?;
    SWITCHES
        .iter()
        .find(|switch| switch.thing == name)
        .map(|switch| switch.off)
}

pub fn is_tie(component: &str) -> bool {
    component.starts_with(RAPIER) && component.ends_with(TIE_SUFFIX)
}

/// What an entity with these components is to a physics library.
pub fn noun_for(components: impl Iterator<Item = String>) -> Option<&'static str> {
    let physical: Vec<_> = components.filter(|path| is_physics(path)).collect();
    let has = |switch: &&Switch| physical.iter().any(|path| bare_name(path) == switch.thing);
    SWITCHES.iter().find(has).map(|switch| switch.noun)
}

/// Whether it is from `avian3d` or the like, rather than from a game such as `avian_test`.
pub fn is_physics_engine(path: &str) -> bool {
    let mut ends = PHYSICS_FAMILIES
        .iter()
        .filter_map(|family| crate_of(path).strip_prefix(family));
    ends.any(|end| end.starts_with(char::is_numeric))
}
