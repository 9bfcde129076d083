//! Running another program, so that it can be watched and stopped.

use std::{
    env,
    ffi::OsStr,
    io::{self, BufRead, BufReader, Read, Write},
    path::Path,
    process::{Child, Command, ExitStatus, Stdio},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering},
        mpsc::{self, RecvTimeoutError},
    },
    thread,
    time::Duration,
};

/// How the variables start that `cargo run` gives a game. A build script that watches one
/// would take it for a change, and have the game's libraries built again.
const SET_BY_CARGO_RUN: &[&str] = &[
    "CARGO_BIN_NAME",
    "CARGO_CRATE_NAME",
    "CARGO_MANIFEST_",
    "CARGO_PKG_",
    "CARGO_PRIMARY_PACKAGE",
    "OUT_DIR",
];

/// A program to be run in `folder`. The environment may name another, as `CARGO` does for `cargo`.
pub fn tool(name: &str, folder: &Path) -> Command {
    let mut command = Command::new(env::var_os(name.to_uppercase()).unwrap_or(name.into()));
    command.current_dir(folder);
    forget_cargo_run(&mut command);
    command
}

/// A program that may outlive the game.
pub struct Launched {
    pub program: String,
    status: Arc<OnceLock<ExitStatus>>,
}

impl Launched {
    /// `None` while it runs.
    pub fn status(&self) -> Option<ExitStatus> {
        self.status.get().copied()
    }
}

pub fn launch(program: &str, arguments: impl IntoIterator<Item = String>) -> io::Result<Launched> {
    let mut command = Command::new(program);
    forget_cargo_run(
        command
            .args(arguments)
            .stdin(Stdio::null())
            .stdout(Stdio::null()),
    );
    // Ctrl+C in the game's terminal must not reach it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut command, 0);
    let (mut child, status) = (command.spawn()?, Arc::new(OnceLock::new()));
    let launched = Launched {
        program: program.into(),
        status: status.clone(),
    };
    thread::Builder::new()
        .spawn(move || child.wait().map(|it| status.set(it)))
        .ok();
    Ok(launched)
}

fn forget_cargo_run(command: &mut Command) {
    let is_for_game = |name: &OsStr| {
        let name = name.to_string_lossy();
        SET_BY_CARGO_RUN.iter().any(|start| name.starts_with(start))
    };
    for (name, _) in env::vars_os().filter(|(name, _)| is_for_game(name)) {
        command.env_remove(name);
    }
}

/// What a program has printed by its end.
pub struct Ended {
    pub is_success: bool,
    pub output: String,
    pub errors: String,
}

/// Runs a program to its end, passing on each line of its standard error as it comes.
///
/// Once `stop` is set, the program and all that it started are ended, with [`io::ErrorKind::Interrupted`].
pub fn run(
    command: &mut Command,
    input: &str,
    stop: &AtomicBool,
    mut on_line: impl FnMut(&str),
) -> io::Result<Ended> {
    let check_stop = || match stop.load(Ordering::Relaxed) {
        true => Err(io::Error::from(io::ErrorKind::Interrupted)),
        false => Ok(()),
    };
    check_stop()?;
    let mut running = Running::start(command)?;
    let child = &mut running.0;
    let ((Some(mut stdin), Some(mut stdout)), Some(stderr)) = (
        (child.stdin.take(), child.stdout.take()),
        child.stderr.take(),
    ) else {
        return Err(io::ErrorKind::BrokenPipe.into());
    };
    let input = input.to_owned();
    thread::Builder::new().spawn(move || stdin.write_all(input.as_bytes()))?;
    let output = thread::Builder::new().spawn(move || {
        let mut bytes = Vec::new();
        stdout.read_to_end(&mut bytes).map(|_| bytes)
    })?;
    let (sender, lines) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut lines = BufReader::new(stderr).split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| sender.send(String::from_utf8_lossy(&line).into_owned()))
    })?;

    let mut errors = String::new();
    loop {
        check_stop()?;
        match lines.recv_timeout(Duration::from_millis(50)) {
            Ok(line) => {
                on_line(line.trim_end());
                errors.extend([line.trim_end(), "\n"]);
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let is_success = child.wait()?.success();
    let output = output.join().map_err(|_| io::ErrorKind::BrokenPipe)??;
    Ok(Ended {
        is_success,
        output: String::from_utf8_lossy(&output).into_owned(),
        errors,
    })
}

/// Ends its program when dropped.
struct Running(Child);

impl Running {
    fn start(command: &mut Command) -> io::Result<Self> {
        // In a group of its own, so that the compilers which it starts can be ended with it.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        #[cfg(windows)]
        {
            const CREATE_NO_WINDOW: u32 = 0x0800_0000;
            std::os::windows::process::CommandExt::creation_flags(command, CREATE_NO_WINDOW);
        }
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        command.spawn().map(Self)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if !matches!(self.0.try_wait(), Ok(None)) {
            return;
        }
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            kill_process_group(Pid::from_child(&self.0), Signal::TERM).ok();
        }
        self.0.kill().ok();
        self.0.wait().ok();
    }
}
