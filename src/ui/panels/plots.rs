//! Watched values over time.

use super::Additions;
use crate::{
    timeline::{
        playback::Playback,
        recording::{Recording, RecordingSettings},
        rewind,
        watches::{Watch, Watches},
    },
    ui::{
        kit::{
            figures::short_number,
            number::NumberField,
            theme::{self, icon},
            widgets,
        },
        shell::drawer::{DrawerPanel, PLOTS},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Align, Ui};
use egui_plot::{AxisHints, HLine, Line, LineStyle, Plot, PlotPoints, VLine};

const NARROWEST: f32 = 380.0;

/// The stretch of time on show, in seconds from the present.
#[derive(Clone, Copy)]
struct Span {
    present: f64,
    length: f64,
    cursor: f64,
}

pub(super) fn register(editor: &mut Additions) {
    editor.panels.push(DrawerPanel::new(PLOTS, show));
}

fn show(ui: &mut Ui, world: &mut World) {
    let count = world.resource::<Watches>().0.len();
    if count == 0 {
        return widgets::empty_state(
            ui,
            icon::CHART_LINE,
            "Nothing is plotted",
            "Right-click the label of a number or vector in the inspector.",
        );
    }
    let present = world.resource::<Playback>().now;
    let span = Span {
        present,
        length: world.resource::<RecordingSettings>().seconds.into(),
        cursor: rewind::shown_time(world) - present,
    };
    let size = egui::vec2(
        (ui.available_width() / count as f32).max(NARROWEST),
        ui.available_height() - 4.0,
    );
    let mut clicked = None;
    egui::ScrollArea::horizontal().show(ui, |ui| {
        ui.horizontal_top(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            world.resource_mut::<Watches>().0.retain_mut(|watch| {
                let (id, rect) = (ui.id().with(&watch.field), ui.allocate_space(size).1);
                widgets::within(
                    ui,
                    id,
                    rect.shrink2(egui::vec2(4.0, 0.0)),
                    egui::Layout::top_down(Align::Min),
                    |ui| {
                        let is_kept = widgets::bar(ui, "title", theme::BAR - 4.0, |ui| {
                            heading(ui, watch, span)
                        });
                        clicked = plot(ui, watch, span).or(clicked);
                        is_kept
                    },
                )
            });
        });
    });
    let recording = world.resource::<Recording>();
    if let Some(time) = clicked.filter(|_| recording.frame_count() > 1) {
        rewind::seek(world, recording.frames_back_to(present + time));
    }
}

/// Returns whether the plot is still wanted.
fn heading(ui: &mut Ui, watch: &mut Watch, span: Span) -> bool {
    let shown = watch
        .samples
        .iter()
        .rev()
        .find(|sample| sample.time - span.present <= span.cursor + 1e-9);
    let values = shown
        .map(|sample| sample.values.clone())
        .unwrap_or_default();
    widgets::from_right(ui, |ui| {
        let is_closed = widgets::icon_button(ui, icon::X, "Remove the plot", false)
            .on_hover_text("Remove the plot")
            .clicked();
        if let Some(threshold) = &mut watch.threshold {
            NumberField::new("Threshold", *threshold)
                .speed(0.02)
                .edit(ui, 64.0, threshold);
        }
        let mut pauses = watch.threshold.is_some();
        ui.checkbox(&mut pauses, "Pause at")
            .on_hover_text("Pauses the game when the value crosses this.");
        watch.threshold = pauses.then(|| {
            watch
                .threshold
                .or(values.first().copied())
                .unwrap_or_default()
        });
        let values: Vec<_> = values.into_iter().map(short_number).collect();
        widgets::paint_text(
            ui,
            ui.available_rect_before_wrap(),
            &format!("{}: {}", watch.label, values.join(", ")),
            theme::TEXT,
        );
        !is_closed
    })
}

/// Returns the time that the pointer is held on.
fn plot(ui: &mut Ui, watch: &Watch, span: Span) -> Option<f64> {
    let plot = Plot::new("plot")
        .allow_drag(false)
        .allow_zoom(false)
        .allow_scroll(false)
        .allow_boxed_zoom(false)
        .show_grid([false, true])
        .include_x(-span.length)
        .include_x(0.0)
        .set_margin_fraction(egui::vec2(0.01, 0.1))
        .x_axis_formatter(|mark, _| format!("{} s", mark.value))
        .custom_y_axes(vec![
            AxisHints::new_y()
                .min_thickness(34.0)
                .label_spacing(11.0..=14.0),
        ]);
    let shown = plot.show(ui, |plot| {
        let axes = watch.samples.back().map_or(0, |sample| sample.values.len());
        for axis in 0..axes {
            let points = watch
                .samples
                .iter()
                .filter_map(|sample| Some([sample.time - span.present, *sample.values.get(axis)?]));
            let points: PlotPoints = points
                .filter(|[time, value]| *time >= -span.length && value.abs() < 1e30)
                .collect();
            plot.line(Line::new("", points).color(if axes == 1 {
                theme::ACCENT
            } else {
                theme::axis(axis)
            }));
        }
        if let Some(threshold) = watch.threshold.filter(|threshold| threshold.abs() < 1e30) {
            plot.hline(
                HLine::new("", threshold)
                    .color(theme::WARNING)
                    .style(LineStyle::dashed_dense()),
            );
        }
        plot.vline(VLine::new("", span.cursor).color(theme::STRONG));
        plot.pointer_coordinate()
    });
    shown
        .inner
        .filter(|_| shown.response.is_pointer_button_down_on())
        .map(|point| point.x)
}
