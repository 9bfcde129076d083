//! A save keeps a thing or names it.

use crate::support::{
    Game,
    files::{cart, png, update_until, write_model},
    samples::{changed, sample},
};
use bevy::{
    ecs::{entity_disabling::Disabled, reflect::ReflectResource},
    gltf::GltfLoaderSettings,
    image::{ImageLoaderSettings, ImageSampler},
    light::Atmosphere,
    pbr::{ExtendedMaterial, MaterialExtension},
    prelude::*,
    render::render_resource::AsBindGroup,
    text::Underline,
};
use bevy_vantage::{
    SceneFile,
    internals::{
        edit::{limits, op::Op},
        engine,
        scene::computed::without_computed_fields,
        value,
    },
    prelude::*,
};
use std::fs;

#[test]
fn every_component_of_the_engine_comes_back_or_is_named_or_is_computed() {
    // No frames run, so that the engine's systems change nothing.
    let mut game = Game::plain(|app| {
        app.add_plugins(VantageScenePlugin::default());
    });
    let registry = game.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    let mut all = Vec::from_iter(registry.iter().filter(|each| {
        each.contains::<ReflectComponent>()
            && !each.contains::<ReflectResource>()
            && engine::is_engine(each.type_info().type_path())
    }));
    all.sort_by_key(|each| each.type_info().type_path());
    let two = r#"(entities: {7: (components: {}), 8: (components: {})})"#;
    let (blank, path) = (
        game.write("blank.scn.ron", two),
        game.folder.path().join("a.scn.ron"),
    );
    let (mut equal, mut varied, mut named, mut failures) = (0, 0, Vec::new(), Vec::new());
    for registration in all {
        let (type_id, table) = (
            registration.type_id(),
            registration.type_info().type_path_table(),
        );
        if !engine::is_storable(table.path()) {
            continue;
        }
        let mut scene = SceneFile::open(&mut game, &blank).unwrap();
        let [subject, other] = scene.entities().try_into().unwrap();
        let plain = sample(type_id, other, &registry).unwrap();
        let is_sound = |value: &dyn Reflect| limits::check_stored(value, game.world()).is_ok();
        let value = changed(&*plain, &registry, &is_sound);
        varied += usize::from(!value::is_same(
            value.as_partial_reflect(),
            plain.as_partial_reflect(),
        ));
        if value::insert(game.world_mut(), &registry, subject, &*value).is_err() {
            let view = value.take::<bevy::core_pipeline::schedule::RootNonCameraView>();
            game.world_mut().entity_mut(subject).insert(view.unwrap());
        }
        let left_out = scene.save(game.world(), &path).unwrap();
        let before = game.world().get_reflect(subject, type_id).ok();
        let mut before = before.and_then(|it| {
            without_computed_fields(it).or_else(|| value::copy(it.as_partial_reflect(), &registry))
        });
        [subject, other]
            .into_iter()
            .for_each(|it| assert!(game.world_mut().despawn(it)));

        let reopened = SceneFile::open(&mut game, &path).unwrap();
        let twins = [subject, other]
            .into_iter()
            .zip(reopened.entities().iter().copied());
        if let Some(before) = &mut before {
            value::replace_entities(before.as_partial_reflect_mut(), &twins.collect());
        }
        let after = game
            .world()
            .get_reflect(reopened.entities()[0], type_id)
            .ok();
        let is_equal = before.as_deref().zip(after).is_some_and(|(before, after)| {
            // A camera's range of depth cannot be compared, but it can be printed.
            value::is_same(before.as_partial_reflect(), after.as_partial_reflect())
                || before.is::<Camera>() && format!("{before:?}") == format!("{after:?}")
        });
        let name = format!(", {}: left out", table.short_path());
        match is_equal && reopened.warnings().is_empty() {
            true => equal += 1,
            false if left_out.iter().any(|line| line.contains(&name)) => {
                named.push(table.short_path())
            }
            false => failures.push(format!(
                "{before:?} became {after:?}: {:?}",
                reopened.warnings()
            )),
        }
        (reopened.entities().iter()).for_each(|it| assert!(game.world_mut().despawn(*it)));
    }
    println!("{equal} come back equal, {varied} were varied, and these are named: {named:?}");
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
    assert!(
        equal > 150 && varied > 100 && named.len() < 20,
        "{equal} {varied} {named:?}"
    );
}

#[test]
fn what_the_engine_does_not_reflect_is_named_once_for_all_that_have_it() {
    #[derive(Component, Reflect)]
    #[reflect(Component)]
    struct Brain {
        #[reflect(ignore)]
        _memory: u8,
    }
    let mut game = Game::standalone();
    for name in ["First", "Second", "Third"] {
        game.spawn(name, (Text::new(name), Underline));
    }
    game.spawn("Sky", Atmosphere::earth(default()));
    let robot = game.spawn("Robot", Brain { _memory: 1 });
    game.world_mut()
        .entity_mut(robot)
        .observe(|_: On<Remove, Brain>| {});
    game.saved_text();
    let mut lines = Vec::from_iter(game.warnings().lines().map(String::from));
    lines.sort();
    assert_eq!(
        lines,
        [
            "First and 2 others, Underline: left out all of it, since Bevy does not reflect it as a component.",
            "Robot, Brain: left out the field `_memory`, since it has #[reflect(ignore)].",
            "Robot, ObservedBy: left out its observers, since they are code.",
            "Sky, Atmosphere: left out all of it, since Bevy does not reflect it as a component.",
            "Sky, GlobalTransform: left out its place, since it has no Transform.",
        ]
    );
}

#[test]
fn an_image_keeps_its_load_settings_and_a_model_names_its_own() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bumps.png"), png([128, 128, 255])).unwrap();
    write_model(folder.path(), "cart.gltf", &cart());
    let mut game = Game::with_assets(folder.path());
    let server = game.resource::<AssetServer>().clone();
    let image = (server.load_builder())
        .with_settings(|it: &mut ImageLoaderSettings| {
            (it.is_srgb, it.sampler) = (false, ImageSampler::nearest())
        })
        .load("bumps.png");
    let model = (server.load_builder())
        .with_settings(|it: &mut GltfLoaderSettings| it.load_lights = false)
        .load("cart.gltf#Scene1");
    game.spawn("Wall", Sprite::from_image(image));
    game.spawn("Cart", WorldAssetRoot(model));
    let path = game.save("a.scn.ron");
    assert!(
        (game.warnings()).contains(
            "Cart, WorldAssetRoot: left out the settings that cart.gltf#Scene1 was loaded with"
        ),
        "{}",
        game.warnings()
    );

    let mut next = Game::with_assets(folder.path());
    next.open(&path);
    let image = next.named::<Sprite>("Wall").image;
    update_until(&mut next, |world| {
        world.resource::<Assets<Image>>().contains(&image)
    });
    let image = next.resource::<Assets<Image>>().get(&image).unwrap();
    assert!(!image.texture_descriptor.format.is_srgb() && image.sampler == ImageSampler::nearest());
    assert!(next.saved_text().starts_with("// Vantage scene format 2\n"));
}

#[test]
fn an_extended_material_keeps_its_cull_mode() {
    #[derive(Asset, AsBindGroup, Reflect, Clone, Default)]
    struct Glow {}
    impl MaterialExtension for Glow {}
    type Glowing = ExtendedMaterial<StandardMaterial, Glow>;
    let start = || {
        Game::custom(|app, editor| {
            app.add_plugins((
                MaterialPlugin::<Glowing>::default(),
                editor.owns_world(true),
            ))
            .register_asset_reflect::<Glowing>();
        })
    };
    let (mut game, mut material) = (start(), Glowing::default());
    material.base.cull_mode = None;
    let material = game.resource_mut::<Assets<Glowing>>().add(material);
    game.spawn("Leaf", MeshMaterial3d(material));
    let mut next = start();
    next.open(&game.save("a.scn.ron"));
    let material = next.named::<MeshMaterial3d<Glowing>>("Leaf");
    let material = next.resource::<Assets<Glowing>>().get(&material).unwrap();
    assert_eq!(
        (material.base.cull_mode, game.warnings()),
        (None, String::new())
    );
}

#[test]
fn disabled_entities_come_back_disabled_with_all_that_they_had() {
    let mut game = Game::standalone();
    game.import(&write_model(game.folder.path(), "cart.gltf", &cart()));
    let (root, body) = (game.find("cart").unwrap(), game.find("Body").unwrap());
    game.edit(Edit::new("Lift").set_field::<Transform>(body, "translation.y", 3.0_f32));
    let eye = game.spawn("Eye", Camera3d::default());
    let ops = [root, eye].map(|entity| Op::SetDisabled {
        entity,
        disabled: true,
    });
    // One frame only: they are still being switched off, and so are hidden rather than disabled.
    game.resource_mut::<EditQueue>()
        .push(Edit::of("Disable", ops));
    game.frames(1);
    assert!(game.world().get::<Disabled>(eye).is_none());

    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(next.warnings(), "");
    assert_eq!(next.named::<Transform>("Body").translation.y, 3.0);
    let mut disabled = (next.world_mut())
        .query_filtered::<(&Visibility, Option<&Camera>), (With<Disabled>, With<Name>)>();
    let seen = disabled
        .iter(next.world())
        .map(|(shown, camera)| (*shown, camera.is_none_or(|it| it.is_active)));
    assert_eq!(Vec::from_iter(seen), [(Visibility::Inherited, true); 2]);
}

#[test]
fn a_model_that_was_never_enabled_is_spawned_when_it_is() {
    let mut game = Game::standalone();
    write_model(game.folder.path(), "cart.gltf", &cart());
    game.open(&game.write(
        "pool.scn.ron",
        r#"(entities: {7: (components: {"bevy_ecs::entity_disabling::Disabled": (),
            "bevy_world_serialization::components::WorldAssetRoot": (Path("./cart.gltf#Scene1"))})})"#,
    ));
    assert_eq!(game.count::<Mesh3d>(), 0);
    let mut pooled =
        (game.world_mut()).query_filtered::<Entity, (With<Disabled>, With<WorldAssetRoot>)>();
    let entity = pooled.single(game.world()).unwrap();
    game.apply(Op::SetDisabled {
        entity,
        disabled: false,
    });
    update_until(&mut game, |world| {
        world.query::<&Mesh3d>().iter(world).count() == 3
    });
}

#[test]
fn a_sound_from_a_file_is_saved() {
    let mut game = Game::standalone();
    let sound = game.resource::<AssetServer>().load("wind.ogg");
    game.spawn("Wind", AudioPlayer::new(sound));
    let mut next = Game::opening(&game.save("a.scn.ron"));
    assert_eq!(game.warnings(), "");
    assert_eq!(
        next.named::<AudioPlayer>("Wind").0.path(),
        Some(&"wind.ogg".into())
    );
}
