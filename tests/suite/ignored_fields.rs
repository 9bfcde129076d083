//! A field that reflection ignores survives whatever the editor does, in each form that `vantage reflect` writes.

use crate::support::{
    Game,
    panels::{Using, panels},
};
use bevy::prelude::*;
use bevy_vantage::{internals::timeline::rewind, prelude::*};

trait Mind: Send + Sync {
    fn thought(&self) -> u8;
}

impl Mind for u8 {
    fn thought(&self) -> u8 {
        *self
    }
}

/// Its ignored field has neither `Clone` nor `Default`.
#[derive(Component, Reflect)]
#[reflect(Component, from_reflect = false)]
struct Thinker {
    speed: f32,
    #[reflect(ignore)]
    mind: Box<dyn Mind>,
}

/// Only `Clone`.
#[derive(Component, Reflect)]
#[component(immutable)]
#[reflect(Component, from_reflect = false)]
struct Address(#[reflect(ignore, clone)] std::net::Ipv4Addr, u16);

/// Both.
#[derive(Component, Reflect, Default, Debug, PartialEq)]
#[reflect(Component, Default)]
struct Seeded {
    rate: f32,
    #[reflect(ignore, clone)]
    seed: u8,
}

/// Only `Default`.
#[derive(Reflect, Default)]
struct Cell {
    size: u8,
    #[reflect(ignore)]
    secret: u8,
}

#[derive(Component, Reflect, Default)]
#[reflect(Component, Default)]
struct Hive {
    queen: Cell,
    cells: Vec<Cell>,
}

fn cell(size: u8, secret: u8) -> Cell {
    Cell { size, secret }
}

fn all_forms() -> impl Bundle {
    (
        Thinker {
            speed: 1.0,
            mind: Box::new(7),
        },
        Address([7; 4].into(), 1),
        Seeded { rate: 1.0, seed: 7 },
        Hive {
            queen: cell(1, 7),
            cells: vec![cell(1, 7)],
        },
    )
}

fn shown(game: &Game, entity: Entity) -> [f32; 4] {
    [
        game.get::<Thinker>(entity).speed,
        game.get::<Address>(entity).1.into(),
        game.get::<Seeded>(entity).rate,
        game.get::<Hive>(entity).queen.size.into(),
    ]
}

#[track_caller]
fn assert_whole(game: &Game, entity: Entity) {
    let hive = game.get::<Hive>(entity);
    let ignored = [
        game.get::<Thinker>(entity).mind.thought(),
        game.get::<Address>(entity).0.octets()[0],
        game.get::<Seeded>(entity).seed,
        hive.queen.secret,
        hive.cells[0].secret,
    ];
    assert_eq!(ignored, [7; 5], "{}", game.notices());
}

fn double(entity: Entity) -> Edit {
    Edit::new("Double")
        .set_field::<Thinker>(entity, "speed", 2.0_f32)
        .set_field::<Address>(entity, "0", 2_u16)
        .set_field::<Seeded>(entity, "rate", 2.0_f32)
        .set_field::<Hive>(entity, "queen", cell(2, 0))
}

#[test]
fn through_edits_and_their_undo() {
    let mut game = Game::new();
    let entity = game.spawn("All", all_forms());
    game.edit(double(entity));
    assert_eq!(shown(&game, entity), [2.0; 4], "{}", game.notices());
    assert_whole(&game, entity);
    game.undo();
    assert_eq!(shown(&game, entity), [1.0; 4]);
    assert_whole(&game, entity);

    game.edit(Edit::new("Empty").set_field::<Hive>(entity, "cells", Vec::<Cell>::new()));
    game.assert_notice("Cell.secret is neither reflected nor cloned, so it would be lost");
    assert_whole(&game, entity);
}

#[test]
fn through_removal_and_deletion() {
    let mut game = Game::new();
    let entity = game.spawn("All", all_forms());
    let removal = Edit::new("Remove")
        .remove::<Thinker>(entity)
        .remove::<Address>(entity);
    game.edit(removal.remove::<Seeded>(entity).remove::<Hive>(entity));
    for _ in 0..2 {
        assert!(
            game.world().get::<Thinker>(entity).is_none(),
            "{}",
            game.notices()
        );
        game.undo();
        assert_whole(&game, entity);
        game.redo();
    }
    game.undo();
    game.edit(Edit::new("Delete").delete(entity));
    game.undo();
    assert_whole(&game, entity);
}

#[test]
fn through_a_rewind_which_still_takes_back_the_other_fields() {
    let mut game = Game::new();
    let entity = game.spawn("All", all_forms());
    game.frames(4);
    game.get_mut::<Thinker>(entity).speed = 2.0;
    game.get_mut::<Seeded>(entity).rate = 2.0;
    game.get_mut::<Hive>(entity).queen.size = 2;
    game.get_mut::<Hive>(entity).cells.push(cell(3, 9));
    game.insert(entity, Address([7; 4].into(), 2));
    for (frames_back, expected) in [(4, 1.0), (0, 2.0)] {
        rewind::seek(game.world_mut(), frames_back);
        game.frames(2);
        assert_eq!(shown(&game, entity), [expected; 4]);
        assert_whole(&game, entity);
    }
    assert_eq!(game.get::<Hive>(entity).cells[1].secret, 9);
}

#[test]
fn a_duplicate_has_those_that_can_be_cloned_and_names_the_others() {
    let mut game = Game::new();
    let entity = game.spawn("All", all_forms());
    game.select([entity]);
    game.command("edit.duplicate");
    let copy = game.selected()[0];
    assert!(copy != entity && game.get::<Address>(copy).0.octets() == [7; 4]);
    assert_eq!(game.get::<Seeded>(copy).seed, 7);
    assert_whole(&game, entity);
    game.assert_notice(
        "The copy lacks Thinker with its Thinker.mind, the value of Cell.secret, which",
    );
}

#[test]
fn through_the_inspector_and_a_reset() {
    let mut game = Game::new();
    let entity = game.spawn("All", all_forms());
    game.select([entity]);
    let mut panels = panels(game);
    panels.enter("Speed", "5");
    panels.click("Seeded menu");
    panels.click("Reset to default");
    assert_eq!(shown(panels.state(), entity), [5.0, 1.0, 0.0, 1.0]);
    assert_whole(panels.state(), entity);
}

#[test]
fn through_kept_tweaks() {
    #[derive(Component, Reflect)]
    #[reflect(Component)]
    struct Garden(Vec<Seeded>);
    let folder = tempfile::tempdir().unwrap();
    let start = || {
        let mut game = Game::custom(|app, editor| {
            app.add_plugins(editor.tweaks_file(folder.path().join("tweaks.ron")));
        });
        let garden = Garden(vec![Seeded { rate: 1.0, seed: 7 }]);
        let entity = game.spawn("All", (all_forms(), garden));
        game.frames(4);
        (game, entity)
    };
    let (mut game, entity) = start();
    let planted = || vec![Seeded { rate: 2.0, seed: 7 }, Seeded::default()];
    game.edit(double(entity).set_field::<Garden>(entity, "0", planted()));
    game.command("tweaks.keep");
    let (game, entity) = start();
    assert_eq!(shown(&game, entity), [2.0; 4], "{}", game.notices());
    assert_eq!(game.get::<Garden>(entity).0, planted());
    assert_whole(&game, entity);
}
