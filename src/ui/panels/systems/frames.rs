//! Choosing the frame to chart.

use super::{Request, chart::Chart};
use crate::{
    systems::{
        naming::milliseconds,
        profile::{Profile, TimedFrame},
    },
    timeline::{playback::Playback, rewind},
    ui::{
        kit::{
            theme::{self, icon},
            widgets,
        },
        shell::{system_links, systems_view::SystemsView},
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{self, Align2, Rect, Sense, Ui, WidgetInfo, WidgetType, vec2};
use std::{mem, sync::Arc};

/// Seconds for which a running game's frame stays, so that it can be read.
const REFRESH: f64 = 0.5;
const STRIP_HEIGHT: f32 = 30.0;
const WIDEST_BAR: f32 = 8.0;
/// A click this near to a spike is on it.
const REACH: f32 = 3.0;

#[derive(Default)]
pub struct Frames {
    shown: Option<Arc<TimedFrame>>,
    taken_at: f64,
    /// The time of play that the game is paused at.
    paused_at: Option<f64>,
    chart: Chart,
}

impl Frames {
    pub(super) fn show(&mut self, ui: &mut Ui, world: &mut World) -> Option<Request> {
        self.choose(ui, world);
        if let Some(clicked) = self.strip(ui, world.resource()) {
            let chosen = &mut world.resource_mut::<SystemsView>().frame;
            *chosen = Some(clicked)
                .filter(|new| !chosen.as_ref().is_some_and(|old| Arc::ptr_eq(old, new)));
        }
        let Some(frame) = &self.shown else {
            let next_step =
                "Systems are timed while the game runs with this panel or the Timeline open.";
            widgets::empty_state(ui, icon::TIMER, "This frame was not timed", next_step);
            return None;
        };
        let selected = world.resource::<SystemsView>().system;
        self.chart
            .show(ui, world.resource(), frame, selected)
            .map(Request::Follow)
    }

    pub(super) fn summary(&self, ui: &mut Ui, world: &mut World) -> Option<Request> {
        let frame = self.shown.as_ref()?;
        ui.horizontal(|ui| {
            ui.strong(format!("This frame took {}", milliseconds(frame.duration)));
            let chosen = &mut world.resource_mut::<SystemsView>().frame;
            if chosen.is_some() && ui.small_button("Follow the game").clicked() {
                *chosen = None;
            }
        });
        ui.spacing_mut().item_spacing.y = 0.0;
        system_links::breakdown(ui, world.resource(), frame, 10).map(Request::Follow)
    }

    fn choose(&mut self, ui: &Ui, world: &mut World) {
        let paused_at = world
            .resource::<Playback>()
            .is_paused
            .then(|| rewind::shown_time(world));
        if mem::replace(&mut self.paused_at, paused_at) != paused_at && paused_at.is_some() {
            world.resource_mut::<SystemsView>().frame = None;
        }
        let (profile, now) = (world.resource::<Profile>(), ui.input(|input| input.time));
        let is_due = now - self.taken_at > REFRESH && !ui.rect_contains_pointer(ui.max_rect());
        self.shown = match (&world.resource::<SystemsView>().frame, paused_at) {
            (Some(chosen), _) => Some(chosen.clone()),
            (None, Some(time)) => profile.frame_at(time).cloned(),
            (None, None) if is_due || self.shown.is_none() => {
                self.taken_at = now;
                profile.frames().back().cloned()
            }
            (None, None) => return,
        };
    }

    /// A bar for each timed frame. Returns the one that was clicked.
    fn strip(&self, ui: &mut Ui, profile: &Profile) -> Option<Arc<TimedFrame>> {
        let (whole, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), STRIP_HEIGHT), Sense::CLICK);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Slider, true, "Timed frames"));
        let (rect, frames) = (Chart::track_within(whole), profile.frames());
        let title = whole.left_center() + vec2(theme::PADDING, 0.0);
        ui.painter().text(
            title,
            Align2::LEFT_CENTER,
            "Frames",
            theme::small(),
            theme::MUTED,
        );
        ui.painter().rect_filled(rect, 0, theme::SUNKEN);
        let width = (rect.width() / frames.len() as f32).min(WIDEST_BAR);
        let left_of = |position: usize| rect.right() - (frames.len() - position) as f32 * width;
        let slowest = frames
            .iter()
            .map(|it| it.duration)
            .fold(f32::EPSILON, f32::max);
        let pointed = response.hover_pos().and_then(|at| {
            let is_near = |position: &usize| {
                (left_of(*position) + width / 2.0 - at.x).abs() <= REACH.max(width / 2.0)
            };
            let near = frames
                .iter()
                .enumerate()
                .filter(|(position, _)| is_near(position));
            near.map(|(_, frame)| frame)
                .max_by(|a, b| a.duration.total_cmp(&b.duration))
        });
        for (position, frame) in frames.iter().enumerate() {
            let is_marked = [pointed, self.shown.as_ref()]
                .into_iter()
                .flatten()
                .any(|it| Arc::ptr_eq(it, frame));
            let top = rect.bottom() - 1.0 - (rect.height() - 2.0) * frame.duration / slowest;
            let xs = left_of(position)..=left_of(position) + (width - 1.0).max(1.5);
            let color = if is_marked {
                theme::STRONG
            } else {
                theme::SELECTION
            };
            ui.painter()
                .rect_filled(Rect::from_x_y_ranges(xs, top..=rect.bottom()), 0, color);
        }
        let (frame, is_clicked) = (pointed?, response.clicked());
        response
            .on_hover_cursor(egui::CursorIcon::PointingHand)
            .on_hover_text_at_pointer(milliseconds(frame.duration));
        is_clicked.then(|| frame.clone())
    }
}
