//! Saying why a system does not run.

use super::{
    catalog::{Catalog, SystemEntry},
    costs::Costs,
    naming,
};
use crate::host::wrapping::SystemIndex;

impl Catalog {
    /// Why a system has no time to show, in a few words. `None` while it runs.
    pub fn standing(&self, index: SystemIndex, costs: &Costs) -> Option<String> {
        let system = self.system(index)?;
        match costs.last(index) {
            _ if system.is_off() => Some("switched off".into()),
            _ if system.tap.is_err() => Some("not timed".into()),
            _ if costs.is_running(index) || self.is_editors(index) => None,
            _ if system.reach.is_none() => Some("has not run yet".into()),
            last => self.hindrance(system).or_else(|| match last {
                _ if costs.is_empty() => None,
                Some(seconds) => Some(format!(
                    "ran earlier, for {}",
                    naming::milliseconds(seconds)
                )),
                None => Some("its schedule is not running".into()),
            }),
        }
    }

    /// What kept it from running when its schedule last did.
    fn hindrance(&self, system: &SystemEntry) -> Option<String> {
        let names = |is_watched: bool| {
            let guards = self
                .guards(system)
                .filter(|guard| match &guard.condition.verdict {
                    Some(verdict) => is_watched && verdict.is_no(),
                    None => !is_watched,
                });
            Vec::from_iter(guards.map(|guard| guard.condition.name.as_str()))
        };
        let (refusing, unwatched) = (names(true), names(false));
        let missing = system
            .tap
            .as_ref()
            .ok()
            .and_then(|tap| tap.missing_parameter());
        if !refusing.is_empty() {
            Some(format!("held back by {}", refusing.join(" and ")))
        } else if let Some(missing) = missing {
            let why = missing.message.to_lowercase();
            Some(format!("skipped, {why}: {}", naming::short(&missing.param)))
        } else {
            (!unwatched.is_empty())
                .then(|| format!("may be held back by {}", unwatched.join(" or ")))
        }
    }
}
