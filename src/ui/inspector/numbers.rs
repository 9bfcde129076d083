//! Numbers, angles and ranges.

use super::{
    numeric::{self, Ends},
    rows::FieldRow,
    sheet::{Item, Sheet},
};
use crate::{
    edit::field::Owner,
    engine::showing::{self, Unit},
    ui::kit::{
        number::{NumberField, Outcome},
        theme,
    },
    value::Value,
    view::rig::Rig,
};
use bevy::{
    prelude::{ChildOf, GlobalTransform, Transform},
    reflect::Access,
};
use bevy_egui::egui::{self, Id, Rect, Ui};
use std::any::TypeId;

pub fn angle_field(name: &str, degrees: f32) -> NumberField<'_> {
    NumberField::new(name, degrees)
        .speed(0.5)
        .snap(15.0)
        .suffix("°")
}

pub fn to_radians(degrees: f32) -> f32 {
    f64::from(degrees).to_radians() as f32
}

/// `exact` in as few digits as pass the test, since a conversion leaves noise in the last ones.
pub fn simplest(exact: f64, is_same: impl Fn(f32) -> bool) -> f32 {
    (0..9)
        .filter_map(|decimals| format!("{exact:.decimals$e}").parse().ok())
        .find(|short| is_same(*short))
        .unwrap_or(exact as f32)
}

impl Sheet<'_, '_> {
    pub fn field_name(&self) -> &str {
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

    pub fn is_in_transform(&self) -> bool {
        (self.owners.last()).is_some_and(|owner| owner.type_id() == TypeId::of::<Transform>())
    }

    /// For a coordinate of a place: the power of ten at which a drag moves the thing visibly.
    fn speed_in_the_world(&self) -> Option<f64> {
        let [Access::Field(field), Access::Field(axis)] = self.path.as_slice() else {
            return None;
        };
        if !self.is_in_transform() || field != showing::TRANSLATION_FIELD {
            return None;
        }
        let rig = self.inspection.world.get_resource::<Rig>()?;
        let rough = match rig.is_flat() {
            // In 2D it is a layer, and no distance.
            true if axis == "z" => return None,
            true => rig.lens().units_per_point(1.0),
            false => rig.bearings.scale / 100.0,
        };
        let rough = rough / self.parents_scale(axis).unwrap_or(1.0);
        // Never more than twice that, or the thing would outrun the pointer.
        Some(10_f64.powf(f64::from(2.0 * rough).log10().floor()))
    }

    /// How long a unit of the translation is in the world.
    fn parents_scale(&self, axis: &str) -> Option<f32> {
        let &Owner::Component { entity, .. } = self.owners.last()? else {
            return None;
        };
        let world = self.inspection.world;
        let parent = world.get::<GlobalTransform>(world.get::<ChildOf>(entity)?.parent())?;
        let axes = parent.affine().matrix3;
        let unit = match axis {
            "x" => axes.x_axis,
            "y" => axes.y_axis,
            _ => axes.z_axis,
        };
        Some(unit.length())
    }

    pub fn number_field(&mut self, ui: &mut Ui, id: Id, rect: Rect, field: NumberField) -> Outcome {
        let id = id.with("number");
        let outcome = field.show(ui, id, rect);
        self.inspection.keyboard.meet(ui, id, outcome.is_entered);
        outcome
    }

    pub fn number_in(&mut self, ui: &mut Ui, rect: Rect, item: Item) {
        if let Some(new) = self.new_number(ui, rect, item) {
            self.set_boxed(new);
        }
    }

    /// Shows a number, and returns what the user gave instead.
    pub fn new_number(&mut self, ui: &mut Ui, rect: Rect, item: Item) -> Option<Value> {
        let number = numeric::of(item)?;
        let unit = showing::unit_of(self.owner_path(), self.field_name());
        let field = match (unit, item.value.try_downcast_ref::<f32>()) {
            (Some(Unit::Radians), Some(&radians)) => {
                let is_same = |degrees| to_radians(degrees) == radians;
                let field = angle_field(
                    item.label,
                    simplest(f64::from(radians).to_degrees(), is_same),
                );
                let degrees = self.number_field(ui, self.id, rect, field).value()?;
                return Some(Box::new(to_radians(degrees)));
            }
            (Some(Unit::Lumens), _) => number.field.suffix(" lm"),
            (Some(Unit::Lux), _) => number.field.suffix(" lx"),
            _ => (self.speed_in_the_world()).map_or(number.field, |it| number.field.drag_speed(it)),
        };
        (number.typed)(self.number_field(ui, self.id, rect, field).new?)
    }

    pub fn range(&mut self, ui: &mut Ui, item: Item, row: &FieldRow, ends: &Ends) {
        const HALF_GAP: f32 = 10.0;
        let middle = row.value.center();
        ui.painter().text(
            middle,
            egui::Align2::CENTER_CENTER,
            ends.sign,
            theme::body(),
            theme::MUTED,
        );
        let mut show = |which: &str, field: NumberField, rect| {
            let name = format!("{} {which}", item.label);
            self.number_field(ui, self.id.with(which), rect, field.named(&name))
                .new
        };
        let start = show(
            "start",
            ends.start,
            row.value.with_max_x((middle.x - HALF_GAP).round()),
        );
        let end = show(
            "end",
            ends.end,
            row.value.with_min_x((middle.x + HALF_GAP).round()),
        );
        if start.or(end).is_some() {
            let with = ends.with;
            self.update("Set", move |old, _| with(old, start, end));
        }
    }
}
