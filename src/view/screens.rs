//! The screens that players have.

use crate::host::screen::ScreenSize;
use bevy::prelude::*;

pub struct Preset {
    /// Of its command.
    pub id: &'static str,
    pub name: &'static str,
    pub size: ScreenSize,
    /// What its cut-outs and system bars take, in logical pixels. `None` for a plain rectangle.
    insets: Option<Insets>,
}

#[derive(Clone, Copy)]
struct Insets {
    top: f32,
    sides: f32,
    bottom: f32,
}

/// What a television may crop, at each edge.
const OVERSCAN: f32 = 0.05;

const fn monitor(id: &'static str, name: &'static str, width: u32, height: u32) -> Preset {
    Preset {
        id,
        name,
        size: ScreenSize::new(width, height, 1.0),
        insets: None,
    }
}

const fn handheld(
    id: &'static str,
    name: &'static str,
    size: ScreenSize,
    insets: Insets,
) -> Preset {
    Preset {
        id,
        name,
        size,
        insets: Some(insets),
    }
}

const PHONE_UPRIGHT: Insets = Insets {
    top: 47.0,
    sides: 0.0,
    bottom: 34.0,
};
const PHONE_SIDEWAYS: Insets = Insets {
    top: 0.0,
    sides: 47.0,
    bottom: 21.0,
};
const TABLET: Insets = Insets {
    top: 24.0,
    sides: 0.0,
    bottom: 20.0,
};

pub const PRESETS: [Preset; 9] = [
    monitor("screen.720p", "720p", 1280, 720),
    monitor("screen.1080p", "1080p", 1920, 1080),
    monitor("screen.4k", "4K", 3840, 2160),
    monitor("screen.ultrawide", "Ultrawide", 3440, 1440),
    monitor("screen.steam_deck", "Steam Deck", 1280, 800),
    handheld(
        "screen.phone_portrait",
        "Phone, portrait",
        ScreenSize::new(1170, 2532, 3.0),
        PHONE_UPRIGHT,
    ),
    handheld(
        "screen.phone_landscape",
        "Phone, landscape",
        ScreenSize::new(2532, 1170, 3.0),
        PHONE_SIDEWAYS,
    ),
    handheld(
        "screen.tablet_portrait",
        "Tablet, portrait",
        ScreenSize::new(1640, 2360, 2.0),
        TABLET,
    ),
    handheld(
        "screen.tablet_landscape",
        "Tablet, landscape",
        ScreenSize::new(2360, 1640, 2.0),
        TABLET,
    ),
];

pub fn preset_of(size: ScreenSize) -> Option<&'static Preset> {
    PRESETS.iter().find(|preset| preset.size == size)
}

/// The part of a screen that every player is sure to see, in shares of its width and height.
pub fn safe_area(chosen: Option<ScreenSize>) -> Rect {
    let preset = chosen.and_then(preset_of);
    let insets = preset.and_then(|preset| Some((preset.insets?, preset.size.logical())));
    match insets {
        Some((Insets { top, sides, bottom }, size)) => {
            Rect::from_corners(vec2(sides, top) / size, 1.0 - vec2(sides, bottom) / size)
        }
        None => Rect::from_corners(Vec2::splat(OVERSCAN), Vec2::splat(1.0 - OVERSCAN)),
    }
}

/// Such as "1170×2532 at 3×".
pub fn describe(size: ScreenSize) -> String {
    let pixels = format!("{}×{}", size.width, size.height);
    match size.scale_factor {
        1.0 => pixels,
        factor => format!("{pixels} at {}×", (factor * 100.0).round() / 100.0),
    }
}
