//! The editor's camera and what it shows besides the game.

pub mod colliders;
pub mod draw_modes;
mod first_view;
pub mod framing;
pub mod grid;
pub mod lens;
pub mod manipulate;
pub mod markers;
mod mirror;
pub mod nodes;
pub mod overlays;
pub mod page;
pub mod picking;
pub mod pictures;
pub mod pose;
pub mod rays;
pub mod rig;
pub mod screens;
pub mod settings;
mod silhouette;
pub mod survey;
mod trails;
pub mod unseen;
pub mod up;

use crate::{
    host::{EditorSystems, Interlude},
    index::game_cameras,
};
use bevy::{camera::CameraUpdateSystems, prelude::*};

pub fn plugin(app: &mut App) {
    app.init_resource::<settings::ViewSettings>()
        .init_resource::<game_cameras::GameCameras>()
        .init_resource::<markers::Markers>()
        .init_resource::<draw_modes::DrawModes>()
        .init_resource::<colliders::Colliders>()
        .init_gizmo_group::<overlays::GridLines>()
        .init_gizmo_group::<overlays::Outlines>()
        .init_gizmo_group::<overlays::Highlights>()
        .add_systems(
            Interlude::BeforePostUpdate,
            (
                (
                    game_cameras::list,
                    rig::track,
                    (first_view::place, markers::list).run_if(rig::is_shown),
                )
                    .chain()
                    .in_set(EditorSystems::Observe),
                (
                    pictures::still::advance.run_if(resource_exists::<pictures::still::Still>),
                    pictures::animation::advance
                        .run_if(resource_exists::<pictures::animation::Filming>),
                    rig::present,
                    mirror::copy_game_settings,
                    overlays::configure,
                )
                    .chain()
                    .in_set(EditorSystems::Present),
            ),
        )
        .add_systems(
            PostUpdate,
            (
                grid::draw,
                overlays::draw_frusta,
                overlays::draw_lights,
                silhouette::draw,
                draw_modes::draw_bounds.run_if(|modes: Res<draw_modes::DrawModes>| modes.bounds),
                draw_modes::draw_flat_wireframes.run_if(draw_modes::wants_flat_wireframes),
                colliders::draw.run_if(|modes: Res<draw_modes::DrawModes>| modes.colliders),
            )
                .chain()
                .after(TransformSystems::Propagate)
                .after(CameraUpdateSystems)
                .run_if(rig::is_shown),
        )
        .add_systems(PostUpdate, trails::draw.run_if(rig::is_shown));
}
