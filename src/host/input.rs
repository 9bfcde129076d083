//! Deciding, event by event, whether the game or the editor gets it.

use super::{
    egui_events::{self, EditorInput},
    intake,
    screen::PlayersScreen,
    view_area::GameViewArea,
    window,
};
use bevy::{
    input::{ButtonState, keyboard::KeyboardInput, mouse::MouseButtonInput, touch::TouchPhase},
    picking::pointer::{PointerId, PointerLocation},
    platform::collections::{HashMap, HashSet},
    prelude::*,
    window::{CursorGrabMode, CursorOptions, RequestRedraw, WindowEvent},
};
use bevy_egui::egui::KeyboardShortcut;

/// Who gets the keyboard and mouse.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum InputOwner {
    #[default]
    Editor,
    Game,
}

/// Shortcuts that reach the editor even while the game owns the input.
#[derive(Resource, Default, PartialEq)]
pub struct ReservedKeys(pub Vec<KeyboardShortcut>);

/// Whether `pressed` is the reserved key, with any further modifiers that a player may be holding.
pub fn is_within(reserved: KeyboardShortcut, pressed: KeyboardShortcut) -> bool {
    reserved.logical_key == pressed.logical_key && pressed.modifiers.contains(reserved.modifiers)
}

/// Holds back a request to close the primary window, so that the editor can ask first.
#[derive(Resource, Default)]
pub struct CloseGuard {
    pub is_on: bool,
    pub was_asked: bool,
}

/// What each side has been told so far.
#[derive(Resource, Default)]
pub(super) struct Router {
    owner: InputOwner,
    cursor: Option<Vec2>,
    /// The cursor as the game knows it.
    pub(super) game_cursor: Option<Vec2>,
    left_picture: bool,
    other_window_focused: bool,
    keys_down: HashSet<KeyCode>,
    game_keys: HashMap<KeyCode, KeyboardInput>,
    game_buttons: HashSet<MouseButton>,
    game_touches: HashSet<u64>,
    /// Touches that ended during a pause.
    unheard_touches: Vec<WindowEvent>,
    /// Of the keys and buttons that went down during a pause, and still are.
    unheard_presses: Vec<WindowEvent>,
    editor_buttons: HashSet<MouseButton>,
}

impl Router {
    fn keep_presses(&mut self, unheard: Vec<WindowEvent>) {
        for event in unheard {
            if let Some((control, ButtonState::Pressed)) = control_of(&event)
                && !self
                    .unheard_presses
                    .iter()
                    .any(|it| control_of(it).is_some_and(|(it, _)| it == control))
            {
                self.unheard_presses.push(event);
            }
        }
        self.unheard_presses
            .retain(|event| match control_of(event) {
                Some((Control::Key(key), _)) => self.game_keys.contains_key(&key),
                Some((Control::Button(button), _)) => self.game_buttons.contains(&button),
                None => false,
            });
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Control {
    Key(KeyCode),
    Button(MouseButton),
}

fn control_of(event: &WindowEvent) -> Option<(Control, ButtonState)> {
    match event {
        WindowEvent::KeyboardInput(key) => Some((Control::Key(key.key_code), key.state)),
        WindowEvent::MouseButtonInput(input) => Some((Control::Button(input.button), input.state)),
        _ => None,
    }
}

/// One frame's routing.
struct Routing<'a> {
    router: &'a mut Router,
    editor: &'a mut EditorInput,
    game: Vec<WindowEvent>,
    area: &'a GameViewArea,
    reserved: &'a [KeyboardShortcut],
    window: Entity,
    /// As the game knows it.
    window_size: Vec2,
    game_grabs_cursor: bool,
}

pub(super) fn route(world: &mut World) {
    let mut events = intake::close(world);
    if let Some(window) = window::primary(world) {
        let mut guard = world.resource_mut::<CloseGuard>();
        events.retain(|event| {
            let is_held = guard.is_on && matches!(event, WindowEvent::WindowCloseRequested(request) if request.window == window);
            guard.was_asked |= is_held;
            !is_held
        });
        world.resource_scope(|world, mut router: Mut<Router>| {
            world.resource_scope(|world, mut editor: Mut<EditorInput>| {
                events = split(world, window, &mut router, &mut editor, &events);
            });
            world.resource_mut::<InputOwner>().set_if_neq(router.owner);
            if std::mem::take(&mut router.left_picture) && router.game_cursor.is_none() {
                lift_picking_pointer(world);
            }
        });
    }
    if super::holding::is_on(world) {
        let ends = events
            .extract_if(.., |event| is_end_of_touch(world, event))
            .collect::<Vec<_>>();
        world.resource_mut::<Router>().unheard_touches.extend(ends);
        let (heard, unheard) = events
            .into_iter()
            .partition(|event| reaches_held_game(world, event));
        events = heard;
        world.resource_mut::<Router>().keep_presses(unheard);
    } else {
        let Router {
            unheard_touches,
            unheard_presses,
            ..
        } = &mut *world.resource_mut::<Router>();
        events.splice(
            ..0,
            unheard_touches.drain(..).chain(unheard_presses.drain(..)),
        );
    }
    for event in events {
        // The window system looks for these after the frame, when the buffer is the editor's.
        if matches!(event, WindowEvent::WindowCloseRequested(_)) {
            world.write_message(RequestRedraw);
        }
        intake::deliver(world, event);
    }
}

/// Whether a finger that the game thinks is down has left the screen.
fn is_end_of_touch(world: &World, event: &WindowEvent) -> bool {
    matches!(event, WindowEvent::TouchInput(touch)
        if matches!(touch.phase, TouchPhase::Ended | TouchPhase::Canceled)
            && world.get_resource::<Touches>().is_some_and(|all| all.get_pressed(touch.id).is_some()))
}

/// A held game gets no input but the release of what it thinks is down.
fn reaches_held_game(world: &World, event: &WindowEvent) -> bool {
    fn is_released<B: Copy + Eq + std::hash::Hash + Send + Sync + 'static>(
        world: &World,
        button: B,
        state: ButtonState,
    ) -> bool {
        !state.is_pressed()
            && world
                .get_resource::<ButtonInput<B>>()
                .is_some_and(|buttons| buttons.pressed(button))
    }
    match event {
        WindowEvent::KeyboardInput(key) => is_released(world, key.key_code, key.state),
        WindowEvent::MouseButtonInput(input) => is_released(world, input.button, input.state),
        WindowEvent::WindowCloseRequested(_) => true,
        other => !intake::is_routed(other),
    }
}

/// Picking ignores `CursorLeft`, and would go on hovering whatever it last hit.
fn lift_picking_pointer(world: &mut World) {
    let mut pointers = world.query::<(&PointerId, &mut PointerLocation)>();
    for (_, mut pointer) in pointers.iter_mut(world).filter(|(id, _)| id.is_mouse()) {
        pointer.location = None;
    }
}

/// Feeds the editor its share of `events` and returns the game's.
fn split(
    world: &World,
    window: Entity,
    router: &mut Router,
    editor: &mut EditorInput,
    events: &[WindowEvent],
) -> Vec<WindowEvent> {
    let screen = world.resource::<PlayersScreen>();
    let shown = (world.get::<Window>(window)).map(|real| screen.shown_for(&real.resolution));
    let mut routing = Routing {
        router,
        editor,
        game: Vec::new(),
        area: world.resource(),
        reserved: &world.resource::<ReservedKeys>().0,
        window,
        window_size: shown.map_or(Vec2::ONE, |shown| shown.logical()),
        game_grabs_cursor: world
            .get::<CursorOptions>(window)
            .is_some_and(|cursor| cursor.grab_mode != CursorGrabMode::None),
    };
    routing.set_owner(*world.resource::<InputOwner>());
    for event in events {
        routing.route(event);
    }
    // The picture may have moved under a resting cursor.
    routing.tell_game_of_cursor();
    routing.game
}

impl Routing<'_> {
    fn route(&mut self, event: &WindowEvent) {
        use WindowEvent as Event;
        match event {
            Event::KeyboardInput(key) if key.window == self.window => self.key(key),
            Event::Ime(
                Ime::Commit { window, .. }
                | Ime::Preedit { window, .. }
                | Ime::Enabled { window }
                | Ime::Disabled { window },
            ) if *window == self.window => self.send(self.router.owner, event),
            Event::MouseButtonInput(button) if button.window == self.window => self.button(button),
            Event::CursorMoved(moved) if moved.window == self.window => {
                self.move_cursor(Some(moved.position));
            }
            Event::CursorEntered(entered) if entered.window == self.window => {}
            Event::CursorLeft(left) if left.window == self.window => self.move_cursor(None),
            Event::MouseWheel(wheel) if wheel.window == self.window => {
                self.send(self.pointer_owner(), event);
            }
            Event::TouchInput(touch) if touch.window == self.window => self.touch(*touch),
            Event::FileDragAndDrop(_) => match self.area.is_under(self.router.cursor) {
                true => self.send(self.router.owner, event),
                false => self.send(InputOwner::Editor, event),
            },
            // These name no window, so they go to the game if another of its windows is in front.
            Event::MouseMotion(_)
            | Event::PinchGesture(_)
            | Event::RotationGesture(_)
            | Event::DoubleTapGesture(_)
            | Event::PanGesture(_) => match self.router.other_window_focused {
                true => self.send(InputOwner::Game, event),
                false => self.send(self.pointer_owner(), event),
            },
            Event::WindowFocused(focus) if focus.window == self.window && !focus.focused => {
                // The engine releases the game's keys itself.
                self.router.game_keys.clear();
                self.router.keys_down.clear();
                self.editor.release_keys();
                self.editor.modifiers = default();
                self.send(InputOwner::Game, event);
            }
            Event::WindowFocused(focus) if focus.focused => {
                self.router.other_window_focused = focus.window != self.window;
                self.send(InputOwner::Game, event);
            }
            _ => self.send(InputOwner::Game, event),
        }
    }

    fn send(&mut self, side: InputOwner, event: &WindowEvent) {
        match side {
            InputOwner::Game => self.game.push(event.clone()),
            InputOwner::Editor => self.editor.push(event),
        }
    }

    /// The game keeps the pointer beyond its picture while it drags or has grabbed the cursor.
    fn pointer_owner(&self) -> InputOwner {
        match self.router.owner {
            InputOwner::Game
                if self.game_holds_pointer() || self.area.is_under(self.router.cursor) =>
            {
                InputOwner::Game
            }
            _ => InputOwner::Editor,
        }
    }

    fn game_holds_pointer(&self) -> bool {
        self.game_grabs_cursor || !self.router.game_buttons.is_empty()
    }

    fn set_owner(&mut self, owner: InputOwner) {
        if self.router.owner == owner {
            return;
        }
        self.router.owner = owner;
        let (window, state) = (self.window, ButtonState::Released);
        let release = |button| MouseButtonInput {
            button,
            state,
            window,
        };
        for (_, key) in self.router.game_keys.drain() {
            self.game.push(WindowEvent::from(KeyboardInput {
                state,
                text: None,
                repeat: false,
                ..key
            }));
        }
        for button in self.router.game_buttons.drain() {
            self.game.push(release(button).into());
        }
        for button in self.router.editor_buttons.drain() {
            self.editor.push(&release(button).into());
        }
        if owner == InputOwner::Game {
            self.editor.release_keys();
        }
        self.move_cursor(self.router.cursor);
    }

    fn key(&mut self, key: &KeyboardInput) {
        let pressed = key.state.is_pressed();
        match pressed {
            true => self.router.keys_down.insert(key.key_code),
            false => self.router.keys_down.remove(&key.key_code),
        };
        self.editor.modifiers = egui_events::modifiers(&self.router.keys_down);
        let for_game = if pressed {
            let shortcut = egui_events::shortcut(key, self.editor.modifiers);
            self.router.owner == InputOwner::Game
                && !shortcut.is_some_and(|shortcut| {
                    self.reserved
                        .iter()
                        .any(|reserved| is_within(*reserved, shortcut))
                })
        } else {
            self.router.game_keys.remove(&key.key_code).is_some()
        };
        if for_game && pressed {
            self.router.game_keys.insert(key.key_code, key.clone());
        }
        let side = match for_game {
            true => InputOwner::Game,
            false => InputOwner::Editor,
        };
        self.send(side, &key.clone().into());
    }

    fn button(&mut self, input: &MouseButtonInput) {
        let is_on_a_bar = (self.router.cursor).is_some_and(|at| self.area.is_on_a_bar(at));
        if input.state.is_pressed() && is_on_a_bar && !self.game_holds_pointer() {
            return;
        }
        let side = if input.state.is_pressed() {
            self.claim_by_press();
            match self.router.owner {
                InputOwner::Game => self.router.game_buttons.insert(input.button),
                InputOwner::Editor => self.router.editor_buttons.insert(input.button),
            };
            self.router.owner
        } else if self.router.game_buttons.remove(&input.button) {
            InputOwner::Game
        } else {
            self.router.editor_buttons.remove(&input.button);
            InputOwner::Editor
        };
        self.send(side, &(*input).into());
    }

    fn claim_by_press(&mut self) {
        let on_picture =
            self.area.is_under(self.router.cursor) && self.router.editor_buttons.is_empty();
        self.set_owner(match on_picture {
            true => InputOwner::Game,
            false => self.pointer_owner(),
        });
    }

    fn touch(&mut self, mut touch: TouchInput) {
        if touch.phase == TouchPhase::Started && self.area.is_on_a_bar(touch.position) {
            return;
        }
        if touch.phase == TouchPhase::Started && self.area.is_under(Some(touch.position)) {
            self.set_owner(InputOwner::Game);
            self.router.game_touches.insert(touch.id);
        } else if touch.phase == TouchPhase::Started {
            self.set_owner(InputOwner::Editor);
        }
        if !self.router.game_touches.contains(&touch.id) {
            return self.editor.push(&touch.into());
        }
        if matches!(touch.phase, TouchPhase::Ended | TouchPhase::Canceled) {
            self.router.game_touches.remove(&touch.id);
        }
        touch.position = self.area.to_game(touch.position, self.window_size);
        self.game.push(touch.into());
    }

    fn move_cursor(&mut self, to: Option<Vec2>) {
        self.router.cursor = to;
        let for_editor = to.filter(|_| self.pointer_owner() == InputOwner::Editor);
        // A drag carries on beyond the window's edge.
        if for_editor.is_some() || self.router.editor_buttons.is_empty() {
            self.editor.move_pointer(for_editor);
        }
        self.tell_game_of_cursor();
    }

    fn tell_game_of_cursor(&mut self) {
        let window = self.window;
        let now = self
            .router
            .cursor
            .filter(|_| self.pointer_owner() == InputOwner::Game)
            .filter(|at| self.game_holds_pointer() || !self.area.is_on_a_bar(*at))
            .map(|at| self.area.to_game(at, self.window_size));
        let before = std::mem::replace(&mut self.router.game_cursor, now);
        let moved = |position: Vec2| CursorMoved {
            window,
            position,
            delta: before.map(|before| position - before),
        };
        match (before, now) {
            (None, Some(at)) => {
                self.game.push(CursorEntered { window }.into());
                self.game.push(moved(at).into());
            }
            (Some(before), Some(at)) if before != at => self.game.push(moved(at).into()),
            (Some(_), None) => {
                self.router.left_picture = *self.area != GameViewArea::WholeWindow;
                self.game.push(CursorLeft { window }.into());
            }
            _ => {}
        }
    }
}
