//! Text that could not be read, with what it meant in its file, so that it can mean the same in another.

use super::{
    document::Entry,
    syntax::{self, Token},
};
use bevy::{
    asset::{AssetPath, uuid::Uuid},
    ecs::entity::MapEntities,
    platform::collections::HashMap,
    prelude::*,
};
use ron::extensions::Extensions;
use std::{any::TypeId, sync::Arc};

#[derive(Clone)]
pub enum Kept<Live> {
    Live(Live),
    Text(Arc<KeptText>),
}

pub struct KeptText {
    pub entries: Vec<Entry>,
    pub context: TextContext,
}

pub type KeptAsset = Kept<UntypedHandle>;
pub type KeptResource = Kept<TypeId>;

/// As a component, it is for the entity's `ForeignComponents` and `Orphans`.
#[derive(Component, Clone, Default)]
pub struct TextContext {
    pub extensions: Extensions,
    /// The id that the entity itself had.
    pub own_id: Option<u64>,
    #[entities]
    pub mentions: Vec<Mention>,
    pub paths: HashMap<String, AssetPath<'static>>,
    pub assets: HashMap<Uuid, KeptAsset>,
    pub stand_ins: Vec<StandIn>,
}

/// A number in the text that was also an entity's id.
#[derive(Clone, Copy, MapEntities)]
pub struct Mention {
    pub id: u64,
    #[entities]
    pub entity: Entity,
}

/// What the entity had, once it was spawned, in place of a component that could not be read.
#[derive(Clone)]
pub struct StandIn {
    /// As the file spells it.
    pub type_path: String,
    pub type_id: TypeId,
    pub value: Option<Arc<dyn Reflect>>,
}

/// What a token may refer to.
pub enum Reference {
    Number(u64),
    Path(String),
    Asset(Uuid),
}

impl Reference {
    pub fn of(token: &Token) -> Option<Self> {
        match token.callee {
            "Path" if token.text.ends_with(['"', '#']) => {
                syntax::unquote(token.text).map(Self::Path)
            }
            "Uuid" if token.text.ends_with(['"', '#']) => {
                syntax::unquote(token.text)?.parse().ok().map(Self::Asset)
            }
            _ if token.text.starts_with(|first: char| first.is_ascii_digit()) => {
                syntax::whole_number(token.text).map(Self::Number)
            }
            _ => None,
        }
    }

    pub fn all_in(entry: &Entry) -> impl Iterator<Item = Self> {
        syntax::tokens(&entry.text).filter_map(|token| Self::of(&token))
    }
}
