//! Vectors, directions and rotations.

use super::{
    Action,
    numbers::{angle_field, simplest, to_radians},
    rows::{self, FieldRow},
    sheet::{Item, Sheet},
};
use crate::{
    engine::showing,
    ui::kit::{
        number::NumberField,
        theme::{self, icon},
        widgets,
    },
    value::Value,
};
use bevy::{
    math::{DQuat, DVec3, DVec4, Dir3A, Dir4, EulerRot},
    prelude::*,
    reflect::{Access, ReflectRef},
};
use bevy_egui::egui::{self, Id, Rect, Ui};

/// How far apart the parts of two equal rotations may be, from rounding to `f32`.
const ROTATION_NOISE: f32 = 2.0 * f32::EPSILON;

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

pub fn direction_parts(value: &dyn PartialReflect) -> Option<Vec<f32>> {
    macro_rules! from_any {
        ($($direction:ty),*) => {
            None$(.or_else(|| Some(value.try_downcast_ref::<$direction>()?.to_array().to_vec())))*
        };
    }
    from_any!(Dir2, Dir3, Dir3A, Dir4)
}

/// The direction with one part as given, and the others scaled to keep its length at 1.
fn redirected(old: &dyn PartialReflect, axis: usize, part: f32) -> Option<Value> {
    let parts = direction_parts(old)?;
    let other = |at| {
        parts
            .get(at)
            .filter(|_| at != axis)
            .map_or(0.0, |part| f64::from(*part))
    };
    let others = DVec4::from_array(std::array::from_fn(other)).try_normalize();
    let others = others.or(DVec4::AXES.get((axis + 1) % parts.len()).copied())?;
    let mut new = (others * (1.0 - f64::from(part).powi(2)).sqrt())
        .as_vec4()
        .to_array();
    *new.get_mut(axis)? = part;
    let new = Vec4::from_array(new);
    Some(match parts.len() {
        2 => Box::new(Dir2::new_unchecked(new.xy())),
        3 if old.represents::<Dir3A>() => Box::new(Dir3A::new_unchecked(new.xyz().into())),
        3 => Box::new(Dir3::new_unchecked(new.xyz())),
        _ => Box::new(Dir4::new_unchecked(new)),
    })
}

fn from_degrees(degrees: Vec3) -> Quat {
    let radians = degrees.as_dvec3().map(f64::to_radians);
    DQuat::from_euler(EulerRot::YXZ, radians.y, radians.x, radians.z).as_quat()
}

/// The angles with the fewest decimals that give this rotation.
fn to_degrees(rotation: Quat) -> Vec3 {
    let unit = Vec4::from(rotation)
        .as_dvec4()
        .try_normalize()
        .map_or(DQuat::IDENTITY, DQuat::from_vec4);
    // Upright, the turns about Y and Z are one, and noise would split it between them at random.
    let is_upright = (unit * DVec3::Z).xz().length() < 4.0 * f64::from(ROTATION_NOISE);
    let (y, x, z) = match is_upright {
        true => {
            let right = unit * DVec3::X;
            let pitch = -std::f64::consts::FRAC_PI_2.copysign((unit * DVec3::Z).y);
            ((-right.z).atan2(right.x), pitch, 0.0)
        }
        false => unit.to_euler(EulerRot::YXZ),
    };
    let (exact, unit) = (DVec3::new(x, y, z).map(f64::to_degrees), unit.as_quat());
    let is_same = |degrees: &Vec3| {
        let turned = from_degrees(*degrees);
        turned.abs_diff_eq(unit, ROTATION_NOISE) || turned.abs_diff_eq(-unit, ROTATION_NOISE)
    };
    let to_nearest = |parts: f64| ((exact * parts).round() / parts).as_vec3();
    [1.0, 1e1, 1e2, 1e3, 1e4]
        .into_iter()
        .map(to_nearest)
        .find(is_same)
        .unwrap_or_else(|| to_nearest(1e5))
}

impl Sheet<'_, '_> {
    pub fn vector(&mut self, ui: &mut Ui, item: Item, row: &FieldRow) {
        let ReflectRef::Struct(parts) = item.value.reflect_ref() else {
            return;
        };
        let is_locked = self.ratio_lock(ui, row);
        let scale = item.value.try_downcast_ref::<Vec3>().filter(|_| is_locked);
        let cells = axis_cells(ui, row.value, parts.field_len());
        for (axis, ((name, part), (letter, cell))) in parts.iter_fields().zip(cells).enumerate() {
            let label = format!("{} {letter}", item.label);
            let (access, part) = (
                Access::Field(name.to_owned().into()),
                Item::new(&label, part),
            );
            let Some(new) = self.within(access.clone(), |sheet| sheet.new_number(ui, cell, part))
            else {
                continue;
            };
            match scale.zip(new.downcast_ref::<f32>()) {
                Some((scale, new)) => self.scale_evenly(*scale, axis, *new),
                None => self.within(access, |sheet| sheet.set_boxed(new)),
            }
        }
    }

    fn scale_evenly(&mut self, scale: Vec3, axis: usize, new: f32) {
        if new == 0.0 {
            let why = "A scale of 0 would lose the proportions. Scale each axis alone for that.";
            return self.inspection.actions.push(Action::Warn(why.into()));
        }
        let old = scale
            .to_array()
            .get(axis)
            .copied()
            .filter(|old| old.is_normal());
        let ratio = old.map_or(1.0, |old| f64::from(new) / f64::from(old));
        let mut scaled = (scale.as_dvec3() * ratio).as_vec3().to_array();
        if let Some(typed) = scaled.get_mut(axis) {
            *typed = new;
        }
        self.set(Vec3::from_array(scaled));
    }

    fn ratio_lock(&self, ui: &Ui, row: &FieldRow) -> bool {
        if !self.is_in_transform() || self.field_name() != showing::SCALE_FIELD {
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

    pub fn direction(&mut self, ui: &mut Ui, item: Item, row: &FieldRow, parts: &[f32]) {
        let cells = axis_cells(ui, row.value, parts.len());
        for (axis, (part, (letter, cell))) in parts.iter().zip(cells).enumerate() {
            let name = format!("{} {letter}", item.label);
            let field = NumberField::new(&name, *part).range(-1.0..=1.0_f32);
            if let Some(new) = self
                .number_field(ui, self.id.with(axis), cell, field)
                .value()
            {
                self.update("Set", move |old, _| redirected(old, axis, new));
            }
        }
    }

    pub fn rotation(&mut self, ui: &mut Ui, item: Item, row: &FieldRow, rotation: Quat) {
        // Many angles give one rotation. Those that the user set are kept, so a drag past 90° is smooth.
        let remembered = ui
            .data(|data| data.get_temp::<(Quat, Vec3)>(self.id))
            .filter(|(from, _)| *from == rotation);
        let mut degrees = remembered.map_or_else(|| to_degrees(rotation), |(_, degrees)| degrees);
        for (axis, (letter, cell)) in axis_cells(ui, row.value, 3).into_iter().enumerate() {
            let name = format!("{} {letter}", item.label);
            let field = angle_field(&name, degrees[axis]);
            if let Some(new) = self
                .number_field(ui, self.id.with(axis), cell, field)
                .value()
            {
                degrees[axis] = new;
                let turned = from_degrees(degrees);
                ui.data_mut(|data| data.insert_temp(self.id, (turned, degrees)));
                self.set(turned);
            }
        }
    }

    /// A rotation in the plane, whose sine and cosine cannot be set apart.
    pub fn turn(&mut self, ui: &mut Ui, item: Item, row: &FieldRow, rotation: Rot2) {
        let is_same = |degrees| Rot2::radians(to_radians(degrees)) == rotation;
        let remembered = ui
            .data(|data| data.get_temp(self.id))
            .filter(|set| is_same(*set));
        let exact = f64::from(rotation.sin)
            .atan2(rotation.cos.into())
            .to_degrees();
        let field = angle_field(
            item.label,
            remembered.unwrap_or_else(|| simplest(exact, is_same)),
        );
        if let Some(new) = self
            .number_field(ui, self.id, row.value, field)
            .value::<f32>()
        {
            ui.data_mut(|data| data.insert_temp(self.id, new));
            self.set(Rot2::radians(to_radians(new)));
        }
    }
}
