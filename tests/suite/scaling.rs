//! The editor's work follows what is on screen and what changed, counted rather than timed.

use crate::{labels::Labels, support::Game};
use bevy::prelude::*;
use bevy_vantage::{
    Edit,
    internals::{
        edit::{effort::SiblingsVisited, field::Owner, origins::Origins},
        timeline::recording::Recording,
        tweaks::address::Address,
        ui::panels::hierarchy::Hierarchy,
    },
};
use std::sync::atomic::Ordering;

const MANY: usize = 50_000;

fn crowd(
    game: &mut Game,
    extra: impl Bundle<Effect: bevy::ecs::bundle::NoBundleEffect> + Clone,
) -> Vec<Entity> {
    let bundles = (0..MANY).map(|number| {
        (
            Name::new(format!("Entity {number}")),
            Transform::default(),
            extra.clone(),
        )
    });
    let all = game.world_mut().spawn_batch(bundles).collect();
    game.frames(8);
    all
}

#[test]
fn recording_looks_up_only_what_changed_came_or_went() {
    let mut game = Game::new();
    let all = crowd(&mut game, ());
    let visited = |game: &Game| game.resource::<Recording>().record.visited;
    let idle = visited(&game);
    assert!(idle < 20, "{idle}");
    all[..100]
        .iter()
        .for_each(|entity| game.get_mut::<Transform>(*entity).translation.x = 1.0);
    all[100..110]
        .iter()
        .for_each(|entity| assert!(game.world_mut().despawn(*entity)));
    game.frames(1);
    assert!(
        (110..=140).contains(&(visited(&game) - idle)),
        "{}",
        visited(&game)
    );
}

#[test]
fn churn_and_a_parent_of_many_lay_out_only_the_rows_in_sight() {
    let mut game = Game::new();
    let parent = game.spawn("Parent", Transform::default());
    let children = crowd(&mut game, ChildOf(parent));
    let mut roots = crowd(&mut game, ());
    game.select([children[MANY / 2]]);
    assert!(game.shows(&format!("Entity {}", MANY / 2)));
    for _ in 0..5 {
        roots
            .drain(..500)
            .for_each(|entity| assert!(game.world_mut().despawn(entity)));
        game.world_mut()
            .spawn_batch((0..500).map(|_| (Name::new("New"), Transform::default())));
        game.frames(1);
        let tree = game.resource::<Hierarchy>();
        assert!(
            tree.rows_drawn < 40 && tree.outline.roots.visited < MANY / 2,
            "{}",
            tree.outline.roots.visited
        );
    }
}

#[test]
fn a_huge_selection_and_a_huge_list_show_few_widgets_and_lose_the_despawned() {
    #[derive(Component, Reflect, Clone)]
    #[reflect(Component)]
    struct Samples(Vec<f32>);
    let mut game = Game::new();
    let all = crowd(&mut game, ());
    let holder = game.spawn("Holder", Samples(vec![0.5; 1_000_000]));
    game.select([holder]);
    game.click_on("Value");
    assert!(game.shows("Showing from") && game.resource::<Labels>().widgets().len() < 200);

    game.select(all.clone());
    game.world_mut().despawn(all[MANY / 2]);
    game.frames(MANY / 1024 + 1);
    assert_eq!(game.selected().len(), MANY - 1);
    assert!(game.resource::<Labels>().widgets().len() < 200);
}

/// Duplicates the entities, and checks that this looks at no sibling more than a few times.
fn duplicate_in_linear_time(game: &mut Game, entities: &[Entity]) {
    game.select(entities.iter().copied());
    game.init_resource::<SiblingsVisited>();
    game.command("edit.duplicate");
    let visited = game.resource::<SiblingsVisited>().0.load(Ordering::Relaxed);
    assert!(
        (entities.len()..=5 * entities.len()).contains(&visited),
        "{visited}"
    );
}

#[test]
fn each_copy_of_a_large_selection_gets_a_name_of_its_own() {
    let mut game = Game::new();
    let twins: Vec<_> = game
        .world_mut()
        .spawn_batch((0..5000).map(|_| Name::new("Twin")))
        .collect();
    duplicate_in_linear_time(&mut game, &twins);
    let names: std::collections::HashSet<_> = game
        .selected()
        .into_iter()
        .map(|copy| game.get::<Name>(copy).to_string())
        .collect();
    assert!(names.len() == 5000 && names.contains("Twin 2") && names.contains("Twin 5001"));
}

#[test]
fn each_copy_of_many_children_follows_its_original() {
    let mut game = Game::new();
    let parent = game.spawn("Parent", ());
    let twins: Vec<_> = (0..5000)
        .map(|_| {
            game.world_mut()
                .spawn((Name::new("Twin"), ChildOf(parent)))
                .id()
        })
        .collect();
    // Not in the order of the hierarchy, and not all of them.
    let chosen: Vec<_> = twins[1..].iter().rev().copied().collect();
    duplicate_in_linear_time(&mut game, &chosen);
    let pairs = chosen.iter().zip(game.selected()).rev();
    let mut expected = vec![twins[0]];
    expected.extend(pairs.flat_map(|(original, copy)| [*original, copy]));
    assert!(expected.len() == 9999 && game.get::<Children>(parent)[..] == expected);
    game.undo();
    assert!(game.get::<Children>(parent)[..] == twins);
    game.redo();
    assert!(game.get::<Children>(parent)[..] == expected);
}

#[test]
fn former_names_are_kept_only_while_an_address_needs_them() {
    let mut game = Game::new();
    let rename = |game: &mut Game, entity| {
        game.edit(Edit::new("Rename").insert(entity, Name::new("Renamed")));
    };
    let ship = game.spawn("Ship", ());
    let deck = game.spawn("Deck", ChildOf(ship));
    let survivor = game.spawn("Survivor", (Transform::default(), ChildOf(deck)));
    for entity in [ship, deck, survivor] {
        rename(&mut game, entity);
    }
    game.edit(Edit::new("Unparent").remove::<ChildOf>(survivor));
    game.world_mut().despawn(ship);

    for _ in 0..50 {
        let bullet = game.world_mut().spawn(Name::new("Bullet")).id();
        rename(&mut game, bullet);
        game.world_mut().despawn(bullet);
    }
    assert!(game.resource::<Origins>().count() <= 8);
    let registry = game.resource::<AppTypeRegistry>().read();
    let field = Owner::component::<Transform>(survivor).whole();
    let address = Address::of(game.world(), &registry, &field, None).unwrap();
    assert_eq!(address.entity, ["Ship", "Deck", "Survivor"]);
}

#[test]
fn a_world_of_300_000_entities_is_recorded_and_rewound() {
    let mut game = Game::new();
    game.resource_mut::<Recording>().is_forced = false;
    let bundles = (0..300_000).map(|_| Transform::default());
    let last = game.world_mut().spawn_batch(bundles).last().unwrap();
    game.frames(2);
    game.get_mut::<Transform>(last).translation.x = 1.0;
    game.frames(2);
    crate::rewinding::seek(&mut game, 2);
    assert_eq!(game.position(last), Vec3::ZERO);
}
