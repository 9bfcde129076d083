//! The files in the asset folder. A click places a model or scene.

use super::Additions;
use crate::{
    files::{current::OpenScene, mounts, saving},
    index::search::Fuzzy,
    platform::{self, Stamp},
    scene::kind::FileKind,
    ui::{
        kit::{
            state::with_state,
            theme::{self, Glyph, icon},
            widgets,
        },
        shell::{drawer::DrawerPanel, file_dialog},
    },
};
use bevy::{
    prelude::{Resource, World},
    tasks::{AsyncComputeTaskPool, Task, futures::check_ready},
};
use bevy_egui::egui::{self, Ui};
use std::{
    collections::HashMap,
    path::{Path, PathBuf},
};

const MOST_FILES: usize = 5000;
const SECONDS_BETWEEN_LOOKS: f64 = 3.0;

#[derive(Resource, Default)]
struct AssetList {
    query: String,
    /// From the folder, with those that can be placed first.
    files: Option<Vec<Listed>>,
    folder: PathBuf,
    listing: Option<Task<Vec<Listed>>>,
    listed_at: f64,
}

#[derive(Clone)]
struct Listed {
    name: String,
    placeable: Option<Placeable>,
    /// While this stays the same, the file need not be read again.
    stamp: Option<Stamp>,
}

#[derive(Clone, Copy)]
enum Placeable {
    Scene,
    Model,
}

pub(super) fn register(editor: &mut Additions) {
    // A page has no folder to list.
    if !platform::IS_BROWSER {
        editor.panels.push(DrawerPanel::new("Assets", show));
    }
}

fn asset_folder(world: &World) -> PathBuf {
    world
        .resource::<OpenScene>()
        .asset_folder
        .clone()
        .unwrap_or_else(|| {
            let folder = file_dialog::working_folder(world);
            let within = Some(folder.join("assets")).filter(|within| platform::is_folder(within));
            mounts::asset_folder_around(&folder)
                .map(Path::to_owned)
                .or(within)
                .unwrap_or(folder)
        })
}

impl AssetList {
    fn refresh(&mut self, folder: PathBuf, now: f64) {
        if self.folder != folder {
            *self = Self {
                folder: folder.clone(),
                ..Default::default()
            };
        }
        if let Some(files) = self.listing.as_mut().and_then(check_ready) {
            (self.files, self.listing, self.listed_at) = (Some(files), None, now);
        } else if self.listing.is_none()
            && (self.files.is_none() || now - self.listed_at > SECONDS_BETWEEN_LOOKS)
        {
            let before = self.files.clone().unwrap_or_default();
            let task = async move { list_files(&folder, &before) };
            self.listing = Some(AsyncComputeTaskPool::get().spawn(task));
        }
    }
}

fn list_files(folder: &Path, before: &[Listed]) -> Vec<Listed> {
    let before: HashMap<_, _> = before.iter().map(|file| (&*file.name, file)).collect();
    let mut paths = platform::list(folder, MOST_FILES);
    paths.retain(|path| path.extension().is_none_or(|extension| extension != "meta"));
    paths.sort();
    let files = paths.iter().filter_map(|path| {
        let (name, stamp) = (
            path.strip_prefix(folder).ok()?.to_str()?,
            platform::stamp(path),
        );
        let known = before.get(name).filter(|known| known.stamp == stamp);
        Some(Listed {
            name: name.into(),
            placeable: known.map_or_else(|| placeable(path), |known| known.placeable),
            stamp,
        })
    });
    let mut files: Vec<_> = files.collect();
    files.sort_by_key(|file| file.placeable.is_none());
    files
}

/// A damaged file is offered by its name, so that a click can say what is wrong with it.
fn placeable(path: &Path) -> Option<Placeable> {
    match mounts::kind_of(path).ok()? {
        FileKind::Scene => Some(Placeable::Scene),
        FileKind::Model => Some(Placeable::Model),
        _ if mounts::is_named_as_model(path) => Some(Placeable::Model),
        FileKind::Unclear if saving::with_scene_extension(path) == path => Some(Placeable::Scene),
        _ => None,
    }
}

fn show(ui: &mut Ui, world: &mut World) {
    let chosen = with_state(world, |world, list: &mut AssetList| {
        list.refresh(asset_folder(world), ui.input(|input| input.time));
        widgets::bar(ui, "folder", theme::BAR, |ui| {
            widgets::from_right(ui, |ui| {
                ui.allocate_ui(
                    egui::vec2(ui.available_width().min(240.0), theme::ROW),
                    |ui| widgets::search_field(ui, &mut list.query, "Search files"),
                );
                let left = ui.available_rect_before_wrap();
                widgets::paint_text(ui, left, &list.folder.display().to_string(), theme::MUTED);
            });
        });
        let Some(files) = &list.files else {
            ui.ctx().request_repaint();
            return None;
        };
        let files = Fuzzy::rank(&list.query, files, |file| file.name.clone());
        if files.is_empty() {
            widgets::empty_state(
                ui,
                icon::FOLDER_OPEN,
                "No files to show",
                "Put models in this folder, or drop one on the window.",
            );
        }
        ui.spacing_mut().item_spacing.y = 0.0;
        let shown = egui::ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            theme::ROW,
            files.len(),
            |ui, rows| {
                let clicked: Vec<_> = files
                    .get(rows)
                    .into_iter()
                    .flatten()
                    .filter(|file| row(ui, file))
                    .collect();
                clicked.first().map(|file| list.folder.join(&file.name))
            },
        );
        shown.inner
    });
    if let Some(path) = chosen {
        file_dialog::import(world, &path);
    }
}

/// Returns whether the file should be placed.
fn row(ui: &mut Ui, file: &Listed) -> bool {
    let can_place = file.placeable.is_some();
    let glyph = match file.placeable {
        Some(Placeable::Model) => theme::kind(crate::index::describe::Kind::Model),
        Some(Placeable::Scene) => Glyph {
            icon: icon::TREE_STRUCTURE,
            color: theme::ACCENT,
        },
        None => Glyph {
            icon: icon::FILE,
            color: theme::FAINT,
        },
    };
    let response = widgets::list_row(
        ui,
        &glyph,
        &file.name,
        if can_place { "Click to place" } else { "" },
        false,
    );
    can_place && response.clicked() && !response.double_clicked()
}
