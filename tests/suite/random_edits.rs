//! Any sequence of edits can be undone to the first world and redone to the last.

use crate::{editing::ADD_COMMANDS, support::Game};
use bevy::prelude::*;
use bevy_vantage::{
    internals::{
        edit::{field::Owner, op::Op, slot::Slot},
        engine,
        index::describe::Listing,
    },
    prelude::*,
};
use proptest::{prelude::*, sample::Index, test_runner::RngSeed};
use std::collections::BTreeMap;

#[derive(Component, Reflect, Default)]
#[reflect(Component, Default)]
struct Cargo(Vec<u32>);

#[derive(Component)]
struct Opaque(u32);

#[derive(Resource, Reflect, Default)]
#[reflect(Resource)]
struct Score(u32);

fn listed(world: &World) -> Vec<Entity> {
    let archetypes = world
        .archetypes()
        .iter()
        .filter(|archetype| Listing::of(world, archetype) == Listing::Always);
    let mut entities: Vec<_> = archetypes
        .flat_map(|archetype| archetype.entities())
        .map(|entity| entity.id())
        .collect();
    entities.sort();
    entities
}

/// Everything about the world that an edit can change.
fn snapshot(game: &Game) -> BTreeMap<String, String> {
    let world = game.world();
    let mut facts = BTreeMap::from([("score".into(), game.resource::<Score>().0.to_string())]);
    for entity in listed(world) {
        let components = world.inspect_entity(entity).unwrap();
        for info in components
            .filter(|info| !engine::is_computed(&info.name()) && !engine::is_editor(&info.name()))
        {
            let value = match world.get_reflect(entity, info.type_id().unwrap()) {
                Ok(value) => match value.downcast_ref::<Camera>() {
                    Some(camera) => camera.is_active.to_string(),
                    None if value.is::<Projection>() => String::new(),
                    None => format!("{value:?}"),
                },
                Err(_) => format!("{:?}", world.get::<Opaque>(entity).map(|opaque| opaque.0)),
            };
            facts.insert(format!("{entity} {}", info.name()), value);
        }
        if let Some(handle) = world.get::<MeshMaterial3d<StandardMaterial>>(entity) {
            let metallic = game
                .resource::<Assets<StandardMaterial>>()
                .get(handle)
                .unwrap()
                .metallic;
            facts.insert(format!("{entity} metallic"), metallic.to_string());
        }
    }
    facts
}

fn perform(game: &mut Game, kind: u8, [first, second]: [Index; 2], number: u32) {
    let all = listed(game.world());
    if all.is_empty() || kind == 0 {
        return game.command(ADD_COMMANDS[first.index(ADD_COMMANDS.len())]);
    }
    let (entity, other) = (*first.get(&all), *second.get(&all));
    game.resource_mut::<Selection>()
        .set(if number.is_multiple_of(3) {
            vec![entity, other]
        } else {
            vec![entity]
        });
    let edit = Edit::new("Random");
    match kind {
        1 => game.edit(edit.set_field::<Transform>(entity, "translation.x", number as f32)),
        2 => game.edit(edit.set_field::<Transform>(
            entity,
            "scale",
            Vec3::splat(number as f32 / 4.0),
        )),
        3 => game.edit(edit.insert(entity, Cargo((0..number).collect()))),
        4 => game.edit(edit.remove::<Cargo>(entity)),
        5 => game.edit(edit.insert(entity, Name::new(format!("Name {number}")))),
        6 => game.edit(edit.insert(entity, PointLight::default())),
        7 => game.edit(edit.remove::<PointLight>(entity)),
        8 => game.edit(edit.set_resource_field::<Score>("0", number)),
        9 => game.apply(Op::Reparent {
            entity,
            slot: Slot::Child {
                parent: other,
                index: number as usize % 3,
            },
        }),
        10 => {
            if let Some(handle) = game.world().get::<MeshMaterial3d<StandardMaterial>>(entity) {
                let field = Owner::Asset(handle.id().untyped())
                    .field("metallic")
                    .unwrap();
                game.apply(Op::Set {
                    field,
                    value: Box::new(number as f32 / 10.0),
                });
            }
        }
        _ => {
            let commands = [
                "delete",
                "duplicate",
                "copy",
                "cut",
                "paste",
                "hide",
                "disable",
                "unparent",
                "undo",
            ];
            game.command(&format!("edit.{}", commands[usize::from(kind) - 11]));
        }
    }
}

fn differences(a: &BTreeMap<String, String>, b: &BTreeMap<String, String>) -> Vec<String> {
    let keys = a
        .keys()
        .chain(b.keys())
        .filter(|key| a.get(*key) != b.get(*key));
    keys.map(|key| format!("{key}: {:?} against {:?}", a.get(key), b.get(key)))
        .collect()
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 24, max_shrink_iters: 40, rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..default() })]

    #[test]
    fn undoing_all_gives_the_first_world_and_redoing_all_the_last(edits in prop::collection::vec((0..20_u8, any::<[Index; 2]>(), 0..10_u32), 10..50)) {
        let mut game = Game::with(|app| {
            app.init_resource::<Score>();
        });
        let parent = game.cube("Parent", Vec3::X);
        for index in 0..3 {
            let child = game.cube("Child", Vec3::Y * index as f32);
            game.insert(child, (ChildOf(parent), Opaque(index), Cargo(vec![index; 4])));
        }
        let first = snapshot(&game);
        for (kind, targets, number) in edits {
            perform(&mut game, kind, targets, number);
        }
        let (last, steps) = (snapshot(&game), game.history().len());
        (0..steps).for_each(|_| game.undo());
        prop_assert_eq!(differences(&snapshot(&game), &first), Vec::<String>::new());
        (0..steps).for_each(|_| game.redo());
        prop_assert_eq!(differences(&snapshot(&game), &last), Vec::<String>::new());
        prop_assert!(!game.notices().contains("Skipped"), "{}", game.notices());
    }
}
