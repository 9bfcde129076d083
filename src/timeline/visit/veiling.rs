//! Taking an entity out of sight without any of its hooks running.

use bevy::{camera::visibility::VisibilitySystems, ecs::entity_disabling::Disabled, prelude::*};
use std::mem;

/// The entities that become [`Disabled`] when this frame ends. The renderer keeps showing what it merely
/// stops hearing about, so for one frame it sees them switched off.
#[derive(Resource, Default)]
pub struct Fades(Vec<Fade>);

struct Fade {
    entity: Entity,
    visibility: Option<InheritedVisibility>,
    camera_is_active: Option<bool>,
}

pub fn plugin(app: &mut App) {
    app.init_resource::<Fades>().add_systems(
        PostUpdate,
        hide.run_if(|fades: Res<Fades>| !fades.0.is_empty())
            .after(VisibilitySystems::VisibilityPropagate)
            .before(VisibilitySystems::CheckVisibility),
    );
}

pub fn begin_fade(world: &mut World, entity: Entity) {
    let camera = world.get_mut::<Camera>(entity);
    let camera_is_active =
        camera.map(|mut it| mem::take(&mut it.bypass_change_detection().is_active));
    world.resource_mut::<Fades>().0.push(Fade {
        entity,
        visibility: None,
        camera_is_active,
    });
}

/// After the engine has passed visibility down, so that no child is hidden with it.
fn hide(mut fades: ResMut<Fades>, mut shown: Query<&mut InheritedVisibility>) {
    for fade in &mut fades.0 {
        if let Ok(mut visibility) = shown.get_mut(fade.entity) {
            fade.visibility = Some(mem::replace(&mut *visibility, InheritedVisibility::HIDDEN));
        }
    }
}

pub fn is_fading(world: &World) -> bool {
    !world.resource::<Fades>().0.is_empty()
}

pub fn finish_fades(world: &mut World) {
    for fade in mem::take(&mut world.resource_mut::<Fades>().0) {
        let Ok(mut live) = world.get_entity_mut(fade.entity) else {
            continue;
        };
        if let Some((was, mut now)) = fade.visibility.zip(live.get_mut::<InheritedVisibility>()) {
            *now = was;
        }
        if let Some((was, mut camera)) = fade.camera_is_active.zip(live.get_mut::<Camera>()) {
            camera.bypass_change_detection().is_active = was;
        }
        live.insert(Disabled);
    }
}
