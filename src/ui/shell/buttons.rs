//! Buttons and menu items that run a command.

use super::{
    command::EditorCommand,
    command_list::{CommandList, queue},
    keymap::Keymap,
};
use crate::ui::kit::{theme, widgets};
use bevy::prelude::World;
use bevy_egui::egui::{self, RichText, Ui};

fn with_tooltip(
    response: egui::Response,
    world: &World,
    command: &EditorCommand,
) -> egui::Response {
    let tooltip = |ui: &mut Ui| {
        ui.horizontal(|ui| {
            ui.strong(command.label.as_ref());
            ui.label(RichText::new(world.resource::<Keymap>().hint(command)).color(theme::ACCENT));
        });
        if !command.description.is_empty() {
            ui.label(RichText::new(command.description.as_ref()).color(theme::MUTED));
        }
        if let Err(reason) = command.availability(world) {
            ui.label(RichText::new(reason).color(theme::WARNING));
        }
    };
    response.on_hover_ui(tooltip).on_disabled_hover_ui(tooltip)
}

pub fn tool_button(ui: &mut Ui, world: &mut World, id: &str) {
    let Some(command) = world.resource::<CommandList>().get(id) else {
        return;
    };
    let button = |ui: &mut Ui| {
        widgets::icon_button(ui, command.icon, &command.label, command.is_checked(world))
    };
    let response = ui.add_enabled(command.availability(world).is_ok(), button);
    if with_tooltip(response, world, command).clicked() {
        queue(world, id);
    }
}

pub fn text_button(ui: &mut Ui, world: &mut World, id: &str) {
    let Some(command) = world.resource::<CommandList>().get(id) else {
        return;
    };
    let is_enabled = command.availability(world).is_ok();
    let response = ui.add_enabled(
        is_enabled,
        egui::Button::new((command.icon, command.label.as_ref())),
    );
    response.widget_info(|| {
        egui::WidgetInfo::labeled(egui::WidgetType::Button, is_enabled, &command.label)
    });
    if with_tooltip(response, world, command).clicked() {
        queue(world, id);
    }
}

pub fn menu_item(ui: &mut Ui, world: &mut World, id: &str) {
    let Some(command) = world.resource::<CommandList>().get(id) else {
        return;
    };
    let (icon, color) = match command.is_checked(world) {
        true => (theme::icon::CHECK, theme::ACCENT),
        false => (command.icon, theme::MUTED),
    };
    let hint = RichText::new(world.resource::<Keymap>().hint(command)).color(theme::MUTED);
    let availability = command.availability(world);
    let response = ui.add_enabled(
        availability.is_ok(),
        widgets::menu_button(icon, color, &command.label).right_text(hint),
    );
    response.widget_info(|| {
        egui::WidgetInfo::labeled(
            egui::WidgetType::Button,
            availability.is_ok(),
            &command.label,
        )
    });
    let has_more_to_say = !command.description.is_empty() || availability.is_err();
    let response = if has_more_to_say {
        with_tooltip(response, world, command)
    } else {
        response
    };
    if response.clicked() {
        queue(world, id);
        ui.close();
    }
}
