//! Outlines of the selected UI nodes, in whichever view shows the game's window.

use crate::{
    edit::selection::Selection,
    ui::kit::theme,
    view::{nodes, overlays::SELECTED},
};
use bevy::prelude::{Vec2, World};
use bevy_egui::egui::{Painter, Pos2, Shape, Stroke};

const MOST_OUTLINES: usize = 256;

/// `on_screen` says where a point of the game's window is shown.
pub fn paint(painter: &Painter, world: &World, on_screen: impl Fn(Vec2) -> Option<Pos2>) {
    let selected = world
        .resource::<Selection>()
        .entities()
        .iter()
        .take(MOST_OUTLINES);
    for corners in selected.filter_map(|entity| nodes::node_corners(world, *entity)) {
        let points = corners.into_iter().filter_map(&on_screen).collect();
        painter.add(Shape::closed_line(
            points,
            Stroke::new(1.5, theme::to_egui(SELECTED)),
        ));
    }
}
