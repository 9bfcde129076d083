//! Random games, scrubbed at random. Returning gives the undisturbed future, and resuming repeats it.

use super::seek;
use crate::support::Game;
use bevy::{
    ecs::{
        entity_disabling::Disabled,
        lifecycle::HookContext,
        query::{QueryData, QueryFilter},
        world::DeferredWorld,
    },
    prelude::*,
};
use bevy_vantage::internals::timeline::playback::Playback;
use chacha20::{
    ChaCha8Rng,
    rand_core::{Rng as _, SeedableRng},
};
use proptest::{prelude::*, test_runner::RngSeed};
use std::{
    collections::BTreeSet,
    sync::{
        Arc,
        atomic::{AtomicU32, Ordering::Relaxed},
    },
};

const FRAMES: usize = 150;

#[derive(Resource)]
struct Dice(ChaCha8Rng);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0.next_u32() as usize % sides.max(1)
    }
}

#[derive(Resource, Default, Debug)]
struct Tally {
    frame: usize,
    tags: u32,
    ticks: u32,
    lamps: u32,
    rewards: u32,
    entries: u32,
    news: [u32; 3],
}

/// Stands for a sound, which nothing takes back.
#[derive(Resource, Default, Clone)]
struct Fanfares(Arc<AtomicU32>);

#[derive(Resource, Debug)]
struct Storm(u8);

#[derive(Resource, Reflect, Default, Debug)]
#[reflect(Resource)]
struct Favourites(Vec<Entity>);

#[derive(States, Default, Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Season {
    #[default]
    Summer,
    Winter,
}

#[derive(SubStates, Default, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[source(Season = Season::Winter)]
enum Sky {
    #[default]
    Clear,
    Snow,
}

#[derive(Component, Debug, Clone, Copy)]
struct Tag(u32);

#[derive(Component, Debug)]
struct Health(u8, u32);

#[derive(Component, Reflect, Debug)]
#[reflect(Component)]
struct Bag(Vec<u8>);

#[derive(Component, Debug)]
#[component(storage = "SparseSet")]
struct Stunned(u16);

#[derive(Component, Debug)]
#[component(immutable)]
struct Rank(u8);

#[derive(Component)]
struct Hunting(Entity);

#[derive(Component)]
#[relationship(relationship_target = Followers)]
struct Following(Entity);

#[derive(Component)]
#[relationship_target(relationship = Following)]
struct Followers(Vec<Entity>);

#[derive(Component)]
#[component(on_add = light, on_remove = put_out)]
struct Lamp;

fn new_tag(tally: &mut Tally) -> Tag {
    tally.tags += 1;
    Tag(tally.tags)
}

fn light(mut world: DeferredWorld, context: HookContext) {
    let mut tally = world.resource_mut::<Tally>();
    tally.lamps += 1;
    let tag = new_tag(&mut tally);
    world
        .commands()
        .spawn((tag, Name::new("Glow"), ChildOf(context.entity)));
}

fn put_out(mut world: DeferredWorld, _: HookContext) {
    world.resource_mut::<Tally>().lamps -= 1;
}

fn reward(_: On<Remove, Health>, mut tally: ResMut<Tally>, fanfares: Res<Fanfares>) {
    tally.rewards += 1;
    fanfares.0.fetch_add(1, Relaxed);
}

/// It runs before the systems that write, so it hears of their changes a frame later.
fn hear_news(
    added: Query<(), Added<Health>>,
    changed: Query<(), Changed<Bag>>,
    mut tally: ResMut<Tally>,
) {
    tally.news[0] += added.count() as u32;
    tally.news[1] += changed.count() as u32;
}

fn hear_removals(mut removed: RemovedComponents<Health>, mut tally: ResMut<Tally>) {
    tally.news[2] += removed.read().count() as u32;
}

/// In the order of their rows. That of the tables is left out: among several new ones, Bevy goes by a hash.
fn in_rows<F: QueryFilter>(world: &World, query: &mut QueryState<Entity, F>) -> Vec<Entity> {
    let mut all: Vec<_> = query.iter(world).collect();
    all.sort_by_cached_key(|entity| {
        let archetype = world.entity(*entity).location().archetype_id;
        let ids = world.archetypes()[archetype].table_components();
        BTreeSet::from_iter(ids.map(|id| world.components().get_name(id).unwrap().to_string()))
    });
    all
}

/// What each entity gets depends on the order of the query.
fn wander(world: &mut World, living: &mut QueryState<Entity, With<Health>>) {
    let now = world.resource::<Time>().elapsed_secs();
    for entity in in_rows(world, living) {
        let mut dice = world.resource_mut::<Dice>();
        if let (0, gain) = (dice.roll(3), dice.roll(9)) {
            world.get_mut::<Transform>(entity).unwrap().translation.x += now;
            world.get_mut::<Health>(entity).unwrap().1 += gain as u32;
        }
    }
}

fn act(world: &mut World, tagged: &mut QueryState<Entity, With<Tag>>) {
    world.resource_mut::<Tally>().frame += 1;
    for _ in 0..world.resource_mut::<Dice>().roll(4) {
        let all = in_rows(world, tagged);
        let mut dice = world.resource_mut::<Dice>();
        let (action, number) = (dice.roll(20), dice.roll(200) as u8);
        match [(); 2].map(|_| all.get(dice.roll(all.len())).copied()) {
            [Some(one), Some(other)] if action > 3 => act_on(world, action, number, one, other),
            _ => {
                let tag = new_tag(&mut world.resource_mut());
                let mut new = world.spawn((tag, Health(number, 0), Transform::default()));
                match action {
                    0 => new.insert(DespawnOnExit(Season::Winter)),
                    1 => new.insert((Lamp, Visibility::Visible)),
                    _ => new.insert(Bag(vec![number])),
                };
            }
        }
    }
}

fn act_on(world: &mut World, action: usize, number: u8, one: Entity, other: Entity) {
    let line = std::iter::successors(Some(other), |it| Some(world.get::<ChildOf>(*it)?.parent()));
    let is_above = line.into_iter().any(|it| it == one);
    let mut entity = world.entity_mut(one);
    match action {
        4 | 5 => entity.despawn(),
        6 => _ = entity.insert(Bag(vec![number; usize::from(number % 5)])),
        7 => _ = entity.remove::<(Bag, Stunned)>(),
        8 => _ = entity.insert(Stunned(number.into())),
        9 => _ = entity.insert(Rank(number)),
        10 => _ = entity.insert(Hunting(other)),
        11 | 12 if one != other => _ = entity.insert(Following(other)),
        13 if !is_above && !entity.contains::<Visibility>() && !entity.contains::<Transform>() => {
            entity.insert(ChildOf(other));
        }
        14 => _ = entity.remove::<(Following, Lamp, Health)>(),
        15 => _ = entity.insert(Lamp),
        16 => world.resource_mut::<Favourites>().0.push(one),
        17 if number < 100 => world.insert_resource(Storm(number)),
        17 => _ = world.remove_resource::<Storm>(),
        18 if number < 60 => {
            let season = [Season::Summer, Season::Winter][usize::from(number % 2)];
            world.resource_mut::<NextState<Season>>().set(season);
        }
        18 => world.resource_mut::<NextState<Sky>>().set(Sky::Snow),
        19 if number < 40 => _ = entity.insert(Disabled),
        _ => {}
    }
}

fn game(seed: u64) -> Game {
    // The tests' own resource would make each look spare the hooks.
    Game::custom(|app, editor| {
        app.add_plugins(editor.never_pause("suite::labels"))
            .insert_resource(Dice(ChaCha8Rng::seed_from_u64(seed)))
            .init_resource::<Tally>()
            .init_resource::<Fanfares>()
            .init_resource::<Favourites>()
            .insert_resource(Time::<Fixed>::from_hz(23.0))
            .init_state::<Season>()
            .add_sub_state::<Sky>()
            .add_systems(Update, (hear_news, wander, act, hear_removals).chain())
            .add_systems(FixedUpdate, |mut tally: ResMut<Tally>| tally.ticks += 1)
            .add_systems(OnEnter(Season::Winter), |mut tally: ResMut<Tally>| {
                tally.entries += 1
            })
            .add_observer(reward);
    })
}

#[derive(QueryData)]
struct Thing {
    tag: &'static Tag,
    health: Option<&'static Health>,
    transform: Option<&'static Transform>,
    bag: Option<&'static Bag>,
    stunned: Option<&'static Stunned>,
    rank: Option<&'static Rank>,
    hunting: Option<&'static Hunting>,
    followers: Option<&'static Followers>,
    children: Option<&'static Children>,
    visibility: Option<&'static Visibility>,
    has_lamp: Has<Lamp>,
}

/// With tags for ids. An entity that the past lacks has no tag.
fn state(game: &mut Game) -> Vec<String> {
    let things = game.world_mut().query::<Thing>();
    let world = game.world();
    let tag = |entity: &Entity| things.get_manual(world, *entity).ok().map(|it| it.tag.0);
    let tags = |all: &[Entity]| Vec::from_iter(all.iter().map(tag));
    let lines = things.iter_manual(world).map(|it| {
        let own = (
            it.health.map(|it| (it.0, it.1)),
            it.bag,
            it.stunned.map(|it| it.0),
            it.rank.map(|it| it.0),
        );
        let others = (
            it.hunting.map(|it| tag(&it.0)),
            it.followers.map(|it| tags(&it.0)),
            it.children.map(|it| tags(it)),
        );
        let x = it.transform.map(|it| it.translation.x);
        format!(
            "{} {own:?} {others:?} {x:?} {:?} {}",
            it.tag.0, it.visibility, it.has_lamp
        )
    });
    let mut lines: Vec<_> = lines.collect();
    lines.sort();
    let states = (
        world.get_resource::<State<Season>>(),
        world.get_resource::<State<Sky>>(),
    );
    let resources = (
        world.resource::<Tally>(),
        world.resource::<Dice>().0.get_word_pos(),
        world.get_resource::<Storm>().map(|it| it.0),
    );
    lines.push(format!(
        "{states:?} {resources:?} {:?}",
        tags(&world.resource::<Favourites>().0)
    ));
    lines.push(format!("{:?}", world.resource::<Time<Virtual>>().elapsed()));
    lines
}

fn frame(game: &Game) -> usize {
    game.resource::<Tally>().frame
}

fn fanfares(game: &Game) -> u32 {
    game.resource::<Fanfares>().0.load(Relaxed)
}

fn check(game: &mut Game, expected: &[Vec<String>], when: &str) -> Result<(), TestCaseError> {
    let (seen, expected) = (state(game), &expected[frame(game)]);
    let lacking =
        |a: &[String], b: &[String]| Vec::from_iter(a.iter().filter(|it| !b.contains(it)).cloned());
    prop_assert!(
        seen == *expected,
        "{when}, frame {}: expected {:#?}, saw {:#?}",
        frame(game),
        lacking(expected, &seen),
        lacking(&seen, expected)
    );
    Ok(())
}

fn run(
    game: &mut Game,
    expected: &[Vec<String>],
    until: usize,
    when: &str,
) -> Result<(), TestCaseError> {
    game.resource_mut::<Playback>().is_paused = false;
    for _ in frame(game)..until + 2 {
        game.frames(1);
        check(game, expected, when)?;
    }
    prop_assert!(frame(game) >= until, "the game goes on");
    Ok(())
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, max_shrink_iters: 0, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..default() })]

    #[test]
    fn looking_leaves_no_trace_and_a_resume_repeats_what_followed(
        seed in any::<u64>(),
        visits in prop::collection::vec((prop::collection::vec(1..45_usize, 1..5), any::<bool>()), 4),
    ) {
        let mut undisturbed = game(seed);
        let mut expected = vec![Vec::new(); frame(&undisturbed) + 1];
        while expected.len() < FRAMES + 5 {
            undisturbed.frames(1);
            expected.push(state(&mut undisturbed));
        }
        let (mut game, mut when) = (game(seed), "before any visit");
        for (visit, (stops, resumes)) in visits.into_iter().enumerate() {
            run(&mut game, &expected, 60 + 20 * visit, when)?;
            let (present, heard) = (frame(&game), fanfares(&game));
            for back in stops.into_iter().chain((!resumes).then_some(0)) {
                seek(&mut game, back);
                prop_assert_eq!(frame(&game), present - back);
                check(&mut game, &expected, "while looking")?;
            }
            prop_assert_eq!(fanfares(&game), heard);
            when = if resumes { "after a resume" } else { "after a return" };
        }
        run(&mut game, &expected, FRAMES, when)?;
    }
}
