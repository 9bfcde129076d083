//! Files in a page. Those under `/storage` live in local storage. Any other is one that the user
//! has picked or dropped, and writing one downloads it.

use super::{Fingerprint, Stamp};
use std::{
    cell::RefCell,
    collections::HashMap,
    io,
    path::{Path, PathBuf},
    time::{Duration, SystemTime},
};
use wasm_bindgen::prelude::wasm_bindgen;

const STORAGE: &str = "/storage";

#[wasm_bindgen(module = "/src/platform/browser.js")]
extern "C" {
    fn stored(key: &str) -> Option<String>;
    fn stored_keys() -> Vec<String>;
    /// Returns why it failed, if it did.
    fn store(key: &str, text: Option<&str>) -> Option<String>;
    fn download(name: &str, bytes: &[u8]);
    fn page_name() -> String;
    fn milliseconds() -> f64;
    fn take_arrivals() -> Vec<Arrived>;

    /// Opens the browser's file picker.
    pub fn pick_files();
    /// While it is on, the browser asks before leaving the page.
    pub fn guard_page(is_on: bool);

    type Arrived;
    #[wasm_bindgen(method, getter)]
    fn name(this: &Arrived) -> String;
    #[wasm_bindgen(method, getter)]
    fn bytes(this: &Arrived) -> Vec<u8>;
    #[wasm_bindgen(method, getter)]
    fn is_dropped(this: &Arrived) -> bool;
}

thread_local! {
    static FILES: RefCell<HashMap<PathBuf, (Stamp, Vec<u8>)>> = RefCell::default();
}

/// A file that the user has handed over, and that can now be read.
pub struct Arrival {
    pub path: PathBuf,
    pub is_dropped: bool,
}

pub fn arrivals() -> Vec<Arrival> {
    let arrivals = take_arrivals().into_iter().map(|file| {
        let path = absolute(Path::new(&file.name()));
        hold(&path, file.bytes());
        Arrival {
            path,
            is_dropped: file.is_dropped(),
        }
    });
    arrivals.collect()
}

fn hold(path: &Path, bytes: Vec<u8>) {
    let modified = SystemTime::UNIX_EPOCH.checked_add(Duration::from_millis(milliseconds() as u64));
    let stamp = Stamp {
        length: bytes.len() as u64,
        modified,
    };
    FILES.with_borrow_mut(|files| files.insert(path.to_owned(), (stamp, bytes)));
}

fn storage_key(path: &Path) -> Option<String> {
    Some(format!(
        "vantage/{}",
        path.strip_prefix(STORAGE).ok()?.display()
    ))
}

pub fn config_folder() -> Option<PathBuf> {
    Some(STORAGE.into())
}

pub fn state_folder() -> Option<PathBuf> {
    config_folder()
}

pub fn program_name() -> String {
    page_name()
}

pub fn unique_name() -> String {
    milliseconds().to_string()
}

pub fn in_game_folder(name: &str) -> PathBuf {
    Path::new(STORAGE).join(page_name()).join(name)
}

pub fn source_folders() -> Vec<PathBuf> {
    Vec::new()
}

pub fn in_working_folder(name: &str) -> PathBuf {
    in_game_folder(name)
}

pub fn absolute(path: &Path) -> PathBuf {
    match path.has_root() {
        true => path.to_owned(),
        false => Path::new("/files").join(path),
    }
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let bytes = match storage_key(path) {
        Some(key) => stored(&key).map(String::into_bytes),
        None => FILES.with_borrow(|files| files.get(path).map(|(_, bytes)| bytes.clone())),
    };
    bytes.ok_or_else(|| {
        io::Error::new(
            io::ErrorKind::NotFound,
            "the page has not been given that file",
        )
    })
}

pub fn fingerprint(path: &Path) -> io::Result<Fingerprint> {
    Fingerprint::of(read(path)?.as_slice())
}

pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a == b
}

pub fn read_start(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = read(path)?;
    bytes.truncate(most);
    Ok(bytes)
}

pub fn stamp(path: &Path) -> Option<Stamp> {
    match storage_key(path) {
        Some(key) => stored(&key).map(|text| Stamp {
            length: text.len() as u64,
            modified: None,
        }),
        None => FILES.with_borrow(|files| files.get(path).map(|(stamp, _)| *stamp)),
    }
}

pub fn is_file(path: &Path) -> bool {
    stamp(path).is_some()
}

pub fn is_folder(path: &Path) -> bool {
    !list(path, 1).is_empty()
}

pub fn list(folder: &Path, most: usize) -> Vec<PathBuf> {
    let keys = stored_keys();
    let paths = keys
        .iter()
        .filter_map(|key| Some(Path::new(STORAGE).join(key.strip_prefix("vantage/")?)));
    paths
        .filter(|path| path.starts_with(folder))
        .take(most)
        .collect()
}

pub fn remove(path: &Path) {
    if let Some(key) = storage_key(path) {
        store(&key, None);
    }
}

pub fn remove_folder(path: &Path) {
    list(path, usize::MAX).iter().for_each(|file| remove(file));
}

pub fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    if let Some(key) = storage_key(path) {
        let failure = store(&key, Some(&String::from_utf8_lossy(bytes)));
        return failure.map_or(Ok(()), |why| Err(io::Error::other(why)));
    }
    export(path, bytes)?;
    hold(path, bytes.to_vec());
    Ok(())
}

/// Downloads it, wherever the path leads.
pub fn export(path: &Path, bytes: &[u8]) -> io::Result<()> {
    download(
        &path.file_name().unwrap_or_default().to_string_lossy(),
        bytes,
    );
    Ok(())
}

pub fn write_with_folder(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write(path, bytes)
}

pub fn write_unsynced(path: &Path, bytes: &[u8]) -> io::Result<()> {
    write(path, bytes)
}

/// Local storage has no locks, so a second tab takes the first one's edits for abandoned.
pub struct Lock(PathBuf);

impl Lock {
    pub fn take(path: &Path) -> io::Result<Self> {
        Ok(Self(path.to_owned()))
    }

    pub fn set_note(&mut self, note: &str) -> io::Result<()> {
        write(&self.0, note.as_bytes())
    }
}
