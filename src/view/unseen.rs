//! Whether the player sees an entity, and why not. It is judged by the game's cameras alone.
//!
//! The questions come in the order in which the engine would give up on drawing it.

mod blockers;
mod cameras;
pub mod cause;
mod cover;
pub mod fix;
mod light;
mod lineage;
mod looks;
mod placement;
mod surfaces;
mod ui_nodes;
mod wiping;

use crate::{
    edit::selection::Selection,
    index::{describe, game_cameras::Dimension, presence, tree},
    notices::{Severity, notify},
    scene::model,
};
use bevy::{camera::visibility::VisibilityClass, prelude::*};
use cameras::Viewer;
use cause::{Cause, Doubt, Finding};
use cover::Inquiry;
use fix::Fix;
use std::fmt;

/// Of a model or a group. One that is seen ends the search, so this bounds the work for one that is not.
const MOST_PARTS: usize = 64;
/// For the command, whose answers are read one by one.
const MOST_REPORTED: usize = 200;

pub struct Answer {
    pub verdict: Verdict,
    /// The name of the part that the verdict is about, if that is not the entity itself.
    part: Option<String>,
    pub fix: Option<Fix>,
}

#[derive(Debug)]
pub enum Verdict {
    /// With a fault that does not hide it, if it has one.
    Seen(Option<Cause>),
    Unseen(Cause),
    Unsure(Doubt),
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match &self.verdict {
            Verdict::Seen(None) => write!(out, "It is in view of the player")?,
            Verdict::Seen(Some(fault)) => write!(out, "It is in view of the player. {fault}")?,
            Verdict::Unseen(cause) => write!(out, "{cause}")?,
            Verdict::Unsure(doubt) => write!(out, "Vantage cannot tell: {doubt}")?,
        }
        match &self.part {
            Some(part) => write!(out, " (judged by its part {part})."),
            None => write!(out, "."),
        }
    }
}

impl From<Finding> for Answer {
    fn from(finding: Finding) -> Self {
        let (verdict, fix) = match finding {
            Finding::Cause(cause, fix) => (Verdict::Unseen(cause), fix.map(|fix| *fix)),
            Finding::Doubt(doubt) => (Verdict::Unsure(doubt), None),
        };
        Self {
            verdict,
            part: None,
            fix,
        }
    }
}

/// It changes nothing: `&mut` is for building queries.
pub fn examine(world: &mut World, entity: Entity) -> Answer {
    let entity = text_root(world, entity);
    let alone = lineage::check(world, entity)
        .and_then(|()| ui_nodes::check_layout(world, entity))
        .and_then(|()| model_has_loaded(world, entity));
    let mut answer = match alone {
        Err(finding) => return finding.into(),
        Ok(()) if draws_itself(world, entity) => judge(world, entity, &mut Inquiry::about(entity)),
        Ok(()) => judge_parts(world, entity),
    };
    if let Verdict::Seen(fault) = &mut answer.verdict
        && let Err(Finding::Cause(cause, fix)) = lineage::check_links(world, entity)
    {
        (*fault, answer.fix) = (Some(cause), fix.map(|fix| *fix));
    }
    answer
}

/// Logs the answer for each selected entity, as `NAME: answer`.
pub fn report(world: &mut World) {
    let selected = world.resource::<Selection>().entities().to_vec();
    let reported = selected.iter().take(MOST_REPORTED);
    let labels: Vec<_> = reported.map(|it| describe::label(world, *it)).collect();
    let mut lines = Vec::new();
    for (entity, label) in selected.iter().zip(&labels) {
        let label = match labels.iter().filter(|other| *other == label).count() {
            1 => label.clone(),
            _ => describe::exact_label(world, *entity),
        };
        let line = format!("{label}: {}", examine(world, *entity));
        info!("{line}");
        lines.push(line);
    }
    let text = match (lines.len(), selected.len()) {
        (1, _) => lines.concat(),
        (count, all) if count == all => format!("The Log panel has the {count} answers."),
        (count, all) => format!("The Log panel has the answers for {count} of the {all} entities."),
    };
    notify(world, Severity::Info, text);
}

/// A span is drawn as part of the text above it.
fn text_root(world: &World, entity: Entity) -> Entity {
    let mut line = std::iter::once(entity).chain(tree::ancestors(world, entity));
    line.find(|each| world.get::<TextSpan>(*each).is_none())
        .unwrap_or(entity)
}

fn model_has_loaded(world: &World, entity: Entity) -> Result<(), Finding> {
    model::handle_of(world, entity).map_or(Ok(()), |model| {
        looks::check_load(world, "model", model.id())
    })
}

fn dimension_of(entity: EntityRef) -> Option<Dimension> {
    let is_flat =
        entity.contains::<Mesh2d>() || entity.contains::<Sprite>() || entity.contains::<Text2d>();
    (entity.contains::<Mesh3d>().then_some(Dimension::Three)).or(is_flat.then_some(Dimension::Two))
}

/// A UI node that only lays out others does not.
fn draws_itself(world: &World, entity: Entity) -> bool {
    world
        .get_entity(entity)
        .is_ok_and(|it| match it.contains::<Node>() {
            true => ui_nodes::has_looks(world, it) || tree::children(world, entity).is_empty(),
            false => dimension_of(it).is_some(),
        })
}

fn judge(world: &mut World, entity: Entity, inquiry: &mut Inquiry) -> Answer {
    let dimension = world.get_entity(entity).ok().and_then(dimension_of);
    let outcome = lineage::check(world, entity).and_then(|()| match dimension {
        Some(dimension) if world.get::<Node>(entity).is_none() => {
            check_shape(world, entity, inquiry, dimension)
        }
        _ => ui_nodes::check(world, entity, inquiry.whole),
    });
    match outcome {
        Ok(()) => Answer {
            verdict: Verdict::Seen(None),
            part: None,
            fix: None,
        },
        Err(finding) => finding.into(),
    }
}

fn check_shape(
    world: &mut World,
    entity: Entity,
    inquiry: &mut Inquiry,
    dimension: Dimension,
) -> Result<(), Finding> {
    lineage::check_placing(world, entity, dimension)?;
    let looks = looks::check(world, entity)?;
    let mut findings = Vec::new();
    for viewer in cameras::for_shape(world, entity, dimension)? {
        match check_through(world, entity, inquiry, &viewer, looks) {
            Ok(()) => return Ok(()),
            Err(finding) => findings.push(finding),
        }
    }
    // The camera that came nearest to showing it has the most to say.
    let nearest = findings.into_iter().rev().max_by_key(Finding::progress);
    Err(nearest.unwrap_or(Cause::NoCamera.into()))
}

fn check_through(
    world: &mut World,
    entity: Entity,
    inquiry: &mut Inquiry,
    viewer: &Viewer,
    looks: looks::Looks,
) -> Result<(), Finding> {
    let on_screen = placement::check(world, entity, viewer, looks)?;
    wiping::check(world, viewer, on_screen)?;
    cover::check(world, entity, inquiry, viewer, on_screen)?;
    match looks {
        looks::Looks::Custom => return Err(Doubt::CustomShader.into()),
        looks::Looks::Lit => light::check(world, entity, viewer)?,
        looks::Looks::SelfLit => {}
    }
    viewer.check_reaches_player(world)
}

/// A model or a group is seen if any part of it is.
fn judge_parts(world: &mut World, whole: Entity) -> Answer {
    let mut parts = tree::subtree_where(world, whole, |each| presence::is_present(world, each));
    parts.retain(|part| draws_itself(world, *part));
    let (count, mut telling) = (parts.len(), None::<Answer>);
    let mut inquiry = Inquiry::about(whole);
    for part in parts.into_iter().step_by(count.div_ceil(MOST_PARTS).max(1)) {
        let mut answer = judge(world, part, &mut inquiry);
        answer.part = match answer.verdict {
            Verdict::Seen(_) => return answer,
            _ => Some(describe::exact_label(world, part)),
        };
        let progress = |answer: &Answer| match &answer.verdict {
            Verdict::Unseen(cause) => cause.progress(),
            _ => u8::MAX,
        };
        if telling
            .as_ref()
            .is_none_or(|best| progress(&answer) > progress(best))
        {
            telling = Some(answer);
        }
    }
    match telling {
        Some(_) if count > MOST_PARTS => Finding::from(Doubt::TooManyParts {
            tried: MOST_PARTS,
            count,
        })
        .into(),
        Some(answer) => answer,
        None => without_parts(world, whole).into(),
    }
}

fn without_parts(world: &World, entity: Entity) -> Finding {
    let Ok(live) = world.get_entity(entity) else {
        return Cause::NothingToDraw.into();
    };
    let is_known = matches!(
        describe::Kind::of(live),
        describe::Kind::PointLight | describe::Kind::SpotLight | describe::Kind::DirectionalLight
    );
    let models = tree::subtree(world, entity).into_iter();
    match models
        .take(MOST_PARTS)
        .find_map(|each| model_has_loaded(world, each).err())
    {
        Some(finding) => finding,
        None if looks::has_material(world, live) => Cause::NoMesh.into(),
        None if !is_known
            && live
                .get::<VisibilityClass>()
                .is_some_and(|classes| !classes.is_empty()) =>
        {
            Doubt::OwnRenderer.into()
        }
        None => Cause::NothingToDraw.into(),
    }
}
