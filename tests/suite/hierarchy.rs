//! The tree of entities.

use crate::support::{
    Game,
    panels::{Using, panels},
};
use KeyCode::*;
use bevy::prelude::*;
use bevy_vantage::internals::{
    index::{outline::Outline, runs::SHORTEST_RUN, tree},
    ui::panels::hierarchy::Hierarchy,
};
use proptest::{prelude::*, test_runner::RngSeed};
use std::collections::HashSet;

#[derive(Component)]
struct Paddle;

#[test]
fn unnamed_entities_get_useful_labels_and_bookkeeping_is_hidden() {
    let mut game = Game::new();
    game.world_mut().spawn((Paddle, Sprite::default()));
    game.world_mut().spawn(Text::new("Score: 0\nsecond line"));
    game.world_mut().spawn(PointLight::default());
    let mut panels = panels(game);
    assert!(
        ["Paddle", "“Score: 0”", "Point light", "4 entities"]
            .iter()
            .all(|label| panels.shows(label))
    );
    assert_eq!(panels.state().resource::<Hierarchy>().rows_drawn, 4);
    panels.click("Engine entities");
    assert!(panels.state().resource::<Hierarchy>().outline.row_count() > 100);
}

#[test]
fn search_is_fuzzy_and_matches_names_and_components() {
    let mut game = Game::new();
    let team = game.spawn("Team", ());
    game.spawn("Left player", (Paddle, ChildOf(team)));
    game.spawn("Ball", ());
    let mut panels = panels(game);
    for query in ["lft ply", "paddle"] {
        panels.enter("Name or component", query);
        assert!(
            panels.shows("Left player") && !panels.shows("Ball"),
            "{query}"
        );
    }
    panels.enter("Name or component", "zzz");
    assert!(panels.shows("No entity matches"));
}

#[test]
fn work_follows_what_is_in_sight() {
    let mut game = Game::new();
    let world = game.world_mut();
    let parents: Vec<_> = (0..4000)
        .map(|index| world.spawn(Name::new(format!("Root {index}"))).id())
        .collect();
    let children: Vec<_> = (0..64_000)
        .map(|index| {
            world
                .spawn((
                    Name::new(format!("Child {index}")),
                    ChildOf(parents[index / 80]),
                ))
                .id()
        })
        .collect();
    game.frames(8);
    parents[..800].iter().for_each(|parent| {
        game.resource_mut::<Hierarchy>()
            .outline
            .set_expanded(*parent, true)
    });
    game.select([children[50_000]]);
    let tree = game.resource::<Hierarchy>();
    assert_eq!(tree.outline.row_count(), 68_001);
    assert!(
        tree.rows_drawn < 40 && tree.outline.roots.visited < 2000,
        "{}",
        tree.outline.roots.visited
    );
    game.click_on("Child 49999");
    assert_eq!(game.selected(), [children[49_999]]);
}

#[test]
fn rows_are_walked_selected_and_renamed_from_the_keyboard() {
    let mut game = Game::new();
    let parent = game.spawn("Parent", ());
    let [first, second] = ["First", "Second"].map(|name| game.spawn(name, ChildOf(parent)));
    game.click_on("Parent");
    for key in [ArrowRight, ArrowDown] {
        game.press(&[key]);
    }
    assert_eq!(game.selected(), [first]);
    game.press(&[ShiftLeft, ArrowDown]);
    assert_eq!(game.selected(), [first, second]);
    game.press(&[ArrowLeft]);
    game.press(&[F2]);
    game.type_text("new name");
    game.press(&[Enter]);
    assert_eq!(game.get::<Name>(parent).as_str(), "new name");
    game.press(&[ArrowLeft]);
    assert!(!game.shows("First"));
}

#[test]
fn dragging_reparents_and_reorders_keeping_the_place_in_the_world() {
    let mut game = Game::new();
    let turned = Transform::from_xyz(5.0, 1.0, 0.0)
        .with_rotation(Quat::from_rotation_y(1.0))
        .with_scale(Vec3::splat(2.0));
    let parent = game.spawn("Parent", (turned, Visibility::default()));
    let [a, b, c] = ["A", "B", "C"].map(|name| game.cube(name, vec3(1.0, 2.0, 3.0)));
    let drop_on = |game: &mut Game, from: &str, to: &str, down: f32| {
        game.drag(
            MouseButton::Left,
            game.widget(from).center(),
            game.widget(to).center() + vec2(10.0, down),
        );
    };
    ["A", "B", "C"]
        .into_iter()
        .for_each(|name| drop_on(&mut game, name, "Parent", 0.0));
    assert!(game.position(a).abs_diff_eq(vec3(1.0, 2.0, 3.0), 1e-5));
    drop_on(&mut game, "C", "A", -9.0);
    assert_eq!(tree::children(game.world(), parent), [c, a, b]);
    drop_on(&mut game, "C", "A", 9.0);
    assert_eq!(tree::children(game.world(), parent), [a, c, b]);
    drop_on(&mut game, "Parent", "B", 0.0);
    game.assert_notice("under itself or one of its own descendants");
    drop_on(&mut game, "A", "B", 200.0);
    assert_eq!(tree::parent(game.world(), a), None);
    game.undo();
    assert_eq!(tree::children(game.world(), parent), [a, c, b]);
}

#[test]
fn a_rows_menu_acts_on_it() {
    let mut game = Game::new();
    game.spawn("Thing", ());
    game.point_at(game.widget("Thing").center());
    game.button(MouseButton::Right, true);
    game.button(MouseButton::Right, false);
    game.frames(2);
    game.click_on("Duplicate");
    assert!(game.find("Thing 2").is_some());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..default() })]

    #[test]
    fn counted_rows_equal_a_plain_walk(changes in prop::collection::vec((0..7_u8, any::<prop::sample::Index>()), 1..120)) {
        let (mut world, mut outline, mut alive) = (World::new(), Outline::default(), Vec::new());
        let mut opened = HashSet::new();
        for (change, index) in changes {
            let name = Name::new(["Brick", "Wall"][index.index(2)]);
            match (change, (!alive.is_empty()).then(|| *index.get(&alive))) {
                (1, Some(parent)) => alive.push(world.spawn((name, ChildOf(parent))).id()),
                (2, Some(entity)) => outline.set_expanded(entity, !outline.is_expanded(entity)),
                (3, Some(entity)) if index.index(3) == 0 => drop(world.despawn(entity)),
                (4, Some(parent)) if alive.len() < 100 => alive.extend((0..7).map(|_| world.spawn((name.clone(), ChildOf(parent))).id())),
                (5, _) if alive.len() < 100 => alive.extend((0..5).map(|_| world.spawn(name.clone()).id())),
                (6, _) => {
                    let folds: Vec<_> = (0..outline.row_count()).filter_map(|number| outline.row(&world, number)).filter(|row| row.fold.is_some()).collect();
                    if let Some((row, fold)) = folds.get(index.index(folds.len().max(1))).and_then(|row| Some((row, row.fold?))) {
                        let key = (tree::parent(&world, row.entity), world.get::<Name>(row.entity).unwrap().clone());
                        outline.set_open(fold.id, !fold.is_open);
                        prop_assert_eq!(opened.remove(&key), fold.is_open);
                        opened.extend((!fold.is_open).then_some(key));
                    }
                }
                _ => alive.push(world.spawn(name).id()),
            }
            alive.retain(|entity| world.get_entity(*entity).is_ok());
            alive.sort_by_key(|entity| entity.index_u32());
            outline.refresh(&world, false);
            let roots: Vec<_> = alive.iter().copied().filter(|each| tree::parent(&world, *each).is_none()).collect();
            let expected = plain_rows(&world, &outline, &opened, &roots, 0);
            prop_assert_eq!(outline.row_count(), expected.len());
            for (number, (entities, depth)) in expected.into_iter().enumerate() {
                let row = outline.row(&world, number).unwrap();
                prop_assert_eq!((outline.entities(&world, row), row.depth), (entities.clone(), depth));
                if row.fold.is_none_or(|fold| !fold.is_open) {
                    prop_assert!(entities.iter().all(|each| outline.number_of(&world, *each) == Some(number)));
                }
            }
        }
    }
}

/// What each row stands for, and its depth.
fn plain_rows(
    world: &World,
    outline: &Outline,
    opened: &HashSet<(Option<Entity>, Name)>,
    siblings: &[Entity],
    depth: usize,
) -> Vec<(Vec<Entity>, usize)> {
    let name = |entity: &Entity| world.get::<Name>(*entity).unwrap().clone();
    let mut rows = Vec::new();
    for run in siblings.chunk_by(|a, b| name(a) == name(b)) {
        let is_folded = run.len() >= SHORTEST_RUN;
        rows.extend(is_folded.then(|| (run.to_vec(), depth)));
        if is_folded && !opened.contains(&(tree::parent(world, run[0]), name(&run[0]))) {
            continue;
        }
        let depth = depth + usize::from(is_folded);
        for entity in run {
            rows.push((vec![*entity], depth));
            if outline.is_expanded(*entity) {
                rows.extend(plain_rows(
                    world,
                    outline,
                    opened,
                    tree::children(world, *entity),
                    depth + 1,
                ));
            }
        }
    }
    rows
}

#[test]
fn a_long_run_of_like_siblings_is_one_row_that_selects_and_opens() {
    let mut game = Game::new();
    let paddles: Vec<_> = game
        .world_mut()
        .spawn_batch((0..56).map(|_| Paddle))
        .collect();
    game.frames(3);
    let rows = |game: &Game| game.resource::<Hierarchy>().outline.row_count();
    assert_eq!(rows(&game), 2);
    game.click_on("Paddle ×56");
    assert_eq!((game.selected().len(), rows(&game)), (56, 2));
    game.press(&[ArrowRight]);
    assert_eq!(rows(&game), 58);
    game.press(&[ArrowDown]);
    assert_eq!(game.selected().len(), 1);
    game.click_on("Collapse Paddle ×56");
    game.world_mut().despawn(paddles[3]);
    game.frames(2);
    assert!(game.shows("Paddle ×55") && rows(&game) == 2);
    game.select([paddles[40]]);
    assert_eq!(
        rows(&game),
        57,
        "what is selected elsewhere comes into sight"
    );
}

#[test]
fn a_run_of_a_hundred_thousand_folds_too() {
    let mut game = Game::new();
    game.world_mut().spawn_batch((0..100_000).map(|_| Paddle));
    game.frames(30);
    assert!(game.shows("Paddle ×100000"));
}

#[test]
fn a_fold_takes_a_drop_a_menu_and_a_ctrl_click_as_any_row_does() {
    let mut game = Game::new();
    let parent = game.spawn("Parent", ());
    for _ in 0..10 {
        game.world_mut().spawn((Paddle, ChildOf(parent)));
    }
    let ball = game.spawn("Ball", ChildOf(parent));
    game.select([ball]);
    let fold = |game: &Game| game.widget("Paddle ×10").center();
    game.drag(MouseButton::Left, game.widget("Ball").center(), fold(&game));
    game.frames(2);
    assert_eq!(tree::children(game.world(), parent)[0], ball);

    game.key(ControlLeft, true);
    for count in [11, 1] {
        game.click(fold(&game));
        assert_eq!(game.selected().len(), count);
        game.frames(40);
    }
    game.key(ControlLeft, false);
    game.point_at(fold(&game));
    game.button(MouseButton::Right, true);
    game.button(MouseButton::Right, false);
    game.frames(2);
    game.click_on("Delete");
    assert_eq!(tree::children(game.world(), parent), [ball]);
}
