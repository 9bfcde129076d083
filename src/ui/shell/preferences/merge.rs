//! Making this run's changes to a preferences file that other games and people also write.

use super::Preferences;
use crate::{
    files::{
        current::MOST_RECENT_FILES,
        rewriting::{Fate, MAP, STRUCT, Sequence},
    },
    scene::error::SceneError,
};
use std::{collections::BTreeSet, io, path::PathBuf};

/// The file's text with what has changed from `before` to `now`. `theirs` is what that text holds.
/// Where both sides have changed one setting, this is the later change.
pub(super) fn merged(
    text: &str,
    theirs: Preferences,
    before: &Preferences,
    now: &Preferences,
) -> Result<String, SceneError> {
    let (mut from, mut to) = (before.clone(), now.clone());
    to.recent_files.0 = recent_files(
        &before.recent_files.0,
        &now.recent_files.0,
        &theirs.recent_files.0,
    );
    to.start_in_player_view.0 = members(
        &before.start_in_player_view.0,
        &now.start_in_player_view.0,
        &theirs.start_in_player_view.0,
    );
    (from.recent_files, from.start_in_player_view) =
        (theirs.recent_files, theirs.start_in_player_view);
    let text = carry_over(&from.to_text()?, &to.to_text()?, text, Level::File)?;
    // A file that could not be read again must not replace one that can.
    ron::from_str::<Preferences>(&text).map_err(io::Error::other)?;
    Ok(text)
}

#[derive(Clone, Copy, PartialEq)]
enum Level {
    File,
    Section([char; 2]),
}

/// Changes in `target` each item that differs between `from` and `to`.
fn carry_over(from: &str, to: &str, target: &str, level: Level) -> Result<String, SceneError> {
    let brackets = match level {
        Level::File => STRUCT,
        Level::Section(brackets) => brackets,
    };
    let (from, to) = (
        Sequence::parse(from, brackets)?,
        Sequence::parse(to, brackets)?,
    );
    let mut target = Sequence::parse(target, brackets)?;
    for key in from.items.iter().filter_map(|item| item.key.as_deref()) {
        if to.get(key).is_none() {
            target.decide(key, &Fate::Goes);
        }
    }
    for (key, new) in to
        .items
        .iter()
        .filter_map(|item| Some((item.key.as_deref()?, item.value)))
    {
        let old = from.get(key);
        if old == Some(new) {
            continue;
        }
        let section = [STRUCT, MAP]
            .into_iter()
            .find(|[open, _]| level == Level::File && new.starts_with(*open));
        let value = match section.zip(old) {
            Some(([open, close], old)) => {
                let empty = format!("{open}\n    {close}");
                carry_over(
                    old,
                    new,
                    target.get(key).unwrap_or(&empty),
                    Level::Section([open, close]),
                )?
            }
            None => new.to_owned(),
        };
        if !target.decide(key, &Fate::Becomes(value.clone())) {
            let key = if brackets == MAP {
                ron::to_string(key).unwrap_or_default()
            } else {
                key.to_owned()
            };
            target.appended.push(format!("{key}: {value}"));
        }
    }
    Ok(target.rewritten())
}

fn members(
    before: &BTreeSet<String>,
    now: &BTreeSet<String>,
    theirs: &BTreeSet<String>,
) -> BTreeSet<String> {
    &(theirs | &(now - before)) - &(before - now)
}

/// What was opened here since goes on top of their list.
fn recent_files(before: &[PathBuf], now: &[PathBuf], theirs: &[PathBuf]) -> Vec<PathBuf> {
    if before == now {
        return theirs.to_vec();
    }
    // The files that were not opened again are the end of the list that has kept its order.
    let mut older = before.iter().rev();
    let untouched = now
        .iter()
        .rev()
        .take_while(|file| older.any(|old| old == *file))
        .count();
    let opened: Vec<_> = now.iter().take(now.len() - untouched).collect();
    // One that fell off a full list was not removed on purpose.
    let is_removed = |file: &PathBuf| {
        now.len() < MOST_RECENT_FILES && before.contains(file) && !now.contains(file)
    };
    let rest = theirs
        .iter()
        .filter(|file| !opened.contains(file) && !is_removed(file));
    opened
        .iter()
        .copied()
        .chain(rest)
        .take(MOST_RECENT_FILES)
        .cloned()
        .collect()
}
