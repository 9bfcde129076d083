//! Which of the floating windows is open.

use bevy::prelude::Resource;

#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialog {
    #[default]
    None,
    Help,
    Preferences,
    Palette,
    OwnScreen,
    Animation,
}
