//! Telling the engine's code from the game's.

/// The engine's crates. The prefix `bevy_` alone says nothing, since many games share it.
pub const ENGINE_CRATES: &[&str] = &[
    "bevy_a11y",
    "bevy_android",
    "bevy_animation",
    "bevy_anti_alias",
    "bevy_app",
    "bevy_asset",
    "bevy_audio",
    "bevy_camera",
    "bevy_camera_controller",
    "bevy_clipboard",
    "bevy_color",
    "bevy_core_pipeline",
    "bevy_derive",
    "bevy_dev_tools",
    "bevy_diagnostic",
    "bevy_ecs",
    "bevy_feathers",
    "bevy_gilrs",
    "bevy_gizmos",
    "bevy_gizmos_render",
    "bevy_gltf",
    "bevy_image",
    "bevy_input",
    "bevy_input_focus",
    "bevy_internal",
    "bevy_light",
    "bevy_log",
    "bevy_material",
    "bevy_math",
    "bevy_mesh",
    "bevy_pbr",
    "bevy_picking",
    "bevy_platform",
    "bevy_post_process",
    "bevy_ptr",
    "bevy_reflect",
    "bevy_remote",
    "bevy_render",
    "bevy_scene",
    "bevy_settings",
    "bevy_shader",
    "bevy_solari",
    "bevy_sprite",
    "bevy_sprite_render",
    "bevy_state",
    "bevy_tasks",
    "bevy_text",
    "bevy_time",
    "bevy_transform",
    "bevy_ui",
    "bevy_ui_render",
    "bevy_ui_widgets",
    "bevy_utils",
    "bevy_window",
    "bevy_winit",
    "bevy_world_serialization",
];

/// Crates that the editor brings along.
#[cfg(feature = "editor")]
const EDITOR_CRATES: &[&str] = &["bevy_egui", "bevy_inspector_egui", "bevy_panorbit_camera"];

/// The crate of a type or system, also within wrappers such as `Pipe(a::b, c::d)` or `<a::B as C>`.
pub fn crate_of(path: &str) -> &str {
    let head = path.split("::").next().unwrap_or_default();
    head.rsplit(|c: char| !c.is_alphanumeric() && c != '_')
        .next()
        .unwrap_or_default()
}

pub fn is_engine(path: &str) -> bool {
    ENGINE_CRATES.binary_search(&crate_of(path)).is_ok()
}

#[cfg(feature = "editor")]
pub fn is_editor(path: &str) -> bool {
    crate_of(path) == env!("CARGO_CRATE_NAME")
}

/// Whether a type is the game's own, or from a library that the game chose.
#[cfg(feature = "editor")]
pub fn is_game(path: &str) -> bool {
    !is_engine(path) && !is_editor(path) && !EDITOR_CRATES.contains(&crate_of(path))
}

/// The last part of a type's path, without its generic arguments.
pub fn bare_name(path: &str) -> &str {
    let plain = path.split('<').next().unwrap_or_default();
    plain.rsplit("::").next().unwrap_or_default()
}

/// Whether the engine works this component out from others.
pub fn is_computed(path: &str) -> bool {
    const COMPUTED: &[&str] = &[
        "Aabb",
        "AccessibilityNode",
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
        "Frustum",
        "GlobalTransform",
        "ImageNodeSize",
        "Inherited",
        "InheritedVisibility",
        "MainEntity",
        "ObservedBy",
        "PickingInteraction",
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
    let name = bare_name(path);
    is_engine(path) && (name.starts_with("Computed") || COMPUTED.contains(&name))
}

/// Whether only the engine may add or remove this component.
pub fn is_engine_owned(path: &str) -> bool {
    const OWNED: &[&str] = &[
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
    let in_module = |module: &str| path.starts_with(module);
    is_engine(path) && OWNED.contains(&bare_name(path))
        || ["bevy_window::", "bevy_picking::pointer::", "bevy_winit::"]
            .into_iter()
            .any(in_module)
}

/// Whether a scene file holds this component as a value. The hierarchy's links are written apart.
pub fn is_storable(path: &str) -> bool {
    !is_computed(path) && (!is_engine_owned(path) || bare_name(path) == "Disabled")
}
