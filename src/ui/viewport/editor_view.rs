//! The editor's view of the world, and everything that the pointer can do in it.

mod axis_widget;
mod caption;
mod gizmo;
mod navigation;
mod page;
pub mod select;

use crate::{
    edit::selection::Selection,
    host::redirect::Picture,
    index::describe,
    ui::{
        kit::{
            theme::{self, Glyph},
            widgets,
        },
        shell::{focus::Focus, layout::Screen},
    },
    view::{
        markers::Markers,
        overlays::SELECTED,
        picking::MARKER_RADIUS,
        rig::{Rig, ViewSize},
    },
};
use bevy::prelude::{Vec2, World};
use bevy_egui::egui::{self, Align, Id, Pos2, Rect, Sense, Ui, emath::GuiRounding};

pub fn show(ui: &mut Ui, world: &mut World, screen: &Screen) {
    let pixels_per_point = ui.pixels_per_point();
    let rect = screen.editor_view.round_to_pixels(pixels_per_point);
    let points = Vec2::new(rect.width(), rect.height());
    let is_visible = points.min_element() >= 1.0;
    world.resource_mut::<Rig>().screen = is_visible.then_some(ViewSize {
        points,
        pixels_per_point,
    });
    if !is_visible {
        return;
    }
    widgets::within(
        ui,
        Id::new("editor view"),
        rect,
        egui::Layout::top_down(Align::Min),
        |ui| {
            let response = ui.interact(rect, ui.id().with("picture"), Sense::CLICK | Sense::DRAG);
            if response.hovered() {
                world.resource_mut::<Focus>().is_in_tree = false;
            }
            ui.painter().add(Picture::Editor.shape(rect));
            let is_navigating = navigation::steer(ui, world, &response);
            page::paint(ui, world, rect);
            paint_markers(ui, world, rect);
            let on_gizmo = gizmo::show(ui, world, &response, !is_navigating);
            select::pick_in_editor_view(ui, world, &response, is_navigating || on_gizmo);
            let area = screen.editor_area.intersect(rect);
            axis_widget::show(ui, world, area);
            caption::paint(
                ui,
                world,
                area,
                response.dragged_by(egui::PointerButton::Secondary),
            );
        },
    );
}

/// A point of the screen, from the view's top left.
fn in_view(view: Rect, at: Pos2) -> Vec2 {
    Vec2::new(at.x - view.left(), at.y - view.top())
}

fn paint_markers(ui: &Ui, world: &World, view: Rect) {
    let lens = world.resource::<Rig>().lens();
    for marker in &world.resource::<Markers>().0 {
        let Some(seen) = lens.project(marker.position) else {
            continue;
        };
        let centre = view.min + egui::vec2(seen.x, seen.y);
        let mut glyph: Glyph = theme::kind(marker.kind);
        if world.resource::<Selection>().contains(marker.entity) {
            glyph.color = theme::to_egui(SELECTED);
        }
        let ring = (1.0, glyph.color.gamma_multiply(0.5));
        // The game may draw something there with gizmos, which a plate would cover.
        if marker.kind != describe::Kind::Entity {
            ui.painter().circle(
                centre,
                MARKER_RADIUS,
                theme::SUNKEN.gamma_multiply(0.85),
                ring,
            );
        }
        widgets::paint_glyph(ui, centre, &glyph);
    }
}
