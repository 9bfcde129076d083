//! Spawning scene files in a game, with or without the editor.

use super::{
    document::Document,
    error::SceneError,
    model::{
        self,
        source::{Sources, forget_changed},
    },
    records::ForeignComponents,
    spawn::{Resolved, Spawning},
};
use bevy::{
    app::SceneSpawnerSystems,
    asset::{AssetLoader, AssetPath, LoadContext, io::Reader},
    platform::collections::HashMap,
    prelude::*,
    world_serialization::WorldAsset,
};
use std::{sync::Arc, time::Duration};

/// Lets a game spawn the scenes that Vantage saves. It needs neither the editor nor egui.
///
/// ```no_run
/// use bevy::prelude::*;
/// use bevy_vantage::{VantageScenePlugin, VantageSceneRoot};
///
/// App::new()
///     .add_plugins((DefaultPlugins, VantageScenePlugin::default()))
///     .add_systems(Startup, |mut commands: Commands, assets: Res<AssetServer>| {
///         commands.spawn(VantageSceneRoot(assets.load("level.scn.ron")));
///     })
///     .run();
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VantageScenePlugin {}

/// A scene file that has been read, ready to be spawned any number of times.
#[derive(Asset, TypePath)]
pub struct VantageScene {
    document: Arc<Document>,
    paths: HashMap<String, Resolved>,
}

/// Spawns a scene as this entity's children, once it has loaded. Problems are logged as warnings.
#[derive(Component, Clone, Debug)]
#[require(Transform, Visibility)]
pub struct VantageSceneRoot(pub Handle<VantageScene>);

/// Triggered on a [`VantageSceneRoot`] when its scene, and each model in that, has been spawned.
#[derive(EntityEvent, Clone, Debug)]
#[non_exhaustive]
pub struct VantageSceneReady {
    /// The entity that has the [`VantageSceneRoot`].
    pub entity: Entity,
}

#[derive(Resource, Default)]
struct Unfinished(Vec<(Entity, Option<Spawning>)>);

impl Plugin for VantageScenePlugin {
    fn build(&self, app: &mut App) {
        // It is generic, so Bevy does not register it by itself.
        #[cfg(feature = "editor")]
        app.register_type::<AudioPlayer>();
        app.init_asset::<VantageScene>()
            .register_asset_loader(SceneLoader)
            .register_type::<ForeignComponents>()
            .init_resource::<Unfinished>()
            .init_resource::<Sources>()
            .add_observer(model::note_parts)
            .add_systems(
                SpawnScene,
                (forget_changed::<WorldAsset>, forget_changed::<DynamicWorld>)
                    .before(SceneSpawnerSystems::WorldInstanceSpawn),
            )
            .add_observer(
                |added: On<Add, VantageSceneRoot>, mut unfinished: ResMut<Unfinished>| {
                    unfinished.0.push((added.entity, None))
                },
            )
            .add_systems(
                SpawnScene,
                spawn_scenes.run_if(|unfinished: Res<Unfinished>| !unfinished.0.is_empty()),
            );
    }
}

fn spawn_scenes(world: &mut World) {
    let mut unfinished = std::mem::take(&mut world.resource_mut::<Unfinished>().0);
    unfinished.retain_mut(|(entity, spawning)| {
        let Some(handle) = world
            .get::<VantageSceneRoot>(*entity)
            .map(|root| root.0.clone())
        else {
            return false;
        };
        if let Some(scene) = world
            .resource::<Assets<VantageScene>>()
            .get(&handle)
            .filter(|_| spawning.is_none())
        {
            let (document, paths) = (scene.document.clone(), scene.paths.clone());
            spawning
                .insert(Spawning::new(world, document, paths))
                .parent = Some(*entity);
        }
        let Some(spawning) = spawning else {
            return !world
                .resource::<AssetServer>()
                .load_state(&handle)
                .is_failed();
        };
        // All in one frame, so that the game never sees half of a level.
        if !spawning.advance(world, Duration::MAX) {
            return true;
        }
        for warning in spawning.warnings.to_vec() {
            warn!(
                "{}: {warning}",
                handle.path().map(ToString::to_string).unwrap_or_default()
            );
        }
        world.trigger(VantageSceneReady { entity: *entity });
        false
    });
    world.resource_mut::<Unfinished>().0.append(&mut unfinished);
}

/// It claims no extension, so `.scn.ron` still loads as Bevy's own `DynamicWorld` too.
#[derive(TypePath)]
struct SceneLoader;

impl AssetLoader for SceneLoader {
    type Asset = VantageScene;
    type Settings = ();
    type Error = SceneError;

    async fn load(
        &self,
        reader: &mut dyn Reader,
        _: &(),
        context: &mut LoadContext<'_>,
    ) -> Result<VantageScene, SceneError> {
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let document = Document::read(&bytes)?;
        let paths = document.references().filter_map(|text| {
            let path = match text.starts_with("./") || text.starts_with("../") {
                true => context.path().resolve_embed_str(&text).ok()?,
                false => AssetPath::try_parse(&text).ok()?.into_owned(),
            };
            Some((
                text,
                Resolved {
                    path,
                    warnings: Vec::new(),
                },
            ))
        });
        Ok(VantageScene {
            paths: paths.collect(),
            document: Arc::new(document),
        })
    }
}
