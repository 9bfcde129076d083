//! Following the URI of a buffer or an image, however an exporter has spelled it.

use crate::{
    platform,
    scene::kind::{FileKind, LFS_POINTER},
};
use base64::{
    Engine,
    engine::general_purpose::{STANDARD, STANDARD_NO_PAD},
};
use percent_encoding::percent_decode_str;
use std::path::{Path, PathBuf};

pub const IS_NOT_FETCHED: &str = "is only a Git LFS pointer; run `git lfs pull` to fetch it";

pub struct Contents<'u> {
    pub bytes: Vec<u8>,
    /// The MIME type, if the data is in the URI itself.
    pub mime_type: Option<&'u str>,
    /// Whether Bevy would get the same bytes from the URI as it stands.
    pub is_standard: bool,
}

pub fn is_embedded(uri: &str) -> bool {
    uri.starts_with("data:")
}

pub fn embed(mime_type: &str, bytes: &[u8]) -> String {
    format!("data:{mime_type};base64,{}", STANDARD.encode(bytes))
}

fn standard_file(folder: &Path, uri: &str) -> Option<PathBuf> {
    Some(folder.join(&*percent_decode_str(uri).decode_utf8().ok()?))
}

/// The file that a URI names, if it names one. Exporters do not all escape them, and some write
/// Windows paths.
pub fn file(folder: &Path, uri: &str) -> Option<PathBuf> {
    if is_embedded(uri) {
        return None;
    }
    let unescaped = percent_decode_str(uri).decode_utf8_lossy();
    let candidates =
        [&*unescaped, uri, &unescaped.replace('\\', "/")].map(|name| folder.join(name));
    let found = candidates.iter().find(|path| platform::is_file(path));
    found.or(candidates.first()).cloned()
}

/// An error is a sentence about the data that lacks only its subject.
pub fn read<'u>(folder: &Path, uri: &'u str) -> Result<Contents<'u>, String> {
    let Some(file) = file(folder, uri) else {
        return decode(uri).ok_or_else(|| "is not valid base64".into());
    };
    let bytes = platform::read(&file).map_err(|error| match uri.contains("://") {
        true => "is a URL, and only files are read".into(),
        false => format!("cannot be read: {error}"),
    })?;
    if FileKind::of(&bytes) == FileKind::Foreign(LFS_POINTER) {
        return Err(IS_NOT_FETCHED.into());
    }
    Ok(Contents {
        bytes,
        mime_type: None,
        // Bevy takes a leading slash for the asset folder.
        is_standard: !uri.starts_with('/') && standard_file(folder, uri) == Some(file),
    })
}

fn decode(uri: &str) -> Option<Contents<'_>> {
    let (header, data) = uri.strip_prefix("data:")?.split_once(',')?;
    let base64_type = header.strip_suffix(";base64");
    let standard = base64_type.and_then(|_| STANDARD.decode(data).ok());
    let is_standard = standard.is_some() && !header.contains('%');
    let lenient = || {
        let mut bytes: Vec<u8> = percent_decode_str(data).collect();
        if base64_type.is_none() {
            return Some(bytes);
        }
        bytes.retain(|byte| !byte.is_ascii_whitespace() && *byte != b'=');
        STANDARD_NO_PAD.decode(bytes).ok()
    };
    Some(Contents {
        bytes: standard.or_else(lenient)?,
        mime_type: base64_type.or(Some(header)),
        is_standard,
    })
}
