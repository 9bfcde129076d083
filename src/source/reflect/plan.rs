//! Deciding what each type is given, from the source and from what the compiler has said.

use super::{
    findings::{Ability, Findings, Subject},
    reason::Reason,
    registering::{self, Registering, Registration},
    standing::{Standing, Survey},
};
use crate::{
    engine::reflection::{self, DERIVE, Import, Role},
    source::outline::{DefId, Shape, names::Contents},
};
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Plan {
    pub changes: BTreeMap<DefId, Change>,
    pub registrations: Vec<Registration>,
    /// Components, resources and states that will not show, or of which one use will not.
    pub left_out: Vec<LeftOut>,
}

pub struct LeftOut {
    pub id: DefId,
    /// The use of a generic type, if others of it do show.
    pub only_use: Option<String>,
    pub reason: Reason,
}

#[derive(Clone, Default)]
pub struct Change {
    /// Otherwise it has `Reflect` already.
    pub derives: bool,
    pub roles: Vec<Import>,
    pub has_default: bool,
    /// It cannot be put together from its reflected fields.
    pub is_unbuildable: bool,
    /// Reflection's maps and sets panic over a struct whose `Hash` they are not told of.
    pub is_key: bool,
    /// By their positions.
    pub ignored: BTreeMap<usize, Ignored>,
    /// Those that show, but have an array, which reflection cannot clone by itself.
    pub cloned: BTreeSet<usize>,
}

#[derive(Clone)]
pub struct Ignored {
    pub is_cloned: bool,
    pub reason: Reason,
}

impl Plan {
    pub fn new(survey: &Survey, findings: &Findings, roots: &[DefId]) -> Self {
        let mut planner = Planner {
            survey,
            findings,
            barred: BTreeMap::new(),
            unbuildable: BTreeSet::new(),
        };
        let derivable = planner.settle();
        let (mut plan, mut waiting) = (Self::default(), Vec::new());
        for id in roots.iter().copied() {
            if let Err(reason) = planner.add_root(id, derivable.get(&id), &mut plan, &mut waiting) {
                plan.left_out.push(LeftOut {
                    id,
                    only_use: None,
                    reason,
                });
            }
        }
        // Other types are reflected only where a field that shows has need of them.
        let mut seen = BTreeSet::new();
        while let Some(id) = waiting.pop() {
            if let Some(change) = derivable.get(&id).filter(|_| seen.insert(id)) {
                let fields = survey.contents(id).iter().enumerate();
                let shown = fields.filter(|(position, _)| !change.ignored.contains_key(position));
                waiting.extend(shown.flat_map(|(_, contents)| &contents.own));
                plan.changes.entry(id).or_insert_with(|| Change {
                    roles: planner.roles(id, change),
                    ..change.clone()
                });
            }
        }
        plan
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.registrations.is_empty()
    }
}

struct Planner<'a> {
    survey: &'a Survey<'a>,
    findings: &'a Findings,
    barred: BTreeMap<DefId, Reason>,
    unbuildable: BTreeSet<DefId>,
}

impl Planner<'_> {
    /// What each open type would be given. What one cannot have affects those that hold it.
    fn settle(&mut self) -> BTreeMap<DefId, Change> {
        let outline = &self.survey.outline;
        for id in outline.type_ids() {
            let bar = match self.survey.standing(id) {
                Standing::Barred(reason) => Some(reason.clone()),
                Standing::Open => self.objection(Subject::whole(id)),
                Standing::Reflected => None,
            };
            self.barred.extend(bar.map(|reason| (id, reason)));
        }
        loop {
            let known = self.barred.len() + self.unbuildable.len();
            let mut changes = BTreeMap::new();
            for id in outline.type_ids() {
                if matches!(self.survey.standing(id), Standing::Open)
                    && !self.barred.contains_key(&id)
                {
                    match self.derive(id) {
                        Ok(change) => {
                            self.unbuildable.extend(change.is_unbuildable.then_some(id));
                            changes.insert(id, change);
                        }
                        Err(reason) => drop(self.barred.insert(id, reason)),
                    }
                }
            }
            if known == self.barred.len() + self.unbuildable.len() {
                return changes;
            }
        }
    }

    fn objection(&self, subject: Subject) -> Option<Reason> {
        let refused = self
            .findings
            .refused
            .get(&subject)
            .cloned()
            .map(Reason::Compiler);
        refused.or((!self.findings.is_compiled(subject)).then_some(Reason::NotCompiled))
    }

    fn derive(&self, id: DefId) -> Result<Change, Reason> {
        let definition = &self.survey.outline[id];
        let is_enum = definition.shape == Shape::Enum;
        let mut change = Change {
            derives: true,
            has_default: self.findings.can(Subject::whole(id), Ability::Default)
                && definition
                    .find_trait("Default")
                    .is_none_or(|it| !it.is_gated),
            ..Change::default()
        };
        let fields = definition.fields.iter().zip(self.survey.contents(id));
        for (position, (field, contents)) in fields.enumerate() {
            let subject = Subject::field(id, position);
            let Some(reason) = self.why_ignored(subject, contents) else {
                change.is_unbuildable |= contents
                    .whole
                    .is_some_and(|it| self.unbuildable.contains(&it));
                let can_clone = self.findings.can(subject, Ability::Clone);
                change
                    .cloned
                    .extend((contents.has_array && can_clone).then_some(position));
                continue;
            };
            // A struct that has a default is built by starting from that.
            let can = |ability| self.findings.can(subject, ability) && contents.varying.is_none();
            match can(Ability::Default) {
                false if is_enum => {
                    return Err(Reason::Variant(field.written.brief(), Box::new(reason)));
                }
                has_default => change.is_unbuildable |= !has_default && !change.has_default,
            }
            let is_cloned = can(Ability::Clone);
            change
                .ignored
                .insert(position, Ignored { is_cloned, reason });
        }
        let has_always = |name| definition.find_trait(name).is_some_and(|it| !it.is_gated);
        change.is_key = !is_enum
            && !definition.is_generic()
            && has_always("Hash")
            && has_always("PartialEq")
            && self.survey.is_in_table(id);
        // Reflection would build it by patching its default, and so never shorten a list.
        change.has_default &= !change.is_unbuildable;
        Ok(change)
    }

    fn why_ignored(&self, subject: Subject, contents: &Contents) -> Option<Reason> {
        let outline = &self.survey.outline;
        let definition = &outline[subject.id];
        let written = &definition.fields.get(subject.field?)?.written;
        if written.is_made_of(reflection::COMMON_TYPES)
            && contents.varying.is_none()
            && contents.foreign_crates.is_empty()
            && !self.findings.lacking.contains(&(subject, Ability::Reflect))
            && contents.own.is_empty()
            && !self.findings.refused.contains_key(&subject)
        {
            return None;
        }
        let paths = self.survey.paths(subject.id);
        let varies = || contents.varying.clone().map(Reason::Varies);
        let hinges = || {
            let name = contents
                .foreign_crates
                .iter()
                .find(|it| paths.hinges_on_editor(it));
            name.cloned().map(Reason::HingesOnEditor)
        };
        let is_lacking = !self.findings.can(subject, Ability::Reflect);
        let holds = |id: &DefId| {
            let name = outline[*id].name.clone();
            match self.barred.get(id) {
                // A handle to one is reflected all the same.
                Some(Reason::Asset) if !is_lacking => None,
                Some(reason) => Some(Reason::Holds(name, Box::new(reason.clone()))),
                // Collections and variants have to build what they hold.
                None => (self.unbuildable.contains(id)
                    && (contents.whole != Some(*id) || definition.shape == Shape::Enum))
                    .then_some(Reason::HoldsUnbuildable(name)),
            }
        };
        (self.objection(subject).or_else(varies).or_else(hinges))
            .or_else(|| contents.own.iter().find_map(holds))
            .or_else(|| is_lacking.then(|| Reason::NotReflect(written.brief())))
    }

    /// What its `#[reflect(..)]` lacks of being a component or a resource.
    fn roles(&self, id: DefId, change: &Change) -> Vec<Import> {
        let definition = &self.survey.outline[id];
        let has = |word: &str| definition.reflects.iter().any(|it| it == word);
        let is_buildable = !change.is_unbuildable && !has("from_reflect");
        let is_said =
            [reflection::COMPONENT, reflection::RESOURCE].map(|it| has(it.in_attribute()));
        match definition.role() {
            _ if is_said.contains(&true) => Vec::new(),
            Some(Role::Resource) if is_buildable => vec![reflection::RESOURCE],
            // A resource is a component too, and to be reflected as that it need not be buildable.
            Some(Role::Resource | Role::Component) => vec![reflection::COMPONENT],
            _ => Vec::new(),
        }
    }

    /// Adds to `needed` the types that have to be reflected for it.
    fn add_root(
        &self,
        id: DefId,
        derived: Option<&Change>,
        plan: &mut Plan,
        needed: &mut Vec<DefId>,
    ) -> Result<(), Reason> {
        let definition = &self.survey.outline[id];
        match self.barred.get(&id) {
            Some(Reason::ReflectedInSomeBuilds)
                if self.findings.compiled.is_some()
                    && self.findings.can(Subject::whole(id), Ability::Reflect) =>
            {
                return Ok(());
            }
            Some(reason) => return Err(reason.clone()),
            None => {}
        }
        let mut change = derived.cloned().unwrap_or_default();
        change.roles = self.roles(id, &change);
        if change.is_unbuildable && definition.role().is_some_and(Role::is_state) {
            return Err(Reason::UnbuildableState);
        }
        let Registering {
            calls,
            roles,
            holds,
            failures,
            shows,
        } = registering::of(self.survey, self.findings, id);
        change.roles.extend(roles);
        let is_changed = change.derives || !change.roles.is_empty();
        let is_by_hand = definition
            .find_trait(DERIVE.name)
            .is_some_and(|it| !it.is_derived);
        match self.objection(Subject::whole(id)) {
            _ if is_changed && is_by_hand => return Err(Reason::ByHand),
            _ if is_changed && let Some(reason) = self.survey.lock(definition.place.file) => {
                return Err(reason.clone());
            }
            Some(reason) if is_changed || !calls.is_empty() => return Err(reason),
            _ => {}
        }
        plan.changes.extend(is_changed.then_some((id, change)));
        plan.registrations.extend(calls);
        needed.extend(holds.into_iter().chain([id]));
        let mut failures = failures.into_iter();
        if !shows {
            return Err(failures.next().map_or(Reason::NoUse, |(_, reason)| reason));
        }
        plan.left_out.extend(failures.map(|(text, reason)| LeftOut {
            id,
            only_use: Some(text),
            reason,
        }));
        Ok(())
    }
}
