//! Noticing that the open file has changed on disk, or that the window is about to close.

use super::{
    Intent, OpenScene, Purpose, Question, content_of, file_name, load, request, with_scene,
};
use crate::{
    host::{clock::EditorClock, input::CloseGuard, window},
    notices::{Severity, notify},
    platform,
};
use bevy::prelude::*;
use std::{mem, time::Duration};

const DISK_CHECKS: Duration = Duration::from_secs(1);

pub fn watch_disk(world: &mut World) {
    let now = world.resource::<EditorClock>().elapsed;
    let changed = with_scene(world, |world, scene| {
        if now < scene.checked_at + DISK_CHECKS
            || scene.loading.is_some()
            || scene.question.is_some()
        {
            return None;
        }
        scene.checked_at = now;
        let path = scene.path.clone()?;
        let stamp = platform::stamp(&path);
        if mem::replace(&mut scene.stamp, stamp) == stamp {
            return None;
        }
        // A file that was only touched, or changed and changed back, is as we know it.
        let content = content_of(&path);
        if content.is_some() && content == scene.content {
            return None;
        }
        if stamp.is_none() {
            scene.saved = None;
            notify(
                world,
                Severity::Warning,
                format!(
                    "{} is no longer on disk. Save to keep the scene.",
                    file_name(&path)
                ),
            );
        } else if scene.holds_games_world() {
            let text = format!(
                "{} has changed on disk. It holds the game's own world, so it is not reloaded. Saving asks before replacing it.",
                file_name(&path)
            );
            notify(world, Severity::Warning, text);
        } else if scene.has_unsaved_edits(world) {
            scene.question = Some(Question::ChangedOnDisk(content));
        } else {
            return Some(path);
        }
        None
    });
    if let Some(path) = changed {
        load(world, &path, Purpose::Reload);
    }
}

/// Keeps the window open while there are unsaved edits, and its title up to date.
pub fn guard_window(world: &mut World) {
    let scene = world.resource::<OpenScene>();
    let (is_unsaved, title) = (
        scene.has_unsaved_edits(world),
        scene.title(world).filter(|_| scene.owns_world),
    );
    let mut guard = world.resource_mut::<CloseGuard>();
    guard.is_on = is_unsaved;
    #[cfg(target_arch = "wasm32")]
    platform::guard_page(is_unsaved);
    if mem::take(&mut guard.was_asked) {
        request(world, Intent::Quit);
    }
    if let Some(title) = title
        && let Some(window) =
            window::primary(world).and_then(|window| world.get_mut::<Window>(window))
    {
        window
            .map_unchanged(|window| &mut window.title)
            .set_if_neq(format!("{title} - Vantage"));
    }
}
