//! The tracks: painting them, and going where they are clicked or dragged.

use super::{
    lanes::{Lane, SelectionChanges},
    ruler::{Ruler, Zoom},
};
use crate::{
    timeline::{
        frame::Frame,
        playback::Playback,
        recording::{Recording, RecordingSettings},
        rewind::{self, Rewind},
    },
    ui::kit::theme,
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{self, Color32, Painter, Pos2, Rangef, Rect, Sense, Stroke, Ui, vec2};
use std::{collections::VecDeque, ops::Range};

const NAMES_WIDTH: f32 = 76.0;
const LINE: f32 = 13.0;
const RULER_HEIGHT: f32 = 16.0;
/// A pointer this near to an event is on it.
const REACH: f32 = 5.0;
const MARK_WIDTH: f32 = 2.0;
const SCROLL_TO_DOUBLE: f32 = 120.0;

#[derive(Resource, Default)]
pub struct Tracks {
    pub zoom: Zoom,
    selection: SelectionChanges,
    frames_back: usize,
}

struct Sheet<'w> {
    ruler: Ruler,
    frames: &'w VecDeque<Frame>,
    lanes: [(Lane, Rect); Lane::ALL.len()],
}

impl Tracks {
    pub fn show(&mut self, ui: &mut Ui, world: &mut World) {
        let (whole, present) = (length_kept(world), world.resource::<Playback>().now);
        let (area, shown) = (ui.available_rect_before_wrap(), rewind::shown_time(world));
        let strip = Rect::from_min_max(
            area.min + vec2(NAMES_WIDTH, 0.0),
            area.max - vec2(16.0, 4.0),
        );
        let (labels, rails) = strip.split_top_bottom_at_y(strip.top() + RULER_HEIGHT);
        let response = ui.interact(
            strip.expand2(vec2(REACH, 0.0)),
            ui.id().with("tracks"),
            Sense::CLICK | Sense::DRAG,
        );
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Slider, true, "Recorded frames")
        });
        self.zoom.magnify(1.0, 0.0, whole);
        let frames_back = world.resource::<Rewind>().frames_back();
        if std::mem::replace(&mut self.frames_back, frames_back) != frames_back {
            self.zoom.bring_into_view(present - shown, whole);
        }
        if let Some(at) = response.hover_pos() {
            self.follow_wheel(
                ui,
                Ruler::new(rails, self.zoom, present, whole),
                at,
                present,
                whole,
            );
        }
        self.selection.update(world);
        let recording = world.resource::<Recording>();
        let sheet = Sheet::new(
            Ruler::new(rails, self.zoom, present, whole),
            recording.frames(),
        );
        sheet.paint(ui, area, labels, &self.selection);
        let cursor = Rangef::point(sheet.ruler.x_of(shown)).expand(1.0);
        let painter = ui.painter_at(rails.expand(2.0));
        painter.rect_filled(
            rails.with_min_x(cursor.max.max(rails.left())),
            0,
            theme::PANEL.gamma_multiply(0.55),
        );
        painter.rect_filled(
            Rect::from_x_y_ranges(cursor, rails.y_range().expand(2.0)),
            1,
            theme::STRONG,
        );

        let pointer = response.interact_pointer_pos().or(response.hover_pos());
        let event = pointer.and_then(|at| sheet.event_at(at, &self.selection));
        let event = event.filter(|_| !ui.input(|it| it.pointer.is_decidedly_dragging()));
        let wanted = response.interact_pointer_pos().map(|at| match event {
            Some((_, frame)) => recording.frame_count() - 1 - frame,
            None => recording.frames_back_to(sheet.ruler.time_at(at.x + 0.5)),
        });
        if let Some(((lane, frame), time)) =
            event.zip(event.and_then(|(_, it)| recording.time_of(it)))
        {
            painter.vline(
                sheet.ruler.x_of(time),
                rails.y_range(),
                Stroke::new(1.0, theme::MUTED),
            );
            egui::Tooltip::for_widget(&response)
                .at_pointer()
                .gap(14.0)
                .show(|ui| {
                    lane.describe(world, frame, &self.selection)
                        .into_iter()
                        .for_each(|line| drop(ui.label(line)));
                    ui.weak(format!("{:.2} s ago", present - time));
                });
        }
        response.on_hover_cursor(match event {
            Some((lane, _)) if lane != Lane::FrameTime => egui::CursorIcon::PointingHand,
            _ => egui::CursorIcon::ResizeHorizontal,
        });
        if let Some(frames_back) = wanted {
            rewind::seek(world, frames_back);
        }
    }

    fn follow_wheel(&mut self, ui: &Ui, ruler: Ruler, at: Pos2, present: f64, whole: f64) {
        let (scroll, pinch) = ui.input(|it| (it.smooth_scroll_delta, it.zoom_delta()));
        let factor = (scroll.y / SCROLL_TO_DOUBLE).exp2() * pinch;
        self.zoom
            .magnify(factor.into(), present - ruler.time_at(at.x), whole);
        self.zoom.pan(
            f64::from(scroll.x / ruler.rect.width().max(1.0)) * ruler.length,
            whole,
        );
    }
}

pub fn length_kept(world: &World) -> f64 {
    world.resource::<RecordingSettings>().seconds.into()
}

impl<'w> Sheet<'w> {
    fn new(ruler: Ruler, frames: &'w VecDeque<Frame>) -> Self {
        let unit = ruler.rect.height() / Lane::ALL.iter().map(|it| it.weight()).sum::<f32>();
        let mut bottom = ruler.rect.top();
        let lanes = Lane::ALL.map(|lane| {
            let top = bottom;
            bottom += unit * lane.weight();
            (
                lane,
                ruler
                    .rect
                    .with_min_y(top.round())
                    .with_max_y(bottom.round() - 1.0),
            )
        });
        Self {
            ruler,
            frames,
            lanes,
        }
    }

    fn frames_within(&self, xs: Rangef) -> Range<usize> {
        let count = |x| {
            self.frames
                .partition_point(|frame| frame.time < self.ruler.time_at(x))
        };
        count(xs.min)..count(xs.max).max(count(xs.min))
    }

    /// The nearest, or among frame times the slowest.
    fn event_at(&self, at: Pos2, selection: &SelectionChanges) -> Option<(Lane, usize)> {
        let (lane, _) = *self
            .lanes
            .iter()
            .find(|(_, rect)| rect.y_range().expand(0.5).contains(at.y))?;
        let near = self.frames_within(Rangef::point(at.x).expand(REACH));
        let events = near.clone().zip(self.frames.range(near));
        let events = events.filter(|(_, frame)| lane.has_event(frame, selection));
        let rank = |frame: &Frame| {
            let slowness = (lane == Lane::FrameTime).then_some(frame.duration.as_millis());
            (
                slowness,
                -((self.ruler.x_of(frame.time) - at.x).abs() * 100.0) as i32,
            )
        };
        events
            .max_by_key(|(_, frame)| rank(frame))
            .map(|(frame, _)| (lane, frame))
    }

    fn paint(&self, ui: &Ui, area: Rect, labels: Rect, selection: &SelectionChanges) {
        let start = self
            .frames
            .front()
            .map_or(0.0, |it| self.ruler.x_of(it.time));
        for (lane, rect) in self.lanes {
            let name = match lane {
                Lane::FrameTime => {
                    egui::pos2(area.left() + theme::PADDING, rect.top() + LINE / 2.0)
                }
                _ => egui::pos2(area.left() + theme::PADDING, rect.center().y),
            };
            ui.painter().text(
                name,
                egui::Align2::LEFT_CENTER,
                lane.name(),
                theme::small(),
                theme::MUTED,
            );
            ui.painter()
                .rect_filled(rect, 0, theme::SUNKEN.gamma_multiply(0.4));
            ui.painter()
                .rect_filled(rect.with_min_x(start.max(rect.left())), 0, theme::SUNKEN);
        }
        self.ruler.paint(ui.painter(), labels);
        let painter = ui.painter_at(self.ruler.rect.expand2(vec2(1.0, 0.0)));
        let visible = self.frames_within(self.ruler.rect.x_range().expand(REACH));
        let slowest = self
            .frames
            .range(visible.clone())
            .map(|it| it.duration)
            .max()
            .unwrap_or_default();
        // All the frames of one stripe make one mark, so the cost does not grow with the record.
        let mut rest = visible;
        while let Some(first) = self.frames.get(rest.start).filter(|_| !rest.is_empty()) {
            let x = (self.ruler.x_of(first.time) / MARK_WIDTH).floor() * MARK_WIDTH;
            let end = self
                .frames_within(Rangef::point(x + MARK_WIDTH))
                .end
                .max(rest.start + 1)
                .min(rest.end);
            let stripe = Stripe {
                frames: self.frames.range(rest.start..end),
                xs: Rangef::new(x, x + MARK_WIDTH),
                start: self.ruler.x_of(
                    self.frames
                        .get(rest.start.wrapping_sub(1))
                        .unwrap_or(first)
                        .time,
                ),
            };
            for (lane, rect) in self.lanes {
                stripe.paint(
                    &painter,
                    lane,
                    rect.y_range(),
                    slowest.as_secs_f32(),
                    selection,
                );
            }
            rest.start = end;
        }
        let [(_, rect), ..] = self.lanes;
        if rect.height() >= 2.0 * LINE {
            let scale = format!("to {:.0} ms", slowest.as_secs_f32() * 1e3);
            let at = egui::pos2(area.left() + theme::PADDING, rect.top() + 1.5 * LINE);
            ui.painter().text(
                at,
                egui::Align2::LEFT_CENTER,
                scale,
                theme::small(),
                theme::FAINT,
            );
        }
    }
}

struct Stripe<'w> {
    frames: std::collections::vec_deque::Iter<'w, Frame>,
    xs: Rangef,
    /// Where the frame before ended.
    start: f32,
}

impl Stripe<'_> {
    fn paint(
        &self,
        painter: &Painter,
        lane: Lane,
        ys: Rangef,
        slowest: f32,
        selection: &SelectionChanges,
    ) {
        let mut frames = self.frames.clone();
        let fill = |xs: Rangef, top: f32, bottom: f32, color: Color32| {
            painter.rect_filled(Rect::from_x_y_ranges(xs, top..=bottom), 0, color);
        };
        // Up close a frame is a bar of its own width, with a gap to the next.
        let gap = if self.xs.min - self.start > 10.0 * MARK_WIDTH {
            3.0
        } else {
            0.0
        };
        let whole = Rangef::new((self.start + gap).min(self.xs.min), self.xs.max);
        match lane {
            Lane::FrameTime => {
                let longest = frames.map(|it| it.duration).max().unwrap_or_default();
                let share = longest.as_secs_f32() / slowest.max(f32::EPSILON);
                fill(
                    whole,
                    ys.max - 1.0 - (ys.span() - 3.0) * share,
                    ys.max,
                    theme::SELECTION,
                );
            }
            Lane::Entities => {
                // A thousand fill the track.
                let height =
                    |count: u32| (0.4 + (count as f32).log10() / 5.0).min(1.0) * ys.span() / 2.0;
                let (spawned, despawned) =
                    frames.fold((0, 0), |(a, b), it| (a + it.spawned, b + it.despawned));
                if spawned > 0 {
                    fill(
                        self.xs,
                        ys.center() - height(spawned),
                        ys.center(),
                        lane.color(),
                    );
                }
                if despawned > 0 {
                    fill(
                        self.xs,
                        ys.center(),
                        ys.center() + height(despawned),
                        theme::ERROR,
                    );
                }
            }
            _ if !frames.any(|frame| lane.has_event(frame, selection)) => {}
            Lane::Selection => fill(whole, ys.center() - 2.0, ys.center() + 2.0, lane.color()),
            _ => fill(
                self.xs.expand(0.5),
                ys.min + 2.0,
                ys.max - 2.0,
                lane.color(),
            ),
        }
    }
}
