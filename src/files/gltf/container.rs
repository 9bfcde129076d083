//! GLB, which wraps a model's JSON and its binary data in one file.

use super::{json::refuse, repairs::Repairs};
use crate::scene::error::SceneError;

const JSON: [u8; 4] = *b"JSON";
const BINARY: [u8; 4] = *b"BIN\0";

pub struct Chunks<'b> {
    pub text: &'b [u8],
    pub binary: Option<&'b [u8]>,
}

struct Chunk<'b> {
    kind: [u8; 4],
    data: &'b [u8],
    /// What follows it, or `None` if the file ends within it.
    rest: Option<&'b [u8]>,
}

fn number(bytes: &[u8]) -> Option<(usize, &[u8])> {
    let (number, rest) = bytes.split_first_chunk()?;
    Some((u32::from_le_bytes(*number) as usize, rest))
}

fn chunk(bytes: &[u8]) -> Option<Chunk<'_>> {
    let (length, rest) = number(bytes)?;
    let (kind, rest) = rest.split_first_chunk()?;
    Some(Chunk {
        kind: *kind,
        data: rest.get(..length).unwrap_or(rest),
        rest: rest.get(length..),
    })
}

/// A file that is not GLB is all text.
pub fn split<'b>(bytes: &'b [u8], repairs: &mut Repairs) -> Result<Chunks<'b>, SceneError> {
    const CUT_SHORT: &str = "the file is cut short";
    let Some(header) = bytes.strip_prefix(b"glTF") else {
        return Ok(Chunks {
            text: bytes,
            binary: None,
        });
    };
    let (length, body) =
        match number(header).and_then(|(version, rest)| Some((version, number(rest)?))) {
            Some((2, rest)) => rest,
            Some((1, _)) => {
                return refuse(
                    "it is glTF 1.0, not 2.0. Open it in a modelling program and export it again",
                );
            }
            Some((version, _)) => {
                return refuse(format!(
                    "it is GLB version {version}, and only 2 can be read"
                ));
            }
            None => return refuse(CUT_SHORT),
        };
    let (text, rest) = match chunk(body) {
        Some(Chunk {
            kind: JSON,
            data,
            rest: Some(rest),
        }) => (data, rest),
        Some(Chunk { kind: JSON, .. }) | None => return refuse(CUT_SHORT),
        Some(_) => return refuse("the file is damaged: its first chunk is not JSON"),
    };
    let binary = chunk(rest).filter(|chunk| chunk.kind == BINARY);
    let is_cut_short = match &binary {
        Some(binary) => binary.rest.is_none(),
        None => length > bytes.len(),
    };
    // Textures tend to come last, so the meshes may all be there.
    if is_cut_short {
        repairs.tell(CUT_SHORT);
    }
    repairs.note(length != bytes.len() || binary.is_none() && !rest.is_empty());
    let cut_off = is_cut_short.then_some(&[][..]);
    Ok(Chunks {
        text,
        binary: binary.map(|chunk| chunk.data).or(cut_off),
    })
}

pub fn join(text: Vec<u8>, binary: Option<Vec<u8>>) -> Vec<u8> {
    let Some(binary) = binary else {
        return text;
    };
    let chunks = [(JSON, text, b' '), (BINARY, binary, 0)];
    let padded = |data: &[u8]| data.len().next_multiple_of(4);
    let length = 12 + (chunks.iter().map(|(_, data, _)| 8 + padded(data))).sum::<usize>();
    let mut out = Vec::with_capacity(length);
    out.extend([*b"glTF", 2_u32.to_le_bytes(), (length as u32).to_le_bytes()].as_flattened());
    for (kind, data, padding) in chunks {
        out.extend([(padded(&data) as u32).to_le_bytes(), kind].as_flattened());
        out.extend(&data);
        out.resize(padded(&out), padding);
    }
    out
}
