//! Reparenting and reordering by dragging rows.

use super::{Hierarchy, row::indent};
use crate::{
    edit::{
        history::{self, Edit},
        op::Op,
        slot::Slot,
    },
    index::{describe, outline::Row, tree},
    scene::root_order::{self, RootOrder},
    ui::kit::theme,
};
use bevy::prelude::{Entity, World};
use bevy_egui::egui::{self, CursorIcon, Rect, Stroke, StrokeKind, Ui};

/// Where the dragged entities would go.
#[derive(Clone, Copy)]
pub enum Target {
    Root,
    Into(Row, Rect),
    Before(Row, Rect),
    After(Row, Rect),
}

impl Target {
    pub fn within(ui: &Ui, rect: Rect, row: Row) -> Option<Self> {
        let at = ui
            .ctx()
            .pointer_latest_pos()
            .filter(|at| rect.contains(*at))?;
        Some(match (at.y - rect.top()) / rect.height() {
            // A fold is no parent.
            _ if row.fold.is_some() => Self::Before(row, rect),
            ..0.25 => Self::Before(row, rect),
            0.75.. => Self::After(row, rect),
            _ => Self::Into(row, rect),
        })
    }

    fn paint(self, ui: &Ui, panel: Rect) {
        let stroke = Stroke::new(1.5, theme::ACCENT);
        let line = |row: Row, rect: Rect, y| {
            ui.painter()
                .hline(indent(rect, row.depth) + 8.0..=rect.right(), y, stroke)
        };
        match self {
            Self::Root => {
                ui.painter()
                    .rect_stroke(panel, theme::CORNER, stroke, StrokeKind::Inside)
            }
            Self::Into(_, rect) => {
                ui.painter()
                    .rect_stroke(rect, theme::CORNER, stroke, StrokeKind::Inside)
            }
            Self::Before(row, rect) => line(row, rect, rect.top()),
            Self::After(row, rect) => line(row, rect, rect.bottom()),
        };
    }

    /// The moves that put `dragged` here, in their order.
    fn moves(self, world: &World, dragged: &[Entity]) -> Vec<Op> {
        let (parent, skip) = match self {
            Self::Root => (None, None),
            Self::Into(row, _) => (Some(row.entity), None),
            Self::Before(row, _) => (tree::parent(world, row.entity), Some((row.entity, 0))),
            Self::After(row, _) => (tree::parent(world, row.entity), Some((row.entity, 1))),
        };
        // First to the end, so that the places counted among the others hold still.
        let to_end = dragged.iter().map(|entity| Op::Reparent {
            entity: *entity,
            slot: Slot::last_under(parent),
        });
        let into_place = parent
            .zip(skip)
            .into_iter()
            .flat_map(|(parent, (neighbour, offset))| {
                let siblings = tree::children(world, parent);
                let before = siblings
                    .iter()
                    .position(|sibling| *sibling == neighbour)
                    .unwrap_or_default()
                    + offset;
                let first = siblings
                    .iter()
                    .take(before)
                    .filter(|sibling| !dragged.contains(sibling))
                    .count();
                (first..)
                    .zip(dragged)
                    .map(move |(index, entity)| Op::Place {
                        entity: *entity,
                        slot: Slot::Child { parent, index },
                    })
            });
        let among_roots = skip
            .filter(|_| parent.is_none())
            .and_then(|(neighbour, offset)| {
                let before = root_order::place_of(world, neighbour) + offset as u32;
                world.resource::<RootOrder>().moving(dragged, before)
            });
        to_end
            .chain(into_place)
            .chain(among_roots.map(Op::Reorder))
            .collect()
    }
}

impl Hierarchy {
    pub(super) fn finish_drag(&mut self, ui: &Ui, world: &mut World, panel: Rect, target: Target) {
        if self.dragged.is_empty() || ui.input(|input| input.key_pressed(egui::Key::Escape)) {
            return self.dragged.clear();
        }
        let label = describe::label_all(world, &self.dragged);
        let over_panel = ui
            .ctx()
            .pointer_latest_pos()
            .filter(|at| panel.contains(*at));
        if ui.input(|input| input.pointer.primary_down()) {
            ui.ctx().set_cursor_icon(CursorIcon::Grabbing);
            let Some(at) = over_panel else { return };
            target.paint(ui, panel);
            egui::Tooltip::always_open(
                ui.ctx().clone(),
                ui.layer_id(),
                egui::Id::new("dragged"),
                egui::PopupAnchor::Pointer,
            )
            .gap(14.0)
            .show(|ui| ui.label(label));
            let beyond = at.y.clamp(
                panel.top() + theme::ROW,
                (panel.bottom() - theme::ROW).max(panel.top() + theme::ROW),
            ) - at.y;
            ui.scroll_with_delta_animation(
                egui::vec2(0.0, beyond * 0.5),
                egui::style::ScrollAnimation::none(),
            );
            return ui.ctx().request_repaint();
        }
        let dragged = std::mem::take(&mut self.dragged);
        // A drag that ends where it began was only an unsteady click.
        let is_on_itself = matches!(target, Target::Into(row, _) if dragged.contains(&row.entity));
        if over_panel.is_some() && !is_on_itself {
            if let Target::Into(row, _) = target {
                self.outline.set_expanded(row.entity, true);
            }
            let edit = Edit::of(
                format!("Move {label} in the hierarchy"),
                target.moves(world, &dragged),
            );
            history::queue(world, edit);
        }
    }
}
