//! What a game's author can add to the editor.

use crate::ui::{
    inspector::CustomWidgets,
    shell::{
        command::EditorCommand,
        command_list::CommandList,
        drawer::{DrawerPanel, DrawerPanels},
        keymap::Keymap,
        shortcut::Shortcut,
    },
};
use crate::view::colliders;
use bevy::prelude::*;
use bevy_egui::egui::Ui;
use std::{any::TypeId, sync::Arc};

/// Extends the editor. Each method works before or after adding [`VantagePlugin`](crate::VantagePlugin).
pub trait EditorAppExt: sealed::Sealed {
    /// Adds a panel to the drawer at the bottom of the screen.
    ///
    /// Changes that should be undoable go through the [`EditQueue`](crate::EditQueue).
    fn add_editor_panel(
        &mut self,
        title: impl Into<String>,
        contents: impl FnMut(&mut Ui, &mut World) + Send + 'static,
    ) -> &mut Self;

    /// Adds a command to the menus, the palette and the list of keys.
    fn add_editor_command(&mut self, command: EditorCommand) -> &mut Self;

    /// Shows every `T` in the inspector with `widget`, which returns whether it changed the value.
    ///
    /// The widget gets a copy. The editor turns a change into an edit that can be undone.
    fn add_editor_widget<T: Reflect>(
        &mut self,
        widget: impl Fn(&mut Ui, &mut T) -> bool + Send + Sync + 'static,
    ) -> &mut Self;

    /// Has the Colliders draw mode show every `C`, such as a game's own hit boxes. For avian and rapier,
    /// [`colliders!`](crate::colliders) calls this.
    ///
    /// `trace` returns the two ends of each line. They move and turn with the entity, but do not scale.
    fn add_editor_colliders<C: Component>(&mut self, trace: fn(&C) -> Vec<[Vec3; 2]>) -> &mut Self;

    /// Gives the command with this id other keys, or none. Keys that the user has chosen still win.
    fn bind_editor_keys(
        &mut self,
        command: &str,
        keys: impl IntoIterator<Item = Shortcut>,
    ) -> &mut Self;
}

impl EditorAppExt for App {
    fn add_editor_panel(
        &mut self,
        title: impl Into<String>,
        contents: impl FnMut(&mut Ui, &mut World) + Send + 'static,
    ) -> &mut Self {
        self.world_mut()
            .get_resource_or_init::<DrawerPanels>()
            .add(DrawerPanel::padded(title, contents));
        self
    }

    fn add_editor_command(&mut self, command: EditorCommand) -> &mut Self {
        self.world_mut()
            .get_resource_or_init::<CommandList>()
            .add(command);
        self
    }

    fn add_editor_widget<T: Reflect>(
        &mut self,
        widget: impl Fn(&mut Ui, &mut T) -> bool + Send + Sync + 'static,
    ) -> &mut Self {
        let untyped = move |ui: &mut Ui, value: &mut dyn Reflect| {
            value.downcast_mut().is_some_and(|value| widget(ui, value))
        };
        self.world_mut()
            .get_resource_or_init::<CustomWidgets>()
            .0
            .insert(TypeId::of::<T>(), Arc::new(untyped));
        self
    }

    fn add_editor_colliders<C: Component>(&mut self, trace: fn(&C) -> Vec<[Vec3; 2]>) -> &mut Self {
        colliders::add_tracer(self.world_mut(), trace);
        self
    }

    fn bind_editor_keys(
        &mut self,
        command: &str,
        keys: impl IntoIterator<Item = Shortcut>,
    ) -> &mut Self {
        self.world_mut()
            .get_resource_or_init::<Keymap>()
            .from_game
            .insert(command.into(), keys.into_iter().collect());
        self
    }
}

mod sealed {
    /// Keeps the trait open to new methods.
    pub trait Sealed {}
    impl Sealed for bevy::app::App {}
}
