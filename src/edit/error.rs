//! Why an edit was refused.

/// Each reads as the end of "Could not …: ".
#[derive(Debug, thiserror::Error)]
pub enum EditError {
    #[error("the game has despawned the entity")]
    EntityGone,
    #[error("the game has despawned its parent")]
    ParentGone,
    #[error("the entity has no {0}")]
    ComponentMissing(String),
    #[error("the asset is no longer loaded")]
    AssetGone,
    #[error("there is no field `{0}`")]
    NoSuchField(String),
    #[error("the field holds a {expected}, not a {given}")]
    WrongType { expected: String, given: String },
    #[error("{0} is not reflected as a component; add #[reflect(Component)] to it")]
    NotReflected(String),
    #[error("{0} cannot be copied, so the change could not be undone")]
    NotCloneable(String),
    #[error("{0} is neither reflected nor cloned, so it would be lost")]
    WouldLose(String),
    #[error("the value is not a finite number")]
    NotFinite,
    #[error("an entity cannot be put under itself or one of its own descendants")]
    ParentCycle,
    #[error("the new parent has a scale of zero")]
    FlatParent,
    #[error("the engine needs {0}")]
    Protected(&'static str),
    #[error("{needed_by} needs {component}; remove that first")]
    Required {
        component: String,
        needed_by: String,
    },
    #[error("{0}")]
    OutOfRange(&'static str),
    #[error("{0}")]
    Other(String),
    #[error(transparent)]
    Insert(#[from] crate::value::InsertError),
}
