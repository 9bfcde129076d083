//! Noticing that the interface does not reach the screen, so that the game can have its window back.
//!
//! Each frame of the interface ends with a mark that notes when it is drawn. So any cause is
//! noticed, and those that can be told are named.

use super::{picture, view_area::GameViewArea};
use bevy::{
    camera::NormalizedRenderTarget,
    platform::time::Instant,
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderSystems,
        camera::ExtractedCamera,
        render_phase::TrackedRenderPass,
        render_resource::{CachedPipelineState, PipelineCache, PipelineDescriptor},
        sync_world::RenderEntity,
        view::ExtractedWindows,
    },
    shader::ShaderCacheError,
    window::{PrimaryWindow, RequestRedraw},
};
use bevy_egui::{
    egui,
    render::{
        EGUI_SHADER_HANDLE, EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey,
    },
};
use std::{
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::Duration,
};

/// How many frames in a row may go undrawn for no good reason.
const PATIENCE: u32 = 30;
/// A shader is an asset, and waits its turn behind the game's.
const SHADER_PATIENCE: Duration = Duration::from_secs(30);

/// Why the editor cannot draw.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Fault {
    #[error("its shader does not compile: {0}")]
    Shader(String),
    #[error("the game has despawned or changed the camera that draws its interface")]
    CameraGone,
    #[error("its interface panicked: {0}")]
    Panic(String),
    #[error("the renderer does not run the pass that draws its interface")]
    NeverDrawn,
}

/// Shared by the main world and the render world.
#[derive(Resource, Clone, Default)]
pub struct Watchdog(Arc<Mutex<Watch>>);

#[derive(Default)]
struct Watch {
    camera: Option<Entity>,
    is_expected: bool,
    was_drawn: bool,
    undrawn_since: Option<Instant>,
    frames_missed: u32,
    fault: Option<Fault>,
}

impl Watchdog {
    fn lock(&self) -> MutexGuard<'_, Watch> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn watch_camera(&self, camera: Entity) {
        self.lock().camera = Some(camera);
    }

    pub(super) fn mark(&self, screen: egui::Rect) -> egui::epaint::ClippedShape {
        egui::epaint::ClippedShape {
            clip_rect: screen,
            shape: EguiBevyPaintCallback::new_paint_callback(screen, self.clone()).into(),
        }
    }

    pub(super) fn report(&self, fault: Fault) {
        self.lock().fault = Some(fault);
    }
}

/// Present while the game has its window because the editor cannot draw.
#[derive(Resource)]
pub struct GivenUp;

/// The fault that has been found since the last call, if any.
pub fn take_fault(world: &mut World) -> Option<Fault> {
    let (fault, is_undrawn, camera) = {
        let mut watch = world.resource::<Watchdog>().lock();
        (
            watch.fault.take(),
            watch.undrawn_since.is_some(),
            watch.camera,
        )
    };
    // A game that draws only on demand would otherwise stay black until its next event.
    if is_undrawn {
        world.write_message(RequestRedraw);
    }
    let is_whole =
        |camera| world.get::<Camera>(camera).is_some() && world.get::<Camera2d>(camera).is_some();
    let is_shown = *world.resource::<GameViewArea>() != GameViewArea::WholeWindow;
    (is_shown && !camera.is_some_and(is_whole))
        .then_some(Fault::CameraGone)
        .or(fault)
}

pub(super) fn plugin(app: &mut App) {
    let watchdog = Watchdog::default();
    app.insert_resource(watchdog.clone());
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .insert_resource(watchdog)
            .add_systems(ExtractSchedule, expect_drawing)
            .add_systems(Render, check.in_set(RenderSystems::PrepareBindGroups));
    }
}

fn expect_drawing(
    area: Extract<Res<GameViewArea>>,
    windows: Extract<Query<&Window, With<PrimaryWindow>>>,
    watchdog: Res<Watchdog>,
) {
    watchdog.lock().is_expected = **area != GameViewArea::WholeWindow
        && windows
            .iter()
            .any(|window| window.physical_size().min_element() > 0);
}

fn check(
    watchdog: Res<Watchdog>,
    windows: Res<ExtractedWindows>,
    cameras: Query<&ExtractedCamera>,
    pipelines: Res<PipelineCache>,
    picture: Option<Res<picture::PicturePipeline>>,
) {
    // A window that is minimised or covered has no texture. Nor has one that no camera draws to.
    let is_targeted = cameras.iter().any(|camera| {
        matches!(camera.target, Some(NormalizedRenderTarget::Window(window)) if windows.primary == Some(window.entity()))
    });
    let is_in_sight = (windows.primary.and_then(|window| windows.get(&window)))
        .is_some_and(|window| window.swap_chain_texture_view.is_some() || !is_targeted);
    let mut watch = watchdog.lock();
    let was_drawn = std::mem::take(&mut watch.was_drawn)
        && picture.is_some_and(|picture| picture.is_ready(&pipelines));
    if was_drawn || !watch.is_expected || !is_in_sight {
        (watch.undrawn_since, watch.frames_missed) = (None, 0);
        return;
    }
    let may_still_load = watch
        .undrawn_since
        .get_or_insert_with(Instant::now)
        .elapsed()
        < SHADER_PATIENCE;
    let mut fault = Fault::NeverDrawn;
    for pipeline in pipelines
        .pipelines()
        .filter(|each| is_ours(&each.descriptor))
    {
        match &pipeline.state {
            CachedPipelineState::Ok(_) => {}
            // It waits its turn behind the game's, which can take minutes.
            CachedPipelineState::Creating(_) => return,
            CachedPipelineState::Queued
            | CachedPipelineState::Err(
                ShaderCacheError::ShaderNotLoaded(_)
                | ShaderCacheError::ShaderImportNotYetAvailable,
            ) => {
                if may_still_load {
                    return;
                }
                fault = Fault::Shader(format!("it is not ready after {SHADER_PATIENCE:?}"));
            }
            CachedPipelineState::Err(error) => fault = Fault::Shader(error.to_string()),
        }
    }
    watch.frames_missed += 1;
    if watch.frames_missed == PATIENCE {
        watch.fault = Some(fault);
    }
}

fn is_ours(pipeline: &PipelineDescriptor) -> bool {
    let PipelineDescriptor::RenderPipelineDescriptor(pipeline) = pipeline else {
        return false;
    };
    (pipeline.fragment.as_ref())
        .is_some_and(|fragment| [EGUI_SHADER_HANDLE, picture::SHADER].contains(&fragment.shader))
}

impl EguiBevyPaintCallbackImpl for Watchdog {
    fn update(
        &self,
        _: egui::PaintCallbackInfo,
        _: RenderEntity,
        _: EguiPipelineKey,
        _: &mut World,
    ) {
    }

    fn render<'pass>(
        &self,
        _: egui::PaintCallbackInfo,
        _: &mut TrackedRenderPass<'pass>,
        _: RenderEntity,
        _: EguiPipelineKey,
        _: &'pass World,
    ) {
        self.lock().was_drawn = true;
    }
}
