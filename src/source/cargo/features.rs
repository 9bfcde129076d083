//! Which features a build has, and which of them bring the editor in.

use super::{Package, Workspace};

const DEFAULT: &str = "default";

/// Cargo's flags for features.
#[derive(Clone, Debug, Default)]
pub struct Features {
    /// Each is `name` or `package/name`.
    pub named: Vec<String>,
    pub all: bool,
    pub no_default: bool,
}

impl Features {
    pub fn arguments(&self) -> Vec<String> {
        let named =
            (!self.named.is_empty()).then(|| format!("--features={}", self.named.join(",")));
        let all = self.all.then(|| "--all-features".into());
        let no_default = self.no_default.then(|| "--no-default-features".into());
        [named, all, no_default].into_iter().flatten().collect()
    }

    /// The same build with the editor off, where a feature brings it in.
    pub fn without_editor(&self, workspace: &Workspace, chosen: &[&Package]) -> Option<Self> {
        let (mut kept, mut has_editor) = (Vec::new(), false);
        for package in chosen {
            for feature in self.asked_of(package) {
                match (
                    brings_editor(workspace, package, feature),
                    feature.contains('/'),
                ) {
                    (true, _) => has_editor = true,
                    (false, true) => kept.push(feature.into()),
                    (false, false) if feature.starts_with("dep:") => {}
                    (false, false) => kept.push(format!("{}/{feature}", package.name)),
                }
            }
        }
        has_editor.then_some(Self {
            named: kept,
            all: false,
            no_default: true,
        })
    }

    /// The features that are asked for, with `default` spelled out.
    fn asked_of<'a>(&'a self, package: &'a Package) -> impl Iterator<Item = &'a str> {
        let named = self.named.iter().filter_map(|it| match it.split_once('/') {
            Some((owner, feature)) if owner == package.name => Some(feature),
            Some((owner, _)) => (package.dependencies.iter())
                .any(|dependency| dependency.key() == owner)
                .then_some(it),
            None => package.features.contains_key(it).then_some(it),
        });
        let all = package.features.keys().filter(|_| self.all);
        let defaults = package.features.get(DEFAULT).filter(|_| !self.no_default);
        let others = all.chain(defaults.into_iter().flatten());
        (named.chain(others.map(String::as_str))).filter(|feature| *feature != DEFAULT)
    }
}

/// Whether a feature, or an entry in one, turns the editor on.
pub fn brings_editor(workspace: &Workspace, package: &Package, feature: &str) -> bool {
    let (mut waiting, mut seen) = (vec![(package, feature)], Vec::new());
    while let Some((package, entry)) = waiting.pop() {
        if seen.contains(&(&package.id, entry)) {
            continue;
        }
        seen.push((&package.id, entry));
        let (key, inner) = entry.split_once('/').unzip();
        let key = key
            .map(|it| it.trim_end_matches('?'))
            .or(entry.strip_prefix("dep:"));
        let Some(dependency) = (package.dependencies.iter()).find(|it| Some(it.key()) == key)
        else {
            let entries = package.features.get(entry).into_iter().flatten();
            waiting.extend(entries.map(|entry| (package, entry.as_str())));
            continue;
        };
        if dependency.is_editor() && (dependency.optional || inner.is_some()) {
            return true;
        }
        waiting.extend(workspace.member(&dependency.name).zip(inner));
    }
    false
}

/// Whether it depends on another member with a feature of that member's that turns the editor on.
pub fn insists_on_editor(workspace: &Workspace, package: &Package) -> bool {
    package.dependencies.iter().any(|dependency| {
        let default = dependency.uses_default_features.then_some(DEFAULT);
        let mut features = dependency
            .features
            .iter()
            .map(String::as_str)
            .chain(default);
        let member = workspace
            .member(&dependency.name)
            .filter(|it| it.id != package.id);
        member.is_some_and(|member| features.any(|it| brings_editor(workspace, member, it)))
    })
}
