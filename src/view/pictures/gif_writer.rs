//! Encoding pictures as a GIF that loops. Each frame holds only what differs from the one before.

use bevy::math::{URect, UVec2, uvec2};
use color_quant::NeuQuant;
use gif::{DisposalMethod, Encoder, EncodingError, Frame, Repeat};
use image::{Pixel, RgbImage, imageops};
use indexmap::IndexSet;

/// One more index stands for the pixels that stay as they were.
const MOST_COLORS: usize = 255;
/// About how many pixels a palette is learnt from. With fewer it would stay near the greys that it starts as.
const LESSONS: usize = 20_000;

pub struct GifWriter {
    encoder: Encoder<Vec<u8>>,
    size: UVec2,
    last: Option<RgbImage>,
}

impl GifWriter {
    /// For pictures of the size `source`, shrunk if their longer side is over `longest` pixels.
    pub fn new(source: UVec2, longest: u16) -> Result<Self, EncodingError> {
        let share = (f32::from(longest) / source.max_element() as f32).min(1.0);
        let size = (source.as_vec2() * share)
            .round()
            .as_uvec2()
            .max(UVec2::ONE);
        let mut encoder = Encoder::new(Vec::new(), size.x as u16, size.y as u16, &[])?;
        encoder.set_repeat(Repeat::Infinite)?;
        Ok(Self {
            encoder,
            size,
            last: None,
        })
    }

    /// The picture shows for `centiseconds`.
    pub fn add(&mut self, picture: RgbImage, centiseconds: u16) -> Result<(), EncodingError> {
        let picture = match UVec2::from(picture.dimensions()) == self.size {
            true => picture,
            false => imageops::thumbnail(&picture, self.size.x, self.size.y),
        };
        let is_new = |at: UVec2| {
            (self.last.as_ref())
                .is_none_or(|last| last.get_pixel(at.x, at.y) != picture.get_pixel(at.x, at.y))
        };
        let changed = points(URect::from_corners(UVec2::ZERO, self.size))
            .filter(|at| is_new(*at))
            .map(|at| URect::from_corners(at, at + 1))
            .reduce(|all, pixel| all.union(pixel))
            .unwrap_or(URect::new(0, 0, 1, 1));
        let mut frame = quantize(&picture, changed, is_new);
        (frame.delay, frame.dispose) = (centiseconds, DisposalMethod::Keep);
        self.last = Some(picture);
        self.encoder.write_frame(&frame)
    }

    pub fn finish(self) -> Result<Vec<u8>, EncodingError> {
        self.encoder.into_inner()
    }
}

fn points(area: URect) -> impl Iterator<Item = UVec2> {
    (area.min.y..area.max.y).flat_map(move |y| (area.min.x..area.max.x).map(move |x| uvec2(x, y)))
}

/// The part of the picture in `area`, transparent wherever it is not to be drawn.
fn quantize(picture: &RgbImage, area: URect, is_drawn: impl Fn(UVec2) -> bool) -> Frame<'static> {
    let color = |at: UVec2| is_drawn(at).then(|| picture.get_pixel(at.x, at.y).to_rgba().0);
    let drawn: Vec<_> = points(area).filter_map(color).collect();
    let palette = Palette::of(&drawn);
    let (colors, transparent) = (palette.colors(), palette.count() as u8);
    let indices = points(area).map(|at| color(at).map_or(transparent, |it| palette.index_of(it)));
    Frame {
        left: area.min.x as u16,
        top: area.min.y as u16,
        width: area.width() as u16,
        height: area.height() as u16,
        buffer: indices.collect::<Vec<_>>().into(),
        palette: Some([colors, vec![0; 3]].concat()),
        transparent: Some(transparent),
        ..Frame::default()
    }
}

enum Palette {
    Exact(IndexSet<[u8; 4]>),
    Learnt(Box<NeuQuant>),
}

impl Palette {
    fn of(pixels: &[[u8; 4]]) -> Self {
        let mut exact = IndexSet::new();
        let are_few = pixels
            .iter()
            .all(|pixel| exact.insert_full(*pixel).0 < MOST_COLORS);
        if are_few {
            return Self::Exact(exact);
        }
        let lessons = pixels.repeat(LESSONS.div_ceil(pixels.len()));
        let stride = (lessons.len() / LESSONS).clamp(1, 30) as i32;
        Self::Learnt(Box::new(NeuQuant::new(
            stride,
            MOST_COLORS,
            lessons.as_flattened(),
        )))
    }

    fn count(&self) -> usize {
        match self {
            Self::Exact(colors) => colors.len(),
            Self::Learnt(_) => MOST_COLORS,
        }
    }

    fn colors(&self) -> Vec<u8> {
        match self {
            Self::Exact(colors) => colors
                .iter()
                .flat_map(|[red, green, blue, _]| [*red, *green, *blue])
                .collect(),
            Self::Learnt(learnt) => learnt.color_map_rgb(),
        }
    }

    fn index_of(&self, color: [u8; 4]) -> u8 {
        match self {
            Self::Exact(colors) => colors.get_index_of(&color).unwrap_or_default() as u8,
            Self::Learnt(learnt) => learnt.index_of(&color) as u8,
        }
    }
}
