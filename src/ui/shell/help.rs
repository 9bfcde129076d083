//! The list of keys, where they can also be changed.

use super::{
    command::{EditorCommand, Trigger},
    command_list::CommandList,
    dialog::Dialog,
    keymap::Keymap,
    keys::KeyState,
    shortcut::Shortcut,
};
use crate::{
    index::search::Fuzzy,
    notices::{Severity, notify},
    ui::kit::{
        state::with_state,
        theme::{self, icon},
        widgets,
    },
};
use bevy::prelude::{Resource, World};
use bevy_egui::egui::{self, Event, Key, RichText, Ui};

const POINTER: [(&str, &str); 9] = [
    ("Look", "Right drag"),
    ("Orbit", "Alt + drag"),
    ("Pan", "Middle drag, or Shift + scroll"),
    ("Zoom", "Scroll or pinch"),
    ("Fly faster", "Shift"),
    ("Set the flying speed", "Scroll while looking"),
    ("Select, then what is behind", "Click"),
    ("Select several", "Drag, or Ctrl + click"),
    ("Play", "Click the game view"),
];
const COLUMN: f32 = 340.0;

#[derive(Resource, Default)]
struct HelpState {
    query: String,
    /// The id of the command whose new key is awaited.
    recording: Option<String>,
}

pub fn show(context: &egui::Context, world: &mut World) {
    with_state(world, |world, state: &mut HelpState| {
        let was_recording = state.recording.is_some();
        record(context, world, state);
        let height = (context.content_rect().height() - 200.0).clamp(80.0, 460.0);
        let is_open = widgets::dialog(context, "Keys", |ui| {
            ui.horizontal_top(|ui| {
                ui.vertical(|ui| {
                    ui.set_width(COLUMN);
                    widgets::search_field(ui, &mut state.query, "Search commands");
                    egui::ScrollArea::vertical()
                        .min_scrolled_height(height)
                        .max_height(height)
                        .show(ui, |ui| command_list(ui, world, state));
                });
                ui.add_space(12.0);
                ui.vertical(pointer_list);
            });
        });
        if !is_open && !was_recording {
            world.insert_resource(Dialog::None);
        }
        if !is_open {
            state.recording = None;
        }
        world.resource_mut::<KeyState>().is_recording = state.recording.is_some();
    });
}

fn pointer_list(ui: &mut Ui) {
    ui.set_width(COLUMN);
    ui.strong("Mouse and trackpad");
    for (action, input) in POINTER {
        ui.horizontal(|ui| {
            ui.label(action);
            widgets::from_right(ui, |ui| ui.weak(input));
        });
    }
    ui.add_space(12.0);
    ui.strong("Changing a key");
    ui.weak(
        "Click it in the list and press the new one. Backspace leaves the command without a key.",
    );
}

fn command_list(ui: &mut Ui, world: &mut World, state: &mut HelpState) {
    let mut all: Vec<_> = world.resource::<CommandList>().iter().cloned().collect();
    all.sort_by_key(|command| {
        (
            command.default_keys().is_empty(),
            !command.id().starts_with("view."),
        )
    });
    let matching = Fuzzy::rank(&state.query, all, EditorCommand::full_label);
    if matching.is_empty() {
        ui.weak("No command matches.");
    }
    for command in matching {
        ui.horizontal(|ui| {
            let label = ui
                .label(command.full_label())
                .on_hover_text(format!("Id: {}", command.id()));
            widgets::from_right(ui, |ui| {
                ui.add_space(theme::PADDING);
                let mut keymap = world.resource_mut::<Keymap>();
                let keys: Vec<_> = keymap
                    .keys(&command)
                    .iter()
                    .map(Shortcut::to_string)
                    .collect();
                let is_recording = state.recording.as_deref() == Some(command.id());
                let text = match keys.is_empty() {
                    _ if is_recording => RichText::new("Press a key"),
                    true => RichText::new("none").color(theme::FAINT),
                    false => RichText::new(keys.join(", ")),
                };
                let button = egui::Button::new(text)
                    .selected(is_recording)
                    .min_size(egui::vec2(40.0, 0.0));
                if ui.add(button).labelled_by(label.id).clicked() {
                    state.recording = (!is_recording).then(|| command.id().into());
                }
                let reset = "Back to the default";
                if keymap.from_user.contains_key(command.id())
                    && widgets::icon_button(ui, icon::ARROW_COUNTER_CLOCKWISE, reset, false)
                        .on_hover_text(reset)
                        .clicked()
                {
                    keymap.from_user.remove(command.id());
                }
            });
        });
    }
}

fn record(context: &egui::Context, world: &mut World, state: &mut HelpState) {
    let awaited = state
        .recording
        .as_deref()
        .and_then(|id| world.resource::<CommandList>().get(id));
    let goes_by_place = awaited.is_some_and(|command| command.trigger() == Trigger::WhileHeld);
    let pressed = context.input(|input| {
        input.events.iter().find_map(|event| match event {
            Event::Key {
                key,
                physical_key,
                pressed: true,
                modifiers,
                ..
            } => Some((
                physical_key.filter(|_| goes_by_place).unwrap_or(*key),
                *modifiers,
            )),
            // The clipboard's keys arrive as what they stand for.
            Event::Copy => Some((Key::C, input.modifiers)),
            Event::Cut => Some((Key::X, input.modifiers)),
            Event::Paste(_) => Some((Key::V, input.modifiers)),
            _ => None,
        })
    });
    let Some((key, modifiers)) = pressed else {
        return;
    };
    let Some(id) = state.recording.take() else {
        return;
    };
    context.memory_mut(|memory| memory.stop_text_input());
    match key {
        Key::Escape if modifiers.is_none() => {}
        Key::Backspace if modifiers.is_none() => drop(
            world
                .resource_mut::<Keymap>()
                .from_user
                .insert(id, Vec::new()),
        ),
        _ => rebind(world, id, Shortcut::pressed(key, modifiers)),
    }
}

/// A key does one thing, so any other command loses it.
fn rebind(world: &mut World, id: String, shortcut: Shortcut) {
    let keymap = world.resource::<Keymap>();
    let commands = world.resource::<CommandList>().iter();
    let rivals: Vec<_> = commands
        .filter(|other| other.id() != id && keymap.keys(other).contains(&shortcut))
        .cloned()
        .collect();
    for rival in rivals {
        let mut keymap = world.resource_mut::<Keymap>();
        let kept = keymap
            .keys(&rival)
            .iter()
            .copied()
            .filter(|key| *key != shortcut)
            .collect();
        keymap.from_user.insert(rival.id().into(), kept);
        notify(
            world,
            Severity::Info,
            format!("{shortcut} no longer runs “{}”.", rival.label),
        );
    }
    world
        .resource_mut::<Keymap>()
        .from_user
        .insert(id, vec![shortcut]);
}
