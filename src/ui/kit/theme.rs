//! Sizes, colours by role, and icons.

use crate::{
    engine::ownership::Party, index::describe::Kind, notices::Severity, view::overlays::AXIS_COLORS,
};
use bevy::color::{Color, ColorToPacked};
use bevy_egui::egui::{self, Color32, CornerRadius, FontId, Stroke, TextStyle, vec2};
pub use egui_phosphor::regular as icon;

pub const ROW: f32 = 22.0;
pub const BAR: f32 = 32.0;
pub const STATUS_BAR: f32 = 26.0;
pub const PADDING: f32 = 8.0;
pub const INDENT: f32 = 14.0;
pub const CORNER: u8 = 4;
const TEXT_SIZE: f32 = 13.0;

pub const PANEL: Color32 = Color32::from_rgb(0x1C, 0x1E, 0x22);
pub const RAISED: Color32 = Color32::from_rgb(0x26, 0x29, 0x2F);
pub const FIELD: Color32 = Color32::from_rgb(0x2E, 0x32, 0x39);
pub const SUNKEN: Color32 = Color32::from_rgb(0x13, 0x14, 0x17);
pub const HOVER: Color32 = Color32::from_rgb(0x3A, 0x3F, 0x48);
pub const LINE: Color32 = Color32::from_rgb(0x0E, 0x0F, 0x11);
pub const BACKDROP: Color32 = Color32::BLACK;
pub const TEXT: Color32 = Color32::from_rgb(0xDD, 0xE0, 0xE6);
pub const STRONG: Color32 = Color32::WHITE;
pub const MUTED: Color32 = Color32::from_rgb(0x9A, 0xA1, 0xAD);
pub const FAINT: Color32 = Color32::from_rgb(0x6C, 0x73, 0x7F);
pub const ACCENT: Color32 = Color32::from_rgb(0x5C, 0x9D, 0xFF);
pub const SELECTION: Color32 = Color32::from_rgb(0x27, 0x47, 0x7A);
/// Wherever the game has the input.
pub const PLAYING: Color32 = Color32::from_rgb(0x4F, 0xD6, 0x8A);
pub const WARNING: Color32 = Color32::from_rgb(0xF2, 0xB9, 0x4B);
pub const ERROR: Color32 = Color32::from_rgb(0xFF, 0x6B, 0x6B);

pub fn body() -> FontId {
    FontId::proportional(TEXT_SIZE)
}

pub fn small() -> FontId {
    FontId::proportional(11.0)
}

pub fn icon_font() -> FontId {
    FontId::proportional(15.0)
}

pub fn to_egui(color: Color) -> Color32 {
    let [red, green, blue, alpha] = color.to_srgba().to_u8_array();
    Color32::from_rgba_unmultiplied(red, green, blue, alpha)
}

pub fn axis(index: usize) -> Color32 {
    AXIS_COLORS
        .get(index)
        .map_or(MUTED, |color| to_egui(*color))
}

pub struct Glyph {
    pub icon: &'static str,
    pub color: Color32,
}

pub fn kind(kind: Kind) -> Glyph {
    const SHAPE: Color32 = Color32::from_rgb(0xF0, 0xA0, 0x68);
    const LIGHT: Color32 = Color32::from_rgb(0xF5, 0xD5, 0x6B);
    const LENS: Color32 = Color32::from_rgb(0x7F, 0xC8, 0xF8);
    const INTERFACE: Color32 = Color32::from_rgb(0x86, 0xD9, 0xA0);
    const SOUND: Color32 = Color32::from_rgb(0xD0, 0x9C, 0xF5);
    let (icon, color) = match kind {
        Kind::Camera => (icon::VIDEO_CAMERA, LENS),
        Kind::PointLight => (icon::LIGHTBULB, LIGHT),
        Kind::SpotLight => (icon::FLASHLIGHT, LIGHT),
        Kind::DirectionalLight => (icon::SUN, LIGHT),
        Kind::Model => (icon::PACKAGE, SHAPE),
        Kind::Mesh => (icon::CUBE, SHAPE),
        Kind::Sprite => (icon::IMAGE, SHAPE),
        Kind::Text => (icon::TEXT_T, INTERFACE),
        Kind::Button => (icon::CURSOR_CLICK, INTERFACE),
        Kind::Node => (icon::LAYOUT, INTERFACE),
        Kind::Sound => (icon::SPEAKER_HIGH, SOUND),
        Kind::Window => (icon::APP_WINDOW, MUTED),
        Kind::Bookkeeping => (icon::GEAR, MUTED),
        Kind::Group => (icon::TREE_STRUCTURE, MUTED),
        Kind::Entity => (icon::CIRCLE_DASHED, MUTED),
    };
    Glyph { icon, color }
}

pub fn party(party: Party) -> Color32 {
    match party {
        Party::Game => ACCENT,
        Party::Library => Color32::from_rgb(0xC5, 0x92, 0xFF),
        Party::Engine => MUTED,
    }
}

pub fn severity(severity: Severity) -> Glyph {
    let (icon, color) = match severity {
        Severity::Info => (icon::INFO, ACCENT),
        Severity::Warning => (icon::WARNING, WARNING),
        Severity::Error => (icon::WARNING_OCTAGON, ERROR),
    };
    Glyph { icon, color }
}

pub fn is_installed(context: &egui::Context) -> bool {
    context.global_style().visuals.panel_fill == PANEL
}

pub fn install(context: &egui::Context) {
    let mut fonts = egui::FontDefinitions::default();
    egui_phosphor::add_to_fonts(&mut fonts, egui_phosphor::Variant::Regular);
    // The monospace font has the arrows and symbols that the text font lacks.
    let families = &mut fonts.families;
    if let Some(text) = families.get_mut(&egui::FontFamily::Proportional) {
        text.push("Hack".into());
    }
    context.set_fonts(fonts);
    context.set_theme(egui::Theme::Dark);
    super::debug_marks::turn_off(context);
    context.global_style_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, body()),
            (TextStyle::Button, body()),
            (TextStyle::Small, small()),
            (TextStyle::Heading, FontId::proportional(15.0)),
            (TextStyle::Monospace, FontId::monospace(11.5)),
        ]);
        style.interaction.selectable_labels = false;
        style.interaction.tooltip_delay = 0.4;
        let spacing = &mut style.spacing;
        spacing.item_spacing = vec2(6.0, 4.0);
        spacing.button_padding = vec2(7.0, 2.0);
        spacing.interact_size = vec2(24.0, ROW - 2.0);
        spacing.window_margin = 12.into();
        spacing.menu_margin = 6.into();
        spacing.tooltip_width = 340.0;
        spacing.scroll.bar_width = 6.0;
        spacing.scroll.dormant_handle_opacity = 0.4;
        set_colors(&mut style.visuals);
    });
}

fn set_colors(visuals: &mut egui::Visuals) {
    visuals.panel_fill = PANEL;
    visuals.window_fill = RAISED;
    visuals.window_stroke = Stroke::new(1.0, HOVER);
    visuals.extreme_bg_color = SUNKEN;
    visuals.code_bg_color = SUNKEN;
    visuals.weak_text_color = Some(MUTED);
    visuals.hyperlink_color = ACCENT;
    visuals.warn_fg_color = WARNING;
    visuals.error_fg_color = ERROR;
    visuals.selection.bg_fill = SELECTION;
    visuals.selection.stroke = Stroke::new(1.0, STRONG);
    visuals.window_highlight_topmost = false;
    let widgets = &mut visuals.widgets;
    for (state, fill, text) in [
        (&mut widgets.noninteractive, PANEL, TEXT),
        (&mut widgets.inactive, FIELD, TEXT),
        (&mut widgets.hovered, HOVER, STRONG),
        (&mut widgets.active, SELECTION, STRONG),
        (&mut widgets.open, HOVER, STRONG),
    ] {
        (state.bg_fill, state.weak_bg_fill) = (fill, fill);
        state.bg_stroke = Stroke::NONE;
        state.fg_stroke = Stroke::new(1.2, text);
        state.corner_radius = CornerRadius::same(CORNER);
        state.expansion = 0.0;
    }
    widgets.noninteractive.bg_stroke = Stroke::new(1.0, HOVER);
    // Check boxes and slider rails must show against a window as well as a panel.
    widgets.inactive.bg_fill = HOVER;
}
