//! Why a type or field was left out.

/// Each reads as the end of "Enemy: " or "Enemy.brain: ".
#[derive(Clone, Debug, thiserror::Error)]
pub enum Reason {
    #[error("a macro makes it")]
    Macro,
    #[error("a union cannot be reflected")]
    Union,
    #[error("it is an asset")]
    Asset,
    #[error("its file is outside the workspace")]
    Outside,
    #[error("the build script also reads its file")]
    InBuildScript,
    #[error("git ignores its file, which may be generated")]
    IgnoredByGit,
    #[error("it is not compiled with these features, so the compiler cannot judge it")]
    NotCompiled,
    #[error("it is reflected in some builds only")]
    ReflectedInSomeBuilds,
    #[error("it derives {0} in some builds only")]
    RoleInSomeBuilds(String),
    #[error("{0} does not depend on Bevy")]
    NoEngine(String),
    #[error("{0} depends on Bevy in some builds only")]
    OptionalEngine(String),
    #[error("{package} needs the dependency {needed}, with its default features")]
    NoDependency {
        package: String,
        needed: &'static str,
    },
    #[error("its `Reflect` is written by hand, and so is what it registers")]
    ByHand,
    #[error("it dereferences, and the game calls `{0}`, which `Reflect` would answer instead")]
    Shadows(&'static str),
    #[error("a variant's `{0}` has no default, and would have to be ignored: {1}")]
    Variant(String, Box<Reason>),
    #[error("`{0}` does not implement Reflect")]
    NotReflect(String),
    #[error("it holds `{0}`, and {1}")]
    Holds(String, Box<Reason>),
    #[error("it holds `{0}`, whose ignored field has no default")]
    HoldsUnbuildable(String),
    #[error("`{0}` is not the same type in every build")]
    Varies(String),
    #[error("its module imports {0} in some builds only")]
    ImportInSomeBuilds(&'static str),
    #[error("the types of {0} might not be reflected without Vantage")]
    HingesOnEditor(String),
    #[error("it is generic, and no concrete use of it was found to register")]
    NoUse,
    #[error("a state has to be built from its fields, and one of them has no default")]
    UnbuildableState,
    #[error("its file could not be parsed: {0}")]
    Syntax(String),
    #[error("the compiler objects: {0}")]
    Compiler(String),
}
