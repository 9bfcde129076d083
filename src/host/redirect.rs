//! Sending pictures to other places than their cameras name, in the render world only.
//!
//! In the main world the game's cameras aim at the window and the editor's at nothing, so neither
//! UI layout nor picking nor shadows can mistake one for the other.

use super::view_area::GameViewArea;
use bevy::{
    camera::{ManualTextureViewHandle, NormalizedRenderTarget},
    prelude::*,
    render::{
        Extract, Render, RenderApp, RenderSystems,
        camera::{ExtractedCamera, sort_cameras},
        render_resource::{
            Extent3d, Texture, TextureDescriptor, TextureDimension, TextureFormat, TextureUsages,
        },
        renderer::RenderDevice,
        sync_world::MainEntity,
        texture::{ManualTextureView, ManualTextureViews},
    },
    window::{PrimaryWindow, WindowRef},
};

/// An off-screen picture that the interface can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    Game,
    Editor,
}

impl Picture {
    pub(super) fn handle(self) -> ManualTextureViewHandle {
        // Games count their own handles up from zero.
        ManualTextureViewHandle(u32::MAX - self as u32)
    }
}

/// Where one of the editor's cameras really draws.
#[derive(Component, Clone, Copy, PartialEq, Eq)]
pub enum DrawsTo {
    Window,
    EditorPicture,
}

#[derive(Resource, Default)]
pub(super) struct Redirects {
    /// `None` while the game draws straight to the window.
    window: Option<NormalizedRenderTarget>,
    editor_cameras: Vec<(Entity, DrawsTo)>,
    game: Option<Canvas>,
    editor: Option<Canvas>,
}

struct Canvas {
    texture: Texture,
    view: ManualTextureView,
}

impl Redirects {
    pub(super) fn texture_of(&self, picture: Picture) -> Option<&Texture> {
        let canvas = match picture {
            Picture::Game => &self.game,
            Picture::Editor => &self.editor,
        };
        canvas.as_ref().map(|canvas| &canvas.texture)
    }
}

pub(super) fn plugin(app: &mut App) {
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app
            .init_resource::<Redirects>()
            .add_systems(ExtractSchedule, extract)
            .add_systems(
                Render,
                redirect
                    .in_set(RenderSystems::CreateViews)
                    .before(sort_cameras),
            );
    }
}

fn extract(
    area: Extract<Res<GameViewArea>>,
    windows: Extract<Query<Entity, With<PrimaryWindow>>>,
    cameras: Extract<Query<(Entity, &DrawsTo)>>,
    mut redirects: ResMut<Redirects>,
) {
    redirects.window = WindowRef::Primary
        .normalize(windows.iter().next())
        .filter(|_| **area != GameViewArea::WholeWindow)
        .map(NormalizedRenderTarget::Window);
    redirects.editor_cameras = cameras.iter().map(|(entity, to)| (entity, *to)).collect();
}

fn redirect(
    mut cameras: Query<(&MainEntity, &mut ExtractedCamera)>,
    mut redirects: ResMut<Redirects>,
    mut views: ResMut<ManualTextureViews>,
    device: Res<RenderDevice>,
) {
    let redirects = &mut *redirects;
    views.remove(&Picture::Game.handle());
    views.remove(&Picture::Editor.handle());
    let Some(window) = &redirects.window else {
        (redirects.game, redirects.editor) = (None, None);
        return;
    };
    for (entity, mut camera) in &mut cameras {
        let ours = redirects
            .editor_cameras
            .iter()
            .find_map(|(camera, to)| (*camera == entity.id()).then_some(*to));
        let (picture, canvas) = match ours {
            Some(DrawsTo::Window) => {
                camera.target = Some(window.clone());
                continue;
            }
            Some(DrawsTo::EditorPicture) => (Picture::Editor, &mut redirects.editor),
            None if camera.target.as_ref() == Some(window) => (Picture::Game, &mut redirects.game),
            None => continue,
        };
        // Sized from the camera itself, so that its viewport fits on every frame of a resize.
        let size = camera.physical_target_size.unwrap_or(UVec2::ONE);
        canvas.take_if(|canvas| canvas.view.size != size);
        let canvas = canvas.get_or_insert_with(|| new_canvas(&device, size));
        views.insert(picture.handle(), canvas.view.clone());
        camera.target = Some(NormalizedRenderTarget::TextureView(picture.handle()));
    }
}

fn new_canvas(device: &RenderDevice, size: UVec2) -> Canvas {
    let texture = device.create_texture(&TextureDescriptor {
        label: Some("vantage_picture"),
        size: Extent3d {
            width: size.x,
            height: size.y,
            depth_or_array_layers: 1,
        },
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format: TextureFormat::Rgba8UnormSrgb,
        usage: TextureUsages::RENDER_ATTACHMENT
            | TextureUsages::TEXTURE_BINDING
            | TextureUsages::COPY_SRC,
        view_formats: &[],
    });
    let view = ManualTextureView::with_default_format(texture.create_view(&default()), size);
    Canvas { texture, view }
}
