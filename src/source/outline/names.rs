//! What a path means, as far as that can be told without the compiler.
//!
//! No `cfg` is evaluated, so a name may have several meanings.

use super::{AliasId, Bound, CrateId, DefId, Glob, ModuleId, Outline, Path, Written};

/// Imports can lead in a circle.
const DEEPEST: usize = 12;

const PLAIN_TYPES: &[&str] = &[
    "bool", "char", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32",
    "u64", "u128", "usize", "String", "Option", "Vec",
];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Meaning {
    Module(ModuleId),
    Type(DefId),
    Alias(AliasId),
    /// A path that starts with a crate from outside the workspace.
    Foreign(Path),
}

/// The types within a written one.
#[derive(Default)]
pub struct Contents {
    pub own: Vec<DefId>,
    /// The one of those that it is as a whole.
    pub whole: Option<DefId>,
    pub foreign_crates: Vec<String>,
    pub has_array: bool,
    /// A name that means one thing or another, by the build.
    pub varying: Option<String>,
}

/// A glob's path may lead through other globs, so they are resolved until nothing changes.
pub(super) fn resolve_globs(outline: &mut Outline) {
    for _ in 0..DEEPEST {
        let modules = outline.modules.iter().zip((0..).map(ModuleId));
        let globs = modules.flat_map(|(module, id)| module.globs.iter().map(move |it| (id, it)));
        let found = Vec::from_iter(globs.map(|(id, glob)| outline.resolve(id, &glob.path)));
        let mut has_changed = false;
        for (glob, targets) in (outline.modules.iter_mut().flat_map(|it| &mut it.globs)).zip(found)
        {
            has_changed |= glob.targets != targets;
            glob.targets = targets;
        }
        if !has_changed {
            return;
        }
    }
}

impl Written {
    /// Whether it is made of Rust's simplest types alone, which are always reflected.
    pub fn is_plain(&self) -> bool {
        self.is_made_of(&[])
    }

    /// As [`Self::is_plain`], and these may be among them.
    pub fn is_made_of(&self, others: &[&str]) -> bool {
        let is_plain = |path: &Path| matches!(&*path.0, [name] if PLAIN_TYPES.contains(&&**name) || others.contains(&&**name));
        let is_only_paths =
            !self.text.contains(['&', '*', '!', '(']) && !self.text.contains("dyn ");
        is_only_paths && self.paths.iter().all(is_plain)
    }
}

impl Outline<'_> {
    pub fn resolve(&self, from: ModuleId, path: &Path) -> Vec<Meaning> {
        self.follow(from, path, DEEPEST)
    }

    /// The game's one type that a path means.
    pub fn resolve_type(&self, from: ModuleId, path: &Path) -> Option<DefId> {
        match *self.resolve(from, path) {
            [Meaning::Type(id)] => Some(id),
            _ => None,
        }
    }

    fn follow(&self, from: ModuleId, path: &Path, depth: usize) -> Vec<Meaning> {
        let (Some((first, rest)), Some(depth)) = (path.0.split_first(), depth.checked_sub(1))
        else {
            return Vec::new();
        };
        let step = |meaning, name: &String| match meaning {
            Meaning::Module(module) if name == "super" => self.above(module),
            Meaning::Module(module) => self.member(module, name, from, depth),
            Meaning::Foreign(mut path) => {
                path.0.push(name.clone());
                vec![Meaning::Foreign(path)]
            }
            Meaning::Type(_) | Meaning::Alias(_) => Vec::new(),
        };
        let start = self.first_name(from, first, depth);
        rest.iter().fold(start, |meanings, name| {
            distinct(meanings.into_iter().flat_map(|it| step(it, name)))
        })
    }

    fn above(&self, module: ModuleId) -> Vec<Meaning> {
        let parent = self[self.real_module(module)].parent;
        Vec::from_iter(parent.map(|it| Meaning::Module(self.real_module(it))))
    }

    fn first_name(&self, from: ModuleId, name: &str, depth: usize) -> Vec<Meaning> {
        let real = self.real_module(from);
        match name {
            "crate" => return Vec::from_iter(self.ancestors(from).last().map(Meaning::Module)),
            "self" => return vec![Meaning::Module(real)],
            "super" => return self.above(from),
            _ => {}
        }
        let blocks = self.ancestors(from).take_while(|it| *it != real);
        let mut found = (blocks.chain([real])).map(|scope| self.member(scope, name, from, depth));
        let found = found.find(|meanings| !meanings.is_empty());
        found.unwrap_or_else(|| Vec::from_iter(self.other_crate(self[from].krate, name)))
    }

    fn other_crate(&self, from: CrateId, name: &str) -> Option<Meaning> {
        let package = self[from].package;
        let library_of = |package: &str| {
            let mut libraries = self.crates.iter().filter(|it| it.package.name == package);
            libraries.find(|it| {
                it.package
                    .library()
                    .is_some_and(|lib| std::ptr::eq(lib, it.target))
            })
        };
        let mut renamed = package.dependencies.iter().filter(|it| it.is_renamed());
        let library = match renamed.find(|it| it.crate_name() == name) {
            Some(dependency) => library_of(&dependency.name),
            None => (package.dependencies.iter().map(|it| &it.name))
                .chain([&package.name])
                .filter_map(|package| library_of(package))
                .find(|it| it.target.crate_name() == name),
        };
        let is_dependency = package
            .dependencies
            .iter()
            .any(|it| it.crate_name() == name);
        let is_foreign = is_dependency || ["std", "core", "alloc"].contains(&name);
        (library.map(|it| Meaning::Module(it.root)))
            .or_else(|| is_foreign.then(|| Meaning::Foreign(Path::named(name))))
    }

    /// What a module has by this name, for code in `asker`.
    fn member(&self, module: ModuleId, name: &str, asker: ModuleId, depth: usize) -> Vec<Meaning> {
        let mut found = Vec::new();
        self.spread(
            module,
            asker,
            |_| true,
            |module, sees_private| {
                let before = found.len();
                let bindings = self[module].bindings.iter();
                for binding in
                    bindings.filter(|it| it.name == name && (it.is_public || sees_private))
                {
                    match &binding.meaning {
                        Bound::Module(id) => found.push(Meaning::Module(*id)),
                        Bound::Type(id) => found.push(Meaning::Type(*id)),
                        Bound::Alias(id) => found.push(Meaning::Alias(*id)),
                        // As in `use rand;`, which would lead back here.
                        Bound::Import(path) if path.0.first().is_some_and(|it| it == name) => {
                            found.extend(
                                self.other_crate(self[module].krate, name)
                                    .filter(|_| path.0.len() == 1),
                            );
                        }
                        Bound::Import(path) => found.extend(self.follow(module, path, depth)),
                    }
                }
                found.len() == before
            },
        );
        distinct(found)
    }

    /// Visits a module, and goes on through its globs for as long as `visit` says so.
    ///
    /// `visit` is also told whether what is private there is seen from where the glob stands.
    fn spread(
        &self,
        start: ModuleId,
        asker: ModuleId,
        takes: impl Fn(&Glob) -> bool,
        mut visit: impl FnMut(ModuleId, bool) -> bool,
    ) {
        let is_within = |inner, outer| self.ancestors(inner).any(|it| it == outer);
        let (mut waiting, mut seen) = (vec![(start, is_within(asker, start))], vec![start]);
        while let Some((module, sees_private)) = waiting.pop() {
            if !visit(module, sees_private) {
                continue;
            }
            let globs = self[module].globs.iter();
            let globs = globs.filter(|glob| (glob.is_public || sees_private) && takes(glob));
            for target in globs.flat_map(|glob| &glob.targets) {
                if let Meaning::Module(next) = *target
                    && !seen.contains(&next)
                {
                    seen.push(next);
                    waiting.push((next, is_within(module, next) && is_within(asker, next)));
                }
            }
        }
    }

    /// Whether a module has something of this name in every build.
    pub fn always_has(&self, module: ModuleId, name: &str) -> bool {
        let mut is_found = false;
        self.spread(
            module,
            module,
            |glob| !glob.is_gated,
            |module, sees_private| {
                let mut bindings = self[module].bindings.iter();
                is_found |= bindings
                    .any(|it| it.name == name && !it.is_gated && (it.is_public || sees_private));
                !is_found
            },
        );
        is_found
    }

    /// Whether a module itself gives this name in some builds. To import it would then clash in those.
    pub fn sometimes_binds(&self, module: ModuleId, name: &str) -> bool {
        (self[module].bindings.iter()).any(|it| it.name == name && it.is_gated)
    }

    /// The modules of other crates whose every name a module has, in every build.
    pub fn foreign_globs(&self, module: ModuleId) -> Vec<&Path> {
        let mut found = Vec::new();
        self.spread(
            module,
            module,
            |glob| !glob.is_gated,
            |module, sees_private| {
                let globs = self[module].globs.iter();
                let globs = globs.filter(|it| !it.is_gated && (it.is_public || sees_private));
                found.extend(globs.flat_map(|it| &it.targets).filter_map(|it| match it {
                    Meaning::Foreign(path) => Some(path),
                    _ => None,
                }));
                true
            },
        );
        found
    }

    /// `parameters` are the generic names in scope.
    pub fn contents(&self, from: ModuleId, written: &Written, parameters: &[String]) -> Contents {
        let mut contents = Contents::default();
        self.gather(from, written, parameters, true, DEEPEST, &mut contents);
        contents
    }

    fn gather(
        &self,
        from: ModuleId,
        written: &Written,
        parameters: &[String],
        is_whole: bool,
        depth: usize,
        into: &mut Contents,
    ) {
        let Some(depth) = depth.checked_sub(1) else {
            return;
        };
        into.has_array |= written.has_array;
        for (position, path) in written.paths.iter().enumerate() {
            if path.0.first().is_some_and(|name| parameters.contains(name)) {
                continue;
            }
            let is_whole = is_whole && written.is_path && position == 0;
            let meanings = self.resolve(from, path);
            let is_plain =
                |it: &Meaning| matches!(it, Meaning::Alias(id) if self[*id].written.is_plain());
            if meanings.len() > 1 && !meanings.iter().all(is_plain) {
                into.varying = Some(path.last().into());
            }
            for meaning in meanings {
                match meaning {
                    Meaning::Type(id) => {
                        into.own.push(id);
                        into.whole = into.whole.or(is_whole.then_some(id));
                    }
                    Meaning::Alias(id) => {
                        self.gather(
                            self[id].module,
                            &self[id].written,
                            &[],
                            is_whole,
                            depth,
                            into,
                        );
                    }
                    Meaning::Foreign(path) => into.foreign_crates.extend(path.0.into_iter().next()),
                    Meaning::Module(_) => {}
                }
            }
        }
    }
}

fn distinct(meanings: impl IntoIterator<Item = Meaning>) -> Vec<Meaning> {
    let mut distinct = Vec::new();
    for meaning in meanings {
        if !distinct.contains(&meaning) {
            distinct.push(meaning);
        }
    }
    distinct
}
