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

/// Those of earlier versions, which old files name.
pub const FORMER_CRATES: &[&str] = &["bevy_core", "bevy_hierarchy"];

/// Crates that the editor brings along.
#[cfg(feature = "editor")]
pub const EDITOR_CRATES: &[&str] = &["bevy_egui", "bevy_inspector_egui"];

/// Where vectors, quaternions and matrices come from.
pub const MATH_CRATE: &str = "glam";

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

/// Whether a type belongs to this Bevy or to an earlier one.
pub fn is_any_engine(path: &str) -> bool {
    is_engine(path) || FORMER_CRATES.contains(&crate_of(path))
}

#[cfg(feature = "editor")]
pub fn is_editor(path: &str) -> bool {
    crate_of(path) == env!("CARGO_CRATE_NAME")
}

/// Whether a type is the game's own, or from a library that the game chose.
#[cfg(feature = "editor")]
pub fn is_game_or_library(path: &str) -> bool {
    !is_engine(path) && !is_editor(path) && !EDITOR_CRATES.contains(&crate_of(path))
}

/// The last part of a type's path, without its generic arguments.
pub fn bare_name(path: &str) -> &str {
    let plain = path.split('<').next().unwrap_or_default();
    plain.rsplit("::").next().unwrap_or_default()
}

pub fn is_math(path: &str) -> bool {
    path.split("::").next() == Some(MATH_CRATE)
}

/// Whether a type that holds data is none of the language's, the engine's or its mathematics'.
#[cfg(feature = "editor")]
pub fn is_game_data(path: &str) -> bool {
    path.contains("::") && !is_engine(path) && !is_math(path) && !is_standard(path)
}

#[cfg(feature = "editor")]
fn is_standard(path: &str) -> bool {
    let own = [
        std::any::type_name::<String>(),
        std::any::type_name::<Option<()>>(),
    ];
    own.iter().any(|each| crate_of(each) == crate_of(path))
}
