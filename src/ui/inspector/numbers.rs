//! Numbers, vectors and rotations.

use super::{
    rows::{self, FieldRow},
    sheet::{Item, Sheet},
};
use crate::{
    engine::showing::{self, Unit},
    ui::kit::{
        figures::short_number,
        theme::{self, icon},
        widgets,
    },
};
use bevy::{
    math::EulerRot,
    prelude::*,
    reflect::{Access, ReflectRef},
};
use bevy_egui::egui::{self, DragValue, Id, Rect, Ui, emath::Numeric};
use bevy_inspector_egui::inspector_options::std_options::NumberOptions;
use std::{any::TypeId, ops::RangeInclusive};

macro_rules! for_each_number {
    ($action:ident) => {
        $action!(f32, f64, i8, i16, i32, i64, isize, u8, u16, u32, u64, usize)
    };
}

pub fn is_number(value: &dyn PartialReflect) -> bool {
    macro_rules! is_any {
        ($($number:ty),*) => { $(value.try_downcast_ref::<$number>().is_some())||* };
    }
    for_each_number!(is_any)
}

/// How one number is shown and dragged.
pub struct Dial<'a> {
    /// The change for each point dragged; `None` suits it to the value.
    pub speed: Option<f64>,
    pub range: RangeInclusive<f64>,
    pub suffix: &'a str,
    pub is_integer: bool,
    /// What Ctrl rounds to while dragging.
    pub snap: f64,
}

impl Default for Dial<'_> {
    fn default() -> Self {
        Self {
            speed: None,
            range: f64::NEG_INFINITY..=f64::INFINITY,
            suffix: "",
            is_integer: false,
            snap: 1.0,
        }
    }
}

impl Dial<'_> {
    const DEGREES: Self = Self {
        speed: Some(0.5),
        range: f64::NEG_INFINITY..=f64::INFINITY,
        suffix: "°",
        is_integer: false,
        snap: 15.0,
    };

    /// Returns the new value if the user changed it. `name` is what a screen reader says.
    pub fn show(&self, ui: &mut Ui, id: Id, rect: Rect, name: &str, old: f64) -> Option<f64> {
        let least_speed = if self.is_integer { 0.2 } else { 0.01 };
        let speed = self
            .speed
            .unwrap_or_else(|| (old.abs() * 0.004).clamp(least_speed, 1e30));
        let format = |value: f64| {
            if self.is_integer {
                format!("{value:.0}")
            } else {
                short_number(value)
            }
        };
        let shown = format(old);
        let mut new = old;
        let field = DragValue::new(&mut new)
            .speed(if speed.is_finite() {
                speed
            } else {
                least_speed
            })
            .range(self.range.clone())
            .clamp_existing_to_range(false)
            .update_while_editing(false)
            .suffix(self.suffix)
            .custom_formatter(|value, _| format(value))
            // Leaving a field as it was must not round the value to what it showed.
            .custom_parser(|text| {
                (text != shown)
                    .then(|| text.trim().replace(',', ".").parse().ok())
                    .flatten()
            });
        let response = rows::cell(ui, id, rect, |ui| {
            ui.spacing_mut().button_padding.x = 2.0;
            ui.spacing_mut().interact_size = rect.size().max(egui::Vec2::ZERO);
            ui.add(field)
        });
        ui.ctx()
            .accesskit_node_builder(response.id, |node| node.set_label(name));
        if response.dragged() && ui.input(|input| input.modifiers.command) {
            new = ((new / self.snap).round() * self.snap)
                .clamp(*self.range.start(), *self.range.end());
        }
        let is_cancelled = ui.input(|input| input.key_pressed(egui::Key::Escape));
        (response.changed() && !is_cancelled && new.to_bits() != old.to_bits()).then_some(new)
    }
}

/// Splits a row's value into fields, each after its axis letter.
fn axis_cells(ui: &Ui, rect: Rect, count: usize) -> Vec<(&'static str, Rect)> {
    let width = (rect.width() + 4.0) / count as f32;
    let cell = |(index, letter): (usize, &'static str)| {
        let left = rect.left() + index as f32 * width;
        let at = egui::pos2(left + 4.0, rect.center().y);
        ui.painter().text(
            at,
            egui::Align2::CENTER_CENTER,
            letter,
            theme::small(),
            theme::axis(index),
        );
        (
            letter,
            rect.with_min_x((left + 11.0).round())
                .with_max_x((left + width - 4.0).round()),
        )
    };
    ["X", "Y", "Z", "W"]
        .into_iter()
        .take(count)
        .enumerate()
        .map(cell)
        .collect()
}

impl Sheet<'_, '_> {
    fn field_name(&self) -> &str {
        match self.path.last() {
            Some(Access::Field(name)) => name,
            _ => "",
        }
    }

    fn owner_path(&self) -> &'static str {
        let info = self
            .owners
            .last()
            .and_then(|owner| self.inspection.registry.get_type_info(owner.type_id()));
        info.map_or("", |info| info.type_path())
    }

    pub fn number_in(&mut self, ui: &mut Ui, rect: Rect, item: Item) {
        macro_rules! show_any {
            ($($number:ty),*) => {{$(
                if let Some(old) = item.value.try_downcast_ref::<$number>()
                    && let Some(new) = self.dial(ui, rect, item.label, *old, item.options.downcast_ref())
                {
                    self.set(new);
                }
            )*}};
        }
        for_each_number!(show_any);
    }

    fn dial<N: Numeric>(
        &self,
        ui: &mut Ui,
        rect: Rect,
        name: &str,
        old: N,
        options: Option<&NumberOptions<N>>,
    ) -> Option<N> {
        let unit = showing::unit_of(self.owner_path(), self.field_name());
        if unit == Some(Unit::Radians) {
            let new = Dial::DEGREES.show(ui, self.id, rect, name, old.to_f64().to_degrees())?;
            return Some(N::from_f64(new.to_radians()));
        }
        let (least, most) = if N::INTEGRAL {
            (N::MIN.to_f64(), N::MAX.to_f64())
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        };
        let bound =
            |pick: fn(&NumberOptions<N>) -> Option<N>| options.and_then(pick).map(N::to_f64);
        let least = bound(|options| options.min).unwrap_or(least);
        let dial = Dial {
            speed: options
                .map(|options| f64::from(options.speed))
                .filter(|speed| *speed > 0.0),
            range: least..=bound(|options| options.max).unwrap_or(most).max(least),
            suffix: match unit {
                Some(Unit::Lumens) => " lm",
                Some(Unit::Lux) => " lx",
                _ => options.map_or("", |options| &options.suffix),
            },
            is_integer: N::INTEGRAL,
            snap: 1.0,
        };
        let new = dial.show(ui, self.id, rect, name, old.to_f64())?;
        Some(N::from_f64(if N::INTEGRAL { new.round() } else { new }))
    }

    pub fn vector(&mut self, ui: &mut Ui, item: Item, row: &FieldRow) {
        let ReflectRef::Struct(parts) = item.value.reflect_ref() else {
            return;
        };
        let is_locked = self.ratio_lock(ui, row);
        let before = self.changes.len();
        for ((name, part), (letter, cell)) in
            parts
                .iter_fields()
                .zip(axis_cells(ui, row.value, parts.field_len()))
        {
            let label = format!("{} {letter}", item.label);
            self.within(Access::Field(name.to_owned().into()), |sheet| {
                sheet.number_in(ui, cell, Item::new(&label, part))
            });
            let ratio = self.changes.get(before).and_then(|change| {
                Some(change.value.downcast_ref::<f32>()? / part.try_downcast_ref::<f32>()?)
            });
            if let Some((ratio, scale)) = ratio
                .zip(item.value.try_downcast_ref::<Vec3>())
                .filter(|_| is_locked)
            {
                self.changes.truncate(before);
                // Nothing could be scaled back up from zero.
                if ratio.is_normal() {
                    self.set(scale * ratio);
                }
            }
        }
    }

    fn ratio_lock(&self, ui: &Ui, row: &FieldRow) -> bool {
        let is_transform = self
            .owners
            .last()
            .is_some_and(|owner| owner.type_id() == TypeId::of::<Transform>());
        if !is_transform || self.field_name() != showing::SCALE_FIELD {
            return false;
        }
        let id = Id::new("ratio lock");
        let is_locked = rows::is_open(ui, id, false);
        let (icon, name) = if is_locked {
            (icon::LINK_SIMPLE, "Scale each axis alone")
        } else {
            (icon::LINK_SIMPLE_BREAK, "Keep the proportions")
        };
        let at = row.label.rect.right_center() - egui::vec2(13.0, 0.0);
        if widgets::row_button(ui, id, at, icon, name)
            .on_hover_text(name)
            .clicked()
        {
            rows::set_open(ui, id, !is_locked);
        }
        is_locked
    }

    pub fn rotation(&mut self, ui: &mut Ui, item: Item, row: &FieldRow, rotation: Quat) {
        // Many angles give one rotation. Those that the user set are kept, so a drag past 90° is smooth.
        let remembered = ui
            .data(|data| data.get_temp::<(Quat, Vec3)>(self.id))
            .filter(|(from, _)| *from == rotation);
        let mut degrees = remembered.map(|(_, degrees)| degrees).unwrap_or_else(|| {
            let (y, x, z) = Vec4::from(rotation)
                .try_normalize()
                .map_or(Quat::IDENTITY, Quat::from_vec4)
                .to_euler(EulerRot::YXZ);
            vec3(x, y, z).map(|angle| (angle.to_degrees() * 1000.0).round() / 1000.0)
        });
        for (axis, (letter, cell)) in axis_cells(ui, row.value, 3).into_iter().enumerate() {
            let name = format!("{} {letter}", item.label);
            if let Some(new) =
                Dial::DEGREES.show(ui, self.id.with(axis), cell, &name, degrees[axis].into())
            {
                degrees[axis] = new as f32;
                let radians = degrees.map(f32::to_radians);
                let turned = Quat::from_euler(EulerRot::YXZ, radians.y, radians.x, radians.z);
                ui.data_mut(|data| data.insert_temp(self.id, (turned, degrees)));
                self.set(turned);
            }
        }
    }
}
