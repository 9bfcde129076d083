//! Which of the engine's components and resources are its own business, and which a scene's.

use super::crates::{bare_name, is_any_engine, is_engine};

/// Components that the engine works out from others.
pub const COMPUTED: &[&str] = &[
    "Aabb",
    "AccessibilityNode",
    "AtmosphereEnvironmentMap",
    "AudioSink",
    "CalculatedClip",
    "CameraMainTextureUsages",
    "CameraRenderGraph",
    "Cascades",
    "CascadesFrusta",
    "CascadesVisibleEntities",
    "Clusters",
    "ContentSize",
    "CubemapFrusta",
    "CubemapVisibleEntities",
    "EditableTextGeneration",
    "Frustum",
    "GlobalTransform",
    "ImageNodeSize",
    "Inherited",
    "InheritedVisibility",
    "MainEntity",
    "NoAutomaticBatching",
    "ObservedBy",
    "PbrDeferredLightingDepthId",
    "PickingInteraction",
    "PlaybackDespawnMarker",
    "PlaybackRemoveMarker",
    "PreviousGlobalTransform",
    "PreviousViewData",
    "RenderEntity",
    "SpatialAudioSink",
    "Sphere",
    "SyncToRenderWorld",
    "TemporaryRenderEntity",
    "TextLayoutInfo",
    "TextNodeFlags",
    "TransformTreeChanged",
    "UiGlobalTransform",
    "ViewVisibility",
    "VisibilityClass",
    "VisibleEntities",
    "VisibleMeshEntities",
    "WorldInstance",
];
/// So are all whose names start with this.
pub const COMPUTED_PREFIX: &str = "Computed";
/// It hands its argument down the hierarchy, and is computed if that is.
pub const PROPAGATOR: &str = "Propagate";

/// Components that only the engine may add or remove.
pub const OWNED: &[&str] = &[
    "ChildOf",
    "Children",
    "Disabled",
    "Gamepad",
    "IsResource",
    "Screenshot",
    "SystemIdMarker",
    "RenderEntity",
    "SyncToRenderWorld",
    "VisibilityClass",
];
/// So are all in these modules.
pub const OWNED_MODULES: &[&str] = &["bevy_window::", "bevy_picking::pointer::", "bevy_winit::"];
/// Those of them that a scene file holds all the same.
pub const OWNED_BUT_STORED: &[&str] = &["Disabled"];

#[cfg(feature = "editor")]
pub const RENDER_LINK_MODULE: &str = "bevy_render::sync_world::";

/// The engine's resources that belong to a scene. Others, such as its clocks, are only kept as text.
pub const SCENE_RESOURCES: &[&str] = &[
    "ClearColor",
    "DirectionalLightShadowMap",
    "GlobalAmbientLight",
    "PointLightShadowMap",
];

pub fn is_computed(path: &str) -> bool {
    let name = bare_name(path);
    let propagates_computed = || {
        name == PROPAGATOR
            && path
                .split_once('<')
                .is_some_and(|(_, inner)| is_computed(inner))
    };
    is_engine(path)
        && (name.starts_with(COMPUTED_PREFIX) || COMPUTED.contains(&name) || propagates_computed())
}

pub fn is_engine_owned(path: &str) -> bool {
    is_engine(path) && OWNED.contains(&bare_name(path))
        || OWNED_MODULES.iter().any(|module| path.starts_with(module))
}

/// Whether a scene file holds this component as a value. The hierarchy's links are written apart.
pub fn is_storable(path: &str) -> bool {
    !is_computed(path) && (!is_engine_owned(path) || OWNED_BUT_STORED.contains(&bare_name(path)))
}

/// The link to an entity's twin in the render world, which must never be made twice.
#[cfg(feature = "editor")]
pub fn is_render_link(path: &str) -> bool {
    path.starts_with(RENDER_LINK_MODULE)
}

pub fn belongs_in_scene(resource: &str) -> bool {
    !is_any_engine(resource) || SCENE_RESOURCES.contains(&bare_name(resource))
}
