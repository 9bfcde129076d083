//! Taking a component off the selected entities.

use super::{Inspection, listing::Listed};
use crate::{
    edit::{components, op::Op},
    index::describe,
    ui::kit::{theme::icon, widgets},
};
use bevy::prelude::{Entity, World};
use bevy_egui::egui::Ui;

/// Returns whether it was chosen.
pub fn menu_entry(ui: &mut Ui, world: &World, selected: &[Entity], component: &Listed) -> bool {
    let needed_by = (selected.last())
        .and_then(|entity| components::required_by(world, *entity, component.info.id()));
    let why_not = match component.value {
        Some(_) => needed_by.map(|other| format!("{other} needs it.")),
        None => Some("It is not reflected, so undo could not put it back.".into()),
    };
    widgets::menu_entry(ui, icon::TRASH, "Remove component", why_not.as_deref())
}

pub fn remove(inspection: &mut Inspection, selected: &[Entity], component: &Listed) {
    let (world, Some(type_id)) = (inspection.world, component.info.type_id()) else {
        return;
    };
    let having = selected
        .iter()
        .filter(|entity| world.get_reflect(**entity, type_id).is_ok());
    let ops = having.map(|entity| Op::Remove {
        entity: *entity,
        type_id,
    });
    let subject = describe::label_all(world, selected);
    inspection.edit(format!("Remove {} from {subject}", component.title), ops);
}
