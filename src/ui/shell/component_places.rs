//! The types of component that the user has pinned to the inspector's top, or hidden.

use bevy::prelude::Resource;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ComponentPlace {
    Pinned,
    Hidden,
}

/// By the type's path.
#[derive(Resource, Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct ComponentPlaces(BTreeMap<String, ComponentPlace>);

impl ComponentPlaces {
    pub fn of(&self, path: &str) -> Option<ComponentPlace> {
        self.0.get(path).copied()
    }

    pub fn set(&mut self, path: String, place: Option<ComponentPlace>) {
        match place {
            Some(place) => self.0.insert(path, place),
            None => self.0.remove(&path),
        };
    }
}
