//! Enums: a list of the variants, and the present one's fields.

use super::{
    rows,
    sheet::{Item, Sheet, parts_of},
};
use crate::{ui::kit::widgets, value};
use bevy::reflect::{
    Access,
    enums::{Enum, VariantInfo},
};
use bevy_egui::egui::{self, Ui};

impl Sheet<'_, '_> {
    pub fn variants(&mut self, ui: &mut Ui, item: Item, current: &dyn Enum) {
        let info = item
            .value
            .get_represented_type_info()
            .and_then(|info| info.as_enum().ok());
        let registry = self.inspection.registry;
        let parts = parts_of(item);
        // One number fits beside its variant, as in `Px 12`.
        let inline = parts
            .first()
            .filter(|(_, part)| parts.len() == 1 && super::numeric::is_number(part.value));
        if let Some(row) = self.row(ui, item) {
            let (mut left, right) =
                row.value
                    .split_left_right_at_fraction(if inline.is_some() { 0.5 } else { 1.0 });
            left.max.x -= if inline.is_some() { 3.0 } else { 0.0 };
            let chosen = rows::cell(ui, row.id.with("variant"), left, |ui| {
                let list = egui::ComboBox::from_id_salt("variant")
                    .width(left.width())
                    .truncate()
                    .icon(widgets::paint_list_caret)
                    .selected_text(current.variant_name());
                let shown = list.show_ui(ui, |ui| {
                    let offer = |variant: &VariantInfo| {
                        let is_current = variant.name() == current.variant_name();
                        let made = value::variant(info?.type_id(), variant, registry);
                        let option = ui.add_enabled(
                            made.is_some() || is_current,
                            egui::Button::selectable(is_current, variant.name()),
                        );
                        made.filter(|_| {
                            option
                                .on_disabled_hover_text("Its fields have no default.")
                                .clicked()
                                && !is_current
                        })
                    };
                    info.into_iter()
                        .flat_map(|info| info.iter())
                        .filter_map(offer)
                        .last()
                });
                shown.response.labelled_by(row.label.id);
                shown.inner.flatten()
            });
            if let Some(value) = chosen {
                self.set_boxed(value);
            }
            if let Some((access, part)) = inline {
                self.within(access.clone(), |sheet| {
                    sheet.number_in(
                        ui,
                        right,
                        Item {
                            label: item.label,
                            ..*part
                        },
                    )
                });
            }
        }
        match parts.as_slice() {
            _ if inline.is_some() => {}
            [(access @ Access::TupleIndex(_), part)] => {
                self.indented(|sheet| {
                    sheet.within(access.clone(), |sheet| {
                        sheet.contents(
                            ui,
                            Item {
                                label: "Value",
                                ..*part
                            },
                        )
                    })
                });
            }
            _ => self.indented(|sheet| sheet.parts(ui, item)),
        }
    }
}
