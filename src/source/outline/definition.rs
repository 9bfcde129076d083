//! A struct or enum, as it is written.

use super::{
    FileId, ModuleId, Path, Place,
    attributes::{self, range, source},
};
use crate::engine::reflection::{self, Role};
use proc_macro2::TokenTree;
use std::ops::Range;
use syn::{
    Attribute, GenericParam, MetaList,
    visit::{self, Visit},
};

pub struct Definition {
    pub name: String,
    pub module: ModuleId,
    /// Of its first word, after its attributes.
    pub place: Place,
    pub range: Range<usize>,
    pub shape: Shape,
    /// Its `cfg` attributes.
    pub gates: String,
    pub generics: Generics,
    /// Those of every variant, for an enum.
    pub fields: Vec<Field>,
    /// Derived or written by hand.
    pub traits: Vec<Trait>,
    /// The names of the functions in its `impl` blocks.
    pub methods: Vec<String>,
    /// The end of the last name in its `derive`.
    pub derive_end: Option<usize>,
    /// The token after that attribute, or the first word if there is none.
    pub after_derive: usize,
    /// The words at the top level of its `#[reflect(..)]`.
    pub reflects: Vec<String>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Shape {
    Struct,
    Enum,
    Union,
}

pub struct Trait {
    pub name: String,
    pub is_derived: bool,
    /// It has the trait only in some builds.
    pub is_gated: bool,
}

#[derive(Default)]
pub struct Generics {
    /// As they follow `impl`.
    pub parameters: Vec<String>,
    /// As they follow the type's name.
    pub arguments: Vec<String>,
    pub predicates: Vec<String>,
    pub types: Vec<String>,
    pub lifetimes: Vec<String>,
}

pub struct Field {
    /// What follows the type's name, such as `.speed` or `::Flying.0`.
    pub suffix: String,
    /// Of its first word, after its attributes.
    pub at: usize,
    pub range: Range<usize>,
    /// Its and its variant's `cfg` attributes.
    pub gates: String,
    pub written: Written,
}

/// A type where it is used.
#[derive(Clone, Default)]
pub struct Written {
    pub text: String,
    /// Those of the types whose values it may hold, the outermost first.
    pub paths: Vec<Path>,
    /// It is its first path, and not a tuple or array of that.
    pub is_path: bool,
    /// It leaves something to be inferred, or borrows for less than the whole run.
    pub is_open: bool,
    pub has_array: bool,
}

impl Written {
    pub fn of(ty: &syn::Type, text: &str) -> Self {
        let mut written = Self {
            text: source(text, ty).into(),
            is_path: matches!(ty, syn::Type::Path(_)),
            ..Self::default()
        };
        written.visit_type(ty);
        written
    }

    /// On one line.
    pub fn brief(&self) -> String {
        Vec::from_iter(self.text.split_whitespace()).join(" ")
    }
}

impl Visit<'_> for Written {
    fn visit_type(&mut self, ty: &syn::Type) {
        match ty {
            syn::Type::Path(path) => self.paths.push(Path::of(&path.path)),
            syn::Type::Infer(_) | syn::Type::ImplTrait(_) => self.is_open = true,
            syn::Type::Array(array) => {
                self.has_array = true;
                return self.visit_type(&array.elem);
            }
            syn::Type::BareFn(_) | syn::Type::TraitObject(_) | syn::Type::Ptr(_) => return,
            _ => {}
        }
        visit::visit_type(self, ty);
    }

    fn visit_lifetime(&mut self, lifetime: &syn::Lifetime) {
        self.is_open |= lifetime.ident != "static";
    }
}

impl Generics {
    pub fn of(generics: &syn::Generics, text: &str) -> Self {
        let mut read = Self::default();
        for parameter in &generics.params {
            let (name, declared) = match parameter {
                GenericParam::Lifetime(it) => {
                    read.lifetimes.push(it.lifetime.to_string());
                    (it.lifetime.to_string(), source(text, it).into())
                }
                GenericParam::Type(it) => {
                    read.types.push(it.ident.to_string());
                    let bounds = Vec::from_iter(it.bounds.iter().map(|it| source(text, it)));
                    (
                        it.ident.to_string(),
                        format!("{}: {}", it.ident, bounds.join(" + ")),
                    )
                }
                GenericParam::Const(it) => {
                    let declared = format!("const {}: {}", it.ident, source(text, &it.ty));
                    (it.ident.to_string(), declared)
                }
            };
            read.arguments.push(name);
            read.parameters.push(declared);
        }
        let predicates = generics.where_clause.iter().flat_map(|it| &it.predicates);
        read.predicates = predicates.map(|it| source(text, it).into()).collect();
        read
    }
}

/// What structs, enums and unions have in common.
struct Parts<'i> {
    shape: Shape,
    attributes: &'i [Attribute],
    visibility: &'i syn::Visibility,
    keyword: Range<usize>,
    name: &'i syn::Ident,
    generics: &'i syn::Generics,
}

impl Definition {
    pub(super) fn of(item: &syn::Item, module: ModuleId, file: FileId, text: &str) -> Option<Self> {
        macro_rules! parts {
            ($shape:ident, $item:ident.$keyword:ident) => {
                Parts {
                    shape: Shape::$shape,
                    attributes: &$item.attrs,
                    visibility: &$item.vis,
                    keyword: range(&$item.$keyword),
                    name: &$item.ident,
                    generics: &$item.generics,
                }
            };
        }
        let (parts, fields) = match item {
            syn::Item::Struct(it) => (
                parts!(Struct, it.struct_token),
                fields(&it.fields, None, text),
            ),
            syn::Item::Enum(it) => {
                let variants = it.variants.iter();
                let all = variants.flat_map(|variant| fields(&variant.fields, Some(variant), text));
                (parts!(Enum, it.enum_token), all.collect())
            }
            syn::Item::Union(it) => (parts!(Union, it.union_token), Vec::new()),
            _ => return None,
        };
        let at = start(parts.visibility).unwrap_or(parts.keyword.start);
        let mut definition = Self {
            name: parts.name.to_string(),
            module,
            place: Place { file, at },
            range: range(item),
            shape: parts.shape,
            gates: attributes::gates(parts.attributes),
            generics: Generics::of(parts.generics, text),
            fields,
            traits: Vec::new(),
            methods: Vec::new(),
            derive_end: None,
            after_derive: at,
            reflects: Vec::new(),
        };
        definition.read_attributes(parts.attributes);
        Some(definition)
    }

    fn read_attributes(&mut self, all: &[Attribute]) {
        let starts = all.iter().skip(1).map(|next| range(next).start);
        for (attribute, next) in all.iter().zip(starts.chain([self.place.at])) {
            if let Some(list) = attributes::list(&attribute.meta, "derive")
                && let Some(end) = self.read_derive(list, false)
            {
                (self.derive_end, self.after_derive) = (Some(end), next);
            }
            self.read_reflect(&attribute.meta);
        }
        for meta in attributes::conditional(all) {
            if let Some(list) = attributes::list(&meta, "derive") {
                self.read_derive(list, true);
            }
            self.read_reflect(&meta);
        }
    }

    /// Returns the end of its last name.
    fn read_derive(&mut self, list: &MetaList, is_gated: bool) -> Option<usize> {
        let entries = attributes::entries(list);
        self.traits.extend(entries.iter().map(|entry| Trait {
            name: attributes::name(entry),
            is_derived: true,
            is_gated,
        }));
        entries.last().map(|last| range(last).end)
    }

    fn read_reflect(&mut self, meta: &syn::Meta) {
        let tokens = attributes::list(meta, "reflect").map(|list| list.tokens.clone());
        for token in tokens.into_iter().flatten() {
            if let TokenTree::Ident(word) = token {
                self.reflects.push(word.to_string());
            }
        }
    }

    pub fn find_trait(&self, name: &str) -> Option<&Trait> {
        self.traits.iter().find(|it| it.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.find_trait(name).is_some()
    }

    pub fn role(&self) -> Option<Role> {
        self.role_with_trait().map(|(role, _)| role)
    }

    pub fn role_with_trait(&self) -> Option<(Role, &Trait)> {
        (reflection::ROLES.iter()).find_map(|(name, role)| Some((*role, self.find_trait(name)?)))
    }

    /// The engine registers only those by itself that are not.
    pub fn is_generic(&self) -> bool {
        !self.generics.parameters.is_empty()
    }
}

fn start(visibility: &syn::Visibility) -> Option<usize> {
    (!matches!(visibility, syn::Visibility::Inherited)).then(|| range(visibility).start)
}

fn fields(fields: &syn::Fields, variant: Option<&syn::Variant>, text: &str) -> Vec<Field> {
    let prefix = variant.map_or(String::new(), |it| format!("::{}", it.ident));
    let outer_gates = variant.map_or(String::new(), |it| attributes::gates(&it.attrs));
    let read = |(position, field): (usize, &syn::Field)| {
        let name = field.ident.as_ref();
        let first = name.map_or_else(|| range(&field.ty), range).start;
        Field {
            suffix: format!(
                "{prefix}.{}",
                name.map_or(position.to_string(), |it| it.to_string())
            ),
            at: start(&field.vis).unwrap_or(first),
            range: range(field),
            gates: outer_gates.clone() + &attributes::gates(&field.attrs),
            written: Written::of(&field.ty, text),
        }
    };
    fields.iter().enumerate().map(read).collect()
}
