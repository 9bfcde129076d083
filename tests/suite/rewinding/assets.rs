//! The record keeps no asset alive, and the past shows it all the same.

use super::{differences, resume, seek};
use crate::{HEAP, support::Game};
use bevy::{asset::RenderAssetUsages, mesh::PrimitiveTopology, prelude::*};
use bevy_vantage::internals::timeline::{
    differences::Cause,
    recording::{Recording, RecordingSettings},
};
use std::{env, process::Command};

fn rope(points: usize) -> Mesh {
    Mesh::new(PrimitiveTopology::LineStrip, default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, vec![[0.0_f32; 3]; points])
}

fn points(game: &Game, entity: Entity) -> usize {
    let meshes = game.resource::<Assets<Mesh>>();
    meshes
        .get(game.get::<Mesh3d>(entity))
        .unwrap()
        .count_vertices()
}

/// Each frame's mesh has one point more, up to a hundred more than `least`.
fn rope_game(least: usize) -> (Game, Entity) {
    let mut game = Game::with(|app| {
        app.add_systems(
            Update,
            move |mut ropes: Query<&mut Mesh3d>,
                  mut meshes: ResMut<Assets<Mesh>>,
                  time: Res<Time>| {
                let frame = (time.elapsed_secs() * 64.0).round() as usize;
                ropes
                    .iter_mut()
                    .for_each(|mut it| it.0 = meshes.add(rope(least + frame % 100)));
            },
        );
    });
    let entity = game.spawn("Rope", Mesh3d::default());
    (game, entity)
}

#[test]
fn each_frames_mesh_is_shown_though_the_game_has_seen_it_go() {
    let (mut game, entity) = rope_game(2);
    game.frames(3);
    let at_first = game.resource::<Assets<Mesh>>().len();
    game.frames(40);
    assert_eq!(game.resource::<Assets<Mesh>>().len(), at_first);
    let (now, own) = (points(&game, entity), game.get::<Mesh3d>(entity).id());
    for back in [1, 30, 7, 0] {
        seek(&mut game, back);
        assert_eq!(points(&game, entity), now - back);
    }
    assert_eq!(game.get::<Mesh3d>(entity).id(), own);
}

#[test]
fn a_dropped_material_comes_back_with_its_texture_and_what_cannot_is_named() {
    let mut game = Game::new();
    let world = game.world_mut();
    let image = world.add_asset::<Image>(Image::transparent());
    let (id, base_color_texture) = (image.id(), Some(image));
    let material = world.add_asset::<StandardMaterial>(StandardMaterial {
        base_color_texture,
        ..default()
    });
    let sent = Image {
        asset_usage: RenderAssetUsages::RENDER_WORLD,
        ..default()
    };
    let sent = Sprite::from_image(world.add_asset(sent));
    let both = [
        game.spawn("Crate", MeshMaterial3d(material)),
        game.spawn("Sign", sent),
    ];
    game.frames(3);
    both.iter()
        .for_each(|it| assert!(game.world_mut().despawn(*it)));
    game.frames(4);
    assert!(!game.resource::<Assets<Image>>().contains(id));
    seek(&mut game, 5);
    assert_eq!(differences(&game), [(Cause::AssetGone, "Sprite".into())]);
    resume(&mut game);
    game.frames(4);
    let ghost = game.find("Crate").unwrap();
    let material = game.get::<MeshMaterial3d<StandardMaterial>>(ghost).clone();
    let texture = &game
        .resource::<Assets<StandardMaterial>>()
        .get(&material)
        .unwrap()
        .base_color_texture;
    let image = game
        .resource::<Assets<Image>>()
        .get(texture.as_ref().unwrap());
    assert_eq!(image.unwrap().data, Image::transparent().data);

    game.resource_mut::<Assets<StandardMaterial>>()
        .get_mut(&material)
        .unwrap()
        .unlit = true;
    game.frames(2);
    seek(&mut game, 3);
    assert_eq!(
        differences(&game),
        [(Cause::AssetChanged, "StandardMaterial".into())]
    );
}

#[test]
fn the_real_heap_stays_within_the_budget_with_a_new_mesh_on_each_frame() {
    const ALONE: &str = "VANTAGE_TEST_ALONE";
    const MEGABYTES: u32 = 8;
    if env::var_os(ALONE).is_none() {
        // The other tests share this process's heap.
        let name = std::thread::current().name().unwrap().to_owned();
        let mut again = Command::new(env::current_exe().unwrap());
        let ended = again
            .args(["--exact", &name, "--nocapture"])
            .env(ALONE, "1")
            .output()
            .unwrap();
        let said = [ended.stdout, ended.stderr]
            .map(|it| String::from_utf8(it).unwrap())
            .concat();
        println!("{said}");
        return assert!(ended.status.success() && said.contains("1 passed"));
    }
    let (mut game, entity) = rope_game(5000);
    *game.resource_mut() = RecordingSettings {
        is_on: false,
        seconds: 600.0,
        megabytes: MEGABYTES,
    };
    let most_over = |game: &mut Game, frames| {
        let each = (0..frames).map(|_| {
            game.frames(1);
            HEAP.current_usage()
        });
        each.max().unwrap()
    };
    // Until the ledger of who wrote what, which is no part of the record, is full.
    let without = most_over(&mut game, 700);
    game.resource_mut::<RecordingSettings>().is_on = true;
    let added = most_over(&mut game, 3000) - without;
    println!("The heap grew by {added} bytes.");
    let budget = (MEGABYTES as usize) << 20;
    assert!((budget * 3 / 4..=budget).contains(&added));
    let (now, oldest) = (
        points(&game, entity),
        game.resource::<Recording>().frame_count() - 1,
    );
    seek(&mut game, oldest);
    assert_eq!(points(&game, entity) - 5000, (now + 1000 - oldest) % 100);
}
