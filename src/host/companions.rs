//! Adding the plugins that the editor needs, whichever versions of them the game has.
//!
//! The engine tells plugins apart by name, and two versions of a crate share their names. So each
//! is known here by what it has put in the world, and one whose name is taken is built in an app
//! of its own that has borrowed the game's worlds.

use bevy::{
    picking::PickingPlugin,
    prelude::*,
    render::{RenderApp, renderer::RenderDevice},
};
use bevy_egui::{EguiGlobalSettings, EguiPlugin, render::EGUI_SHADER_HANDLE};
use bevy_inspector_egui::{DefaultInspectorConfigPlugin, inspector_egui_impls::InspectorEguiImpl};
use std::{
    any::{TypeId, type_name},
    mem,
};

/// The engine does not finish a plugin that was added as late as ours are.
#[derive(Resource)]
struct UnfinishedEgui;

/// Call once the game has added all its own plugins.
pub fn add_missing(app: &mut App) {
    if !app.world().contains_resource::<EguiGlobalSettings>() {
        add_egui(app);
    }
    if !has_inspector_widgets(app.world()) {
        app.register_type::<Handle<Mesh>>()
            .register_type::<Handle<Image>>();
        add(app, DefaultInspectorConfigPlugin);
    }
    finish(app);
}

/// Does nothing until the renderer has its device, which it gets late if the editor was added first.
pub fn finish(app: &mut App) {
    let lacks_device = app
        .get_sub_app(RenderApp)
        .is_some_and(|renderer| !renderer.world().contains_resource::<RenderDevice>());
    if !lacks_device
        && app
            .world_mut()
            .remove_resource::<UnfinishedEgui>()
            .is_some()
    {
        egui().finish(app);
    }
}

fn egui() -> EguiPlugin {
    EguiPlugin {
        // The editor draws with one texture, and asking for arrays of them warns on some devices.
        bindless_mode_array_size: None,
        ..default()
    }
}

fn add_egui(app: &mut App) {
    // All versions keep their shader under one id, and the game's must stay what it was.
    let games_shader = (app.world().get_resource::<Assets<Shader>>())
        .and_then(|shaders| shaders.get(&EGUI_SHADER_HANDLE).cloned());
    add(app, egui());
    let world = app.world_mut();
    if let Some((shader, mut shaders)) =
        games_shader.zip(world.get_resource_mut::<Assets<Shader>>())
    {
        // Only a stale index can be refused, and this id is a UUID.
        shaders.insert(&EGUI_SHADER_HANDLE, shader).ok();
    }
    // Otherwise it would put a context on the game's camera.
    world
        .resource_mut::<EguiGlobalSettings>()
        .auto_create_primary_context = false;
    world.insert_resource(UnfinishedEgui);
}

fn has_inspector_widgets(world: &World) -> bool {
    let registry = world.resource::<AppTypeRegistry>().read();
    let has = |type_id| {
        registry
            .get_type_data::<InspectorEguiImpl>(type_id)
            .is_some()
    };
    // A game may have given one of them a widget of its own.
    [
        TypeId::of::<bool>(),
        TypeId::of::<String>(),
        TypeId::of::<u8>(),
    ]
    .into_iter()
    .all(has)
}

fn add<P: Plugin>(app: &mut App, plugin: P) {
    if !app.is_plugin_added::<P>() {
        app.add_plugins(plugin);
        return;
    }
    let mut apart = App::empty();
    if app.is_plugin_added::<PickingPlugin>() {
        apart.add_plugins(PickingIsThere);
    }
    if app.get_sub_app(RenderApp).is_some() {
        apart.insert_sub_app(RenderApp, SubApp::new());
    }
    swap_worlds(app, &mut apart);
    apart.add_plugins(plugin);
    swap_worlds(app, &mut apart);
}

fn swap_worlds(a: &mut App, b: &mut App) {
    mem::swap(a.world_mut(), b.world_mut());
    if let Some((a, b)) = a
        .get_sub_app_mut(RenderApp)
        .zip(b.get_sub_app_mut(RenderApp))
    {
        mem::swap(a.world_mut(), b.world_mut());
    }
}

/// Answers to the name of the game's picking plugin, without which bevy_egui warns.
struct PickingIsThere;

impl Plugin for PickingIsThere {
    fn build(&self, _: &mut App) {}

    fn name(&self) -> &str {
        type_name::<PickingPlugin>()
    }
}
