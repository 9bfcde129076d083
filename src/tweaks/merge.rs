//! Making this run's changes to a tweaks file that others may have changed too.

use super::{
    address::Address,
    file::{Amendments, Tweak},
    kept::Status,
};
use crate::{
    edit::{changes::overlap, field::Field},
    files::rewriting::{Fate, is_same_value},
};
use bevy::platform::collections::HashMap;
use indexmap::IndexMap;

/// An address, with the field that it means in this run if that is known. Two addresses may mean one.
#[derive(Clone)]
pub(super) struct Aim {
    pub address: Address,
    pub field: Option<Field>,
}

impl Aim {
    fn encloses(&self, inner: &Self) -> bool {
        match (&self.field, &inner.field) {
            (Some(outer), Some(inner)) => overlap::encloses(outer, inner),
            _ => self.address.encloses(&inner.address),
        }
    }

    fn is(&self, other: &Self) -> bool {
        self.encloses(other) && other.encloses(self)
    }
}

/// One change that this run wants in the file.
pub(super) struct Wish {
    pub aim: Aim,
    pub kind: WishKind,
}

#[derive(PartialEq)]
pub(super) enum WishKind {
    Set(String),
    Remove,
    /// Removes a tweak that does nothing, unless someone has changed it.
    Tidy,
}

/// A value that both this run and someone else have changed. `None` is a removed tweak.
#[derive(Clone, Debug, PartialEq)]
pub struct Conflict {
    pub label: String,
    pub mine: Option<String>,
    pub theirs: Option<String>,
    /// What they changed, if that is a field around or within mine.
    pub their_label: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Mine,
    Theirs,
}

struct Line<'m> {
    aim: Aim,
    value: &'m str,
    /// Someone else has written it, and it is not what this run has anyway.
    is_disputable: bool,
}

/// The file as it is, set against the file as this run knew it.
pub(super) struct Merge<'m> {
    lines: Vec<Line<'m>>,
    /// What others have taken out.
    removed: Vec<Aim>,
    /// How many tweaks others have added or changed.
    pub arrivals: usize,
}

impl<'m> Merge<'m> {
    /// `find` gives an address's field, and `is_mine` says whether a field was edited to such a value.
    pub fn new(
        known: &[(Tweak, Status)],
        on_disk: &'m [Tweak],
        find: impl Fn(&Address) -> Option<Field>,
        is_mine: impl Fn(&Field, &str) -> bool,
    ) -> Self {
        let applied = |status: &Status| match status {
            Status::Applied(field) => Some(field.clone()),
            _ => None,
        };
        let before: HashMap<_, _> = known
            .iter()
            .map(|(tweak, status)| (&tweak.address, (tweak, status)))
            .collect();
        let now: HashMap<_, _> = on_disk
            .iter()
            .map(|tweak| (&tweak.address, &tweak.value))
            .collect();
        let (mut lines, mut arrivals) = (Vec::new(), 0);
        for Tweak { address, value } in on_disk {
            let last = now.get(address).map_or(value, |last| *last);
            let unchanged = before
                .get(address)
                .filter(|(old, _)| is_same_value(&old.value, last));
            let field = unchanged.map_or_else(|| find(address), |(_, status)| applied(status));
            arrivals += usize::from(unchanged.is_none());
            lines.push(Line {
                is_disputable: unchanged.is_none()
                    && !field.as_ref().is_some_and(|field| is_mine(field, last)),
                aim: Aim {
                    address: address.clone(),
                    field,
                },
                value,
            });
        }
        let removed = known
            .iter()
            .filter(|(tweak, _)| !now.contains_key(&tweak.address));
        let removed = removed.map(|(tweak, status)| Aim {
            address: tweak.address.clone(),
            field: applied(status),
        });
        Self {
            lines,
            removed: removed.collect(),
            arrivals,
        }
    }

    pub fn departures(&self) -> usize {
        self.removed.len()
    }

    /// The lines that others have written and that the wish would undo, with their positions.
    fn rivals(&self, wish: &Wish) -> impl Iterator<Item = (usize, &Line<'m>)> {
        let lines = self
            .lines
            .iter()
            .enumerate()
            .filter(|(_, line)| line.is_disputable);
        lines.filter(|(_, line)| match &wish.kind {
            WishKind::Set(value) if wish.aim.is(&line.aim) => !is_same_value(value, line.value),
            WishKind::Set(_) => wish.aim.encloses(&line.aim) || line.aim.encloses(&wish.aim),
            WishKind::Remove | WishKind::Tidy => wish.aim.is(&line.aim),
        })
    }

    fn would_bring_back(&self, wish: &Wish) -> bool {
        matches!(wish.kind, WishKind::Set(_))
            && self.removed.iter().any(|gone| gone.is(&wish.aim))
            && !self.lines.iter().any(|line| line.aim.encloses(&wish.aim))
    }

    pub fn conflicts(&self, wishes: &[Wish]) -> Vec<Conflict> {
        let mut conflicts = Vec::new();
        for wish in wishes.iter().filter(|wish| wish.kind != WishKind::Tidy) {
            let conflict = |theirs: Option<&Line>| Conflict {
                label: wish.aim.address.label(),
                mine: match &wish.kind {
                    WishKind::Set(value) => Some(value.clone()),
                    _ => None,
                },
                theirs: theirs.map(|line| line.value.into()),
                their_label: theirs
                    .filter(|line| !line.aim.is(&wish.aim))
                    .map(|line| line.aim.address.label()),
            };
            conflicts.extend(self.rivals(wish).map(|(_, line)| conflict(Some(line))));
            conflicts.extend(self.would_bring_back(wish).then(|| conflict(None)));
        }
        conflicts
    }

    /// Removals come first among the wishes. `winner` decides the conflicts.
    pub fn amendments(&self, wishes: &[Wish], winner: Side) -> Amendments {
        let mut plan = Plan {
            fates: vec![Fate::Stays; self.lines.len()],
            appended: IndexMap::new(),
        };
        for wish in wishes {
            let gives_way = winner == Side::Theirs || wish.kind == WishKind::Tidy;
            let winners: Vec<_> = self.rivals(wish).filter(|_| gives_way).collect();
            if gives_way && self.would_bring_back(wish)
                || winners.iter().any(|(_, line)| line.aim.encloses(&wish.aim))
            {
                continue;
            }
            match &wish.kind {
                WishKind::Set(value) => {
                    self.set(&mut plan, &wish.aim, value);
                    // Their parts of my value go after it.
                    for (_, line) in winners {
                        plan.append(&line.aim.address, line.value);
                    }
                }
                WishKind::Remove | WishKind::Tidy => {
                    let lines = self.lines.iter().zip(&mut plan.fates);
                    lines
                        .filter(|(line, _)| line.aim.is(&wish.aim))
                        .for_each(|(_, fate)| *fate = Fate::Goes);
                }
            }
        }
        let appended = plan
            .appended
            .into_iter()
            .map(|(address, value)| Tweak { address, value });
        Amendments {
            fates: plan.fates,
            appended: appended.collect(),
        }
    }

    /// A tweak keeps its place, unless a later line would override it. Those within it are spent.
    fn set(&self, plan: &mut Plan, aim: &Aim, value: &str) {
        let (mut is_placed, mut is_overridden) = (false, false);
        for (line, fate) in self.lines.iter().zip(&mut plan.fates).rev() {
            if !aim.encloses(&line.aim) {
                is_overridden |= *fate != Fate::Goes && line.aim.encloses(aim);
            } else if is_placed || is_overridden || !line.aim.encloses(aim) {
                *fate = Fate::Goes;
            } else {
                (*fate, is_placed) = (Fate::Becomes(value.into()), true);
            }
        }
        if !is_placed {
            plan.append(&aim.address, value);
        }
    }
}

struct Plan {
    fates: Vec<Fate>,
    appended: IndexMap<Address, String>,
}

impl Plan {
    fn append(&mut self, address: &Address, value: &str) {
        self.appended.shift_remove(address);
        self.appended.insert(address.clone(), value.into());
    }
}
