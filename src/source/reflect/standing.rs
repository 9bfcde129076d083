//! What can be told of a type, and of its fields, from the source alone.

use super::{engine_paths::EnginePaths, locks::Locks, reason::Reason};
use crate::{
    engine::reflection::{self, ASSET, DERIVE, Role, Subcrate},
    source::outline::{DefId, Definition, Field, FileId, Outline, Shape, names::Contents},
};
use std::collections::HashMap;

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
    locks: Locks,
}

struct Surveyed {
    standing: Standing,
    fields: Vec<Contents>,
}

impl<'w> Survey<'w> {
    pub fn new(outline: Outline<'w>, locks: Locks) -> Self {
        let survey = |id: DefId| {
            let it = &outline[id];
            let contents =
                |field: &Field| outline.contents(it.module, &field.written, &it.generics.types);
            let fields = Vec::from_iter(it.fields.iter().map(contents));
            let standing = match it.find_trait(DERIVE.name) {
                Some(reflect) if reflect.is_gated => {
                    Standing::Barred(Reason::ReflectedInSomeBuilds)
                }
                Some(_) => Standing::Reflected,
                None => (locks
                    .get(&it.place.file)
                    .cloned()
                    .or_else(|| bar(&outline, id, &fields)))
                .map_or(Standing::Open, Standing::Barred),
            };
            (id, Surveyed { standing, fields })
        };
        let types = outline.type_ids().map(survey).collect();
        Self {
            outline,
            types,
            locks,
        }
    }

    pub fn standing(&self, id: DefId) -> &Standing {
        self.types
            .get(&id)
            .map_or(&Standing::Reflected, |it| &it.standing)
    }

    pub fn is_editable(&self, file: FileId) -> bool {
        self.lock(file).is_none()
    }

    /// Why a file is not to be changed.
    pub fn lock(&self, file: FileId) -> Option<&Reason> {
        self.locks.get(&file)
    }

    /// Whether some field has the type within a map or a set.
    pub fn is_in_table(&self, id: DefId) -> bool {
        self.outline.type_ids().any(|holder| {
            let mut fields = self.outline[holder]
                .fields
                .iter()
                .zip(self.contents(holder));
            fields.any(|(field, contents)| {
                contents.own.contains(&id)
                    && ["Map", "Set"]
                        .iter()
                        .any(|it| field.written.text.contains(it))
            })
        })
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
            let own = outline.full_path_of(*id);
            let own = own.strip_suffix(name).unwrap_or(&own);
            format!("{modules}::").starts_with(own).then_some(own.len())
        };
        let best = named.iter().map(fit).max().flatten();
        named.into_iter().filter(|id| fit(id) == best).collect()
    }
}

fn bar(outline: &Outline, id: DefId, fields: &[Contents]) -> Option<Reason> {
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
    // The method would be the game's own, or a trait object's.
    let may_have_methods = it
        .fields
        .iter()
        .any(|field| field.written.text.contains("dyn "))
        || fields.iter().any(|contents| !contents.own.is_empty());
    let shadowed =
        calls.find(|name| may_have_methods && reflection::SHADOWING_METHODS.contains(name));
    let clash = [
        reflection::COMPONENT,
        reflection::RESOURCE,
        reflection::DEFAULT,
    ]
    .into_iter()
    .find(|import| {
        outline.sometimes_binds(outline.real_module(it.module), import.name)
            && !paths.is_globbed(*import, outline, it.module)
    });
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
        _ => Reason::ImportInSomeBuilds(clash?.name),
    })
}
