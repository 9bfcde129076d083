//! The comments that people write in a scene file, and where each belongs.

use super::syntax::Parser;
use bevy::prelude::*;

/// Those of one entity, asset or edit of a model, or of the file around them.
#[derive(Component, Clone, Debug, Default)]
pub struct Comments(pub Vec<Comment>);

#[derive(Clone, Debug)]
pub struct Comment {
    pub place: Place,
    /// With its `//`, or its `/*` and `*/`.
    pub text: String,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Place {
    Above,
    /// Beside the component or resource of this type path.
    AtEntry(String),
    /// Within its value.
    InEntry(String),
    AfterEntries,
    AfterEntities,
    AtTheEnd,
}

impl Comments {
    /// Takes all that the parser has passed.
    pub fn take(&mut self, parser: &mut Parser, place: impl Fn() -> Place) {
        self.add(parser.take_comments(|_| true), place);
    }

    /// Takes those that stand at the end of the last item's line, and so are about that.
    pub fn take_trailing(&mut self, parser: &mut Parser, place: impl Fn() -> Place) {
        self.add(parser.take_comments(|is_after_code| is_after_code), place);
    }

    fn add(&mut self, texts: Vec<&str>, place: impl Fn() -> Place) {
        for text in texts {
            self.0.push(Comment {
                place: place(),
                text: text.into(),
            });
        }
    }
}
