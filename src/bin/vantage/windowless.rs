//! An app with no window, graphics device, sound or log. The tests and the benchmark use it too.

use bevy::{
    audio::{AudioLoader, AudioPlugin},
    log::LogPlugin,
    prelude::*,
    render::{RenderPlugin, settings::WgpuSettings, sync_world::SyncWorldPlugin},
    winit::WinitPlugin,
};

/// It has all of Bevy's types and loaders once `finish` and `cleanup` have been called.
pub fn app(assets: AssetPlugin) -> App {
    let render = RenderPlugin {
        render_creation: WgpuSettings {
            backends: None,
            ..default()
        }
        .into(),
        ..default()
    };
    let plugins = DefaultPlugins
        .set(render)
        .set(assets)
        .disable::<WinitPlugin>()
        .disable::<LogPlugin>()
        .disable::<AudioPlugin>()
        .disable::<GilrsPlugin>();
    let mut app = App::new();
    // Without a renderer nothing else adds the plugin that lets a light or camera be despawned.
    app.add_plugins((plugins, SyncWorldPlugin))
        .init_asset::<AudioSource>()
        .init_asset_loader::<AudioLoader>();
    app
}
