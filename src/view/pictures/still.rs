//! What the player sees, as a PNG.

use super::{PictureError, deliver};
use crate::host::{
    capture::{self, Capture, Pixels},
    redirect::Picture,
};
use bevy::{
    prelude::*,
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
    window::RequestRedraw,
};
use image::codecs::png::PngEncoder;

/// Present while one is being saved.
#[derive(Resource)]
pub enum Still {
    Awaited(Capture),
    Encoding(Task<Result<Png, PictureError>>),
}

pub struct Png {
    size: UVec2,
    bytes: Vec<u8>,
}

pub fn save(world: &mut World) {
    let capture = capture::request(world, Picture::Game);
    world.insert_resource(Still::Awaited(capture));
}

fn encode(pixels: &Pixels) -> Result<Png, PictureError> {
    let (image, mut bytes) = (pixels.to_image(), Vec::new());
    image.write_with_encoder(PngEncoder::new(&mut bytes))?;
    let size = image.dimensions().into();
    Ok(Png { size, bytes })
}

pub fn advance(world: &mut World) {
    world.write_message(RequestRedraw);
    let Some(mut still) = world.get_resource_mut::<Still>() else {
        return;
    };
    let made = match &mut *still {
        Still::Awaited(capture) => {
            if let Some(pixels) = capture.take() {
                *still =
                    Still::Encoding(AsyncComputeTaskPool::get().spawn(async { encode(&pixels?) }));
            }
            None
        }
        Still::Encoding(task) => check_ready(task),
    };
    if let Some(made) = made {
        world.remove_resource::<Still>();
        let UVec2 { x, y } = made.as_ref().map(|png| png.size).unwrap_or_default();
        deliver(world, "png", &format!("{x}×{y}"), made.map(|png| png.bytes));
    }
}
