//! Finding out whether Bevy can decode an image, by having it do so.

use super::{buffers::Buffers, json::title, uris};
use crate::scene::kind::FileKind;
use bevy::{
    asset::RenderAssetUsages,
    image::{CompressedImageFormats, Image, ImageFormat, ImageSampler, ImageType, TextureError},
    math::UVec2,
    render::render_resource::TextureDimension,
};
use serde_json::{Value, json};
use std::{borrow::Cow, panic, path::Path};

/// The most that graphics devices take. Bevy allocates whatever a header asks for.
const LONGEST_SIDE: u32 = 16384;
const DAMAGED: &str = "is damaged or cut short";

pub struct ImageReader<'m> {
    pub buffers: &'m Buffers<'m>,
    pub folder: &'m Path,
    pub formats: CompressedImageFormats,
}

/// An image that can be decoded.
pub enum Usable {
    AsItIs,
    /// Bevy goes by the MIME type or the extension, which this entry has right.
    Relabelled(Value),
}

#[derive(Clone, Copy)]
enum Codec {
    Png,
    Jpeg,
    Ktx2,
}

impl ImageReader<'_> {
    /// An error is a sentence that names the image.
    pub fn examine(&self, number: usize, image: &Value) -> Result<Usable, String> {
        let (uri, view) = (image["uri"].as_str(), &image["bufferView"]);
        let file = uri.filter(|uri| view.is_null() && !uris::is_embedded(uri));
        let name = file.map_or_else(|| title("image", number, image), str::to_owned);
        let about = |problem: String| format!("{name} {problem}");
        let (bytes, label, is_standard) = match uri {
            _ if !view.is_null() => {
                let view = (self.buffers.view(view))
                    .map_err(|problem| about(format!("cannot be read: {problem}")))?;
                (Cow::Borrowed(view.bytes), None, true)
            }
            Some(uri) => {
                let contents = uris::read(self.folder, uri).map_err(about)?;
                (
                    Cow::Owned(contents.bytes),
                    contents.mime_type,
                    contents.is_standard,
                )
            }
            None => return Err(about("has no data".into())),
        };
        let codec = Codec::of(&bytes).map_err(about)?;
        codec.decode(&bytes, self.formats).map_err(about)?;
        let is_labelled = match file {
            Some(file) => (file.rsplit_once('.'))
                .is_some_and(|(_, extension)| codec.extensions().contains(&extension)),
            None => image["mimeType"].as_str().or(label) == Some(codec.mime_type()),
        };
        let is_text = |key: &str| image[key].is_null() || image[key].is_string();
        if is_labelled && is_standard && ["mimeType", "name", "uri"].into_iter().all(is_text) {
            return Ok(Usable::AsItIs);
        }
        Ok(Usable::Relabelled(match view.is_null() {
            true => json!({ "uri": uris::embed(codec.mime_type(), &bytes) }),
            false => json!({ "bufferView": view, "mimeType": codec.mime_type() }),
        }))
    }
}

impl Codec {
    fn of(bytes: &[u8]) -> Result<Self, String> {
        match bytes {
            [0x89, b'P', b'N', b'G', ..] => Ok(Self::Png),
            [0xFF, 0xD8, ..] => Ok(Self::Jpeg),
            [0xAB, b'K', b'T', b'X', b' ', b'2', ..] => Ok(Self::Ktx2),
            _ => Err(match FileKind::of(bytes) {
                FileKind::Empty => "is empty".into(),
                FileKind::Foreign(foreign) => format!(
                    "is {}, which Bevy cannot read as a texture; convert it to PNG or JPEG",
                    foreign.name
                ),
                _ => "is not an image".into(),
            }),
        }
    }

    fn mime_type(self) -> &'static str {
        match self {
            Self::Png => "image/png",
            Self::Jpeg => "image/jpeg",
            Self::Ktx2 => "image/ktx2",
        }
    }

    fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Png => &["png"],
            Self::Jpeg => &["jpg", "jpeg"],
            Self::Ktx2 => &["ktx2"],
        }
    }

    /// What the header claims.
    fn size(self, bytes: &[u8]) -> Option<UVec2> {
        let word = |at: usize| bytes.get(at..)?.first_chunk::<4>().copied();
        match self {
            Self::Png => Some([word(16)?, word(20)?].map(u32::from_be_bytes).into()),
            Self::Ktx2 => Some([word(20)?, word(24)?].map(u32::from_le_bytes).into()),
            Self::Jpeg => jpeg_size(bytes),
        }
    }

    /// An error is a sentence that lacks only its subject.
    fn decode(self, bytes: &[u8], formats: CompressedImageFormats) -> Result<(), String> {
        let Some(format) = ImageFormat::from_mime_type(self.mime_type()) else {
            let feature = self.mime_type().trim_start_matches("image/");
            return Err(format!("needs Bevy's `{feature}` feature"));
        };
        let size = self
            .size(bytes)
            .filter(|size| size.min_element() > 0)
            .ok_or(DAMAGED)?;
        if size.max_element() > LONGEST_SIDE {
            return Err(format!(
                "is {} by {} pixels, and a graphics device takes at most {LONGEST_SIDE} a side",
                size.x, size.y
            ));
        }
        // Bevy's reader of KTX2 trusts the lengths in the file.
        let decoded = panic::catch_unwind(|| {
            let (kind, usage) = (ImageType::Format(format), RenderAssetUsages::default());
            Image::from_buffer(bytes, kind, formats, true, ImageSampler::Default, usage)
        });
        match decoded.map_err(|_| DAMAGED)? {
            Ok(image) => check_texture(&image).map_err(Into::into),
            Err(_) if matches!(self, Self::Ktx2) && bytes.get(12..16) == Some(&[0; 4]) => Err(
                "is compressed with Basis Universal, which Bevy cannot read here; convert it to PNG or JPEG".into(),
            ),
            Err(TextureError::UnsupportedTextureFormat(_)) => {
                Err("is in a format that needs another graphics device; convert it to PNG or JPEG".into())
            }
            Err(_) => Err(DAMAGED.into()),
        }
    }
}

fn jpeg_size(bytes: &[u8]) -> Option<UVec2> {
    let pair = |high: u8, low: u8| u16::from_be_bytes([high, low]);
    let mut rest = bytes.get(2..)?;
    loop {
        rest = match *rest {
            [0xFF, 0xC0..=0xC3, _, _, _, a, b, c, d, ..] => {
                return Some(UVec2::new(pair(c, d).into(), pair(a, b).into()));
            }
            [0xFF, 0xC4..=0xFE, high, low, ..] => rest.get(2 + usize::from(pair(high, low))..)?,
            // Padding between segments.
            _ => rest.get(1..)?,
        };
    }
}

/// The graphics device would not survive a material whose texture fails this.
fn check_texture(image: &Image) -> Result<(), &'static str> {
    let texture = &image.texture_descriptor;
    if texture.dimension != TextureDimension::D2 || texture.size.depth_or_array_layers != 1 {
        return Err("is not a plain two-dimensional image");
    }
    let levels = 0..texture.mip_level_count.max(1);
    if levels.end > texture.size.max_mips(texture.dimension) {
        return Err(DAMAGED);
    }
    let sizes = levels.map(|level| texture.size.mip_level_size(level, texture.dimension));
    let (width, height) = texture.format.block_dimensions();
    let blocks =
        sizes.map(|size| u64::from(size.width.div_ceil(width) * size.height.div_ceil(height)));
    let needed = blocks.sum::<u64>() * u64::from(texture.format.block_copy_size(None).unwrap_or(0));
    let stored = image.data.as_ref().map_or(0, Vec::len);
    (stored as u64 >= needed).then_some(()).ok_or(DAMAGED)
}
