//! Random worlds come back equal, and damaged files never panic.

use crate::support::{Game, files::project_file};
use bevy::{platform::collections::HashMap, prelude::*};
use bevy_vantage::internals::{
    edit::parking,
    files::saving::all_roots,
    index::tree,
    scene::{document::Document, spawn::Spawning},
};
use proptest::{
    prelude::*,
    sample::Index,
    test_runner::{RngSeed, TestRunner},
};
use std::{cell::RefCell, fs, sync::Arc, time::Duration};

#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
struct Stuff {
    note: String,
    amounts: HashMap<String, i64>,
    friend: Option<Entity>,
}

#[derive(Clone, Debug)]
struct Recipe {
    name: String,
    place: [f32; 3],
    parent: Option<Index>,
    friend: Option<Index>,
    amounts: Vec<(String, i64)>,
    size: Option<u8>,
}

fn recipe() -> impl Strategy<Value = Recipe> {
    let text = || prop::collection::vec(any::<char>(), 0..8).prop_map(String::from_iter);
    let place = prop::array::uniform3(prop::num::f32::NORMAL | prop::num::f32::ZERO);
    (
        text(),
        place,
        any::<[Option<Index>; 2]>(),
        prop::collection::vec((text(), any::<i64>()), 0..4),
        any::<Option<u8>>(),
    )
        .prop_map(|(name, place, [parent, friend], amounts, size)| Recipe {
            name,
            place,
            parent,
            friend,
            amounts,
            size,
        })
}

fn runner(cases: u32) -> TestRunner {
    TestRunner::new(ProptestConfig {
        cases,
        max_shrink_iters: 50,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..default()
    })
}

/// The world, with each entity named by its place in the tree rather than by its id.
fn describe(game: &Game) -> Vec<String> {
    let world = game.world();
    let all: Vec<_> = all_roots(world)
        .into_iter()
        .flat_map(|root| tree::subtree(world, root))
        .collect();
    let position = |entity: Option<Entity>| all.iter().position(|each| Some(*each) == entity);
    let describe = |entity: &Entity| {
        let stuff = game.get::<Stuff>(*entity);
        let amounts: std::collections::BTreeMap<_, _> = stuff.amounts.iter().collect();
        let mesh = world.get::<Mesh3d>(*entity).map(|mesh| {
            game.resource::<Assets<Mesh>>()
                .get(mesh)
                .unwrap()
                .create_packed_vertex_buffer_data()
        });
        let links = (
            position(tree::parent(world, *entity)),
            position(stuff.friend),
        );
        format!(
            "{:?}",
            (
                game.get::<Name>(*entity),
                game.get::<Transform>(*entity),
                &stuff.note,
                amounts,
                mesh,
                links
            )
        )
    };
    all.iter().map(describe).collect()
}

#[test]
fn random_worlds_are_saved_and_reopened_equal() {
    let game = RefCell::new(Game::standalone());
    let result = runner(40).run(&prop::collection::vec(recipe(), 1..25), |recipes| {
        let game = &mut *game.borrow_mut();
        game.command("file.new");
        let entities: Vec<_> = recipes
            .iter()
            .map(|_| game.world_mut().spawn_empty().id())
            .collect();
        for (
            position,
            Recipe {
                name,
                place,
                parent,
                friend,
                amounts,
                size,
            },
        ) in recipes.into_iter().enumerate()
        {
            let mesh = size.map(|size| {
                Mesh3d(
                    game.resource_mut::<Assets<Mesh>>()
                        .add(Cuboid::from_length(size.into())),
                )
            });
            let stuff = Stuff {
                note: name.clone(),
                amounts: amounts.into_iter().collect(),
                friend: friend.map(|index| *index.get(&entities)),
            };
            let mut entity = game.world_mut().entity_mut(entities[position]);
            entity.insert((
                Name::new(name),
                Transform::from_translation(place.into()),
                Visibility::default(),
                stuff,
            ));
            mesh.map(|mesh| entity.insert(mesh));
            parent
                .filter(|_| position > 0)
                .map(|index| entity.insert(ChildOf(entities[index.index(position)])));
        }
        let (before, text) = (describe(game), game.saved_text());
        game.open(&game.folder.path().join("saved.scn.ron"));
        prop_assert!(
            entities
                .iter()
                .all(|old| game.world().get_entity(*old).is_err()),
            "{}",
            game.notices()
        );
        prop_assert_eq!(game.warnings(), "");
        prop_assert_eq!(describe(game), before);
        prop_assert_eq!(game.saved_text(), text);
        Ok(())
    });
    result.unwrap();
}

#[test]
fn truncated_and_mutated_scenes_give_an_error_or_a_scene() {
    const PIECES: [&str; 14] = [
        "(",
        ")",
        "{",
        "]",
        "\"",
        ",",
        "-",
        "9999999999999999999999",
        "NaN",
        "0",
        "é",
        "/*",
        "r#\"",
        "100",
    ];
    let names = [
        "scenes/atom.scn.ron",
        "scenes/showcase.scn.ron",
        "tests/files/format-1/scene.scn.ron",
    ];
    let scenes = names.map(|name| fs::read(project_file(name)).unwrap());
    let (game, outcomes) = (RefCell::new(Game::standalone()), RefCell::new([0, 0]));
    let mutations = prop::collection::vec((any::<[Index; 3]>(), 0..6_u8), 1..4);
    let result = runner(400).run(&(any::<Index>(), mutations), |(scene, mutations)| {
        let mut bytes = scene.get(&scenes).clone();
        for ([line, column, piece], kind) in mutations {
            // By line, or nearly every change would land in a mesh's base64.
            let lines: Vec<_> = bytes
                .split_inclusive(|byte| *byte == b'\n')
                .map(<[u8]>::len)
                .chain([1])
                .collect();
            let line = line.index(lines.len());
            let (start, end) = (
                lines[..line].iter().sum::<usize>(),
                lines[..=line].iter().sum::<usize>().min(bytes.len()),
            );
            let at = (start + column.index(lines[line])).min(bytes.len());
            let digit = (at..bytes.len()).find(|each| bytes[*each].is_ascii_digit());
            match (kind, digit) {
                (0, _) => bytes.truncate(at),
                (1, _) => drop(bytes.drain(start..end)),
                (2, _) => drop(bytes.splice(at..at, piece.get(&PIECES).bytes())),
                (_, Some(digit)) => drop(bytes.splice(
                    digit..=digit,
                    piece.get(&["0", "1", "2", "-7", "99999"]).bytes(),
                )),
                _ => {}
            }
        }
        let document = Document::read(&bytes);
        outcomes.borrow_mut()[usize::from(document.is_ok())] += 1;
        if let Ok(document) = document {
            let game = &mut *game.borrow_mut();
            let mut spawning = Spawning::new(game.world_mut(), Arc::new(document), default());
            spawning.check = bevy_vantage::internals::edit::limits::check_stored;
            prop_assert!(spawning.advance(game.world_mut(), Duration::MAX));
            game.frames(1);
            all_roots(game.world())
                .into_iter()
                .for_each(|root| parking::despawn(game.world_mut(), root));
        }
        Ok(())
    });
    result.unwrap();
    assert!(
        outcomes.borrow().iter().all(|count| *count > 50),
        "{outcomes:?}"
    );
}
