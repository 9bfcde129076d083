//! A model's binary data, and the views that cut it into parts.

use super::{
    json::{index, list, list_mut, set, unset},
    repairs::Repairs,
    uris,
};
use serde_json::{Value, json};
use std::{borrow::Cow, ops::Range, path::Path};

const MIME_TYPE: &str = "application/octet-stream";
const OTHER_MIME_TYPE: &str = "application/gltf-buffer";
/// What a view may say that it is for: vertices or indices.
const TARGETS: [u64; 2] = [34962, 34963];

/// A buffer that cannot be read is an error only for what needs it, which may be just a texture.
pub struct Buffers<'b> {
    buffers: Vec<Result<Cow<'b, [u8]>, String>>,
    views: Vec<Option<Span>>,
}

struct Span {
    buffer: usize,
    range: Range<usize>,
    stride: Option<usize>,
}

pub struct View<'b> {
    pub bytes: &'b [u8],
    pub stride: Option<usize>,
}

impl<'b> Buffers<'b> {
    pub fn read(
        json: &mut Value,
        mut binary: Option<&'b [u8]>,
        folder: &Path,
        repairs: &mut Repairs,
    ) -> Self {
        let mut buffers = Vec::new();
        for (number, buffer) in list_mut(json, "buffers").iter_mut().enumerate() {
            let bytes = match buffer["uri"].as_str().map(str::to_owned) {
                Some(uri) => follow(buffer, number, &uri, folder, repairs).map(Cow::Owned),
                None => (binary.take().map(Cow::Borrowed))
                    .ok_or_else(|| format!("buffer {number} has no data")),
            };
            // Bevy reads every buffer, needed or not.
            if bytes.is_err() {
                set(buffer, "uri", uris::embed(MIME_TYPE, &[]));
                repairs.note(true);
            }
            buffers.push(bytes);
        }
        let views = list(json, "bufferViews").iter().map(span).collect();
        for view in list_mut(json, "bufferViews") {
            let has_target =
                (view["target"].as_u64()).is_some_and(|target| TARGETS.contains(&target));
            repairs.note(!has_target && unset(view, "target"));
            repairs.note(view["byteStride"] == 0 && unset(view, "byteStride"));
            if span(view).is_none_or(|span| span.buffer >= buffers.len()) {
                *view = json!({ "buffer": 0, "byteLength": 0 });
                repairs.note(true);
            }
        }
        Self { buffers, views }
    }

    /// How many bytes they hold together.
    pub fn length(&self) -> usize {
        self.buffers.iter().flatten().map(|bytes| bytes.len()).sum()
    }

    /// An error is a sentence.
    pub fn view(&self, reference: &Value) -> Result<View<'_>, String> {
        let span = index(reference).and_then(|number| self.views.get(number));
        let span = span
            .ok_or_else(|| format!("buffer view {reference} does not exist"))?
            .as_ref()
            .ok_or_else(|| format!("buffer view {reference} does not say where its data is"))?;
        let buffer = (self.buffers.get(span.buffer))
            .ok_or_else(|| format!("buffer view {reference} names a buffer that does not exist"))?;
        let bytes = buffer
            .as_ref()
            .map_err(String::clone)?
            .get(span.range.clone());
        Ok(View {
            bytes: bytes.ok_or_else(|| {
                format!("buffer view {reference} is out of range; a file may be cut short")
            })?,
            stride: span.stride,
        })
    }
}

fn follow(
    buffer: &mut Value,
    number: usize,
    uri: &str,
    folder: &Path,
    repairs: &mut Repairs,
) -> Result<Vec<u8>, String> {
    let contents = uris::read(folder, uri).map_err(|problem| match uris::is_embedded(uri) {
        true => format!("buffer {number} {problem}"),
        false => format!("the buffer {uri} {problem}"),
    })?;
    let is_standard = contents.is_standard
        && (contents.mime_type).is_none_or(|given| [MIME_TYPE, OTHER_MIME_TYPE].contains(&given));
    if !is_standard && uris::is_embedded(uri) {
        set(buffer, "uri", uris::embed(MIME_TYPE, &contents.bytes));
    }
    repairs.note(!is_standard);
    Ok(contents.bytes)
}

fn span(view: &Value) -> Option<Span> {
    let start = index(&view["byteOffset"]).unwrap_or(0);
    Some(Span {
        buffer: index(&view["buffer"])?,
        range: start..start.checked_add(index(&view["byteLength"])?)?,
        stride: index(&view["byteStride"]).filter(|stride| *stride > 0),
    })
}
