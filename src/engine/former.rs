//! What Bevy 0.8 to 0.18 called things.

use super::{
    components,
    crates::{bare_name, is_any_engine},
};

pub struct Renamed {
    pub old: &'static str,
    pub new: &'static str,
}

const fn renamed(old: &'static str, new: &'static str) -> Renamed {
    Renamed { old, new }
}

pub const RENAMED_TYPES: &[Renamed] = &[
    renamed("BloomSettings", "Bloom"),
    renamed("DynamicSceneRoot", "DynamicWorldRoot"),
    renamed("FogSettings", "DistanceFog"),
    renamed("SceneRoot", "WorldAssetRoot"),
    renamed("Style", "Node"),
    renamed("TargetCamera", "UiTargetCamera"),
    renamed("UiColor", "BackgroundColor"),
    renamed("UiImage", "ImageNode"),
];

pub const RENAMED_FIELDS: &[Renamed] = &[
    renamed("shadows_enabled", "shadow_maps_enabled"),
    renamed("priority", "order"),
];

pub const RENAMED_VARIANTS: &[Renamed] = &[
    renamed("Inherit", "Ltr"),
    renamed("LeftToRight", "Ltr"),
    renamed("RightToLeft", "Rtl"),
    renamed("Undefined", "Auto"),
];

/// An enum that has taken the place of a plain value, which is now one of its variants.
pub struct Wrapped {
    pub within: &'static str,
    pub variant: &'static str,
}

pub const WRAPPED: &[Wrapped] = &[
    Wrapped {
        within: "FontSize",
        variant: "Px",
    },
    Wrapped {
        within: "FontSource",
        variant: "Handle",
    },
];

/// It had one value, and now has one for each side.
pub const ONE_FOR_ALL_SIDES: &str = "BorderColor";
/// It was one item, and now holds a list of them.
pub const NOW_A_LIST: &str = "BoxShadow";
/// The variant of `Handle` that held an id.
pub const WEAK_HANDLE: &str = "Weak";

/// A component that has become a field of another.
pub struct Absorbed {
    pub component: &'static str,
    pub into: &'static str,
    pub field: &'static str,
}

pub const ABSORBED: &[Absorbed] = &[Absorbed {
    component: "BorderRadius",
    into: "Node",
    field: "border_radius",
}];

/// Until Bevy 0.14 this component held the result of the layout, in this field.
pub const LAYOUT_RESULT: [&str; 2] = ["Node", "calculated_size"];

/// Resources whose old name now means a component, each with its present path.
pub const RENAMED_RESOURCES: &[Renamed] = &[renamed(
    "AmbientLight",
    "bevy_light::ambient_light::GlobalAmbientLight",
)];

/// The variants of `Color` that once held their channels directly.
pub const COLOR_SPACES: &[Renamed] = &[
    renamed("Rgba", "Srgba"),
    renamed("RgbaLinear", "LinearRgba"),
    // A bare struct of channels.
    renamed("", "LinearRgba"),
    renamed("Hsla", "Hsla"),
    renamed("Lcha", "Lcha"),
];

/// The one field that `Visibility` had as a struct, and the variants that its two values became.
pub const VISIBILITY_FIELD: &str = "is_visible";
pub const SHOWN: &str = "Inherited";
pub const HIDDEN: &str = "Hidden";

/// Computed components that no longer exist.
pub const FORMERLY_COMPUTED: &[&str] = &[
    "CalculatedSize",
    "ComputedNodeTarget",
    "ComputedVisibility",
    "TextFlags",
    "UiImageSize",
];

/// The components that name an entity's parent: today's, and the one before it.
pub const PARENT_LINKS: [&str; 2] = ["ChildOf", "Parent"];
pub const CHILDREN_LINK: &str = "Children";
/// The parent of a frame earlier, which says nothing of use.
pub const STALE_LINK: &str = "PreviousParent";

fn look_up(table: &[Renamed], name: &str) -> Option<&'static str> {
    table
        .iter()
        .find(|each| each.old == name)
        .map(|each| each.new)
}

pub fn present_type(short_path: &str) -> &str {
    look_up(RENAMED_TYPES, short_path).unwrap_or(short_path)
}

pub fn present_field(name: &str) -> &str {
    look_up(RENAMED_FIELDS, name).unwrap_or(name)
}

pub fn present_variant(name: &str) -> &str {
    look_up(RENAMED_VARIANTS, name).unwrap_or(name)
}

pub fn wrapping_variant(enum_name: &str) -> Option<&'static str> {
    let wrapped = WRAPPED.iter().find(|each| each.within == enum_name);
    wrapped.map(|each| each.variant)
}

pub fn present_color_space(variant: &str) -> Option<&'static str> {
    look_up(COLOR_SPACES, variant)
}

pub fn present_resource(path: &str) -> &str {
    look_up(RENAMED_RESOURCES, bare_name(path))
        .filter(|_| is_any_engine(path))
        .unwrap_or(path)
}

/// Whether this Bevy, or an earlier one, works the component out from others.
pub fn was_computed(path: &str) -> bool {
    components::is_computed(path)
        || is_any_engine(path) && FORMERLY_COMPUTED.contains(&bare_name(path))
}
