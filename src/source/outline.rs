//! The modules and types of a game's source, with the places where text can be added to them.

mod attributes;
mod definition;
mod mentions;
pub mod names;
mod scan;

pub use {definition::*, mentions::*, scan::read};

use super::cargo::{Package, Target};
use std::{
    ops::{Index, Range},
    path::PathBuf,
};

/// Tests are left out of it.
#[derive(Default)]
pub struct Outline<'w> {
    pub crates: Vec<Crate<'w>>,
    pub files: Vec<File>,
    pub modules: Vec<Module>,
    pub types: Vec<Definition>,
    pub aliases: Vec<Alias>,
    pub mentions: Vec<Mention>,
    pub app_sites: Vec<AppSite>,
    /// Where a macro's own text, or what it is given, derives a role.
    pub in_macros: Vec<Place>,
    /// Uses of names that mean something else once types are reflected.
    pub sensitive: Vec<(&'static str, Place)>,
}

macro_rules! ids {
    ($($id:ident: $list:ident of $item:ty),*) => {$(
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(usize);

        // Only an outline makes its ids, so none can be out of range.
        impl<'w> Index<$id> for Outline<'w> {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }
    )*};
}

ids!(
    CrateId: crates of Crate<'w>,
    FileId: files of File,
    ModuleId: modules of Module,
    DefId: types of Definition,
    AliasId: aliases of Alias
);

pub struct Crate<'w> {
    pub package: &'w Package,
    pub target: &'w Target,
    pub root: ModuleId,
}

pub struct File {
    pub path: PathBuf,
    pub text: String,
    pub krate: CrateId,
    /// Why syn could not read it.
    pub error: Option<String>,
    pub functions: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub file: FileId,
    pub at: usize,
}

pub struct Extent {
    pub start: Place,
    pub end: Place,
}

/// A module, or a block that has items of its own.
pub struct Module {
    pub krate: CrateId,
    pub parent: Option<ModuleId>,
    /// `None` for a block and for a crate's root.
    pub name: Option<String>,
    /// Whether a `cfg` stands between it and its parent.
    pub is_gated: bool,
    pub bindings: Vec<Binding>,
    pub globs: Vec<Glob>,
    pub imports: Option<ImportPlace>,
    /// Its last item that is not a test.
    pub last_item: Option<Extent>,
}

/// Where a module can take another `use`.
#[derive(Clone, Copy)]
pub enum ImportPlace {
    BeforeImport(Place),
    BeforeItem(Place),
}

pub struct Binding {
    pub name: String,
    pub is_public: bool,
    pub is_gated: bool,
    pub meaning: Bound,
}

pub enum Bound {
    Module(ModuleId),
    Type(DefId),
    Alias(AliasId),
    Import(Path),
}

#[derive(Clone)]
pub struct Glob {
    pub path: Path,
    pub is_public: bool,
    pub is_gated: bool,
    pub targets: Vec<names::Meaning>,
}

pub struct Alias {
    pub module: ModuleId,
    pub written: Written,
}

/// The names of a path, without its generic arguments.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Path(pub Vec<String>);

impl Path {
    pub fn of(path: &syn::Path) -> Self {
        Self(
            path.segments
                .iter()
                .map(|it| it.ident.to_string())
                .collect(),
        )
    }

    pub fn named(name: &str) -> Self {
        Self(vec![name.into()])
    }

    pub fn last(&self) -> &str {
        self.0.last().map_or("", |name| name)
    }
}

impl Outline<'_> {
    pub fn type_ids(&self) -> impl Iterator<Item = DefId> + use<> {
        (0..self.types.len()).map(DefId)
    }

    pub fn module_ids(&self) -> impl Iterator<Item = ModuleId> + use<> {
        (0..self.modules.len()).map(ModuleId)
    }

    pub fn file_ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len()).map(FileId)
    }

    /// The module, and those around it.
    pub fn ancestors(&self, module: ModuleId) -> impl Iterator<Item = ModuleId> {
        std::iter::successors(Some(module), |module| self[*module].parent)
    }

    pub fn is_block(&self, module: ModuleId) -> bool {
        self[module].name.is_none() && self[module].parent.is_some()
    }

    /// The module itself, or for a block the one that it is in.
    pub fn real_module(&self, module: ModuleId) -> ModuleId {
        let real = self.ancestors(module).find(|it| !self.is_block(*it));
        real.unwrap_or(module)
    }

    pub fn crate_of(&self, id: DefId) -> CrateId {
        self[self[id].module].krate
    }

    /// Its path from the crate's root. That of a type within a function lacks the function.
    pub fn path_of(&self, id: DefId) -> String {
        let modules = self.ancestors(self[id].module);
        let mut names = Vec::from_iter(modules.filter_map(|it| self[it].name.as_deref()));
        names.reverse();
        names.push(&self[id].name);
        names.join("::")
    }

    /// As [`Self::path_of`], after the name of its crate.
    pub fn full_path_of(&self, id: DefId) -> String {
        format!(
            "{}::{}",
            self[self.crate_of(id)].target.crate_name(),
            self.path_of(id)
        )
    }

    /// Whether the type is there in every build that has the module.
    pub fn is_always_with(&self, id: DefId, module: ModuleId) -> bool {
        let mut gated = self
            .ancestors(self[id].module)
            .filter(|it| self[*it].is_gated);
        self[id].gates.is_empty() && gated.all(|it| self.ancestors(module).any(|other| other == it))
    }
}
