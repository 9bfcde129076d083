//! References and relationships survive a save, an import and a copy.

use crate::support::Game;
use bevy::{ecs::entity::MapEntities, platform::collections::HashMap, prelude::*};
use serde::{Deserialize, Serialize};

#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
#[type_path = "linked"]
pub struct Aim {
    pub plain: Entity,
    #[entities]
    pub declared: Entity,
    pub by_key: HashMap<Entity, Vec<Entity>>,
    pub by_serde: Serial,
    #[entities]
    pub hidden: Hidden,
}

#[derive(Reflect, Clone, Debug, Serialize, Deserialize)]
#[reflect(Serialize, Deserialize)]
pub struct Serial(pub Entity);

#[derive(Reflect, Clone, Debug, Serialize, Deserialize, MapEntities)]
#[reflect(opaque, Clone, Serialize, Deserialize)]
pub struct Hidden(#[entities] pub Entity);

impl Aim {
    pub fn at(entity: Entity) -> Self {
        Self {
            plain: entity,
            declared: entity,
            by_key: [(entity, vec![entity])].into(),
            by_serde: Serial(entity),
            hidden: Hidden(entity),
        }
    }

    pub fn all(&self) -> Vec<Entity> {
        let in_map = self.by_key.iter().flat_map(|(key, items)| [*key, items[0]]);
        let rest = [self.plain, self.declared, self.by_serde.0, self.hidden.0];
        in_map.chain(rest).collect()
    }
}

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
#[type_path = "linked"]
#[relationship(relationship_target = Fans)]
pub struct Likes(pub Entity);

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
#[type_path = "linked"]
#[relationship_target(relationship = Likes)]
pub struct Fans(Vec<Entity>);

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
#[type_path = "linked"]
#[relationship(relationship_target = Rider)]
pub struct Rides(pub Entity);

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
#[type_path = "linked"]
#[relationship_target(relationship = Rides)]
pub struct Rider(Entity);

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
#[type_path = "linked"]
#[relationship(relationship_target = Bag)]
pub struct InBag(pub Entity);

#[derive(Component, Reflect, Clone)]
#[reflect(Component)]
#[type_path = "linked"]
#[relationship_target(relationship = InBag, linked_spawn)]
pub struct Bag {
    #[relationship]
    items: Vec<Entity>,
    pub room: u8,
}

pub fn members<T: RelationshipTarget>(game: &Game, entity: Entity) -> Vec<Entity> {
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
