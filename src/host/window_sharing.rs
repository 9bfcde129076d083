//! Sharing one window: the game reads its own cursor and settings, the system gets the owner's.

use super::{
    input::{InputOwner, Router},
    screen,
    view_area::GameViewArea,
    window::primary,
};
use bevy::{
    prelude::*,
    window::{CursorGrabMode, CursorIcon, CursorOptions, SystemCursorIcon},
    winit::{WINIT_WINDOWS, converters::convert_system_cursor_icon},
};

/// What the editor's interface would like from the window.
#[derive(Resource, Default)]
pub struct WindowWishes {
    pub cursor_icon: SystemCursorIcon,
    /// Where text is being typed, in logical window coordinates.
    pub text_cursor: Option<Vec2>,
}

/// The values that are not in the window's components at the moment.
#[derive(Resource, Default)]
pub(super) struct BorrowedWindow {
    real_cursor: Option<Vec2>,
    shown_cursor: Option<Vec2>,
    grab: Borrowed<Grab>,
    icon: Borrowed<CursorIcon>,
    /// What the system was last told, while the window has no `CursorIcon`.
    direct_icon: Option<SystemCursorIcon>,
    ime: Borrowed<ImeSettings>,
}

#[derive(Clone, PartialEq)]
struct Grab {
    mode: CursorGrabMode,
    visible: bool,
}

#[derive(Clone, PartialEq)]
struct ImeSettings {
    enabled: bool,
    position: Vec2,
}

/// Settings within one of the window's components that the editor can override.
trait Setting: Clone + PartialEq {
    type Home: Component<Mutability = bevy::ecs::component::Mutable>;
    fn read(home: &Self::Home) -> Self;
    fn write(self, home: &mut Self::Home);
}

impl Setting for Grab {
    type Home = CursorOptions;
    fn read(home: &CursorOptions) -> Self {
        Self {
            mode: home.grab_mode,
            visible: home.visible,
        }
    }
    fn write(self, home: &mut CursorOptions) {
        (home.grab_mode, home.visible) = (self.mode, self.visible);
    }
}

impl Setting for ImeSettings {
    type Home = Window;
    fn read(home: &Window) -> Self {
        Self {
            enabled: home.ime_enabled,
            position: home.ime_position,
        }
    }
    fn write(self, home: &mut Window) {
        (home.ime_enabled, home.ime_position) = (self.enabled, self.position);
    }
}

impl Setting for CursorIcon {
    type Home = Self;
    fn read(home: &Self) -> Self {
        home.clone()
    }
    fn write(self, home: &mut Self) {
        *home = self;
    }
}

struct Borrowed<S> {
    /// The game's value, while ours stands in its place.
    games: Option<S>,
    /// What the system was last told.
    applied: Option<S>,
}

impl<S> Default for Borrowed<S> {
    fn default() -> Self {
        Self {
            games: None,
            applied: None,
        }
    }
}

impl<S: Setting> Borrowed<S> {
    fn apply(&mut self, window: &mut EntityWorldMut, ours: Option<S>) {
        let Some(mut home) = window.get_mut::<S::Home>() else {
            return;
        };
        let games = S::read(&home);
        let wanted = ours.unwrap_or_else(|| games.clone());
        if *self.applied.get_or_insert_with(|| games.clone()) != wanted {
            home.set_changed();
            self.applied = Some(wanted.clone());
        }
        if wanted != games {
            wanted.write(home.bypass_change_detection());
            self.games = Some(games);
        }
    }

    fn give_back(&mut self, window: &mut EntityWorldMut) {
        if let (Some(games), Some(mut home)) = (self.games.take(), window.get_mut::<S::Home>()) {
            games.write(home.bypass_change_detection());
        }
    }
}

fn with_window(world: &mut World, action: impl FnOnce(&mut EntityWorldMut, &mut BorrowedWindow)) {
    let Some(window) = primary(world) else { return };
    world.resource_scope(|world, mut borrowed: Mut<BorrowedWindow>| {
        action(&mut world.entity_mut(window), &mut borrowed);
    });
}

pub(super) fn take_back_from_system(world: &mut World) {
    with_window(world, |window, borrowed| {
        borrowed.grab.give_back(window);
        borrowed.icon.give_back(window);
        borrowed.ime.give_back(window);
    });
}

pub(super) fn show_to_game(world: &mut World) {
    let untouched = *world.resource::<GameViewArea>() == GameViewArea::WholeWindow;
    let game_cursor = world.resource::<Router>().game_cursor;
    with_window(world, |window, borrowed| {
        borrowed.real_cursor = window.get().and_then(Window::physical_cursor_position);
    });
    screen::begin_pretence(world);
    with_window(world, |window, borrowed| {
        let Some(mut window) = window.get_mut::<Window>() else {
            return;
        };
        if !untouched {
            window
                .bypass_change_detection()
                .set_cursor_position(game_cursor);
        }
        borrowed.shown_cursor = window.physical_cursor_position();
    });
}

pub(super) fn show_to_system(world: &mut World) {
    let editor_owns = *world.resource::<InputOwner>() == InputOwner::Editor;
    let area = world.resource::<GameViewArea>().clone();
    let game_has_pointer = !editor_owns
        && (area == GameViewArea::WholeWindow || world.resource::<Router>().game_cursor.is_some());
    let wishes = world.resource::<WindowWishes>();
    let icon = (!game_has_pointer).then_some(wishes.cursor_icon);
    let ime = editor_owns.then(|| ImeSettings {
        enabled: wishes.text_cursor.is_some(),
        position: wishes.text_cursor.unwrap_or_default(),
    });

    let warped_to = games_warp(world, &area).filter(|_| !editor_owns);
    screen::end_pretence(world);
    with_window(world, |window, borrowed| {
        restore_cursor(window, borrowed, warped_to);
        let game_grabs = window
            .get::<CursorOptions>()
            .is_some_and(|cursor| cursor.grab_mode != CursorGrabMode::None);
        let free = Grab {
            mode: CursorGrabMode::None,
            visible: true,
        };
        let is_free = editor_owns || !(game_has_pointer || game_grabs);
        borrowed.grab.apply(window, is_free.then_some(free));
        if window.contains::<CursorIcon>() {
            borrowed.icon.apply(window, icon.map(CursorIcon::System));
            borrowed.direct_icon = None;
        } else if borrowed.direct_icon != Some(icon.unwrap_or_default()) {
            borrowed.direct_icon = Some(icon.unwrap_or_default());
            set_icon_directly(window.id(), icon.unwrap_or_default());
        }
        borrowed.ime.apply(window, ime);
    });
}

/// Giving the window a `CursorIcon` for this would show in the game's queries.
fn set_icon_directly(window: Entity, icon: SystemCursorIcon) {
    WINIT_WINDOWS.with_borrow(|windows| {
        if let Some(window) = windows.get_window(window) {
            window.set_cursor(convert_system_cursor_icon(icon));
        }
    });
}

/// Where in the real window the game has put the cursor in this frame, if it has moved it.
fn games_warp(world: &mut World, area: &GameViewArea) -> Option<Vec2> {
    let window = primary(world).and_then(|window| world.get::<Window>(window))?;
    let shown = world.resource::<BorrowedWindow>().shown_cursor;
    let to = (window.cursor_position()).filter(|_| window.physical_cursor_position() != shown)?;
    Some(area.to_screen(to, window.size()))
}

/// The engine warps the real cursor to any position that it did not itself report.
fn restore_cursor(window: &mut EntityWorldMut, borrowed: &BorrowedWindow, warped_to: Option<Vec2>) {
    let Some(mut window) = window.get_mut::<Window>() else {
        return;
    };
    let window = window.bypass_change_detection();
    match warped_to {
        Some(to) => window.set_cursor_position(Some(to)),
        None => window.set_physical_cursor_position(borrowed.real_cursor.map(|at| at.as_dvec2())),
    }
}
