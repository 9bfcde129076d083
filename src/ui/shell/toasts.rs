//! Notices, shown for a moment over the editor's view.

use super::layout::NARROWEST_TOAST;
use crate::{
    host::clock::EditorClock,
    notices::{Notice, Notices, Severity},
    ui::kit::theme,
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Align2, Rect, RichText, Sense, vec2};

const MOST_TOASTS: usize = 4;

/// Long enough to read: longer for more text, and for errors.
fn lifetime(notice: &Notice) -> f32 {
    let least = if notice.severity == Severity::Error {
        10.0
    } else {
        4.0
    };
    (notice.text.len() as f32 / 20.0).clamp(least, 15.0)
}

pub fn show(context: &egui::Context, world: &mut World, area: Rect) {
    // A long frame, such as one that loads a scene, must not use up a notice's time.
    let delta = world
        .resource::<EditorClock>()
        .delta
        .as_secs_f32()
        .min(0.25);
    let mut notices = world.resource_mut::<Notices>();
    let fresh = notices
        .0
        .iter_mut()
        .rev()
        .filter(|notice| notice.seconds_shown < lifetime(notice));
    let fresh: Vec<_> = fresh.take(MOST_TOASTS).collect();
    if fresh.is_empty() {
        return;
    }
    context.request_repaint();
    egui::Area::new(egui::Id::new("toasts"))
        .order(egui::Order::Foreground)
        .pivot(Align2::CENTER_BOTTOM)
        .fixed_pos(area.center_bottom() - vec2(0.0, 14.0))
        .show(context, |ui| {
            ui.set_max_width((area.width() - 40.0).clamp(NARROWEST_TOAST, 520.0));
            for notice in fresh.into_iter().rev() {
                let glyph = theme::severity(notice.severity);
                let frame = egui::Frame::popup(ui.style())
                    .inner_margin(10)
                    .stroke((1.0, glyph.color.gamma_multiply(0.6)));
                let toast = frame.show(ui, |ui| {
                    ui.horizontal_top(|ui| {
                        ui.label(
                            RichText::new(glyph.icon)
                                .font(theme::icon_font())
                                .color(glyph.color),
                        );
                        ui.add(egui::Label::new(&notice.text).wrap());
                    });
                });
                let response = toast
                    .response
                    .interact(Sense::CLICK)
                    .on_hover_text("Click to copy and dismiss");
                if response.clicked() {
                    context.copy_text(notice.text.clone());
                    notice.seconds_shown = f32::INFINITY;
                } else if !response.hovered() {
                    notice.seconds_shown += delta;
                }
            }
        });
}
