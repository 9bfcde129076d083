//! Random worlds come back equal, and are saved again to the same bytes.
//!
//! It uses the public API alone, so that it can be run against a release too.

use super::linked_types::{Aim, Bag, Fans, InBag, Likes, Rider, Rides};
use crate::support::{
    engine,
    files::{cart, write_model},
};
use bevy::{
    platform::{collections::HashMap, hash::FixedHasher},
    prelude::*,
};
use bevy_vantage::{SceneFile, VantageScenePlugin};
use proptest::{
    prelude::*,
    sample::Index,
    test_runner::{RngSeed, TestRunner},
};
use std::{cell::RefCell, collections::BTreeMap, fs, hash::BuildHasher};

#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
struct Stuff {
    note: String,
    amounts: HashMap<String, i64>,
}

/// What the first file has for an entity.
#[derive(Clone, Debug)]
struct Seed {
    is_model: bool,
    /// Whom a component of an unknown type names.
    unknown: Option<Index>,
}

/// What is then done to it, or to a part of a model. Each index picks among all of those.
#[derive(Clone, Debug)]
struct Change {
    subject: Index,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Move([f32; 3]),
    Stuff(String, Vec<(String, i64)>),
    Mesh(u8),
    Parent(Index),
    Aim(Index),
    Likes(Index),
    Rides(Index),
    InBag(Index, u8),
}

fn seed() -> impl Strategy<Value = Seed> {
    (prop::bool::weighted(0.15), any::<Option<Index>>())
        .prop_map(|(is_model, unknown)| Seed { is_model, unknown })
}

fn change() -> impl Strategy<Value = Change> {
    let text = || prop::collection::vec(any::<char>(), 0..8).prop_map(String::from_iter);
    let amounts = prop::collection::vec((text(), any::<i64>()), 0..4);
    let kind = prop_oneof![
        prop::array::uniform3(prop::num::f32::NORMAL | prop::num::f32::ZERO).prop_map(Kind::Move),
        (text(), amounts).prop_map(|(note, amounts)| Kind::Stuff(note, amounts)),
        any::<u8>().prop_map(Kind::Mesh),
        any::<Index>().prop_map(Kind::Parent),
        any::<Index>().prop_map(Kind::Aim),
        any::<Index>().prop_map(Kind::Likes),
        any::<Index>().prop_map(Kind::Rides),
        any::<(Index, u8)>().prop_map(|(bag, room)| Kind::InBag(bag, room)),
    ];
    (any::<Index>(), kind).prop_map(|(subject, kind)| Change { subject, kind })
}

fn first_file(seeds: &[Seed]) -> String {
    let entities = seeds.iter().enumerate().map(|(number, seed)| {
        let model = (seed.is_model).then_some(
            r#""bevy_world_serialization::components::WorldAssetRoot": (Path("./cart.gltf#Scene1")),"#,
        );
        let unknown = (seed.unknown)
            .map(|other| format!(r#""gone::Opens": (door: {}),"#, 10 + other.index(seeds.len())));
        format!(
            r#"{}: (components: {{"bevy_ecs::name::Name": "E{number}", {}{}}}),"#,
            10 + number,
            model.unwrap_or_default(),
            unknown.unwrap_or_default()
        )
    });
    format!("(entities: {{{}}})", String::from_iter(entities))
}

fn ancestors(world: &World, entity: Entity) -> impl Iterator<Item = Entity> {
    std::iter::successors(Some(entity), |it| Some(world.get::<ChildOf>(*it)?.parent()))
}

fn is_own(world: &World, entity: Entity) -> bool {
    world.get::<Name>(entity).unwrap().starts_with('E')
}

fn apply(world: &mut World, all: &[Entity], Change { subject, kind }: Change) {
    let subject = *subject.get(all);
    let other = |index: Index| Some(*index.get(all)).filter(|other| *other != subject);
    match kind {
        Kind::Move(place) => put(
            world,
            subject,
            Some(Transform::from_translation(place.into())),
        ),
        Kind::Stuff(note, amounts) => {
            let amounts = amounts.into_iter().collect();
            put(world, subject, Some(Stuff { note, amounts }));
        }
        Kind::Mesh(size) => {
            let mesh = world.add_asset(Cuboid::from_length(size.into()));
            put(world, subject, Some(Mesh3d(mesh)));
        }
        Kind::Parent(index) => {
            let parent = other(index).filter(|parent| {
                is_own(world, subject) && ancestors(world, *parent).all(|above| above != subject)
            });
            put(world, subject, parent.map(ChildOf));
        }
        Kind::Aim(index) => put(world, subject, Some(Aim::at(*index.get(all)))),
        Kind::Likes(index) => put(world, subject, other(index).map(Likes)),
        Kind::Rides(index) => put(world, subject, other(index).map(Rides)),
        Kind::InBag(index, room) => {
            put(world, subject, other(index).map(InBag));
            if let Some(mut bag) = other(index).and_then(|bag| world.get_mut::<Bag>(bag)) {
                bag.room = room;
            }
        }
    }
}

fn put(world: &mut World, entity: Entity, component: Option<impl Component>) {
    if let Some(component) = component {
        world.entity_mut(entity).insert(component);
        world.flush();
    }
}

/// The same for an entity in any run: its name, or for a part its place in its model.
fn identity(world: &World, entity: Entity) -> String {
    let name = world.get::<Name>(entity).map_or("nobody", Name::as_str);
    match world
        .get::<ChildOf>(entity)
        .filter(|_| !name.starts_with('E'))
    {
        Some(link) => format!("{}/{name}", identity(world, link.parent())),
        None => name.into(),
    }
}

fn describe(world: &World, all: &[Entity]) -> BTreeMap<String, String> {
    let follow =
        |entities: Vec<Entity>| Vec::from_iter(entities.iter().map(|it| identity(world, *it)));
    fn ends<T: RelationshipTarget>(entity: EntityRef) -> Vec<Entity> {
        use bevy::ecs::relationship::Relationship;
        let source = entity.get::<T::Relationship>().map(Relationship::get);
        let members = entity
            .get::<T>()
            .into_iter()
            .flat_map(|target| target.iter());
        (source.into_iter().chain([entity.id()]).chain(members)).collect()
    }
    let describe = |entity: EntityRef| {
        let mut family = ends::<Children>(entity);
        // Among children, only the scene's own keep their order.
        family.retain(|it| {
            is_own(world, *it) || !entity.get::<Children>().is_some_and(|all| all.contains(it))
        });
        let links = [
            family,
            ends::<Fans>(entity),
            ends::<Rider>(entity),
            ends::<Bag>(entity),
            entity.get::<Aim>().map(Aim::all).unwrap_or_default(),
        ];
        let stuff = (entity.get::<Stuff>()).map(|it| (&it.note, BTreeMap::from_iter(&it.amounts)));
        let mesh = entity.get::<Mesh3d>().map(|mesh| {
            let mesh = world.resource::<Assets<Mesh>>().get(mesh).unwrap();
            FixedHasher.hash_one(mesh.create_packed_vertex_buffer_data())
        });
        let room = entity.get::<Bag>().map(|bag| bag.room);
        let placed = entity.get::<Transform>();
        format!("{:?}", (links.map(follow), placed, stuff, room, mesh))
    };
    (all.iter())
        .map(|it| (identity(world, *it), describe(world.entity(*it))))
        .collect()
}

/// Whom each unknown component names, by name.
fn unknown_links(text: &str) -> BTreeMap<String, Option<String>> {
    let between = |text: &'_ str, start: &str, end: char| {
        Some(text.split_once(start)?.1.split_once(end)?.0.to_owned())
    };
    let flat: String = text.split_whitespace().collect();
    let pieces = Vec::from_iter(flat.split(":(components:{"));
    let entities = pieces.windows(2).map(|pair| {
        let id = pair[0]
            .rsplit(|it: char| !it.is_ascii_digit())
            .next()
            .unwrap();
        let name = between(pair[1], "Name\":\"", '"').unwrap();
        (id, name, between(pair[1], "Opens\":(door:", ')'))
    });
    let entities = Vec::from_iter(entities);
    let name_of = |id: &String| Some(entities.iter().find(|it| it.0 == id)?.1.clone());
    (entities.iter())
        .filter_map(|(_, name, door)| Some((name.clone(), name_of(door.as_ref()?))))
        .collect()
}

#[test]
fn random_worlds_are_saved_and_reopened_equal() {
    let folder = tempfile::tempdir().unwrap();
    let mut model = cart();
    model["nodes"][2]["name"] = "Spare".into();
    write_model(folder.path(), "cart.gltf", &model);
    let [first, saved] = ["first.scn.ron", "saved.scn.ron"].map(|name| folder.path().join(name));
    let mut app = engine();
    app.add_plugins(VantageScenePlugin::default()).finish();
    app.cleanup();
    let app = RefCell::new(app);
    let clear = |app: &mut App, scene: &SceneFile| {
        for entity in scene.entities() {
            app.world_mut().try_despawn(*entity).ok();
        }
    };

    let mut runner = TestRunner::new(ProptestConfig {
        cases: 60,
        max_shrink_iters: 50,
        rng_seed: RngSeed::Fixed(4),
        failure_persistence: None,
        ..default()
    });
    let worlds = (
        prop::collection::vec(seed(), 1..12),
        prop::collection::vec(change(), 0..60),
    );
    let result = runner.run(&worlds, |(seeds, changes)| {
        let app = &mut *app.borrow_mut();
        fs::write(&first, first_file(&seeds)).unwrap();
        let mut scene = SceneFile::open(app, &first).unwrap();
        for change in changes {
            apply(app.world_mut(), scene.entities(), change);
        }
        let before = describe(app.world(), scene.entities());
        let left_out = scene.save(app.world(), &saved).unwrap();
        let text = fs::read_to_string(&saved).unwrap();
        clear(app, &scene);

        let mut scene = SceneFile::open(app, &saved).unwrap();
        let after = describe(app.world(), scene.entities());
        prop_assert_eq!(after.len(), before.len());
        for (after, before) in after.iter().zip(&before) {
            prop_assert_eq!(after, before);
        }
        prop_assert_eq!(left_out, [""; 0]);
        prop_assert!(
            scene
                .warnings()
                .iter()
                .all(|it| it.starts_with("gone::Opens"))
        );
        prop_assert_eq!(unknown_links(&text), unknown_links(&first_file(&seeds)));
        scene.save(app.world(), &saved).unwrap();
        prop_assert_eq!(fs::read_to_string(&saved).unwrap(), text);
        clear(app, &scene);
        Ok(())
    });
    result.unwrap();
}
