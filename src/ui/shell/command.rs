//! A command: its label, icon, keys and action, and when it is enabled.

use super::shortcut::Shortcut;
use crate::{
    files::current,
    notices::{Severity, notify},
};
use bevy::prelude::*;
use std::{
    borrow::Cow,
    sync::{Arc, Mutex},
};

pub const ADD_MENU: &str = "Add";

/// `Err` says why a command cannot run now.
pub type Availability = Result<(), &'static str>;

type Test = dyn Fn(&World) -> bool + Send + Sync;

/// Something the user can do from a menu, the command palette or a key.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_vantage::{EditorCommand, Selection, Shortcut};
/// fn count(selection: Res<Selection>) {
///     info!("{} selected", selection.entities().len());
/// }
/// let command = EditorCommand::new("game.count", "Count the selection", count)
///     .shortcut(Shortcut::new(KeyCode::KeyK).ctrl());
/// ```
#[derive(Clone)]
pub struct EditorCommand {
    id: Cow<'static, str>,
    pub(crate) label: Cow<'static, str>,
    pub(crate) icon: &'static str,
    pub(crate) description: Cow<'static, str>,
    pub(crate) place: Option<Place>,
    keys: Vec<Shortcut>,
    trigger: Trigger,
    repeats: bool,
    pub(crate) fills_new_scene: bool,
    available: fn(&World) -> Availability,
    checked: Option<Arc<Test>>,
    pub(crate) action: Arc<dyn Fn(&mut World) + Send + Sync>,
}

/// Where in the menu bar a command is. Groups are set apart by a line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    pub menu: Cow<'static, str>,
    pub group: u8,
    pub submenu: Option<&'static str>,
}

impl Place {
    pub const fn new(menu: &'static str, group: u8) -> Self {
        Self {
            menu: Cow::Borrowed(menu),
            group,
            submenu: None,
        }
    }

    pub const fn under(menu: &'static str, group: u8, submenu: &'static str) -> Self {
        Self {
            menu: Cow::Borrowed(menu),
            group,
            submenu: Some(submenu),
        }
    }
}

/// When a command's key works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trigger {
    /// While the editor owns the input and no text is being typed.
    InEditor,
    EvenWhileTyping,
    /// Whoever owns the input.
    Always,
    /// It has no action: its key is watched.
    WhileHeld,
}

impl EditorCommand {
    /// A command that runs a system. It appears in the Tools menu and the palette.
    ///
    /// `id` names it in the user's preferences and in
    /// [`bind_editor_keys`](crate::EditorAppExt::bind_editor_keys), so keep it stable.
    pub fn new<M>(
        id: impl Into<Cow<'static, str>>,
        label: impl Into<Cow<'static, str>>,
        system: impl IntoSystem<(), (), M>,
    ) -> Self {
        let label = label.into();
        let name = label.clone();
        let system = Mutex::new(IntoSystem::into_system(system));
        let action = move |world: &mut World| {
            let Ok(mut system) = system.lock() else {
                return;
            };
            system.initialize(world);
            if let Err(error) = system.run((), world) {
                notify(
                    world,
                    Severity::Warning,
                    format!("{name} could not run: {error}"),
                );
            }
        };
        Self::built_in(id, label, "", action).at(Place::new("Tools", 0))
    }

    /// Adds a key that runs it while the editor owns the input.
    pub fn shortcut(mut self, shortcut: Shortcut) -> Self {
        self.keys.push(shortcut);
        self
    }

    /// One sentence on what it does, for its tooltip.
    pub fn description(mut self, description: impl Into<Cow<'static, str>>) -> Self {
        self.description = description.into();
        self
    }

    /// Puts it in the menu with this title, which is made if need be.
    pub fn menu(self, title: impl Into<Cow<'static, str>>) -> Self {
        self.at(Place {
            menu: title.into(),
            group: u8::MAX,
            submenu: None,
        })
    }

    /// Runs it in a new scene, as after File ▸ New, which asks first about unsaved edits.
    pub fn in_new_scene(mut self) -> Self {
        self.fills_new_scene = true;
        self
    }

    /// Greys it out while `test` returns the reason why it cannot run.
    pub fn enabled_if(mut self, test: fn(&World) -> Result<(), &'static str>) -> Self {
        self.available = test;
        self
    }

    pub(crate) fn built_in(
        id: impl Into<Cow<'static, str>>,
        label: impl Into<Cow<'static, str>>,
        icon: &'static str,
        action: impl Fn(&mut World) + Send + Sync + 'static,
    ) -> Self {
        Self {
            id: id.into(),
            label: label.into(),
            icon,
            description: Cow::Borrowed(""),
            place: None,
            keys: Vec::new(),
            trigger: Trigger::InEditor,
            repeats: false,
            fills_new_scene: false,
            available: |_| Ok(()),
            checked: None,
            action: Arc::new(action),
        }
    }

    pub(crate) fn at(mut self, place: Place) -> Self {
        self.place = Some(place);
        self
    }

    pub(crate) fn key(self, key: KeyCode) -> Self {
        self.shortcut(Shortcut::new(key))
    }

    pub(crate) fn ctrl_key(self, key: KeyCode) -> Self {
        self.shortcut(Shortcut::new(key).ctrl())
    }

    /// The key to use instead in a browser, which keeps the usual one for itself.
    pub(crate) fn in_browser(mut self, shortcut: Shortcut) -> Self {
        if crate::platform::IS_BROWSER {
            self.keys = vec![shortcut];
        }
        self
    }

    pub(crate) fn triggered(mut self, trigger: Trigger) -> Self {
        self.trigger = trigger;
        self
    }

    pub(crate) fn repeating(mut self) -> Self {
        self.repeats = true;
        self
    }

    pub(crate) fn checked_if(
        mut self,
        test: impl Fn(&World) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.checked = Some(Arc::new(test));
        self
    }

    pub(crate) fn id(&self) -> &str {
        &self.id
    }

    pub(crate) fn default_keys(&self) -> &[Shortcut] {
        &self.keys
    }

    pub(crate) fn trigger(&self) -> Trigger {
        self.trigger
    }

    pub(crate) fn repeats(&self) -> bool {
        self.repeats
    }

    pub(crate) fn availability(&self, world: &World) -> Availability {
        if self.fills_new_scene {
            current::is_idle(world)?;
        }
        (self.available)(world)
    }

    pub(crate) fn is_checked(&self, world: &World) -> bool {
        self.checked.as_ref().is_some_and(|test| test(world))
    }

    /// The label, with its menu where it would be unclear alone: "Add: Cube".
    pub(crate) fn full_label(&self) -> String {
        match &self.place {
            Some(place) if place.menu == ADD_MENU || self.fills_new_scene => {
                format!("{}: {}", place.menu, self.label)
            }
            Some(Place {
                menu,
                submenu: Some(submenu),
                ..
            }) if menu == "File" => format!("{submenu}: {}", self.label),
            _ => self.label.to_string(),
        }
    }
}
