//! Where code names a generic type or a state, and where it has an `App` to register one with.

use super::{
    ModuleId, Path, Place, Written,
    attributes::{range, source},
};
use crate::engine::reflection::{self, APP};
use syn::{Expr, FnArg, GenericArgument, Pat, PathArguments, Stmt, Type};

/// A path with generic arguments, or a type that is given to one of the engine's methods.
#[derive(Clone)]
pub struct Mention {
    pub module: ModuleId,
    pub place: Place,
    pub path: Path,
    pub arguments: Vec<Written>,
    pub purpose: Purpose,
    /// The generic function or type that it is written in.
    pub within: Option<GenericItem>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    Use,
    AddsState,
    Registers,
    RegistersState,
}

#[derive(Clone)]
pub struct GenericItem {
    pub name: String,
    pub parameters: Vec<String>,
}

impl Purpose {
    pub(super) fn of_method(name: &str) -> Option<Self> {
        match name {
            reflection::REGISTER => Some(Self::Registers),
            reflection::REGISTER_STATE | reflection::REGISTER_MUTABLE_STATE => {
                Some(Self::RegistersState)
            }
            _ => reflection::ADDS_STATE
                .contains(&name)
                .then_some(Self::AddsState),
        }
    }
}

/// The path as far as its first generic arguments, and those.
pub(super) fn split_at_arguments(path: &syn::Path, text: &str) -> (Path, Vec<Written>) {
    let mut names = Vec::new();
    for segment in &path.segments {
        names.push(segment.ident.to_string());
        if let PathArguments::AngleBracketed(arguments) = &segment.arguments {
            let read = |argument: &GenericArgument| match argument {
                GenericArgument::Type(ty) => Written::of(ty, text),
                other => Written {
                    text: source(text, other).into(),
                    is_open: matches!(other, GenericArgument::Lifetime(it) if it.ident != "static"),
                    ..Written::default()
                },
            };
            return (Path(names), arguments.args.iter().map(read).collect());
        }
    }
    (Path(names), Vec::new())
}

/// The type that a call names in its turbofish, or that its argument starts with, as in `Menu::Main`.
pub(super) fn subject_of(call: &syn::ExprMethodCall) -> Option<syn::Path> {
    fn owner(value: &Expr) -> Option<syn::Path> {
        let mut path = match value {
            Expr::Call(call) => return owner(&call.func),
            Expr::Path(it) => it.path.clone(),
            Expr::Struct(it) => it.path.clone(),
            _ => return None,
        };
        if path.segments.len() > 1 {
            path.segments.pop();
        }
        Some(path)
    }
    match call.turbofish.as_ref().and_then(|it| it.args.first()) {
        Some(GenericArgument::Type(Type::Path(it))) => Some(it.path.clone()),
        _ => owner(call.args.first()?),
    }
}

/// A place where a call to a method of the game's `App` can go.
pub struct AppSite {
    pub module: ModuleId,
    pub place: Place,
    pub form: CallForm,
    /// The function is a plugin, or makes the `App`. Any other might not be called.
    pub is_setup: bool,
}

pub enum CallForm {
    /// A statement before the one at this place, on the variable of this name.
    Statement(String),
    /// A link before the `.` at this place.
    Link,
}

fn variable(pattern: &Pat) -> Option<&syn::PatIdent> {
    match pattern {
        Pat::Ident(name) => Some(name).filter(|it| !it.ident.to_string().starts_with('_')),
        _ => None,
    }
}

/// The name of a parameter that is a `&mut App`.
pub(super) fn app_parameter(parameter: &FnArg) -> Option<String> {
    let FnArg::Typed(parameter) = parameter else {
        return None;
    };
    let Type::Reference(borrowed) = &*parameter.ty else {
        return None;
    };
    let is_app = matches!(&*borrowed.elem, Type::Path(it) if Path::of(&it.path).last() == APP);
    let name = variable(&parameter.pat).filter(|_| is_app && borrowed.mutability.is_some());
    name.map(|name| name.ident.to_string())
}

pub(super) fn is_new_app(value: &Expr) -> bool {
    let Expr::Call(call) = value else {
        return false;
    };
    matches!(&*call.func, Expr::Path(it) if matches!(
        Path::of(&it.path).0.as_slice(),
        [.., owner, function] if owner == APP && function == "new"
    ))
}

/// The name that `let mut app = App::new();` gives.
pub(super) fn new_app_variable(statement: &Stmt) -> Option<String> {
    let Stmt::Local(local) = statement else {
        return None;
    };
    let name = variable(&local.pat).filter(|it| it.mutability.is_some() && local.attrs.is_empty());
    is_new_app(&local.init.as_ref()?.expr).then_some(name?.ident.to_string())
}

/// Where the first of these starts that is not an item.
pub(super) fn first_action(statements: &[Stmt]) -> Option<usize> {
    let first = statements.iter().find(|it| !matches!(it, Stmt::Item(_)));
    first.map(|statement| range(statement).start)
}
