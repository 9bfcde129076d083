//! Each command is defined once. Menus, toolbar, palette, help and keys all read this list.

pub mod add;
pub mod camera;
pub mod edit;
pub mod file;
pub mod time;
pub mod view;

use super::{
    kit::{theme, widgets},
    shell::keymap::{Keymap, Shortcut},
};
use crate::{
    files::current::{self, Intent, OpenScene},
    notices::{Severity, notify},
    timeline::playback::Playback,
    view::rig::Rig,
};
use bevy::prelude::*;
use bevy_egui::egui::{self, RichText, Ui};
use std::{
    borrow::Cow,
    mem,
    sync::{Arc, Mutex},
};

/// `Err` says why a command cannot run now.
pub type Availability = Result<(), &'static str>;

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
    fills_new_scene: bool,
    available: fn(&World) -> Availability,
    checked: Option<fn(&World) -> bool>,
    action: Arc<dyn Fn(&mut World) + Send + Sync>,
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

    pub(crate) fn checked_if(mut self, test: fn(&World) -> bool) -> Self {
        self.checked = Some(test);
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
        self.checked.is_some_and(|test| test(world))
    }

    /// The label, with its menu where it would be unclear alone: "Add: Cube".
    pub(crate) fn full_label(&self) -> String {
        match &self.place {
            Some(place) if place.menu == add::MENU || self.fills_new_scene => {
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

#[derive(Resource, Default)]
pub struct CommandList(Vec<EditorCommand>);

impl CommandList {
    /// Replaces any command with the same id.
    pub fn add(&mut self, command: EditorCommand) {
        self.0.retain(|other| other.id != command.id);
        self.0.push(command);
    }

    pub fn get(&self, id: &str) -> Option<&EditorCommand> {
        self.0.iter().find(|command| command.id == id)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &EditorCommand> {
        self.0.iter()
    }
}

#[derive(Resource, Default)]
pub struct CommandQueue(Vec<String>);

pub(super) fn register_built_in(world: &mut World) {
    let mut list = world.resource_mut::<CommandList>();
    let from_game = mem::take(&mut list.0);
    let built_in = [
        file::commands(),
        edit::commands(),
        view::commands(),
        camera::commands(),
        add::commands(),
        time::commands(),
    ];
    for command in built_in.into_iter().flatten().chain(from_game) {
        list.add(command);
    }
}

pub fn queue(world: &mut World, id: &str) {
    world.resource_mut::<CommandQueue>().0.push(id.into());
}

pub fn run_queued(world: &mut World) {
    for id in mem::take(&mut world.resource_mut::<CommandQueue>().0) {
        let command = world.resource::<CommandList>().get(&id);
        if let Some(command) = command.filter(|command| command.availability(world).is_ok()) {
            match command.fills_new_scene {
                true => current::request(world, Intent::NewFor(id)),
                false => command.action.clone()(world),
            }
            world.write_message(bevy::window::RequestRedraw);
        }
    }
    let to_fill = world.resource_mut::<OpenScene>().to_fill.take();
    if let Some(command) = to_fill.and_then(|id| world.resource::<CommandList>().get(&id)) {
        command.action.clone()(world);
        world.resource_mut::<Playback>().is_paused = false;
        world.resource_mut::<Rig>().start_over();
        super::panels::hierarchy::start_over(world);
    }
}

/// The key table of the manual, in Markdown.
#[cfg(feature = "internals")]
pub fn key_table(world: &World) -> String {
    let bound = world
        .resource::<CommandList>()
        .iter()
        .filter(|command| !command.keys.is_empty());
    let rows = bound.map(|command| {
        let keys: Vec<_> = command.keys.iter().map(Shortcut::to_string).collect();
        format!(
            "| {} | {} | `{}` |\n",
            keys.join(", "),
            command.full_label(),
            command.id
        )
    });
    format!(
        "| Keys | Command | Id |\n|---|---|---|\n{}",
        rows.collect::<String>()
    )
}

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
