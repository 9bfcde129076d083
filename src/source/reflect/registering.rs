//! Registering what the engine does not find by itself: states, and the uses of generic types.

use super::{
    findings::{Findings, Registered},
    reason::Reason,
    standing::Survey,
    uses::{self, Use},
};
use crate::{
    engine::reflection::{self, DERIVE, Import, Role},
    source::{
        cargo::Kind,
        outline::{DefId, ModuleId, Outline, Place, Purpose},
    },
};
use std::collections::BTreeMap;

/// How the name of a struct starts whose only job is to have its field's type registered.
pub const HOLDER: &str = "Registered";

pub struct Registration {
    pub subject: Registered,
    /// Its position among the outline's. With no `App` at hand, a holder does the job.
    pub site: Option<usize>,
}

/// What one type needs.
#[derive(Default)]
pub struct Registering {
    pub calls: Vec<Registration>,
    /// For its `#[reflect(..)]`.
    pub roles: Vec<Import>,
    /// The game's types among its arguments.
    pub holds: Vec<DefId>,
    /// The uses that cannot be registered.
    pub failures: Vec<(String, Reason)>,
    /// Whether it ends up registered, or some use of it does.
    pub shows: bool,
}

pub fn of(survey: &Survey, findings: &Findings, id: DefId) -> Registering {
    let definition = &survey.outline[id];
    match definition.role() {
        Some(role) if definition.is_generic() => of_generic(survey, findings, id, role),
        Some(role) if role.is_state() => of_state(survey, findings, id, role),
        _ => Registering {
            shows: true,
            ..Registering::default()
        },
    }
}

/// The best site in a module, for a type that is named at `near`.
fn site_in(survey: &Survey, module: ModuleId, near: Place) -> Option<usize> {
    let outline = &survey.outline;
    let functions = &outline[near.file].functions;
    let is_in_function = |at| {
        functions
            .iter()
            .any(|it| it.contains(&at) && it.contains(&near.at))
    };
    let sites = outline.app_sites.iter().enumerate();
    let sites = sites.filter(|(_, it)| it.module == module && survey.is_editable(it.place.file));
    let ranked = sites.map(|(position, it)| (!is_in_function(it.place.at), !it.is_setup, position));
    let (is_apart, is_occasional, position) = ranked.min()?;
    (!is_apart || !is_occasional).then_some(position)
}

fn of_state(survey: &Survey, findings: &Findings, id: DefId, role: Role) -> Registering {
    let (outline, definition) = (&survey.outline, &survey.outline[id]);
    let mentions = |purpose| {
        let all = outline
            .mentions
            .iter()
            .filter(move |it| it.purpose == purpose);
        all.filter(|it| outline.resolve_type(it.module, &it.path) == Some(id))
    };
    let mut registering = Registering {
        shows: true,
        ..Registering::default()
    };
    let is_said = definition
        .reflects
        .iter()
        .any(|it| it == reflection::STATE.in_attribute());
    if is_said || mentions(Purpose::RegistersState).next().is_some() {
        return registering;
    }
    let call = |module, near, text| {
        let subject = Registered {
            id,
            module: outline.real_module(module),
            text,
        };
        let is_possible = findings.is_module_compiled(subject.module)
            && outline.is_always_with(id, subject.module)
            && !outline.is_block(definition.module)
            && !findings.refused_registrations.contains_key(&subject);
        let site = site_in(survey, subject.module, near).filter(|_| is_possible);
        site.is_some().then_some(Registration { subject, site })
    };
    // Where it is added, once in each crate; or else beside the type.
    let added = mentions(Purpose::AddsState).filter_map(|it| {
        Some((
            outline[it.module].krate,
            call(it.module, it.place, it.path.0.join("::"))?,
        ))
    });
    registering
        .calls
        .extend(BTreeMap::from_iter(added).into_values());
    if registering.calls.is_empty() {
        registering.calls.extend(call(
            definition.module,
            definition.place,
            definition.name.clone(),
        ));
    }
    // This lets it be seen and set. Only a call also registers the resources that rewinding records.
    if registering.calls.is_empty() {
        registering.roles.push(reflection::STATE);
        registering
            .roles
            .extend((role == Role::State).then_some(reflection::MUTABLE_STATE));
    }
    registering
}

fn is_in_holder(outline: &Outline, place: Place) -> bool {
    outline.types.iter().any(|it| {
        it.place.file == place.file
            && it.range.contains(&place.at)
            && it.name.starts_with(HOLDER)
            && it.has(DERIVE.name)
    })
}

fn of_generic(survey: &Survey, findings: &Findings, id: DefId, role: Role) -> Registering {
    let outline = &survey.outline;
    let is_done =
        |it: &Use| it.is_registration(role.is_state()) || is_in_holder(outline, it.mention.place);
    let crate_of = |it: &Use| outline[it.mention.module].krate;
    let all = uses::of(outline, id);
    // Each program registers what it uses, unless a library has.
    let mut by_type: BTreeMap<_, Vec<&Use>> = BTreeMap::new();
    for each in &all {
        by_type
            .entry((&each.signature, crate_of(each)))
            .or_default()
            .push(each);
    }
    let mut registering = Registering::default();
    for ((signature, krate), uses) in by_type {
        let is_in_reach = |it: &&Use| {
            crate_of(it) == krate || outline[crate_of(it)].target.kind() == Kind::Library
        };
        if all
            .iter()
            .filter(is_in_reach)
            .any(|it| it.signature == *signature && is_done(it))
        {
            registering.shows = true;
            continue;
        }
        let options = uses
            .iter()
            .filter(|it| survey.is_editable(it.mention.place.file))
            .filter(|it| findings.is_module_compiled(outline.real_module(it.mention.module)));
        let options = options.map(|it| {
            let module = outline.real_module(it.mention.module);
            let subject = Registered {
                id,
                module,
                text: it.text.clone(),
            };
            (
                it,
                Registration {
                    subject,
                    site: site_in(survey, module, it.mention.place),
                },
            )
        });
        let options = options.filter(|(_, it)| it.site.is_some() || !role.is_state());
        let gates = |module| {
            outline
                .ancestors(module)
                .filter(|it| outline[*it].is_gated)
                .count()
        };
        let Some((chosen, call)) =
            options.min_by_key(|(_, it)| (gates(it.subject.module), it.site.is_none()))
        else {
            continue;
        };
        if let Some(words) = findings.refused_registrations.get(&call.subject) {
            registering
                .failures
                .push((call.subject.text, Reason::Compiler(words.clone())));
            continue;
        }
        for argument in &chosen.mention.arguments {
            registering
                .holds
                .extend(outline.contents(chosen.mention.module, argument, &[]).own);
        }
        registering.calls.push(call);
        registering.shows = true;
    }
    registering
}
