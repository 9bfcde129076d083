//! Colours, each kept in the colour space that the game gave it.

use super::{
    rows::{self, FieldRow},
    sheet::{Item, Sheet},
};
use crate::{
    ui::kit::{number::NumberField, typing},
    value::Value,
};
use bevy::prelude::*;
use bevy_egui::egui::{self, Ui, color_picker, ecolor::Hsva as PickerColor};

/// `new` as the same type, and in the same space, as `old`.
fn like(old: &dyn PartialReflect, new: Color) -> Value {
    macro_rules! convert {
        ($($space:ident),*) => {$(
            if old.try_downcast_ref::<$space>().is_some() {
                return Box::new($space::from(new));
            }
            if let Some(Color::$space(_)) = old.try_downcast_ref() {
                return Box::new(Color::$space(new.into()));
            }
        )*};
    }
    convert!(
        Srgba, LinearRgba, Hsla, Hsva, Hwba, Laba, Lcha, Oklaba, Oklcha, Xyza
    );
    Box::new(new)
}

impl Sheet<'_, '_> {
    pub fn color(&mut self, ui: &mut Ui, item: Item, row: &FieldRow, color: Color) {
        // Light can be brighter than white: the picker gets the hue, and a number the rest.
        let linear = color.to_linear();
        let excess = linear.to_vec3().max_element().max(1.0);
        let can_glow = excess > 1.001 || item.value.try_downcast_ref::<LinearRgba>().is_some();
        let tint = (linear.to_vec3() / excess).map(|channel| channel.max(0.0));
        let alpha = if linear.alpha.is_finite() {
            linear.alpha.clamp(0.0, 1.0)
        } else {
            1.0
        };
        let tint = LinearRgba::from_vec3(tint).with_alpha(alpha);
        let scaled = |tint: LinearRgba, by: f32| {
            Color::from(LinearRgba::from_vec3(tint.to_vec3() * by).with_alpha(tint.alpha))
        };

        let (swatch, rest) = row
            .value
            .split_left_right_at_x(row.value.left() + (row.value.width() * 0.28).min(52.0));
        let (code, glow) = rest
            .with_min_x(rest.left() + 4.0)
            .split_left_right_at_fraction(if can_glow { 0.6 } else { 1.0 });
        let picked = rows::cell(ui, row.id.with("swatch"), swatch, |ui| {
            pick(ui, row, swatch.size(), tint)
        });
        let typed = rows::cell(ui, row.id.with("code"), code, |ui| {
            hex_field(ui, item.label, tint)
        });
        let mut new = picked.or(typed).map(|tint| scaled(tint, excess));
        if can_glow {
            let name = format!("{} brightness", item.label);
            // Taking a colour apart leaves noise in the last digit.
            let shown = format!("{excess:.5e}").parse().unwrap_or(excess);
            let times = NumberField::new(&name, shown)
                .range(0.01..=f32::MAX)
                .suffix("×")
                .show(ui, row.id.with("glow"), glow.with_min_x(glow.left() + 4.0));
            new = new.or(times.value().map(|times| scaled(tint, times)));
        }
        if let Some(new) = new {
            self.set_boxed(like(item.value, new));
        }
    }
}

fn pick(ui: &mut Ui, row: &FieldRow, size: egui::Vec2, tint: LinearRgba) -> Option<LinearRgba> {
    // Grey has no hue, so the picker's own is kept while the colour is the one it gave.
    let remembered = ui.data(|data| data.get_temp::<(LinearRgba, PickerColor)>(row.id));
    let remembered =
        remembered.filter(|(gave, _)| gave.to_vec4().abs_diff_eq(tint.to_vec4(), 1e-3));
    let mut picker = remembered.map_or_else(
        || PickerColor::from_rgba_unmultiplied(tint.red, tint.green, tint.blue, tint.alpha),
        |(_, picker)| picker,
    );
    ui.spacing_mut().interact_size = size.max(egui::Vec2::ZERO);
    let response =
        color_picker::color_edit_button_hsva(ui, &mut picker, color_picker::Alpha::OnlyBlend)
            .labelled_by(row.label.id);
    let new = LinearRgba::from_f32_array(picker.to_rgba_unmultiplied());
    response.changed().then(|| {
        ui.data_mut(|data| data.insert_temp(row.id, (new, picker)));
        new
    })
}

fn hex_field(ui: &mut Ui, label: &str, tint: LinearRgba) -> Option<LinearRgba> {
    let (id, shown) = (ui.id().with("hex"), Srgba::from(tint).to_hex());
    let line = typing::line(ui, id, &shown, |field| {
        field
            .font(egui::TextStyle::Monospace)
            .margin(egui::vec2(4.0, 3.0))
    });
    ui.ctx()
        .accesskit_node_builder(id, |node| node.set_label(format!("{label} hex")));
    let color = line.finished.and_then(|typed| {
        let color = Srgba::hex(typed.trim()).ok();
        if color.is_none() {
            let why = format!(
                "“{}” is not a colour. It stays {shown}.",
                typing::excerpt(&typed)
            );
            typing::refuse(ui, id, why);
        }
        color
    });
    typing::show_refusal(ui, id, line.response.rect);
    color.map(LinearRgba::from)
}
