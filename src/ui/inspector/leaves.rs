//! Values that take one row: numbers, flags, text, colours, and types with a registered widget.

use super::{
    borrowed, geometry, numeric,
    rows::FieldRow,
    sheet::{Item, Sheet},
};
use crate::{ui::kit::typing, value};
use bevy::{
    camera::Exposure,
    math::{Quat, Rot2},
    prelude::{Name, Reflect},
};
use bevy_egui::egui::{self, Ui};
use std::borrow::Cow;

/// Longer text is shown cut short and cannot be edited, since laying it out would take the frame.
const LONGEST_TEXT: usize = 20_000;

impl Sheet<'_, '_> {
    /// Returns whether the value was one of these.
    pub fn leaf(&mut self, ui: &mut Ui, item: Item) -> bool {
        let value = item.value;
        if let Some(text) = value.try_downcast_ref::<String>() {
            self.text(ui, item, text, |text| text);
        } else if let Some(text) = value.try_downcast_ref::<Cow<'static, str>>() {
            self.text(ui, item, text, Cow::<'static, str>::Owned);
        } else if let Some(name) = value.try_downcast_ref::<Name>() {
            self.text(ui, item, name, Name::new);
        } else if let Some(flag) = value.try_downcast_ref::<bool>() {
            self.in_row(ui, item, |sheet, ui, row| {
                let mut flag = *flag;
                if row
                    .show(ui, |ui| {
                        ui.checkbox(&mut flag, "").labelled_by(row.label.id)
                    })
                    .changed()
                {
                    sheet.set(flag);
                }
            });
        } else if let Some(rotation) = value.try_downcast_ref::<Quat>() {
            self.in_row(ui, item, |sheet, ui, row| {
                sheet.rotation(ui, item, row, *rotation)
            });
        } else if let Some(Exposure { ev100 }) = value.try_downcast_ref() {
            // The engine reflects it as opaque.
            if let Some(new) = self
                .detached_copy(ui, Item::new("EV100", ev100))
                .and_then(|new| new.take().ok())
            {
                self.set(Exposure { ev100: new });
            }
        } else if let Some(letter) = value.try_downcast_ref::<char>() {
            self.in_row(ui, item, |sheet, ui, row| sheet.letter(ui, row, *letter));
        } else if let Some(rotation) = value.try_downcast_ref::<Rot2>() {
            self.in_row(ui, item, |sheet, ui, row| {
                sheet.turn(ui, item, row, *rotation)
            });
        } else if let Some(parts) = geometry::direction_parts(value) {
            self.in_row(ui, item, |sheet, ui, row| {
                sheet.direction(ui, item, row, &parts)
            });
        } else if let Some(ends) = numeric::ends_of(item) {
            self.in_row(ui, item, |sheet, ui, row| sheet.range(ui, item, row, &ends));
        } else if numeric::is_number(value) {
            self.in_row(ui, item, |sheet, ui, row| {
                sheet.number_in(ui, row.value, item)
            });
        } else if value::is_vector(value) {
            self.in_row(ui, item, |sheet, ui, row| sheet.vector(ui, item, row));
        } else if let Some(color) = value::as_color(value) {
            self.in_row(ui, item, |sheet, ui, row| sheet.color(ui, item, row, color));
        } else {
            return false;
        }
        true
    }

    fn in_row(
        &mut self,
        ui: &mut Ui,
        item: Item,
        show: impl FnOnce(&mut Self, &mut Ui, &FieldRow),
    ) {
        if let Some(row) = self.row(ui, item) {
            show(self, ui, &row);
        }
    }

    fn text<T: Reflect>(
        &mut self,
        ui: &mut Ui,
        item: Item,
        old: &str,
        wrap: impl FnOnce(String) -> T,
    ) {
        if old.len() > LONGEST_TEXT {
            return self.in_row(ui, item, |_, ui, row| {
                drop(row.show(ui, |ui| ui.weak(format!("{} bytes of text", old.len()))))
            });
        }
        let (mut text, id) = (old.to_owned(), self.id.with("text"));
        let mut drawn = None;
        self.tall_row(ui, item, |ui, row| {
            // Enter ends the edit and Shift+Enter breaks the line.
            let line_break = egui::KeyboardShortcut::new(egui::Modifiers::SHIFT, egui::Key::Enter);
            let field = egui::TextEdit::multiline(&mut text)
                .id(id)
                .desired_rows(1)
                .return_key(line_break);
            let response = ui
                .add(field.desired_width(row.value.width()))
                .labelled_by(row.label.id);
            let is_entered = response.has_focus()
                && ui.input(|input| input.key_pressed(egui::Key::Enter) && !input.modifiers.shift);
            if is_entered {
                response.surrender_focus();
            }
            drawn = Some(is_entered);
        });
        if let Some(is_entered) = drawn {
            self.inspection.keyboard.meet(ui, id, is_entered);
        }
        if text != old {
            self.set(wrap(text));
        }
    }

    fn letter(&mut self, ui: &mut Ui, row: &FieldRow, old: char) {
        let (id, shown) = (self.id.with("letter"), old.escape_debug().to_string());
        let line = row.show(ui, |ui| typing::line(ui, id, &shown, |field| field));
        let read = line.finished.map(|typed| typed.parse::<char>().ok());
        self.inspection
            .keyboard
            .meet(ui, id, line.is_entered && read != Some(None));
        match read {
            Some(Some(new)) => self.set(new),
            Some(None) => typing::refuse(
                ui,
                id,
                format!("It must be one character. It stays {old:?}."),
            ),
            None => {}
        }
        typing::show_refusal(ui, id, line.response.labelled_by(row.label.id).rect);
    }

    /// A row that grows with its contents.
    fn tall_row(&mut self, ui: &mut Ui, item: Item, contents: impl FnOnce(&mut Ui, &FieldRow)) {
        let height_id = self.id.with("extra height");
        let clip = ui.clip_rect();
        let extra: f32 = ui.data(|data| data.get_temp(height_id)).unwrap_or_default();
        // Its contents may still show when its first line has scrolled out of sight.
        let Some(row) = self.labelled_row(ui, item, None, extra) else {
            return ui.add_space(extra);
        };
        let space = row.value.with_max_y(row.value.bottom().max(clip.bottom()));
        let mut child = ui.new_child(
            egui::UiBuilder::new()
                .id(row.id.with("value"))
                .max_rect(space),
        );
        child.shrink_clip_rect(clip.with_max_x(row.value.right() + 2.0));
        child.spacing_mut().item_spacing = egui::vec2(3.0, 3.0);
        contents(&mut child, &row);
        let extra = (child.min_rect().height() - row.value.height()).max(0.0);
        ui.data_mut(|data| data.insert_temp(height_id, extra));
        ui.add_space(extra);
    }

    /// Lets a widget work on a copy, so that it cannot touch the world. Returns whether one could be made.
    pub fn edit_copy(
        &mut self,
        ui: &mut Ui,
        item: Item,
        widget: impl FnOnce(&mut Ui, &mut dyn Reflect) -> bool,
    ) -> bool {
        let Some(mut copy) = value::copy(item.value, self.inspection.registry) else {
            return false;
        };
        let mut is_changed = false;
        self.tall_row(ui, item, |ui, _| is_changed = widget(ui, &mut *copy));
        if is_changed {
            self.set_boxed(copy);
        }
        true
    }

    /// Uses the widget that bevy-inspector-egui has for the type, which may be the game's own.
    pub fn registered_widget(&mut self, ui: &mut Ui, item: Item) -> bool {
        let (registry, id) = (self.inspection.registry, self.id);
        if !borrowed::has_widget(item.value, registry) {
            return false;
        }
        let widgets = self.inspection.tools.widget_registry.like(registry);
        self.edit_copy(ui, item, |ui, copy| {
            borrowed::show(ui, id, copy, item.options, &widgets)
        })
    }
}
