//! Saving what a view shows, to share it.

pub mod animation;
pub mod gif_writer;
pub mod still;

use crate::{
    host::capture::CaptureError,
    notices::{Severity, notify},
    platform,
    tweaks::kept::KeptTweaks,
};
use bevy::prelude::*;
use std::{io, path::PathBuf};

#[derive(Debug, thiserror::Error)]
pub enum PictureError {
    #[error(transparent)]
    Capture(#[from] CaptureError),
    #[error(transparent)]
    Png(#[from] image::ImageError),
    #[error(transparent)]
    Gif(#[from] gif::EncodingError),
    #[error("{} cannot be written ({cause})", path.display())]
    Write { path: PathBuf, cause: io::Error },
    #[error("the game was resumed or stepped before it was finished")]
    Interrupted,
}

/// Beside the tweaks file, under the first number that no file has.
fn free_path(world: &World, extension: &str) -> PathBuf {
    let (beside, program) = (
        &world.resource::<KeptTweaks>().path,
        platform::program_name(),
    );
    let numbered = (1..u32::MAX)
        .map(|number| beside.with_file_name(format!("{program}-{number}.{extension}")));
    let mut free = numbered.filter(|path| platform::stamp(path).is_none());
    free.next().unwrap_or_default()
}

/// Writes the file, and tells the user how that went. `what` is such as "1280×720".
fn deliver(world: &mut World, extension: &str, what: &str, made: Result<Vec<u8>, PictureError>) {
    let path = free_path(world, extension);
    let written = made.and_then(|bytes| {
        let path = path.clone();
        platform::export(&path, &bytes).map_err(|cause| PictureError::Write { path, cause })
    });
    let place = match platform::IS_BROWSER {
        true => path.file_name().unwrap_or_default().as_ref(),
        false => path.as_path(),
    };
    match written {
        Ok(()) => notify(
            world,
            Severity::Info,
            format!("Saved {} ({what}).", place.display()),
        ),
        Err(cause) => {
            let kind = extension.to_uppercase();
            notify(
                world,
                Severity::Error,
                format!("No {kind} was saved: {cause}."),
            );
        }
    }
}
