//! A field that reflection ignores survives whatever the editor does, in each form that `vantage reflect` writes.

use crate::rewinding::{differences, seek};
use crate::support::{
    Game,
    panels::{Using, panels},
};
use bevy::{platform::collections::HashMap, prelude::*};
use bevy_vantage::{
    internals::timeline::{differences::Cause, playback::Playback},
    prelude::*,
};
use std::sync::atomic::{AtomicUsize, Ordering};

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
#[reflect(Component, from_reflect = false, @"ignores mind")]
struct Thinker {
    speed: f32,
    #[reflect(ignore)]
    mind: Box<dyn Mind>,
}

/// Only `Clone`.
#[derive(Component, Reflect)]
#[component(immutable)]
#[reflect(Component, from_reflect = false, @"ignores 0")]
struct Address(#[reflect(ignore, clone)] std::net::Ipv4Addr, u16);

/// Both.
#[derive(Component, Reflect, Default, Debug, PartialEq)]
#[reflect(Component, Default, @"ignores seed")]
struct Seeded {
    rate: f32,
    #[reflect(ignore, clone)]
    seed: u8,
}

/// Only `Default`, and with no mark, as when written by hand.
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

    game.edit(Edit::new("Replace").insert(entity, Seeded::default()));
    game.get_mut::<Seeded>(entity).seed += 2;
    game.undo();
    assert_eq!(game.get::<Seeded>(entity), &Seeded { rate: 1.0, seed: 9 });
    game.get_mut::<Seeded>(entity).seed = 7;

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
    game.insert(entity, Address([7; 4].into(), 2));
    for (frames_back, expected) in [(4, 1.0), (0, 2.0)] {
        seek(&mut game, frames_back);
        assert_eq!(shown(&game, entity), [expected; 4]);
        assert_whole(&game, entity);
    }
    assert_eq!(game.notices(), "");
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
    assert!(panels.shows("Reflection ignores Thinker.mind."));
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
    struct Garden(Vec<Seeded>, HashMap<u8, Seeded>);
    let folder = tempfile::tempdir().unwrap();
    let seven = || Seeded { rate: 1.0, seed: 7 };
    let start = || {
        let mut game = Game::custom(|app, editor| {
            app.add_plugins(editor.tweaks_file(folder.path().join("tweaks.ron")));
        });
        let garden = Garden(vec![seven()], [(1, seven())].into());
        let entity = game.spawn("All", (all_forms(), garden));
        game.frames(4);
        (game, entity)
    };
    let (mut game, entity) = start();
    let planted = || vec![Seeded { rate: 2.0, seed: 7 }, Seeded::default()];
    game.edit(double(entity).set_field::<Garden>(entity, "0", planted()));
    let named = || HashMap::from([(1, seven()), (2, Seeded::default())]);
    game.edit(Edit::new("Name").set_field::<Garden>(entity, "1", named()));
    game.command("tweaks.keep");
    let (game, entity) = start();
    assert_eq!(shown(&game, entity), [2.0; 4], "{}", game.notices());
    assert_eq!(game.get::<Garden>(entity).0, planted());
    assert_eq!(game.get::<Garden>(entity).1, named());
    assert_whole(&game, entity);
}

#[test]
fn beside_an_array_which_reflection_cannot_clone() {
    #[derive(Component, Reflect, Default)]
    #[reflect(Component, Default, @"ignores seed")]
    struct Slots {
        slots: [u8; 2],
        log: Vec<u8>,
        #[reflect(ignore, clone)]
        seed: u8,
    }
    let mut game = Game::new();
    let entity = game.spawn(
        "Slots",
        Slots {
            slots: [1, 2],
            log: vec![1],
            seed: 7,
        },
    );
    let read = |game: &Game| {
        let Slots { slots, log, seed } = game.get(entity);
        (*slots, log.len(), *seed)
    };
    game.edit(Edit::new("Reset").insert(entity, Slots::default()));
    assert_eq!(read(&game), ([0, 0], 0, 7));
    game.undo();
    game.frames(4);
    game.insert(
        entity,
        Slots {
            slots: [3, 4],
            log: vec![1, 2, 3],
            seed: 7,
        },
    );
    seek(&mut game, 3);
    assert_eq!(read(&game), ([1, 2], 1, 7));
}

#[test]
fn a_rewind_leaves_and_names_what_it_could_only_half_put_back() {
    let mut game = Game::new();
    let [stays, dies] = ["Stays", "Dies"].map(|name| game.spawn(name, all_forms()));
    game.frames(4);
    game.get_mut::<Hive>(stays).cells.insert(0, cell(3, 9));
    game.get_mut::<Hive>(stays).queen.size = 2;
    game.frames(2);
    seek(&mut game, 3);
    let hive = game.get::<Hive>(stays);
    let cells = Vec::from_iter(hive.cells.iter().map(|it| (it.size, it.secret)));
    assert_eq!((cells, hive.queen.size), (vec![(3, 9), (1, 7)], 2));
    let ignored = |names: &[&str]| {
        Vec::from_iter(names.iter().map(|it| (Cause::IgnoredField, it.to_string())))
    };
    assert_eq!(differences(&game), ignored(&["Hive"]));

    seek(&mut game, 0);
    game.resource_mut::<Playback>().is_paused = false;
    game.frames(4);
    game.world_mut().despawn(dies);
    game.frames(2);
    seek(&mut game, 3);
    let ghost = game.find("Dies").unwrap();
    assert_eq!(
        (
            game.get::<Seeded>(ghost).seed,
            game.get::<Hive>(ghost).cells.len()
        ),
        (7, 1)
    );
    assert_eq!(differences(&game), ignored(&["Hive", "Thinker"]));
}

#[test]
fn the_game_does_not_resume_without_a_resource_that_it_had() {
    #[derive(Resource, Reflect)]
    #[reflect(Component, from_reflect = false, @"ignores 0")]
    struct Director(#[reflect(ignore)] Box<dyn Mind>);
    let mut game = Game::with(|app| {
        app.insert_resource(Director(Box::new(7)));
    });
    assert_eq!(game.resource::<Director>().0.thought(), 7);
    game.world_mut().remove_resource::<Director>();
    game.frames(4);
    for (frames_back, stays_paused) in [(5, true), (1, false)] {
        seek(&mut game, frames_back);
        game.resource_mut::<Playback>().is_paused = false;
        game.frames(2);
        assert_eq!(game.resource::<Playback>().is_paused, stays_paused);
    }
    game.assert_notice("it has since removed Director");
}

#[test]
fn recording_neither_runs_the_games_default_nor_hoards_a_large_ignored_field() {
    static DEFAULTS: AtomicUsize = AtomicUsize::new(0);
    static CLONES: AtomicUsize = AtomicUsize::new(0);
    #[derive(Resource, Reflect)]
    #[reflect(Resource, Default, @"ignores 1")]
    struct Costly(u32, #[reflect(ignore)] ());
    impl Default for Costly {
        fn default() -> Self {
            Self(DEFAULTS.fetch_add(1, Ordering::Relaxed) as u32, ())
        }
    }
    #[derive(Default)]
    struct Terrain(Vec<u8>);
    impl Clone for Terrain {
        fn clone(&self) -> Self {
            CLONES.fetch_add(1, Ordering::Relaxed);
            Self(self.0.clone())
        }
    }
    #[derive(Resource, Reflect)]
    #[reflect(Resource, @"ignores 1")]
    struct Map(u32, #[reflect(ignore, clone)] Terrain);
    let mut game = Game::with(|app| {
        app.insert_resource(Costly(0, ()))
            .insert_resource(Map(0, Terrain(vec![7; 32 << 20])))
            .add_systems(
                Update,
                |mut costly: ResMut<Costly>, mut map: ResMut<Map>| {
                    (costly.0, map.0) = (costly.0 + 1, map.0 + 1);
                },
            );
    });
    game.frames(30);
    assert_eq!(
        [&DEFAULTS, &CLONES].map(|it| it.load(Ordering::Relaxed)),
        [0, 3]
    );
    let now = game.resource::<Map>().0;
    seek(&mut game, 5);
    let map = game.resource::<Map>();
    assert_eq!(
        (map.0, game.resource::<Costly>().0, map.1.0.len()),
        (now - 5, now - 5, 32 << 20)
    );
}

#[test]
fn a_save_names_the_marked_fields_that_it_leaves_out() {
    let mut game = Game::standalone();
    game.spawn("Seeded", Seeded { rate: 1.0, seed: 7 });
    game.saved_text();
    assert!(
        game.warnings()
            .contains("left out Seeded.seed, which reflection ignores"),
        "{}",
        game.warnings()
    );
}
