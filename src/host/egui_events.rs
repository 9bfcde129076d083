//! The editor's share of the input, in egui's terms.

use bevy::{
    input::{keyboard::KeyboardInput, mouse::MouseScrollUnit, touch::TouchPhase},
    platform::collections::HashSet,
    prelude::*,
    window::WindowEvent,
};
use bevy_egui::{
    egui::{self, Event, ImeEvent, Key, KeyboardShortcut, Modifiers, PointerButton},
    helpers::{bevy_to_egui_key, bevy_to_egui_physical_key},
};
use std::path::PathBuf;

/// Input that the editor has yet to handle. Positions are logical window coordinates.
#[derive(Resource, Default)]
pub struct EditorInput {
    pub events: Vec<Event>,
    pub modifiers: Modifiers,
    /// Keys that are down, by their place on the keyboard.
    pub held: HashSet<Key>,
    pub dropped_files: Vec<PathBuf>,
    pointer: Option<Vec2>,
}

impl EditorInput {
    pub(super) fn push(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::KeyboardInput(key) => self.key(key),
            WindowEvent::MouseButtonInput(input) => {
                let button = match input.button {
                    MouseButton::Left => PointerButton::Primary,
                    MouseButton::Right => PointerButton::Secondary,
                    MouseButton::Middle => PointerButton::Middle,
                    _ => return,
                };
                self.button(button, input.state.is_pressed());
            }
            WindowEvent::MouseWheel(wheel) => self.events.push(Event::MouseWheel {
                unit: match wheel.unit {
                    MouseScrollUnit::Line => egui::MouseWheelUnit::Line,
                    MouseScrollUnit::Pixel => egui::MouseWheelUnit::Point,
                },
                delta: egui::vec2(wheel.x, wheel.y),
                modifiers: self.modifiers,
                phase: egui::TouchPhase::Move,
            }),
            WindowEvent::PinchGesture(pinch) => self.events.push(Event::Zoom(pinch.0.exp())),
            WindowEvent::TouchInput(touch) => {
                self.move_pointer(Some(touch.position));
                if touch.phase != TouchPhase::Moved {
                    self.button(PointerButton::Primary, touch.phase == TouchPhase::Started);
                }
            }
            WindowEvent::Ime(ime) => self.events.push(Event::Ime(match ime {
                Ime::Preedit { value, .. } => ImeEvent::Preedit(value.clone()),
                Ime::Commit { value, .. } => ImeEvent::Commit(value.clone()),
                // X11 announces these on every change of focus, which would eat Backspace.
                Ime::Enabled { .. } | Ime::Disabled { .. } => return,
            })),
            WindowEvent::FileDragAndDrop(FileDragAndDrop::DroppedFile { path_buf, .. }) => {
                self.dropped_files.push(path_buf.clone());
            }
            _ => {}
        }
    }

    pub(super) fn move_pointer(&mut self, to: Option<Vec2>) {
        if std::mem::replace(&mut self.pointer, to) != to {
            self.events.push(to.map_or(Event::PointerGone, |at| {
                Event::PointerMoved(egui::pos2(at.x, at.y))
            }));
        }
    }

    pub(super) fn release_keys(&mut self) {
        self.events.extend(self.held.drain().map(|key| Event::Key {
            key,
            physical_key: Some(key),
            pressed: false,
            repeat: false,
            modifiers: Modifiers::NONE,
        }));
    }

    fn button(&mut self, button: PointerButton, pressed: bool) {
        let at = self.pointer.unwrap_or(Vec2::NEG_ONE);
        self.events.push(Event::PointerButton {
            pos: egui::pos2(at.x, at.y),
            button,
            pressed,
            modifiers: self.modifiers,
        });
    }

    fn key(&mut self, input: &KeyboardInput) {
        let pressed = input.state.is_pressed();
        let physical_key = bevy_to_egui_physical_key(&input.key_code);
        if let Some(key) = physical_key {
            match pressed {
                true => self.held.insert(key),
                false => self.held.remove(&key),
            };
        }
        if let Some(shortcut) = meaning(input, self.modifiers) {
            self.events.push(Event::Key {
                key: shortcut.logical_key,
                physical_key,
                pressed,
                repeat: input.repeat,
                modifiers: shortcut.modifiers,
            });
        }
        // Windows reports AltGr as Ctrl with Alt.
        let is_shortcut = (self.modifiers.ctrl || self.modifiers.mac_cmd) && !self.modifiers.alt;
        if let Some(text) = &input.text
            && pressed
            && !is_shortcut
            && !text.chars().any(char::is_control)
        {
            self.events.push(Event::Text(text.to_string()));
        }
    }
}

/// Digits go by their place, since some layouts need Shift for them; other keys by their label.
fn meaning(input: &KeyboardInput, held: Modifiers) -> Option<KeyboardShortcut> {
    let physical = bevy_to_egui_physical_key(&input.key_code);
    let labelled = bevy_to_egui_key(&input.logical_key);
    // Many layouts have the brackets on AltGr and a digit. That Alt is part of the character.
    if let Some(bracket @ (Key::OpenBracket | Key::CloseBracket)) = labelled
        && held.alt
        && physical != labelled
    {
        return Some(KeyboardShortcut::new(Modifiers::NONE, bracket));
    }
    let digit = physical.filter(|key| (Key::Num0..=Key::Num9).contains(key));
    Some(KeyboardShortcut::new(
        held,
        digit.or(labelled).or(physical)?,
    ))
}

pub(super) fn shortcut(input: &KeyboardInput, held: Modifiers) -> Option<KeyboardShortcut> {
    meaning(input, held).map(|meant| portable_shortcut(meant.modifiers, meant.logical_key))
}

/// A shortcut in which Ctrl and Cmd are the same thing.
pub fn portable_shortcut(held: Modifiers, key: Key) -> KeyboardShortcut {
    let modifiers = Modifiers {
        alt: held.alt,
        shift: held.shift,
        command: held.command || held.ctrl || held.mac_cmd,
        ..Modifiers::NONE
    };
    KeyboardShortcut::new(modifiers, key)
}

pub(super) fn modifiers(down: &HashSet<KeyCode>) -> Modifiers {
    let either = |left, right| down.contains(&left) || down.contains(&right);
    let ctrl = either(KeyCode::ControlLeft, KeyCode::ControlRight);
    let is_mac = cfg!(target_os = "macos");
    let mac_cmd = is_mac && either(KeyCode::SuperLeft, KeyCode::SuperRight);
    Modifiers {
        alt: either(KeyCode::AltLeft, KeyCode::AltRight),
        shift: either(KeyCode::ShiftLeft, KeyCode::ShiftRight),
        ctrl,
        mac_cmd,
        command: if is_mac { mac_cmd } else { ctrl },
    }
}
