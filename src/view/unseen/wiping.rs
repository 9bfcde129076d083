//! Whether a later camera wipes out what an earlier one has drawn.
//!
//! Cameras that are alike in `Hdr` and `Msaa` draw into one texture. With multisampling the later one
//! starts from what is there, whatever its clear colour. Any other has a texture of its own, which it then
//! copies to the target: blended, unless it is the first of its `Hdr` there.

use super::{
    cameras::Viewer,
    cause::{Cause, Finding},
    fix::{Fix, Format},
};
use bevy::{
    camera::{CameraOutputMode, MsaaWriteback},
    prelude::*,
    render::render_resource::BlendState,
};

fn wipes(world: &World, later: &Viewer, earlier: &Viewer, all: &[Viewer]) -> bool {
    let format_of = |viewer: &Viewer| Format::of(world, viewer.listed.entity);
    let format = format_of(later);
    let is_first =
        !(all.iter()).any(|it| later.draws_over(it) && format_of(it).is_hdr == format.is_hdr);
    let is_written_back = format.msaa != Msaa::Off
        && match later.camera.msaa_writeback {
            MsaaWriteback::Off => false,
            MsaaWriteback::Auto => !is_first,
            MsaaWriteback::Always => true,
        };
    let cleared_to = match later.camera.clear_color {
        _ if is_written_back => None,
        ClearColorConfig::Default => world.get_resource::<ClearColor>().map(|color| color.0),
        ClearColorConfig::Custom(color) => Some(color),
        ClearColorConfig::None => None,
    };
    let is_opaque = cleared_to.is_some_and(|color| color.alpha() >= 1.0);
    match later.camera.output_mode {
        _ if cleared_to.is_none() && format == format_of(earlier) => false,
        CameraOutputMode::Write { blend_state, .. } => match blend_state {
            None => is_first || is_opaque,
            Some(BlendState::REPLACE) => true,
            Some(BlendState::ALPHA_BLENDING) => is_opaque,
            Some(_) => false,
        },
        CameraOutputMode::Skip => false,
    }
}

/// `area` is where the viewer shows the thing, in logical pixels of its target.
pub fn check(world: &mut World, viewer: &Viewer, area: Rect) -> Result<(), Finding> {
    let all = Viewer::all(world);
    let wiper = all.iter().find(|later| {
        let wiped = later.viewport().inflate(0.5);
        let is_over_it =
            later.draws_over(viewer) && wiped.contains(area.min) && wiped.contains(area.max);
        is_over_it && wipes(world, later, viewer, &all)
    });
    wiper.map_or(Ok(()), |later| {
        let fix = Fix::StopClearing(later.listed.entity, Format::of(world, viewer.listed.entity));
        Err(Cause::ClearedBy(later.name(world)).mended_by(fix))
    })
}
