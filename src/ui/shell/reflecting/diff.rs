//! A proposal's diff and what it leaves out, as two lists of lines.

use crate::{
    source::reflect::job::Proposal,
    ui::{kit::theme, shell::prompt},
};
use bevy_egui::egui::{self, Color32, RichText, Ui};

const LINE_HEIGHT: f32 = 16.0;

pub struct Listing {
    diff: Vec<Line>,
    left_out: Vec<String>,
    cautions: Vec<String>,
    shows_left_out: bool,
}

struct Line {
    text: String,
    color: Color32,
}

impl Listing {
    pub fn of(Proposal { files, report, .. }: &Proposal) -> Self {
        let mut diff = Vec::new();
        for file in files {
            let line = |text: &str, color| Line {
                text: text.replace('\t', "    "),
                color,
            };
            diff.extend((!diff.is_empty()).then(|| line("", theme::MUTED)));
            diff.push(line(&file.name, theme::ACCENT));
            diff.extend(file.lines.iter().map(|text| match text.chars().next() {
                Some('+') => line(text, theme::PLAYING),
                Some('-') => line(text, theme::ERROR),
                Some('@') => line(text, theme::FAINT),
                _ => line(text, theme::MUTED),
            }));
        }
        Self {
            shows_left_out: diff.is_empty(),
            diff,
            left_out: report.left_out.iter().map(ToString::to_string).collect(),
            cautions: report.cautions.clone(),
        }
    }

    pub fn show(&mut self, ui: &mut Ui, height: f32) {
        let others = self.left_out.len() + self.cautions.len();
        if others > 0 && !self.diff.is_empty() {
            ui.horizontal(|ui| {
                ui.selectable_value(&mut self.shows_left_out, false, "Changes");
                ui.selectable_value(
                    &mut self.shows_left_out,
                    true,
                    format!("Left out, and notes ({others})"),
                );
            });
        }
        if self.shows_left_out && others == 0 {
            return;
        }
        let frame = egui::Frame::NONE
            .fill(theme::SUNKEN)
            .corner_radius(theme::CORNER)
            .inner_margin(8);
        frame.show(ui, |ui| match self.shows_left_out {
            true => self.show_left_out(ui, height),
            false => self.show_diff(ui, height),
        });
    }

    /// With two lists it has its full height, so that the buttons under it stay in place.
    fn area(&self, name: &str, height: f32) -> egui::ScrollArea {
        let is_alone = self.diff.is_empty() || self.left_out.is_empty() && self.cautions.is_empty();
        prompt::scrolling(name, height).auto_shrink([false, is_alone])
    }

    fn show_left_out(&self, ui: &mut Ui, height: f32) {
        ui.spacing_mut().item_spacing.y = 4.0;
        self.area("left out", height).show(ui, |ui| {
            self.cautions.iter().for_each(|it| prompt::warning(ui, it));
            for line in &self.left_out {
                ui.add(egui::Label::new(line).wrap().selectable(true));
            }
        });
    }

    fn show_diff(&self, ui: &mut Ui, height: f32) {
        ui.spacing_mut().item_spacing.y = 0.0;
        let area = self.area("diff", height).hscroll(true);
        area.show_rows(ui, LINE_HEIGHT, self.diff.len(), |ui, rows| {
            for Line { text, color } in self.diff.get(rows).into_iter().flatten() {
                let text = RichText::new(text)
                    .monospace()
                    .color(*color)
                    .line_height(Some(LINE_HEIGHT));
                ui.add(egui::Label::new(text).extend());
            }
        });
    }
}
