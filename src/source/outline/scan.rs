//! Reading each crate's files into an outline.

mod bodies;

use super::{
    Alias, AliasId, Binding, Bound, Crate, CrateId, DefId, Definition, Extent, File, FileId,
    GenericItem, Glob, ImportPlace, Module, ModuleId, Outline, Path, Place, Trait, Written,
    attributes::{self, range},
    names::{self, Meaning},
};
use crate::{
    platform,
    source::cargo::{self, Kind, Package},
};
use std::{collections::HashMap, path::PathBuf};
use syn::{Item, UseTree, visit::Visit};

/// Libraries come first, so that a file which several crates share counts as the library's.
pub fn read<'w>(packages: &[&'w Package]) -> Outline<'w> {
    let all = packages
        .iter()
        .flat_map(|it| it.targets.iter().map(move |target| (*it, target)));
    let mut targets =
        Vec::from_iter(all.filter(|(_, target)| {
            matches!(target.kind(), Kind::Library | Kind::Bin | Kind::Example)
        }));
    targets.sort_by_key(|(_, target)| (target.kind() != Kind::Library, target.kind()));
    let mut reading = Reading::default();
    for (package, target) in targets {
        let krate = CrateId(reading.outline.crates.len());
        let root = reading.load(
            &target.src_path,
            true,
            Module::new(krate, None, None, false),
        );
        let root = root.unwrap_or_else(|| reading.add(Module::new(krate, None, None, false)));
        reading.outline.crates.push(Crate {
            package,
            target,
            root,
        });
    }
    reading.finish()
}

#[derive(Default)]
struct Reading<'w> {
    outline: Outline<'w>,
    loaded: HashMap<PathBuf, ModuleId>,
    implementations: Vec<Implementation>,
}

struct Implementation {
    module: ModuleId,
    subject: Path,
    of_trait: Option<String>,
    methods: Vec<String>,
    is_gated: bool,
}

impl Module {
    fn new(krate: CrateId, parent: Option<ModuleId>, name: Option<String>, is_gated: bool) -> Self {
        Self {
            krate,
            parent,
            name,
            is_gated,
            bindings: Vec::new(),
            globs: Vec::new(),
            imports: None,
            last_item: None,
        }
    }
}

impl<'w> Reading<'w> {
    fn add(&mut self, module: Module) -> ModuleId {
        self.outline.modules.push(module);
        ModuleId(self.outline.modules.len() - 1)
    }

    /// `owns_folder` is for a file whose own modules lie beside it, as those of a `mod.rs` do.
    fn load(
        &mut self,
        path: &std::path::Path,
        owns_folder: bool,
        module: Module,
    ) -> Option<ModuleId> {
        let path = cargo::tidy(path);
        let real = platform::real_path(&path).ok()?;
        if let Some(known) = self.loaded.get(&real) {
            return Some(*known);
        }
        let text = String::from_utf8(platform::read(&path).ok()?).ok()?;
        let syntax = syn::parse_file(&blank_preamble(&text));
        let is_gated = (syntax.as_ref()).is_ok_and(|it| attributes::is_gated(&it.attrs));
        let (file, krate) = (FileId(self.outline.files.len()), module.krate);
        let module = self.add(Module {
            is_gated: module.is_gated || is_gated,
            ..module
        });
        self.loaded.insert(real, module);
        let beside = path.parent()?.to_owned();
        let folder = match owns_folder {
            true => beside.clone(),
            false => path.with_extension(""),
        };
        self.outline.files.push(File {
            path,
            text: text.clone(),
            krate,
            error: syntax.as_ref().err().map(ToString::to_string),
            functions: Vec::new(),
        });
        if let Some(syntax) = syntax.ok().filter(|it| !attributes::is_test(&it.attrs)) {
            let scope = Scope {
                module,
                folder,
                beside,
                is_gated: false,
                within: None,
            };
            let (reading, text) = (self, text.as_str());
            Scan {
                reading,
                file,
                text,
                scope,
            }
            .module_items(&syntax.items);
        }
        Some(module)
    }

    fn finish(mut self) -> Outline<'w> {
        names::resolve_globs(&mut self.outline);
        for it in self.implementations {
            for meaning in self.outline.resolve(it.module, &it.subject) {
                let Meaning::Type(id) = meaning else { continue };
                let is_gated = it.is_gated && self.outline[id].gates.is_empty()
                    || (self.outline.ancestors(it.module)).any(|around| {
                        let mut others = self.outline.ancestors(self.outline[id].module);
                        self.outline[around].is_gated && others.all(|other| other != around)
                    });
                if let Some(definition) = self.outline.types.get_mut(id.0) {
                    definition.methods.extend_from_slice(&it.methods);
                    definition
                        .traits
                        .extend(it.of_trait.clone().map(|name| Trait {
                            name,
                            is_derived: false,
                            is_gated,
                        }));
                }
            }
        }
        self.outline
    }
}

/// syn would cut off a byte order mark or a `#!` line, and shift every place after it.
fn blank_preamble(text: &str) -> String {
    let rest = text.trim_start_matches('\u{feff}');
    let rest = match rest.strip_prefix("#!") {
        Some(line) if !line.trim_start().starts_with('[') => {
            line.trim_start_matches(|it| it != '\n')
        }
        _ => rest,
    };
    " ".repeat(text.len() - rest.len()) + rest
}

/// Goes through one file.
struct Scan<'r, 'w> {
    reading: &'r mut Reading<'w>,
    file: FileId,
    text: &'r str,
    scope: Scope,
}

#[derive(Clone)]
struct Scope {
    module: ModuleId,
    /// Where `mod name;` looks.
    folder: PathBuf,
    /// Where `#[path]` starts.
    beside: PathBuf,
    /// Whether a `cfg` stands between here and the module.
    is_gated: bool,
    within: Option<GenericItem>,
}

impl Scan<'_, '_> {
    fn place(&self, at: usize) -> Place {
        Place {
            file: self.file,
            at,
        }
    }

    fn module(&mut self) -> Option<&mut Module> {
        self.reading.outline.modules.get_mut(self.scope.module.0)
    }

    fn inner_module(&self, name: Option<String>) -> Module {
        let around = self.scope.module;
        let krate = self.reading.outline[around].krate;
        Module::new(krate, Some(around), name, self.scope.is_gated)
    }

    fn scoped(&mut self, change: impl FnOnce(&mut Scope), visit: impl FnOnce(&mut Self)) {
        let outer = self.scope.clone();
        change(&mut self.scope);
        visit(self);
        self.scope = outer;
    }

    fn bind(&mut self, name: impl ToString, visibility: &syn::Visibility, meaning: Bound) {
        let binding = Binding {
            name: name.to_string(),
            is_public: is_public(visibility),
            is_gated: self.scope.is_gated,
            meaning,
        };
        if let Some(module) = self.module() {
            module.bindings.push(binding);
        }
    }

    fn module_items(&mut self, items: &[Item]) {
        let start = |item: &Item| self.place(range(item).start);
        let import = items.iter().find(|item| matches!(item, Item::Use(_)));
        let imports = (import.map(start).map(ImportPlace::BeforeImport))
            .or_else(|| items.first().map(start).map(ImportPlace::BeforeItem));
        let last = items
            .iter()
            .rfind(|it| !attributes::is_test(attributes::of_item(it)));
        let last = last.map(|item| Extent {
            start: start(item),
            end: self.place(range(item).end),
        });
        if let Some(module) = self.module() {
            (module.imports, module.last_item) = (imports, last);
        }
        items.iter().for_each(|item| self.visit_item(item));
    }

    /// Notes the names that an item gives.
    fn declare(&mut self, item: &Item) {
        let (module, outline) = (self.scope.module, &mut self.reading.outline);
        let mut define = |name, visibility| {
            let definition = Definition::of(item, module, self.file, self.text)?;
            outline.types.push(definition);
            Some((
                name,
                visibility,
                Bound::Type(DefId(outline.types.len() - 1)),
            ))
        };
        let bound = match item {
            Item::Struct(it) => define(&it.ident, &it.vis),
            Item::Enum(it) => define(&it.ident, &it.vis),
            Item::Union(it) => define(&it.ident, &it.vis),
            Item::Type(it) => {
                let written = Written::of(&it.ty, self.text);
                outline.aliases.push(Alias { module, written });
                Some((
                    &it.ident,
                    &it.vis,
                    Bound::Alias(AliasId(outline.aliases.len() - 1)),
                ))
            }
            Item::ExternCrate(it) => (it.rename.as_ref()).map(|(_, name)| {
                (
                    name,
                    &it.vis,
                    Bound::Import(Path::named(&it.ident.to_string())),
                )
            }),
            Item::Use(it) => return self.import(&it.tree, Path::default(), &it.vis),
            Item::Impl(it) => return self.implementation(it),
            _ => None,
        };
        if let Some((name, visibility, meaning)) = bound {
            self.bind(name, visibility, meaning);
        }
    }

    fn implementation(&mut self, item: &syn::ItemImpl) {
        let syn::Type::Path(subject) = &*item.self_ty else {
            return;
        };
        let methods = item.items.iter().filter_map(|it| match it {
            syn::ImplItem::Fn(function) => Some(function.sig.ident.to_string()),
            _ => None,
        });
        self.reading.implementations.push(Implementation {
            module: self.scope.module,
            subject: Path::of(&subject.path),
            of_trait: (item.trait_.as_ref()).map(|(_, name, _)| Path::of(name).last().into()),
            methods: methods.collect(),
            is_gated: self.scope.is_gated,
        });
    }

    fn import(&mut self, tree: &UseTree, mut path: Path, visibility: &syn::Visibility) {
        let (name, rename) = match tree {
            UseTree::Path(it) => {
                path.0.push(it.ident.to_string());
                return self.import(&it.tree, path, visibility);
            }
            UseTree::Group(it) => {
                return (it.items.iter())
                    .for_each(|tree| self.import(tree, path.clone(), visibility));
            }
            UseTree::Glob(_) => {
                let glob = Glob {
                    path,
                    is_public: is_public(visibility),
                    is_gated: self.scope.is_gated,
                    targets: Vec::new(),
                };
                return self
                    .module()
                    .into_iter()
                    .for_each(|it| it.globs.push(glob.clone()));
            }
            UseTree::Name(it) => (&it.ident, None),
            UseTree::Rename(it) => (&it.ident, Some(&it.rename)),
        };
        if name != "self" {
            path.0.push(name.to_string());
        }
        let name = rename.map_or(path.last().into(), ToString::to_string);
        self.bind(name, visibility, Bound::Import(path));
    }

    fn submodule(&mut self, item: &syn::ItemMod) {
        let name = item.ident.to_string();
        let bare = name.trim_start_matches("r#");
        let given = item.attrs.iter().find_map(|it| attributes::path(&it.meta));
        let Scope { folder, beside, .. } = self.scope.clone();
        if let Some((_, items)) = &item.content {
            let module = self.reading.add(self.inner_module(Some(name.clone())));
            self.bind(&item.ident, &item.vis, Bound::Module(module));
            let folder = given.map_or(folder.join(bare), |given| beside.join(given));
            let scope = Scope {
                module,
                beside: folder.clone(),
                folder,
                is_gated: false,
                within: None,
            };
            return self.scoped(|it| *it = scope, |scan| scan.module_items(items));
        }
        let by_build = attributes::conditional(&item.attrs).filter_map(|it| attributes::path(&it));
        let by_build = Vec::from_iter(by_build.map(|path| (beside.join(path), true)));
        let is_gated = self.scope.is_gated || !by_build.is_empty();
        let usual = match given {
            Some(given) => vec![(beside.join(given), true)],
            None => vec![
                (folder.join(format!("{bare}.rs")), false),
                (folder.join(bare).join("mod.rs"), true),
            ],
        };
        for (path, owns_folder) in usual.into_iter().chain(by_build) {
            let module = Module {
                is_gated,
                ..self.inner_module(Some(name.clone()))
            };
            if let Some(module) = self.reading.load(&path, owns_folder, module) {
                self.bind(&item.ident, &item.vis, Bound::Module(module));
            }
        }
    }
}

fn is_public(visibility: &syn::Visibility) -> bool {
    !matches!(visibility, syn::Visibility::Inherited)
}
