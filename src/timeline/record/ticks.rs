//! Finding changes by their ticks, which is all that can be read of every component.

use bevy::ecs::change_detection::Tick;
use std::ops::Range;

/// The ticks after one and up to another.
#[derive(Clone, Copy)]
pub struct Span {
    first: u32,
    length: u32,
}

impl Span {
    pub const ALWAYS: Self = Self {
        first: 0,
        length: u32::MAX,
    };

    pub fn between(after: Tick, until: Tick) -> Self {
        Self {
            first: after.get().wrapping_add(1),
            length: until.get().wrapping_sub(after.get()),
        }
    }

    /// From the same start to another end.
    pub fn until(self, end: Tick) -> Self {
        Self::between(Tick::new(self.first.wrapping_sub(1)), end)
    }

    #[inline(always)]
    pub fn contains(self, tick: Tick) -> bool {
        tick.get().wrapping_sub(self.first) < self.length
    }

    /// Calls `found` for each run of ticks within the span.
    pub fn runs(self, ticks: &[Tick], mut found: impl FnMut(Range<usize>)) {
        let mut start = 0;
        loop {
            start += self.count_leading::<false>(ticks.get(start..).unwrap_or_default());
            let length = self.count_leading::<true>(ticks.get(start..).unwrap_or_default());
            if length == 0 {
                return;
            }
            found(start..start + length);
            start += length;
        }
    }

    /// Eight at a time with one branch, since a game's dev profile neither unrolls nor vectorises.
    fn count_leading<const WITHIN: bool>(self, ticks: &[Tick]) -> usize {
        let mut rest = ticks;
        macro_rules! skip_whole_blocks {
            ($($tick:ident)*) => {
                while let [$($tick,)* later @ ..] = rest && $((self.contains(*$tick) == WITHIN))&* {
                    rest = later;
                }
            };
        }
        skip_whole_blocks!(a b c d e f g h);
        skip_whole_blocks!(a);
        ticks.len() - rest.len()
    }
}

/// Two fixed points in a frame, by which a tick is moved to the same place in another frame.
#[derive(Clone, Copy, Default)]
pub struct Anchors {
    pub after_update: Tick,
    pub end: Tick,
}

impl Anchors {
    /// The tick that is to `other` as `tick` is to these. A change stays news to just those systems that
    /// had not seen it yet.
    pub fn move_to(self, other: Self, tick: Tick) -> Tick {
        let is_late = Span::between(self.after_update, self.end).contains(tick);
        let (ours, theirs) = match is_late {
            true => (self.end, other.end),
            false => (self.after_update, other.after_update),
        };
        let age = ours.get().wrapping_sub(tick.get());
        match age > u32::MAX / 2 {
            // It was edited during a pause, after the frame's end.
            true => Tick::new(other.end.get().wrapping_add(1)),
            false => Tick::new(theirs.get().wrapping_sub(age)),
        }
    }
}
