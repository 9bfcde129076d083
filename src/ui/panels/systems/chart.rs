//! One frame, as threads against time.

use crate::{
    host::wrapping::{SystemIndex, stopwatch::Part},
    systems::{
        catalog::{Catalog, ScheduleIndex},
        naming::milliseconds,
        profile::{Run, TimedFrame},
        trace::lane_name,
    },
    ui::{
        kit::{theme, widgets},
        shell::systems_view::Link,
    },
};
use bevy_egui::egui::{
    self, Align2, Color32, Rangef, Rect, Response, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2,
};

const NAMES_WIDTH: f32 = 80.0;
const RULER_HEIGHT: f32 = 16.0;
const TALLEST_ROW: f32 = 22.0;
const NARROWEST_WITH_NAME: f32 = 28.0;
const LABEL_SPACING: f32 = 80.0;
const SCROLL_TO_DOUBLE: f32 = 120.0;
const LEAST_SHARE: f32 = 1e-4;

/// The stretch in view, as shares of the frame.
pub struct Chart {
    start: f32,
    length: f32,
}

impl Default for Chart {
    fn default() -> Self {
        Self {
            start: 0.0,
            length: 1.0,
        }
    }
}

/// Places times and lanes in a rectangle. The first row is for the schedules.
struct Grid {
    rect: Rect,
    seconds: Rangef,
    row_height: f32,
    /// The first row of each lane, and then the number of rows.
    rows: Vec<usize>,
}

/// One run of a schedule's systems.
struct Stretch {
    schedule: ScheduleIndex,
    seconds: Rangef,
}

impl Chart {
    /// Without the margins, and the names at the left.
    pub fn track_within(rect: Rect) -> Rect {
        Rect::from_min_max(
            rect.min + vec2(NAMES_WIDTH, 0.0),
            rect.max - vec2(theme::PADDING, 2.0),
        )
    }

    pub fn show(
        &mut self,
        ui: &mut Ui,
        catalog: &Catalog,
        frame: &TimedFrame,
        selected: Option<SystemIndex>,
    ) -> Option<Link> {
        let area = ui.available_rect_before_wrap();
        let track = Self::track_within(area);
        let response = ui.interact(track, ui.id().with("chart"), Sense::CLICK | Sense::DRAG);
        response.widget_info(|| WidgetInfo::labeled(WidgetType::Other, true, "Chart of the frame"));
        self.pan_and_zoom(ui, &response);
        let busy = frame.busy().max(1e-6);
        let seconds = Rangef::new(self.start * busy, (self.start + self.length) * busy);
        let grid = Grid::new(track.with_min_y(track.top() + RULER_HEIGHT), seconds, frame);
        grid.paint_lanes(ui, area.left() + theme::PADDING);
        ui.shrink_clip_rect(track);
        grid.paint_ruler(ui);

        let (pointer, mut pointed) = (response.hover_pos(), None);
        for Stretch { schedule, seconds } in stretches(catalog, frame) {
            let (rect, name) = (
                grid.block(seconds, 0),
                catalog.schedule(schedule).map_or("", |it| &it.name),
            );
            paint_block(ui, rect, name, theme::FIELD);
            if pointer.is_some_and(|at| rect.contains(at)) {
                response
                    .clone()
                    .on_hover_text_at_pointer(format!("{name}: {}", milliseconds(seconds.span())));
            }
        }
        for run in frame
            .runs
            .iter()
            .filter(|run| seconds.intersects(Rangef::new(run.start, run.end)))
        {
            let Some(system) = catalog.system(run.system) else {
                continue;
            };
            let rect = grid.block(Rangef::new(run.start, run.end), grid.row_of(run));
            let strength = if run.part == Part::Body { 0.55 } else { 0.3 };
            paint_block(
                ui,
                rect,
                &system.name,
                theme::PANEL.lerp_to_gamma(theme::party(system.party), strength),
            );
            if selected == Some(run.system) {
                ui.painter()
                    .rect_stroke(rect, 1, (1.0, theme::STRONG), egui::StrokeKind::Outside);
            }
            pointed = pointer
                .filter(|at| rect.expand2(vec2(1.0, 0.0)).contains(*at))
                .and(Some(run))
                .or(pointed);
        }
        let (run, is_clicked) = (pointed?, response.clicked());
        response.on_hover_ui_at_pointer(|ui| describe(ui, catalog, run));
        is_clicked.then_some(Link::System(run.system))
    }

    fn pan_and_zoom(&mut self, ui: &Ui, response: &Response) {
        let (rect, mut shift) = (response.rect, response.drag_delta().x);
        if let Some(at) = response.hover_pos() {
            let (scroll, pinch) = ui.input(|it| (it.smooth_scroll_delta, it.zoom_delta()));
            let length = (self.length / (scroll.y / SCROLL_TO_DOUBLE).exp2() / pinch)
                .clamp(LEAST_SHARE, 1.0);
            self.start += (self.length - length) * (at.x - rect.left()) / rect.width().max(1.0);
            (self.length, shift) = (length, shift + scroll.x);
        }
        self.start = (self.start - self.length * shift / rect.width().max(1.0))
            .min(1.0 - self.length)
            .max(0.0);
    }
}

impl Grid {
    fn new(rect: Rect, seconds: Rangef, frame: &TimedFrame) -> Self {
        let mut heights = vec![1];
        for run in &frame.runs {
            heights.resize(heights.len().max(usize::from(run.lane) + 1), 1);
            if let Some(height) = heights.get_mut(usize::from(run.lane)) {
                *height = (usize::from(run.depth) + 1).max(*height);
            }
        }
        let mut rows = vec![1];
        let mut count = 1;
        rows.extend(heights.iter().map(|height| {
            count += height;
            count
        }));
        let row_height = (rect.height() / count as f32).min(TALLEST_ROW);
        Self {
            rect,
            seconds,
            row_height,
            rows,
        }
    }

    fn row_of(&self, run: &Run) -> usize {
        self.rows.get(usize::from(run.lane)).unwrap_or(&1) + usize::from(run.depth)
    }

    fn x_of(&self, seconds: f32) -> f32 {
        egui::remap(seconds, self.seconds, self.rect.x_range())
    }

    fn ys_of(&self, rows: std::ops::Range<usize>) -> Rangef {
        let [top, bottom] =
            [rows.start, rows.end].map(|row| self.rect.top() + row as f32 * self.row_height);
        Rangef::new(top.round(), bottom.round() - 1.0)
    }

    fn block(&self, seconds: Rangef, row: usize) -> Rect {
        let [left, right] = [seconds.min, seconds.max].map(|it| self.x_of(it));
        let left = left.max(self.rect.left() - 1.0);
        let right = right.min(self.rect.right() + 1.0);
        Rect::from_x_y_ranges(
            left..=(right - 0.5).max(left + 1.0),
            self.ys_of(row..row + 1),
        )
    }

    fn paint_lanes(&self, ui: &Ui, left: f32) {
        let lanes = self.rows.iter().zip(self.rows.iter().skip(1)).enumerate();
        let lanes = lanes.map(|(lane, (first, next))| (lane_name(lane), *first..*next));
        for (name, rows) in [("Schedule".into(), 0..1)].into_iter().chain(lanes) {
            let ys = self.ys_of(rows);
            ui.painter().rect_filled(
                Rect::from_x_y_ranges(self.rect.x_range(), ys),
                0,
                theme::SUNKEN,
            );
            if ys.span() >= 9.0 {
                let at = pos2(left, ys.min + self.row_height / 2.0);
                ui.painter()
                    .text(at, Align2::LEFT_CENTER, name, theme::small(), theme::MUTED);
            }
        }
    }

    fn paint_ruler(&self, ui: &Ui) {
        let least = self.seconds.span() * LABEL_SPACING / self.rect.width().max(LABEL_SPACING);
        let power = 10_f32.powf(least.log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .map(|it| it * power)
            .find(|it| *it >= least);
        let step = step.unwrap_or(10.0 * power);
        let decimals = (-(step * 1e3).log10() - 0.01).ceil().max(0.0) as usize;
        for count in (self.seconds.min / step).ceil() as u32..=(self.seconds.max / step) as u32 {
            let seconds = count as f32 * step;
            let (x, label) = (
                self.x_of(seconds),
                format!("{:.decimals$} ms", seconds * 1e3),
            );
            let rows = self.ys_of(0..self.rows.last().copied().unwrap_or_default());
            ui.painter().vline(
                x,
                self.rect.top() - RULER_HEIGHT..=rows.max,
                (1.0, theme::RAISED),
            );
            if x + LABEL_SPACING / 2.0 < self.rect.right() {
                let at = pos2(x + 3.0, self.rect.top() - RULER_HEIGHT / 2.0);
                ui.painter()
                    .text(at, Align2::LEFT_CENTER, label, theme::small(), theme::MUTED);
            }
        }
    }
}

/// The innermost schedule at each moment.
fn stretches(catalog: &Catalog, frame: &TimedFrame) -> Vec<Stretch> {
    let mut all: Vec<Stretch> = Vec::new();
    for run in &frame.runs {
        let Some(schedule) = catalog.system(run.system).map(|it| it.schedule) else {
            continue;
        };
        match all.last_mut() {
            Some(last) if last.schedule == schedule => {
                last.seconds.max = last.seconds.max.max(run.end)
            }
            last => {
                let start = last.map_or(run.start, |it| it.seconds.max.max(run.start));
                all.push(Stretch {
                    schedule,
                    seconds: Rangef::new(start, run.end.max(start)),
                });
            }
        }
    }
    all
}

fn paint_block(ui: &Ui, rect: Rect, name: &str, fill: Color32) {
    ui.painter().rect_filled(rect, 0, fill);
    if rect.width() >= NARROWEST_WITH_NAME && rect.height() >= 13.0 {
        widgets::paint_text(ui, rect.shrink2(vec2(3.0, 0.0)), name, theme::STRONG);
    }
}

fn describe(ui: &mut Ui, catalog: &Catalog, run: &Run) {
    let (name, whole) = (catalog.name(run.system), run.end - run.start);
    ui.strong(match run.part {
        Part::Body => name.into(),
        Part::Commands => format!("The commands of {name}"),
    });
    ui.label(match run.own < whole {
        true => format!(
            "{}, and {} in the systems that it ran",
            milliseconds(run.own),
            milliseconds(whole - run.own)
        ),
        false => milliseconds(whole),
    });
    if let Some(system) = catalog.system(run.system) {
        ui.weak(format!("In {}", catalog.schedule_name(system)));
    }
}
