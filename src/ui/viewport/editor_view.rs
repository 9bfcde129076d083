//! The editor's view of the world, and everything that the pointer can do in it.

mod axis_widget;
mod gizmo;
mod navigation;
mod page;
pub mod select;

use crate::{
    edit::selection::Selection,
    host::redirect::Picture,
    index::describe,
    timeline::{
        playback::Playback,
        rewind::{self, Rewind},
    },
    ui::{
        kit::{
            figures::short_number,
            theme::{self, Glyph},
            widgets,
        },
        shell::{focus::Focus, layout::Screen},
    },
    view::{
        markers::Markers,
        overlays::SELECTED,
        picking::MARKER_RADIUS,
        rig::{Attachment, Rig, ViewSize},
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
            paint_caption(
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

/// Says what is unusual about the view just now.
fn paint_caption(ui: &Ui, world: &World, area: Rect, is_looking: bool) {
    use crate::view::{
        grid,
        manipulate::{GizmoSettings, Tool},
        settings::ViewSettings,
    };
    let (rig, settings) = (world.resource::<Rig>(), world.resource::<ViewSettings>());
    let is_scaling = world.resource::<GizmoSettings>().tool == Tool::Scale
        && world.resource::<Selection>().primary().is_some();
    let notes = [
        time_note(world),
        match rig.attachment {
            Attachment::Following { entity, .. } => {
                Some(format!("Following {}", describe::label(world, entity)))
            }
            Attachment::LookingThrough(camera) => Some(format!(
                "Looking through {}",
                describe::label(world, camera)
            )),
            Attachment::Free => None,
        },
        (is_looking && !rig.is_flat()).then(|| {
            format!(
                "Flying at {} units/s",
                short_number((settings.fly_speed * rig.bearings.scale).into())
            )
        }),
        ((rig.is_flat() || rig.bearings.scale != 1.0) && settings.grid).then(|| {
            format!(
                "Grid {}",
                short_number(grid::cell_size(rig, settings).into())
            )
        }),
        rig.page.map(|_| "The game is all UI".into()),
        is_scaling.then(|| "Scaling along local axes".into()),
    ];
    let text = notes.into_iter().flatten().collect::<Vec<_>>().join(" · ");
    if !text.is_empty() {
        let galley = ui
            .painter()
            .layout_no_wrap(text, theme::small(), theme::TEXT);
        let at = area.min + egui::vec2(14.0, 12.0);
        let plate = Rect::from_min_size(at, galley.size()).expand2(egui::vec2(6.0, 4.0));
        ui.painter()
            .rect_filled(plate, theme::CORNER, theme::PANEL.gamma_multiply(0.9));
        ui.painter().galley(at, galley, theme::TEXT);
    }
}

/// What to say over the view while the game is not simply running.
fn time_note(world: &World) -> Option<String> {
    let playback = world.resource::<Playback>();
    let rewind = world.resource::<Rewind>();
    let Some(differences) = rewind.differences() else {
        return playback.is_paused.then(|| "Paused".into());
    };
    let outlook = match differences.summary().as_slice() {
        [] => String::new(),
        [only] => format!(" · Not put back: {only}"),
        [first, more @ ..] => format!(" · Not put back: {first} and {} more", more.len()),
    };
    let (ago, frames) = (
        playback.now - rewind::shown_time(world),
        rewind.frames_back(),
    );
    Some(format!("{ago:.2} s in the past ({frames} frames){outlook}"))
}
