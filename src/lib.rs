//! An editor that lives inside your running Bevy game.
//!
//! ```no_run
//! use bevy::prelude::*;
//! use bevy_vantage::VantagePlugin;
//!
//! App::new()
//!     .add_plugins(DefaultPlugins)
//!     .add_plugins(VantagePlugin::default())
//!     .run();
//! ```
//!
//! A free camera now fills the window, the player's view plays in its corner, and panels edit the
//! live entities. F1 lists the keys, and F11 shows the game alone.
//!
//! # The game does not notice
//!
//! Its systems see the cameras, window, UI layout and time that they would see without the editor.
//! It gets the keyboard and mouse after a click in its view, and Shift+Esc takes them back.
//!
//! # Showing your own types
//!
//! The inspector edits whatever is reflected. Where a type is not, it offers to add the derives
//! for you, as the command `vantage reflect` does. By hand, they are:
//!
//! ```
//! # use bevy::prelude::*;
//! #[derive(Component, Reflect, Default)]
//! #[reflect(Component, Default)]
//! struct Health {
//!     /// Doc comments become tooltips.
//!     points: u32,
//! }
//! ```
//!
//! # Scenes in a shipped game
//!
//! [`VantageScenePlugin`] spawns what the editor saves, and needs no Cargo feature.
//!
//! # Extending the editor
//!
//! [`EditorAppExt`] adds panels, commands and widgets, and rebinds keys. [`Selection`] holds the
//! selected entities, and an [`Edit`] pushed onto the [`EditQueue`] can be undone.

// Private items become reachable with this feature. A build without it checks the real API's docs.
#![cfg_attr(feature = "internals", allow(missing_docs))]

#[cfg(feature = "editor")]
mod edit;
mod engine;
#[cfg(feature = "editor")]
mod extend;
#[cfg(feature = "editor")]
mod files;
#[cfg(feature = "editor")]
mod host;
#[cfg(feature = "editor")]
mod index;
#[cfg(feature = "editor")]
mod macros;
#[cfg(feature = "editor")]
mod notices;
#[cfg(feature = "editor")]
mod platform;
#[cfg(feature = "editor")]
mod plugin;
mod scene;
#[cfg(all(feature = "editor", not(target_arch = "wasm32")))]
mod source;
#[cfg(feature = "editor")]
mod systems;
mod text;
#[cfg(feature = "editor")]
mod timeline;
#[cfg(feature = "editor")]
mod tweaks;
#[cfg(feature = "editor")]
mod ui;
mod value;
#[cfg(feature = "editor")]
mod view;

#[cfg(feature = "editor")]
pub use {
    edit::{
        history::{Edit, EditQueue},
        selection::Selection,
    },
    extend::EditorAppExt,
    files::headless::SceneFile,
    plugin::{VantagePlugin, is_opening_file},
    ui::shell::{command::EditorCommand, shortcut::Shortcut},
};

#[cfg(all(feature = "editor", not(target_arch = "wasm32")))]
pub use source::{
    error::ReflectError,
    progress::ReflectProgress,
    reflect::{report::ReflectReport, run::ReflectRun},
};

pub use scene::{
    error::SceneError,
    plugin::{VantageScene, VantageScenePlugin, VantageSceneReady, VantageSceneRoot},
};

/// The version of egui that panels and widgets are drawn with.
#[cfg(feature = "editor")]
pub use bevy_egui::egui;

/// What this crate's macros name, in a game that may know Bevy by another name.
#[cfg(feature = "editor")]
#[doc(hidden)]
pub mod for_macros {
    pub use bevy::prelude::{App, Vec3};
}

/// Everything that a game is likely to name.
pub mod prelude {
    #[cfg(feature = "editor")]
    pub use crate::{
        Edit, EditQueue, EditorAppExt, EditorCommand, Selection, Shortcut, VantagePlugin,
    };
    pub use crate::{VantageScenePlugin, VantageSceneReady, VantageSceneRoot};
}

/// The private modules, for the project's own tests. Nothing in them is stable.
#[cfg(feature = "internals")]
#[doc(hidden)]
pub mod internals {
    macro_rules! open {
        ($($module:ident),*) => { $(pub mod $module { pub use crate::$module::*; })* };
    }
    open!(
        edit, engine, files, host, index, notices, scene, systems, timeline, tweaks, ui, value,
        view
    );
    #[cfg(not(target_arch = "wasm32"))]
    open!(source);
}
