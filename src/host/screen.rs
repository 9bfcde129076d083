//! Letting the game believe in another screen than its window's.
//!
//! The window's resolution is the chosen one from `First` to `PostUpdate`. The engine passes it to the
//! system in `Last` and sizes the surface from it afterwards, so by then it is the real one again.

mod viewports;

pub use viewports::fit_viewport;

use super::window::primary;
use bevy::{
    ecs::{change_detection::Tick, message::MessageCursor},
    prelude::*,
    render::{renderer::RenderDevice, settings::WgpuLimits},
    window::{
        PrimaryWindow, WindowEvent, WindowResized, WindowResolution, WindowScaleFactorChanged,
    },
};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

pub const SCALE_FACTORS: RangeInclusive<f32> = 0.25..=8.0;
/// Those of 8K. A device names no limit for its memory, and running out of that would end the game.
const MOST_PIXELS: u64 = 7680 * 4320;

/// A screen's size in physical pixels, and how many of those make a logical one.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct ScreenSize {
    pub width: u32,
    pub height: u32,
    pub scale_factor: f32,
}

impl ScreenSize {
    pub const fn new(width: u32, height: u32, scale_factor: f32) -> Self {
        Self {
            width,
            height,
            scale_factor,
        }
    }

    fn of(resolution: &WindowResolution) -> Self {
        let UVec2 { x, y } = resolution.physical_size();
        Self::new(x, y, resolution.scale_factor())
    }

    pub fn pixels(self) -> UVec2 {
        uvec2(self.width, self.height)
    }

    pub fn logical(self) -> Vec2 {
        self.pixels().as_vec2() / self.scale_factor
    }

    /// A scale factor that the game insists on would hold on that screen too.
    fn in_place_of(self, real: &WindowResolution) -> WindowResolution {
        let mut shown = real.clone();
        shown.set_physical_resolution(self.width, self.height);
        shown.set_scale_factor(self.scale_factor);
        shown
    }
}

/// Why a screen cannot be had.
#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("a screen needs at least one pixel each way")]
    Empty,
    #[error("this device draws at most {0} pixels each way")]
    TooLong(u32),
    #[error("it has more pixels than 7680×4320, the most that Vantage asks of a device")]
    TooLarge,
    #[error("its scale factor is not between {} and {}", SCALE_FACTORS.start(), SCALE_FACTORS.end())]
    ScaleFactor,
}

#[derive(Resource, Default)]
pub struct PlayersScreen {
    /// `None` for the window itself.
    chosen: Option<ScreenSize>,
    /// What the game was last told of, if that was not the window.
    told: Option<ScreenSize>,
    /// While the window holds the chosen resolution.
    real: Option<WindowResolution>,
    /// When the game's screen last changed.
    changed: Option<Tick>,
    viewports: viewports::Viewports,
    resizes: MessageCursor<WindowResized>,
    rescales: MessageCursor<WindowScaleFactorChanged>,
    events: MessageCursor<WindowEvent>,
}

impl PlayersScreen {
    pub fn chosen(&self) -> Option<ScreenSize> {
        self.chosen
    }

    /// Whether the game's cameras have another size than the window in this frame.
    pub fn is_pretended(&self) -> bool {
        self.told.is_some()
    }

    pub fn last_changed(&self) -> Option<Tick> {
        self.changed
    }

    /// The size in pixels that the window has to keep, while it is not its own.
    pub fn fixed_size(&self) -> Option<UVec2> {
        self.told.map(ScreenSize::pixels)
    }

    /// What the game will find in a window whose own resolution this is.
    pub(super) fn shown_for(&self, real: &WindowResolution) -> ScreenSize {
        let shown = self.chosen.map(|chosen| chosen.in_place_of(real));
        ScreenSize::of(shown.as_ref().unwrap_or(real))
    }
}

/// It takes effect in the next frame.
pub fn choose(world: &mut World, size: Option<ScreenSize>) -> Result<(), Refusal> {
    size.map_or(Ok(()), |size| check(world, size))?;
    world.resource_mut::<PlayersScreen>().chosen = size;
    Ok(())
}

pub fn check(world: &World, size: ScreenSize) -> Result<(), Refusal> {
    let limits = world.get_resource::<RenderDevice>();
    let longest =
        (limits.map_or_else(WgpuLimits::default, RenderDevice::limits)).max_texture_dimension_2d;
    match size.pixels() {
        pixels if pixels.min_element() == 0 => Err(Refusal::Empty),
        pixels if pixels.max_element() > longest => Err(Refusal::TooLong(longest)),
        pixels if pixels.as_u64vec2().element_product() > MOST_PIXELS => Err(Refusal::TooLarge),
        _ if !SCALE_FACTORS.contains(&size.scale_factor) => Err(Refusal::ScaleFactor),
        _ => Ok(()),
    }
}

/// The window's own size, which the interface fills.
pub fn real(world: &mut World) -> Option<ScreenSize> {
    let window = primary(world)?;
    let aside = world.resource::<PlayersScreen>().real.as_ref();
    Some(ScreenSize::of(
        aside.unwrap_or(&world.get::<Window>(window)?.resolution),
    ))
}

/// The size that the game believes in.
pub fn believed(world: &mut World) -> Option<ScreenSize> {
    let told = world.resource::<PlayersScreen>().told;
    told.or_else(|| real(world))
}

pub(super) fn begin_pretence(world: &mut World) {
    let screen = world.resource::<PlayersScreen>();
    if screen.chosen.is_none() && screen.told.is_none() {
        return;
    }
    let Some(entity) = primary(world) else { return };
    world.resource_scope(|world, mut screen: Mut<PlayersScreen>| {
        let Some(mut window) = world.get_mut::<Window>(entity) else {
            return;
        };
        let resolution = &mut window.bypass_change_detection().resolution;
        let before = screen.told.unwrap_or(ScreenSize::of(resolution));
        screen.real = (screen.chosen)
            .map(|chosen| std::mem::replace(resolution, chosen.in_place_of(resolution)));
        let now = ScreenSize::of(resolution);
        screen.told = screen.chosen.map(|_| now);
        if now != before {
            window.set_changed();
            screen.changed = Some(world.change_tick());
            screen.viewports.carry_over(world, entity, before, now);
            announce(world, entity, before, now);
        }
        screen.correct_news(world, entity, now);
    });
}

/// A size that the game has asked for is refused, as a phone would refuse it, before a camera takes it up.
pub(super) fn keep_size(
    screen: Res<PlayersScreen>,
    mut windows: Query<&mut Window, With<PrimaryWindow>>,
) {
    for (mut window, size) in windows.iter_mut().zip(screen.fixed_size()) {
        (window.bypass_change_detection().resolution).set_physical_resolution(size.x, size.y);
    }
}

/// For a game that has been put back to how it was on another screen.
pub fn remind(world: &mut World) {
    if let Some((window, size)) = primary(world).zip(believed(world)) {
        announce(world, window, size, size);
    }
}

pub(super) fn end_pretence(world: &mut World) {
    let Some(mut real) = world.resource_mut::<PlayersScreen>().real.take() else {
        return;
    };
    let Some(entity) = primary(world) else { return };
    let Some(mut window) = world.get_mut::<Window>(entity) else {
        return;
    };
    let resolution = &mut window.bypass_change_detection().resolution;
    real.set_scale_factor_override(resolution.scale_factor_override());
    *resolution = real;
}

fn resized(window: Entity, size: ScreenSize) -> WindowResized {
    let Vec2 { x, y } = size.logical();
    WindowResized {
        window,
        width: x,
        height: y,
    }
}

fn rescaled(window: Entity, size: ScreenSize) -> WindowScaleFactorChanged {
    WindowScaleFactorChanged {
        window,
        scale_factor: size.scale_factor.into(),
    }
}

/// In both streams, as the window system would.
fn announce(world: &mut World, window: Entity, before: ScreenSize, now: ScreenSize) {
    if now.scale_factor != before.scale_factor {
        world.write_message(rescaled(window, now));
        world.write_message(WindowEvent::from(rescaled(window, now)));
    }
    world.write_message(resized(window, now));
    world.write_message(WindowEvent::from(resized(window, now)));
}

impl PlayersScreen {
    /// What the system has said of the real window comes to name the size that the game sees.
    fn correct_news(&mut self, world: &mut World, window: Entity, size: ScreenSize) {
        let mend_size = |news: &mut WindowResized| {
            if news.window == window {
                *news = resized(window, size);
            }
        };
        let mend_scale = |news: &mut WindowScaleFactorChanged| {
            if news.window == window {
                *news = rescaled(window, size);
            }
        };
        for_each_new(world, &mut self.resizes, mend_size);
        for_each_new(world, &mut self.rescales, mend_scale);
        for_each_new(world, &mut self.events, |event| match event {
            WindowEvent::WindowResized(news) => mend_size(news),
            WindowEvent::WindowScaleFactorChanged(news) => mend_scale(news),
            _ => {}
        });
    }
}

fn for_each_new<M: Message>(
    world: &mut World,
    cursor: &mut MessageCursor<M>,
    change: impl FnMut(&mut M),
) {
    if let Some(mut messages) = world.get_resource_mut::<Messages<M>>() {
        cursor
            .read_mut(messages.bypass_change_detection())
            .for_each(change);
    }
}
