//! What a right click on a field offers.

use super::{
    Action,
    sheet::{Item, Sheet, parts_of},
};
use crate::{
    edit::field::Owner,
    index::describe,
    timeline::watches,
    ui::kit::{theme::icon, widgets},
    value::{self, Value},
};
use bevy::reflect::{ParsedPath, PartialReflect, ReflectKind, ReflectPath};
use bevy_egui::egui::Ui;

impl Sheet<'_, '_> {
    pub fn watch_menu(&mut self, ui: &mut Ui, item: Item) {
        // The one number of a variant such as `Px(12.0)` has no row of its own.
        if item.value.reflect_kind() == ReflectKind::Enum
            && let [(access, part)] = parts_of(item).as_slice()
        {
            let number = Item {
                label: item.label,
                ..*part
            };
            return self.within(access.clone(), |sheet| sheet.watch_menu(ui, number));
        }
        let Some((numbers, field)) = watches::numbers_of(item.value).zip(self.fields().last())
        else {
            return;
        };
        ui.spacing_mut().item_spacing.y = 0.0;
        let plots = widgets::menu_entry(ui, icon::CHART_LINE, "Plot over time", None);
        let pauses = widgets::menu_entry(ui, icon::PAUSE, "Pause when it crosses…", None);
        ui.separator();
        if plots || pauses {
            let owner = match field.owner {
                Owner::Component { entity, .. } => describe::label(self.inspection.world, entity),
                Owner::Asset(id) => describe::type_name(id.type_id(), self.inspection.registry),
            };
            let label = format!("{owner} {}", item.label.to_lowercase());
            // The value that it has now is a start for the user to change.
            let threshold = numbers.first().copied().filter(|_| pauses);
            self.inspection.actions.push(Action::Watch {
                field,
                label,
                threshold,
            });
        }
    }

    /// Copy, paste and reset, for a field or a whole component.
    pub fn value_menu(&mut self, ui: &mut Ui, live: &dyn PartialReflect) {
        let registry = self.inspection.registry;
        ui.spacing_mut().item_spacing.y = 0.0;
        if widgets::menu_entry(ui, icon::COPY, "Copy value", None) {
            self.inspection.tools.copied = value::copy(live, registry);
            ui.ctx().copy_text(format!("{live:?}"));
        }
        let copied = (self.inspection.tools.copied.as_deref())
            .filter(|copied| copied.reflect_type_path() == live.reflect_type_path())
            .and_then(|copied| value::copy(copied.as_partial_reflect(), registry));
        let why_not = copied
            .is_none()
            .then_some("Copy a value of this type first.");
        if widgets::menu_entry(ui, icon::CLIPBOARD, "Paste value", why_not) {
            copied
                .into_iter()
                .for_each(|value| self.set_what_shows(value));
        }
        let default = self.default_if_different(live);
        let why_not = default
            .is_none()
            .then_some("It has no default, or is at it already.");
        if widgets::menu_entry(
            ui,
            icon::ARROW_COUNTER_CLOCKWISE,
            "Reset to default",
            why_not,
        ) {
            default
                .into_iter()
                .for_each(|value| self.set_what_shows(value));
        }
    }

    pub fn default_if_different(&mut self, live: &dyn PartialReflect) -> Option<Value> {
        let registry = self.inspection.registry;
        let (owner, defaults) = (
            self.owners.last()?.type_id(),
            &mut self.inspection.tools.defaults,
        );
        let whole = defaults
            .entry(owner)
            .or_insert_with(|| value::default_of(owner, registry))
            .as_ref()?;
        let part = (&ParsedPath::from(self.path.clone()))
            .reflect_element(whole.as_partial_reflect())
            .ok()?;
        let is_different =
            part.reflect_type_path() == live.reflect_type_path() && !value::equal(part, live);
        value::copy(part, registry).filter(|_| is_different)
    }
}
