//! Keyboard and mouse, written between frames as the window system writes them.

use super::Game;
use crate::labels::Labels;
use bevy::{
    input::{
        ButtonState,
        keyboard::{Key, KeyboardInput, NativeKey},
        mouse::{MouseButtonInput, MouseScrollUnit, MouseWheel},
        touch::TouchPhase,
    },
    prelude::*,
    window::WindowEvent,
};
use bevy_vantage::{
    egui,
    internals::{ui::shell::layout::Screen, view::rig::Rig},
};

fn state(is_down: bool) -> ButtonState {
    if is_down {
        ButtonState::Pressed
    } else {
        ButtonState::Released
    }
}

fn convert(rect: egui::Rect) -> Rect {
    Rect::new(rect.min.x, rect.min.y, rect.max.x, rect.max.y)
}

impl Game {
    pub fn send<M: Message + Clone + Into<WindowEvent>>(&mut self, message: M) {
        self.world_mut().write_message(message.clone());
        self.world_mut()
            .write_message::<WindowEvent>(message.into());
    }

    pub fn send_key(&mut self, key_code: KeyCode, is_down: bool, text: Option<char>) {
        let window = self.window;
        self.send(KeyboardInput {
            key_code,
            logical_key: text.map_or(Key::Unidentified(NativeKey::Unidentified), |typed| {
                Key::Character(typed.to_string().into())
            }),
            state: state(is_down),
            text: text.map(|character| character.to_string().into()),
            repeat: false,
            window,
        });
    }

    pub fn key(&mut self, key: KeyCode, is_down: bool) {
        self.send_key(key, is_down, None);
        self.frames(1);
    }

    /// Presses the keys in order, then lets them go.
    pub fn press(&mut self, keys: &[KeyCode]) {
        keys.iter().for_each(|key| self.key(*key, true));
        keys.iter().rev().for_each(|key| self.key(*key, false));
        self.frames(2);
    }

    pub fn hold(&mut self, key: KeyCode, frames: usize) {
        self.key(key, true);
        self.frames(frames - 1);
        self.key(key, false);
    }

    pub fn type_text(&mut self, text: &str) {
        for character in text.chars() {
            let name = match character {
                ' ' => "Space".into(),
                '0'..='9' => format!("Digit{character}"),
                _ => format!("Key{}", character.to_ascii_uppercase()),
            };
            let key = ron::from_str(&name).unwrap_or(KeyCode::Backquote);
            self.send_key(key, true, Some(character));
            self.send_key(key, false, None);
        }
        self.frames(3);
    }

    pub fn point_at(&mut self, position: Vec2) {
        let window = self.window;
        self.get_mut::<Window>(window)
            .set_cursor_position(Some(position));
        self.send(CursorMoved {
            window,
            position,
            delta: None,
        });
        self.frames(1);
    }

    pub fn button(&mut self, button: MouseButton, is_down: bool) {
        let window = self.window;
        self.send(MouseButtonInput {
            button,
            state: state(is_down),
            window,
        });
        self.frames(1);
    }

    pub fn click(&mut self, at: Vec2) {
        self.point_at(at);
        self.button(MouseButton::Left, true);
        self.button(MouseButton::Left, false);
        self.frames(2);
    }

    /// Presses and moves, and leaves the button down.
    pub fn start_drag(&mut self, button: MouseButton, from: Vec2, to: Vec2) {
        self.point_at(from);
        self.frames(1);
        self.button(button, true);
        (1..=5).for_each(|step| self.point_at(from.lerp(to, step as f32 / 5.0)));
    }

    pub fn drag(&mut self, button: MouseButton, from: Vec2, to: Vec2) {
        self.start_drag(button, from, to);
        self.button(button, false);
        self.frames(2);
    }

    pub fn scroll(&mut self, notches: f32) {
        let window = self.window;
        self.send(MouseWheel {
            unit: MouseScrollUnit::Line,
            x: 0.0,
            y: notches,
            window,
            phase: TouchPhase::Moved,
        });
        self.frames(1);
    }

    pub fn shows(&self, label: &str) -> bool {
        super::find_widget(&self.resource::<Labels>().widgets(), label).is_some()
    }

    #[track_caller]
    pub fn widget(&self, label: &str) -> Rect {
        let widgets = self.resource::<Labels>().widgets();
        let Some(rect) = super::find_widget(&widgets, label) else {
            panic!(
                "no {label:?} among {:?}",
                widgets.iter().map(|each| &each.label).collect::<Vec<_>>()
            )
        };
        rect
    }

    #[track_caller]
    pub fn click_on(&mut self, label: &str) {
        self.click(self.widget(label).center());
    }

    pub fn editor_view(&self) -> Rect {
        convert(self.resource::<Screen>().editor_view)
    }

    pub fn game_picture(&self) -> Rect {
        convert(self.resource::<Screen>().game_picture)
    }

    /// Where on the screen the corner shows a point of the game's window.
    pub fn in_corner(&self, at: Vec2) -> Vec2 {
        let picture = self.game_picture();
        picture.min + at / self.get::<Window>(self.window).size() * picture.size()
    }

    /// Where on the screen the editor's view shows a point of the world.
    pub fn seen_at(&self, point: Vec3) -> Vec2 {
        self.editor_view().min
            + self
                .resource::<Rig>()
                .lens()
                .project(point)
                .expect("it is in view")
    }
}
