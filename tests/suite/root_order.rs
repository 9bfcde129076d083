//! Reordering the roots of the hierarchy.

use crate::support::Game;
use bevy::prelude::*;

const NAMES: [&str; 4] = ["Ash", "Birch", "Cedar", "Dogwood"];

fn wood() -> Game {
    let mut game = Game::standalone();
    for name in NAMES {
        game.spawn(name, Transform::default());
    }
    game
}

fn listed(game: &mut Game) -> [&'static str; 4] {
    game.frames(3);
    let mut names = NAMES;
    names.sort_by_key(|name| game.widget(name).min.y as i32);
    names
}

fn drop_above(game: &mut Game, dragged: &str, other: &str) {
    let to = game.widget(other);
    game.drag(
        MouseButton::Left,
        game.widget(dragged).center(),
        to.center().with_y(to.min.y + 2.0),
    );
}

#[test]
fn a_root_is_dragged_between_others_and_that_is_undone() {
    let mut game = wood();
    let first = listed(&mut game);
    let [a, b, c, d] = first;
    drop_above(&mut game, d, b);
    assert_eq!(listed(&mut game), [a, d, b, c]);
    drop_above(&mut game, a, c);
    assert_eq!(listed(&mut game), [d, b, a, c]);
    drop_above(&mut game, a, c);
    assert_eq!(game.history().len(), 2, "a drop where it stood is no step");
    game.undo();
    game.undo();
    assert_eq!(listed(&mut game), first);
    game.redo();
    assert_eq!(listed(&mut game), [a, d, b, c]);
}

#[test]
fn a_scene_keeps_the_order_and_its_ids() {
    let mut game = wood();
    let lines = |text: String| {
        let mut lines = Vec::from_iter(text.lines().map(String::from));
        lines.sort();
        lines
    };
    let (before, [a, b, c, d]) = (game.saved_text(), listed(&mut game));
    drop_above(&mut game, c, a);
    assert!(game.is_unsaved());
    let path = game.save("wood.scn.ron");
    let saved = game.saved_text();
    assert_eq!(lines(saved.clone()), lines(before));

    let mut other = Game::opening(&path);
    assert_eq!(listed(&mut other), [c, a, b, d]);
    assert_eq!(other.saved_text(), saved);
    // Here the file's entities take places that have been rearranged.
    drop_above(&mut game, d, a);
    game.save("other.scn.ron");
    game.open(&path);
    assert_eq!(listed(&mut game), [c, a, b, d]);
}

#[test]
fn the_others_keep_their_order_when_the_game_despawns_one() {
    let mut game = wood();
    let [a, b, c, d] = listed(&mut game);
    drop_above(&mut game, d, a);
    let gone = game.find(b).unwrap();
    game.world_mut().despawn(gone);
    game.frames(3);
    assert!(!game.shows(b) && [d, a, c].map(|name| game.widget(name).min.y).is_sorted());
}
