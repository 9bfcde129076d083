//! Each public item, with its signature and the traits that it has.

use bevy::{ecs::system::RunSystemOnce, prelude::*};
use bevy_vantage::{
    Edit, EditQueue, EditorAppExt, EditorCommand, SceneError, SceneFile, Selection, Shortcut,
    VantagePlugin, VantageScene, VantageScenePlugin, VantageSceneReady, VantageSceneRoot, egui,
    is_opening_file,
};
use std::{
    borrow::Cow,
    error::Error,
    fmt::{Debug, Display},
    io,
    path::{Path, PathBuf},
};

/// Compiles only if each type has its traits.
macro_rules! implements {
    ($($item:ty: [$($bounds:tt)*];)*) => {$(
        const _: fn() = {
            fn check<T: $($bounds)*>() {}
            check::<$item>
        };
    )*};
}

implements! {
    Edit: [Send + Sync];
    EditQueue: [Resource + Default];
    EditorCommand: [Clone + Send + Sync];
    App: [EditorAppExt];
    SceneError: [Error + From<io::Error> + Send + Sync];
    SceneFile: [Send + Sync];
    Selection: [Resource + Default + Debug];
    Shortcut: [Copy + Debug + Display + Eq + Send + Sync];
    VantagePlugin: [Plugin + Clone + Debug + Default];
    VantageScene: [Asset + TypePath];
    VantageScenePlugin: [Plugin + Clone + Debug + Default];
    VantageSceneReady: [EntityEvent + Clone + Debug];
    VantageSceneRoot: [Component + Clone + Debug];
}

/// Compiles only if the prelude has each of these, as the same item.
macro_rules! in_prelude {
    ($($item:ident),*) => { $(const _: fn(bevy_vantage::prelude::$item) -> $item = |same| same;)* };
}

in_prelude!(
    Edit,
    EditQueue,
    EditorCommand,
    Selection,
    Shortcut,
    VantagePlugin,
    VantageScenePlugin,
    VantageSceneReady,
    VantageSceneRoot
);
implements! { App: [bevy_vantage::prelude::EditorAppExt]; }

/// egui is public too, so its version stays that of these.
const _: fn(egui::Context) -> bevy_egui::egui::Context = |same| same;
const _: fn(&egui::Context, egui::RawInput) -> egui::FullOutput =
    |context, input| context.run_ui(input, |_| {});

#[derive(Component, Reflect)]
struct Health(u8);

#[derive(Resource, Reflect)]
struct Score(u32);

#[test]
fn the_cargo_features() {
    let manifest = include_str!("../../Cargo.toml");
    for feature in ["default", "app", "editor", "pbr"] {
        assert!(manifest.contains(&format!("\n{feature} = [")), "{feature}");
    }
}

#[test]
fn the_plugin_takes_choices_of_what_to_rewind() {
    let editor: VantagePlugin = VantagePlugin::default()
        .also_rewind("bevy_rand")
        .also_rewind(String::from("game::Route"))
        .never_rewind("game::Settings")
        .never_rewind(String::from("game::Records"));
    assert!(format!("{editor:?}").contains("game::Records"));
}

#[test]
fn the_plugin_takes_its_options_and_extensions() {
    let editor: VantagePlugin = VantagePlugin::default()
        .start_in_player_view(true)
        .owns_world(false)
        .never_pause("game::net")
        .never_pause(String::from("game::chat"))
        .open("level.scn.ron")
        .tweaks_file(PathBuf::from("tweaks.ron"))
        .preferences_folder(Path::new("preferences"));
    let command: EditorCommand =
        EditorCommand::new("game.heal", String::from("Heal"), |_: Res<Selection>| {})
            .shortcut(Shortcut::new(KeyCode::KeyH))
            .description(Cow::Borrowed("Heals the selection."))
            .menu("Game")
            .in_new_scene()
            .enabled_if(|_: &World| -> Result<(), &'static str> { Err("Not now.") });
    let mut frames_drawn = 0;
    let mut app = App::new();
    let _: &mut App = app
        .add_plugins(editor)
        .add_editor_command(command)
        .add_editor_panel("Party", move |ui: &mut egui::Ui, _: &mut World| {
            frames_drawn += 1;
            ui.label(frames_drawn.to_string());
        })
        .add_editor_widget::<Health>(|ui: &mut egui::Ui, health: &mut Health| {
            ui.add(egui::DragValue::new(&mut health.0)).changed()
        })
        .bind_editor_keys("view.grid", [Shortcut::new(KeyCode::KeyB)])
        .bind_editor_keys("time.pause", Vec::new());
    app.finish();
    app.cleanup();

    // With no renderer the editor stays out, but a game's systems still find these.
    let world = app.world_mut();
    assert!(world.contains_resource::<Selection>() && world.contains_resource::<EditQueue>());
    assert_eq!(world.run_system_once(is_opening_file).ok(), Some(false));
    world.run_system_once(queue_an_edit).unwrap();
}

fn queue_an_edit(mut commands: Commands, mut edits: ResMut<EditQueue>) {
    let entity = commands.spawn(Health(1)).id();
    let edit: Edit = Edit::new("Everything")
        .set_field::<Health>(entity, "0", 2_u8)
        .set_resource_field::<Score>("", Score(3))
        .insert(entity, Transform::default())
        .remove::<Health>(entity)
        .spawn((Name::new("New"), Health(4)))
        .delete(entity);
    edits.push(edit);
}

#[test]
fn the_selection_keeps_its_order() {
    let mut world = World::new();
    let [a, b, c] = [(); 3].map(|()| world.spawn_empty().id());
    let mut selection = Selection::default();
    selection.set([b, a]);
    selection.add(vec![c, a]);
    selection.toggle(b);
    let (all, primary): (&[Entity], Option<Entity>) = (selection.entities(), selection.primary());
    assert_eq!((all, primary), (&[a, c][..], Some(c)));
    assert!(selection.contains(a) && !selection.contains(b));
    selection.clear();
    assert_eq!(selection.primary(), None);
}

#[test]
fn a_shortcut_is_spelled_as_preferences_store_it() {
    let shortcut: Shortcut = Shortcut::new(KeyCode::KeyZ).ctrl().shift().alt();
    assert_eq!(
        shortcut.to_string().replace("Cmd", "Ctrl"),
        "Ctrl+Alt+Shift+Z"
    );
}

fn app_with_scenes(folder: &Path) -> App {
    let assets = AssetPlugin {
        file_path: folder.to_str().unwrap().into(),
        ..default()
    };
    let mut app = App::new();
    app.add_plugins((MinimalPlugins, assets, VantageScenePlugin::default()))
        .register_type::<Name>();
    app.finish();
    app.cleanup();
    app
}

const SCENE: &str =
    r#"(entities: {7: (components: {"bevy_ecs::name::Name": "Door", "game::Lock": ()})})"#;

#[test]
fn a_scene_file_is_opened_and_saved() -> Result<(), SceneError> {
    let folder = tempfile::tempdir()?;
    let (path, mut app) = (
        folder.path().join("in.scn.ron"),
        app_with_scenes(folder.path()),
    );
    std::fs::write(&path, SCENE)?;
    let mut file: SceneFile = SceneFile::open(&mut app, &path)?;
    let (entities, warnings): (&[Entity], &[String]) = (file.entities(), file.warnings());
    assert_eq!((entities.len(), warnings.len()), (1, 1));
    let left_out: Vec<String> = file.save(app.world(), folder.path().join("out.scn.ron"))?;
    assert_eq!(left_out, [""; 0]);
    Ok(())
}

#[test]
fn each_scene_error_can_be_told_apart() {
    let folder = tempfile::tempdir().unwrap();
    let error_of = |name: &str, text: Option<&str>| {
        let path = folder.path().join(name);
        text.inspect(|text| std::fs::write(&path, text).unwrap());
        SceneFile::open(&mut app_with_scenes(folder.path()), path)
            .err()
            .unwrap()
    };
    let SceneError::Syntax {
        line,
        column,
        message,
        ..
    } = error_of("cut.scn.ron", Some("("))
    else {
        panic!("not a syntax error");
    };
    let facts: (usize, usize, String) = (line, column, message);
    assert!(matches!(facts, (1, 2, _)));
    assert!(
        matches!(error_of("missing.scn.ron", None), SceneError::Io(error) if error.kind() == io::ErrorKind::NotFound)
    );
    assert!(matches!(
        error_of("new.scn.ron", Some("// Vantage scene format 999")),
        SceneError::NewerFormat(999_u64)
    ));
    assert!(matches!(
        error_of("old.gltf", Some(r#"{"asset": {"version": "1.0"}}"#)),
        SceneError::Model(String { .. })
    ));
    assert!(matches!(
        error_of("empty.scn.ron", Some("")),
        SceneError::WrongKind(String { .. })
    ));
    assert!(SceneError::TooLarge.to_string().contains("larger"));
}

#[test]
fn a_shipped_game_spawns_a_scene() {
    #[derive(Component)]
    struct Ready;

    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("level.scn.ron"), SCENE).unwrap();
    let mut app = app_with_scenes(folder.path());
    let scene: Handle<VantageScene> = app.world().resource::<AssetServer>().load("level.scn.ron");
    let root = app.world_mut().spawn(VantageSceneRoot(scene)).id();
    app.add_observer(|ready: On<VantageSceneReady>, mut commands: Commands| {
        let VantageSceneReady { entity, .. } = *ready.event();
        commands.entity(entity).insert(Ready);
    });
    let started = std::time::Instant::now();
    while app.world().get::<Ready>(root).is_none() {
        assert!(started.elapsed().as_secs() < 60, "it never became ready");
        app.update();
    }
    let root = app.world().entity(root);
    assert!(root.contains::<Transform>() && root.contains::<Visibility>());
    assert_eq!(
        root.get::<Children>().map(|children| children.len()),
        Some(1)
    );
}

#[test]
fn colliders_are_added_with_or_without_the_editor() {
    #[derive(Component)]
    struct HitBox;

    let mut app = App::new();
    app.add_editor_colliders::<HitBox>(|_: &HitBox| vec![[Vec3::ZERO, Vec3::X]])
        .add_plugins(bevy_vantage::colliders!(avian3d))
        .add_plugins(bevy_vantage::colliders!(bevy_rapier2d));
    assert!(app.world().component_id::<HitBox>().is_some());
}
