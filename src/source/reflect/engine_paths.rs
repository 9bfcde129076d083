//! How one of the game's crates names the engine's.

use crate::{
    engine::reflection::{FACADE, FEATURE, Import, PRELUDE, REFLECTED_BY_FEATURE, Subcrate},
    source::{
        cargo::Dependency,
        outline::{Crate, ModuleId, Outline, Path},
    },
};

#[derive(Clone, Copy)]
pub struct EnginePaths<'a>(pub &'a Crate<'a>);

impl<'a> EnginePaths<'a> {
    fn dependencies(self) -> impl Iterator<Item = &'a Dependency> {
        self.0.package.dependencies_of(self.0.target)
    }

    fn dependency(self, package: &str) -> Option<&'a Dependency> {
        self.dependencies().find(|it| it.name == package)
    }

    /// The dependency that gives a part of the engine, with reflection turned on.
    fn source_of(self, part: Subcrate) -> Option<&'a Dependency> {
        let reflects = |it: &&Dependency| {
            part == Subcrate::Reflect
                || it.uses_default_features
                || it.features.iter().any(|feature| feature == FEATURE)
        };
        (self.dependency(FACADE)).or(self.dependency(part.package()).filter(reflects))
    }

    pub fn has(self, part: Subcrate) -> bool {
        self.source_of(part).is_some()
    }

    pub fn has_engine(self) -> bool {
        self.dependencies().any(Dependency::is_engine)
    }

    /// Whether some builds of the crate cannot derive `Reflect`.
    pub fn is_optional(self) -> bool {
        self.source_of(Subcrate::Reflect)
            .is_some_and(|it| it.optional)
    }

    pub fn root(self, part: Subcrate) -> String {
        match self.source_of(part) {
            Some(facade) if facade.name == FACADE => {
                format!("{}::{}", facade.crate_name(), part.module())
            }
            Some(direct) => direct.crate_name(),
            None => part.package().into(),
        }
    }

    /// The module to import a name from.
    pub fn prelude(self, import: Import) -> String {
        let source = self.source_of(import.from).map(Dependency::crate_name);
        format!(
            "{}::{PRELUDE}",
            source.as_deref().unwrap_or(import.from.package())
        )
    }

    /// Whether a glob of this module brings the name.
    fn is_in(self, import: Import, module: &Path) -> bool {
        let module = module.0.join("::");
        module == self.prelude(import)
            || module == format!("{}::{PRELUDE}", self.root(import.from))
            || module == format!("{}::{PRELUDE}", import.from.package())
    }

    /// Whether a prelude gives one of the crate's modules the name, in every build.
    pub fn is_globbed(self, import: Import, outline: &Outline, module: ModuleId) -> bool {
        let globs = outline.foreign_globs(outline.real_module(module));
        globs.iter().any(|glob| self.is_in(import, glob))
    }

    /// Whether this crate's types might be missing, or not be reflected, were the editor taken out.
    pub fn hinges_on_editor(self, crate_name: &str) -> bool {
        let Some(foreign) = self.dependencies().find(|it| it.crate_name() == crate_name) else {
            return false;
        };
        let is_asked_for = self.source_of(Subcrate::Reflect).is_some_and(|it| {
            it.name == FACADE && it.uses_default_features || it.features.contains(&foreign.name)
        });
        foreign.is_editor() || REFLECTED_BY_FEATURE.contains(&&*foreign.name) && !is_asked_for
    }
}
