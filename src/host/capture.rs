//! Reading a view's picture back from the graphics device.
//!
//! The engine's `Screenshot` would be an entity and an event that the game can see.

use super::redirect::{Picture, Redirects};
use bevy::{
    prelude::*,
    render::{
        MainWorld, Render, RenderApp, RenderSystems,
        render_resource::{
            BufferDescriptor, BufferUsages, MapMode, TexelCopyBufferInfo, TexelCopyBufferLayout,
            Texture,
        },
        renderer::{RenderDevice, RenderQueue},
        texture::ManualTextureViews,
    },
};
use image::RgbImage;
use std::sync::{Arc, Mutex, PoisonError};

const BYTES_PER_PIXEL: usize = 4;

#[derive(Debug, thiserror::Error)]
pub enum CaptureError {
    #[error("no camera draws that view")]
    NotDrawn,
    #[error("the graphics device did not hand it over")]
    Unreadable,
    #[error("this program has no graphics device")]
    NoDevice,
}

/// Rows of RGBA as the device has laid them out.
pub struct Pixels {
    size: UVec2,
    bytes_per_row: usize,
    bytes: Vec<u8>,
}

impl Pixels {
    /// Opaque, as a window is, whatever alpha the game left behind.
    pub fn to_image(&self) -> RgbImage {
        let mut image = RgbImage::new(self.size.x, self.size.y);
        for (to, from) in image.rows_mut().zip(self.bytes.chunks(self.bytes_per_row)) {
            for (to, [red, green, blue, _]) in to.zip(from.as_chunks().0) {
                to.0 = [*red, *green, *blue];
            }
        }
        image
    }
}

/// A picture that has been asked for. It arrives a few frames later.
#[derive(Clone, Default)]
pub struct Capture(Arc<Mutex<Option<Result<Pixels, CaptureError>>>>);

impl Capture {
    pub fn take(&self) -> Option<Result<Pixels, CaptureError>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    fn fill(&self, result: Result<Pixels, CaptureError>) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
    }
}

/// What is asked of this frame. It is absent without a renderer.
#[derive(Resource, Default)]
pub struct Shutter(Vec<(Picture, Capture)>);

impl Shutter {
    pub fn is_open_on(&self, picture: Picture) -> bool {
        self.0.iter().any(|(wanted, _)| *wanted == picture)
    }
}

/// Asks for the picture that this frame draws.
pub fn request(world: &mut World, picture: Picture) -> Capture {
    let capture = Capture::default();
    match world.get_resource_mut::<Shutter>() {
        Some(mut shutter) => shutter.0.push((picture, capture.clone())),
        None => capture.fill(Err(CaptureError::NoDevice)),
    }
    capture
}

pub(super) fn plugin(app: &mut App) {
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .init_resource::<Shutter>()
            .add_systems(ExtractSchedule, extract)
            .add_systems(Render, read_back.in_set(RenderSystems::Cleanup));
        app.init_resource::<Shutter>();
    }
}

fn extract(mut main: ResMut<MainWorld>, mut shutter: ResMut<Shutter>) {
    if let Some(mut asked) = main.get_resource_mut::<Shutter>() {
        shutter.0.append(&mut asked.bypass_change_detection().0);
    }
}

fn read_back(
    mut shutter: ResMut<Shutter>,
    redirects: Res<Redirects>,
    drawn: Res<ManualTextureViews>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    for (picture, capture) in shutter.0.drain(..) {
        let texture = redirects.texture_of(picture);
        match texture.filter(|_| drawn.contains_key(&picture.handle())) {
            Some(texture) => copy(texture, &device, &queue, capture),
            None => capture.fill(Err(CaptureError::NotDrawn)),
        }
    }
}

fn copy(texture: &Texture, device: &RenderDevice, queue: &RenderQueue, capture: Capture) {
    let size = uvec2(texture.width(), texture.height());
    let bytes_per_row = RenderDevice::align_copy_bytes_per_row(size.x as usize * BYTES_PER_PIXEL);
    let length = bytes_per_row as u64 * u64::from(size.y);
    if length > device.limits().max_buffer_size {
        return capture.fill(Err(CaptureError::Unreadable));
    }
    let buffer = device.create_buffer(&BufferDescriptor {
        label: Some("vantage_capture"),
        size: length,
        usage: BufferUsages::MAP_READ | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let destination = TexelCopyBufferInfo {
        buffer: &buffer,
        layout: TexelCopyBufferLayout {
            bytes_per_row: Some(bytes_per_row as u32),
            ..default()
        },
    };
    let mut encoder = device.create_command_encoder(&default());
    encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    queue.submit([encoder.finish()]);
    let mapped = buffer.clone();
    buffer.slice(..).map_async(MapMode::Read, move |result| {
        let pixels = result.map(|()| Pixels {
            size,
            bytes_per_row,
            bytes: mapped.slice(..).get_mapped_range().to_vec(),
        });
        capture.fill(pixels.map_err(|_| CaptureError::Unreadable));
    });
}
