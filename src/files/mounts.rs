//! Finding the files that a scene refers to, and spelling their paths when it is saved.
//!
//! An asset server loads only from the game's asset folder, and no source can be added to it
//! later. So any other file is read here and handed over as an embedded asset.

use super::{
    gltf::{IS_NOT_FETCHED, Model},
    spelling::{self, Rules},
};
use crate::{
    platform::{self, Stamp},
    scene::{
        error::SceneError,
        kind::{FileKind, LFS_POINTER, TELLING_BYTES},
        spawn::Resolved,
    },
};
use bevy::{
    asset::{AssetPath, io::embedded::EmbeddedAssetRegistry},
    image::CompressedImageFormats,
    platform::collections::HashMap,
    prelude::*,
};
use std::{
    io,
    path::{Component, Path, PathBuf},
    sync::atomic::{AtomicU64, Ordering::Relaxed},
};

const SOURCE: &str = "embedded";

#[derive(Clone, Default)]
pub struct Mounts {
    /// The running game's asset folder.
    pub asset_folder: Option<PathBuf>,
    /// The compressed textures that the graphics device takes.
    pub texture_formats: CompressedImageFormats,
    by_file: HashMap<PathBuf, Mounted>,
    /// The file behind each embedded path.
    files: HashMap<PathBuf, PathBuf>,
    /// How scenes have named files without `./`.
    plain_spellings: HashMap<PathBuf, String>,
    /// The absolute path behind each embedded path whose file is missing. It may be another system's.
    elsewhere: HashMap<PathBuf, String>,
    /// Bytes that the asset server has yet to be given.
    pending: Vec<(PathBuf, Vec<u8>)>,
}

#[derive(Clone)]
pub struct Mounted {
    pub path: AssetPath<'static>,
    pub warnings: Vec<String>,
    pub default_scene: usize,
    stamp: Option<Stamp>,
}

/// What the text of a `Path("…")` has led to.
struct Located<'t> {
    file: PathBuf,
    /// The spelling that found the file, without the label.
    name: String,
    label: Option<&'t str>,
}

/// Whether Bevy would take a file of this name for a model.
pub fn has_model_extension(path: &Path) -> bool {
    path.extension().is_some_and(|extension| {
        ["gltf", "glb"]
            .iter()
            .any(|each| extension.eq_ignore_ascii_case(each))
    })
}

/// A VRM avatar is a GLB, though Bevy does not know the name.
pub fn is_named_as_model(path: &Path) -> bool {
    has_model_extension(path)
        || path
            .extension()
            .is_some_and(|extension| extension.eq_ignore_ascii_case("vrm"))
}

/// Reads the start of the file, so it is not for every frame.
pub fn kind_of(file: &Path) -> io::Result<FileKind> {
    let start = platform::read_start(file, TELLING_BYTES)?;
    Ok(match FileKind::of(&start) {
        FileKind::Empty if start.len() == TELLING_BYTES => FileKind::of(&platform::read(file)?),
        kind => kind,
    })
}

/// By its content, and by its name only if it is neither a model nor a scene. Not for every frame.
pub fn is_model(file: &Path) -> bool {
    match kind_of(file) {
        Ok(FileKind::Model) => true,
        Ok(FileKind::Scene) => false,
        _ => is_named_as_model(file),
    }
}

/// A loader would only say that such a file is not in its format.
fn lacks_content(file: &Path) -> Option<String> {
    match kind_of(file).ok()? {
        FileKind::Empty => Some("the file is empty".into()),
        FileKind::Foreign(LFS_POINTER) => Some(format!("the file {IS_NOT_FETCHED}")),
        _ => None,
    }
}

/// Refuses a place to save at that holds a model, whatever its name.
pub fn spare_model(file: &Path) -> Result<(), SceneError> {
    match kind_of(file) {
        Ok(FileKind::Model) => Err(SceneError::WrongKind(
            "it is a glTF model, which is never written over".into(),
        )),
        _ => Ok(()),
    }
}

/// Absolute, and without `.` or `..`, whether or not the file exists.
pub fn normalize(path: &Path) -> PathBuf {
    let (mut clean, mut path) = (PathBuf::new(), platform::absolute(path));
    // Otherwise a file with the mark would not seem to lie in a folder without it.
    if let (Rules::Windows, Some(text)) = (Rules::NATIVE, path.to_str()) {
        path = spelling::without_verbatim_mark(text).into();
    }
    for part in path.components() {
        match part {
            Component::ParentDir => drop(clean.pop()),
            Component::CurDir => {}
            part => clean.push(part),
        }
    }
    clean
}

/// The folder that a Bevy project would take for its assets, if `folder` lies in one.
pub fn asset_folder_around(folder: &Path) -> Option<&Path> {
    folder.ancestors().find(|above| above.ends_with("assets"))
}

fn with_slashes(path: &Path) -> String {
    Rules::NATIVE.with_slashes(&path.to_string_lossy())
}

/// Whether a path is from the asset folder, as in Bevy.
fn is_plain(text: &str) -> bool {
    matches!(
        Path::new(text).components().next(),
        None | Some(Component::Normal(_))
    )
}

fn labelled(path: AssetPath<'static>, label: Option<&str>) -> AssetPath<'static> {
    match label {
        Some(label) => path.with_label(label.to_owned()),
        None => path,
    }
}

fn split_label(text: &str) -> (&str, Option<&str>) {
    (text.rsplit_once('#')).map_or((text, None), |(name, label)| (name, Some(label)))
}

impl Mounts {
    pub fn new(asset_folder: Option<PathBuf>) -> Self {
        Self {
            asset_folder,
            ..default()
        }
    }

    /// Where the text of a `Path("…")` leads, from a scene in `folder`.
    pub fn resolve(&mut self, text: &str, folder: &Path) -> Option<Resolved> {
        if text.contains("://") {
            return Some(Resolved {
                path: AssetPath::try_parse(text).ok()?.into_owned(),
                warnings: Vec::new(),
            });
        }
        let Some(Located { file, name, label }) = self.locate(text, folder) else {
            return Some(self.resolve_missing(text, folder));
        };
        if is_plain(&name) {
            let spelling = Rules::NATIVE.with_slashes(&name);
            self.plain_spellings.insert(file.clone(), spelling);
        }
        let (path, warnings) = match self.mount(&file) {
            Ok(Mounted { path, warnings, .. }) => (
                path,
                Vec::from_iter(warnings.iter().map(|it| format!("{name}: {it}"))),
            ),
            Err(error) => (
                self.embedded(&file, None),
                vec![format!("{name} cannot be loaded: {error}")],
            ),
        };
        Some(Resolved {
            path: labelled(path, label),
            warnings,
        })
    }

    /// A path that stands for a file which is not there, so that the reference survives a save.
    fn resolve_missing(&mut self, text: &str, folder: &Path) -> Resolved {
        let slashed = Rules::of(text).with_slashes(text);
        let (name, label) = split_label(&slashed);
        let is_rooted = spelling::is_rooted(name);
        let plain = (AssetPath::try_parse(&slashed).ok())
            .filter(|path| is_plain(name) && !is_rooted && !path.is_unapproved());
        // A page cannot look into the game's asset folder, but the asset server can load from it.
        let may_exist = platform::IS_BROWSER && plain.is_some() && self.asset_folder.is_some();
        let path = plain.map(AssetPath::into_owned).unwrap_or_else(|| {
            let path = self.embedded(&normalize(&folder.join(name)), None);
            if is_rooted {
                self.elsewhere.insert(path.path().to_owned(), name.into());
            }
            labelled(path, label)
        });
        let warning = format!("the file {name} is missing; the reference is kept");
        Resolved {
            path,
            warnings: Vec::from_iter((!may_exist).then_some(warning)),
        }
    }

    /// The file and label that the text of a `Path("…")` names, if that file exists.
    fn locate<'t>(&self, text: &'t str, folder: &Path) -> Option<Located<'t>> {
        // A file's own name may hold a `#`, and outside Windows a backslash.
        let spellings = [Rules::NATIVE, Rules::Windows].map(|rules| {
            [(text, None), split_label(text)].map(|(name, label)| (rules.with_slashes(name), label))
        });
        let roots = [self.asset_folder.as_deref(), asset_folder_around(folder)];
        let roots = roots.into_iter().flatten().map(|root| (root, true));
        let beside = folder.join("assets");
        let mut bases = roots.chain([(folder, false), (&beside, false)]);
        bases.find_map(|(base, is_root)| {
            let spellings = spellings.iter().flatten();
            let spellings = spellings.filter(|(name, _)| !is_root || is_plain(name));
            let mut candidates = spellings.map(|(name, label)| Located {
                file: normalize(&base.join(name)),
                name: name.clone(),
                label: *label,
            });
            candidates.find(|candidate| platform::is_file(&candidate.file))
        })
    }

    /// Makes a file loadable, together with any that it needs.
    pub fn mount(&mut self, file: &Path) -> Result<Mounted, SceneError> {
        let stamp = platform::stamp(file);
        if let Some(known) = self.by_file.get(file).filter(|known| known.stamp == stamp) {
            return Ok(known.clone());
        }
        let model = is_model(file)
            .then(|| Model::read(file, self.texture_formats))
            .transpose()?;
        let (warnings, default_scene) = match &model {
            Some(model) => (model.warnings.clone(), model.default_scene),
            None => (Vec::from_iter(lacks_content(file)), 0),
        };
        let loads_as_it_is = has_model_extension(file) == model.is_some()
            && model.as_ref().is_none_or(|model| {
                let is_within =
                    |needed: PathBuf| self.within_asset_folder(&normalize(&needed)).is_some();
                !model.is_mended && model.files().all(is_within)
            });
        let path = match (self.within_asset_folder(file), model) {
            (Some(path), _) if loads_as_it_is => path,
            (_, Some(model)) => {
                let bytes = model.into_bytes(|needed| self.mount_beside(&normalize(needed)));
                self.embedded(file, Some(bytes))
            }
            (_, None) => self.embedded(file, Some(platform::read(file)?)),
        };
        let mounted = Mounted {
            path,
            warnings,
            default_scene,
            stamp,
        };
        self.by_file.insert(file.to_owned(), mounted.clone());
        Ok(mounted)
    }

    /// Mounts a model's buffer or image, and returns its URI from the model's own mount.
    fn mount_beside(&mut self, file: &Path) -> String {
        let stamp = platform::stamp(file);
        let known = self
            .by_file
            .get(file)
            .filter(|known| known.stamp == stamp && self.files.contains_key(known.path.path()));
        let path = known
            .map(|known| known.path.clone())
            .unwrap_or_else(|| self.embedded(file, platform::read(file).ok()));
        self.by_file.insert(
            file.to_owned(),
            Mounted {
                path: path.clone(),
                warnings: Vec::new(),
                default_scene: 0,
                stamp,
            },
        );
        let uri = format!("../../{}", with_slashes(path.path()));
        percent_encoding::utf8_percent_encode(&uri, percent_encoding::CONTROLS).to_string()
    }

    fn within_asset_folder(&self, file: &Path) -> Option<AssetPath<'static>> {
        let relative = with_slashes(file.strip_prefix(self.asset_folder.as_ref()?).ok()?);
        // The engine picks a loader by the extension as it is spelled.
        let is_lowercase = !file
            .extension()?
            .to_string_lossy()
            .contains(char::is_uppercase);
        (is_lowercase && !relative.contains('#')).then(|| AssetPath::from_path_buf(relative.into()))
    }

    /// With no bytes, the path only stands for the file, so that a reference to it survives.
    fn embedded(&mut self, file: &Path, bytes: Option<Vec<u8>>) -> AssetPath<'static> {
        static MOUNTS_MADE: AtomicU64 = AtomicU64::new(0);
        let name = file
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .replace(['#', '%', ':', '?', '\\'], "_");
        let name = name
            .rsplit_once('.')
            .map_or(name.clone(), |(stem, extension)| {
                format!("{stem}.{}", extension.to_lowercase())
            });
        // The engine picks the loader for a part of a file, such as `#Scene0`, by the extension.
        let true_extension = match (has_model_extension(file), is_model(file)) {
            (false, true) => ".glb",
            (true, false) => ".scn.ron",
            _ => "",
        };
        let path = PathBuf::from(format!(
            "vantage/{}/{name}{true_extension}",
            MOUNTS_MADE.fetch_add(1, Relaxed)
        ));
        self.files.insert(path.clone(), file.to_owned());
        self.pending
            .extend(bytes.map(|bytes| (path.clone(), bytes)));
        AssetPath::from_path_buf(path).with_source(SOURCE)
    }

    /// Takes over what another has mounted.
    pub fn absorb(&mut self, other: Self) {
        self.by_file.extend(other.by_file);
        self.files.extend(other.files);
        self.plain_spellings.extend(other.plain_spellings);
        self.elsewhere.extend(other.elsewhere);
    }

    /// Hands what has been read to the asset server.
    pub fn publish(&mut self, world: &World) {
        if let Some(registry) = world.get_resource::<EmbeddedAssetRegistry>() {
            self.pending
                .drain(..)
                .for_each(|(path, bytes)| registry.insert_asset(path.clone(), &path, bytes));
        }
    }

    /// Frees the bytes of every file that was mounted.
    pub fn release(self, world: &World) {
        if let Some(registry) = world.get_resource::<EmbeddedAssetRegistry>() {
            self.files
                .keys()
                .for_each(|path| drop(registry.remove_asset(path)));
        }
    }

    /// How a scene in `folder` refers to an asset: from an asset folder if it lies in one that the
    /// scene will be loaded with, and otherwise from the scene itself. `old` is kept if it still
    /// leads there.
    pub fn spell(&self, asset: &AssetPath, old: Option<&str>, folder: &Path) -> String {
        let mounted =
            (self.files.get(asset.path())).filter(|_| asset.source().as_str() == Some(SOURCE));
        let leads_to = |text: &str, file: &Path| {
            (self.locate(text, folder)).is_some_and(|found| found.file == file)
        };
        let elsewhere = mounted.and(self.elsewhere.get(asset.path()));
        let file =
            (mounted.cloned()).or_else(|| Some(self.asset_folder.as_ref()?.join(asset.path())));
        let is_unmoved = |old: &&str| {
            file.as_ref().is_some_and(|file| leads_to(old, file))
                || elsewhere.is_some()
                || mounted.is_none() && (is_plain(old) || old.contains("://"))
        };
        if let Some(old) = old.filter(is_unmoved) {
            return old.into();
        }
        let Some(file) = mounted else {
            return Rules::NATIVE.with_slashes(&asset.to_string());
        };
        let plain = (self.plain_spellings.get(file)).filter(|plain| leads_to(plain, file));
        let mut roots = [self.asset_folder.as_deref(), asset_folder_around(folder)]
            .into_iter()
            .flatten();
        let within = roots.find_map(|root| file.strip_prefix(root).ok());
        let path = (elsewhere.cloned())
            .or_else(|| within.map(with_slashes))
            .or_else(|| plain.cloned())
            .unwrap_or_else(|| {
                Rules::NATIVE.route(&folder.to_string_lossy(), &file.to_string_lossy())
            });
        asset
            .label()
            .map_or(path.clone(), |label| format!("{path}#{label}"))
    }
}
