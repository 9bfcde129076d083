//! All access to files and to the process, since the same code runs in a browser.

use std::{
    env, fs,
    io::{self, Write},
    path::{Path, PathBuf},
};

/// The folder for the user's preferences, which every game shares.
pub fn config_folder() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|folders| folders.config_dir().join("vantage"))
}

/// The name of the running program, to tell one game's settings from another's.
pub fn program_name() -> String {
    env::current_exe()
        .ok()
        .and_then(|path| Some(path.file_stem()?.to_string_lossy().into_owned()))
        .unwrap_or_default()
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    fs::read(path)
}

/// Replaces a file whole or not at all, keeping its permissions and any symlink that leads to it.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let real = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let mut file = atomic_write_file::AtomicWriteFile::open(real)?;
    file.write_all(bytes)?;
    file.commit()
}

/// As [`write`], making the file's folder first.
pub fn write_with_folder(path: &Path, bytes: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    write(path, bytes)
}

/// A font file, and which of the faces in it is meant.
pub struct SystemFont {
    pub bytes: Vec<u8>,
    pub index: u32,
}

/// Looks in the background for an installed font that has `character`.
pub fn find_font(character: char, on_found: impl FnOnce(SystemFont) + Send + 'static) {
    let search = move || {
        let mut fonts = fontdb::Database::new();
        fonts.load_system_fonts();
        let mut faces: Vec<_> = fonts.faces().collect();
        faces.sort_by_key(|face| {
            let is_plain =
                face.style == fontdb::Style::Normal && face.weight == fontdb::Weight::NORMAL;
            (!is_plain, !face.post_script_name.contains("Sans"))
        });
        let found = faces.into_iter().find_map(|face| {
            fonts.with_face_data(face.id, |bytes, index| {
                let face = ttf_parser::Face::parse(bytes, index).ok()?;
                // Fonts of bitmaps have no outline for egui to draw.
                face.glyph_bounding_box(face.glyph_index(character)?)?;
                Some(SystemFont {
                    bytes: bytes.to_vec(),
                    index,
                })
            })?
        });
        if let Some(font) = found {
            on_found(font);
        }
    };
    // Without a thread the character merely stays a box.
    std::thread::Builder::new().spawn(search).ok();
}
