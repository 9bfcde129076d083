//! When systems are timed, and pausing on a slow frame.

use super::{
    catalog::Catalog,
    costs::Costs,
    naming::milliseconds,
    profile::{Profile, TimedFrame},
};
use crate::{
    host::{
        Interlude,
        clock::EditorClock,
        moment::Moment,
        wrapping::{Instruments, stopwatch::Lap},
    },
    notices::{Notices, Severity},
    timeline::{playback::Playback, recording::RecordingSettings, rewind::Rewind},
};
use bevy::{
    ecs::{schedule::ScheduleLabel, system::SystemParam},
    prelude::*,
};
use std::{mem, sync::Arc, time::Duration};

#[derive(Resource, Default)]
pub struct Timing {
    /// A panel is open that shows times.
    pub is_shown: bool,
    /// The user wants it to go on without one.
    pub is_kept_on: bool,
    /// The game pauses after the next frame that takes longer.
    pub pause_over: Option<Duration>,
    laps: Vec<Lap>,
    last_frame: LastFrame,
    resumes: usize,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum LastFrame {
    #[default]
    None,
    Untimed,
    Held,
    Timed,
}

impl Timing {
    fn is_wanted(&self) -> bool {
        self.is_shown || self.is_kept_on || self.pause_over.is_some()
    }
}

/// The first frame is always timed, since the systems of start-up run only then.
pub(super) fn start(world: &mut World) {
    world.resource::<Instruments>().stopwatch.set_on(true);
}

#[derive(SystemParam)]
pub(super) struct Books<'w> {
    catalog: ResMut<'w, Catalog>,
    profile: ResMut<'w, Profile>,
    costs: ResMut<'w, Costs>,
    settings: Res<'w, RecordingSettings>,
}

pub(super) fn end_frame(
    mut timing: ResMut<Timing>,
    mut books: Books,
    mut playback: ResMut<Playback>,
    mut notices: ResMut<Notices>,
    (instruments, clock, rewind): (Res<Instruments>, Res<EditorClock>, Res<Rewind>),
) {
    let (timing, stopwatch) = (&mut *timing, &instruments.stopwatch);
    if mem::replace(&mut timing.resumes, rewind.resumes) != rewind.resumes {
        books.profile.forget_after(playback.now);
    }
    let was_on = stopwatch.is_on();
    stopwatch.set_on(timing.is_wanted());
    timing.laps.clear();
    stopwatch.swap_laps(&mut timing.laps);

    let this_frame = match was_on {
        false => LastFrame::Untimed,
        true if !playback.has_run() => LastFrame::Held,
        true => LastFrame::Timed,
    };
    let last_frame = mem::replace(&mut timing.last_frame, this_frame);
    if last_frame == LastFrame::Untimed && this_frame == LastFrame::Timed {
        books.costs.start_over();
    }
    timing
        .laps
        .retain(|lap| Some(lap.start) >= clock.laps_begin);
    // What ran after this system belongs to the frame before, and the wait lies in between.
    let is_tail = |lap: &&Lap| {
        let schedule = books
            .catalog
            .system(lap.system)
            .and_then(|it| books.catalog.schedule(it.schedule));
        schedule.is_some_and(|it| it.label == Interlude::AfterLast.intern())
    };
    timing
        .laps
        .drain(..timing.laps.iter().take_while(is_tail).count());
    if this_frame != LastFrame::Timed {
        return;
    }
    let first = timing.laps.iter().map(|lap| lap.start).min();
    let (start, duration) = (first.unwrap_or_else(Moment::now), clock.frame_time());
    let frame = Arc::new(TimedFrame {
        time: playback.now,
        start,
        duration: duration.as_secs_f32(),
        runs: books
            .profile
            .runs_of(&timing.laps, start, &mut books.catalog),
    });
    books.costs.add(&frame, books.catalog.systems.len());
    if last_frame == LastFrame::None {
        // It would dwarf the others.
        return books.costs.start_over();
    }
    // The frame after a pause may have a rewind to finish.
    let is_fair = last_frame != LastFrame::Held;
    if timing
        .pause_over
        .take_if(|limit| is_fair && duration > *limit)
        .is_some()
    {
        playback.is_paused = true;
        let (whole, cause) = (
            milliseconds(frame.duration),
            frame.main_cause(&books.catalog),
        );
        notices.add(
            Severity::Info,
            format!("Paused on a frame of {whole}: {cause}."),
        );
    }
    if first.is_some() {
        books.profile.push(frame, books.settings.seconds.into());
    }
}
