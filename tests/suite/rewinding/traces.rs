//! What a look at the past could leave behind.

use super::{resume, seek};
use crate::support::Game;
use bevy::{
    ecs::{entity_disabling::Disabled, lifecycle::HookContext, world::DeferredWorld},
    platform::collections::HashMap,
    prelude::*,
};

/// Without the tests' own resource, which would make each look spare the hooks.
fn game() -> Game {
    Game::custom(|app, editor| {
        app.add_plugins(editor.never_pause("suite::labels"));
    })
}

#[test]
fn a_hook_finds_a_resource_that_only_its_level_has() {
    #[derive(Resource)]
    struct Alive(u32);
    #[derive(Component)]
    #[component(on_add = count::<1>, on_remove = count::<{ -1 }>)]
    struct Enemy;
    fn count<const BY: i32>(mut world: DeferredWorld, _: HookContext) {
        let mut alive = world.resource_mut::<Alive>();
        alive.0 = alive.0.checked_add_signed(BY).unwrap();
    }
    let mut game = game();
    let enter = |game: &mut Game| {
        game.frames(5);
        game.insert_resource(Alive(0));
        let enemy = game.world_mut().spawn(Enemy).id();
        game.frames(5);
        enemy
    };
    let facts = |game: &mut Game| {
        (
            game.count::<Enemy>(),
            game.world().get_resource::<Alive>().map(|it| it.0),
        )
    };
    let enemy = enter(&mut game);
    game.world_mut().despawn(enemy);
    game.world_mut().remove_resource::<Alive>();
    game.frames(1);
    for (back, expected) in [
        (3, (1, Some(1))),
        (8, (0, None)),
        (3, (1, Some(1))),
        (0, (0, None)),
    ] {
        seek(&mut game, back);
        assert_eq!(facts(&mut game), expected);
    }
    resume(&mut game);
    enter(&mut game);
    seek(&mut game, 7);
    resume(&mut game);
    assert_eq!(facts(&mut game), (0, None));
}

#[test]
fn a_hook_that_may_write_what_is_not_recorded_waits_for_a_resume() {
    #[derive(Resource, Default)]
    struct Grid(HashMap<u8, Entity>);
    #[derive(Component)]
    #[component(on_add = occupy, on_remove = vacate)]
    struct Piece;
    fn occupy(mut world: DeferredWorld, context: HookContext) {
        world.resource_mut::<Grid>().0.insert(0, context.entity);
    }
    fn vacate(mut world: DeferredWorld, context: HookContext) {
        world
            .resource_mut::<Grid>()
            .0
            .retain(|_, it| *it != context.entity);
    }
    let mut game = game();
    game.init_resource::<Grid>();
    let pawn = game.spawn("Pawn", Piece);
    game.frames(5);
    game.world_mut().despawn(pawn);
    let queen = game.spawn("Queen", Piece);
    seek(&mut game, 4);
    assert!(game.find("Pawn").is_some());
    seek(&mut game, 0);
    assert_eq!(game.resource::<Grid>().0[&0], queen);
    seek(&mut game, 4);
    resume(&mut game);
    let pawn = game.find("Pawn").unwrap();
    assert_eq!(game.resource::<Grid>().0[&0], pawn);
}

#[test]
fn a_pooled_entity_is_visible_when_the_game_enables_it_again() {
    let mut game = game();
    let bullet = game.cube("Bullet", Vec3::ZERO);
    game.frames(5);
    game.insert(bullet, Disabled);
    seek(&mut game, 4);
    seek(&mut game, 0);
    game.world_mut().entity_mut(bullet).remove::<Disabled>();
    resume(&mut game);
    assert!(game.get::<InheritedVisibility>(bullet).get());
}

#[test]
fn a_relationships_target_keeps_its_other_fields_and_may_be_empty() {
    #[derive(Component)]
    #[relationship(relationship_target = Inventory)]
    struct HeldBy(Entity);
    #[derive(Component, Clone)]
    #[relationship_target(relationship = HeldBy)]
    struct Inventory {
        #[relationship]
        items: Vec<Entity>,
        room: u8,
    }
    let mut game = game();
    game.world_mut().register_component::<HeldBy>();
    let hero = game.spawn(
        "Hero",
        Inventory {
            items: Vec::new(),
            room: 7,
        },
    );
    game.frames(5);
    let sword = game.spawn("Sword", HeldBy(hero));
    for (back, items) in [(4, vec![]), (0, vec![sword])] {
        seek(&mut game, back);
        let inventory = game.get::<Inventory>(hero);
        assert_eq!((&inventory.items, inventory.room), (&items, 7));
    }
}

#[test]
fn a_system_that_the_state_had_switched_off_finds_nothing_new_after_a_resume() {
    #[derive(Resource, Default)]
    struct Round {
        is_over: bool,
        health_bars: usize,
    }
    #[derive(Component)]
    struct Enemy;
    let mut game = Game::with(|app| {
        let add_bars = |new: Query<(), Added<Enemy>>, mut round: ResMut<Round>| {
            round.health_bars += new.count()
        };
        app.init_resource::<Round>()
            .add_systems(Update, add_bars.run_if(|round: Res<Round>| !round.is_over));
    });
    let enemy = game.spawn("Enemy", Enemy);
    game.frames(6);
    game.world_mut().despawn(enemy);
    game.resource_mut::<Round>().is_over = true;
    game.frames(40);
    seek(&mut game, 43);
    resume(&mut game);
    assert_eq!(
        (game.count::<Enemy>(), game.resource::<Round>().health_bars),
        (1, 1)
    );
}
