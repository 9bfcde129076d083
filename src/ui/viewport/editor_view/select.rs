//! Selecting with a click or a box, in either view.

use super::in_view;
use crate::{
    edit::selection::Selection,
    ui::{
        kit::{state::with_state, theme},
        shell::focus::{Focus, is_picking_in_game},
    },
    view::picking,
};
use bevy::prelude::{Entity, Rect as ViewRect, Resource, Vec2, World};
use bevy_egui::egui::{self, CursorIcon, PointerButton, Pos2, Rect, Response, StrokeKind, Ui};

/// A click this close to the last one goes to the next thing behind.
const SAME_SPOT: f32 = 4.0;

#[derive(Resource, Default)]
struct Picker {
    last_click: Option<Pos2>,
    box_start: Option<Pos2>,
}

/// `is_taken` says that the camera or the gizmo has this press.
pub fn pick_in_editor_view(ui: &Ui, world: &mut World, view: &Response, is_taken: bool) {
    with_state(world, |world, picker: &mut Picker| {
        let Some(at) = ui.ctx().pointer_latest_pos() else {
            return;
        };
        let (is_pressed, escapes) = ui.input(|input| {
            (
                input.pointer.primary_pressed(),
                input.key_pressed(egui::Key::Escape),
            )
        });
        if is_pressed || escapes {
            picker.box_start = (view.hovered() && !is_taken && !escapes).then_some(at);
        }
        if view.clicked_by(PointerButton::Primary) && !is_taken {
            let found = picking::in_editor_view(world, in_view(view.rect, at));
            return picker.choose(ui.ctx(), world, at, &found);
        }
        let Some(start) = picker.box_start else {
            return;
        };
        if view.dragged_by(PointerButton::Primary) {
            let fill = theme::ACCENT.gamma_multiply(0.15);
            ui.painter().rect(
                Rect::from_two_pos(start, at),
                0,
                fill,
                (1.0, theme::ACCENT),
                StrokeKind::Inside,
            );
        } else if view.drag_stopped_by(PointerButton::Primary) {
            let found = picking::in_box(
                world,
                ViewRect::from_corners(in_view(view.rect, start), in_view(view.rect, at)),
            );
            let mut selection = world.resource_mut::<Selection>();
            if adds(ui.ctx()) {
                selection.add(found)
            } else {
                selection.set(found)
            }
        }
    });
}

/// `window` is the logical size of the game's screen.
pub fn pick_in_game_view(world: &mut World, view: &Response, picture: Rect, window: egui::Vec2) {
    if !is_picking_in_game(world) {
        return;
    }
    with_state(world, |world, picker: &mut Picker| {
        world.resource_mut::<Focus>().picks_in_game =
            !view.ctx.input(|input| input.key_pressed(egui::Key::Escape));
        let Some(at) = view.hover_pos().filter(|at| picture.contains(*at)) else {
            return;
        };
        view.ctx.set_cursor_icon(CursorIcon::Crosshair);
        if view.clicked() {
            let in_window = (at - picture.min) / picture.size() * window;
            let found = picking::in_game_view(world, Vec2::new(in_window.x, in_window.y));
            picker.choose(&view.ctx, world, at, &found);
        }
    });
}

fn adds(context: &egui::Context) -> bool {
    context.input(|input| input.modifiers.command || input.modifiers.shift)
}

impl Picker {
    fn choose(&mut self, context: &egui::Context, world: &mut World, at: Pos2, found: &[Entity]) {
        let is_again = self
            .last_click
            .replace(at)
            .is_some_and(|last| last.distance(at) <= SAME_SPOT);
        let mut selection = world.resource_mut::<Selection>();
        if adds(context) {
            return found
                .first()
                .into_iter()
                .for_each(|nearest| selection.toggle(*nearest));
        }
        let current = found
            .iter()
            .position(|entity| is_again && selection.primary() == Some(*entity));
        let next = current
            .and_then(|index| found.get(index + 1))
            .or(found.first());
        selection.set(next.copied());
    }
}
