//! Telling how far long work has come, and stopping it.

use super::error::ReflectError;
use crate::platform::process::{self, Ended};
use std::{
    io::ErrorKind,
    process::Command,
    sync::atomic::{AtomicBool, Ordering},
};

/// What [`ReflectRun`](crate::ReflectRun) is doing.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum ReflectProgress<'a> {
    /// A new step has begun.
    Step(&'a str),
    /// What cargo is at within that step, such as "Checking bevy_ecs v0.19.1".
    Detail(&'a str),
}

/// How cargo's lines of status start.
const STATUS: &[&str] = &[
    "Blocking ",
    "Checking ",
    "Compiling ",
    "Downloading ",
    "Updating ",
];

pub(super) fn is_status(line: &str) -> bool {
    line.starts_with(' ') && STATUS.iter().any(|it| line.trim_start().starts_with(it))
}

/// Whoever waits for the work.
#[derive(Clone, Copy)]
pub(super) struct Watcher<'a> {
    pub stop: &'a AtomicBool,
    pub listener: &'a (dyn Fn(ReflectProgress) + Sync),
}

impl Watcher<'_> {
    pub fn step(self, text: &str) {
        (self.listener)(ReflectProgress::Step(text));
    }

    pub fn check_stop(self) -> Result<(), ReflectError> {
        match self.stop.load(Ordering::Relaxed) {
            true => Err(ReflectError::Cancelled),
            false => Ok(()),
        }
    }

    pub fn run(self, command: &mut Command, input: &str) -> Result<Ended, ReflectError> {
        let ended = process::run(command, input, self.stop, |line| {
            if is_status(line) {
                (self.listener)(ReflectProgress::Detail(line.trim_start()));
            }
        });
        ended.map_err(|error| match error.kind() {
            ErrorKind::Interrupted => ReflectError::Cancelled,
            _ => ReflectError::Tool(command.get_program().display().to_string(), error),
        })
    }
}
