//! Sway with no screen and no Xwayland.
//!
//! Such a compositor has no keyboard or mouse. wayvnc gives it both, with a real key map.

use super::{
    display::{BETWEEN_LOOKS, Display, PATIENCE, Process, output_of},
    vnc::Vnc,
};
use bevy::math::Vec2;
use std::{
    env,
    fs::{self, File},
    os::unix::{
        fs::{MetadataExt, chown},
        net::UnixStream,
        process::CommandExt,
    },
    path::Path,
    process::Command,
    thread::sleep,
    time::Instant,
};
use tempfile::TempDir;

const SOCKET: &str = "wayland-1";
const NOBODY: u32 = 65534;

pub struct Wayland {
    input: Vnc,
    pointer: [u16; 2],
    is_button_down: bool,
    _input_server: Process,
    _compositor: Process,
    sockets: TempDir,
}

/// The one window fills an output of the probe's size, so a place on one is that place on the other.
fn configuration(scale: u16) -> String {
    let [width, height] = [960 * scale, 600 * scale];
    format!(
        "xwayland disable
         swaybg_command -
         swaynag_command -
         default_border none
         output * resolution {width}x{height} scale {scale}
         bindsym Mod1+F4 kill\n"
    )
}

/// A command that knows of this compositor, and nothing of the user's own.
fn tool(program: &str, sockets: &Path) -> Command {
    let mut command = Command::new(program);
    command
        .env_clear()
        .envs(env::var_os("PATH").map(|path| ("PATH", path)))
        .env("HOME", sockets)
        .env("XDG_RUNTIME_DIR", sockets)
        .env("WAYLAND_DISPLAY", SOCKET)
        .env("SWAYSOCK", sockets.join("control"))
        .current_dir(sockets);
    command
}

fn swaymsg(sockets: &Path, message: &str) -> bool {
    let output = tool("swaymsg", sockets).arg(message).output().unwrap();
    output.status.success()
}

/// Starts a server, and waits until `reach` does.
fn serve<T>(command: &mut Command, log: &Path, reach: impl Fn() -> Option<T>) -> (Process, T) {
    let file = File::create(log).unwrap();
    let child = command
        .stdout(file.try_clone().unwrap())
        .stderr(file)
        .spawn();
    let mut server =
        Process(child.expect("sway and wayvnc are installed, as scripts/test sees to"));
    let start = Instant::now();
    loop {
        if let Some(reached) = reach() {
            return (server, reached);
        }
        assert!(
            server.0.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE,
            "waited in vain for {command:?}\n{}",
            fs::read_to_string(log).unwrap()
        );
        sleep(BETWEEN_LOOKS);
    }
}

impl Wayland {
    pub fn start(scale: u16) -> Self {
        // Not under TMPDIR, which may be too long for a socket, or closed to another user.
        let sockets = tempfile::tempdir_in("/tmp").unwrap();
        let folder = sockets.path();
        let config = folder.join("config");
        fs::write(&config, configuration(scale)).unwrap();

        let mut sway = tool("sway", folder);
        // Without the flag it stops wherever Nvidia's driver is loaded, though it uses no GPU here.
        sway.args(["--unsupported-gpu", "--config", "config"])
            .env("WLR_BACKENDS", "headless")
            .env("WLR_RENDERER", "pixman");
        // Sway is not to be run as root.
        if fs::metadata(folder).unwrap().uid() == 0 {
            for path in [folder, &config] {
                chown(path, Some(NOBODY), Some(NOBODY)).unwrap();
            }
            sway.uid(NOBODY).gid(NOBODY);
        }
        let (compositor, ()) = serve(&mut sway, &folder.join("sway.log"), || {
            swaymsg(folder, "nop").then_some(())
        });

        let mut wayvnc = tool("wayvnc", folder);
        wayvnc.args(["--keyboard=us", "--max-fps=1", "--unix-socket", "input"]);
        let (input_server, stream) = serve(&mut wayvnc, &folder.join("wayvnc.log"), || {
            UnixStream::connect(folder.join("input")).ok()
        });
        Self {
            input: Vnc::greet(stream),
            pointer: [0; 2],
            is_button_down: false,
            _input_server: input_server,
            _compositor: compositor,
            sockets,
        }
    }
}

impl Display for Wayland {
    fn admit(&self, command: &mut Command) {
        command
            .env("WAYLAND_DISPLAY", self.sockets.path().join(SOCKET))
            .env_remove("DISPLAY");
    }

    fn focus_window_of(&mut self, process: u32) -> bool {
        swaymsg(self.sockets.path(), &format!("[pid={process}] focus"))
    }

    fn press(&self, keys: &str) {
        self.input.press(&Vec::from_iter(keys.split('+')));
    }

    fn type_text(&self, text: &str) {
        for character in text.chars() {
            self.input.press(&[&character.to_string()]);
        }
    }

    fn point_at(&mut self, at: Vec2) {
        self.pointer = at.as_u16vec2().to_array();
        self.input.set_pointer(self.pointer, self.is_button_down);
    }

    fn hold_button(&mut self, is_down: bool) {
        self.is_button_down = is_down;
        self.input.set_pointer(self.pointer, is_down);
    }

    fn click(&mut self) {
        self.hold_button(true);
        self.hold_button(false);
    }

    fn capture(&self) -> Vec<u8> {
        output_of(tool("grim", self.sockets.path()).arg("-"))
    }
}
