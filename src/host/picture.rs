//! Painting an off-screen picture into the interface, at any size.

use super::redirect::Picture;
use bevy::{
    asset::uuid_handle,
    core_pipeline::FullscreenShader,
    prelude::*,
    render::{
        Render, RenderApp, RenderStartup, RenderSystems,
        render_phase::TrackedRenderPass,
        render_resource::{
            binding_types::{texture_2d, uniform_buffer},
            *,
        },
        renderer::{RenderDevice, RenderQueue},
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
        EguiBevyPaintCallback::new_paint_callback(
            rect,
            Painting {
                picture: self,
                part: None,
            },
        )
        .into()
    }

    /// As much of the picture as is within `view` when all of it fills `whole`. Once in a frame at most.
    ///
    /// A shape that reaches beyond the window would be squeezed into it, not cut.
    pub fn part(self, whole: egui::Rect, view: egui::Rect) -> Option<egui::Shape> {
        let shown = Some(whole.intersect(view)).filter(|shown| shown.size().min_elem() >= 1.0)?;
        let (start, size) = (
            (shown.min - whole.min) / whole.size(),
            shown.size() / whole.size(),
        );
        let part = Some(vec4(start.x, start.y, size.x, size.y));
        Some(
            EguiBevyPaintCallback::new_paint_callback(
                shown,
                Painting {
                    picture: self,
                    part,
                },
            )
            .into(),
        )
    }
}

struct Painting {
    picture: Picture,
    /// Its start and size, as shares of the whole.
    part: Option<Vec4>,
}

#[derive(Resource)]
pub(super) struct PicturePipeline {
    layout: BindGroupLayoutDescriptor,
    id: CachedRenderPipelineId,
    whole: UniformBuffer<Vec4>,
    part: UniformBuffer<Vec4>,
    bound: Vec<Bound>,
}

struct Bound {
    picture: Picture,
    whole: BindGroup,
    part: BindGroup,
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
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
) {
    let layout = BindGroupLayoutDescriptor::new(
        "vantage_picture",
        &BindGroupLayoutEntries::sequential(
            ShaderStages::FRAGMENT,
            (
                texture_2d(TextureSampleType::Float { filterable: false }),
                uniform_buffer::<Vec4>(false),
            ),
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
    let all_of_it = || {
        let mut buffer = UniformBuffer::from(vec4(0.0, 0.0, 1.0, 1.0));
        buffer.write_buffer(&device, &queue);
        buffer
    };
    commands.insert_resource(PicturePipeline {
        whole: all_of_it(),
        part: all_of_it(),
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
            let texture = &views.get(&picture.handle())?.texture_view;
            let with = |share: &UniformBuffer<Vec4>| {
                let entries = BindGroupEntries::sequential((texture, share.binding()?));
                Some(device.create_bind_group(None, &layout, &entries))
            };
            Some(Bound {
                picture,
                whole: with(&pipeline.whole)?,
                part: with(&pipeline.part)?,
            })
        })
        .collect();
}

impl EguiBevyPaintCallbackImpl for Painting {
    fn update(
        &self,
        _: egui::PaintCallbackInfo,
        _: RenderEntity,
        _: EguiPipelineKey,
        world: &mut World,
    ) {
        let Some(part) = self.part else { return };
        world.try_resource_scope(|world, mut pipeline: Mut<PicturePipeline>| {
            pipeline.part.set(part);
            pipeline
                .part
                .write_buffer(world.resource(), world.resource());
        });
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
            && let Some(bound) = pipeline
                .bound
                .iter()
                .find(|bound| bound.picture == self.picture)
        {
            pass.set_render_pipeline(compiled);
            pass.set_bind_group(0, self.part.map_or(&bound.whole, |_| &bound.part), &[]);
            pass.draw(0..3, 0..1);
        }
    }
}
