//! Asking the compiler, in one run, what every type and field can do.
//!
//! Each question names a constant that a type has if it has some trait. If not, the name falls
//! through to a deprecated one, so the answers come as warnings. Errors would stop at the first crate.

use super::{
    edits::Edits,
    findings::{Ability, Findings, Part, Subject},
    plan::Plan,
    reason::Reason,
    standing::Survey,
};
use crate::{
    engine::reflection::{DERIVE, FIELD_TRAITS, FROM_REFLECT, Subcrate, TYPE_PATH},
    source::{
        cargo::check::Diagnostic,
        outline::{DefId, Place},
    },
};
use std::collections::{BTreeSet, HashSet};

const NOTE: &str = "an answer for Vantage";

/// The game's own settings must neither hide the answers nor make errors of them.
pub const FLAGS: &[&str] = &["--cap-lints=warn", "--force-warn=deprecated"];

/// The types that there is something to ask about.
pub fn subjects(plan: &Plan) -> BTreeSet<DefId> {
    let registered = plan.registrations.iter().map(|it| it.subject.id);
    let gated = plan
        .left_out
        .iter()
        .filter(|it| matches!(it.reason, Reason::ReflectedInSomeBuilds));
    (plan
        .changes
        .keys()
        .copied()
        .chain(registered)
        .chain(gated.map(|it| it.id)))
    .collect()
}

pub fn edits(survey: &Survey, findings: &Findings, plan: &Plan) -> Edits {
    let mut edits = Edits::default();
    for id in subjects(plan) {
        let definition = &survey.outline[id];
        let place = Place {
            at: definition.range.end,
            ..definition.place
        };
        let mut add = |text: String, part| edits.add(place, text, part);
        let derives = plan.changes.get(&id).is_some_and(|it| it.derives);
        add(opening(survey, id, derives), Part::Type(id));

        let mut ask = |subject, gates: &str, text: &str, ability: Option<Ability>| {
            let name = ability.map_or("Compiled".into(), |it| format!("{it:?}"));
            let question = format!("{gates}let () = VantageAsk::<{text}>::{name};\n");
            add(question, Part::Question(subject, ability));
        };
        ask(Subject::whole(id), "", "()", None);
        for ability in [Ability::Reflect, Ability::Default] {
            ask(Subject::whole(id), "", "Self", Some(ability));
        }
        for (position, field) in definition.fields.iter().enumerate().filter(|_| derives) {
            let subject = Subject::field(id, position);
            if !findings.refused.contains_key(&subject) {
                ask(subject, &field.gates, "()", None);
                for ability in [Ability::Reflect, Ability::Clone, Ability::Default] {
                    ask(subject, &field.gates, &field.written.text, Some(ability));
                }
            }
        }
        add("} } };".into(), Part::Type(id));
    }
    for module in survey.outline.module_ids() {
        if let Some(last) = &survey.outline[module].last_item {
            let question = format!(
                "\nconst _: () = {{ #[deprecated = \"{NOTE}\"] const YES: () = (); YES }};"
            );
            edits.add(last.end, question, Part::ModuleQuestion(module));
        }
    }
    edits
}

/// All that comes before a type's questions, which stand in a method of its own.
fn opening(survey: &Survey, id: DefId, derives: bool) -> String {
    let definition = &survey.outline[id];
    let (name, gates, generics) = (&definition.name, &definition.gates, &definition.generics);
    let root = survey.paths(id).root(Subcrate::Reflect);
    let reflected =
        Vec::from_iter(FIELD_TRAITS.iter().map(|it| format!("{root}::{it}"))).join(" + ");
    let (parameters, arguments) = (
        generics.parameters.join(", "),
        generics.arguments.join(", "),
    );
    let predicates = String::from_iter(generics.predicates.iter().map(|it| format!("{it}, ")));
    // Whether an argument is reflected is left to each use.
    let types = generics
        .types
        .iter()
        .map(|it| format!("{it}: {reflected}, "));
    let lifetimes = generics
        .lifetimes
        .iter()
        .map(|it| format!("{it}: 'static, "));
    let assumed = String::from_iter(types.chain(lifetimes));

    // So that those who hold it, as in a `Vec`, get the answer that they will get once it is derived.
    let type_path = match definition.has(TYPE_PATH) {
        true => "#[reflect(type_path = false)]",
        false => "",
    };
    let reflect = DERIVE.name;
    let stand_in = format!(
        "fn vantage_clone<T>(_: &T) -> T {{ loop {{}} }}
        {root}::impl_reflect!(
            #[reflect(from_reflect = false, Clone(vantage_clone))] #[type_path = \"probe\"] {type_path}
            struct {name}<{parameters}> where {predicates} {{}}
        );
        impl<{parameters}> {root}::{FROM_REFLECT} for {name}<{arguments}> where Self: {root}::{reflect}, {predicates} {{
            fn from_reflect(_: &dyn {root}::PartialReflect) -> ::core::option::Option<Self> {{ loop {{}} }}
        }}"
    );
    let stand_in = if derives { &stand_in } else { "" };
    let answers = ["Compiled", "Reflect", "Clone", "Default"];
    let answers = answers
        .map(|it| format!("#[deprecated = \"{NOTE}\"] const {it}: () = ();"))
        .concat();
    format!(
        "\n{gates}#[allow(warnings)] const _: () = {{
        {stand_in}
        struct VantageAsk<T: ?Sized>(::core::marker::PhantomData<T>);
        trait VantageAnswer {{ {answers} }}
        impl<T: ?Sized> VantageAnswer for VantageAsk<T> {{}}
        impl<T: {reflected}> VantageAsk<T> {{ const Reflect: () = (); }}
        impl<T: ::core::clone::Clone> VantageAsk<T> {{ const Clone: () = (); }}
        impl<T: ::core::default::Default> VantageAsk<T> {{ const Default: () = (); }}
        impl<{parameters}> {name}<{arguments}> where {predicates} {{ fn vantage_probe() where {assumed} {{\n"
    )
}

/// Takes the answers from a run in which nothing failed.
pub fn read_answers<'d>(
    findings: &mut Findings,
    warnings: impl Iterator<Item = (&'d Diagnostic, Option<&'d Part>)>,
) {
    let compiled = findings.compiled.insert(HashSet::new());
    for (_, part) in warnings.filter(|(warning, _)| warning.message.contains(NOTE)) {
        match part {
            Some(Part::Question(subject, None)) => compiled.extend([*subject]),
            Some(Part::Question(subject, Some(ability))) => {
                findings.lacking.extend([(*subject, *ability)])
            }
            Some(Part::ModuleQuestion(module)) => findings.compiled_modules.extend([*module]),
            _ => {}
        }
    }
}
