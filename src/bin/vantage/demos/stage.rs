//! What the 2D demos have in common: a camera, lettering, and a line that shows the keys.

use bevy::{camera::ScalingMode, prelude::*};

/// What the camera always shows. In a window of this size a unit is a pixel.
pub const SIZE: Vec2 = vec2(1280.0, 720.0);

pub fn spawn(commands: &mut Commands, background: Color, keys: &str) {
    let lens = OrthographicProjection {
        scaling_mode: ScalingMode::AutoMin {
            min_width: SIZE.x,
            min_height: SIZE.y,
        },
        ..OrthographicProjection::default_2d()
    };
    commands.spawn((
        Name::new("Camera"),
        Camera2d,
        Camera {
            clear_color: background.into(),
            ..default()
        },
        Projection::Orthographic(lens),
    ));
    commands.spawn((
        Name::new("Keys"),
        line(keys, 26.0, 95.0),
        TextColor(Color::srgb(0.7, 0.73, 0.8)),
    ));
}

/// Text across the window, its middle `down` percent from the top. It scales as the camera's picture does.
pub fn line(text: &str, size: f32, down: f32) -> impl Bundle + use<> {
    (
        Text::new(text),
        TextFont::from_font_size(FontSize::VMin(100.0 * size / SIZE.y)),
        TextLayout::justify(Justify::Center),
        Node {
            position_type: PositionType::Absolute,
            width: percent(100),
            top: percent(down),
            ..default()
        },
        UiTransform::from_translation(Val2::percent(0.0, -50.0)),
    )
}

/// 1, -1 or 0, by which of two keys is down.
pub fn axis(keys: &ButtonInput<KeyCode>, less: KeyCode, more: KeyCode) -> f32 {
    f32::from(keys.pressed(more)) - f32::from(keys.pressed(less))
}
