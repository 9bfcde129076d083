//! The grid and the axes.

use super::{
    overlays::{AXIS_COLORS, GridLines},
    rig::Rig,
    settings::ViewSettings,
};
use bevy::prelude::*;

const AXIS_REACH: f32 = 100.0;
/// In 2D a cell is never narrower than this many points.
const NARROWEST_CELL: f32 = 24.0;

/// The side of a cell. In 2D it is the 1, 2 or 5 times a power of ten that suits the zoom.
pub fn cell_size(rig: &Rig, settings: &ViewSettings) -> f32 {
    if !rig.is_flat() {
        return settings.cell_size * rig.bearings.scale;
    }
    let least = rig.lens().units_per_point(0.0) * NARROWEST_CELL;
    let decade = 10_f32.powf(least.log10().floor());
    let mut sizes = [1.0, 2.0, 5.0].into_iter().map(|step| step * decade);
    sizes.find(|size| *size >= least).unwrap_or(10.0 * decade)
}

pub(super) fn draw(mut lines: Gizmos<GridLines>, rig: Res<Rig>, settings: Res<ViewSettings>) {
    if !settings.grid {
        return;
    }
    let [red, green, blue, alpha] = settings.grid_color;
    let color = Color::srgba_u8(red, green, blue, alpha);
    let cell = cell_size(&rig, &settings);
    if rig.is_flat() {
        // 2D lines lie over the sprites, so they are fainter.
        return draw_flat(
            &mut lines,
            &rig,
            cell,
            color.with_alpha(color.alpha() * 0.4),
        );
    }
    let reach = settings.grid_cells as f32 * cell;
    let (basis, centre) = (rig.up().basis(), centre(&rig, reach));
    let mut line = |from, to| lines.line(centre + basis * from, centre + basis * to, color);
    // At the origin, the axes are the middle lines.
    let cells = settings.grid_cells as i32;
    let steps = (-cells..=cells).filter(|step| *step != 0 || centre != Vec3::ZERO);
    for at in steps.map(|step| step as f32 * cell) {
        line(vec3(at, 0.0, -reach), vec3(at, 0.0, reach));
        line(vec3(-reach, 0.0, at), vec3(reach, 0.0, at));
    }
    for (axis, color) in Vec3::AXES.into_iter().zip(AXIS_COLORS) {
        let end = axis * (AXIS_REACH * rig.bearings.scale).max(reach);
        lines.line(Vec3::ZERO, end, color.with_alpha(0.85));
        lines.line(Vec3::ZERO, -end, color.with_alpha(0.4));
    }
}

/// The middle of the 3D grid: the origin, or else a round place near the play.
pub fn centre(rig: &Rig, reach: f32) -> Vec3 {
    let play = rig.bearings.centre;
    let height = play.project_onto_normalized(rig.up().vector());
    let rounded_if_far = |part: Vec3| match part.abs().max_element() > 1.5 * reach {
        true => (part / reach).round() * reach,
        false => Vec3::ZERO,
    };
    rounded_if_far(play - height) + rounded_if_far(height)
}

fn draw_flat(lines: &mut Gizmos<GridLines>, rig: &Rig, cell: f32, color: Color) {
    let lens = rig.lens();
    let reach = lens.size.length() / 2.0 * lens.units_per_point(0.0);
    let (low, high) = (lens.position.xy() - reach, lens.position.xy() + reach);
    let first = (low / cell).floor();
    let [x_color, y_color, _] = AXIS_COLORS.map(|color| color.with_alpha(0.6));
    for step in 0..=((2.0 * reach / cell) as u32 + 1).min(1000) {
        let at = (first + step as f32) * cell;
        let (upright, level) = (at.x == 0.0, at.y == 0.0);
        lines.line_2d(
            vec2(at.x, low.y),
            vec2(at.x, high.y),
            if upright { y_color } else { color },
        );
        lines.line_2d(
            vec2(low.x, at.y),
            vec2(high.x, at.y),
            if level { x_color } else { color },
        );
    }
}
