//! What an item's attributes say.

use std::ops::Range;
use syn::{
    Attribute, Expr, Item, Lit, Meta, MetaList, Stmt, Token, punctuated::Punctuated,
    spanned::Spanned,
};

pub fn range(node: &impl Spanned) -> Range<usize> {
    node.span().byte_range()
}

pub fn source<'t>(text: &'t str, node: &impl Spanned) -> &'t str {
    text.get(range(node)).unwrap_or_default()
}

pub fn of_item(item: &Item) -> &[Attribute] {
    macro_rules! of {
        ($($kind:ident),*) => {
            match item {
                $(Item::$kind(it) => &it.attrs,)*
                _ => &[],
            }
        };
    }
    of!(
        Const,
        Enum,
        ExternCrate,
        Fn,
        Impl,
        Macro,
        Mod,
        Static,
        Struct,
        Trait,
        Type,
        Union,
        Use
    )
}

pub fn of_statement(statement: &Stmt) -> &[Attribute] {
    match statement {
        Stmt::Local(it) => &it.attrs,
        Stmt::Expr(Expr::MethodCall(it), _) => &it.attrs,
        Stmt::Expr(Expr::Call(it), _) => &it.attrs,
        Stmt::Expr(Expr::Block(it), _) => &it.attrs,
        Stmt::Expr(Expr::If(it), _) => &it.attrs,
        _ => &[],
    }
}

/// The entries between an attribute's brackets, if they are all plain.
pub fn entries(list: &MetaList) -> Vec<Meta> {
    let entries = list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated);
    entries.map(Vec::from_iter).unwrap_or_default()
}

pub fn name(meta: &Meta) -> String {
    let last = meta.path().segments.last();
    last.map(|it| it.ident.to_string()).unwrap_or_default()
}

pub fn list<'m>(meta: &'m Meta, name: &str) -> Option<&'m MetaList> {
    meta.require_list().ok().filter(|it| it.path.is_ident(name))
}

/// The attributes that a `cfg_attr` gives in some builds.
pub fn conditional(attributes: &[Attribute]) -> impl Iterator<Item = Meta> {
    let lists = attributes
        .iter()
        .filter_map(|it| list(&it.meta, "cfg_attr"));
    lists.flat_map(|list| entries(list).into_iter().skip(1))
}

fn conditions(attributes: &[Attribute]) -> impl Iterator<Item = &MetaList> {
    attributes.iter().filter_map(|it| list(&it.meta, "cfg"))
}

pub fn is_gated(attributes: &[Attribute]) -> bool {
    conditions(attributes).next().is_some()
}

/// Its `cfg` attributes, to be put on something else.
pub fn gates(attributes: &[Attribute]) -> String {
    (conditions(attributes).map(|it| format!("#[cfg({})] ", it.tokens))).collect()
}

pub fn is_test(attributes: &[Attribute]) -> bool {
    fn needs_test(condition: &Meta) -> bool {
        let all = list(condition, "all");
        condition.path().is_ident("test")
            || all.is_some_and(|it| entries(it).iter().any(needs_test))
    }
    attributes.iter().any(|it| name(&it.meta) == "test")
        || conditions(attributes).any(|it| entries(it).iter().any(needs_test))
}

/// The value of `#[path = ".."]`.
pub fn path(meta: &Meta) -> Option<String> {
    let pair = meta.require_name_value().ok()?;
    match &pair.value {
        Expr::Lit(value) if pair.path.is_ident("path") => match &value.lit {
            Lit::Str(text) => Some(text.value()),
            _ => None,
        },
        _ => None,
    }
}
