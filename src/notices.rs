//! What the editor has to tell its user.

use bevy::prelude::*;
use std::collections::VecDeque;

const MOST_NOTICES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Info,
    Warning,
    Error,
}

#[derive(Clone, Debug)]
pub struct Notice {
    pub severity: Severity,
    pub text: String,
    /// How long it has been on screen.
    pub seconds_shown: f32,
}

/// Recent notices, oldest first.
#[derive(Resource, Default)]
pub struct Notices(pub VecDeque<Notice>);

impl Notices {
    pub fn add(&mut self, severity: Severity, text: impl Into<String>) {
        let text = text.into();
        // A refused drag repeats itself on every frame.
        self.0.retain(|notice| notice.text != text);
        if self.0.len() == MOST_NOTICES {
            self.0.pop_front();
        }
        self.0.push_back(Notice {
            severity,
            text,
            seconds_shown: 0.0,
        });
    }
}

pub fn notify(world: &mut World, severity: Severity, text: impl Into<String>) {
    world.get_resource_or_init::<Notices>().add(severity, text);
}

/// Keeps a notice for the Log panel without showing it.
pub fn record(world: &mut World, severity: Severity, text: &str) {
    notify(world, severity, text);
    if let Some(notice) = world.resource_mut::<Notices>().0.back_mut() {
        notice.seconds_shown = f32::INFINITY;
    }
}
