//! A game's components that refer to other entities, in each way that one can.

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
