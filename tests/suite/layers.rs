//! Imports point one way, in the order of the layout in `docs/architecture.md`.

use crate::support::sources::{self, Source};
use std::collections::BTreeSet;

/// The modules of the manual's table, lowest first.
fn layers() -> Vec<Vec<&'static str>> {
    let page = include_str!("../../docs/architecture.md");
    let rows = page
        .lines()
        .filter_map(|line| Some(line.strip_prefix("| `src/")?.split_once('`')?.0));
    rows.map(|path| path.trim_end_matches(".rs").split_terminator('/').collect())
        .collect()
}

fn rank(layers: &[Vec<&str>], module: &[String]) -> Option<usize> {
    layers.iter().position(|layer| {
        module
            .get(..layer.len())
            .is_some_and(|start| start == layer)
    })
}

/// Each path in the source that starts with `crate` or `super`, from the crate's root.
fn imports(source: &Source) -> Vec<Vec<String>> {
    let code = &source.code;
    let starts = code
        .match_indices("crate::")
        .chain(code.match_indices("super::"));
    let mut found = Vec::new();
    let is_start =
        |before: &str| !before.ends_with("::") && !before.ends_with(char::is_alphanumeric);
    for (at, _) in starts.filter(|(at, _)| is_start(&code[..*at])) {
        follow(&code[at..], source.module.clone(), &mut found);
    }
    found
}

/// Reads a path or a `use` tree, and returns the text after it.
fn follow<'t>(text: &'t str, mut path: Vec<String>, found: &mut Vec<Vec<String>>) -> &'t str {
    if let Some(mut rest) = text.strip_prefix('{') {
        while !rest.trim_start().starts_with('}') {
            let after = follow(rest.trim_start(), path.clone(), found);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return &rest.trim_start()[1..];
    }
    let rest = text.trim_start_matches(|letter: char| letter.is_alphanumeric() || letter == '_');
    match &text[..text.len() - rest.len()] {
        "crate" => path.clear(),
        "super" => drop(path.pop()),
        name => path.push(name.into()),
    }
    match rest.strip_prefix("::") {
        Some(rest) => follow(rest, path, found),
        None => {
            found.push(path);
            rest
        }
    }
}

/// The program is a crate of its own, a macro expands in the game's, and `lib.rs` names everything.
fn is_inner(source: &Source) -> bool {
    !["bin", "macros", "lib"].contains(&source.module[0].as_str())
}

#[test]
fn each_module_is_in_the_layout_and_imports_only_what_is_above_it() {
    let (layers, sources) = (layers(), sources::under("src"));
    let (mut wrong, mut crossings) = (Vec::new(), 0);
    for source in &sources {
        let name = source.module.join("/");
        let own =
            rank(&layers, &source.module).unwrap_or_else(|| panic!("{name} is not in the layout"));
        for import in imports(source).iter().filter(|_| is_inner(source)) {
            // What has no row is a public name, which `lib.rs` takes from somewhere unseen.
            let other = rank(&layers, import).unwrap_or(layers.len());
            crossings += usize::from(other < own);
            if other > own {
                wrong.push(format!("{name} imports {}", import.join("::")));
            }
        }
    }
    assert_eq!(wrong, [""; 0]);
    assert!(crossings > 500, "only {crossings} imports were found");
    for (position, layer) in layers.iter().enumerate() {
        let is_used = sources
            .iter()
            .any(|source| rank(&layers, &source.module) == Some(position));
        assert!(is_used, "{layer:?} does not exist");
    }
}

/// One file's use of another that is neither inside it nor around it.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    from: String,
    to: String,
}

fn links(sources: &[Source]) -> BTreeSet<Link> {
    let mut links = BTreeSet::new();
    for source in sources.iter().filter(|source| is_inner(source)) {
        for import in imports(source) {
            let files = sources.iter().map(|file| &file.module);
            let around = files.filter(|file| import.starts_with(file));
            if let Some(file) = around.max_by_key(|file| file.len())
                && !file.starts_with(&source.module)
                && !source.module.starts_with(file)
            {
                links.insert(Link {
                    from: source.module.join("/"),
                    to: file.join("/"),
                });
            }
        }
    }
    links
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let mut links = links(&sources::under("src"));
    assert!(links.len() > 500, "only {} links were found", links.len());
    // A link in a circle has one before it and one after it. Peel off the rest.
    loop {
        let users: BTreeSet<_> = links.iter().map(|link| link.from.clone()).collect();
        let used: BTreeSet<_> = links.iter().map(|link| link.to.clone()).collect();
        let before = links.len();
        links.retain(|link| used.contains(&link.from) && users.contains(&link.to));
        if links.len() == before {
            break;
        }
    }
    assert_eq!(links, BTreeSet::new());
}

#[test]
fn egui_stays_in_the_interface_and_the_host() {
    for source in sources::under("src") {
        let may_draw = ["ui", "host", "extend", "lib"].contains(&source.module[0].as_str());
        let draws = source.code.contains("bevy_egui::egui") || source.code.contains(" egui::");
        assert!(may_draw || !draws, "{}", source.module.join("/"));
    }
}
