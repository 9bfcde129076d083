//! How often a backup is written: at once after an edit, but never so often that the game feels it.

use std::time::Duration;

/// Even the largest backup is never older than this.
const LONGEST_WAIT: Duration = Duration::from_secs(30);

/// Each write costs some time of rest, and a little of that may be owed.
pub(super) struct Pacing {
    /// What the smallest write costs.
    rest: Duration,
    /// How many of those can follow each other directly.
    burst: u32,
    rested_at: Duration,
    written_at: Duration,
}

impl Pacing {
    pub fn new(rest: Duration, burst: u32) -> Self {
        Self {
            rest,
            burst,
            rested_at: Duration::ZERO,
            written_at: Duration::ZERO,
        }
    }

    /// A drag borrows nothing, so that the edit after it is still written at once.
    pub fn allows(&self, now: Duration, is_drag: bool) -> bool {
        let credit = if is_drag {
            Duration::ZERO
        } else {
            self.rest * self.burst
        };
        self.rested_at <= now + credit
    }

    pub fn is_overdue(&self, now: Duration) -> bool {
        self.written_at + LONGEST_WAIT <= now
    }

    /// `size` counts in smallest writes, beyond the first.
    pub fn spend(&mut self, now: Duration, size: usize) {
        let cost = self
            .rest
            .saturating_mul(u32::try_from(size + 1).unwrap_or(u32::MAX));
        self.rested_at = (self.rested_at.max(now) + cost).min(now + LONGEST_WAIT);
        self.written_at = now;
    }
}
