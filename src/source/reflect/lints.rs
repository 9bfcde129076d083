//! A `cfg` that `derive(Reflect)` names, and the compiler does not know.
//!
//! Each derive would then be a warning in the game, as it is with Rust 1.95 and inventory 0.3.26.
//! Only the manifest can declare that one value and leave the lint on for the game's own code.

use crate::{
    platform,
    source::{
        cargo::{MANIFEST, Package, Workspace, check::Diagnostic},
        error::ReflectError,
        formatting::Saved,
        rewrite::Rewrite,
    },
};
use std::collections::{BTreeMap, BTreeSet};
use toml_edit::{Array, DocumentMut, InlineTable, Item, Table};

const LINT: &str = "unexpected_cfgs";
const COMMENT: &str = "# `derive(Reflect)` names a cfg that this compiler does not know.\n";

/// What to declare, in the form of `--check-cfg`.
pub fn declaration(diagnostic: &Diagnostic) -> Option<String> {
    let quoted = |text: &str| Some(text.split('`').nth_back(1)?.to_owned());
    let unexpected = quoted(&diagnostic.message).filter(|_| diagnostic.code() == LINT)?;
    let notes = diagnostic.children.iter().map(|it| &it.message);
    let name = notes
        .filter_map(|it| it.strip_prefix("expected values for `")?.split('`').next())
        .next();
    Some(match name {
        Some(name) => format!("cfg({name}, values(\"{unexpected}\"))"),
        None => format!("cfg({unexpected})"),
    })
}

/// Declares them for these packages.
pub fn declare(
    workspace: &Workspace,
    packages: &[&Package],
    declarations: &BTreeSet<String>,
) -> Result<Vec<Rewrite>, ReflectError> {
    let read = |path: &std::path::Path| {
        let text = platform::read(path).map_err(ReflectError::of_file(path))?;
        let text = String::from_utf8(text).unwrap_or_default();
        match Saved::plain(&text).parse::<DocumentMut>() {
            Ok(document) if !text.is_empty() => Ok((text, document)),
            _ => Err(ReflectError::Changed(path.into())),
        }
    };
    let mut manifests = BTreeMap::new();
    for package in packages.iter().filter(|_| !declarations.is_empty()) {
        let own = read(&package.manifest_path)?;
        let inherits = own
            .1
            .get("lints")
            .and_then(|it| it.get("workspace")?.as_bool())
            == Some(true);
        let (path, tables) = match inherits {
            true => (
                workspace.root.join(MANIFEST),
                &["workspace", "lints", "rust"][..],
            ),
            false => (package.manifest_path.clone(), &["lints", "rust"][..]),
        };
        if !manifests.contains_key(&path) {
            manifests.insert(path.clone(), read(&path)?);
        }
        if let Some((_, document)) = manifests.get_mut(&path) {
            add(document, tables, declarations);
        }
    }
    let rewrites = manifests
        .into_iter()
        .map(|(path, (before, document))| Rewrite {
            name: workspace.short(&path),
            after: Saved::of(&before).restore(&document.to_string()),
            path,
            before,
        });
    Ok(rewrites.filter(|it| workspace.owns(&it.path)).collect())
}

fn add(document: &mut DocumentMut, tables: &[&str], declarations: &BTreeSet<String>) -> Option<()> {
    let mut item = document.as_item_mut();
    for name in tables {
        let new = || {
            let mut table = Table::new();
            table.set_implicit(true);
            Item::Table(table)
        };
        let new = if item.is_inline_table() {
            InlineTable::new().into()
        } else {
            new()
        };
        item = item.as_table_like_mut()?.entry(name).or_insert(new);
    }
    let is_on_own_line = item.is_table();
    let lints = item.as_table_like_mut()?;
    let level = lints
        .get(LINT)
        .map_or(Some("warn"), Item::as_str)
        .map(String::from);
    if let Some(level) = level {
        let mut lint = toml_edit::Value::from(InlineTable::from_iter([("level", level)]));
        match lints.get_mut(LINT).and_then(Item::as_value_mut) {
            Some(old) => {
                *lint.decor_mut() = old.decor().clone();
                *old = lint;
            }
            None => {
                lints.insert(LINT, lint.into());
                if is_on_own_line {
                    lints.key_mut(LINT)?.leaf_decor_mut().set_prefix(COMMENT);
                }
            }
        }
    }
    let lint = lints.get_mut(LINT)?;
    let known = lint
        .as_table_like_mut()?
        .entry("check-cfg")
        .or_insert(Array::new().into());
    let known = known.as_array_mut()?;
    for declaration in declarations {
        if known.iter().all(|it| it.as_str() != Some(declaration)) {
            known.push(declaration);
        }
    }
    lint.as_inline_table_mut()?.fmt();
    Some(())
}
