//! Warnings that are about the machine, and that no game's author could mend.

/// The source of a warning starts with the first, and its text contains the second.
pub const ABOUT_THE_MACHINE: &[(&str, &str)] = &[
    ("bevy_audio", "No audio device"),
    ("bevy_egui", "bindless"),
    ("bevy_render", "software rendering"),
    ("bevy_winit", "monitor"),
    ("gilrs", ""),
    ("sctk_adwaita", ""),
    ("wgpu_hal", ""),
    ("winit", ""),
];

pub fn is_about_the_machine(source: &str, text: &str) -> bool {
    let mut known = ABOUT_THE_MACHINE.iter();
    known.any(|(start, part)| source.starts_with(start) && text.contains(part))
}
