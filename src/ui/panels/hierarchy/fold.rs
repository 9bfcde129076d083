//! The row of a run of like siblings.

use super::{
    Hierarchy,
    row::{caret, indent, menu},
};
use crate::{
    edit::selection::Selection,
    index::{
        describe::{self, Kind},
        outline::{Fold, Row},
    },
    ui::{
        kit::{theme, widgets},
        shell::focus::Focus,
    },
};
use bevy::prelude::World;
use bevy_egui::egui::{Id, Rect, Sense, Ui, WidgetInfo, WidgetType, pos2, vec2};

impl Hierarchy {
    pub(super) fn show_fold(
        &mut self,
        ui: &mut Ui,
        world: &mut World,
        number: usize,
        row: Row,
        fold: Fold,
    ) -> Rect {
        let id = Id::new(("fold row", row.entity));
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), theme::ROW));
        let response = ui.interact(rect, id, Sense::CLICK);
        let selection = world.resource::<Selection>();
        let is_selected = selection.contains(row.entity)
            && (!fold.is_open || selection.entities().len() >= fold.len);
        let (label, count) = (describe::label(world, row.entity), format!("×{}", fold.len));
        let title = format!("{label} {count}");
        response.widget_info(|| {
            WidgetInfo::selected(WidgetType::SelectableLabel, true, is_selected, &title)
        });
        widgets::paint_row_background(ui, rect, is_selected, response.contains_pointer());

        let (left, middle) = (indent(rect, row.depth), rect.center().y);
        let caret = caret(ui, id, pos2(left, middle), fold.is_open, &title);
        let glyph = theme::kind(world.get_entity(row.entity).map_or(Kind::Entity, Kind::of));
        widgets::paint_glyph(ui, pos2(left + 16.0, middle), &glyph);

        // A long label gives way to the count.
        let count_width = ui
            .painter()
            .layout_no_wrap(count.clone(), theme::body(), theme::ACCENT)
            .size()
            .x;
        let space = rect.with_min_x(left + 29.0).with_max_x(rect.right() - 4.0);
        let color = if is_selected {
            theme::STRONG
        } else {
            theme::TEXT
        };
        let (end, _) = widgets::paint_text(
            ui,
            space.with_max_x(space.right() - count_width - 8.0),
            &label,
            color,
        );
        widgets::paint_text(ui, space.with_min_x(end + 5.0), &count, theme::ACCENT);

        if caret.clicked() || response.double_clicked() {
            self.outline.set_open(fold.id, !fold.is_open);
        } else if response.clicked() || response.secondary_clicked() && !is_selected {
            self.select(world, number, ui.input(|input| input.modifiers));
            world.resource_mut::<Focus>().is_in_tree = true;
        }
        response.context_menu(|ui| menu(ui, world, row.entity));
        response.on_hover_text(format!(
            "{} entities called {label}. Click to select them all.",
            fold.len
        ));
        rect
    }
}
