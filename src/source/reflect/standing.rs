//! What can be told of a type, and of its fields, from the source alone.

use super::{engine_paths::EnginePaths, reason::Reason};
use crate::{
    engine::reflection::{self, ASSET, DERIVE, Role, Subcrate},
    source::{
        cargo::Workspace,
        outline::{DefId, Definition, Field, FileId, Outline, Shape, names::Contents},
    },
};
use std::collections::{HashMap, HashSet};

pub enum Standing {
    /// It may be given `Reflect`.
    Open,
    Reflected,
    Barred(Reason),
}

/// An outline, with what follows from it for each type.
pub struct Survey<'w> {
    pub outline: Outline<'w>,
    types: HashMap<DefId, Surveyed>,
    editable: HashSet<FileId>,
}

struct Surveyed {
    standing: Standing,
    fields: Vec<Contents>,
}

impl<'w> Survey<'w> {
    pub fn new(outline: Outline<'w>, workspace: &Workspace) -> Self {
        let editable = HashSet::from_iter(
            outline
                .file_ids()
                .filter(|id| workspace.owns(&outline[*id].path)),
        );
        let survey = |id: DefId| {
            let it = &outline[id];
            let standing = match it.find_trait(DERIVE.name) {
                Some(reflect) if reflect.is_gated => {
                    Standing::Barred(Reason::ReflectedInSomeBuilds)
                }
                Some(_) => Standing::Reflected,
                None if !editable.contains(&it.place.file) => Standing::Barred(Reason::Outside),
                None => bar(&outline, id).map_or(Standing::Open, Standing::Barred),
            };
            let contents =
                |field: &Field| outline.contents(it.module, &field.written, &it.generics.types);
            let fields = it.fields.iter().map(contents).collect();
            (id, Surveyed { standing, fields })
        };
        let types = outline.type_ids().map(survey).collect();
        Self {
            outline,
            types,
            editable,
        }
    }

    pub fn standing(&self, id: DefId) -> &Standing {
        self.types
            .get(&id)
            .map_or(&Standing::Reflected, |it| &it.standing)
    }

    pub fn is_editable(&self, file: FileId) -> bool {
        self.editable.contains(&file)
    }

    /// What each of a type's fields holds.
    pub fn contents(&self, id: DefId) -> &[Contents] {
        self.types.get(&id).map_or(&[], |it| &it.fields)
    }

    pub fn paths(&self, id: DefId) -> EnginePaths<'_> {
        EnginePaths(&self.outline[self.outline.crate_of(id)])
    }

    /// The components, resources and states; or only the one that the compiler calls `only`.
    pub fn roots(&self, only: Option<&str>) -> Vec<DefId> {
        let outline = &self.outline;
        let roles = outline
            .type_ids()
            .filter(|id| outline[*id].role().is_some());
        let Some(path) = only.and_then(|path| path.split('<').next()) else {
            return roles.collect();
        };
        let (modules, name) = path.rsplit_once("::").unwrap_or(("", path));
        let named = Vec::from_iter(roles.filter(|id| outline[*id].name == name));
        // The compiler's path also has the functions that a type is within.
        let fit = |id: &DefId| {
            let own = format!(
                "{}::{}",
                outline[outline.crate_of(*id)].target.crate_name(),
                outline.path_of(*id)
            );
            let own = own.strip_suffix(name).unwrap_or(&own);
            format!("{modules}::").starts_with(own).then_some(own.len())
        };
        let best = named.iter().map(fit).max().flatten();
        named.into_iter().filter(|id| fit(id) == best).collect()
    }
}

fn bar(outline: &Outline, id: DefId) -> Option<Reason> {
    let it = &outline[id];
    let krate = &outline[outline.crate_of(id)];
    let (paths, package) = (EnginePaths(krate), krate.package.name.clone());
    let role_part = it.role().map(|role| match role {
        Role::Component | Role::Resource => Subcrate::Ecs,
        Role::State | Role::ComputedState => Subcrate::State,
    });
    let lacking = [Some(Subcrate::Reflect), role_part]
        .into_iter()
        .flatten()
        .find(|it| !paths.has(*it));
    let has_role_always =
        |other: &Definition| other.role_with_trait().is_some_and(|(_, it)| !it.is_gated);
    let is_beside_role = || {
        let mut others = outline.types.iter();
        others.any(|other| {
            other.module == it.module && other.gates.is_empty() && has_role_always(other)
        })
    };
    let mut calls = outline.sensitive.iter().map(|(name, _)| *name);
    let shadowed = calls.find(|name| reflection::SHADOWING_METHODS.contains(name));
    Some(match (it.role_with_trait(), lacking, shadowed) {
        _ if it.shape == Shape::Union => Reason::Union,
        (Some((_, role)), ..) if role.is_gated => Reason::RoleInSomeBuilds(role.name.clone()),
        (_, Some(_), _) if !paths.has_engine() => Reason::NoEngine(package),
        (_, Some(part), _) => Reason::NoDependency {
            package,
            needed: part.package(),
        },
        (None, ..) if it.has(ASSET) => Reason::Asset,
        (None, ..) if paths.is_optional() && !is_beside_role() => Reason::OptionalEngine(package),
        (.., Some(method)) if it.has("Deref") => Reason::Shadows(method),
        _ => return None,
    })
}
