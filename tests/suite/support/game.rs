//! A real `App` with the editor, but with no window system or graphics device.

use crate::{labels::Labels, program::windowless};
use bevy::{prelude::*, time::TimeUpdateStrategy, window::PrimaryWindow};
use bevy_vantage::{
    internals::{
        edit::{history::History, op::Op},
        host::RunHeadless,
        notices::Notices,
        ui::shell::command_list,
    },
    prelude::*,
};
use std::{path::Path, time::Duration};
use tempfile::TempDir;

#[derive(Deref, DerefMut)]
pub struct Game {
    #[deref]
    pub app: App,
    pub window: Entity,
    /// Holds the preferences, and any other files of the test.
    pub folder: TempDir,
}

/// Bevy's default plugins, on a clock of 64 frames a second.
pub fn engine() -> App {
    engine_with_assets(Path::new("assets"))
}

pub fn engine_with_assets(folder: &Path) -> App {
    let mut app = windowless::app(AssetPlugin {
        file_path: folder.to_str().unwrap().into(),
        ..default()
    });
    app.insert_resource(TimeUpdateStrategy::ManualDuration(Duration::from_micros(
        15_625,
    )));
    app
}

impl Game {
    /// A 3D camera and nothing else.
    pub fn new() -> Self {
        Self::with(|_| {})
    }

    /// A 3D camera, and whatever `setup` adds before the editor.
    pub fn with(setup: impl FnOnce(&mut App)) -> Self {
        Self::custom(|app, editor| {
            let placed = Transform::from_xyz(0.0, 3.0, 10.0).looking_at(Vec3::ZERO, Vec3::Y);
            app.world_mut()
                .spawn((Name::new("Camera"), Camera3d::default(), placed));
            setup(app);
            app.add_plugins(editor);
        })
    }

    pub fn flat() -> Self {
        Self::custom(|app, editor| {
            app.add_plugins(editor)
                .world_mut()
                .spawn((Name::new("Camera"), Camera2d));
        })
    }

    /// A game with no editor.
    pub fn plain(setup: impl FnOnce(&mut App)) -> Self {
        Self::custom(|app, _| setup(app))
    }

    /// `setup` adds the editor itself.
    pub fn custom(setup: impl FnOnce(&mut App, VantagePlugin)) -> Self {
        Self::around(engine(), setup)
    }

    /// An empty game whose asset folder this is.
    pub fn with_assets(folder: &Path) -> Self {
        Self::around(engine_with_assets(folder), |app, editor| {
            app.add_plugins(editor);
        })
    }

    fn around(mut app: App, setup: impl FnOnce(&mut App, VantagePlugin)) -> Self {
        let folder = tempfile::tempdir().unwrap();
        app.insert_resource(RunHeadless);
        setup(
            &mut app,
            VantagePlugin::default()
                .preferences_folder(folder.path())
                .tweaks_file(folder.path().join("tweaks.ron")),
        );
        app.finish();
        app.cleanup();
        if let Some(mut recording) =
            app.world_mut()
                .get_resource_mut::<bevy_vantage::internals::timeline::recording::Recording>()
        {
            // Whether recording is too slow depends on the machine, and its notice would upset tests.
            recording.is_forced = true;
            Labels::install(app.world_mut());
        }
        let window = app
            .world_mut()
            .query_filtered::<Entity, With<PrimaryWindow>>()
            .single(app.world())
            .unwrap();
        let mut game = Self {
            app,
            window,
            folder,
        };
        game.frames(6);
        game
    }

    pub fn with_preferences_in(folder: &Path) -> Self {
        Self::custom(|app, editor| {
            app.add_plugins(editor.preferences_folder(folder));
        })
    }

    pub fn frames(&mut self, count: usize) {
        (0..count).for_each(|_| self.app.update());
    }

    pub fn spawn(&mut self, name: &str, bundle: impl Bundle) -> Entity {
        let entity = self
            .world_mut()
            .spawn((Name::new(name.to_owned()), bundle))
            .id();
        self.frames(2);
        entity
    }

    pub fn cube(&mut self, name: &str, at: Vec3) -> Entity {
        let mesh = self.resource_mut::<Assets<Mesh>>().add(Cuboid::default());
        let material = self
            .resource_mut::<Assets<StandardMaterial>>()
            .add(Color::WHITE);
        self.spawn(
            name,
            (
                Mesh3d(mesh),
                MeshMaterial3d(material),
                Transform::from_translation(at),
            ),
        )
    }

    pub fn insert(&mut self, entity: Entity, bundle: impl Bundle) {
        self.world_mut().entity_mut(entity).insert(bundle);
        self.frames(2);
    }

    /// The entity of this name, as the game's own queries would find it.
    pub fn find(&mut self, name: &str) -> Option<Entity> {
        let mut named = self.world_mut().query::<(Entity, &Name)>();
        named
            .iter(self.world())
            .find(|(_, each)| each.as_str() == name)
            .map(|(entity, _)| entity)
    }

    #[track_caller]
    pub fn get<C: Component>(&self, entity: Entity) -> &C {
        self.world()
            .get(entity)
            .expect("the entity has the component")
    }

    pub fn get_mut<C: Component<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
        entity: Entity,
    ) -> Mut<'_, C> {
        self.world_mut()
            .get_mut(entity)
            .expect("the entity has the component")
    }

    pub fn position(&self, entity: Entity) -> Vec3 {
        self.get::<GlobalTransform>(entity).translation()
    }

    pub fn resource<R: Resource>(&self) -> &R {
        self.world().resource()
    }

    pub fn resource_mut<R: Resource<Mutability = bevy::ecs::component::Mutable>>(
        &mut self,
    ) -> Mut<'_, R> {
        self.world_mut().resource_mut()
    }

    pub fn select(&mut self, entities: impl IntoIterator<Item = Entity>) {
        self.resource_mut::<Selection>().set(entities);
        self.frames(2);
    }

    pub fn selected(&self) -> Vec<Entity> {
        self.resource::<Selection>().entities().to_vec()
    }

    #[track_caller]
    pub fn command(&mut self, id: &str) {
        assert!(
            self.resource::<command_list::CommandList>()
                .get(id)
                .is_some(),
            "no command {id}"
        );
        command_list::queue(self.world_mut(), id);
        self.frames(2);
    }

    pub fn edit(&mut self, edit: Edit) {
        self.resource_mut::<EditQueue>().push(edit);
        self.frames(2);
    }

    pub fn apply(&mut self, op: Op) {
        self.edit(Edit::of("Test", [op]));
    }

    pub fn undo(&mut self) {
        self.command("edit.undo");
    }

    pub fn redo(&mut self) {
        self.command("edit.redo");
    }

    pub fn history(&self) -> Vec<String> {
        self.resource::<History>()
            .done
            .iter()
            .map(|step| step.label.clone())
            .collect()
    }

    /// All notices so far, one a line.
    pub fn notices(&self) -> String {
        self.resource::<Notices>()
            .0
            .iter()
            .map(|notice| format!("{}\n", notice.text))
            .collect()
    }

    #[track_caller]
    pub fn assert_notice(&self, part: &str) {
        assert!(
            self.notices().contains(part),
            "no notice says {part:?}:\n{}",
            self.notices()
        );
    }
}
