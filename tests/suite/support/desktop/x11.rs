//! Xvfb with a window manager, used through xdotool.

use super::display::{Display, Process, output_of};
use bevy::math::Vec2;
use std::{
    io::{BufRead, BufReader},
    process::{Command, Stdio},
};

pub struct X11 {
    window: String,
    _window_manager: Process,
    _server: Process,
    name: String,
}

impl X11 {
    pub fn start() -> Self {
        let mut server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-screen", "0", "2000x1300x24"])
            .args(["-nolisten", "tcp", "-noreset"])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is installed, as scripts/test sees to");
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap())
            .read_line(&mut number)
            .unwrap();
        let name = format!(":{}", number.trim());
        let manager = Command::new("openbox")
            .env("DISPLAY", &name)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        Self {
            window: String::new(),
            _window_manager: Process(manager),
            _server: Process(server),
            name,
        }
    }

    fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        self.admit(&mut command);
        command
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        String::from_utf8_lossy(&output_of(self.command("xdotool").args(arguments))).into_owned()
    }

    pub fn on_window(&self, action: &str, arguments: &[&str]) -> String {
        self.xdotool(&[&[action, &self.window], arguments].concat())
    }
}

impl Display for X11 {
    fn admit(&self, command: &mut Command) {
        command
            .env("DISPLAY", &self.name)
            .env_remove("WAYLAND_DISPLAY");
    }

    fn focus_window_of(&mut self, process: u32) -> bool {
        let found = self
            .command("xdotool")
            .args(["search", "--onlyvisible", "--pid", &process.to_string()])
            .output()
            .unwrap();
        let found = String::from_utf8_lossy(&found.stdout);
        let Some(window) = found.lines().next() else {
            return false;
        };
        self.window = window.into();
        self.on_window("windowactivate", &[]);
        true
    }

    fn press(&self, keys: &str) {
        self.xdotool(&["key", keys]);
    }

    fn type_text(&self, text: &str) {
        self.xdotool(&["type", text]);
    }

    fn point_at(&mut self, at: Vec2) {
        let [x, y] = at.to_array().map(|each| each.to_string());
        self.xdotool(&["mousemove", "--window", &self.window, "--", &x, &y]);
    }

    fn hold_button(&mut self, is_down: bool) {
        self.xdotool(&[if is_down { "mousedown" } else { "mouseup" }, "1"]);
    }

    fn click(&mut self) {
        self.xdotool(&["click", "1"]);
    }

    fn capture(&self) -> Vec<u8> {
        output_of(
            self.command("import")
                .args(["-silent", "-window", &self.window, "png:-"]),
        )
    }
}
