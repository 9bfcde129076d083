//! Which stretch of the record is in view, and the seconds along it.

use crate::ui::kit::theme;
use bevy_egui::egui::{Align2, Painter, Rect, Stroke, pos2};

const SHORTEST: f64 = 0.2;
const LABEL_SPACING: f32 = 64.0;
const STEPS: [f64; 12] = [
    0.02, 0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, 10.0, 30.0, 60.0, 120.0,
];

/// In seconds before the present, so that it moves along with a running game.
#[derive(Clone, Copy, Default)]
pub struct Zoom {
    /// `None` for all that is kept.
    length: Option<f64>,
    right_edge: f64,
}

impl Zoom {
    pub fn is_in(self) -> bool {
        self.length.is_some()
    }

    pub fn is_at_its_closest(self) -> bool {
        self.length == Some(SHORTEST)
    }

    /// The moment `around` stays where it is.
    pub fn magnify(&mut self, factor: f64, around: f64, whole: f64) {
        let before = self.length.unwrap_or(whole);
        let length = (before / factor).max(SHORTEST);
        self.right_edge = around - (around - self.right_edge) * length / before;
        self.length = Some(length).filter(|it| *it < whole);
        self.pan(0.0, whole);
    }

    pub fn pan(&mut self, by: f64, whole: f64) {
        let room = whole - self.length.unwrap_or(whole);
        self.right_edge = (self.right_edge + by).min(room).max(0.0);
    }

    pub fn bring_into_view(&mut self, moment: f64, whole: f64) {
        let (right, left) = (
            self.right_edge,
            self.right_edge + self.length.unwrap_or(whole),
        );
        self.pan(moment - moment.min(left).max(right), whole);
    }
}

/// Places times of play along a rectangle.
#[derive(Clone, Copy)]
pub struct Ruler {
    pub rect: Rect,
    present: f64,
    end: f64,
    pub length: f64,
}

impl Ruler {
    pub fn new(rect: Rect, zoom: Zoom, present: f64, whole: f64) -> Self {
        Self {
            rect,
            present,
            end: present - zoom.right_edge,
            length: zoom.length.unwrap_or(whole),
        }
    }

    pub fn x_of(self, time: f64) -> f32 {
        self.rect.right() - ((self.end - time) / self.length) as f32 * self.rect.width()
    }

    pub fn time_at(self, x: f32) -> f64 {
        self.end - f64::from((self.rect.right() - x) / self.rect.width().max(1.0)) * self.length
    }

    /// Labels in `strip`, and a line down the tracks from each.
    pub fn paint(self, painter: &Painter, strip: Rect) {
        let most = f64::from(self.rect.width() / LABEL_SPACING);
        let step = STEPS
            .into_iter()
            .find(|step| self.length / step <= most)
            .unwrap_or(300.0);
        let nearest = self.present - self.end;
        for count in
            (nearest / step - 1e-6).ceil() as u32..=((nearest + self.length) / step + 1e-6) as u32
        {
            let ago = f64::from(count) * step;
            let x = self.x_of(self.present - ago);
            painter.vline(x, self.rect.y_range(), Stroke::new(1.0, theme::RAISED));
            let label = match count {
                0 => "now".into(),
                _ => format!("−{} s", (ago * 100.0).round() / 100.0),
            };
            painter.text(
                pos2(x, strip.center().y),
                Align2::CENTER_CENTER,
                label,
                theme::small(),
                theme::MUTED,
            );
        }
    }
}
