//! Drawing the 3D meshes otherwise in the editor's view, with no change to their materials.
//!
//! The renderer picks a pipeline for each mesh in each view. For our view each is swapped for a copy
//! with another fragment shader, so skinning, morphing and a material's own vertex shader still apply.

use super::redirect::DrawsTo;
use bevy::{
    asset::uuid_handle,
    pbr::{MeshPipeline, SpecializedMaterialPipelineCache},
    platform::collections::HashMap,
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderSystems,
        camera::DirtySpecializations,
        render_resource::{
            CachedRenderPipelineId, CompareFunction, PipelineCache, PolygonMode,
            RenderPipelineDescriptor,
        },
        renderer::RenderDevice,
        settings::WgpuFeatures,
        view::RetainedViewEntity,
    },
    shader::{ShaderDefVal, ShaderRef},
};
use std::sync::{
    Arc,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

const SHADER: Handle<Shader> = uuid_handle!("b7c41a52-0d6e-4f83-a1c9-58e2d7f3046b");
/// Of middling lightness, so that it shows against a night sky and a white one, and no grey hides it.
pub const WIRE: Color = Color::srgb(0.72, 0.36, 0.82);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Shading {
    /// As the game draws it.
    #[default]
    Lit,
    Wireframe,
    Unlit,
    Normals,
}

/// Shared by the main world and the render world.
#[derive(Resource, Clone, Default)]
pub struct ViewShading {
    pub wanted: Shading,
    passed_over: Arc<AtomicUsize>,
}

impl ViewShading {
    /// How many meshes keep their looks, since their shaders are the game's own.
    pub fn passed_over(&self) -> usize {
        self.passed_over.load(Relaxed)
    }
}

pub fn can_draw_wireframes(world: &World) -> bool {
    world.get_resource().is_some_and(has_line_mode)
}

fn has_line_mode(device: &RenderDevice) -> bool {
    device.features().contains(WgpuFeatures::POLYGON_MODE_LINE)
}

#[derive(Resource, Default)]
struct Swaps {
    view: Option<RetainedViewEntity>,
    shading: Shading,
    /// Whether the view's list of pipelines may hold any of ours.
    is_in_use: bool,
    /// `None` where the shading cannot be had.
    copies: HashMap<(CachedRenderPipelineId, Shading), Option<CachedRenderPipelineId>>,
    originals: HashMap<CachedRenderPipelineId, CachedRenderPipelineId>,
}

pub(super) fn plugin(app: &mut App) {
    let shading = ViewShading::default();
    app.insert_resource(shading.clone());
    if let Some(mut shaders) = app.world_mut().get_resource_mut::<Assets<Shader>>() {
        let shader = Shader::from_wgsl(include_str!("shading.wgsl"), "vantage/shading.wgsl");
        // Only a stale index can be refused, and this id is a UUID.
        shaders.insert(&SHADER, shader).ok();
    }
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .insert_resource(shading)
            .init_resource::<Swaps>()
            .add_systems(ExtractSchedule, extract)
            .add_systems(
                Render,
                (
                    note_change.in_set(RenderSystems::CreateViews),
                    swap.in_set(RenderSystems::PrepareViews)
                        .run_if(|swaps: Res<Swaps>| swaps.is_in_use)
                        .run_if(resource_exists::<SpecializedMaterialPipelineCache>),
                ),
            );
    }
}

type SolidCameras<'w, 's> = Query<'w, 's, Entity, (With<DrawsTo>, With<Camera3d>)>;

fn extract(
    chosen: Extract<Res<ViewShading>>,
    cameras: Extract<SolidCameras>,
    mut shading: ResMut<ViewShading>,
    mut swaps: ResMut<Swaps>,
    device: Res<RenderDevice>,
) {
    // It can be chosen in the 2D view, and a pipeline that the device rejects would end the game.
    shading.wanted = match chosen.wanted {
        Shading::Wireframe if !has_line_mode(&device) => Shading::Lit,
        other => other,
    };
    let camera = cameras.iter().next();
    swaps.view = camera.map(|camera| RetainedViewEntity::new(camera.into(), None, 0));
}

/// The renderer keeps what it has queued for a view until it is told otherwise.
fn note_change(
    shading: Res<ViewShading>,
    mut swaps: ResMut<Swaps>,
    mut dirty: ResMut<DirtySpecializations>,
) {
    if swaps.shading != shading.wanted {
        (swaps.shading, swaps.is_in_use) = (shading.wanted, true);
        dirty.views.extend(swaps.view);
    }
}

fn swap(
    mut swaps: ResMut<Swaps>,
    mut chosen: ResMut<SpecializedMaterialPipelineCache>,
    mut pipelines: ResMut<PipelineCache>,
    meshes: Res<MeshPipeline>,
    status: Res<ViewShading>,
) {
    let Swaps {
        view,
        shading,
        is_in_use,
        copies,
        originals,
    } = &mut *swaps;
    *is_in_use = *shading != Shading::Lit;
    let of_view = view.and_then(|view| chosen.get_mut(&view));
    let mut passed_over = 0;
    for id in of_view.into_iter().flat_map(|all| all.values_mut()) {
        let original = originals.get(id).copied().unwrap_or(*id);
        let copy = *copies.entry((original, *shading)).or_insert_with(|| {
            // One that was queued in this frame has no descriptor to read before that.
            pipelines.process_queue();
            let descriptor = pipelines.get_render_pipeline_descriptor(original);
            let copy = pipelines.queue_render_pipeline(shading.adapt(descriptor, &meshes)?);
            originals.insert(copy, original);
            Some(copy)
        });
        passed_over += usize::from(copy.is_none() && *is_in_use);
        *id = copy.unwrap_or(original);
    }
    status.passed_over.store(passed_over, Relaxed);
}

impl Shading {
    fn adapt(
        self,
        original: &RenderPipelineDescriptor,
        meshes: &MeshPipeline,
    ) -> Option<RenderPipelineDescriptor> {
        let mut copy = original.clone();
        let fragment = copy.fragment.as_mut()?;
        // Another vertex shader may not hand on what ours would read.
        let has_usual_vertices = original.vertex.shader == meshes.shader;
        let is_standard = matches!(StandardMaterial::fragment_shader(),
            ShaderRef::Path(path) if fragment.shader.path() == Some(&path));
        let (name, is_blended) = match self {
            Self::Wireframe => ("VANTAGE_WIREFRAME", false),
            Self::Unlit if is_standard => ("VANTAGE_UNLIT", true),
            Self::Normals if is_standard || has_usual_vertices => ("VANTAGE_NORMALS", false),
            Self::Lit | Self::Unlit | Self::Normals => return None,
        };
        (fragment.shader, fragment.entry_point) = (SHADER, None);
        let wire = ShaderDefVal::UInt("VANTAGE_WIRE_COLOR".into(), WIRE.to_linear().as_u32());
        fragment.shader_defs.extend([name.into(), wire]);
        (fragment.shader_defs).extend(is_standard.then(|| "VANTAGE_STANDARD_MATERIAL".into()));
        for target in fragment.targets.iter_mut().flatten() {
            target.blend.take_if(|_| !is_blended);
        }
        if self == Self::Wireframe {
            (copy.primitive.polygon_mode, copy.primitive.cull_mode) = (PolygonMode::Line, None);
            // A prepass has drawn the surfaces whole, and the lines would fight with their depth.
            if let Some(depth) = &mut copy.depth_stencil {
                depth.depth_compare = Some(CompareFunction::Always);
            }
        }
        Some(copy)
    }
}
