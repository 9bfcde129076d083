//! The timeline in small, which floats over the view during a pause.

use crate::{
    timeline::{
        playback::Playback,
        recording::Recording,
        rewind::{self, Rewind},
    },
    ui::{
        kit::{theme, widgets},
        shell::{buttons, drawer, ids, layout::Layout},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{
    self, Align, Id, Rect, RichText, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2,
};

/// In less room than this the rail has all of it.
const WIDTH_FOR_BUTTONS: f32 = 340.0;
const CLOCK_WIDTH: f32 = 84.0;
const KNOB: f32 = 6.0;

/// Says whether it is shown.
pub fn show(context: &egui::Context, world: &mut World, rect: Rect) -> bool {
    let layout = world.resource::<Layout>();
    let has_timeline = layout.panels && layout.drawer.as_deref() == Some(drawer::TIMELINE);
    let has_past =
        world.resource::<Playback>().is_paused && world.resource::<Recording>().frame_count() > 1;
    if has_timeline || !has_past || rect.width() < 6.0 * KNOB {
        return false;
    }
    let area = egui::Area::new(Id::new("scrubber"))
        .fixed_pos(rect.min)
        .constrain(false);
    area.fade_in(false).show(context, |ui| {
        ui.allocate_rect(rect, Sense::CLICK | Sense::DRAG);
        let edge = (1.0, theme::HOVER);
        (ui.painter()).rect(rect, 6, theme::PANEL, edge, egui::StrokeKind::Inside);
        let line = egui::Layout::left_to_right(Align::Center);
        widgets::within(
            ui,
            ui.id().with("line"),
            rect.shrink2(vec2(6.0, 0.0)),
            line,
            |ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
                if rect.width() < WIDTH_FOR_BUTTONS {
                    return rail(ui, world);
                }
                for id in [ids::PLAY_BACKWARDS, ids::STEP_BACK, ids::PLAY_FORWARDS] {
                    buttons::tool_button(ui, world, id);
                }
                widgets::from_right(ui, |ui| {
                    buttons::tool_button(ui, world, ids::SAVE_ANIMATION);
                    clock(ui, world);
                    rail(ui, world);
                });
            },
        );
    });
    true
}

fn clock(ui: &mut Ui, world: &World) {
    let text = match world.resource::<Rewind>().frames_back() {
        0 => "Drag to rewind".into(),
        _ => format!(
            "{:.2} s ago",
            world.resource::<Playback>().now - rewind::shown_time(world)
        ),
    };
    let label = egui::Label::new(RichText::new(text).font(theme::small()).color(theme::MUTED));
    ui.add_sized([CLOCK_WIDTH, theme::ROW], label.truncate());
}

fn rail(ui: &mut Ui, world: &mut World) {
    let size = vec2(ui.available_width(), theme::ROW);
    let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK | Sense::DRAG);
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Slider, true, "Rewind"));
    let (recording, now) = (
        world.resource::<Recording>(),
        world.resource::<Playback>().now,
    );
    let oldest = recording.time_of(0).unwrap_or(now);
    let (span, xs) = ((now - oldest).max(1e-9), rect.x_range().shrink(KNOB + 2.0));
    let share = ((rewind::shown_time(world) - oldest) / span).clamp(0.0, 1.0);
    let knob = pos2(egui::lerp(xs, share as f32), rect.center().y);
    ui.painter().hline(xs, knob.y, (4.0, theme::HOVER));
    ui.painter()
        .hline(xs.min..=knob.x, knob.y, (4.0, theme::ACCENT));
    ui.painter().circle_filled(knob, KNOB, theme::STRONG);
    if let Some(at) = response.interact_pointer_pos() {
        let share = (at.x + 0.5 - xs.min) / xs.span().max(1.0);
        let frames_back = recording.frames_back_to(oldest + f64::from(share) * span);
        rewind::seek(world, frames_back);
    }
    response.on_hover_cursor(egui::CursorIcon::ResizeHorizontal);
}
