//! Which types to blame for an objection to code that was not touched.
//!
//! That is nearly always a method of `Reflect` clashing with one of the game's, or getting in the way
//! of one that `Deref` led to. The compiler seldom names the type.

use super::plan::Plan;
use crate::source::{
    cargo::check::Diagnostic,
    outline::{DefId, Outline, Place},
};
use std::collections::HashSet;

pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_')
}

/// The narrowest circle that has any. If they were not to blame, the next run goes on to a wider one.
pub fn of(outline: &Outline, plan: &Plan, error: &Diagnostic, place: Option<Place>) -> Vec<DefId> {
    let file = place.map_or("", |it| &outline[it.file].text);
    let function = place.and_then(|Place { file: id, at }| {
        file.get(
            outline[id]
                .functions
                .iter()
                .find(|it| it.contains(&at))?
                .clone(),
        )
    });
    let said = error.own_words();
    let [said, function, file] =
        [&*said, function.unwrap_or_default(), file].map(|it| HashSet::from_iter(words(it)));
    let is_in = |names: &HashSet<&str>, id: DefId| names.contains(&*outline[id].name);

    let is_called = |method: &String| error.text().contains(&format!(".{method}("));
    // The error may quote the method of `Reflect` that was called instead.
    let is_taken_over =
        |method: &String| is_called(method) && error.text().contains(&format!("fn {method}("));
    let dereferences = |id: DefId| outline[id].has("Deref");
    let circles: [&dyn Fn(DefId) -> bool; 9] = [
        &|id| dereferences(id) && is_in(&function, id) && leads_to(outline, id, is_taken_over),
        &|id| outline[id].methods.iter().any(is_taken_over),
        &|id| is_in(&said, id),
        &|id| dereferences(id) && is_in(&function, id),
        &|id| outline[id].methods.iter().any(is_called),
        &|id| dereferences(id) && is_in(&file, id),
        &|id| is_in(&function, id),
        &dereferences,
        &|id| is_in(&file, id),
    ];
    let derived = plan
        .changes
        .iter()
        .filter(|(_, it)| it.derives)
        .map(|(id, _)| *id);
    let mut circles = circles
        .iter()
        .map(|has| Vec::from_iter(derived.clone().filter(|id| has(*id))));
    circles.find(|ids| !ids.is_empty()).unwrap_or_default()
}

/// Whether one of a type's fields is of a type with such a method.
fn leads_to(outline: &Outline, id: DefId, is_meant: impl Fn(&String) -> bool) -> bool {
    let definition = &outline[id];
    let fields = definition.fields.iter();
    let mut held =
        fields.filter_map(|it| outline.contents(definition.module, &it.written, &[]).whole);
    held.any(|it| outline[it].methods.iter().any(&is_meant))
}
