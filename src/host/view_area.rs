//! The part of the window that shows the game, and the way from its points to the game's and back.

use bevy::prelude::*;

/// Where the game's picture is, in logical window coordinates.
#[derive(Resource, Clone, Debug, PartialEq)]
pub enum GameViewArea {
    /// The game draws straight to the window.
    WholeWindow,
    /// The game has the window to itself, but its screen has another size.
    Letterboxed { picture: Rect },
    Scaled {
        picture: Rect,
        /// Menus and other parts of the editor that may lie over the picture.
        covered: Vec<Rect>,
    },
}

impl Default for GameViewArea {
    fn default() -> Self {
        Self::Scaled {
            picture: Rect::default(),
            covered: Vec::new(),
        }
    }
}

impl GameViewArea {
    pub(super) fn is_under(&self, cursor: Option<Vec2>) -> bool {
        match self {
            Self::WholeWindow | Self::Letterboxed { .. } => true,
            Self::Scaled { picture, covered } => cursor.is_some_and(|at| {
                !picture.is_empty()
                    && picture.contains(at)
                    && !covered.iter().any(|rect| rect.contains(at))
            }),
        }
    }

    fn picture(&self) -> Option<Rect> {
        match self {
            Self::Scaled { picture, .. } | Self::Letterboxed { picture } if !picture.is_empty() => {
                Some(*picture)
            }
            _ => None,
        }
    }

    pub(super) fn is_on_a_bar(&self, at: Vec2) -> bool {
        matches!(self, Self::Letterboxed { picture } if !picture.contains(at))
    }

    /// The point of the game's full-size window that is shown at `at`.
    pub(super) fn to_game(&self, at: Vec2, window: Vec2) -> Vec2 {
        self.picture()
            .map_or(at, |picture| (at - picture.min) / picture.size() * window)
    }

    pub(super) fn to_screen(&self, at: Vec2, window: Vec2) -> Vec2 {
        self.picture()
            .map_or(at, |picture| picture.min + at / window * picture.size())
    }
}
