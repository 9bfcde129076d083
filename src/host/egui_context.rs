//! The editor's own egui context. bevy_egui draws its output and otherwise never sees it, so a
//! game's contexts, and what they report about input, stay as they were.

use super::{
    RunHeadless,
    clock::EditorClock,
    hiding::spawn_hidden,
    redirect::DrawsTo,
    screen,
    watchdog::{Fault, Watchdog},
    window,
    window_sharing::WindowWishes,
};
use bevy::{
    camera::{RenderTarget, visibility::RenderLayers},
    core_pipeline::tonemapping::Tonemapping,
    prelude::*,
    window::RequestRedraw,
};
use bevy_egui::{
    EguiClipboard, EguiOutput, EguiRenderOutput,
    egui::{self, Event, Key},
    helpers::egui_to_winit_cursor_icon,
};
use std::{
    any::Any,
    panic::{self, AssertUnwindSafe},
    time::Duration,
};

#[derive(Resource, Clone)]
pub struct EditorEgui {
    pub context: egui::Context,
    camera: Entity,
}

/// The input for one frame of the interface, in logical window coordinates.
pub struct InputBatch {
    pub events: Vec<Event>,
    pub modifiers: egui::Modifiers,
}

pub(super) fn spawn(world: &mut World) {
    let camera = spawn_hidden(
        world,
        (
            Camera2d,
            Camera {
                order: isize::MAX,
                is_active: false,
                clear_color: Color::BLACK.into(),
                ..default()
            },
            RenderTarget::None { size: UVec2::ONE },
            DrawsTo::Window,
            RenderLayers::none(),
            Msaa::Off,
            Tonemapping::None,
            EguiOutput::default(),
            EguiRenderOutput::default(),
        ),
    );
    world.resource::<Watchdog>().watch_camera(camera);
    let context = egui::Context::default();
    context.options_mut(|options| {
        // A second pass would queue every edit twice.
        options.max_passes = std::num::NonZeroUsize::MIN;
        options.zoom_with_keyboard = false;
    });
    world.insert_resource(EditorEgui { context, camera });
}

/// Switches one of the editor's cameras on at a size in pixels, or off.
pub fn size_camera(world: &mut World, camera: Entity, size: Option<UVec2>) {
    let Ok(mut entity) = world.get_entity_mut(camera) else {
        return;
    };
    let size = size.filter(|size| size.min_element() > 0);
    if let Some(camera) = entity.get_mut::<Camera>() {
        camera
            .map_unchanged(|camera| &mut camera.is_active)
            .set_if_neq(size.is_some());
    }
    if let Some(size) = size
        && !matches!(entity.get(), Some(RenderTarget::None { size: old }) if *old == size)
    {
        entity.insert(RenderTarget::None { size });
        // The engine looks at a target's size again only when the projection changes.
        if let Some(mut projection) = entity.get_mut::<Projection>() {
            projection.set_changed();
        }
    }
}

/// Draws nothing this frame.
pub fn skip(world: &mut World) {
    let camera = world.resource::<EditorEgui>().camera;
    size_camera(world, camera, None);
    *world.resource_mut::<WindowWishes>() = default();
}

/// Runs one frame of the interface, `zoom` times its usual size.
pub fn run(
    world: &mut World,
    zoom: f32,
    batch: InputBatch,
    mut draw: impl FnMut(&mut egui::Ui, &mut World),
) {
    let EditorEgui { context, camera } = world.resource::<EditorEgui>().clone();
    let Some(size) = screen::real(world).filter(|size| size.pixels().min_element() > 0) else {
        return skip(world);
    };
    let window = window::primary(world).and_then(|window| world.get::<Window>(window));
    let pixels = size.pixels();
    let pixels_per_point = (size.scale_factor * zoom).max(0.1);
    let points = pixels.as_vec2() / pixels_per_point;
    let mut input = egui::RawInput {
        screen_rect: Some(egui::Rect::from_min_size(
            egui::Pos2::ZERO,
            egui::vec2(points.x, points.y),
        )),
        focused: window.is_some_and(|window| window.focused),
        time: Some(world.resource::<EditorClock>().elapsed.as_secs_f64()),
        modifiers: batch.modifiers,
        events: adapt_events(world, batch.events, zoom),
        ..default()
    };
    let viewport = input.viewports.entry(input.viewport_id).or_default();
    viewport.native_pixels_per_point = Some(pixels_per_point);

    // A release is seen up to a frame late, which in a slow game would make a click too long to count.
    let longest_click = egui::InputOptions::default().max_click_duration
        + world.resource::<EditorClock>().delta.as_secs_f64();
    context.options_mut(|options| options.input_options.max_click_duration = longest_click);

    let watchdog = world.resource::<Watchdog>().clone();
    let mut output = context.run_ui(input, |ui| {
        // A game's own panels and widgets run in here too.
        match panic::catch_unwind(AssertUnwindSafe(|| draw(ui, world))) {
            Ok(()) => {}
            Err(cause) if world.contains_resource::<RunHeadless>() => panic::resume_unwind(cause),
            Err(cause) => watchdog.report(Fault::Panic(message_of(&*cause).into())),
        }
    });
    output.shapes.push(watchdog.mark(context.content_rect()));

    let mut viewports = output.viewport_output.values();
    if viewports.any(|viewport| viewport.repaint_delay < Duration::from_secs(1)) {
        world.write_message(RequestRedraw);
    }
    apply_platform_output(world, &output.platform_output, zoom);
    size_camera(world, camera, Some(pixels));
    let Ok(mut camera) = world.get_entity_mut(camera) else {
        return;
    };
    if let Some(mut scale) = camera.get_mut::<EguiOutput>() {
        scale.pixels_per_point = output.pixels_per_point;
    }
    if let Some(mut drawn) = camera.get_mut::<EguiRenderOutput>() {
        drawn.paint_jobs = context.tessellate(output.shapes, output.pixels_per_point);
        drawn.textures_delta = output.textures_delta;
    }
}

fn message_of(panic: &(dyn Any + Send)) -> &str {
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    formatted
        .or(panic.downcast_ref().copied())
        .unwrap_or("no message")
}

fn adapt_events(world: &mut World, mut events: Vec<Event>, zoom: f32) -> Vec<Event> {
    for event in &mut events {
        match event {
            Event::PointerMoved(pos) | Event::PointerButton { pos, .. } => *pos = *pos / zoom,
            Event::Key {
                key,
                pressed: true,
                modifiers,
                ..
            } if modifiers.command => match key {
                Key::C => *event = Event::Copy,
                Key::X => *event = Event::Cut,
                Key::V => {
                    let clipboard = world.get_resource_mut::<EguiClipboard>();
                    if let Some(text) = clipboard.and_then(|mut clipboard| clipboard.get_text()) {
                        *event = Event::Paste(text);
                    }
                }
                _ => {}
            },
            _ => {}
        }
    }
    events
}

fn apply_platform_output(world: &mut World, output: &egui::PlatformOutput, zoom: f32) {
    *world.resource_mut::<WindowWishes>() = WindowWishes {
        cursor_icon: egui_to_winit_cursor_icon(output.cursor_icon).unwrap_or_default(),
        text_cursor: output
            .ime
            .map(|ime| Vec2::new(ime.cursor_rect.left(), ime.cursor_rect.bottom()) * zoom),
    };
    for command in &output.commands {
        if let egui::OutputCommand::CopyText(text) = command
            && let Some(mut clipboard) = world.get_resource_mut::<EguiClipboard>()
        {
            clipboard.set_text(text);
        }
    }
}
