//! Lists, arrays, maps and sets, a page at a time.

use super::{
    rows,
    sheet::{Item, Sheet},
};
use crate::{
    ui::kit::{theme::icon, widgets},
    value::{self, Value},
};
use bevy::reflect::{
    Access, ParsedPath, PartialReflect, ReflectMut, ReflectPath, ReflectRef, TypeInfo,
};
use bevy_egui::egui::{self, Ui};

const PAGE: usize = 50;

impl Sheet<'_, '_> {
    pub fn collection(&mut self, ui: &mut Ui, item: Item) {
        let length = match item.value.reflect_ref() {
            ReflectRef::List(list) => list.len(),
            ReflectRef::Array(array) => array.len(),
            ReflectRef::Map(map) => map.len(),
            ReflectRef::Set(set) => set.len(),
            _ => return,
        };
        let is_open = self.folding_row(ui, item, (1..=4).contains(&length), |ui, sheet| {
            ui.weak(if length == 1 {
                "1 item".into()
            } else {
                format!("{length} items")
            });
            widgets::from_right(ui, |ui| sheet.list_buttons(ui, item, length));
        });
        if is_open {
            self.indented(|sheet| {
                let first = sheet.page_start(ui, length);
                sheet.entries(ui, item, first);
            });
        }
    }

    fn list_buttons(&mut self, ui: &mut Ui, item: Item, length: usize) {
        let (ReflectRef::List(list), Some(TypeInfo::List(info))) = (
            item.value.reflect_ref(),
            item.value.get_represented_type_info(),
        ) else {
            return;
        };
        let registry = self.inspection.registry;
        let mut button = |icon, name: &str| {
            widgets::icon_button(ui, icon, name, false)
                .on_hover_text(name)
                .clicked()
        };
        if button(icon::PLUS, "Add an item") {
            let last = length
                .checked_sub(1)
                .and_then(|last| value::copy(list.get(last)?, registry));
            let placeholder = || {
                info.item_ty()
                    .is::<bevy::prelude::Entity>()
                    .then(|| Box::new(bevy::prelude::Entity::PLACEHOLDER) as Value)
            };
            if let Some(new) = last
                .or_else(|| value::default_of(info.item_ty().id(), registry))
                .or_else(placeholder)
            {
                rows::set_open(ui, self.id, true);
                self.change_copy(item.value, |copy| {
                    if let ReflectMut::List(list) = copy {
                        list.push(new.into_partial_reflect());
                    }
                });
            }
        } else if length > 0 && button(icon::MINUS, "Remove the last item") {
            self.change_copy(item.value, |copy| {
                if let ReflectMut::List(list) = copy {
                    list.pop();
                }
            });
        }
    }

    fn change_copy(&mut self, whole: &dyn PartialReflect, change: impl FnOnce(ReflectMut)) {
        if let Some(mut copy) = value::copy(whole, self.inspection.registry) {
            change(copy.reflect_mut());
            self.set_boxed(copy);
        }
    }

    fn page_start(&mut self, ui: &mut Ui, length: usize) -> usize {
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
                ui.add(
                    egui::DragValue::new(&mut first)
                        .range(0..=length - 1)
                        .speed(length as f64 / 500.0),
                );
                first += step(ui, icon::CARET_RIGHT, "Next page");
            });
            ui.data_mut(|data| data.insert_temp(id, first));
        }
        first
    }

    fn entries(&mut self, ui: &mut Ui, item: Item, first: usize) {
        let mut indexed = |sheet: &mut Self, index: usize, value| {
            let label = index.to_string();
            sheet.within(Access::ListIndex(index), |sheet| {
                sheet.item(
                    ui,
                    Item {
                        options: item.options,
                        ..Item::new(&label, value)
                    },
                )
            });
        };
        match item.value.reflect_ref() {
            ReflectRef::List(list) => (first..first + PAGE)
                .filter_map(|at| Some((at, list.get(at)?)))
                .for_each(|(at, value)| indexed(self, at, value)),
            ReflectRef::Array(array) => (first..first + PAGE)
                .filter_map(|at| Some((at, array.get(at)?)))
                .for_each(|(at, value)| indexed(self, at, value)),
            ReflectRef::Map(map) => {
                for (key, value) in map.iter().skip(first).take(PAGE) {
                    let Some(new) = self.detached(ui, &format!("{key:?}"), value) else {
                        continue;
                    };
                    self.change_copy(item.value, |copy| {
                        if let ReflectMut::Map(map) = copy
                            && let Some(slot) = map
                                .get_mut(key)
                                .and_then(PartialReflect::try_as_reflect_mut)
                        {
                            slot.set(new).ok();
                        }
                    });
                }
            }
            ReflectRef::Set(set) => {
                for (index, member) in set.iter().enumerate().skip(first).take(PAGE) {
                    let Some(new) = self.detached(ui, &index.to_string(), member) else {
                        continue;
                    };
                    self.change_copy(item.value, |copy| {
                        if let ReflectMut::Set(set) = copy {
                            set.remove(member);
                            set.insert_boxed(new.into_partial_reflect());
                        }
                    });
                }
            }
            _ => {}
        }
    }

    /// Shows a value that no path leads to, and returns all of it if any part was changed.
    pub fn detached(
        &mut self,
        ui: &mut Ui,
        label: &str,
        value: &dyn PartialReflect,
    ) -> Option<Value> {
        let registry = self.inspection.registry;
        let mut inner = Sheet {
            depth: self.depth,
            ..Sheet::new(self.inspection, &[], self.id.with(label))
        };
        inner.item(ui, Item::new(label, value));
        let change = inner.changes.pop()?;
        let mut copy = value::copy(value, registry)?;
        let part = (&ParsedPath::from(change.path))
            .reflect_element_mut(copy.as_partial_reflect_mut())
            .ok()?;
        part.try_as_reflect_mut()?.set(change.value).ok()?;
        Some(copy)
    }
}
