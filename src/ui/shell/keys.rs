//! Turning key presses into commands, and passing the rest on to the interface.

use super::{
    command::{EditorCommand, Trigger},
    command_list::{self, CommandList},
    focus,
    keymap::Keymap,
    player_view::PlayerView,
    shortcut::Shortcut,
};
use crate::{
    files::current::OpenScene,
    host::{
        egui_context::InputBatch,
        egui_events::EditorInput,
        input::{self, ReservedKeys},
    },
};
use bevy::{platform::collections::HashSet, prelude::*};
use bevy_egui::egui::{self, Event, Key};
use std::mem;

#[derive(Resource, Default)]
pub struct KeyState {
    /// A text field, menu or dialog has the keyboard.
    is_captured: bool,
    is_dragging: bool,
    /// The next key press is being recorded as a shortcut.
    pub is_recording: bool,
    /// Keys that went down as a command, and are still down.
    held: HashSet<Key>,
    /// Keys that went down this frame, so that the briefest tap still counts.
    tapped: HashSet<Key>,
}

/// Whether the key of a command such as "fly forward" is down.
pub fn is_held(world: &World, id: &str) -> bool {
    let (state, keymap) = (world.resource::<KeyState>(), world.resource::<Keymap>());
    let keys = world
        .resource::<CommandList>()
        .get(id)
        .into_iter()
        .flat_map(|command| keymap.keys(command));
    keys.filter_map(|shortcut| shortcut.to_egui())
        .any(|shortcut| {
            state.held.contains(&shortcut.logical_key)
                || state.tapped.contains(&shortcut.logical_key)
        })
}

pub fn note_focus(context: &egui::Context, world: &mut World) {
    let is_modal = context.memory(|memory| memory.top_modal_layer().is_some())
        || super::file_dialog::is_open(world);
    let mut state = world.resource_mut::<KeyState>();
    state.is_captured = context.text_edit_focused() || context.any_popup_open() || is_modal;
    state.is_dragging = context.input(|input| input.pointer.primary_down());
}

/// Takes as many events as one frame can handle, and queues the commands among them.
///
/// egui judges a whole frame by where the pointer ends up and by what had the focus at its start.
/// So whatever follows a click, or a key that may move the focus, waits for the next frame.
pub fn take_batch(world: &mut World) -> InputBatch {
    reserve_global_keys(world);
    let is_player_view = world.resource::<PlayerView>().is_on();
    let mut state = world.resource_mut::<KeyState>();
    state.tapped.clear();
    state.is_captured &= !is_player_view;
    let mut input = world.resource_mut::<EditorInput>();
    let mut batch = InputBatch {
        events: Vec::new(),
        modifiers: input.modifiers,
    };
    let mut waiting = mem::take(&mut input.events).into_iter().peekable();

    let mut has_typed = false;
    while let Some(event) = waiting.next_if(|next| !(has_typed && takes_focus_first(next))) {
        has_typed |= matches!(event, Event::Text(_) | Event::Paste(_));
        let ends_batch = match event {
            Event::PointerButton { modifiers, .. } => {
                batch.modifiers = modifiers;
                !matches!(
                    waiting.peek(),
                    Some(Event::PointerButton { pressed: false, .. })
                )
            }
            Event::Key {
                key,
                physical_key,
                pressed: false,
                ..
            } => {
                world
                    .resource_mut::<KeyState>()
                    .held
                    .remove(&physical_key.unwrap_or(key));
                false
            }
            Event::Key {
                key,
                physical_key,
                repeat,
                modifiers,
                ..
            } => {
                let press = Press {
                    key,
                    physical: physical_key.unwrap_or(key),
                    repeat,
                    modifiers,
                };
                match press.handle(world) {
                    Handled::No => matches!(key, Key::Enter | Key::Tab | Key::Escape),
                    handled => {
                        waiting.next_if(|next| matches!(next, Event::Text(_)));
                        if handled == Handled::AsCommand {
                            break;
                        }
                        continue;
                    }
                }
            }
            _ => false,
        };
        batch.events.push(event);
        if ends_batch {
            break;
        }
    }
    if waiting.peek().is_some() {
        world.write_message(bevy::window::RequestRedraw);
    }
    world.resource_mut::<EditorInput>().events = waiting.collect();
    batch
}

/// egui acts on these before a field reads its text, so what was typed just before would be lost.
fn takes_focus_first(event: &Event) -> bool {
    matches!(
        event,
        Event::PointerButton { pressed: true, .. }
            | Event::Key {
                key: Key::Tab,
                pressed: true,
                ..
            }
    )
}

fn global_keys(world: &World) -> impl Iterator<Item = (&EditorCommand, egui::KeyboardShortcut)> {
    let keymap = world.resource::<Keymap>();
    let global = world
        .resource::<CommandList>()
        .iter()
        .filter(|command| command.trigger() == Trigger::Always);
    global.flat_map(move |command| {
        let keys = keymap.keys(command).iter();
        keys.filter_map(move |shortcut| Some((command, shortcut.to_egui()?)))
    })
}

fn reserve_global_keys(world: &mut World) {
    let reserved = ReservedKeys(global_keys(world).map(|(_, key)| key).collect());
    world.resource_mut::<ReservedKeys>().set_if_neq(reserved);
}

fn awaits_answer(world: &World) -> bool {
    world.resource::<OpenScene>().question.is_some()
        || super::file_dialog::is_open(world)
        || super::tweak_prompts::awaits_answer(world)
}

#[derive(PartialEq)]
enum Handled {
    No,
    Quietly,
    AsCommand,
}

struct Press {
    key: Key,
    physical: Key,
    repeat: bool,
    modifiers: egui::Modifiers,
}

impl Press {
    /// The command that always works on this key, and asks for the most of the held modifiers.
    fn global_command<'w>(&self, world: &'w World) -> Option<&'w EditorCommand> {
        let pressed = egui::KeyboardShortcut::new(self.modifiers, self.key);
        let fitting = global_keys(world).filter(|(_, key)| input::is_within(*key, pressed));
        let closest = fitting.max_by_key(|(_, key)| {
            let egui::Modifiers {
                alt,
                shift,
                command,
                ..
            } = key.modifiers;
            u8::from(alt) + u8::from(shift) + u8::from(command)
        });
        closest.map(|(command, _)| command)
    }

    fn handle(&self, world: &mut World) -> Handled {
        let state = world.resource::<KeyState>();
        let is_for_tree = focus::tree_wants_key(world, self.key) && !self.modifiers.command;
        let cancels_drag = state.is_dragging && self.key == Key::Escape && !self.modifiers.shift;
        if state.is_recording || cancels_drag || is_for_tree && !state.is_captured {
            return Handled::No;
        }
        let keymap = world.resource::<Keymap>();
        let is_bound = |command: &&EditorCommand| {
            let shortcut = match command.trigger() {
                // Flying goes by the keys' places, and Shift only makes it faster.
                Trigger::WhileHeld => Shortcut::pressed(
                    self.physical,
                    egui::Modifiers {
                        shift: false,
                        alt: false,
                        ..self.modifiers
                    },
                ),
                _ => Shortcut::pressed(self.key, self.modifiers),
            };
            let is_heard = match command.trigger() {
                Trigger::Always => true,
                Trigger::EvenWhileTyping => !awaits_answer(world),
                Trigger::InEditor | Trigger::WhileHeld => !state.is_captured,
            };
            is_heard && keymap.keys(command).contains(&shortcut)
        };
        // The game's own commands come last in the list, and win a shared key.
        let bound = world
            .resource::<CommandList>()
            .iter()
            .rev()
            .find(is_bound)
            .or_else(|| self.global_command(world).filter(|_| !state.is_captured))
            .cloned();
        match bound {
            Some(command) if command.trigger() == Trigger::WhileHeld => {
                let mut state = world.resource_mut::<KeyState>();
                state.held.insert(self.physical);
                state.tapped.insert(self.physical);
                Handled::Quietly
            }
            Some(command) if self.repeat && !command.repeats() => Handled::Quietly,
            Some(command) => {
                command_list::queue(world, command.id());
                Handled::AsCommand
            }
            // egui would walk its focus through the panels, where Space then presses buttons.
            None if !state.is_captured && self.key == Key::Tab => Handled::Quietly,
            None => Handled::No,
        }
    }
}
