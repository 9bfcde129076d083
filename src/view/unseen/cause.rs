//! What can be said of a thing that the player does not see. None of it may contain "in view", by
//! which a reader of the log tells the things that are seen.

use super::fix::Fix;
use crate::index::describe;
use bevy::prelude::*;
use std::fmt;

/// Where in the hierarchy the cause lies.
#[derive(Debug)]
pub enum Holder {
    Itself,
    Parent(String),
    Ancestor(String),
}

impl Holder {
    pub fn new(world: &World, entity: Entity, holder: Entity) -> Self {
        match crate::index::tree::parent(world, entity) {
            _ if holder == entity => Self::Itself,
            parent if parent == Some(holder) => Self::Parent(describe::exact_label(world, holder)),
            _ => Self::Ancestor(describe::exact_label(world, holder)),
        }
    }
}

impl fmt::Display for Holder {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Itself => write!(out, "It"),
            Self::Parent(name) => write!(out, "Its parent {name}"),
            Self::Ancestor(name) => write!(out, "Its ancestor {name}"),
        }
    }
}

#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Side {
    #[error("to the left")]
    Left,
    #[error("to the right")]
    Right,
    #[error("above")]
    Above,
    #[error("below")]
    Below,
    #[error("just past the edge")]
    Edge,
}

/// A camera or another entity is given by its label.
#[derive(Debug, thiserror::Error)]
pub enum Cause {
    #[error("It has nothing to draw: no mesh, sprite, text or UI node")]
    NothingToDraw,
    #[error("{0} is disabled")]
    Disabled(Holder),
    #[error("{0} is hidden")]
    Hidden(Holder),
    #[error("{0} has no Transform, so it is not drawn where its own says")]
    NoTransform(Holder),
    #[error("{0} has no Visibility, so showing and hiding do not reach it")]
    NoVisibility(Holder),
    #[error("{0} has a scale of zero")]
    ZeroScale(Holder),
    #[error("{0} has NaN or an infinity in its transform")]
    NotFinite(Holder),

    #[error("It has no mesh")]
    NoMesh,
    #[error("Its mesh has no vertices")]
    EmptyMesh,
    #[error("It has no material")]
    NoMaterial,
    #[error("It has no image")]
    NoImage,
    #[error("Its text is empty")]
    EmptyText,
    #[error("Its {what} {path} is still loading")]
    Loading { what: &'static str, path: String },
    #[error("Its {what} {path} has failed to load: {why}")]
    Failed {
        what: &'static str,
        path: String,
        why: String,
    },
    #[error("It has no {0}: the handle leads to no asset")]
    Dangling(&'static str),
    #[error("Its {0} has an alpha of zero")]
    ZeroAlpha(&'static str),
    #[error("Its material's alpha is below the cutoff of its mask")]
    MaskedOut,

    #[error("The game has no active camera")]
    NoCamera,
    #[error("No active camera draws it: {0} is switched off")]
    CameraOff(String),
    #[error("It needs a {needed}, and {camera} is a camera of the wrong kind")]
    WrongKind {
        needed: &'static str,
        camera: String,
    },
    #[error("It is on render {own}, and {camera} draws {cameras}")]
    OtherLayers {
        own: String,
        camera: String,
        cameras: String,
    },

    #[error("The camera, {0}, has NaN or a scale of zero in its transform")]
    BrokenCamera(String),
    #[error("It is behind the camera, {0}")]
    Behind(String),
    #[error("It is outside the clipping planes of {0}: nearer than the near one")]
    TooNear(String),
    #[error("It is outside the clipping planes of {0}: beyond the far one")]
    TooFar(String),
    #[error("It is off to a side of what {camera} shows, {side}")]
    OffSide { camera: String, side: Side },
    #[error("It is {distance:.1} from {camera}, outside its visibility range of {start} to {end}")]
    OutOfRange {
        camera: String,
        distance: f32,
        start: f32,
        end: f32,
    },
    #[error("It is smaller than a pixel on the screen")]
    TooSmall,
    #[error("It is thinner than a pixel on the screen, as a flat thing is from its edge")]
    EdgeOn,
    #[error("A later camera, {0}, clears the screen over it")]
    ClearedBy(String),
    #[error("Its surface faces away from {0}, and that side is not drawn")]
    FacesAway(String),
    #[error("It is covered by {0}")]
    Covered(String),
    #[error("It is black for want of light")]
    Unlit,

    #[error("{0} has Display::None")]
    DisplayNone(Holder),
    #[error("{0} is no UI node, so it is not laid out")]
    OutsideLayout(Holder),
    #[error("It has no size: it comes to {:.0}×{:.0}", .0.x, .0.y)]
    NoSize(Vec2),
    #[error("It is clipped away by {0}")]
    Clipped(String),
    #[error("It is off screen, {0}")]
    OffScreen(Side),
}

impl Cause {
    /// How near the thing came to being seen.
    pub fn progress(&self) -> u8 {
        match self {
            Self::Unlit => 6,
            Self::Covered(_) => 5,
            Self::FacesAway(_) | Self::ClearedBy(_) => 4,
            Self::TooSmall | Self::EdgeOn | Self::Clipped(_) => 3,
            Self::OffSide { .. } | Self::OffScreen(_) => 2,
            Self::Behind(_) | Self::TooNear(_) | Self::TooFar(_) => 1,
            _ => 0,
        }
    }

    pub fn mended_by(self, fix: impl Into<Option<Fix>>) -> Finding {
        Finding::Cause(self, fix.into().map(Box::new))
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Doubt {
    #[error("a custom shader draws it, and nothing else hides it")]
    CustomShader,
    #[error("it is drawn by a library or the game itself, and is not hidden")]
    OwnRenderer,
    #[error("its image is transparent at each point that was tried")]
    ClearImage,
    #[error("there are too many triangles to find out whether it is covered")]
    TooMuchWork,
    #[error("its size is not known")]
    NoBounds,
    #[error("{0} is in the way, and may or may not cover it")]
    MaybeCovered(String),
    #[error("only {0} draws it, to an image that the player may not be shown")]
    OffScreenCamera(String),
    #[error("the player sees none of the {tried} or so parts that were tried, out of {count}")]
    TooManyParts { tried: usize, count: usize },
}

/// What ends an examination short of "seen".
pub enum Finding {
    Cause(Cause, Option<Box<Fix>>),
    Doubt(Doubt),
}

impl Finding {
    pub fn progress(&self) -> u8 {
        match self {
            Self::Cause(cause, _) => cause.progress(),
            // What a camera draws to an image says less than why the player's own does not show it.
            Self::Doubt(Doubt::OffScreenCamera(_)) => 0,
            Self::Doubt(_) => u8::MAX,
        }
    }
}

impl From<Cause> for Finding {
    fn from(cause: Cause) -> Self {
        Self::Cause(cause, None)
    }
}

impl From<Doubt> for Finding {
    fn from(doubt: Doubt) -> Self {
        Self::Doubt(doubt)
    }
}
