//! Living in someone else's app. Tricks that depend on engine internals stay in this module.

pub mod capture;
pub mod clock;
pub mod companions;
pub mod egui_context;
pub mod egui_events;
mod held_input;
pub mod hiding;
pub mod holding;
pub mod input;
mod intake;
pub mod log_capture;
pub mod moment;
pub mod network;
mod painters;
pub mod picture;
pub mod placeholders;
pub mod reach;
pub mod rebuilding;
pub mod redirect;
pub mod screen;
pub mod shading;
pub mod view_area;
pub mod watchdog;
pub mod window;
pub mod window_sharing;
pub mod wrapping;

use bevy::{
    app::MainScheduleOrder,
    ecs::schedule::{InternedScheduleLabel, ScheduleLabel, SingleThreadedExecutor},
    prelude::*,
};

/// The points at which the editor steps into the game's frame.
#[derive(ScheduleLabel, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Interlude {
    /// Before the game has seen any input.
    BeforeFirst,
    /// After the game's logic and before the engine's, so that an edit shows in the same frame.
    BeforePostUpdate,
    /// Before the engine passes window settings to the operating system.
    BeforeLast,
    /// Before the frame is extracted for rendering.
    AfterLast,
}

impl Interlude {
    const ALL: [Self; 4] = [
        Self::BeforeFirst,
        Self::BeforePostUpdate,
        Self::BeforeLast,
        Self::AfterLast,
    ];

    /// Whether a schedule is one of these.
    pub fn includes(label: InternedScheduleLabel) -> bool {
        Self::ALL.iter().any(|ours| ours.intern() == label)
    }
}

/// The steps that hide the editor and route the input, at either end of the frame.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct HostSystems;

/// The editor's work within [`Interlude::BeforePostUpdate`], in order.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum EditorSystems {
    /// Catch up with what the game did.
    Observe,
    /// Read input, lay out panels and queue edits.
    Interface,
    /// Apply the queued edits.
    Apply,
    /// Set up the editor's cameras for this frame.
    Present,
}

/// Lets the editor run without a renderer, for tests.
#[derive(Resource, Default)]
pub struct RunHeadless;

pub fn plugin(app: &mut App) {
    use Interlude::*;
    for interlude in Interlude::ALL {
        let mut schedule = Schedule::new(interlude);
        schedule.set_executor(SingleThreadedExecutor::new());
        app.add_schedule(schedule);
    }
    let mut order = app.world_mut().resource_mut::<MainScheduleOrder>();
    order.labels.insert(0, BeforeFirst.intern());
    order.insert_before(PostUpdate, BeforePostUpdate);
    order.insert_before(Last, BeforeLast);
    order.labels.push(AfterLast.intern());

    app.init_resource::<clock::EditorClock>()
        .init_resource::<hiding::EditorEntities>()
        .init_resource::<input::InputOwner>()
        .init_resource::<view_area::GameViewArea>()
        .init_resource::<input::ReservedKeys>()
        .init_resource::<input::Router>()
        .init_resource::<input::CloseGuard>()
        .init_resource::<egui_events::EditorInput>()
        .init_resource::<intake::Intake>()
        .init_resource::<screen::PlayersScreen>()
        .init_resource::<window_sharing::WindowWishes>()
        .init_resource::<window_sharing::BorrowedWindow>()
        .configure_sets(
            BeforePostUpdate,
            (
                EditorSystems::Observe,
                EditorSystems::Interface,
                EditorSystems::Apply,
                EditorSystems::Present,
            )
                .chain(),
        )
        .add_systems(
            BeforeFirst,
            (
                hiding::hide,
                window_sharing::take_back_from_system,
                input::route,
                window_sharing::show_to_game,
                holding::expire_chatter.run_if(holding::is_on),
            )
                .chain()
                .in_set(HostSystems),
        )
        .add_systems(
            BeforePostUpdate,
            (
                (clock::tick, screen::keep_size).before(EditorSystems::Observe),
                hiding::reveal_to_post_update.after(EditorSystems::Present),
            ),
        )
        .add_systems(
            BeforeLast,
            (hiding::reveal_to_last, window_sharing::show_to_system).chain(),
        )
        .add_systems(
            AfterLast,
            (hiding::reveal_to_renderer, intake::open, clock::end_frame)
                .chain()
                .in_set(HostSystems),
        );
    held_input::plugin(app);
    redirect::plugin(app);
    picture::plugin(app);
    capture::plugin(app);
    shading::plugin(app);
    watchdog::plugin(app);
}

/// Runs once every plugin is built, just before the first frame.
pub fn start(world: &mut World) {
    placeholders::mark(world);
    holding::start(world);
    egui_context::spawn(world);
    intake::open(world);
}
