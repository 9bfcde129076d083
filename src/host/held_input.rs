//! Input across a pause. When the game runs again it hears, once, how each key, button and stick
//! now differs from when it was held, and nothing of what came and went meanwhile.

use super::holding;
use bevy::{
    ecs::message::MessageCursor,
    input::{
        InputSystems,
        gamepad::{
            GamepadInput, RawGamepadAxisChangedEvent, RawGamepadButtonChangedEvent,
            RawGamepadEvent, gamepad_event_processing_system,
        },
        keyboard::{Key, keyboard_input_system},
        mouse::mouse_button_input_system,
    },
    platform::collections::HashMap,
    prelude::*,
};
use std::hash::Hash;

pub(super) fn plugin(app: &mut App) {
    app.add_systems(
        PreUpdate,
        (
            (repeat_releases::<KeyCode>, repeat_releases::<Key>).after(keyboard_input_system),
            repeat_releases::<MouseButton>.after(mouse_button_input_system),
            hold_back_gamepads.before(gamepad_event_processing_system),
        )
            .in_set(InputSystems),
    );
}

/// The engine goes on during a pause, and forgets a release after one frame.
fn repeat_releases<B: Clone + Eq + Hash + Send + Sync + 'static>(
    buttons: Option<ResMut<ButtonInput<B>>>,
    hold: Res<holding::Hold>,
    mut unheard: Local<Vec<B>>,
) {
    let Some(mut buttons) = buttons else { return };
    if hold.is_on() {
        return unheard.extend(buttons.get_just_released().cloned());
    }
    for button in unheard.drain(..) {
        if !buttons.pressed(button.clone()) && !buttons.just_pressed(button.clone()) {
            buttons.press(button.clone());
            buttons.clear_just_pressed(button.clone());
            buttons.release(button);
        }
    }
}

#[derive(Default)]
struct HeldBack {
    read: MessageCursor<RawGamepadEvent>,
    /// The last value of each button and axis of each gamepad.
    latest: HashMap<Entity, HashMap<GamepadInput, f32>>,
}

/// Gamepads are read within the frame, so they cannot be routed as the window's input is.
fn hold_back_gamepads(
    mut all: If<ResMut<Messages<RawGamepadEvent>>>,
    mut buttons: If<ResMut<Messages<RawGamepadButtonChangedEvent>>>,
    mut axes: If<ResMut<Messages<RawGamepadAxisChangedEvent>>>,
    gamepads: Query<&Gamepad>,
    hold: Res<holding::Hold>,
    mut held_back: Local<HeldBack>,
) {
    let HeldBack { read, latest } = &mut *held_back;
    let is_holding_back = hold.is_on() || !latest.is_empty();
    if is_holding_back && !read.is_empty(&all) {
        let mut connections = Vec::new();
        for event in read.read(&all) {
            let (gamepad, input, value) = match *event {
                RawGamepadEvent::Button(it) => (it.gamepad, it.button.into(), it.value),
                RawGamepadEvent::Axis(it) => (it.gamepad, it.axis.into(), it.value),
                RawGamepadEvent::Connection(_) => {
                    connections.push(event.clone());
                    continue;
                }
            };
            latest.entry(gamepad).or_default().insert(input, value);
        }
        all.clear();
        buttons.clear();
        axes.clear();
        all.write_batch(connections);
    }
    if !hold.is_on() {
        for (gamepad, values) in latest.drain() {
            let Ok(known) = gamepads.get(gamepad) else {
                continue;
            };
            let is_news =
                |(input, value): &(GamepadInput, f32)| known.get(*input).unwrap_or(0.0) != *value;
            for (input, value) in values.into_iter().filter(is_news) {
                match input {
                    GamepadInput::Button(button) => {
                        let change = RawGamepadButtonChangedEvent::new(gamepad, button, value);
                        buttons.write(change);
                        all.write(change.into());
                    }
                    GamepadInput::Axis(axis) => {
                        let change = RawGamepadAxisChangedEvent::new(gamepad, axis, value);
                        axes.write(change);
                        all.write(change.into());
                    }
                }
            }
        }
    }
    read.clear(&all);
}
