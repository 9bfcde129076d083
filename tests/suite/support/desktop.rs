//! A real window on a virtual display of its own.

mod display;
#[cfg(unix)]
mod vnc;
#[cfg(unix)]
mod wayland;
mod x11;

use crate::report::{EditorReport, Report};
use bevy::prelude::*;
use display::{BETWEEN_LOOKS, Display, PATIENCE, Process};
use image::RgbImage;
use std::{
    any::Any,
    fs::{self, File},
    path::{Path, PathBuf},
    process::Command,
    sync::{Mutex, MutexGuard, PoisonError},
    thread::sleep,
    time::Instant,
};
use tempfile::TempDir;
use x11::X11;

/// Software rendering takes every core, so windows take turns.
static TURN: Mutex<()> = Mutex::new(());

/// What the virtual machine lacks, rather than anything that the editor did.
const MACHINE_WARNINGS: &[&str] = &[
    "winit::",
    "software rendering",
    "No audio device",
    "gilrs",
    "bevy_winit::",
];

pub struct Desktop {
    program: Option<Process>,
    display: Box<dyn Display>,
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
    /// Under X11.
    pub fn new() -> Self {
        Self::on(X11::start)
    }

    #[cfg(unix)]
    pub fn on_wayland(scale: u16) -> Self {
        let mut desktop = Self::on(|| wayland::Wayland::start(scale));
        desktop.scale = scale.into();
        desktop
    }

    fn on<D: Display>(start: impl FnOnce() -> D) -> Self {
        let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        Self {
            program: None,
            display: Box::new(start()),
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
        self.display.admit(&mut command);
        command
            .env("NO_COLOR", "1")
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
        let id = child.id();
        self.program = Some(Process(child));
        self.retry("a window", |desktop| {
            desktop.display.focus_window_of(id).then_some(())
        });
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
            sleep(BETWEEN_LOOKS);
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

    fn x11(&self) -> &X11 {
        let display: &dyn Any = &*self.display;
        display.downcast_ref().expect("xdotool needs X11")
    }

    pub fn xdotool(&self, arguments: &[&str]) -> String {
        self.x11().xdotool(arguments)
    }

    pub fn on_window(&self, action: &str, arguments: &[&str]) -> String {
        self.x11().on_window(action, arguments)
    }

    pub fn press(&mut self, keys: &str) {
        self.display.press(keys);
        self.frames(3);
    }

    pub fn point_at(&mut self, at: Vec2) {
        self.display.point_at((at * self.scale).round());
        self.frames(2);
    }

    pub fn click(&mut self, at: Vec2) {
        self.point_at(at);
        self.display.click();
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
        self.display.hold_button(true);
        self.point_at(from.midpoint(to));
        self.point_at(to);
        self.display.hold_button(false);
        self.frames(3);
    }

    /// Types into the field that was clicked, and presses Enter.
    pub fn enter(&mut self, text: &str) {
        self.display.type_text(text);
        self.press("Return");
    }

    /// Through the palette.
    pub fn run_command(&mut self, name: &str) {
        self.press("ctrl+p");
        self.display.type_text(name);
        self.frames(3);
        self.press("Return");
    }

    pub fn capture(&self) -> RgbImage {
        let png = self.display.capture();
        image::load_from_memory(&png).unwrap().to_rgb8()
    }

    pub fn screenshot(&mut self) -> RgbImage {
        self.settle();
        self.capture()
    }

    /// Closes the window as its title bar's button would, and waits for a clean exit.
    pub fn close_window(&mut self) {
        self.display.press("alt+F4");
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
