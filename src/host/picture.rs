//! Painting an off-screen picture into the interface, at any size.

use super::redirect::Picture;
use bevy::{
    asset::uuid_handle,
    core_pipeline::FullscreenShader,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_phase::TrackedRenderPass,
        render_resource::{binding_types::texture_2d, *},
        renderer::RenderDevice,
        sync_world::RenderEntity,
        texture::ManualTextureViews,
    },
};
use bevy_egui::{
    egui,
    render::{EguiBevyPaintCallback, EguiBevyPaintCallbackImpl, EguiPipelineKey},
};

pub(super) const SHADER: Handle<Shader> = uuid_handle!("6f1d0c0e-7a53-4b8e-9d27-3c5b1f9e84a2");

impl Picture {
    pub fn shape(self, rect: egui::Rect) -> egui::Shape {
        EguiBevyPaintCallback::new_paint_callback(rect, self).into()
    }
}

#[derive(Resource)]
pub(super) struct PicturePipeline {
    layout: BindGroupLayoutDescriptor,
    id: CachedRenderPipelineId,
    bound: Vec<(Picture, BindGroup)>,
}

impl PicturePipeline {
    pub(super) fn is_ready(&self, cache: &PipelineCache) -> bool {
        cache.get_render_pipeline(self.id).is_some()
    }
}

pub(super) fn plugin(app: &mut App) {
    if let Some(mut shaders) = app.world_mut().get_resource_mut::<Assets<Shader>>() {
        let shader = Shader::from_wgsl(include_str!("picture.wgsl"), "vantage/picture.wgsl");
        // Only a stale index can be refused, and this id is a UUID.
        shaders.insert(&SHADER, shader).ok();
    }
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .add_systems(RenderStartup, create_pipeline)
            .add_systems(Render, bind.in_set(RenderSystems::PrepareBindGroups));
    }
}

fn create_pipeline(
    mut commands: Commands,
    fullscreen: Res<FullscreenShader>,
    cache: Res<PipelineCache>,
) {
    let layout = BindGroupLayoutDescriptor::new(
        "vantage_picture",
        &BindGroupLayoutEntries::single(
            ShaderStages::FRAGMENT,
            texture_2d(TextureSampleType::Float { filterable: false }),
        ),
    );
    let id = cache.queue_render_pipeline(RenderPipelineDescriptor {
        label: Some("vantage_picture".into()),
        layout: vec![layout.clone()],
        vertex: fullscreen.to_vertex_state(),
        fragment: Some(FragmentState {
            shader: SHADER,
            targets: vec![Some(TextureFormat::Rgba8UnormSrgb.into())],
            ..default()
        }),
        ..default()
    });
    commands.insert_resource(PicturePipeline {
        layout,
        id,
        bound: Vec::new(),
    });
}

fn bind(
    mut pipeline: ResMut<PicturePipeline>,
    views: Res<ManualTextureViews>,
    cache: Res<PipelineCache>,
    device: Res<RenderDevice>,
) {
    let layout = cache.get_bind_group_layout(&pipeline.layout);
    pipeline.bound = [Picture::Game, Picture::Editor]
        .into_iter()
        .filter_map(|picture| {
            let entries = BindGroupEntries::single(&views.get(&picture.handle())?.texture_view);
            Some((picture, device.create_bind_group(None, &layout, &entries)))
        })
        .collect();
}

impl EguiBevyPaintCallbackImpl for Picture {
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
        pass: &mut TrackedRenderPass<'pass>,
        _: RenderEntity,
        _: EguiPipelineKey,
        world: &'pass World,
    ) {
        if let Some(pipeline) = world.get_resource::<PicturePipeline>()
            && let Some(compiled) = world
                .resource::<PipelineCache>()
                .get_render_pipeline(pipeline.id)
            && let Some((_, group)) = pipeline.bound.iter().find(|(picture, _)| picture == self)
        {
            pass.set_render_pipeline(compiled);
            pass.set_bind_group(0, group, &[]);
            pass.draw(0..3, 0..1);
        }
    }
}
