//! What a test asks of a window system.

use bevy::math::Vec2;
use std::{
    any::Any,
    process::{Child, Command},
    time::Duration,
};

pub const PATIENCE: Duration = Duration::from_secs(120);
pub const BETWEEN_LOOKS: Duration = Duration::from_millis(30);

pub trait Display: Any {
    /// Makes this the only display that `command` can find.
    fn admit(&self, command: &mut Command);
    /// Gives a process's window the keyboard and makes it the one to use, if it has one yet.
    fn focus_window_of(&mut self, process: u32) -> bool;
    /// Takes X11's names for keys, as in `ctrl+z` or `Return`.
    fn press(&self, keys: &str);
    fn type_text(&self, text: &str);
    /// In pixels from the window's top left.
    fn point_at(&mut self, at: Vec2);
    fn hold_button(&mut self, is_down: bool);
    fn click(&mut self);
    /// The window, as a PNG.
    fn capture(&self) -> Vec<u8>;
}

/// Ends the process when the test ends, however it does.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

#[track_caller]
pub fn output_of(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(
        output.status.success(),
        "{command:?}: {}",
        String::from_utf8_lossy(&output.stderr)
    );
    output.stdout
}
