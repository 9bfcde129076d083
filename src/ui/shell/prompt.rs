//! A question that holds the editor until it is answered.

use crate::ui::kit::{theme, widgets};
use bevy_egui::egui::{self, Id, Ui};

const WIDTH: f32 = 400.0;

pub fn frame(context: &egui::Context) -> egui::Frame {
    egui::Frame::window(&context.global_style()).inner_margin(16)
}

pub fn heading(ui: &mut Ui, title: &str) {
    ui.set_width(WIDTH.min(ui.ctx().content_rect().width() - 40.0).max(80.0));
    ui.spacing_mut().item_spacing.y = 10.0;
    ui.heading(title);
}

pub fn modal<T>(context: &egui::Context, title: &str, contents: impl FnOnce(&mut Ui) -> T) -> T {
    let shown = egui::Modal::new(Id::new("prompt"))
        .frame(frame(context))
        .show(context, |ui| {
            heading(ui, title);
            contents(ui)
        });
    shown.inner
}

/// A row of buttons, filled from the right. The first stands out.
pub fn buttons<A: Copy>(ui: &mut Ui, answers: &[(&str, A)]) -> Option<A> {
    let row = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = egui::vec2(12.0, 5.0);
        let mut buttons = answers.iter().enumerate();
        buttons
            .find(|(position, (label, _))| {
                ui.add(egui::Button::new(*label).selected(*position == 0))
                    .clicked()
            })
            .map(|(_, (_, answer))| *answer)
    };
    ui.horizontal(|ui| widgets::from_right(ui, row)).inner
}

pub fn escapes(context: &egui::Context) -> bool {
    context.input(|input| input.key_pressed(egui::Key::Escape))
}

pub fn warning(ui: &mut Ui, text: &str) {
    ui.horizontal_top(|ui| {
        ui.colored_label(theme::WARNING, theme::icon::WARNING);
        ui.add(egui::Label::new(text).wrap().selectable(true));
    });
}

/// A list that grows to this height, and then scrolls.
pub fn scrolling(name: &str, height: f32) -> egui::ScrollArea {
    egui::ScrollArea::vertical()
        .id_salt(name)
        .auto_shrink([false, true])
        .min_scrolled_height(height)
        .max_height(height)
}
