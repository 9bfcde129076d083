//! A real window on a virtual display of its own, used through xdotool.

use crate::report::{EditorReport, Report};
use bevy::prelude::*;
use image::RgbImage;
use std::{
    fs::{self, File},
    io::{BufRead, BufReader},
    path::{Path, PathBuf},
    process::{Child, Command, Stdio},
    sync::{Mutex, MutexGuard, PoisonError},
    thread::sleep,
    time::{Duration, Instant},
};
use tempfile::TempDir;

/// Software rendering takes every core, so windows take turns.
static TURN: Mutex<()> = Mutex::new(());
const PATIENCE: Duration = Duration::from_secs(120);

/// What the virtual machine lacks, rather than anything that the editor did.
const MACHINE_WARNINGS: &[&str] = &[
    "winit::",
    "software rendering",
    "No audio device",
    "gilrs",
    "bevy_winit::",
];

/// Ends the process when the test ends, however it does.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

pub struct Desktop {
    program: Option<Process>,
    window: String,
    _window_manager: Process,
    _server: Process,
    display: String,
    pub folder: TempDir,
    /// Pixels for each logical point.
    pub scale: f32,
    _turn: MutexGuard<'static, ()>,
}

pub fn example(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_BIN_EXE_vantage"))
        .with_file_name("examples")
        .join(name);
    assert!(
        path.exists(),
        "build the examples first, as scripts/test does"
    );
    path
}

impl Desktop {
    pub fn new() -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let mut server = Command::new("Xvfb")
            .args([
                "-displayfd",
                "1",
                "-screen",
                "0",
                "2000x1300x24",
                "-nolisten",
                "tcp",
                "-noreset",
            ])
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .expect("Xvfb is installed, as scripts/test sees to");
        let mut number = String::new();
        BufReader::new(server.stdout.take().unwrap())
            .read_line(&mut number)
            .unwrap();
        let display = format!(":{}", number.trim());
        let manager = Command::new("openbox")
            .env("DISPLAY", &display)
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        Self {
            program: None,
            window: String::new(),
            _window_manager: Process(manager),
            _server: Process(server),
            display,
            folder: tempfile::tempdir().unwrap(),
            scale: 1.0,
            _turn: turn,
        }
    }

    pub fn playing(scene: &str) -> Self {
        let mut desktop = Self::new();
        desktop.play(scene, &[]);
        desktop
    }

    /// A command that runs on this display, with a home of its own.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command
            .env("DISPLAY", &self.display)
            .env_remove("WAYLAND_DISPLAY")
            .env("NO_COLOR", "1");
        command
            .env("WINIT_X11_SCALE_FACTOR", self.scale.to_string())
            .current_dir(self.folder.path());
        for name in [
            "XDG_CONFIG_HOME",
            "XDG_DATA_HOME",
            "XDG_STATE_HOME",
            "XDG_RUNTIME_DIR",
        ] {
            command.env(name, self.folder.path());
        }
        command
    }

    /// Starts the probe, in place of any program that is running.
    pub fn play(&mut self, scene: &str, options: &[&str]) {
        self.program = None;
        let report = self.folder.path().join("report.json");
        fs::remove_file(&report).ok();
        let mut probe = self.command(example("probe"));
        self.start(probe.arg(scene).arg(report).args(options));
        self.settle();
    }

    pub fn start(&mut self, command: &mut Command) {
        self.program = None;
        let log = File::create(self.folder.path().join("log")).unwrap();
        let child = command
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn()
            .unwrap();
        let id = child.id().to_string();
        self.program = Some(Process(child));
        self.window = self.retry("a window", |desktop| {
            let found = desktop
                .command("xdotool")
                .args(["search", "--onlyvisible", "--pid", &id])
                .output()
                .unwrap();
            String::from_utf8_lossy(&found.stdout)
                .lines()
                .next()
                .map(str::to_owned)
        });
        self.on_window("windowactivate", &[]);
    }

    #[track_caller]
    pub fn retry<T>(&mut self, what: &str, mut attempt: impl FnMut(&mut Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(result) = attempt(self) {
                return result;
            }
            let has_ended = self
                .program
                .as_mut()
                .is_some_and(|program| program.0.try_wait().unwrap().is_some());
            assert!(
                !has_ended && start.elapsed() < PATIENCE,
                "waited in vain for {what}\n{}",
                self.log()
            );
            sleep(Duration::from_millis(30));
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, what: &str, test: impl Fn(&Report) -> bool) -> Report {
        self.retry(what, |desktop| {
            let bytes = fs::read(desktop.folder.path().join("report.json")).ok()?;
            Some(serde_json::from_slice(&bytes).unwrap()).filter(&test)
        })
    }

    #[track_caller]
    pub fn wait_for_editor(
        &mut self,
        what: &str,
        test: impl Fn(&EditorReport) -> bool,
    ) -> EditorReport {
        self.wait_for(what, |report| report.editor.as_ref().is_some_and(&test))
            .editor
            .unwrap()
    }

    pub fn report(&mut self) -> Report {
        self.wait_for("a report", |_| true)
    }

    pub fn editor(&mut self) -> EditorReport {
        self.wait_for_editor("the editor", |_| true)
    }

    pub fn frames(&mut self, count: u32) -> Report {
        let now = self.report().frame;
        self.wait_for("more frames", |report| report.frame >= now + count)
    }

    /// Waits until what is on the screen is up to date.
    pub fn settle(&mut self) {
        self.frames(4);
        self.wait_for("shaders to compile", |report| report.settled_frames >= 4);
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        let output = self.command("xdotool").args(arguments).output().unwrap();
        assert!(
            output.status.success(),
            "xdotool {arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    pub fn on_window(&self, action: &str, arguments: &[&str]) -> String {
        self.xdotool(&[&[action, &self.window], arguments].concat())
    }

    pub fn press(&mut self, keys: &str) {
        self.xdotool(&["key", keys]);
        self.frames(3);
    }

    pub fn point_at(&mut self, at: Vec2) {
        let [x, y] = (at * self.scale)
            .round()
            .to_array()
            .map(|each| each.to_string());
        self.xdotool(&["mousemove", "--window", &self.window, "--", &x, &y]);
        self.frames(2);
    }

    pub fn click(&mut self, at: Vec2) {
        self.point_at(at);
        self.xdotool(&["click", "1"]);
        self.frames(3);
    }

    #[track_caller]
    pub fn click_on(&mut self, label: &str) {
        let editor = self.wait_for_editor(label, |editor| {
            super::find_widget(&editor.widgets, label).is_some()
        });
        self.click(super::find_widget(&editor.widgets, label).unwrap().center());
    }

    pub fn drag(&mut self, from: Vec2, to: Vec2) {
        self.point_at(from);
        self.xdotool(&["mousedown", "1"]);
        self.point_at(from.midpoint(to));
        self.point_at(to);
        self.xdotool(&["mouseup", "1"]);
        self.frames(3);
    }

    /// Types into the field that was clicked, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        self.xdotool(&["type", text]);
        self.press("Return");
    }

    pub fn capture(&self) -> RgbImage {
        let png = self
            .command("import")
            .args(["-silent", "-window", &self.window, "png:-"])
            .output()
            .unwrap()
            .stdout;
        image::load_from_memory(&png).unwrap().to_rgb8()
    }

    pub fn screenshot(&mut self) -> RgbImage {
        self.settle();
        self.capture()
    }

    /// Closes the window as its title bar's button would, and waits for a clean exit.
    pub fn close_window(&mut self) {
        self.xdotool(&["key", "alt+F4"]);
        let mut program = self.program.take().unwrap();
        assert!(
            self.retry("the program to end", |_| program.0.try_wait().unwrap())
                .success()
        );
    }

    pub fn log(&self) -> String {
        fs::read_to_string(self.folder.path().join("log")).unwrap_or_default()
    }

    #[track_caller]
    pub fn assert_quiet_log(&self) {
        let log = self.log();
        let problems = log.lines().filter(|line| {
            [" WARN ", " ERROR ", "panicked"]
                .iter()
                .any(|mark| line.contains(mark))
        });
        let problems: Vec<_> = problems
            .filter(|line| !MACHINE_WARNINGS.iter().any(|known| line.contains(known)))
            .collect();
        assert!(problems.is_empty(), "{}", problems.join("\n"));
    }
}

/// The pixels within `area` that pass `test`.
pub fn pixels_where(picture: &RgbImage, area: Rect, test: fn([u8; 3]) -> bool) -> Vec<Vec2> {
    let all = picture
        .enumerate_pixels()
        .filter(|(_, _, pixel)| test(pixel.0));
    all.map(|(x, y, _)| Vec2::new(x as f32, y as f32) + 0.5)
        .filter(|at| area.contains(*at))
        .collect()
}
