//! Making the editor's camera see the world as the game's camera does.

use super::{overlays, rig::Rig, settings::ViewSettings};
use crate::{edit::components, index::game_cameras::GameCameras};
use bevy::{
    camera::{Exposure, Hdr, ShadowLodOrigin, visibility::RenderLayers},
    core_pipeline::{
        prepass::{DeferredPrepass, DepthPrepass, MotionVectorPrepass, NormalPrepass},
        tonemapping::{DebandDither, Tonemapping},
    },
    light::Skybox,
    pbr::AtmosphereSettings,
    post_process::bloom::Bloom,
    prelude::*,
    render::view::{ColorGrading, NoIndirectDrawing},
};

/// The game camera copied from last, and onto which of ours.
#[derive(Default, PartialEq)]
pub(super) struct Mirrored(Option<(Entity, Entity)>);

pub(super) fn copy_game_settings(world: &mut World, mut last: Local<Mirrored>) {
    let (rig, cameras) = (world.resource::<Rig>(), world.resource::<GameCameras>());
    let (ours, theirs) = (rig.camera(), cameras.main(rig.dimension));
    if rig.screen.is_none() || world.get_entity(ours).is_err() {
        *last = Mirrored(None);
        return;
    }
    let layers = cameras.layers(rig.dimension).with(overlays::LAYER);
    // With no camera of the game's to measure shadow detail from, the engine would warn.
    let is_alone = cameras.on_screen().next().is_none();
    let background = theirs
        .filter(|_| world.resource::<ViewSettings>().camera_background)
        .and_then(|camera| match world.get::<Camera>(camera)?.clear_color {
            ClearColorConfig::Custom(color) => Some(ClearColorConfig::Custom(color)),
            _ => None,
        });

    let mut camera = world.entity_mut(ours);
    if camera.get::<RenderLayers>() != Some(&layers) {
        camera.insert(layers);
    }
    match is_alone {
        true => camera.insert_if_new(ShadowLodOrigin),
        false => camera.remove::<ShadowLodOrigin>(),
    };
    if let Some(mut camera) = camera.get_mut::<Camera>() {
        camera.clear_color = background.unwrap_or_default();
    }

    // A command may have despawned it since the cameras were listed.
    let Some(theirs) = theirs.filter(|camera| world.get::<Camera>(*camera).is_some()) else {
        return;
    };
    let pair = Mirrored(Some((theirs, ours)));
    let mut mirror = Mirror {
        is_new: *last != pair,
        world,
        theirs,
        ours,
    };
    *last = pair;
    mirror.copy::<Bloom>();
    mirror.copy::<AtmosphereSettings>();
    mirror.copy::<Skybox>();
    mirror.copy::<AmbientLight>();
    mirror.copy::<Exposure>();
    mirror.copy::<Tonemapping>();
    mirror.copy::<DebandDither>();
    mirror.copy::<ColorGrading>();
    mirror.copy::<Msaa>();
    mirror.mark::<Hdr>();
    // Deferred materials, and shaders that read a prepass, draw nothing without these.
    mirror.mark::<DepthPrepass>();
    mirror.mark::<NormalPrepass>();
    mirror.mark::<MotionVectorPrepass>();
    mirror.mark::<DeferredPrepass>();
    mirror.mark::<NoIndirectDrawing>();
    // A generated map is filtered once, for the game's camera, and shared through this.
    mirror.copy::<EnvironmentMapLight>();
}

struct Mirror<'w> {
    world: &'w mut World,
    theirs: Entity,
    ours: Entity,
    is_new: bool,
}

impl Mirror<'_> {
    fn copy<C: Component + Clone>(&mut self) {
        let is_missing = self.world.get::<C>(self.ours).is_none();
        let source = self
            .world
            .get_entity(self.theirs)
            .ok()
            .and_then(|camera| camera.get_ref::<C>());
        match source.map(|source| {
            (source.is_changed() || self.is_new || is_missing).then(|| C::clone(&source))
        }) {
            Some(Some(value)) => {
                self.world.entity_mut(self.ours).insert(value);
            }
            None if !is_missing && !self.is_required::<C>() => {
                self.world.entity_mut(self.ours).remove::<C>();
            }
            _ => {}
        }
    }

    /// Without its `Msaa`, for one, our camera would draw nothing.
    fn is_required<C: Component>(&self) -> bool {
        self.world
            .component_id::<C>()
            .is_some_and(|id| components::required_by(self.world, self.ours, id).is_some())
    }

    fn mark<C: Component + Default>(&mut self) {
        let is_wanted = self.world.get::<C>(self.theirs).is_some();
        let mut ours = self.world.entity_mut(self.ours);
        if is_wanted && !ours.contains::<C>() {
            ours.insert(C::default());
        } else if !is_wanted && ours.contains::<C>() {
            ours.remove::<C>();
        }
    }
}
