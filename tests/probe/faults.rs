//! Ways in which a game can keep the editor from drawing.

use bevy::prelude::*;
use bevy_vantage::prelude::*;

pub fn add(app: &mut App, fault: &str) {
    match fault {
        "bad_shader" => _ = app.add_systems(Startup, spoil_shader),
        "lost_camera" => _ = app.add_systems(Startup, despawn_flat_cameras),
        "bad_panel" => {
            _ = app.add_editor_widget(|_, _: &mut Transform| panic!("the widget gives up"))
        }
        _ => {}
    }
}

fn spoil_shader(mut shaders: ResMut<Assets<Shader>>) {
    let shader = Shader::from_wgsl("not a shader", "spoiled.wgsl");
    shaders
        .insert(&bevy_egui::render::EGUI_SHADER_HANDLE, shader)
        .unwrap();
}

/// Goes by the archetypes, so no query filter hides anything from it.
fn despawn_flat_cameras(world: &mut World) {
    let flat = world.register_component::<Camera2d>();
    let archetypes = world.archetypes().iter().filter(|each| each.contains(flat));
    let cameras: Vec<_> = archetypes
        .flat_map(|each| each.entities())
        .map(|each| each.id())
        .collect();
    for camera in cameras {
        world.despawn(camera);
    }
}
