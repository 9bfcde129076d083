//! Marking the fields that the past shows otherwise than the present has them.

use super::rows::FieldRow;
use crate::{edit::field::Owner, timeline::rewind, ui::kit::theme, value};
use bevy::{
    prelude::World,
    reflect::{Access, ParsedPath, PartialReflect, ReflectPath, TypeRegistry},
};
use bevy_egui::egui::{Sense, Ui, WidgetInfo, WidgetType};

const LONGEST: usize = 120;

#[derive(Clone, Copy)]
pub enum InThePresent<'w> {
    Is(&'w dyn PartialReflect),
    /// As an item of a list that has since shrunk.
    Absent,
}

pub fn if_different<'w>(
    world: &'w World,
    registry: &TypeRegistry,
    owner: &Owner,
    path: &[Access<'static>],
    shown: &dyn PartialReflect,
) -> Option<InThePresent<'w>> {
    let Owner::Component { entity, type_id } = *owner else {
        return None;
    };
    let whole = rewind::present_value(world, registry, entity, type_id)?;
    match (&ParsedPath::from(path.to_vec())).reflect_element(whole) {
        Ok(present) => (!value::is_same(present, shown)).then_some(InThePresent::Is(present)),
        Err(_) => Some(InThePresent::Absent),
    }
}

/// A bar at the row's left edge.
pub fn mark(ui: &Ui, row: &FieldRow, label: &str) {
    let label_rect = row.label.rect;
    let bar = label_rect.with_max_x(label_rect.left() + 3.0);
    ui.painter().rect_filled(bar, 0, theme::ACCENT);
    let name = || {
        WidgetInfo::labeled(
            WidgetType::Other,
            true,
            format!("{label} differs from the present"),
        )
    };
    ui.interact(bar, row.id.with("past"), Sense::hover())
        .widget_info(name);
}

pub fn describe(present: InThePresent) -> String {
    match present {
        InThePresent::Absent => "The present does not have this.".into(),
        InThePresent::Is(value) => match format!("{value:?}") {
            text if text.len() > LONGEST || text.starts_with("Reflect(") => {
                "Differs from the present.".into()
            }
            text => format!("In the present: {text}"),
        },
    }
}
