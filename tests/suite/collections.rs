//! Adding to and removing from maps, sets, lists and options in the inspector.

use crate::support::{
    holder::{Bench, Holdable, Holder},
    panels::Using,
};
use bevy::{
    camera::visibility::RenderLayers,
    ecs::entity::EntityHashMap,
    platform::collections::{HashMap, HashSet},
    prelude::*,
};
use bevy_vantage::egui::Key;
use egui_kittest::kittest::Queryable;
use std::{
    collections::{BTreeMap, BTreeSet, VecDeque},
    num::NonZero,
    time::Duration,
};

#[derive(Reflect, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Slot {
    Head,
    Hand,
    Ring(u8),
}

impl Bench {
    /// Types into the key's field, which has the keyboard by itself.
    fn name_key(&mut self, button: &str, typed: &str) {
        self.panels.click(button);
        self.panels.type_text(typed);
        self.press(Key::Enter);
    }

    fn press(&mut self, key: Key) {
        self.panels.key_press(key);
        self.panels.run_steps(4);
    }

    /// From a collection with key `a`: adds `b`, is refused a second of either, renames `a` to `c`,
    /// removes `b`, and undoes it all. `of` makes the collection that has the numbered keys.
    #[track_caller]
    fn edits_keys<T: Holdable>(
        &mut self,
        [a, b, c]: [&str; 3],
        quote: &str,
        of: impl Fn(&[usize]) -> T,
    ) {
        self.hold(of(&[0]));
        let (steps, rename) = (self.steps(), format!("Rename {quote}{a}{quote}"));
        self.name_key("Add to Held", b);
        assert_eq!(self.held::<T>(), of(&[0, 1]));
        for (button, typed) in [("Add to Held", a), (&rename, b)] {
            self.name_key(button, typed);
            assert!(self.panels.shows("That key exists already"));
            self.press(Key::Escape);
            assert!(!self.panels.shows("New key"));
            assert_eq!(self.held::<T>(), of(&[0, 1]));
        }
        self.name_key(&rename, c);
        self.panels.click(&format!("Remove {quote}{b}{quote}"));
        assert_eq!(self.steps(), steps + 3);
        for keys in [&[2][..], &[2, 1], &[0, 1]] {
            assert_eq!(self.held::<T>(), of(keys));
            self.panels.click("Undo");
        }
        assert_eq!(self.held::<T>(), of(&[0]));
    }
}

fn set<K: Clone, S: FromIterator<K>>(keys: [K; 3]) -> impl Fn(&[usize]) -> S {
    move |chosen| chosen.iter().map(|at| keys[*at].clone()).collect()
}

/// The first entry's value goes with it when it is renamed, and the added one has the default.
fn map<K: Clone, M: FromIterator<(K, u32)>>([a, b, c]: [K; 3]) -> impl Fn(&[usize]) -> M {
    set([(a, 3), (b, 0), (c, 3)])
}

#[test]
fn keys_that_are_typed_are_added_renamed_removed_and_undone() {
    let mut bench = Bench::new();
    let (words, numbers) = (
        ["rope", "ro", "rope ladder"],
        ["5", "18446744073709551615", "50"],
    );
    let (texts, integers) = (|| words.map(String::from), [5, u64::MAX, 50]);
    bench.edits_keys::<HashMap<_, _>>(words, "\"", map(texts()));
    bench.edits_keys::<BTreeMap<_, _>>(words, "\"", map(texts()));
    bench.edits_keys::<std::collections::HashMap<_, _>>(numbers, "", map(integers));
    bench.edits_keys::<HashSet<_>>(words, "\"", set(texts()));
    bench.edits_keys::<BTreeSet<_>>(words, "\"", set(texts()));
    bench.edits_keys::<BTreeSet<_>>(numbers, "", set(integers));
    bench.edits_keys::<HashSet<_>>(["a", "b", "é"], "'", set(['a', 'b', 'é']));
    bench.edits_keys::<RenderLayers>(["0", "3", "70"], "", set([0_usize, 3, 70]));
}

#[test]
fn a_key_that_is_no_number_or_out_of_range_adds_nothing() {
    let mut bench = Bench::holding(RenderLayers::layer(1));
    for (typed, cause) in [("abc", "is not a number"), ("1e18", "at most 65535")] {
        bench.name_key("Add to Held", typed);
        assert!(bench.panels.shows(cause));
        assert_eq!(bench.held::<RenderLayers>(), RenderLayers::layer(1));
    }
}

#[test]
fn enums_entities_tuples_and_arrays_are_keys_too() {
    let mut bench = Bench::holding(BTreeMap::from([(Slot::Head, [1.0_f32; 2])]));
    for click in ["Add to Held", "Use this key"] {
        bench.panels.click(click);
    }
    assert!(bench.panels.shows("That key exists already"));
    for click in [
        "New key",
        "Ring",
        "Use this key",
        "Rename Head",
        "New key",
        "Hand",
        "Use this key",
    ] {
        bench.panels.click(click);
    }
    let expected = BTreeMap::from([(Slot::Hand, [1.0_f32; 2]), (Slot::Ring(0), [0.0; 2])]);
    assert_eq!(bench.held::<BTreeMap<_, _>>(), expected);

    let scout = bench.panels.state_mut().spawn("Scout", ());
    bench.hold(EntityHashMap::<NonZero<u8>>::new());
    bench.panels.click("Add to Held");
    bench.panels.click("New key: None");
    bench.panels.type_text("scout");
    bench.press(Key::Enter);
    bench.panels.click("Use this key");
    assert_eq!(bench.held::<EntityHashMap<NonZero<u8>>>()[&scout].get(), 1);
    bench.panels.click("Remove Scout");
    assert!(bench.held::<EntityHashMap<NonZero<u8>>>().is_empty());

    bench.hold(HashSet::<(i32, bool)>::new());
    bench.name_key("Add to Held", "-4");
    assert_eq!(bench.held::<HashSet<_>>(), [(-4, false)].into());

    bench.hold(HashMap::from([([1_u8, 2], 5_u8)]));
    bench.name_key("Rename (1, 2)", "9");
    bench.panels.enter("(9, 2)", "6");
    assert_eq!(bench.held::<HashMap<_, _>>(), [([9_u8, 2], 6_u8)].into());
}

#[test]
fn the_rows_of_a_hash_map_are_in_the_order_of_their_keys() {
    let keys = [-3, 2, 10, 100];
    let bench = Bench::holding(HashSet::<i32>::from(keys));
    let top = |key| {
        bench
            .panels
            .get_by_label(&format!("Remove {key}"))
            .rect()
            .top()
    };
    assert!(keys.map(top).is_sorted());
}

#[test]
fn each_selected_entity_keeps_its_other_entries() {
    type Stock = HashMap<u8, u8>;
    let mut bench = Bench::holding(Stock::new());
    let game = bench.panels.state_mut();
    let both = [[(1, 1), (2, 2)], [(1, 1), (3, 3)]].map(|held| {
        game.spawn(
            "Shop",
            Holder {
                held: Stock::from(held),
            },
        )
    });
    game.select(both);
    bench.panels.run_steps(3);
    bench.panels.enter("1", "9");
    bench.name_key("Add to Held", "7");
    assert_eq!(
        both.map(|each| bench.panels.state().get::<Holder<Stock>>(each).held.clone()),
        [[(1, 9), (2, 2), (7, 0)], [(1, 9), (3, 3), (7, 0)]].map(Stock::from)
    );
}

#[test]
fn options_and_empty_lists_get_a_valid_value() {
    #[track_caller]
    fn starts_as<T: Holdable>(bench: &mut Bench, expected: T) {
        bench.hold(None::<T>);
        bench.panels.click("Held");
        bench.panels.click("Some");
        assert_eq!(bench.held::<Option<T>>(), Some(expected.clone()));
        bench.hold(Vec::<T>::new());
        (0..2).for_each(|_| bench.panels.click("Add an item"));
        assert_eq!(bench.held::<Vec<T>>(), [expected.clone(), expected]);
    }
    #[derive(Reflect, Clone, Debug, PartialEq)]
    struct Shot {
        at: Entity,
        along: Dir2,
        rounds: [NonZero<i64>; 2],
    }
    let bench = &mut Bench::new();
    starts_as(bench, [0.0_f32; 2]);
    starts_as(bench, (NonZero::<u8>::MIN, [[false; 2]; 2], String::new()));
    starts_as(bench, NonZero::<u128>::MIN);
    starts_as(bench, Duration::ZERO);
    starts_as(bench, Entity::PLACEHOLDER);
    starts_as(bench, Dir3::X);
    starts_as(bench, Quat::IDENTITY);
    starts_as(bench, 0.0..1.0_f32);
    starts_as(bench, Slot::Head);
    starts_as(bench, BTreeSet::<u8>::new());
    let rounds = [NonZero::new(1).unwrap(); 2];
    starts_as(
        bench,
        Shot {
            at: Entity::PLACEHOLDER,
            along: Dir2::X,
            rounds,
        },
    );
}

#[test]
fn a_list_whose_items_cannot_be_made_says_so() {
    #[derive(Reflect, Clone, Debug, PartialEq)]
    #[reflect(opaque, Clone)]
    struct Token;
    let mut bench = Bench::holding(VecDeque::<Token>::new());
    bench.panels.click("Add an item");
    bench
        .panels
        .state()
        .assert_notice("its items have no default");
    assert_eq!(bench.steps(), 0);
}
