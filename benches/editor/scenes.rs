//! Saving and opening, file and all, beside Bevy's own serializer and loader.

use crate::{
    HEAP, apps,
    report::{Report, milliseconds},
    row::Row,
};
use bevy::{prelude::*, world_serialization::serde::WorldDeserializer};
use bevy_vantage::{SceneFile, VantageScenePlugin};
use serde::de::DeserializeSeed;
use std::{fs, io::Write, path::Path};

const SIZES: [usize; 2] = [10_000, 100_000];
const ROUNDS: usize = 5;

#[derive(Component, Reflect)]
#[reflect(Component)]
struct Health {
    points: u32,
    regrowth: f32,
}

#[derive(Default)]
struct Samples {
    times: Vec<f64>,
    peak_mb: f64,
}

impl Samples {
    fn take(&mut self, work: impl FnOnce()) {
        HEAP.reset_peak_usage();
        let before = HEAP.current_usage();
        self.times.push(milliseconds(work));
        self.peak_mb = self.peak_mb.max((HEAP.peak_usage() - before) as f64 / 1e6);
    }
}

fn row(case: &'static str, entities: usize, ours: Samples, theirs: Samples) -> Row {
    Row {
        vantage_peak_mb: Some(ours.peak_mb),
        baseline_peak_mb: Some(theirs.peak_mb),
        ..Row::new(case, entities, ours.times, theirs.times)
    }
}

fn empty() -> App {
    let mut app = apps::headless(|app| {
        app.add_plugins(VantageScenePlugin::default());
    });
    app.update();
    app
}

fn bevy_save(world: &World, entities: &[Entity], path: &Path) {
    let registry = world.resource::<AppTypeRegistry>().read();
    let builder = DynamicWorldBuilder::from_world(world, &registry)
        .allow_component::<Name>()
        .allow_component::<Transform>()
        .allow_component::<Health>();
    let text = builder
        .extract_entities(entities.iter().copied())
        .build()
        .serialize(&registry)
        .unwrap();
    let mut file = fs::File::create(path).unwrap();
    file.write_all(text.as_bytes()).unwrap();
    file.sync_all().unwrap();
}

fn bevy_open(world: &mut World, path: &Path) {
    let (text, registry) = (
        fs::read_to_string(path).unwrap(),
        world.resource::<AppTypeRegistry>().clone(),
    );
    let mut reader = ron::Deserializer::from_str(&text).unwrap();
    let seed = WorldDeserializer {
        type_registry: &registry.read(),
        load_from_path: &mut world.resource::<AssetServer>().clone(),
    };
    seed.deserialize(&mut reader)
        .unwrap()
        .write_to_world(world, &mut default())
        .unwrap();
}

fn write_scene(entities: usize, path: &Path) {
    let mut app = empty();
    let bundles = (0..entities as u32).map(|points| {
        (
            Name::new(format!("Entity {points}")),
            Transform::from_xyz(points as f32 * 0.37, 1.0, -2.5),
            Health {
                points,
                regrowth: 0.25,
            },
        )
    });
    let all: Vec<_> = app.world_mut().spawn_batch(bundles).collect();
    bevy_save(app.world(), &all, path);
}

pub fn save(report: &Report) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.scn.ron");
    for entities in SIZES {
        write_scene(entities, &path);
        let (mut app, mut ours, mut theirs) = (empty(), Samples::default(), Samples::default());
        let mut scene = SceneFile::open(&mut app, &path).unwrap();
        for _ in 0..ROUNDS {
            ours.take(|| assert!(scene.save(app.world(), &path).unwrap().is_empty()));
            theirs.take(|| bevy_save(app.world(), scene.entities(), &path));
        }
        report.add(row("save", entities, ours, theirs));
    }
}

pub fn open(report: &Report) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("scene.scn.ron");
    for entities in SIZES {
        write_scene(entities, &path);
        let (mut ours, mut theirs) = (Samples::default(), Samples::default());
        for _ in 0..ROUNDS {
            let (mut first, mut second) = (empty(), empty());
            ours.take(|| {
                assert_eq!(
                    SceneFile::open(&mut first, &path).unwrap().entities().len(),
                    entities
                )
            });
            theirs.take(|| bevy_open(second.world_mut(), &path));
        }
        report.add(row("open", entities, ours, theirs));
    }
}
