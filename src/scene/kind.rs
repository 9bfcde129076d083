//! Telling what a file is from how it starts, since its name may say anything.

use super::{document::VERSION_LINE, error::SceneError};

/// How much of a file is looked at.
pub const TELLING_BYTES: usize = 16 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Scene,
    /// glTF, as JSON or as GLB.
    Model,
    /// Nothing but white space.
    Empty,
    /// JSON with no sign of glTF, or too damaged to show one.
    Json,
    /// It may be a scene with a mistake, which the parser can point at.
    Unclear,
    Foreign(Foreign),
}

/// A kind of file that cannot be opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Foreign {
    /// Completes "it is…".
    pub name: &'static str,
    advice: Option<&'static str>,
}

const fn plain(name: &'static str) -> Foreign {
    Foreign { name, advice: None }
}

const fn advised(name: &'static str, advice: &'static str) -> Foreign {
    let advice = Some(advice);
    Foreign { name, advice }
}

const EXPORT: &str = "Open it in Blender and export it as glTF";
const UNPACK: &str = "Unpack it first";

pub const LFS_POINTER: Foreign = advised(
    "a Git LFS pointer",
    "Run `git lfs pull` to fetch the real file",
);
const ZEROS: Foreign = advised(
    "a run of zero bytes",
    "A crash or a failed copy may have left it so",
);
const BINARY: Foreign = plain("binary data");
const TEXT: Foreign = plain("some other text");
const TWEAKS: Foreign = plain("a file of Vantage's kept tweaks");
const FBX: Foreign = advised("an FBX model", EXPORT);

/// The bytes that a kind of file starts with. A `_` stands for any byte.
const SIGNATURES: &[(&[u8], Foreign)] = &[
    (b"version https://git-lfs", LFS_POINTER),
    (b"\x89PNG", plain("a PNG image")),
    (b"\xFF\xD8\xFF", plain("a JPEG image")),
    (b"GIF8", plain("a GIF image")),
    (b"RIFF____WEBP", plain("a WebP image")),
    (b"____ftypavif", plain("an AVIF image")),
    (b"BM____\0\0\0\0", plain("a BMP image")),
    (b"II*\0", plain("a TIFF image")),
    (b"MM\0*", plain("a TIFF image")),
    (b"8BPS", plain("a Photoshop image")),
    (b"#?RADIANCE", plain("an HDR image")),
    (b"v/1\x01", plain("an OpenEXR image")),
    (b"\xABKTX", plain("a KTX texture")),
    (b"DDS ", plain("a DDS texture")),
    (b"RIFF____WAVE", plain("a WAV sound")),
    (b"OggS", plain("an Ogg sound")),
    (b"fLaC", plain("a FLAC sound")),
    (b"ID3", plain("an MP3 sound")),
    (b"%PDF", plain("a PDF document")),
    (b"PK\x03\x04", advised("a zip archive", UNPACK)),
    (b"PK\x05\x06", advised("a zip archive", UNPACK)),
    (b"7z\xBC\xAF", advised("a 7z archive", UNPACK)),
    (b"Rar!", advised("a RAR archive", UNPACK)),
    (b"\x1F\x8B", advised("a gzip archive", UNPACK)),
    (
        b"\x28\xB5\x2F\xFD",
        plain("Zstandard data, such as a compressed Blender file"),
    ),
    (b"BLENDER", advised("a Blender file", EXPORT)),
    (b"Kaydara FBX", FBX),
    (b"; FBX", FBX),
    (b"PXR-USDC", advised("a USD model", EXPORT)),
    (b"#usda", advised("a USD model", EXPORT)),
    (b"ply\n", advised("a PLY model", EXPORT)),
    (b"ply\r", advised("a PLY model", EXPORT)),
    (b"solid ", advised("an STL model", EXPORT)),
    (b"[gd_", plain("a Godot scene or resource")),
    (b"%YAML", plain("YAML, such as Unity writes")),
];

/// The keys at the top of a glTF file that other JSON seldom has there.
const TELLING_KEYS: &[&str] = &["asset", "accessors", "bufferViews"];
const OTHER_GLTF_KEYS: &[&str] = &[
    "animations",
    "buffers",
    "cameras",
    "extensions",
    "extensionsRequired",
    "extensionsUsed",
    "extras",
    "images",
    "materials",
    "meshes",
    "nodes",
    "samplers",
    "scene",
    "scenes",
    "skins",
    "textures",
];

impl FileKind {
    /// `bytes` is the whole file, or at least its first [`TELLING_BYTES`].
    pub fn of(bytes: &[u8]) -> Self {
        let start = bytes.get(..TELLING_BYTES).unwrap_or(bytes);
        if start.starts_with(b"glTF") {
            return Self::Model;
        }
        let decoded = crate::text::decode(start);
        let text = decoded.trim_start();
        if text.is_empty() {
            return match crate::text::decode(bytes).trim_start().is_empty() {
                true => Self::Empty,
                false => Self::Unclear,
            };
        }
        of_ron(text)
            .or_else(|| by_signature(start).map(Self::Foreign))
            .or_else(|| of_json(text))
            .unwrap_or_else(|| of_the_rest(start, text))
    }

    /// The error for a file of this kind, where a scene or model was hoped for.
    pub fn refusal(self) -> SceneError {
        let Foreign { name, advice } = match self {
            Self::Empty => return SceneError::WrongKind("the file is empty".into()),
            Self::Scene => return SceneError::WrongKind("it is a scene, not a model".into()),
            Self::Model => return SceneError::WrongKind("it is a glTF model, not a scene".into()),
            Self::Json => plain("some other JSON"),
            Self::Unclear => TEXT,
            Self::Foreign(foreign) => foreign,
        };
        let advice = advice.map_or(String::new(), |advice| format!(". {advice}"));
        SceneError::WrongKind(format!("it is {name}, not a scene or a glTF model{advice}"))
    }

    /// Whether it is known to be some other format, rather than only not ours.
    #[cfg(feature = "editor")]
    pub fn is_other_format(self) -> bool {
        matches!(self, Self::Foreign(foreign) if ![ZEROS, BINARY, TEXT].contains(&foreign))
    }

    pub fn may_be_scene(self) -> bool {
        matches!(self, Self::Scene | Self::Unclear)
    }
}

/// Names what a file is, if a syntax error would only hide that.
pub fn expect_scene(bytes: &[u8]) -> Result<(), SceneError> {
    expect_merged(bytes)?;
    let kind = FileKind::of(bytes);
    kind.may_be_scene()
        .then_some(())
        .ok_or_else(|| kind.refusal())
}

/// Points at the first conflict that a merge has left in a file.
pub fn expect_merged(bytes: &[u8]) -> Result<(), SceneError> {
    // Seven in a row fill some aligned four, which is far quicker to look for than lines are.
    if !bytes.as_chunks::<4>().0.contains(b"<<<<") {
        return Ok(());
    }
    let mut lines = bytes.split(|byte| *byte == b'\n');
    match lines.position(|line| line.starts_with(b"<<<<<<<")) {
        Some(before) if lines.any(|line| line.starts_with(b">>>>>>>")) => Err(SceneError::Syntax {
            line: before + 1,
            column: 1,
            message: "git has left a merge conflict here. Resolve it in a text editor".into(),
        }),
        _ => Ok(()),
    }
}

fn by_signature(start: &[u8]) -> Option<Foreign> {
    let fits = |signature: &[u8]| {
        let mut pairs = signature.iter().zip(start);
        start.len() >= signature.len() && pairs.all(|(want, byte)| want == byte || *want == b'_')
    };
    let found = SIGNATURES.iter().find(|(signature, _)| fits(signature));
    found.map(|(_, foreign)| *foreign)
}

/// The text after any space, comments and `#![enable(…)]` lines.
fn skip_trivia(mut text: &str) -> &str {
    loop {
        text = text.trim_start();
        let end: &[&str] = match text.as_bytes() {
            [b'/', b'/', ..] => &["\n", "\r"],
            [b'/', b'*', ..] => &["*/"],
            [b'#', b'!', b'[', ..] => &["]"],
            _ => return text,
        };
        let after = end.iter().find_map(|end| text.split_once(end));
        text = after.map_or("", |(_, after)| after);
    }
}

fn split_name(text: &str) -> (&str, &str) {
    let rest =
        text.trim_start_matches(|letter: char| letter.is_ascii_alphanumeric() || letter == '_');
    (text.strip_suffix(rest).unwrap_or(text), skip_trivia(rest))
}

/// The name of the first field of the struct that starts here, and the text from its value on.
fn first_field(text: &str) -> Option<(&str, &str)> {
    let (_, fields) = split_name(skip_trivia(text));
    let (name, rest) = split_name(skip_trivia(fields.strip_prefix('(')?));
    Some((name, skip_trivia(rest.strip_prefix(':')?)))
}

fn of_ron(text: &str) -> Option<FileKind> {
    if text.starts_with(VERSION_LINE) {
        return Some(FileKind::Scene);
    }
    if text.starts_with("// Vantage tweaks") {
        return Some(FileKind::Foreign(TWEAKS));
    }
    // Both the scenes of Bevy 0.8 and the tweaks are lists.
    if let Some(items) = skip_trivia(text).strip_prefix('[') {
        return match first_field(items)? {
            ("entity", value) if value.starts_with('[') => Some(FileKind::Foreign(TWEAKS)),
            ("resource", _) => Some(FileKind::Foreign(TWEAKS)),
            ("entity" | "components", _) => Some(FileKind::Scene),
            _ => None,
        };
    }
    match first_field(text)? {
        ("resources" | "entities", _) => Some(FileKind::Scene),
        ("version", rest) if rest.contains("layout:") && rest.contains("gizmo:") => {
            Some(FileKind::Foreign(plain("a file of Vantage's preferences")))
        }
        _ => None,
    }
}

fn of_json(text: &str) -> Option<FileKind> {
    if let Some(items) = text.strip_prefix('[') {
        let starts_value = |first: char| "{[\"-".contains(first) || first.is_ascii_digit();
        return (items.trim_start().starts_with(starts_value)).then_some(FileKind::Json);
    }
    let object = Outline::of(text.strip_prefix('{')?);
    let count = |known: &[&str]| object.keys.iter().filter(|key| known.contains(key)).count();
    let (telling, known) = (count(TELLING_KEYS), count(OTHER_GLTF_KEYS));
    // The keys may come in any order, and the first may hold megabytes.
    let has_sign = telling > 0 || known > 0 && !object.is_closed;
    match has_sign && 2 * (telling + known) >= object.keys.len() {
        true => Some(FileKind::Model),
        false => (!object.has_parentheses).then_some(FileKind::Json),
    }
}

/// The top level of a JSON object that may be damaged or cut off.
#[derive(Default)]
struct Outline<'t> {
    keys: Vec<&'t str>,
    is_closed: bool,
    /// Then it is rather a map in RON.
    has_parentheses: bool,
}

impl<'t> Outline<'t> {
    /// `text` follows the opening brace.
    fn of(text: &'t str) -> Self {
        let (mut outline, mut depth, mut last_string) = (Self::default(), 0_usize, None);
        let mut bytes = text.bytes().enumerate();
        while let Some((at, byte)) = bytes.next() {
            match byte {
                b'"' => {
                    let mut is_escaped = false;
                    let end = bytes.find(|(_, byte)| {
                        let is_end = *byte == b'"' && !is_escaped;
                        is_escaped = *byte == b'\\' && !is_escaped;
                        is_end
                    });
                    last_string = end.and_then(|(end, _)| text.get(at + 1..end));
                }
                b':' if depth == 0 => outline.keys.extend(last_string.take()),
                b'{' | b'[' => depth += 1,
                b'}' | b']' if depth == 0 => {
                    outline.is_closed = true;
                    break;
                }
                b'}' | b']' => depth -= 1,
                b'(' => outline.has_parentheses = true,
                _ => {}
            }
        }
        outline
    }
}

fn of_the_rest(start: &[u8], text: &str) -> FileKind {
    let has = |part: &str| text.contains(part);
    if has(VERSION_LINE) || has("entities:") && has("components:") {
        return FileKind::Unclear;
    }
    if start.iter().all(|byte| *byte == 0) {
        return FileKind::Foreign(ZEROS);
    }
    let is_control = |letter: char| letter.is_control() && !letter.is_whitespace();
    // Almost any bytes decode as UTF-16, but then not to ASCII.
    let is_gibberish = start.contains(&0)
        && 2 * text.chars().filter(char::is_ascii).count() < text.chars().count();
    if is_gibberish || text.contains(is_control) {
        return FileKind::Foreign(BINARY);
    }
    let is_obj = |line: &str| line.starts_with("v ") || line.starts_with("mtllib ");
    let code = skip_trivia(text);
    FileKind::Foreign(match text.starts_with('<') {
        true if has("<COLLADA") => advised("a COLLADA model", EXPORT),
        true if text.to_ascii_lowercase().contains("<html") => advised(
            "a web page",
            "If it was downloaded, download the raw file instead",
        ),
        true => plain("XML"),
        false if has("FBXHeaderExtension") => FBX,
        false if text.lines().any(is_obj) => advised("an OBJ model", EXPORT),
        false
            if code.is_empty() || code.starts_with('[') || split_name(code).1.starts_with('(') =>
        {
            return FileKind::Unclear;
        }
        false => TEXT,
    })
}
