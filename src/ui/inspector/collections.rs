//! Lists and arrays, and showing any collection a page at a time.

use super::{
    Action, rows,
    sheet::{Item, Sheet},
};
use crate::{
    ui::kit::{number::NumberField, theme::icon, widgets},
    value::{self, Value},
};
use bevy::reflect::{Access, PartialReflect, ReflectRef, TypeRegistry};
use bevy_egui::egui::Ui;

pub const PAGE: usize = 50;

/// A copy of the list with its last item twice, or with a first one.
fn lengthened(list: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Value> {
    let info = list.get_represented_type_info()?.as_list().ok()?;
    // Some items, such as arrays, can be copied only along with their list.
    let last = value::copy(list, registry)?
        .reflect_mut()
        .as_list()
        .ok()?
        .pop();
    let new =
        last.or_else(|| value::starting_value(info.item_ty().id(), info.item_info(), registry))?;
    let mut copy = value::copy(list, registry)?;
    copy.reflect_mut().as_list().ok()?.push(new);
    Some(copy)
}

fn shortened(list: &dyn PartialReflect, registry: &TypeRegistry) -> Option<Value> {
    let mut copy = value::copy(list, registry)?;
    copy.reflect_mut().as_list().ok()?.pop()?;
    Some(copy)
}

impl Sheet<'_, '_> {
    /// The row that a collection folds under. Returns whether it is open.
    pub fn collection_row(
        &mut self,
        ui: &mut Ui,
        item: Item,
        length: usize,
        buttons: impl FnOnce(&mut Ui, &mut Self),
    ) -> bool {
        self.folding_row(ui, item, (1..=4).contains(&length), |ui, sheet| {
            ui.weak(if length == 1 {
                "1 item".into()
            } else {
                format!("{length} items")
            });
            widgets::from_right(ui, |ui| buttons(ui, sheet));
        })
    }

    pub fn list(&mut self, ui: &mut Ui, item: Item) {
        let (length, can_grow) = match item.value.reflect_ref() {
            ReflectRef::List(list) => (list.len(), true),
            ReflectRef::Array(array) => (array.len(), false),
            _ => return,
        };
        let is_open = self.collection_row(ui, item, length, |ui, sheet| {
            if can_grow {
                sheet.list_buttons(ui, item, length);
            }
        });
        if is_open {
            self.indented(|sheet| {
                let first = sheet.page_start(ui, length);
                sheet.items(ui, item, first);
            });
        }
    }

    fn list_buttons(&mut self, ui: &mut Ui, item: Item, length: usize) {
        let mut button = |icon, name: &str| {
            widgets::icon_button(ui, icon, name, false)
                .on_hover_text(name)
                .clicked()
        };
        let is_added_to = button(icon::PLUS, "Add an item");
        if length > 0 && button(icon::MINUS, "Remove the last item") {
            self.update("Remove from", shortened);
        }
        if is_added_to && lengthened(item.value, self.inspection.registry).is_some() {
            rows::set_open(ui, self.id, true);
            self.update("Add to", lengthened);
        } else if is_added_to {
            let why = format!(
                "Nothing was added to {}: its items have no default, or cannot be copied.",
                item.label
            );
            self.inspection.actions.push(Action::Warn(why));
        }
    }

    pub fn page_start(&mut self, ui: &mut Ui, length: usize) -> usize {
        if length <= PAGE {
            return 0;
        }
        let id = self.id.with("page");
        let mut first = ui
            .data(|data| data.get_temp(id))
            .unwrap_or(0_usize)
            .min(length - 1);
        let label = rows::RowLabel {
            text: "Showing from",
            depth: self.depth,
            fold: None,
            color: crate::ui::kit::theme::FAINT,
            may_widen: false,
        };
        if let Some(row) = rows::field(ui, id, label, 0.0) {
            row.show(ui, |ui| {
                let step = |ui: &mut Ui, icon, name| {
                    usize::from(
                        widgets::icon_button(ui, icon, name, false)
                            .on_hover_text(name)
                            .clicked(),
                    ) * PAGE
                };
                first = first.saturating_sub(step(ui, icon::CARET_LEFT, "Previous page"));
                NumberField::new("First shown", first)
                    .range(0..=length - 1)
                    .speed(length as f64 / 500.0)
                    .edit(ui, 64.0, &mut first);
                first += step(ui, icon::CARET_RIGHT, "Next page");
            });
            ui.data_mut(|data| data.insert_temp(id, first));
        }
        first
    }

    fn items(&mut self, ui: &mut Ui, whole: Item, first: usize) {
        let nth = |index| match whole.value.reflect_ref() {
            ReflectRef::List(list) => list.get(index),
            ReflectRef::Array(array) => array.get(index),
            _ => None,
        };
        for (index, value) in (first..first + PAGE).filter_map(|at| Some((at, nth(at)?))) {
            let label = index.to_string();
            let item = Item {
                options: whole.options,
                ..Item::new(&label, value)
            };
            self.within(Access::ListIndex(index), |sheet| sheet.item(ui, item));
        }
    }
}
