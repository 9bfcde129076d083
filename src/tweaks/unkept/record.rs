//! The file of a run's unkept changes.

use crate::index::describe::{self, Naming};
use crate::tweaks::address::Address;
use bevy::{prelude::*, utils::prelude::ShortName};
use serde::{Deserialize, Serialize};

const VERSION_LINE: &str = "// Vantage unkept changes format ";
const VERSION: u64 = 1;

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Record {
    pub entries: Vec<Entry>,
    pub added: Option<Added>,
    /// What cannot be brought back, a sentence each.
    pub lost: Vec<String>,
}

/// Describes the scene beside the record, which holds the entities that were made in the editor.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Added {
    /// Such as "Cube, Sphere and 3 more".
    pub names: String,
    /// The ids of the game's own entities that had been moved under added ones. The game spawns them again.
    pub stand_ins: Vec<u64>,
    /// The ids of added entities that hung from the game's own.
    pub guests: Vec<u64>,
    /// What the scene could not hold.
    pub left_out: Vec<String>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entry {
    pub of: Subject,
    pub change: Change,
}

#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Subject {
    Resource,
    Entity(Sighting),
    /// By its id in the scene of added entities.
    Added(u64),
}

/// How to know one of the game's entities again, even among others that are called the same.
#[derive(Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Sighting {
    /// As in a tweak.
    pub path: Vec<String>,
    #[serde(default)]
    pub naming: Naming,
    /// Where it stood before any edit, if none of its twins stood there too.
    pub spot: Option<Spot>,
    /// `None` if it had too many twins to count.
    pub turn: Option<Turn>,
}

/// In thousandths of a unit.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Spot(pub i64, pub i64, pub i64);

/// A place in the order of spawning, counted from 0.
#[derive(Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Turn {
    pub index: usize,
    pub among: usize,
}

/// Types are named by their paths, and values are RON.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Change {
    Set {
        component: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        asset: Option<String>,
        field: String,
        value: String,
    },
    Insert {
        component: String,
        /// `None` is the type's default.
        value: Option<String>,
    },
    Remove {
        component: String,
    },
    Move {
        to: Option<Seat>,
        /// For an added entity, which the scene holds as it stood in the world.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        transform: Option<Transform>,
    },
    Disable,
    Enable,
    Delete,
}

/// A place among an entity's children.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Seat {
    pub parent: Subject,
    pub index: usize,
}

impl Record {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// `Err` says what is wrong with the file.
    pub fn read(bytes: &[u8]) -> Result<Self, String> {
        let text = crate::text::decode(bytes);
        let first_line = text.lines().next().ok_or("it is empty")?;
        let version = first_line
            .strip_prefix(VERSION_LINE)
            .and_then(|rest| rest.trim().parse::<u64>().ok());
        match version {
            Some(newer) if newer > VERSION => {
                Err(format!("its format {newer} needs a newer Vantage"))
            }
            _ => ron::from_str(&text).map_err(|error| format!("it is damaged at {error}")),
        }
    }

    pub fn to_text(&self) -> Result<String, ron::Error> {
        let style = ron::ser::PrettyConfig::default().depth_limit(2);
        Ok(format!(
            "{VERSION_LINE}{VERSION}\n{}\n",
            ron::ser::to_string_pretty(self, style)?
        ))
    }
}

impl Subject {
    pub fn label(&self) -> String {
        match self {
            Self::Resource => String::new(),
            Self::Added(_) => "an added entity".into(),
            Self::Entity(Sighting { path, turn, .. }) => match turn.filter(|turn| turn.among > 1) {
                Some(Turn { index, among }) => format!(
                    "{} ({} of {among})",
                    path.join("/"),
                    index.saturating_add(1)
                ),
                None => path.join("/"),
            },
        }
    }
}

impl Change {
    /// The field that it sets, on no entity in particular.
    pub(super) fn address(&self) -> Option<Address> {
        let Self::Set {
            component,
            asset,
            field,
            ..
        } = self
        else {
            return None;
        };
        Some(Address {
            entity: Vec::new(),
            naming: Naming::Present,
            component: component.clone(),
            asset: asset.clone(),
            field: field.clone(),
        })
    }
}

impl Entry {
    /// Such as "Hero Transform.translation.x = 5.0" or "Delete Brick (3 of 40)".
    pub fn label(&self) -> String {
        let subject = self.of.label();
        match &self.change {
            Change::Set {
                component,
                asset,
                field,
                value,
            } => {
                let owner = ShortName(asset.as_ref().unwrap_or(component));
                let value: String = value.chars().take(80).collect();
                let owner = describe::with_component(&subject, &owner.to_string());
                format!("{owner}{field} = {value}")
            }
            Change::Insert { component, .. } => {
                format!("Add {} to {subject}", ShortName(component))
            }
            Change::Remove { component } => {
                format!("Remove {} from {subject}", ShortName(component))
            }
            Change::Move { to: Some(seat), .. } => {
                format!("Move {subject} under {}", seat.parent.label())
            }
            Change::Move { to: None, .. } => format!("Unparent {subject}"),
            Change::Disable => format!("Disable {subject}"),
            Change::Enable => format!("Enable {subject}"),
            Change::Delete => format!("Delete {subject}"),
        }
    }

    /// What it is made to, and any new parent.
    pub(super) fn subjects(&self) -> impl Iterator<Item = &Subject> {
        let parent = match &self.change {
            Change::Move { to: Some(seat), .. } => Some(&seat.parent),
            _ => None,
        };
        [&self.of].into_iter().chain(parent)
    }

    pub(super) fn subjects_mut(&mut self) -> impl Iterator<Item = &mut Subject> {
        let parent = match &mut self.change {
            Change::Move { to: Some(seat), .. } => Some(&mut seat.parent),
            _ => None,
        };
        [&mut self.of].into_iter().chain(parent)
    }

    pub(super) fn needs_added(&self) -> bool {
        self.subjects()
            .any(|subject| matches!(subject, Subject::Added(_)))
    }
}
