//! The edges that resize panels and views.

use super::layout::{Inset, Layout, Screen};
use crate::ui::kit::theme;
use bevy::prelude::World;
use bevy_egui::egui::{Align, CursorIcon, Id, Pos2, Rect, Sense, Stroke, Ui, vec2};

const REACH: f32 = 3.0;

/// Where the pointer is, while it drags the line between two points.
fn edge(ui: &Ui, name: &str, ends: [Pos2; 2], outward: f32) -> Option<Pos2> {
    let [from, to] = ends;
    let (across, cursor) = match from.x == to.x {
        true => (vec2(1.0, 0.0), CursorIcon::ResizeHorizontal),
        false => (vec2(0.0, 1.0), CursorIcon::ResizeVertical),
    };
    let area = Rect::from_two_pos(from, to)
        .expand2(across * REACH)
        .translate(across * outward * REACH);
    let response = ui
        .interact(area, Id::new(("splitter", name)), Sense::DRAG)
        .on_hover_and_drag_cursor(cursor);
    if response.hovered() || response.dragged() {
        ui.painter()
            .line_segment(ends, Stroke::new(2.0, theme::ACCENT));
    }
    dragged_to(&response)
}

/// Includes the frame of the release, whose movement would otherwise be lost.
fn dragged_to(response: &bevy_egui::egui::Response) -> Option<Pos2> {
    let has_moved = response
        .ctx
        .input(|input| input.pointer.delta() != vec2(0.0, 0.0));
    let is_held = response.dragged() && !response.drag_started() || response.drag_stopped();
    response
        .ctx
        .pointer_latest_pos()
        .filter(|_| is_held && has_moved)
}

pub fn show(ui: &mut Ui, world: &mut World, screen: &Screen) {
    let mut layout = world.resource_mut::<Layout>();
    if let Some(panel) = screen.hierarchy
        && let Some(at) = edge(
            ui,
            "hierarchy",
            [panel.right_top(), panel.right_bottom()],
            1.0,
        )
    {
        layout.hierarchy_width = at.x - panel.left();
    }
    if let Some(panel) = screen.inspector
        && let Some(at) = edge(
            ui,
            "inspector",
            [panel.left_top(), panel.left_bottom()],
            0.0,
        )
    {
        layout.inspector_width = panel.right() - at.x;
    }
    if let Some(panel) = screen.drawer
        && let Some(at) = edge(ui, "drawer", [panel.left_top(), panel.right_top()], 1.0)
    {
        layout.drawer_height = panel.bottom() - at.y;
    }
    match screen.inset {
        Some(inset) => resize_inset(ui, &mut layout, inset),
        None => {
            let view = screen.editor_view;
            if let Some(at) = edge(ui, "views", [view.right_top(), view.right_bottom()], -1.0) {
                layout.split = (at.x - screen.middle.left()) / screen.middle.width();
            }
        }
    }
    layout.mend();
}

/// The handles lie just outside the picture, so that all of it takes the game's clicks.
fn resize_inset(ui: &Ui, layout: &mut Layout, inset: Inset) {
    let corner = layout.corner.align();
    let anchor = corner.pos_in_rect(&inset.whole);
    let free = inset.whole.center() + (inset.whole.center() - anchor);
    let outward = -corner.to_sign();
    let bar = vec2(0.0, inset.bar.height());
    let share = |at: Pos2| ((at - anchor) * outward - bar) / inset.size_per_share;

    // Beside a picture that is narrower than its strip, the side would not follow the pointer.
    let fills_width = inset.picture.x >= inset.whole.width();
    if fills_width
        && let Some(at) = edge(
            ui,
            "inset side",
            [Pos2::new(free.x, anchor.y), free],
            outward.x,
        )
    {
        layout.inset_share = share(at).x;
    }
    if let Some(at) = edge(
        ui,
        "inset end",
        [Pos2::new(anchor.x, free.y), free],
        outward.y,
    ) {
        layout.inset_share = share(at).y;
    }
    let cursor = match (corner.x() == Align::Min) == (corner.y() == Align::Min) {
        true => CursorIcon::ResizeNwSe,
        false => CursorIcon::ResizeNeSw,
    };
    let grip = Rect::from_two_pos(free - outward * 2.0, free + outward * 10.0);
    let response = ui
        .interact(grip, Id::new("inset grip"), Sense::DRAG)
        .on_hover_and_drag_cursor(cursor);
    let color = if response.hovered() || response.dragged() {
        theme::ACCENT
    } else {
        theme::MUTED
    };
    let tip = free + outward * 3.0;
    let arms = vec![
        tip - vec2(outward.x * 11.0, 0.0),
        tip,
        tip - vec2(0.0, outward.y * 11.0),
    ];
    ui.painter().line(arms, Stroke::new(2.0, color));
    if let Some(at) = dragged_to(&response) {
        layout.inset_share = if fills_width {
            share(at).max_elem()
        } else {
            share(at).y
        };
    }
}
