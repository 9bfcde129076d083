//! The hierarchy's search field as a query.

use crate::support::{
    Game,
    panels::{Using, panels},
};
use bevy::prelude::*;
use bevy_vantage::internals::index::{describe, search::EntitySearch};

#[derive(Component, Clone)]
struct Enemy;

#[derive(Component)]
struct Dead;

#[derive(Component, Reflect, Default, Clone)]
#[reflect(Component)]
struct Vitals {
    points: u64,
    speed: f32,
    is_angry: bool,
    cry: String,
    pet: Option<Vec2>,
}

#[derive(Component, Reflect)]
#[reflect(Component)]
struct Hearts(i8);

fn camp() -> Game {
    let mut game = Game::new();
    let vitals = |points, speed| Vitals {
        points,
        speed,
        ..default()
    };
    game.spawn("Ork", (Enemy, vitals(5, 0.1), Hearts(-1)));
    game.spawn(
        "Troll",
        (
            Enemy,
            Vitals {
                is_angry: true,
                cry: "go away".into(),
                pet: Some(Vec2::ONE),
                ..vitals(u64::MAX, f32::NAN)
            },
        ),
    );
    game.spawn("Bones", (Enemy, Dead, vitals(0, 0.0), Hearts(3)));
    game.spawn("Enemy camp", Visibility::Hidden);
    game.spawn("Élan -5!", ());
    game
}

/// What one frame of the search gives.
fn find(game: &Game, query: &str) -> Result<String, String> {
    let (world, mut search) = (game.world(), EntitySearch::default());
    search.advance(world, query, false);
    assert!(search.is_complete());
    let labels: Vec<_> = search
        .results(world)
        .map(|each| describe::label(world, each))
        .collect();
    assert_eq!(labels.len(), search.count(world));
    search
        .error()
        .map_or(Ok(labels.join(", ")), |error| Err(error.to_string()))
}

#[test]
fn each_kind_of_term_narrows_the_results() {
    let game = camp();
    for (query, found) in [
        ("Enemy -Dead", "Ork, Troll"),
        ("enemy -dead -troll", "Ork"),
        ("searching::Dead", "Bones"),
        ("Enemy", "Enemy camp, Ork, Troll, Bones"),
        ("enemy dead", "Bones"),
        ("Vitals.points<10", "Ork, Bones"),
        ("Vitals.points < 10 -Dead", "Ork"),
        ("Vitals.points>=4.5 tr", "Troll"),
        ("Vitals.points=18446744073709551614", ""),
        ("Vitals.speed=0.1", "Ork"),
        ("Vitals.speed!=0", "Ork, Troll"),
        ("Enemy -Hearts>0", "Ork, Troll"),
        ("Hearts<=-1", "Ork"),
        ("Vitals.is_angry=true", "Troll"),
        ("Vitals.cry=\"go away\"", "Troll"),
        ("Vitals.cry=\"\"", "Ork, Bones"),
        ("Vitals.pet.0.x>0", "Troll"),
        ("Vitals.pet=None", "Ork, Bones"),
        ("elan -5", "Élan -5!"),
        ("Visibility=hidden", "Enemy camp"),
        ("elan \"-5!\"", "Élan -5!"),
    ] {
        assert_eq!(find(&game, query), Ok(found.into()), "{query}");
    }
}

#[test]
fn a_query_that_cannot_be_answered_says_why() {
    let game = camp();
    for (query, why) in [
        ("Mana.points<10", "No component is called Mana."),
        ("Enemy.kind=1", "Enemy is not reflected"),
        ("Vitals.pionts<10", "There is no field Vitals.pionts."),
        ("Vitals.[<1", "There is no field"),
        ("Vitals.points<", "and a value"),
        ("Vitals.points=<1", "and a value"),
        ("Vitals.points<ten", "is a number"),
        ("Vitals.cry<1", "is not a number"),
        ("Vitals=1", "Name one of its fields"),
    ] {
        assert!(
            find(&game, query).is_err_and(|error| error.contains(why)),
            "{query}"
        );
    }
    let mut panels = panels(game);
    panels.enter("Name or component", "Mana.points<10");
    assert!(panels.shows("No component is called Mana."));
}

#[test]
fn no_start_of_a_query_panics() {
    let game = camp();
    let whole = "-\"é\" Vitals.pet[0]#1 <= -\"ü < -- ! != Hearts<é>=1";
    let found = whole
        .char_indices()
        .flat_map(|(at, _)| [&whole[..at], &whole[at..]])
        .map(|part| find(&game, part));
    assert!(found.filter(Result::is_ok).count() > 0);
}

#[test]
fn in_a_large_world_components_answer_at_once_and_a_name_soon() {
    const MANY: usize = 200_000;
    let mut game = camp();
    let crowd = (0..MANY).map(|number| (Name::new(format!("Entity {number}")), Enemy));
    game.world_mut().spawn_batch(crowd);
    let last = game.world_mut().spawn(Name::new("Ent")).id();
    let (world, mut search) = (game.world(), EntitySearch::default());
    for (query, count, is_complete) in [
        ("Enemy -Dead", MANY + 2, true),
        ("Hearts>0", 1, true),
        ("enemy", MANY + 4, false),
    ] {
        search.advance(world, query, false);
        assert_eq!(
            (search.count(world), search.is_complete()),
            (count, is_complete),
            "{query}"
        );
    }
    // The rate at which a million take thirty frames.
    (0..MANY * 30 / 1_000_000).for_each(|_| search.advance(world, "ent", false));
    assert_eq!(search.results(world).next(), Some(last));
}
