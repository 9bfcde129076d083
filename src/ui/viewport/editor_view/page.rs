//! The game's window within the editor's view, for a game that is all UI.

use crate::{
    host::redirect::Picture,
    ui::{kit::theme, viewport::outlines},
    view::rig::Rig,
};
use bevy::prelude::{Vec3, World};
use bevy_egui::egui::{self, Rect, Stroke, StrokeKind, Ui};

pub fn paint(ui: &Ui, world: &World, view: Rect) {
    let rig = world.resource::<Rig>();
    let Some(page) = rig.page else { return };
    let lens = rig.lens();
    let on_screen = |point: Vec3| {
        lens.project(point)
            .map(|seen| view.min + egui::vec2(seen.x, seen.y))
    };
    let ends = [page.area().min, page.area().max].map(|end| on_screen(end.extend(0.0)));
    let [Some(from), Some(to)] = ends else { return };
    let whole = Rect::from_two_pos(from, to);
    ui.painter().extend(Picture::Game.part(whole, view));
    ui.painter().rect_stroke(
        whole,
        0,
        Stroke::new(1.0, theme::MUTED),
        StrokeKind::Outside,
    );
    outlines::paint(ui.painter(), world, |at| on_screen(page.in_world(at)));
}
