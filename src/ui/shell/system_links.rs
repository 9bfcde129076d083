//! Systems as text to click, wherever the interface names them.

use super::systems_view::Link;
use crate::{
    host::wrapping::SystemIndex,
    systems::{catalog::Catalog, naming::milliseconds, profile::TimedFrame},
    ui::kit::{theme, widgets},
};
use bevy_egui::egui::{self, RichText, Ui};

/// A system's name, to click for its page.
pub fn system_link(ui: &mut Ui, catalog: &Catalog, index: SystemIndex) -> Option<Link> {
    let system = catalog.system(index)?;
    let response = widgets::link(ui, &system.name).on_hover_ui(|ui| {
        ui.monospace(&system.path);
        ui.weak(format!("In {}", catalog.schedule_name(system)));
    });
    response.clicked().then_some(Link::System(index))
}

/// Where a frame's time went: its dearest systems, and the wait.
pub fn breakdown(ui: &mut Ui, catalog: &Catalog, frame: &TimedFrame, count: usize) -> Option<Link> {
    let mut link = None;
    let mut line = |seconds: f32, name: &mut dyn FnMut(&mut Ui)| {
        ui.horizontal(|ui| {
            let size = egui::vec2(62.0, ui.spacing().interact_size.y);
            ui.allocate_ui_with_layout(
                size,
                egui::Layout::right_to_left(egui::Align::Center),
                |ui| {
                    ui.set_min_width(size.x);
                    ui.label(milliseconds(seconds))
                },
            );
            name(ui);
        });
    };
    let shares = frame.dearest(count);
    let dearer = shares.partition_point(|share| share.seconds > frame.waiting());
    for position in 0..=shares.len() {
        if position == dearer {
            let text = RichText::new("drawing and waiting").color(theme::MUTED);
            line(frame.waiting(), &mut |ui| drop(ui.label(text.clone())));
        }
        if let Some(share) = shares.get(position) {
            line(share.seconds, &mut |ui| {
                link = system_link(ui, catalog, share.system).or(link.take())
            });
        }
    }
    link
}
