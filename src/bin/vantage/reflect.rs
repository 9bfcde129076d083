//! `vantage reflect`, which adds derives to a game's source.

use bevy_vantage::{ReflectError, ReflectProgress, ReflectRun};
use signal_hook::consts;
use std::{
    io::{Write, stderr, stdout},
    path::PathBuf,
    process::ExitCode,
    sync::{Arc, atomic::AtomicBool},
};

/// What a shell reports of a program that Ctrl+C has ended.
const INTERRUPTED: u8 = 130;

#[derive(clap::Args)]
pub struct Arguments {
    /// A folder in the game's workspace
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
    /// Change the files
    #[arg(long)]
    write: bool,
    /// Write even with uncommitted changes, or with no version control
    #[arg(long)]
    allow_dirty: bool,
    /// Cover only this package of the workspace
    #[arg(short, long, value_name = "SPEC")]
    package: Vec<String>,
    /// Features to turn on, parted by spaces or commas
    #[arg(short = 'F', long)]
    features: Vec<String>,
    /// Turn on every feature
    #[arg(long)]
    all_features: bool,
    /// Leave the `default` feature off
    #[arg(long)]
    no_default_features: bool,
}

/// Turns the signals that would end the program into a flag, so that it ends with every file whole.
fn catch_interruptions() -> Arc<AtomicBool> {
    let flag = Arc::<AtomicBool>::default();
    #[cfg(unix)]
    signal_hook::flag::register(consts::SIGHUP, flag.clone()).ok();
    for signal in consts::TERM_SIGNALS {
        signal_hook::flag::register(*signal, flag.clone()).ok();
    }
    flag
}

pub fn run(arguments: &Arguments) -> ExitCode {
    let run = ReflectRun::new(&arguments.folder)
        .packages(&arguments.package)
        .features(&arguments.features)
        .all_features(arguments.all_features)
        .no_default_features(arguments.no_default_features)
        .allow_dirty(arguments.allow_dirty)
        .cancel_on(catch_interruptions())
        .on_progress(|progress| match progress {
            ReflectProgress::Step(step) => say(step),
            ReflectProgress::Detail(detail) => say(&format!("    {detail}")),
            _ => {}
        });
    let outcome = if arguments.write {
        run.write()
    } else {
        run.preview()
    };
    let error = match outcome {
        Ok(report) => {
            let diff = if arguments.write {
                String::new()
            } else {
                report.diff()
            };
            let gap = if diff.is_empty() { "" } else { "\n" };
            // Whoever reads the output may have stopped, as `head` does.
            writeln!(stdout(), "{diff}{gap}{report}").ok();
            if !diff.is_empty() {
                say("No file was changed. Add --write to apply this.");
            }
            return ExitCode::SUCCESS;
        }
        Err(error) => error,
    };
    say(&format!("error: {error}"));
    say(match error {
        ReflectError::Uncommitted(_) | ReflectError::NoVersionControl(_) => {
            "No file was changed. Commit your work first, or add --allow-dirty."
        }
        ReflectError::DoesNotCompile(_) if arguments.package.is_empty() => {
            "No file was changed. If only some packages are meant to build here, choose them with -p."
        }
        _ => "No file was changed.",
    });
    match error {
        ReflectError::Cancelled => INTERRUPTED.into(),
        _ => ExitCode::FAILURE,
    }
}

/// Unlike `eprintln`, it bears a terminal that has closed.
fn say(line: &str) {
    writeln!(stderr(), "{line}").ok();
}
