//! Real files, and the process.

use super::{Fingerprint, Stamp};
use std::{
    collections::VecDeque,
    env, fs,
    io::{self, Read, Seek, Write},
    path::{Path, PathBuf},
    time::SystemTime,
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

/// A pipe or a device would never end.
fn expect_regular_file(path: &Path) -> io::Result<()> {
    match fs::metadata(path)?.is_file() {
        true => Ok(()),
        false => Err(io::Error::other("it is not a regular file")),
    }
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    expect_regular_file(path)?;
    fs::read(path)
}

/// The first `most` bytes of a file.
pub fn read_start(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    expect_regular_file(path)?;
    let mut bytes = Vec::with_capacity(most);
    fs::File::open(path)?
        .take(most as u64)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn fingerprint(path: &Path) -> io::Result<Fingerprint> {
    expect_regular_file(path)?;
    Fingerprint::of(fs::File::open(path)?)
}

/// Whether two paths lead to one file, through any symlinks.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b || fs::canonicalize(a).is_ok_and(|a| fs::canonicalize(b).is_ok_and(|b| a == b))
}

/// The folder for what the user would not miss once it has been offered back.
pub fn state_folder() -> Option<PathBuf> {
    let folders = directories::BaseDirs::new()?;
    Some(
        folders
            .state_dir()
            .unwrap_or(folders.data_local_dir())
            .join("vantage"),
    )
}

/// A name that no other run of any program has.
pub fn unique_name() -> String {
    let now = SystemTime::now()
        .duration_since(SystemTime::UNIX_EPOCH)
        .unwrap_or_default();
    format!("{}-{}", now.as_micros(), std::process::id())
}

/// A path within the folder where the engine looks for `assets`.
pub fn in_game_folder(name: &str) -> PathBuf {
    bevy::asset::io::file::FileAssetReader::get_base_path().join(name)
}

/// Folders in or under which the game's source may be, the likeliest first.
pub fn source_folders() -> Vec<PathBuf> {
    let by_cargo = env::var_os("CARGO_MANIFEST_DIR").map(PathBuf::from);
    let by_program = env::current_exe()
        .ok()
        .and_then(|program| Some(program.parent()?.into()));
    [by_cargo, by_program, env::current_dir().ok()]
        .into_iter()
        .flatten()
        .collect()
}

/// A path within the folder that the program was started in.
pub fn in_working_folder(name: &str) -> PathBuf {
    absolute(Path::new(name))
}

pub fn absolute(path: &Path) -> PathBuf {
    std::path::absolute(path).unwrap_or_else(|_| path.to_owned())
}

/// Where a path leads, through any symlinks.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path)
}

pub fn is_file(path: &Path) -> bool {
    path.is_file()
}

pub fn is_folder(path: &Path) -> bool {
    path.is_dir()
}

pub fn stamp(path: &Path) -> Option<Stamp> {
    fs::metadata(path).ok().map(|facts| Stamp {
        length: facts.len(),
        modified: facts.modified().ok(),
    })
}

/// Also if the program's file has gone, as it does when it is built again.
pub fn is_newer_than_program(path: &Path) -> bool {
    let modified = |path: &Path| stamp(path)?.modified;
    modified(path)
        > env::current_exe()
            .ok()
            .and_then(|program| modified(&program))
}

/// The files in and under a folder, the nearest first, from among its first `most` entries.
pub fn list(folder: &Path, most: usize) -> Vec<PathBuf> {
    let (mut files, mut folders, mut seen) = (Vec::new(), VecDeque::from([folder.to_owned()]), 0);
    while let Some(folder) = folders.pop_front() {
        for entry in fs::read_dir(folder)
            .into_iter()
            .flatten()
            .flatten()
            .take(most - seen)
        {
            seen += 1;
            let (name, path) = (entry.file_name(), entry.path());
            match path.is_dir() {
                _ if name.as_encoded_bytes().starts_with(b".") || name == "target" => {}
                true => folders.push_back(path),
                false => files.push(path),
            }
        }
    }
    files
}

/// Removes a file if it is there.
pub fn remove(path: &Path) {
    fs::remove_file(path).ok();
}

/// Removes a folder with all that is in it.
pub fn remove_folder(path: &Path) {
    fs::remove_dir_all(path).ok();
}

/// A file that only one process holds at a time. It is freed however that process ends.
pub struct Lock(fs::File);

impl Lock {
    pub fn take(path: &Path) -> io::Result<Self> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let file = fs::File::options()
            .create(true)
            .write(true)
            .truncate(false)
            .open(path)?;
        file.try_lock()?;
        Ok(Self(file))
    }

    pub fn set_note(&mut self, note: &str) -> io::Result<()> {
        self.0.set_len(0)?;
        self.0.rewind()?;
        self.0.write_all(note.as_bytes())
    }
}

/// Replaces a file whole or not at all, keeping its permissions and any symlink that leads to it.
pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    let real = std::iter::successors(Some(path.to_owned()), follow)
        .take(40)
        .last()
        .unwrap_or_default();
    // Renaming over a file would get round its being read-only.
    if fs::metadata(&real).is_ok_and(|facts| facts.permissions().readonly()) {
        return Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            "the file is read-only",
        ));
    }
    let mut file = atomic_write_file::AtomicWriteFile::open(real)?;
    file.write_all(bytes)?;
    file.commit()
}

/// As [`write`], making the file's folder first.
pub fn write_with_folder(path: &Path, bytes: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    write(path, bytes)
}

/// Writes a file for the user to take elsewhere.
pub fn export(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write_with_folder(path, bytes)
}

/// Writes a file that is of no use after this run, making its folder first.
pub fn write_scratch(path: &Path, bytes: &[u8]) -> io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    fs::write(path, bytes)
}

/// Replaces one of the editor's own files whole, without waiting for the disk. That is quick enough
/// to do within a frame, and outlasts the process but maybe not a power cut.
pub fn write_unsynced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let draft = path.with_extension("draft");
    fs::write(&draft, bytes)?;
    fs::rename(draft, path)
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
