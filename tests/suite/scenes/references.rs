//! References and relationships survive a save, an import and a copy.

use super::linked_types::{Aim, Bag, Fans, InBag, Likes, Rider, Rides};
use crate::support::Game;
use bevy::prelude::*;
use bevy_vantage::prelude::*;

fn members<T: RelationshipTarget>(game: &Game, entity: Entity) -> Vec<Entity> {
    let target = game.world().get::<T>(entity);
    target.map_or(Vec::new(), |target| target.iter().collect())
}

fn all_named<const COUNT: usize>(game: &mut Game, names: [&str; COUNT]) -> [Entity; COUNT] {
    names.map(|name| game.find(name).unwrap_or_else(|| panic!("no {name}")))
}

#[test]
fn a_link_that_a_file_names_at_one_end_has_both() {
    let mut game = Game::opening_entities(
        r#"7: (components: {"bevy_ecs::name::Name": "Idol", "linked::Fans": ([9, 8])}),
           8: (components: {"bevy_ecs::name::Name": "A", "linked::Rides": (7)}),
           9: (components: {"bevy_ecs::name::Name": "B", "linked::Likes": (7)})"#,
    );
    let [idol, a, b] = all_named(&mut game, ["Idol", "A", "B"]);
    assert_eq!(members::<Fans>(&game, idol), [b, a]);
    assert_eq!(members::<Rider>(&game, idol), [a]);
    assert_eq!(game.warnings(), "");
}

#[test]
fn links_that_cannot_hold_are_kept_as_text() {
    let mut game = Game::opening_entities(
        r#"7: (components: {"linked::Likes": (7), "linked::Fans": ([55])}),
           8: (components: {"linked::Rides": (7), "linked::Likes": (66)}),
           9: (components: {"linked::Rides": (7)})"#,
    );
    assert_eq!(
        game.warnings().matches("is kept as text").count(),
        3,
        "{}",
        game.warnings()
    );
    assert_eq!((game.count::<Likes>(), game.count::<Rides>()), (0, 1));
    let text = game.saved_text();
    assert_eq!(
        (text.matches("Likes").count(), text.matches("Rides").count()),
        (2, 2)
    );
}

#[test]
fn importing_a_file_twice_shares_its_assets_unless_they_differ() {
    let mut source = Game::standalone();
    let cube = source.cube("Cube", Vec3::ZERO);
    let first = source.save("first.scn.ron");
    let paint = source.get::<MeshMaterial3d<StandardMaterial>>(cube).id();
    let mut materials = source.resource_mut::<Assets<StandardMaterial>>();
    materials.get_mut(paint).unwrap().metallic = 0.5;
    let second = source.save("second.scn.ron");

    let mut game = Game::standalone();
    [&first, &first, &second]
        .iter()
        .for_each(|path| game.import(path));
    let text = game.saved_text();
    let count = |part| text.matches(part).count();
    assert_eq!((count("Mesh3d\""), count("topology:")), (3, 1));
    assert_eq!((count("metallic: 0.0"), count("metallic: 0.5")), (1, 1));
}

/// A knight who rides a horse, likes and aims at a squire, and has a sword and a cup in his bag.
fn party() -> Game {
    let mut game = Game::standalone();
    let [cup, knight, squire, horse, sword] =
        ["Cup", "Knight", "Squire", "Horse", "Sword"].map(|name| game.spawn(name, ()));
    game.insert(knight, (Rides(horse), Likes(squire), Aim::at(squire)));
    game.insert(sword, InBag(knight));
    game.insert(cup, InBag(knight));
    game.get_mut::<Bag>(knight).room = 5;
    game
}

#[track_caller]
fn assert_party(game: &Game, knight: Entity, squire: Entity) -> Vec<Entity> {
    assert_eq!(game.get::<Aim>(knight).all(), [squire; 6]);
    assert_eq!(game.get::<Likes>(knight).0, squire);
    assert!(members::<Fans>(game, squire).contains(&knight));
    let items = members::<Bag>(game, knight);
    let names = items.iter().map(|it| &game.get::<Name>(*it)[..3]);
    assert_eq!(Vec::from_iter(names), ["Swo", "Cup"]);
    assert!(items.iter().all(|it| game.get::<InBag>(*it).0 == knight));
    assert_eq!(game.get::<Bag>(knight).room, 5);
    items
}

#[test]
fn every_kind_of_reference_survives_a_save_and_an_import() {
    #[derive(Resource, Reflect, Default)]
    #[reflect(Resource)]
    struct Chosen(Option<Entity>);
    let mut game = party();
    let knight = game.find("Knight");
    game.init_resource::<Chosen>();
    game.edit(Edit::new("Choose").set_resource_field::<Chosen>("0", knight));
    let path = game.save("a.scn.ron");
    assert_eq!(game.warnings(), "");

    let (mut opened, mut imported) = (Game::opening(&path), Game::new());
    imported.import(&path);
    let knight = opened.find("Knight");
    assert_eq!(opened.resource::<Chosen>().0, knight);
    for mut game in [opened, imported] {
        let [knight, squire, horse] = all_named(&mut game, ["Knight", "Squire", "Horse"]);
        assert_party(&game, knight, squire);
        assert_eq!(
            (members::<Rider>(&game, horse), game.warnings()),
            (vec![knight], String::new())
        );
    }
}

#[test]
fn copies_refer_to_each_other_and_take_nothing_from_the_originals() {
    for commands in [&["edit.duplicate"][..], &["edit.copy", "edit.paste"]] {
        let mut game = party();
        let [knight, squire, horse] = all_named(&mut game, ["Knight", "Squire", "Horse"]);
        game.select([squire, knight]);
        commands.iter().for_each(|command| game.command(command));
        let [new_squire, new_knight] = game.selected().try_into().unwrap();
        let items = [
            assert_party(&game, knight, squire),
            assert_party(&game, new_knight, new_squire),
        ];
        assert!(items[0].iter().all(|item| !items[1].contains(item)));
        assert_eq!(members::<Fans>(&game, squire), [knight]);
        assert_eq!(members::<Rider>(&game, horse), [knight]);
        game.assert_notice("The copy lacks Rides, since its target can have only one such link.");

        game.undo();
        assert_eq!(game.count::<InBag>(), 2);
        game.redo();
        assert_eq!(game.count::<InBag>(), 4);
        game.saved_text();
        assert_eq!(game.warnings(), "");
    }
}

#[test]
fn a_link_out_of_the_file_is_named_and_leaves_both_ends_sound() {
    let mut game = party();
    let [knight, squire, cup] = all_named(&mut game, ["Knight", "Squire", "Cup"]);
    game.select([knight, squire, cup]);
    let path = game.folder.path().join("part.scn.ron");
    bevy_vantage::internals::files::current::save_selection(game.world_mut(), &path);
    let warnings = game.warnings();
    assert!(
        warnings.contains("Knight, Rides: left out its reference to Horse")
            && warnings.contains("Knight, Bag: left out its reference to Sword"),
        "{warnings}"
    );
    let mut next = Game::opening(&path);
    let [knight, cup] = all_named(&mut next, ["Knight", "Cup"]);
    assert_eq!(
        (members::<Bag>(&next, knight), next.warnings()),
        (vec![cup], String::new())
    );
}

#[test]
fn a_copy_leaves_its_original_a_one_to_one_link_that_is_not_reflected() {
    #[derive(Component, Clone)]
    #[relationship(relationship_target = Pilot)]
    struct Flies(Entity);
    #[derive(Component)]
    #[relationship_target(relationship = Flies)]
    struct Pilot(Entity);
    let mut game = Game::standalone();
    let plane = game.spawn("Plane", ());
    let ace = game.spawn("Ace", Flies(plane));
    game.select([ace]);
    game.command("edit.duplicate");
    assert_eq!(
        (members::<Pilot>(&game, plane), game.count::<Flies>()),
        (vec![ace], 1)
    );
    game.assert_notice("The copy lacks Flies");

    game.select([ace, plane]);
    game.command("edit.duplicate");
    let [new_ace, new_plane] = game.selected().try_into().unwrap();
    assert_eq!(members::<Pilot>(&game, new_plane), [new_ace]);
}
