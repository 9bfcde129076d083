//! Which function a line of the game's source is in.

use super::{lines::SourceLine, observers};
use bevy::{platform::collections::HashMap, prelude::*};
use std::{ops::RangeInclusive, sync::Mutex};

struct Function {
    name: String,
    lines: RangeInclusive<usize>,
}

/// Each answer is found once, when it is first asked for.
#[derive(Resource, Default)]
pub(super) struct Functions {
    by_file: Mutex<HashMap<&'static str, Vec<Function>>>,
    are_observers: Mutex<HashMap<String, bool>>,
}

impl Functions {
    pub(super) fn is_observer(&self, world: &World, name: &str) -> bool {
        let known = self.are_observers.lock();
        known.is_ok_and(|mut it| {
            *it.entry_ref(name)
                .or_insert_with(|| observers::has_one_named(world, name))
        })
    }

    /// The innermost, not counting closures.
    pub(super) fn around(&self, line: SourceLine) -> Option<String> {
        let mut files = self.by_file.lock().ok()?;
        let all = files
            .entry(line.0.file())
            .or_insert_with(|| read(line).unwrap_or_default());
        let around = all
            .iter()
            .rfind(|it| it.lines.contains(&(line.0.line() as usize)));
        around.map(|it| it.name.clone())
    }
}

#[cfg(target_arch = "wasm32")]
fn read(_: SourceLine) -> Option<Vec<Function>> {
    None
}

#[cfg(not(target_arch = "wasm32"))]
fn read(line: SourceLine) -> Option<Vec<Function>> {
    use crate::platform;
    use syn::visit::{self, Visit};

    struct Finder(Vec<Function>);

    impl Finder {
        fn add(&mut self, name: &syn::Ident, body: &syn::Block) {
            self.0.push(Function {
                name: name.to_string(),
                lines: name.span().start().line..=body.brace_token.span.close().end().line,
            });
        }
    }

    impl Visit<'_> for Finder {
        fn visit_item_fn(&mut self, function: &syn::ItemFn) {
            self.add(&function.sig.ident, &function.block);
            visit::visit_item_fn(self, function);
        }

        fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
            self.add(&function.sig.ident, &function.block);
            visit::visit_impl_item_fn(self, function);
        }
    }

    // The lines of a file that has been edited since are no longer those of the program.
    let path = line
        .find_file()
        .filter(|path| !platform::is_newer_than_program(path))?;
    let file = syn::parse_file(&crate::text::decode(&platform::read(&path).ok()?)).ok()?;
    let mut finder = Finder(Vec::new());
    finder.visit_file(&file);
    Some(finder.0)
}
