//! Whether the player sees a UI node.

use super::{
    blockers,
    cameras::{self, Viewer},
    cause::{Cause, Doubt, Finding, Holder, Side},
    fix::Fix,
    lineage::{self, blame},
    looks, wiping,
};
use crate::{
    edit::field::Owner,
    index::{describe, tree},
};
use bevy::{image::TRANSPARENT_IMAGE_HANDLE, prelude::*, text::EditableText, ui::CalculatedClip};

/// Whether it draws something that is neither text nor an image.
fn is_decorated(node: EntityRef) -> bool {
    let shows = |color: Color| color.alpha() > 0.0;
    let has_border = node
        .get::<ComputedNode>()
        .is_some_and(|it| it.border() != BorderRect::ZERO);
    node.get::<BackgroundColor>().is_some_and(|it| shows(it.0))
        || has_border
            && node
                .get::<BorderColor>()
                .is_some_and(|it| !it.is_fully_transparent())
        || node.get::<Outline>().is_some_and(|it| shows(it.color))
        || node.contains::<BackgroundGradient>()
        || node.contains::<BorderGradient>()
        || node.contains::<BoxShadow>()
        || node.contains::<ViewportNode>()
        || node.contains::<EditableText>()
}

pub fn has_looks(world: &World, node: EntityRef) -> bool {
    is_decorated(node)
        || node.contains::<Text>()
        || node.contains::<ImageNode>()
        || looks::has_material(world, node)
}

fn check_looks(world: &World, node: EntityRef) -> Result<(), Finding> {
    if let Some(picture) = node.get::<ImageNode>() {
        looks::asset(world, "image", picture.image.id())?;
    }
    match node.get::<ImageNode>() {
        _ if is_decorated(node) || looks::has_material(world, node) => Ok(()),
        Some(picture) if picture.image == TRANSPARENT_IMAGE_HANDLE => Err(Cause::NoImage.into()),
        Some(picture) => looks::check_alpha(
            "image's colour",
            picture.color,
            Owner::component::<ImageNode>(node.id()),
            "color",
        ),
        None if node.contains::<Text>() => looks::check_text(world, node.id()),
        None => {
            let color = node.get::<BackgroundColor>().map_or(Color::NONE, |it| it.0);
            looks::check_alpha(
                "background",
                color,
                Owner::component::<BackgroundColor>(node.id()),
                "0",
            )
        }
    }
}

/// Whether it takes part in the layout at all.
pub fn check_layout(world: &World, entity: Entity) -> Result<(), Finding> {
    let line = || lineage::line(world, entity);
    let undisplayed = line().filter(|each| {
        world
            .get::<Node>(*each)
            .is_some_and(|it| it.display == Display::None)
    });
    blame(
        world,
        entity,
        undisplayed.last(),
        Cause::DisplayNone,
        Fix::Display,
    )?;
    let having =
        |test: fn(&UiTransform) -> bool| line().find(|each| world.get(*each).is_some_and(test));
    let not_finite = having(|it| !it.scale.is_finite() || !it.rotation.is_finite());
    blame(
        world,
        entity,
        not_finite,
        Cause::NotFinite,
        Fix::MendTransform,
    )?;
    let collapsed = having(|it| it.scale.cmpeq(Vec2::ZERO).any());
    blame(
        world,
        entity,
        collapsed,
        Cause::ZeroScale,
        Fix::MendTransform,
    )
}

fn viewer_of(world: &mut World, entity: Entity) -> Result<Viewer, Finding> {
    let camera = world
        .get::<ComputedUiTargetCamera>(entity)
        .and_then(ComputedUiTargetCamera::get);
    let camera = camera
        .filter(|camera| world.get::<Camera>(*camera).is_some())
        .ok_or(Cause::NoCamera)?;
    let viewer = Viewer::all(world)
        .into_iter()
        .find(|it| it.listed.entity == camera);
    viewer.ok_or_else(|| cameras::switched_off(world, camera))
}

pub fn check(world: &mut World, entity: Entity, whole: Entity) -> Result<(), Finding> {
    check_layout(world, entity)?;
    let node = world.get_entity(entity).map_err(|_| Cause::NothingToDraw)?;
    let size = node
        .get::<ComputedNode>()
        .map(|it| it.size() * it.inverse_scale_factor())
        .unwrap_or_default();
    let has_size = size.min_element() > 0.0;
    if !has_size
        && let Some(other) =
            tree::ancestors(world, entity).find(|it| world.get::<Node>(*it).is_none())
    {
        return Err(Cause::OutsideLayout(Holder::new(world, entity, other)).into());
    }
    let is_custom = looks::has_material(world, node);
    // Text and images get their size from what may be missing. A bare node lacks a size first of all.
    let (looks, is_bare) = (check_looks(world, node), !has_looks(world, node));
    let viewer = viewer_of(world, entity)?;
    if has_size || !is_bare {
        looks?;
    }
    if !has_size {
        return Err(Cause::NoSize(size).into());
    }
    let area = shown_area(world, entity, &viewer)?;
    wiping::check(world, &viewer, area)?;
    check_uncovered(world, entity, whole, &viewer, area)?;
    match is_custom {
        true => Err(Doubt::CustomShader.into()),
        false => viewer.check_reaches_player(world),
    }
}

/// What its clipping ancestors and the screen leave of it, in logical pixels of the camera's target.
fn shown_area(world: &World, entity: Entity, viewer: &Viewer) -> Result<Rect, Finding> {
    let node = world
        .get::<ComputedNode>(entity)
        .zip(world.get::<UiGlobalTransform>(entity));
    let (half, placed) = node
        .map(|(node, placed)| (node.size() / 2.0, placed))
        .ok_or(Doubt::NoBounds)?;
    let corners = [half, -half, half.with_x(-half.x), half.with_y(-half.y)]
        .map(|it| placed.transform_point2(it));
    let mut area = corners
        .into_iter()
        .fold(Rect::EMPTY, |area, corner| area.union_point(corner));
    if area.size().max_element() < 1.0 {
        return Err(Cause::TooSmall.into());
    }
    if let Some(clip) = world.get::<CalculatedClip>(entity) {
        area = area.intersect(clip.clip);
    }
    if area.is_empty() {
        let clips = |above: &Entity| {
            world
                .get::<Node>(*above)
                .is_some_and(|it| !it.overflow.is_visible())
        };
        let clipper = tree::ancestors(world, entity).find(clips).unwrap_or(entity);
        return Err(Cause::Clipped(describe::exact_label(world, clipper)).into());
    }
    let (viewport, scale) = (
        viewer.viewport(),
        viewer.camera.target_scaling_factor().unwrap_or(1.0),
    );
    let area = Rect::from_corners(
        viewport.min + area.min / scale,
        viewport.min + area.max / scale,
    );
    Err(Cause::OffScreen(match () {
        () if area.max.x <= viewport.min.x => Side::Left,
        () if area.min.x >= viewport.max.x => Side::Right,
        () if area.max.y <= viewport.min.y => Side::Above,
        () if area.min.y >= viewport.max.y => Side::Below,
        () => return Ok(area.intersect(viewport)),
    })
    .into())
}

fn check_uncovered(
    world: &mut World,
    entity: Entity,
    whole: Entity,
    viewer: &Viewer,
    area: Rect,
) -> Result<(), Finding> {
    let mut later = Viewer::all(world);
    later.retain(|other| other.draws_over(viewer));
    let blockers: Option<Vec<_>> = blockers::points_within(area)
        .map(|at| {
            let own = blockers::in_ui(world, viewer, at, Some(entity), whole);
            let others = later
                .iter()
                .filter_map(|each| blockers::in_ui(world, each, at, None, whole));
            others.chain(own).max_by_key(|blocker| blocker.opacity)
        })
        .collect();
    blockers::conclude(world, &blockers.unwrap_or_default())
}
