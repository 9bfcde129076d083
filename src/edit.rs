//! The one way to change the world: everything queues an [`Edit`], and one system applies it and
//! records its inverse.

pub mod animation;
mod apply;
pub mod changes;
mod cloning;
pub mod components;
mod deselecting;
pub mod duplicate;
pub mod effort;
pub mod entities;
pub mod error;
pub mod field;
mod guards;
pub mod history;
pub mod limits;
mod linked;
pub mod naming;
pub mod op;
pub mod origins;
pub mod parking;
mod physics;
mod reloading;
pub mod render_errors;
pub mod reshaping;
pub mod selection;
pub mod slot;
pub mod switching;
mod tending;

use crate::host::{EditorSystems, Interlude};
use bevy::prelude::*;

pub fn plugin(app: &mut App) {
    app.init_resource::<history::EditQueue>()
        .init_resource::<history::History>()
        .init_resource::<selection::Selection>()
        .init_resource::<parking::Fading>()
        .init_resource::<changes::Changes>()
        .init_resource::<naming::TakenNames>()
        .init_resource::<origins::Origins>()
        .init_resource::<crate::scene::root_order::RootOrder>()
        .init_resource::<duplicate::CopiedEntities>()
        .add_systems(
            Interlude::BeforeFirst,
            (parking::finish_fading, reloading::notice_reloads).before(crate::host::HostSystems),
        )
        .add_systems(
            Interlude::BeforePostUpdate,
            (
                (deselecting::forget_the_gone, changes::defend).in_set(EditorSystems::Observe),
                (
                    history::apply_queue,
                    deselecting::forget_the_gone,
                    render_errors::watch,
                )
                    .chain()
                    .in_set(EditorSystems::Apply),
            ),
        );
}
