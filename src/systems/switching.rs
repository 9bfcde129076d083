//! Switching systems off for this run.

use super::catalog::{Catalog, SystemEntry};
use crate::{
    engine::{
        self,
        systems::{Duty, duty_of},
    },
    host::wrapping::SystemIndex,
};

/// Why a system cannot be switched off.
pub fn refusal(system: &SystemEntry) -> Option<&'static str> {
    if engine::is_editor(&system.path) {
        return Some("It is part of the editor.");
    }
    let needed = duty_of(&system.path).map(|duty| match duty {
        Duty::Frame => "The editor needs it: it keeps the frames, clocks and messages going.",
        Duty::Input => "The editor needs it: it serves the window, keyboard and mouse.",
        Duty::Assets => "The editor needs it: it loads assets and spawns scenes.",
        Duty::Drawing => "The editor needs it: both views are drawn from what it prepares.",
    });
    needed.or(system.tap.as_ref().err().map(|why| why.reason()))
}

impl Catalog {
    /// `Err` is what to tell the user.
    pub fn switch(&mut self, index: SystemIndex, is_on: bool) -> Result<(), String> {
        let Some(system) = self.system(index) else {
            return Ok(());
        };
        if let Some(why) = refusal(system).filter(|_| !is_on) {
            return Err(format!("{} cannot be switched off. {why}", system.name));
        }
        system.tap.iter().for_each(|tap| tap.set_off(!is_on));
        self.off.retain(|other| *other != index);
        self.off.extend((!is_on).then_some(index));
        self.revision += 1;
        Ok(())
    }

    pub fn switch_all_on(&mut self) {
        for index in self.off.clone() {
            self.switch(index, true).ok();
        }
    }
}
