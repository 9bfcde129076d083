//! A file is checked by one reading and migrated by another, so the two must agree.

use bevy::prelude::default;
use bevy_vantage::internals::scene::syntax::Parser;
use proptest::{prelude::*, sample::select, test_runner::RngSeed};

const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", ",", ":", "a", "É", "-1.5", "\"", "'", "r#", " ", "/", "/**/",
];

fn sound_value() -> impl Strategy<Value = String> {
    let atoms = &["1", "None", "\"a)\"", "'('", "r#\"x\"#", "b'x'", "-2e+3"];
    let atom = select(atoms).prop_map(String::from);
    atom.prop_recursive(3, 12, 3, |inner| {
        let shapes = &[
            ["(", "", ")"],
            ["Name (", "field: ", ",)"],
            ["[", "// note\n", "]"],
            ["{", "(1, 2): ", "}"],
        ];
        (select(shapes), prop::collection::vec(inner, 1..3)).prop_map(
            |([open, lead, close], all)| {
                format!("{open}{lead}{}{close}", all.join(&format!(", {lead}")))
            },
        )
    })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(5), failure_persistence: None, ..default() })]

    #[test]
    fn skipping_and_parsing_end_alike(mut text in sound_value(), at: usize, stray in select(PIECES)) {
        prop_assert_eq!(Parser::new(&text).skip().ok(), Some(&*text));

        text.insert_str(at % text.len(), stray);
        let (mut skipping, mut parsing) = (Parser::new(&text), Parser::new(&text));
        prop_assert_eq!(
            skipping.skip().err().map(|error| error.to_string()),
            parsing.value().err().map(|error| error.to_string())
        );
        prop_assert_eq!(skipping.rest(), parsing.rest());
    }
}
