//! Fields that overlap: the next run starts with the last values.

use super::{HeroStats, Pet, run_in};
use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::{
    Edit,
    internals::{edit::changes::Changes, tweaks::kept::FILE_NAME},
};
use proptest::{
    prelude::Rng,
    test_runner::{RngAlgorithm, TestRng},
};
use std::fs;

fn state(game: &Game, hero: Entity) -> (HeroStats, Transform) {
    (game.get::<HeroStats>(hero).clone(), *game.get(hero))
}

fn random_step(game: &mut Game, hero: Entity, random: &mut TestRng) {
    // Few values, so that fields often return to earlier ones.
    let mut below = |limit| random.next_u32() % limit;
    let (number, place) = (below(3) as f32, vec3(below(3) as f32, below(2) as f32, 0.0));
    let edit = Edit::new("Tune");
    match below(15) {
        0 | 1 => game.edit(edit.set_field::<HeroStats>(hero, "home.x", number)),
        2 => game.edit(edit.set_field::<HeroStats>(hero, "home.y", number)),
        3 | 4 => game.edit(edit.set_field::<HeroStats>(hero, "home", place)),
        5 => {
            let whole = HeroStats {
                home: place,
                ..game.get::<HeroStats>(hero).clone()
            };
            game.edit(edit.insert(hero, whole));
        }
        6 => game.edit(edit.set_field::<HeroStats>(hero, "pet.0.age", below(3))),
        7 => game.edit(edit.set_field::<HeroStats>(
            hero,
            "pet",
            below(3).checked_sub(1).map(|age| Pet { age }),
        )),
        8 | 9 => game.undo(),
        10 => game.redo(),
        11 => game.edit(edit.set_field::<Transform>(hero, "translation.x", number)),
        12 => game.edit(edit.set_field::<Transform>(hero, "translation", place)),
        13 => game.edit(edit.insert(hero, Transform::from_translation(place))),
        _ => game.command("tweaks.keep"),
    }
}

#[test]
fn any_mix_of_edits_undos_and_runs_comes_back_as_it_was_left() {
    for seed in 0..4 {
        let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[seed; 32]);
        let folder = tempfile::tempdir().unwrap();
        let (mut game, mut hero) = run_in(folder.path());
        for run in 0..5 {
            for _ in 0..3 + 6 * seed {
                random_step(&mut game, hero, &mut random);
            }
            game.command("tweaks.keep");
            let left = state(&game, hero);
            (game, hero) = run_in(folder.path());
            let file = fs::read_to_string(folder.path().join(FILE_NAME)).unwrap_or_default();
            assert_eq!(state(&game, hero), left, "seed {seed}, run {run}\n{file}");
        }
    }
}

#[test]
fn undoing_a_drag_leaves_only_the_typed_field_as_a_change() {
    let mut game = Game::new();
    let cube = game.cube("Cube", Vec3::ZERO);
    game.edit(Edit::new("Type").set_field::<Transform>(cube, "translation.x", 1.0_f32));
    game.edit(Edit::new("Drag").set_field::<Transform>(cube, "translation", vec3(2.0, 3.0, 0.0)));
    game.undo();
    let fields = game.resource::<Changes>().fields.keys();
    assert_eq!(
        Vec::from_iter(fields.map(|field| field.path.to_string())),
        [".translation.x"]
    );
}

#[test]
fn a_later_line_wins_in_a_world_so_large_that_tweaks_take_turns() {
    let folder = tempfile::tempdir().unwrap();
    let line = |field, value| {
        format!(
            r#"(entity: ["Late"], component: "game::HeroStats", field: "{field}", value: {value}),"#
        )
    };
    let text = format!(
        "[{}{}]",
        line(".home", "(2.0, 3.0, 0.0)"),
        line(".home.x", "5.0")
    );
    fs::write(folder.path().join(FILE_NAME), text).unwrap();
    let (mut game, _) = run_in(folder.path());
    game.world_mut()
        .spawn_batch((0..8000).map(|_| Transform::default()));
    for _ in 0..6 {
        let late = game.spawn("Late", HeroStats::default());
        game.frames(8);
        assert_eq!(game.get::<HeroStats>(late).home, vec3(5.0, 3.0, 0.0));
        game.world_mut().despawn(late);
        game.frames(1);
    }
}

#[test]
fn a_whole_component_that_holds_a_handle_is_kept_by_its_parts() {
    let folder = tempfile::tempdir().unwrap();
    let (mut game, _) = run_in(folder.path());
    let flag = game.spawn("Flag", Sprite::default());
    game.edit(Edit::new("Flip").set_field::<Sprite>(flag, "flip_x", true));
    let whole = Sprite {
        flip_y: true,
        ..default()
    };
    game.edit(Edit::new("Replace").insert(flag, whole));
    game.command("tweaks.keep");
    assert_eq!(game.notices(), "vantage-tweaks.ron now holds 1 tweak.\n");

    let (mut next, _) = run_in(folder.path());
    let flag = next.spawn("Flag", Sprite::default());
    let sprite = next.get::<Sprite>(flag);
    assert_eq!((sprite.flip_x, sprite.flip_y), (false, true));
}
