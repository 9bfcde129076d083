//! A stretch of the timeline as a GIF. Each of its frames is shown in turn, and drawn again.

use super::{PictureError, deliver, gif_writer::GifWriter};
use crate::{
    host::{
        capture::{self, Capture, Pixels},
        redirect::Picture,
    },
    timeline::{
        playback::Playback,
        recording::Recording,
        rewind::{self, Rewind},
    },
};
use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
    window::RequestRedraw,
};
use std::collections::VecDeque;

/// Centiseconds between two frames, at the least. Browsers slow down a GIF that is much faster.
const FRAME_TIME: u16 = 4;
/// Pictures that may wait to be encoded. At 4K each takes 33 MB.
const MOST_WAITING: usize = 4;
/// The engine takes a frame to see what a move through time has changed.
const SETTLING_FRAMES: u32 = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stretch {
    pub view: Picture,
    /// In seconds before the present. If this is the later end, the GIF runs backwards.
    pub from: f64,
    pub to: f64,
    /// Of the GIF's longer side, in pixels.
    pub longest: u16,
}

/// A recorded frame, and how long the GIF shows it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shot {
    pub frames_back: usize,
    pub centiseconds: u16,
}

impl Stretch {
    pub fn shots(&self, world: &World) -> Vec<Shot> {
        let (recording, now) = (
            world.resource::<Recording>(),
            world.resource::<Playback>().now,
        );
        let steps = ((self.from - self.to).abs() * 100.0 / f64::from(FRAME_TIME)).round() as u32;
        let mut shots: Vec<Shot> = Vec::new();
        for step in 0..=steps {
            let ago = self
                .from
                .lerp(self.to, f64::from(step) / f64::from(steps.max(1)));
            // Rounding must not put a moment just before the frame that it was taken from.
            let frames_back = recording.frames_back_to(now - ago + 1e-6);
            match shots
                .last_mut()
                .filter(|last| last.frames_back == frames_back)
            {
                Some(last) => last.centiseconds = last.centiseconds.saturating_add(FRAME_TIME),
                None => shots.push(Shot {
                    frames_back,
                    centiseconds: FRAME_TIME,
                }),
            }
        }
        shots
    }
}

/// Present while one is being saved.
#[derive(Resource)]
pub struct Filming {
    stretch: Stretch,
    shots: VecDeque<Shot>,
    /// How many frames the world has shown the next shot for.
    settled: u32,
    waiting: VecDeque<(Shot, Capture)>,
    /// It is in the task while that runs.
    writer: Option<GifWriter>,
    encoding: Option<Task<Result<GifWriter, PictureError>>>,
    pub done: usize,
    pub total: usize,
    /// The frame that was shown before, to return to.
    home: usize,
    /// The time of play, which stands still unless the game runs.
    now: f64,
}

/// Call during a pause.
pub fn start(world: &mut World, stretch: Stretch) {
    let shots = VecDeque::from(stretch.shots(world));
    world.insert_resource(Filming {
        stretch,
        settled: 0,
        waiting: default(),
        writer: None,
        encoding: None,
        done: 0,
        total: shots.len(),
        shots,
        home: world.resource::<Rewind>().wanted,
        now: world.resource::<Playback>().now,
    });
}

pub fn cancel(world: &mut World) {
    if let Some(filming) = world.remove_resource::<Filming>() {
        rewind::seek(world, filming.home);
    }
}

pub fn advance(world: &mut World) {
    world.write_message(RequestRedraw);
    let Some(made) = world
        .try_resource_scope(|world, mut filming: Mut<Filming>| filming.step(world).transpose())
        .flatten()
    else {
        return;
    };
    let Some(filming) = world.remove_resource::<Filming>() else {
        return;
    };
    if !matches!(made, Err(PictureError::Interrupted)) {
        rewind::seek(world, filming.home);
    }
    let kilobytes = made.as_ref().map_or(0, |bytes| bytes.len().div_ceil(1000));
    deliver(
        world,
        "gif",
        &format!("{} frames, {kilobytes} kB", filming.total),
        made,
    );
}

impl Filming {
    /// Returns the file once it is whole.
    fn step(&mut self, world: &mut World) -> Result<Option<Vec<u8>>, PictureError> {
        let playback = world.resource::<Playback>();
        if !playback.is_paused || playback.now != self.now {
            return Err(PictureError::Interrupted);
        }
        self.shoot(world);
        if let Some(writer) = self.encoding.as_mut().and_then(check_ready) {
            (self.writer, self.encoding) = (Some(writer?), None);
            self.done += 1;
        }
        if self.encoding.is_none()
            && let Some(pixels) = self.waiting.front().and_then(|(_, capture)| capture.take())
            && let Some((shot, _)) = self.waiting.pop_front()
        {
            let (writer, longest) = (self.writer.take(), self.stretch.longest);
            let encode = async move { encode(writer, &pixels?, shot, longest) };
            self.encoding = Some(AsyncComputeTaskPool::get().spawn(encode));
        }
        let finished = self.writer.take_if(|_| self.done == self.total);
        Ok(finished.map(GifWriter::finish).transpose()?)
    }

    fn shoot(&mut self, world: &mut World) {
        let Some(&shot) = self.shots.front() else {
            return;
        };
        let is_shown = world.resource::<Rewind>().frames_back() == shot.frames_back;
        self.settled = if is_shown { self.settled + 1 } else { 0 };
        if self.settled > SETTLING_FRAMES && self.waiting.len() < MOST_WAITING {
            (self.waiting).push_back((shot, capture::request(world, self.stretch.view)));
            self.shots.pop_front();
            self.settled = 0;
        }
        rewind::seek(world, self.shots.front().unwrap_or(&shot).frames_back);
    }
}

fn encode(
    writer: Option<GifWriter>,
    pixels: &Pixels,
    shot: Shot,
    longest: u16,
) -> Result<GifWriter, PictureError> {
    let picture = pixels.to_image();
    let mut writer =
        writer.map_or_else(|| GifWriter::new(picture.dimensions().into(), longest), Ok)?;
    writer.add(picture, shot.centiseconds)?;
    Ok(writer)
}
