//! Overhearing the game's log.
//!
//! `LogPlugin` has fixed the global subscriber before the editor is added. So each of the engine's
//! threads gets a subscriber of its own, which keeps a copy and passes everything on.

use bevy::{
    log::{
        Level,
        tracing::{
            Dispatch, Event, Metadata, Subscriber, dispatcher,
            field::{Field, Visit},
            span,
            subscriber::Interest,
        },
    },
    prelude::*,
    render::{Render, RenderApp},
};
use std::{
    cell::Cell,
    collections::VecDeque,
    fmt,
    sync::{
        Mutex, MutexGuard, OnceLock, PoisonError,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
};

const MOST_LINES: usize = 2000;
const LONGEST_LINE: usize = 4000;

#[derive(Clone)]
pub struct LogLine {
    pub level: Level,
    pub source: String,
    pub text: String,
    /// How many times in a row it was logged.
    pub repeats: u32,
}

static LINES: Mutex<VecDeque<LogLine>> = Mutex::new(VecDeque::new());
static WARNINGS: AtomicUsize = AtomicUsize::new(0);
static LISTENER: OnceLock<Dispatch> = OnceLock::new();

fn lock() -> MutexGuard<'static, VecDeque<LogLine>> {
    LINES.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Reads the latest lines, oldest first. `reader` must not log.
pub fn read<T>(reader: impl FnOnce(&VecDeque<LogLine>) -> T) -> T {
    reader(&lock())
}

/// The last warning or error, if there has been one since `seen` was last passed here.
pub fn new_warning(seen: &mut usize) -> Option<String> {
    let count = WARNINGS.load(Relaxed);
    let is_new = std::mem::replace(seen, count) != count;
    let last = || {
        lock()
            .iter()
            .rfind(|line| line.level <= Level::WARN)
            .map(|line| line.text.clone())
    };
    is_new.then(last).flatten()
}

pub fn clear() {
    lock().clear();
}

pub fn plugin(app: &mut App) {
    if !dispatcher::has_been_set() {
        return;
    }
    let is_first = LISTENER.get().is_none();
    let global = dispatcher::get_default(Dispatch::clone);
    LISTENER.get_or_init(|| Dispatch::new(Listener { global }));
    listen_on_this_thread();
    if is_first {
        #[cfg(not(target_arch = "wasm32"))]
        listen_on_task_pools();
    }
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        // An exclusive system runs on the render thread itself.
        render_app.add_systems(Render, |_: &mut World| listen_on_this_thread());
    }
}

fn listen_on_this_thread() {
    thread_local!(static LISTENING: Cell<bool> = const { Cell::new(false) });
    if let Some(listener) = LISTENER.get()
        && !LISTENING.replace(true)
    {
        std::mem::forget(dispatcher::set_default(listener));
    }
}

/// One task a thread: each keeps its thread busy until the others have started too.
#[cfg(not(target_arch = "wasm32"))]
fn listen_on_task_pools() {
    use bevy::tasks::{AsyncComputeTaskPool, ComputeTaskPool, IoTaskPool, TaskPool};
    use std::{
        sync::{Arc, Condvar},
        time::Duration,
    };

    let pools: [Option<&TaskPool>; 3] = [
        ComputeTaskPool::try_get().map(|pool| &**pool),
        AsyncComputeTaskPool::try_get().map(|pool| &**pool),
        IoTaskPool::try_get().map(|pool| &**pool),
    ];
    for pool in pools.into_iter().flatten() {
        let waiting = Arc::new((Mutex::new(pool.thread_num()), Condvar::new()));
        for _ in 0..pool.thread_num() {
            let waiting = waiting.clone();
            pool.spawn(async move {
                listen_on_this_thread();
                let (count, all_started) = &*waiting;
                if let Ok(mut count) = count.lock() {
                    *count -= 1;
                    all_started.notify_all();
                    let patience = Duration::from_millis(200);
                    drop(all_started.wait_timeout_while(count, patience, |count| *count > 0));
                }
            })
            .detach();
        }
    }
}

struct Listener {
    global: Dispatch,
}

impl Subscriber for Listener {
    fn event(&self, event: &Event<'_>) {
        self.global.event(event);
        let mut line = LogLine {
            level: *event.metadata().level(),
            source: event.metadata().target().to_owned(),
            text: String::new(),
            repeats: 1,
        };
        event.record(&mut line);
        line.text
            .truncate(line.text.floor_char_boundary(LONGEST_LINE));
        let mut lines = lock();
        WARNINGS.fetch_add(usize::from(line.level <= Level::WARN), Relaxed);
        match lines.back_mut() {
            Some(last) if last.text == line.text && last.level == line.level => {
                last.repeats = last.repeats.saturating_add(1);
            }
            _ => lines.push_back(line),
        }
        if lines.len() > MOST_LINES {
            lines.pop_front();
        }
    }

    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        self.global.register_callsite(metadata)
    }
    fn max_level_hint(&self) -> Option<bevy::log::tracing::level_filters::LevelFilter> {
        // The global subscriber's own hint still counts, so this one adds nothing to it.
        Some(bevy::log::tracing::level_filters::LevelFilter::OFF)
    }
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        self.global.enabled(metadata)
    }
    fn new_span(&self, span: &span::Attributes<'_>) -> span::Id {
        self.global.new_span(span)
    }
    fn record(&self, span: &span::Id, values: &span::Record<'_>) {
        self.global.record(span, values);
    }
    fn record_follows_from(&self, span: &span::Id, follows: &span::Id) {
        self.global.record_follows_from(span, follows);
    }
    fn enter(&self, span: &span::Id) {
        self.global.enter(span);
    }
    fn exit(&self, span: &span::Id) {
        self.global.exit(span);
    }
    fn clone_span(&self, span: &span::Id) -> span::Id {
        self.global.clone_span(span)
    }
    fn try_close(&self, span: span::Id) -> bool {
        self.global.try_close(span)
    }
}

impl Visit for LogLine {
    fn record_str(&mut self, field: &Field, value: &str) {
        match field.name() {
            "log.target" => value.clone_into(&mut self.source),
            _ => self.record_debug(field, &format_args!("{value}")),
        }
    }

    fn record_debug(&mut self, field: &Field, value: &dyn fmt::Debug) {
        match field.name() {
            "message" => self.text.insert_str(0, &format!("{value:?}")),
            name if name.starts_with("log.") => {}
            name => self.text.push_str(&format!(" {name}={value:?}")),
        }
    }
}
