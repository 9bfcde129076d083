//! The plugin that adds the editor.

use crate::{
    edit::{self, history::EditQueue, selection::Selection},
    engine::ownership::Ownership,
    files::{
        self,
        current::{self, OpenScene, Purpose, Question},
        mounts, recovery,
    },
    host::{self, RunHeadless, network::NeverPaused},
    index::describe::LabelMemory,
    platform,
    scene::plugin::VantageScenePlugin,
    systems,
    timeline::record::kinds::RewindChoices,
    tweaks::{kept, unkept},
    ui::{
        self,
        shell::{player_view, preferences},
    },
    view,
};
use bevy::{prelude::*, render::RenderApp};
use std::path::PathBuf;

/// Adds the editor to a game. It can come before or after any other plugin.
///
/// In an app with no renderer or no primary window it logs one line and does nothing more.
#[derive(Clone, Debug, Default)]
pub struct VantagePlugin {
    start_in_player_view: bool,
    owns_world: bool,
    first_file: Option<PathBuf>,
    tweaks_file: Option<PathBuf>,
    preferences_folder: Option<PathBuf>,
    never_paused: Vec<String>,
    rewind_choices: RewindChoices,
}

impl VantagePlugin {
    /// Starts with the game filling the window, as after F11.
    pub fn start_in_player_view(mut self, start: bool) -> Self {
        self.start_in_player_view = start;
        self
    }

    /// Treats the whole world as the scene, as the `vantage` program does: New and Open clear it,
    /// and the window's title names the file. A game leaves this off.
    pub fn owns_world(mut self, owns: bool) -> Self {
        self.owns_world = owns;
        self
    }

    /// Lets the systems whose path starts with `path`, such as `"my_game::net"`, run during a pause,
    /// and leaves the types there out of rewinding. lightyear's connections need no such call.
    pub fn never_pause(mut self, path: impl Into<String>) -> Self {
        self.never_paused.push(path.into());
        self
    }

    /// Also rewinds the components and resources without reflection whose path starts with `path`:
    /// a library's plain data, such as `"bevy_rand"`, and any type that is `Clone`.
    ///
    /// The budget cannot count the memory of such a clone, and a handle in it keeps its asset loaded.
    pub fn also_rewind(mut self, path: impl Into<String>) -> Self {
        self.rewind_choices.included.push(path.into());
        self
    }

    /// Leaves the components, resources and states whose path starts with `path`, such as
    /// `"my_game::Settings"`, as they are in a rewind. This wins over [`Self::also_rewind`].
    pub fn never_rewind(mut self, path: impl Into<String>) -> Self {
        self.rewind_choices.excluded.push(path.into());
        self
    }

    /// Opens a scene or a glTF model at startup.
    pub fn open(mut self, path: impl Into<PathBuf>) -> Self {
        self.first_file = Some(path.into());
        self
    }

    /// Keeps tweaks in this file rather than in `vantage-tweaks.ron` beside the `assets` folder.
    pub fn tweaks_file(mut self, path: impl Into<PathBuf>) -> Self {
        self.tweaks_file = Some(path.into());
        self
    }

    /// Keeps preferences and recovery files in this folder rather than in the user's own.
    pub fn preferences_folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.preferences_folder = Some(folder.into());
        self
    }
}

/// A run condition that holds while the editor is opening a file.
pub fn is_opening_file(scene: Option<Res<OpenScene>>) -> bool {
    scene.is_some_and(|scene| scene.loading().is_some())
}

/// Present once the editor has decided to run.
#[derive(Resource)]
struct Running;

impl Plugin for VantagePlugin {
    fn build(&self, app: &mut App) {
        // A game's systems may ask for these whether or not the editor runs.
        app.init_resource::<Selection>()
            .init_resource::<EditQueue>();
        if has_renderer(app) {
            start_early(app);
        }
    }

    /// By now the game has added its own plugins, so ours cannot become duplicates.
    fn finish(&self, app: &mut App) {
        let has_renderer = has_renderer(app);
        let has_window = host::window::primary(app.world_mut()).is_some();
        if !has_renderer || !has_window {
            let missing = if has_renderer {
                "primary window"
            } else {
                "renderer"
            };
            return info!("Vantage stays out of this app, which has no {missing}.");
        }
        start_early(app);
        if !app.is_plugin_added::<VantageScenePlugin>() {
            app.add_plugins(VantageScenePlugin::default());
        }
        host::companions::add_missing(app);
        app.insert_resource(Running)
            .insert_resource(Ownership::of_this_program())
            .init_resource::<LabelMemory>()
            .insert_resource(self.rewind_choices.clone())
            .insert_resource(NeverPaused(self.never_paused.clone()));
        host::plugin(app);
        edit::plugin(app);
        view::plugin(app);
        crate::timeline::plugin(app);
        systems::plugin(app);
        crate::tweaks::plugin(app);
        files::plugin(app);
        ui::plugin(app);
        let assets = app
            .get_added_plugins::<AssetPlugin>()
            .first()
            .map(|assets| platform::in_game_folder(&assets.file_path));
        let assets = assets
            .filter(|_| !self.owns_world)
            .map(|folder| mounts::normalize(&folder));
        app.insert_resource(OpenScene::new(self.owns_world, assets));
    }

    fn cleanup(&self, app: &mut App) {
        if !app.world().contains_resource::<Running>() {
            return;
        }
        host::companions::finish(app);
        let world = app.world_mut();
        host::start(world);
        systems::start(world);
        edit::render_errors::start(world);
        view::rig::spawn(world);
        host::hiding::hide(world);
        let folder = self
            .preferences_folder
            .clone()
            .or_else(platform::config_folder);
        preferences::load(world, folder.as_deref());
        if let Some(folder) = self
            .preferences_folder
            .clone()
            .or_else(platform::state_folder)
        {
            let folder = mounts::normalize(&folder.join("recovery").join(platform::program_name()));
            let abandoned = recovery::start(world, &folder);
            world.resource_mut::<OpenScene>().question = abandoned.map(Question::Recover);
            // In a world of the editor's own, every change is part of the scene.
            if !self.owns_world {
                unkept::start(world, &folder);
            }
        }
        // An installed program has no folder of its own, so it uses the one that it is run in.
        let usual = if self.owns_world {
            platform::in_working_folder(kept::FILE_NAME)
        } else {
            platform::in_game_folder(kept::FILE_NAME)
        };
        kept::load(
            world,
            mounts::normalize(self.tweaks_file.as_ref().unwrap_or(&usual)),
        );
        if let Some(path) = &self.first_file {
            current::load(world, path, Purpose::Open);
        }
        if self.start_in_player_view && !world.resource::<player_view::PlayerView>().is_on() {
            player_view::toggle(world);
        }
    }
}

fn has_renderer(app: &App) -> bool {
    app.get_sub_app(RenderApp).is_some() || app.world().contains_resource::<RunHeadless>()
}

/// What should begin as soon as the engine's plugins are there, before the rest of the game's.
fn start_early(app: &mut App) {
    #[derive(Resource)]
    struct Started;

    if !app.world().contains_resource::<Started>() {
        app.insert_resource(Started);
        host::log_capture::plugin(app);
        host::hiding::start(app.world_mut());
    }
}
