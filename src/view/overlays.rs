//! Lines that only the editor's camera sees: frusta, and the reach of lights.

use super::{
    rig::{Attachment, Rig},
    settings::ViewSettings,
};
use crate::{
    edit::selection::Selection,
    host::{capture::Shutter, redirect::Picture},
    index::game_cameras::{Dimension, GameCameras},
};
use bevy::{camera::visibility::RenderLayers, prelude::*};

/// Far above the layers that games use.
pub const LAYER: usize = 251;

/// X, Y and Z, wherever they appear.
pub const AXIS_COLORS: [Color; 3] = [
    Color::srgb_u8(0xFF, 0x33, 0x52),
    Color::srgb_u8(0x8B, 0xDC, 0x00),
    Color::srgb_u8(0x28, 0x90, 0xFF),
];
pub const SELECTED: Color = Color::srgb_u8(0xFF, 0xA0, 0x28);
/// A middle tone, which shows on a light background too.
const FRUSTUM: Color = Color::srgba(0.5, 0.58, 0.7, 0.9);
/// How many selected entities get their lines drawn.
pub(super) const MOST_HIGHLIGHTS: usize = 1000;

/// Lines that the scene can hide.
#[derive(Default, Reflect, GizmoConfigGroup)]
pub struct GridLines;

/// Lines drawn over the scene.
#[derive(Default, Reflect, GizmoConfigGroup)]
pub struct Highlights;

/// The lines of the draw modes, which the game's view never shows.
#[derive(Default, Reflect, GizmoConfigGroup)]
pub struct Outlines;

/// Set on every frame, since games change all gizmo groups at once.
pub(super) fn configure(
    mut store: ResMut<GizmoConfigStore>,
    rig: Res<Rig>,
    cameras: Res<GameCameras>,
    settings: Res<ViewSettings>,
    shutter: Option<Res<Shutter>>,
) {
    let Some(screen) = rig.screen else { return };
    let is_captured = shutter.is_some_and(|shutter| shutter.is_open_on(Picture::Game));
    let layers = match settings.overlays_in_game && !is_captured {
        true => cameras.layers(rig.dimension),
        false => RenderLayers::none(),
    };
    let config = |width: f32, depth_bias| GizmoConfig {
        line: GizmoLineConfig {
            width: width * screen.pixels_per_point,
            ..default()
        },
        depth_bias,
        render_layers: layers.clone().with(LAYER),
        ..default()
    };
    let store = store.bypass_change_detection();
    if let Some((grid, _)) = store.get_config_mut::<GridLines>() {
        // Just enough to win against a floor at the same height.
        *grid = config(1.25, -0.0002);
    }
    if let Some((outlines, _)) = store.get_config_mut::<Outlines>() {
        *outlines = GizmoConfig {
            render_layers: RenderLayers::none().with(LAYER),
            ..config(1.25, -0.97)
        };
    }
    if let Some((highlights, _)) = store.get_config_mut::<Highlights>() {
        // At -1 rounding puts far lines in front of the near plane, where they are cut.
        *highlights = config(1.75, -0.97);
    }
}

pub(super) fn draw_frusta(
    mut lines: Gizmos<GridLines>,
    cameras: Query<(
        Entity,
        &Camera,
        &Projection,
        &GlobalTransform,
        Has<Camera3d>,
    )>,
    rig: Res<Rig>,
    selection: Res<Selection>,
    settings: Res<ViewSettings>,
) {
    for (entity, camera, projection, transform, is_3d) in &cameras {
        let is_selected = selection.contains(entity);
        if is_3d != (rig.dimension == Dimension::Three)
            || rig.attachment == Attachment::LookingThrough(entity)
            || !(is_selected || settings.markers && camera.is_active)
        {
            continue;
        }
        let color = if is_selected { SELECTED } else { FRUSTUM };
        let outline = |depth: f32| {
            let corners = projection.get_frustum_corners(-depth, -depth);
            [0, 1, 2, 3].map(|corner| transform.transform_point(corners[corner].into()))
        };
        if !is_3d {
            lines.lineloop(outline(0.0), color);
            continue;
        }
        let short = 0.14 * transform.translation().distance(rig.lens().position);
        let long = is_selected.then(|| projection.far());
        for (depth, color) in [(Some(short), color), (long, color.with_alpha(0.3))] {
            let Some(far) = depth.map(outline) else {
                continue;
            };
            lines.lineloop(far, color);
            lines.lineloop(outline(0.0), color);
            for (from, to) in outline(0.0).into_iter().zip(far) {
                lines.line(from, to, color);
            }
        }
    }
}

type AnyLight<'a> = AnyOf<(&'a PointLight, &'a SpotLight, &'a DirectionalLight)>;

pub(super) fn draw_lights(
    mut lines: Gizmos<Highlights>,
    lights: Query<(&GlobalTransform, AnyLight)>,
    rig: Res<Rig>,
    selection: Res<Selection>,
) {
    let color = SELECTED.with_alpha(0.55);
    let selected = selection.entities().iter().take(MOST_HIGHLIGHTS);
    for (transform, (point, spot, sun)) in lights.iter_many(selected) {
        let at = transform.translation();
        let Ok(forward) = Dir3::new(transform.affine().transform_vector3(Vec3::NEG_Z)) else {
            continue;
        };
        let facing = Quat::from_rotation_arc(Vec3::NEG_Z, *forward);
        if let Some(point) = point {
            lines.sphere(at, point.range, color).resolution(64);
        }
        if let Some(spot) = spot {
            for (angle, color) in [
                (spot.outer_angle, color),
                (spot.inner_angle, color.with_alpha(0.2)),
            ] {
                let (radius, length) = (spot.range * angle.sin(), spot.range * angle.cos());
                let centre = at + forward * length;
                lines
                    .circle(Isometry3d::new(centre, facing), radius, color)
                    .resolution(64);
                for side in [Vec3::X, Vec3::Y, Vec3::NEG_X, Vec3::NEG_Y] {
                    lines.line(at, centre + facing * side * radius, color);
                }
            }
        }
        if sun.is_some() {
            let lens = rig.lens();
            let length = 140.0 * lens.units_per_point(lens.depth_of(at)).abs();
            lines.arrow(at, at + forward * length, color);
        }
    }
}
