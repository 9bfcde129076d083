//! What each kind of type and field is given.

use crate::support::crates::{SmallGame, assert_has};

#[test]
fn roles_and_the_types_within_them_are_reflected_across_modules() {
    let main = "#![allow(dead_code)]
mod items;
mod unrelated;
use bevy::{platform::collections::HashMap, prelude::*};
use items::Loot as Prize;

type Purse = Vec<items::Coin>;

#[derive(Component, Default)]
struct Chest { prizes: Vec<Option<Prize>>, purse: Purse, worth: HashMap<items::Coin, u32> }
struct Score(u32);
impl Default for Score { fn default() -> Self { Self(3) } }
impl Component for Score {
    const STORAGE_TYPE: bevy::ecs::component::StorageType = bevy::ecs::component::StorageType::Table;
    type Mutability = bevy::ecs::component::Mutable;
}
#[derive(Resource, Reflect)]
struct HalfDone(f32);
#[derive(Resource, TypePath)]
struct Named;
fn main() {
    #[derive(Component)]
    struct Local(u8);
}
#[cfg(test)]
mod tests {
    #[derive(super::Component)]
    struct OnlyInTests;
}
";
    let items = "pub enum Loot { Gold(u32), Gem { cut: Cut } }\npub struct Cut([f32; 2]);\n#[derive(PartialEq, Eq, Hash)]\npub struct Coin;\n";
    let unrelated = "pub struct Cut;\n";
    let files = [
        ("src/main.rs", main),
        ("src/items/mod.rs", items),
        ("src/unrelated.rs", unrelated),
    ];
    let game = SmallGame::new("nested", &files);
    let report = game.reflect(&[]);
    assert_has(
        &game.read("src/main.rs"),
        &[
            "#[derive(Component, Default, Reflect)] #[reflect(Component, Default)] struct Chest { prizes",
            "#[derive(Reflect)] #[reflect(Component, Default)] struct Score",
            "#[derive(Resource, Reflect)] #[reflect(Resource)] struct HalfDone",
            "#[reflect(Resource, type_path = false)] struct Named",
            "#[reflect(Component)] struct Local",
            "#[derive(super::Component)] struct OnlyInTests",
        ],
    );
    assert_has(
        &game.read("src/items/mod.rs"),
        &[
            "use bevy::prelude::Reflect; #[derive(Reflect)] pub enum Loot",
            "#[derive(Reflect)] pub struct Cut(#[reflect(clone)] [f32; 2])",
            "Hash, Reflect)] #[reflect(Hash, PartialEq)] pub struct Coin",
        ],
    );
    assert_eq!(game.read("src/unrelated.rs"), unrelated);
    assert_has(
        &report,
        &[
            "Reflected 5 types and 3 more within",
            "5 of 5 components",
            "Runs of cargo check: 3.",
        ],
    );
}

#[test]
fn a_field_that_cannot_be_reflected_is_ignored_and_named() {
    let main = "#![allow(dead_code)]
use bevy::prelude::*;
use std::{marker::PhantomData, net::Ipv4Addr, sync::Mutex};
trait Mind: Send + Sync {}

#[derive(Component)]
struct Enemy { speed: f32, mind: Box<dyn Mind> }
#[derive(Resource)]
struct Server(Ipv4Addr, u16);
#[derive(Resource)]
struct Cache { hits: u32, lock: Mutex<Secret> }
#[derive(Default)]
struct Secret;
#[derive(Resource)]
struct Squad { leader: Enemy, others: Vec<Enemy> }
#[derive(Component)]
enum Order { Wait, Think(Box<dyn Mind>) }
#[derive(Component)]
struct Borrowing<'a: 'static> { name: &'a str, mark: PhantomData<&'a ()> }
fn speak(_: Query<&Borrowing<'static>>) {}
fn main() {}
";
    let game = SmallGame::new("ignoring", &[("src/main.rs", main)]);
    let report = game.reflect(&[]);
    assert_has(
        &game.read("src/main.rs"),
        &[
            "#[reflect(Component, from_reflect = false, @\"ignores mind\")] struct Enemy { speed: f32, #[reflect(ignore)] mind",
            "#[reflect(Component, from_reflect = false, @\"ignores 0\")] struct Server(#[reflect(ignore, clone)] Ipv4Addr, u16)",
            "#[reflect(Resource, @\"ignores lock\")] struct Cache { hits: u32, #[reflect(ignore)] lock",
            "#[derive(Default)] struct Secret",
            "struct Squad { leader: Enemy, #[reflect(ignore)] others",
            "#[derive(Component)] enum Order",
            "{ name: &'a str, #[reflect(ignore, clone)] mark",
        ],
    );
    assert_has(
        &report,
        &[
            "src/main.rs:7: Enemy.mind: `Box<dyn Mind>` does not implement Reflect",
            "src/main.rs:15: Squad.others: it holds `Enemy`, whose ignored field has no default",
            "src/main.rs:17: Order: a variant's `Box<dyn Mind>` has no default",
            "5 of 6 components",
            "Runs of cargo check: 3.",
        ],
    );
}

#[test]
fn what_a_macro_makes_or_a_hand_has_reflected_is_left_alone() {
    let main = r#"#![allow(dead_code)]
use bevy::prelude::*;
macro_rules! marker { ($name:ident) => { #[derive(Component)] struct $name; }; }
marker!(Made);

#[derive(Component, Clone)]
struct Sealed(u8);
bevy::reflect::impl_reflect!(#[type_path = "game"] struct Sealed(u8););

#[derive(Component)]
struct Holder { made: Made, sealed: Sealed }
fn main() {}
"#;
    let by_hand = "#![allow(dead_code)]
use bevy::{prelude::*, reflect::*};
use std::any::Any;
#[derive(Component, TypePath)]
struct Manual;
#[derive(Component)]
struct Plain;
impl Reflect for Manual {
    fn into_any(self: Box<Self>) -> Box<dyn Any> { self }
    fn as_any(&self) -> &dyn Any { self }
    fn as_any_mut(&mut self) -> &mut dyn Any { self }
    fn into_reflect(self: Box<Self>) -> Box<dyn Reflect> { self }
    fn as_reflect(&self) -> &dyn Reflect { self }
    fn as_reflect_mut(&mut self) -> &mut dyn Reflect { self }
    fn set(&mut self, other: Box<dyn Reflect>) -> Result<(), Box<dyn Reflect>> { Err(other) }
}
impl Typed for Manual {
    fn type_info() -> &'static TypeInfo { <()>::type_info() }
}
impl PartialReflect for Manual {
    fn get_represented_type_info(&self) -> Option<&'static TypeInfo> { None }
    fn into_partial_reflect(self: Box<Self>) -> Box<dyn PartialReflect> { self }
    fn as_partial_reflect(&self) -> &dyn PartialReflect { self }
    fn as_partial_reflect_mut(&mut self) -> &mut dyn PartialReflect { self }
    fn try_into_reflect(self: Box<Self>) -> Result<Box<dyn Reflect>, Box<dyn PartialReflect>> { Ok(self) }
    fn try_as_reflect(&self) -> Option<&dyn Reflect> { Some(self) }
    fn try_as_reflect_mut(&mut self) -> Option<&mut dyn Reflect> { Some(self) }
    fn try_apply(&mut self, _: &dyn PartialReflect) -> Result<(), ApplyError> { Ok(()) }
    fn reflect_ref(&self) -> ReflectRef<'_> { ReflectRef::Opaque(self) }
    fn reflect_mut(&mut self) -> ReflectMut<'_> { ReflectMut::Opaque(self) }
    fn reflect_owned(self: Box<Self>) -> ReflectOwned { ReflectOwned::Opaque(self) }
}
";
    let game = SmallGame::new("macros", &[("src/main.rs", main), ("src/lib.rs", by_hand)]);
    let lints = "\n[lints.rust]\nunexpected_cfgs = \"allow\"\n";
    game.write("Cargo.toml", &(game.read("Cargo.toml") + lints));
    game.commit();
    let report = game.reflect(&[]);
    assert_has(
        &game.read("src/main.rs"),
        &[
            "#[derive(Component)] struct $name",
            "#[derive(Component, Clone)] struct Sealed",
            "#[reflect(ignore)] made: Made",
        ],
    );
    assert_has(
        &game.read("src/lib.rs"),
        &[
            "TypePath)] struct Manual",
            "#[reflect(Component)] struct Plain",
        ],
    );
    assert_has(
        &report,
        &[
            "src/main.rs:3: a type: a macro makes it",
            "src/main.rs:7: Sealed: the compiler objects: conflicting implementations",
            "src/lib.rs:5: Manual: its `Reflect` is written by hand",
        ],
    );
}

#[test]
fn it_backs_off_from_what_would_warn_or_break_other_code() {
    let main = "use bevy::prelude::*;
#[derive(Component)]
pub struct Fine(pub f32);
#[derive(Component)]
#[expect(dead_code)]
pub struct Expectant(f32);

pub struct Dial(pub f32);
impl Dial { pub fn set(&mut self, to: f32) { self.0 = to; } }
#[derive(Resource, Deref, DerefMut)]
pub struct Volume(Dial);
pub fn mute(mut volume: ResMut<Volume>, _: Query<&Fine>) { volume.set(0.0); }
";
    let game = SmallGame::new("backing_off", &[("src/lib.rs", main)]);
    let report = game.reflect(&[]);
    assert_has(
        &game.read("src/lib.rs"),
        &[
            "#[reflect(Component)] pub struct Fine",
            "DerefMut)] pub struct Volume",
        ],
    );
    assert_has(
        &report,
        &[
            "src/lib.rs:6: Expectant: the compiler objects",
            "src/lib.rs:11: Volume: the compiler objects",
            "1 of 3",
        ],
    );
}

#[test]
fn a_call_that_would_silently_go_elsewhere_keeps_its_type_out() {
    let main = "use bevy::prelude::*;
use std::any::Any;
pub trait Mind: Send + Sync { fn as_any(&self) -> &dyn Any; }
#[derive(Component, Deref)]
pub struct Brain(Box<dyn Mind>);
pub fn is_simple(brain: &Brain) -> bool { brain.as_any().is::<u8>() }
#[derive(Component, Deref)]
pub struct Sheep(u8);
pub fn breed(mut sheep: EntityCommands) { sheep.clone_and_spawn(); }
";
    let game = SmallGame::new("shadowing", &[("src/lib.rs", main)]);
    assert_has(
        &game.reflect(&[]),
        &[
            "Brain: it dereferences, and the game calls `as_any`",
            "1 of 2",
            "note: src/lib.rs:9: `clone_and_spawn` takes every reflected component",
        ],
    );
}

#[test]
fn a_method_that_reflect_would_take_over_keeps_out_only_its_own_type() {
    let main = "use bevy::prelude::*;
#[derive(Component)]
pub struct Armor(pub f32);
impl Armor { pub fn apply(&self, damage: f32) -> f32 { damage - self.0 } }
#[derive(Component, Deref)]
pub struct Health(pub f32);
";
    let test = "use bevy::prelude::*;
#[test]
fn blunts() {
    let _ = Name::new(\"\");
    for each in &mut [clashing::Armor(1.0)] { each.apply(2.0); }
}
";
    let game = SmallGame::new(
        "clashing",
        &[("src/lib.rs", main), ("tests/armor.rs", test)],
    );
    assert_has(
        &game.reflect(&[]),
        &["Armor: the compiler objects", "1 of 2"],
    );
}
