//! Catching input before the game gets it.
//!
//! Between frames the game's message buffers are swapped for empty ones, so the window system
//! writes into ours. The game's own messages keep their ids, and none is replayed or lost.

use bevy::{
    input::{
        gestures::{DoubleTapGesture, PanGesture, PinchGesture, RotationGesture},
        keyboard::KeyboardInput,
        mouse::{MouseButtonInput, MouseMotion, MouseWheel},
    },
    prelude::*,
    window::{WindowCloseRequested, WindowEvent},
};
use std::mem;

macro_rules! input_streams {
    ($($field:ident: $message:ident),* $(,)?) => {
        /// The buffers that are not in the world at the moment.
        #[derive(Resource, Default)]
        pub(super) struct Intake {
            is_open: bool,
            events: Messages<WindowEvent>,
            $($field: Messages<$message>,)*
        }

        impl Intake {
            fn swap(&mut self, world: &mut World) {
                self.is_open = !self.is_open;
                swap_buffer(world, &mut self.events);
                $(swap_buffer(world, &mut self.$field);)*
            }

            fn take_events(&mut self) -> Vec<WindowEvent> {
                // Each typed message is a copy of a window event.
                $(self.$field.clear();)*
                self.events.drain().collect()
            }
        }

        pub(super) fn is_routed(event: &WindowEvent) -> bool {
            matches!(event, $(WindowEvent::$message(_))|*)
        }

        /// Hands the game an event in both streams, as the window system would have.
        pub(super) fn deliver(world: &mut World, event: WindowEvent) {
            match event.clone() {
                $(WindowEvent::$message(message) => write(world, message),)*
                _ => {}
            }
            write(world, event);
        }
    };
}

input_streams! {
    keys: KeyboardInput,
    text: Ime,
    buttons: MouseButtonInput,
    motion: MouseMotion,
    wheel: MouseWheel,
    cursor_moved: CursorMoved,
    cursor_entered: CursorEntered,
    cursor_left: CursorLeft,
    touches: TouchInput,
    pinches: PinchGesture,
    rotations: RotationGesture,
    double_taps: DoubleTapGesture,
    pans: PanGesture,
    files: FileDragAndDrop,
    close_requests: WindowCloseRequested,
}

/// Starts catching input.
pub(super) fn open(world: &mut World) {
    world.resource_scope(|world, mut intake: Mut<Intake>| {
        if !intake.is_open {
            intake.swap(world);
        }
    });
}

/// Gives the game its buffers back and returns what arrived meanwhile.
pub(super) fn close(world: &mut World) -> Vec<WindowEvent> {
    world.resource_scope(|world, mut intake: Mut<Intake>| {
        if intake.is_open {
            intake.swap(world);
        }
        intake.take_events()
    })
}

fn swap_buffer<M: Message>(world: &mut World, spare: &mut Messages<M>) {
    if let Some(mut live) = world.get_resource_mut::<Messages<M>>() {
        mem::swap(live.bypass_change_detection(), spare);
    }
}

fn write<M: Message>(world: &mut World, message: M) {
    if let Some(mut messages) = world.get_resource_mut::<Messages<M>>() {
        messages.write(message);
    }
}
