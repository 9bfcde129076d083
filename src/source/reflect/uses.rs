//! Finding the concrete uses of a generic type.

use crate::source::outline::{DefId, Mention, ModuleId, Outline, Path, Purpose, Written};
use std::collections::HashSet;

/// One mention of the type with nothing left open, as its module would spell it.
pub struct Use {
    /// The same for each spelling of one type.
    pub signature: String,
    pub text: String,
    pub mention: Mention,
}

/// Follows arguments through generic functions and plugins too.
pub fn of(outline: &Outline, id: DefId) -> Vec<Use> {
    let is_it = |it: &Mention| outline.resolve_type(it.module, &it.path) == Some(id);
    let all = outline
        .mentions
        .iter()
        .filter(|it| !it.arguments.is_empty());
    let (concrete, open): (Vec<_>, Vec<_>) = all.partition(|it| {
        it.arguments
            .iter()
            .all(|argument| is_concrete(argument, it))
    });
    let passes_on = |it: &Mention, inner: &Mention| {
        (inner.within.as_ref()).is_some_and(|item| item.name == it.path.last())
    };

    let mut found = Vec::new();
    let mut add = |mention: Mention, path: String| {
        let arguments = Vec::from_iter(mention.arguments.iter().map(Written::brief));
        found.push(Use {
            signature: signature(outline, &mention),
            text: format!("{path}<{}>", arguments.join(", ")),
            mention,
        });
    };
    for mention in concrete.iter().filter(|it| is_it(it)) {
        add((*mention).clone(), mention.path.0.join("::"));
    }
    let mut waiting = Vec::from_iter(concrete.into_iter().cloned());
    let mut seen = HashSet::new();
    while let Some(outer) = waiting.pop() {
        for (position, inner) in open
            .iter()
            .enumerate()
            .filter(|(_, it)| passes_on(&outer, it))
        {
            let Some(filled) = fill(inner, &outer) else {
                continue;
            };
            if !seen.insert((position, filled.module, signature(outline, &filled))) {
                continue;
            }
            match spelling(outline, id, outer.module).filter(|_| is_it(inner)) {
                Some(path) => add(filled, path),
                None => waiting.push(filled),
            }
        }
    }
    found
}

fn is_concrete(argument: &Written, mention: &Mention) -> bool {
    let parameters = mention.within.iter().flat_map(|it| &it.parameters);
    let is_parameter = |name: &String| name == "Self" || parameters.clone().any(|it| it == name);
    !argument.is_open
        && !argument
            .paths
            .iter()
            .any(|path| path.0.first().is_some_and(is_parameter))
}

/// The mention within a generic item, with the arguments that `outer` gives that item, and in its place.
fn fill(inner: &Mention, outer: &Mention) -> Option<Mention> {
    let parameters = &inner.within.as_ref()?.parameters;
    let given = |argument: &Written| match parameters.iter().position(|it| *it == argument.text) {
        Some(position) => outer.arguments.get(position).cloned(),
        None => (argument.is_plain() && is_concrete(argument, inner)).then(|| argument.clone()),
    };
    Some(Mention {
        path: inner.path.clone(),
        arguments: inner.arguments.iter().map(given).collect::<Option<_>>()?,
        purpose: inner.purpose,
        ..outer.clone()
    })
}

fn signature(outline: &Outline, mention: &Mention) -> String {
    let of =
        |argument: &Written| {
            let names = argument.paths.iter().map(|path| {
                match outline.resolve_type(mention.module, path) {
                    Some(id) => format!("{id:?}"),
                    None => path.last().into(),
                }
            });
            let numbers = argument
                .text
                .split(|it: char| !it.is_alphanumeric() && it != '_');
            let numbers = numbers.filter(|word| word.starts_with(|it: char| it.is_ascii_digit()));
            Vec::from_iter(names.chain(numbers.map(String::from))).join(" ")
        };
    Vec::from_iter(mention.arguments.iter().map(of)).join(", ")
}

/// How a module can name the type.
fn spelling(outline: &Outline, id: DefId, module: ModuleId) -> Option<String> {
    let (name, home) = (&outline[id].name, outline.crate_of(id));
    if outline.resolve_type(module, &Path::named(name)) == Some(id) {
        return Some(name.clone());
    }
    let root = match home == outline[module].krate {
        true => "crate".into(),
        false => outline[home].target.crate_name(),
    };
    (outline.is_always_with(id, module)).then(|| format!("{root}::{}", outline.path_of(id)))
}

impl Use {
    pub fn is_registration(&self, of_state: bool) -> bool {
        self.mention.purpose
            == if of_state {
                Purpose::RegistersState
            } else {
                Purpose::Registers
            }
    }
}
