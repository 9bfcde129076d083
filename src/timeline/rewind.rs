//! Putting the live world back to a recorded frame, and carrying on from there or from the present.

use super::{
    differences::Differences,
    playback::Playback,
    recording::Recording,
    visit::{Ending, Slot, Visit},
    watches::Watches,
};
use crate::{
    edit::{
        changes::Changes,
        history::{self, History, Revision},
    },
    host::{
        clock::EditorClock,
        holding::{self, EngineHeld},
        screen::{self, PlayersScreen},
    },
    notices::{Severity, notify},
};
use bevy::{prelude::*, reflect::TypeRegistry};
use std::{any::TypeId, mem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Backwards,
    Forwards,
}

#[derive(Clone, Copy)]
struct Playing {
    direction: Direction,
    /// Between two frames, at a slow speed.
    time: f64,
}

#[derive(Default)]
enum Stay {
    #[default]
    Present,
    Past(Box<Visit>),
    Ending(Box<Ending>),
}

#[derive(Resource, Default)]
pub struct Rewind {
    /// How many frames before the present the world is to be.
    pub wanted: usize,
    /// How many it is.
    frames_back: usize,
    stay: Stay,
    playing: Option<Playing>,
    /// What a resume from the shown frame would not put back.
    differences: Differences,
    /// The history as the last move left it, to tell whether the past has been edited.
    revision: Revision,
    /// As the present has them. Undoing an edit of the past would note the past's value there.
    changes: Changes,
    /// Counts the times that the shown world has changed.
    pub(super) showings: usize,
    /// Counts the times that a future has been given up.
    pub resumes: usize,
    /// The frame that is being resumed from was played on another screen.
    is_screen_stale: bool,
}

impl Rewind {
    pub fn frames_back(&self) -> usize {
        self.frames_back
    }

    pub fn playing(&self) -> Option<Direction> {
        self.playing.map(|it| it.direction)
    }

    /// `None` in the present.
    pub fn differences(&self) -> Option<&Differences> {
        self.visit().map(|_| &self.differences)
    }

    pub(super) fn holds_the_game(&self) -> bool {
        !matches!(self.stay, Stay::Present)
    }

    fn visit(&self) -> Option<&Visit> {
        match &self.stay {
            Stay::Past(visit) => Some(visit),
            _ => None,
        }
    }

    pub(super) fn recorded_id(&self, live: Entity) -> Entity {
        self.visit().map_or(live, |visit| visit.recorded_id(live))
    }

    pub(super) fn live_id(&self, recorded: Entity) -> Entity {
        self.visit()
            .map_or(recorded, |visit| visit.live_id(recorded))
    }
}

/// The present's value of a component or resource, while the past shows another.
pub fn present_value<'w>(
    world: &'w World,
    registry: &TypeRegistry,
    entity: Entity,
    type_id: TypeId,
) -> Option<&'w dyn PartialReflect> {
    let visit = world.get_resource::<Rewind>()?.visit()?;
    let id = world.components().get_id(type_id)?;
    visit
        .originals
        .get(&Slot { entity, id })?
        .as_ref()?
        .reflect(registry)
}

/// Pauses, and asks for the frame this many before the present.
pub fn seek(world: &mut World, frames_back: usize) {
    let oldest = world
        .resource::<Recording>()
        .frame_count()
        .saturating_sub(1);
    let mut rewind = world.resource_mut::<Rewind>();
    (rewind.wanted, rewind.playing) = (frames_back.min(oldest), None);
    world.resource_mut::<Playback>().is_paused = true;
}

/// Plays the record from the shown frame, or stops if it is playing that way.
pub fn toggle_playing(world: &mut World, direction: Direction) {
    let rewind = world.resource::<Rewind>();
    let (was, time) = (rewind.playing(), shown_time(world));
    seek(world, rewind.wanted);
    world.resource_mut::<Rewind>().playing =
        (was != Some(direction)).then_some(Playing { direction, time });
}

/// When the shown frame ended, by [`Playback::now`].
pub fn shown_time(world: &World) -> f64 {
    let shown = world.resource::<Rewind>().visit();
    let time = shown.and_then(|visit| world.resource::<Recording>().time_of(visit.frame));
    time.unwrap_or(world.resource::<Playback>().now)
}

/// Takes the one step that the start of a frame allows.
pub(super) fn advance(world: &mut World) {
    let rewind = world.resource::<Rewind>();
    if !rewind.holds_the_game() && rewind.wanted == 0 && rewind.playing.is_none() {
        return;
    }
    with_record(world, |world, rewind, recording| {
        if rewind.finish_ending(world, recording) {
            return;
        }
        if let Stay::Past(visit) = &mut rewind.stay {
            rewind.showings += usize::from(visit.finish_fades(world));
        }
        rewind.play(world, recording);
        let playback = world.resource::<Playback>();
        if rewind.wanted != rewind.frames_back {
            rewind.travel(world, recording);
        } else if !playback.is_paused || playback.wants_step {
            rewind.resume(world, recording);
        }
    });
}

fn with_record(world: &mut World, action: impl FnOnce(&mut World, &mut Rewind, &mut Recording)) {
    world.try_resource_scope(|world, mut rewind: Mut<Rewind>| {
        world.resource_scope(|world, mut recording: Mut<Recording>| {
            action(world, &mut rewind, &mut recording);
        });
    });
}

impl Rewind {
    /// Says whether that was the end of a resume.
    fn finish_ending(&mut self, world: &mut World, recording: &mut Recording) -> bool {
        let ending = match mem::take(&mut self.stay) {
            Stay::Ending(ending) => ending,
            other => {
                self.stay = other;
                return false;
            }
        };
        let is_resume = ending.is_resume();
        ending.finish(world, recording);
        world.resource_mut::<History>().set_barrier(false);
        self.changes = default();
        self.showings += 1;
        if mem::take(&mut self.is_screen_stale) {
            screen::remind(world);
        }
        // A physics library has to hear now of the bodies that have gone.
        let mut playback = world.resource_mut::<Playback>();
        playback.wants_step |= is_resume && playback.is_paused;
        is_resume
    }

    fn play(&mut self, world: &World, recording: &Recording) {
        let playback = world.resource::<Playback>();
        let Some(playing) = self.playing.as_mut().filter(|_| playback.is_paused) else {
            return self.playing = None;
        };
        let step = world.resource::<EditorClock>().delta.as_secs_f64() * f64::from(playback.speed);
        let (step, end) = match playing.direction {
            Direction::Backwards => (-step, recording.frame_count().saturating_sub(1)),
            Direction::Forwards => (step, 0),
        };
        playing.time += step;
        self.wanted = recording.frames_back_to(playing.time);
        self.playing.take_if(|_| self.wanted == end);
    }

    fn travel(&mut self, world: &mut World, recording: &mut Recording) {
        let newest = recording.frame_count().saturating_sub(1);
        self.wanted = self.wanted.min(newest);
        let has_edits =
            self.visit().is_some() && world.resource::<History>().revision != self.revision;
        let registry = world.resource::<AppTypeRegistry>().clone();
        let mut visit = match mem::take(&mut self.stay) {
            Stay::Past(visit) => visit,
            _ if self.wanted == 0 => return,
            _ => {
                self.changes = world.resource::<Changes>().duplicate(&registry.read());
                world.resource_mut::<History>().set_barrier(true);
                Box::new(Visit::begin(world, recording))
            }
        };
        if has_edits {
            history::return_to(world, &registry.read(), self.revision);
            self.changes.serial = world.resource::<Changes>().serial + 1;
            world.insert_resource(self.changes.duplicate(&registry.read()));
            let text = "Edits made in the past last only if you resume from there. The History panel can bring them back.";
            notify(world, Severity::Info, text);
        }
        self.revision = world.resource::<History>().revision;
        visit.travel(world, recording, newest - self.wanted, has_edits);
        (self.frames_back, self.showings) = (self.wanted, self.showings + 1);
        self.stay = if self.wanted == 0 {
            Stay::Ending(Box::new(Ending::at_present(*visit, world)))
        } else {
            self.differences = Differences::find(world, recording, &visit);
            Stay::Past(visit)
        };
    }

    fn resume(&mut self, world: &mut World, recording: &mut Recording) {
        if let Some(name) = self
            .differences()
            .and_then(|it| it.missing_resource.as_ref())
        {
            let mut playback = world.resource_mut::<Playback>();
            (playback.is_paused, playback.wants_step) = (true, false);
            let text = format!(
                "The game cannot resume from here: it has since removed {name}, which cannot be built again. Go to a later frame."
            );
            return notify(world, Severity::Warning, text);
        }
        let Stay::Past(visit) = mem::take(&mut self.stay) else {
            return;
        };
        if let Some(now) = recording.time_of(visit.frame) {
            world.resource_mut::<Playback>().now = now;
            world.resource_mut::<Watches>().forget_after(now);
        }
        let shown = recording.frames().get(visit.frame);
        self.is_screen_stale = (world.resource::<PlayersScreen>().last_changed().zip(shown))
            .is_some_and(|(changed, frame)| {
                changed.is_newer_than(frame.anchors.end, world.read_change_tick())
            });
        self.stay = Stay::Ending(Box::new(visit.resume(world, recording)));
        (self.wanted, self.frames_back, self.resumes) = (0, 0, self.resumes + 1);
        let differing = self.differences.summary().join(", ");
        if !differing.is_empty() {
            notify(
                world,
                Severity::Info,
                format!("Resumed. Not put back: {differing}."),
            );
        }
    }
}

/// For when the game has no further frame to wait for.
pub(super) fn return_at_once(world: &mut World) {
    with_record(world, |world, rewind, recording| {
        (rewind.wanted, rewind.playing) = (0, None);
        if let Stay::Past(visit) = &mut rewind.stay {
            visit.finish_fades(world);
            rewind.travel(world, recording);
        }
        if let Stay::Ending(ending) = &mut rewind.stay {
            ending.hurry();
        }
        rewind.finish_ending(world, recording);
    });
    holding::set_engine(world, EngineHeld::None);
}

/// Leaves the past and drops the record, when the world that it describes is about to go.
pub fn forget(world: &mut World) {
    return_at_once(world);
    world.resource_mut::<Recording>().clear();
}
