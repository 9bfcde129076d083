//! What a save does with each component of an archetype. Only what is known to be computed goes in
//! silence.

use crate::{
    engine,
    scene::{
        encode::{self, Loss},
        plugin::VantageSceneRoot,
    },
    value::{self, End},
};
use bevy::{
    camera::CameraMainTextureUsages,
    core_pipeline::{Core2d, Core3d},
    ecs::{
        component::{ComponentId, ComponentInfo},
        observer::ObservedBy,
        schedule::ScheduleLabel,
    },
    mesh::{morph::MeshMorphWeights, skinning::SkinnedMesh},
    pbr::deferred::PbrDeferredLightingDepthId,
    prelude::*,
    reflect::{ReflectCloneError, TypeRegistry},
    render::{batching::NoAutomaticBatching, camera::CameraRenderGraph},
};
use std::{any::TypeId, borrow::Cow};

pub struct Column {
    pub id: ComponentId,
    pub type_path: Cow<'static, str>,
    pub treatment: Treatment,
}

pub enum Treatment {
    Write(Box<Writing>),
    /// It is named as lost, wherever `applies` holds.
    Name {
        loss: Loss,
        applies: fn(EntityRef) -> bool,
    },
}

pub struct Writing {
    pub access: ReflectComponent,
    pub end: Option<End>,
    pub hides_entities: bool,
    pub ignored_field: Option<Cow<'static, str>>,
}

/// Those of `sample`'s archetype that a save has anything to do with.
pub fn of(world: &World, registry: &TypeRegistry, sample: EntityRef) -> Vec<Column> {
    let ids = sample.archetype().components().iter();
    let infos = Vec::from_iter(ids.filter_map(|id| world.components().get_info(*id)));
    let access = |info: &ComponentInfo| registry.get_type_data::<ReflectComponent>(info.type_id()?);
    let is_reflected =
        |id| (world.components().get_info(id)).is_some_and(|it| access(it).is_some());
    let comes_with_another_loss = |info: &ComponentInfo| {
        let mut lost = infos.iter().filter(|other| access(other).is_none());
        !engine::is_game_or_library(&info.name())
            && lost.any(|other| (other.required_components().iter_ids()).any(|id| id == info.id()))
    };
    let columns = infos.iter().filter_map(|info| {
        let (name, end) = (info.name(), End::of(world, info.id()));
        let known = info.type_id().and_then(|id| registry.get_type_info(id));
        let named = |loss| Treatment::Name {
            loss,
            applies: |_| true,
        };
        let treatment = match (access(info), end) {
            _ if !engine::is_storable(&name) => set_by_hand(info.type_id()?)?,
            _ if info.type_id() == Some(TypeId::of::<VantageSceneRoot>()) => named(Loss::Part(
                "its link to its scene, whose entities are saved as plain ones".into(),
            )),
            _ if engine::is_editor(&name) => return None,
            // That end is named, and this one follows from it.
            (_, Some(End::Target { source, .. })) if !is_reflected(source) => return None,
            (None, Some(End::Target { .. })) => {
                info.drop()?;
                named(Loss::Part("its order, since it is not reflected".into()))
            }
            (None, _) if comes_with_another_loss(info) => return None,
            (None, _) => named(Loss::All(why_unreflected(&name, known.is_some()).into())),
            (Some(_), _)
                if !registry
                    .get(info.type_id()?)
                    .is_some_and(value::can_rebuild) =>
            {
                named(Loss::All("reflection could not build it again".into()))
            }
            (Some(access), end) => Treatment::Write(Box::new(Writing {
                access: access.clone(),
                end,
                hides_entities: encode::may_hide_entities(info.type_id()?, registry),
                ignored_field: ignored_field(access.reflect(sample)?, registry),
            })),
        };
        Some(Column {
            id: info.id(),
            type_path: known.map_or_else(|| name.to_string().into(), |it| it.type_path().into()),
            treatment,
        })
    });
    columns.collect()
}

fn why_unreflected(path: &str, is_registered: bool) -> &'static str {
    match (engine::is_game_or_library(path), is_registered) {
        (_, false) if path.contains('<') => {
            "it is generic, and so needs register_type as well as #[reflect(Component)]"
        }
        (false, _) => "Bevy does not reflect it as a component",
        (true, true) => "it lacks #[reflect(Component)]",
        (true, false) => "it lacks #[derive(Reflect)] or #[reflect(Component)]",
    }
}

/// Components that the engine fills in, but that a game may also set.
fn set_by_hand(type_id: TypeId) -> Option<Treatment> {
    fn case<C: Component>(
        what: &'static str,
        applies: fn(EntityRef) -> bool,
    ) -> (TypeId, Treatment) {
        let loss = Loss::Part(what.into());
        (TypeId::of::<C>(), Treatment::Name { loss, applies })
    }
    let cases = [
        case::<ObservedBy>("its observers, since they are code", |entity| {
            (entity.get::<ObservedBy>()).is_some_and(|observers| !observers.get().is_empty())
        }),
        case::<GlobalTransform>("its place, since it has no Transform", |entity| {
            !entity.contains::<Transform>()
                && entity.get::<GlobalTransform>() != Some(&GlobalTransform::IDENTITY)
        }),
        case::<NoAutomaticBatching>("all of it, since Bevy does not reflect it", |entity| {
            !entity.contains::<SkinnedMesh>() && !entity.contains::<MeshMorphWeights>()
        }),
        case::<PbrDeferredLightingDepthId>("all of it, since Bevy does not reflect it", |entity| {
            (entity.get::<PbrDeferredLightingDepthId>())
                .is_some_and(|id| id.get() != PbrDeferredLightingDepthId::default().get())
        }),
        case::<CameraMainTextureUsages>("its own usages, which Bevy cannot write", |entity| {
            (entity.get::<CameraMainTextureUsages>())
                .is_some_and(|usages| usages.0 != CameraMainTextureUsages::default().0)
        }),
        case::<CameraRenderGraph>("its own schedule, which Bevy cannot write", |entity| {
            (entity.get::<CameraRenderGraph>())
                .is_some_and(|graph| ![Core2d.intern(), Core3d.intern()].contains(&graph.0))
        }),
    ];
    let mut cases = cases.into_iter();
    cases.find_map(|(id, treatment)| (id == type_id).then_some(treatment))
}

/// An ignored field that is cloned counts only where `vantage reflect` has marked it. By hand, `clone` says that it is not missed.
pub fn ignored_field(value: &dyn Reflect, registry: &TypeRegistry) -> Option<Cow<'static, str>> {
    if let Some(fields) = value::marked_type(value.type_id(), registry) {
        return Some(format!("{fields}, which reflection ignores").into());
    }
    let Err(ReflectCloneError::FieldNotCloneable {
        field,
        container_type_path,
        ..
    }) = value.reflect_clone()
    else {
        return None;
    };
    let container = registry.get_with_type_path(&container_type_path)?;
    let is_written = container.contains::<ReflectSerialize>();
    (!is_written && !engine::is_engine(&container_type_path))
        .then(|| format!("the field `{field}`, since it has #[reflect(ignore)]").into())
}
