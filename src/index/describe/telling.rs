//! How well a component's name would do as the name of an entity.
//!
//! Only the name is judged. How many entities have the component would differ from run to run.

use crate::engine;

/// What a thing has, rather than what it is. These end a name.
const PROPERTIES: &str = "acceleration age ai anim animation animator behavior behaviour bounds \
    collider collision color colour config cooldown count counter damage data direction drive faction \
    flags health hitbox hp hurtbox id index indices info input intent inventory kind layer layers level \
    lifetime mass motion movement offset options owner params physics pos position radius range \
    rotation scale score settings side size speed stamina state stats status target team timer \
    transform type velocity";

/// What groups things, often to despawn them together. These count anywhere in a name.
const GROUPINGS: &str = "cleanup despawn entity has is needs no on only scope scoped spawned";

/// How a thing is, besides the words that end as participles and adjectives do.
const CONDITIONS: &str = "active airborne alive asleep dead dirty dynamic friendly frozen hidden \
    hostile hurt idle invisible persistent ready solid static visible";
const CONDITION_ENDINGS: [&str; 4] = ["ed", "ing", "able", "ible"];
const NOUNS_THAT_END_SO: &str = "building cable ceiling collectable collectible consumable crucible \
    lightning painting railing seaweed seedling spring stable steed string swing table thing viking";

/// What people look for first.
const ACTORS: &str = "avatar boss character enemy hero monster npc player";

/// The greater is the better name. Fields weigh in their order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Telling {
    /// Whether it says what a thing is, rather than what it has or how it is.
    pub names_a_thing: bool,
    is_required_by_none: bool,
    pub names_an_actor: bool,
    /// As `Ork` is in `orks`.
    names_its_module: bool,
    /// `Hero` before `HeroPart`.
    brevity: std::cmp::Reverse<usize>,
    is_marker: bool,
    /// Things of every kind share such a component.
    pub is_grouping: bool,
}

impl Telling {
    /// `is_required` says that another of the entity's components brings this one along.
    pub fn of(path: &str, is_marker: bool, is_required: bool) -> Self {
        let name = engine::bare_name(path);
        let words = words(name);
        let last = words.last().map_or("", String::as_str);
        let is_condition = is_in(CONDITIONS, last)
            || last.len() > 4
                && CONDITION_ENDINGS
                    .iter()
                    .any(|ending| last.ends_with(ending))
                && !is_in(NOUNS_THAT_END_SO, last);
        let is_grouping = words.iter().any(|word| is_in(GROUPINGS, word))
            && !words.iter().any(|word| is_in(ACTORS, word));
        let whole = words.concat();
        let mut modules = path
            .split("::")
            .skip(1)
            .take_while(|part| !part.starts_with(name));
        Self {
            names_a_thing: !(is_in(PROPERTIES, last)
                || is_condition
                || is_grouping
                || path.contains('<')),
            is_required_by_none: !is_required,
            names_an_actor: is_in(ACTORS, last),
            names_its_module: modules.any(|module| {
                let module = module.replace('_', "");
                module == whole || module.strip_suffix('s') == Some(&whole)
            }),
            brevity: std::cmp::Reverse(words.len()),
            is_marker,
            is_grouping,
        }
    }
}

/// A camera has many effects, which say nothing of which camera it is.
pub fn names_a_camera(path: &str) -> bool {
    words(engine::bare_name(path))
        .last()
        .is_some_and(|last| is_in("cam camera", last))
}

fn is_in(list: &str, word: &str) -> bool {
    list.split_whitespace().any(|each| each == word)
}

/// In lower case: `MaxHP` is `max` and `hp`.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut was_upper) = (Vec::<String>::new(), false);
    for letter in name.chars().filter(|letter| letter.is_alphabetic()) {
        let starts_word = letter.is_uppercase() && !was_upper;
        was_upper = letter.is_uppercase();
        match words.last_mut().filter(|_| !starts_word) {
            Some(word) => word.extend(letter.to_lowercase()),
            None => words.push(letter.to_lowercase().collect()),
        }
    }
    words
}
