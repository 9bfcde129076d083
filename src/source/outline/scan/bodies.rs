//! Going through items and the code within them.

use super::Scan;
use crate::{
    engine::reflection::{self, DERIVE, ROLES},
    source::outline::{
        AppSite, CallForm, GenericItem, Mention, Path, Purpose,
        attributes::{self, range},
        mentions,
    },
};
use proc_macro2::{TokenStream, TokenTree};
use syn::{
    Attribute, Expr, Item, Stmt,
    visit::{self, Visit},
};

impl GenericItem {
    fn of(name: impl ToString, generics: &syn::Generics) -> Option<Self> {
        let names = generics
            .params
            .iter()
            .filter_map(|parameter| match parameter {
                syn::GenericParam::Type(it) => Some(it.ident.to_string()),
                syn::GenericParam::Const(it) => Some(it.ident.to_string()),
                syn::GenericParam::Lifetime(_) => None,
            });
        let (name, parameters) = (name.to_string(), Vec::from_iter(names));
        (!parameters.is_empty()).then_some(Self { name, parameters })
    }

    fn of_item(item: &Item) -> Option<Self> {
        match item {
            Item::Struct(it) => Self::of(&it.ident, &it.generics),
            Item::Enum(it) => Self::of(&it.ident, &it.generics),
            Item::Type(it) => Self::of(&it.ident, &it.generics),
            Item::Trait(it) => Self::of(&it.ident, &it.generics),
            Item::Impl(it) => match &*it.self_ty {
                syn::Type::Path(owner) => Self::of(Path::of(&owner.path).last(), &it.generics),
                _ => Self::of("", &it.generics),
            },
            _ => None,
        }
    }
}

impl Scan<'_, '_> {
    /// Visits what is not a test, noting whether a `cfg` is on it.
    fn under(&mut self, attributes: &[Attribute], visit: impl FnOnce(&mut Self)) {
        match attributes::is_gated(attributes) {
            _ if attributes::is_test(attributes) => {}
            true => self.scoped(|scope| scope.is_gated = true, visit),
            false => visit(self),
        }
    }

    /// Whether the code is there whenever the module around it is.
    fn is_unconditional(&self) -> bool {
        let outline = &self.reading.outline;
        let around = outline.ancestors(self.scope.module);
        let mut blocks = around.take_while(|it| outline.is_block(*it));
        !self.scope.is_gated && blocks.all(|block| !outline[block].is_gated)
    }

    fn mention(&mut self, path: &syn::Path, purpose: Purpose) {
        let is_registration = matches!(purpose, Purpose::Registers | Purpose::RegistersState);
        if is_registration || self.is_unconditional() {
            let place = self.place(range(&path.segments.first().map(|it| &it.ident)).start);
            let (path, arguments) = mentions::split_at_arguments(path, self.text);
            self.reading.outline.mentions.push(Mention {
                module: self.scope.module,
                place,
                path,
                arguments,
                purpose,
                within: self.scope.within.clone(),
            });
        }
    }

    fn app_site(&mut self, at: Option<usize>, form: CallForm, is_setup: bool) {
        if let Some(at) = at.filter(|_| self.is_unconditional() && self.scope.within.is_none()) {
            let module = self.reading.outline.real_module(self.scope.module);
            let place = self.place(at);
            (self.reading.outline.app_sites).push(AppSite {
                module,
                place,
                form,
                is_setup,
            });
        }
    }

    fn function(&mut self, signature: &syn::Signature, body: &syn::Block) {
        let extent =
            range(&signature.fn_token).start..body.brace_token.span.close().byte_range().end;
        if let Some(file) = self.reading.outline.files.get_mut(self.file.0) {
            file.functions.push(extent);
        }
        let generic = GenericItem::of(&signature.ident, &signature.generics);
        let enter = |scope: &mut super::Scope| {
            scope.within = match (scope.within.take(), generic) {
                (Some(mut outer), Some(inner)) => {
                    outer.parameters.extend(inner.parameters);
                    Some(outer)
                }
                (outer, inner) => outer.or(inner),
            };
        };
        self.scoped(enter, |scan| {
            if let Some(app) = signature.inputs.iter().find_map(mentions::app_parameter) {
                let is_setup = signature.inputs.len() == 1 || signature.ident == "build";
                let first = mentions::first_action(&body.stmts);
                scan.app_site(first, CallForm::Statement(app), is_setup);
            }
            scan.visit_signature(signature);
            scan.visit_block(body);
        });
    }

    fn note_if_sensitive(&mut self, name: &syn::Ident, names: &[&'static str]) {
        if let Some(known) = names.iter().find(|known| name == known) {
            let place = self.place(range(name).start);
            self.reading.outline.sensitive.push((known, place));
        }
    }

    fn find_derives(&mut self, tokens: TokenStream) {
        let mut follows_derive = false;
        for token in tokens {
            if let TokenTree::Group(group) = &token {
                let has = |name: &str| {
                    let mut inner = group.stream().into_iter();
                    inner.any(|it| matches!(it, TokenTree::Ident(word) if word == name))
                };
                if follows_derive && ROLES.iter().any(|(name, _)| has(name)) && !has(DERIVE.name) {
                    let place = self.place(group.span().byte_range().start);
                    self.reading.outline.in_macros.push(place);
                }
                self.find_derives(group.stream());
            }
            follows_derive = matches!(&token, TokenTree::Ident(word) if word == "derive");
        }
    }
}

impl Visit<'_> for Scan<'_, '_> {
    fn visit_item(&mut self, item: &Item) {
        self.under(attributes::of_item(item), |scan| {
            let enter = |scope: &mut super::Scope| scope.within = GenericItem::of_item(item);
            scan.scoped(enter, |scan| match item {
                Item::Mod(module) => scan.submodule(module),
                Item::Fn(function) => scan.function(&function.sig, &function.block),
                _ => {
                    scan.declare(item);
                    visit::visit_item(scan, item);
                }
            });
        });
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        self.under(&function.attrs, |scan| {
            scan.function(&function.sig, &function.block)
        });
    }

    fn visit_field(&mut self, field: &syn::Field) {
        self.under(&field.attrs, |scan| visit::visit_field(scan, field));
    }

    fn visit_block(&mut self, block: &syn::Block) {
        let visit = |scan: &mut Self| {
            let mut rest = block.stmts.as_slice();
            while let [statement, later @ ..] = rest {
                if let Some(app) = mentions::new_app_variable(statement) {
                    scan.app_site(
                        mentions::first_action(later),
                        CallForm::Statement(app),
                        true,
                    );
                }
                scan.under(attributes::of_statement(statement), |scan| {
                    scan.visit_stmt(statement)
                });
                rest = later;
            }
        };
        if !block.stmts.iter().any(|it| matches!(it, Stmt::Item(_))) {
            return visit(self);
        }
        let module = self.reading.add(self.inner_module(None));
        self.scoped(
            |scope| (scope.module, scope.is_gated) = (module, false),
            visit,
        );
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if mentions::is_new_app(&call.receiver) {
            self.app_site(Some(range(&call.dot_token).start), CallForm::Link, true);
        }
        self.note_if_sensitive(&call.method, reflection::SHADOWING_METHODS);
        self.note_if_sensitive(&call.method, reflection::TAKES_ALL_REFLECTED);
        let name = call.method.to_string();
        match (Purpose::of_method(&name), &call.turbofish) {
            (Some(purpose), _) => {
                if let Some(subject) = mentions::subject_of(call) {
                    self.mention(&subject, purpose);
                }
            }
            // It may be the game's own generic method, which names a type within.
            (None, Some(turbofish)) => {
                let segment = syn::PathSegment {
                    ident: call.method.clone(),
                    arguments: syn::PathArguments::AngleBracketed(turbofish.clone()),
                };
                self.mention(&segment.into(), Purpose::Use);
            }
            (None, None) => {}
        }
        visit::visit_expr_method_call(self, call);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // Only a call of one of its functions takes anything.
        for segment in path.segments.iter().rev().skip(1) {
            self.note_if_sensitive(&segment.ident, reflection::TAKES_ALL_REFLECTED);
        }
        let has_arguments =
            |it: &syn::PathSegment| matches!(it.arguments, syn::PathArguments::AngleBracketed(_));
        if path.segments.iter().any(has_arguments) {
            self.mention(path, Purpose::Use);
        }
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.find_derives(call.tokens.clone());
        // Many, such as `vec!` and `children!`, hold plain code.
        let parser = syn::punctuated::Punctuated::<Expr, syn::Token![,]>::parse_terminated;
        for value in call.parse_body_with(parser).into_iter().flatten() {
            self.visit_expr(&value);
        }
    }
}
