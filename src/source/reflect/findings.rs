//! What the compiler has said so far.

use crate::{
    engine::reflection::Import,
    source::outline::{DefId, ModuleId},
};
use std::collections::{BTreeMap, HashMap, HashSet};

/// A type, or its field at this position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Subject {
    pub id: DefId,
    pub field: Option<usize>,
}

impl Subject {
    pub fn whole(id: DefId) -> Self {
        Self { id, field: None }
    }

    pub fn field(id: DefId, position: usize) -> Self {
        Self {
            id,
            field: Some(position),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Ability {
    Reflect,
    Clone,
    Default,
}

/// What some inserted text is for, and so what to give up if the compiler objects to it.
#[derive(Clone, Debug, PartialEq)]
pub enum Part {
    Type(DefId),
    Default(DefId),
    Field(Subject),
    Import(ModuleId, Import),
    Registration(Registered),
    /// With no ability, it asks whether the subject is compiled at all.
    Question(Subject, Option<Ability>),
    /// Asks whether the module is compiled.
    ModuleQuestion(ModuleId),
}

/// A type as one module spells it, arguments and all.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Registered {
    pub id: DefId,
    pub module: ModuleId,
    pub text: String,
}

#[derive(Default)]
pub struct Findings {
    /// `None` before the compiler has been asked, when all is taken to be compiled.
    pub compiled: Option<HashSet<Subject>>,
    pub compiled_modules: HashSet<ModuleId>,
    pub lacking: HashSet<(Subject, Ability)>,
    /// Types and fields that it has objected to, with its words.
    pub refused: HashMap<Subject, String>,
    pub refused_registrations: HashMap<Registered, String>,
    /// Whether a name has to be imported, where the outline was wrong about that.
    pub imports: BTreeMap<(ModuleId, Import), bool>,
}

impl Findings {
    pub fn is_compiled(&self, subject: Subject) -> bool {
        self.compiled
            .as_ref()
            .is_none_or(|all| all.contains(&subject))
    }

    pub fn is_module_compiled(&self, module: ModuleId) -> bool {
        self.compiled.is_none() || self.compiled_modules.contains(&module)
    }

    pub fn can(&self, subject: Subject, ability: Ability) -> bool {
        self.is_compiled(subject) && !self.lacking.contains(&(subject, ability))
    }
}
