//! A clock that is cheap enough to read twice for each system.
//!
//! It is the processor's counter where that can be trusted. The system's clock takes several times as long to read.

use std::{ops::Sub, time::Duration};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(u64);

impl Moment {
    #[inline(always)]
    pub fn now() -> Self {
        Self(counter::read())
    }

    /// Zero if `earlier` is not.
    #[inline(always)]
    pub fn seconds_since(self, earlier: Self) -> f32 {
        counter::nanoseconds(earlier.0, self.0) as f32 * 1e-9
    }
}

impl Sub for Moment {
    type Output = Duration;

    fn sub(self, earlier: Self) -> Duration {
        Duration::from_nanos(counter::nanoseconds(earlier.0, self.0))
    }
}

#[cfg(not(target_arch = "wasm32"))]
mod counter {
    use std::sync::LazyLock;

    static CLOCK: LazyLock<quanta::Clock> = LazyLock::new(quanta::Clock::new);

    #[inline(always)]
    pub fn read() -> u64 {
        CLOCK.raw()
    }

    #[inline(always)]
    pub fn nanoseconds(from: u64, to: u64) -> u64 {
        CLOCK.delta_as_nanos(from, to)
    }
}

#[cfg(target_arch = "wasm32")]
mod counter {
    use bevy::platform::time::Instant;
    use std::sync::LazyLock;

    static ORIGIN: LazyLock<Instant> = LazyLock::new(Instant::now);

    pub fn read() -> u64 {
        ORIGIN.elapsed().as_nanos() as u64
    }

    pub fn nanoseconds(from: u64, to: u64) -> u64 {
        to.saturating_sub(from)
    }
}
