//! What is typed into a number field is what is stored.

use crate::support::{
    Game,
    holder::{Bench, Holdable, Holder},
    panels::{Using, panels},
};
use bevy::{
    math::{DVec4, U64Vec2},
    prelude::*,
};
use bevy_inspector_egui::{
    inspector_egui_impls::{InspectorEguiImpl, InspectorPrimitive},
    prelude::*,
    reflect_inspector::InspectorUi,
};
use bevy_vantage::egui::{self, Key, Modifiers};
use std::{
    any::Any,
    num::{NonZero, Saturating, Wrapping},
    time::Duration,
};

impl Bench {
    #[track_caller]
    fn stores<T: Holdable>(&mut self, field: &str, typed: &str, expected: T) {
        self.panels.enter(field, typed);
        assert_eq!(self.held::<T>(), expected, "after typing {typed}");
    }

    #[track_caller]
    fn refuses<T: Holdable>(&mut self, field: &str, typed: &str, cause: &str) {
        let before = (self.held::<T>(), self.steps());
        self.panels.enter(field, typed);
        assert_eq!(
            (self.held::<T>(), self.steps()),
            before,
            "after typing {typed}"
        );
        assert!(self.panels.shows(cause), "{typed} did not give “{cause}”");
    }

    /// Types each end of what the field holds, then what lies beyond them, then nonsense.
    #[track_caller]
    fn has_ends<T: Holdable>(
        &mut self,
        field: &str,
        start: T,
        least: (&str, T),
        greatest: (&str, T),
    ) {
        self.hold(start);
        for (typed, expected) in [least, greatest] {
            self.stores(field, typed, expected);
            let shown = self.panels.value(field);
            assert_eq!(shown.trim_end_matches(" s"), typed);
        }
        self.refuses::<T>(field, "-1e400", "must be at least");
        self.refuses::<T>(field, "1e400", "must be at most");
        self.refuses::<T>(field, "abc", "“abc” is not a number");
    }
}

const F32_ENDS: [&str; 2] = ["-3.4028235e38", "3.4028235e38"];
const F64_ENDS: [&str; 2] = ["-1.7976931348623157e308", "1.7976931348623157e308"];
const LONGEST_TIME: &str = "18446744073709551615.999999999";

#[test]
fn every_integer_takes_its_least_and_greatest_and_refuses_the_rest() {
    let mut bench = Bench::new();
    macro_rules! check {
        ($($integer:ty),*) => {$({
            let (least, greatest) = (<$integer>::MIN, <$integer>::MAX);
            let (low, high) = (least.to_string(), greatest.to_string());
            bench.has_ends::<$integer>("Held", 7, (&low, least), (&high, greatest));
            bench.refuses::<$integer>("Held", &format!("{low} - 1"), &format!("at least {low}."));
            bench.refuses::<$integer>("Held", &format!("{high} + 1"), &format!("at most {high}."));

            type Nonzero = NonZero<$integer>;
            let (start, low) = (Nonzero::new(7).unwrap(), Nonzero::MIN.to_string());
            bench.has_ends("Held", start, (&low, Nonzero::MIN), (&high, Nonzero::MAX));
            bench.refuses::<Nonzero>("Held", "0", "cannot be 0");
        })*};
    }
    check!(
        u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
    );
}

#[test]
fn every_other_kind_of_field_takes_its_least_and_greatest_and_refuses_the_rest() {
    let mut bench = Bench::new();
    let ([low, high], [lowest, highest]) = (F32_ENDS, F64_ENDS);
    let second = Duration::from_secs(1);
    bench.has_ends("Held", 1.0, (low, f32::MIN), (high, f32::MAX));
    bench.has_ends("Held", 1.0, (lowest, f64::MIN), (highest, f64::MAX));
    bench.has_ends(
        "Held",
        second,
        ("0", Duration::ZERO),
        (LONGEST_TIME, Duration::MAX),
    );
    bench.has_ends(
        "Held",
        Wrapping(1_u8),
        ("0", Wrapping(0)),
        ("255", Wrapping(255)),
    );
    bench.has_ends(
        "Held",
        Saturating(1_i8),
        ("-128", Saturating(-128)),
        ("127", Saturating(127)),
    );
    bench.has_ends(
        "Held Y",
        Vec2::ONE,
        (low, vec2(1.0, f32::MIN)),
        (high, vec2(1.0, f32::MAX)),
    );
    let with_w = |w| DVec4::ONE.with_w(w);
    bench.has_ends(
        "Held W",
        DVec4::ONE,
        (lowest, with_w(f64::MIN)),
        (highest, with_w(f64::MAX)),
    );
    let (with_x, most) = (|x| U64Vec2::new(x, 1), u64::MAX.to_string());
    bench.has_ends(
        "Held X",
        U64Vec2::ONE,
        ("0", with_x(0)),
        (&most, with_x(u64::MAX)),
    );
    bench.has_ends("Held X", Dir3::Y, ("-1", Dir3::NEG_X), ("1", Dir3::X));
    bench.has_ends(
        "Held start",
        0.0..1.0,
        (low, f32::MIN..1.0),
        (high, f32::MAX..1.0),
    );
    bench.has_ends("Held end", 0..=1_u8, ("0", 0..=0), ("255", 0..=255));
    bench.has_ends("0", [1_i8], ("-128", [-128]), ("127", [127]));
    let map = |count: u8| std::collections::BTreeMap::from([(true, count)]);
    bench.has_ends("true", map(1), ("0", map(0)), ("255", map(255)));
}

#[test]
fn angles_and_colours_survive_their_extremes_and_refuse_nonsense() {
    let mut bench = Bench::new();
    bench.hold(Quat::IDENTITY);
    for typed in F32_ENDS {
        bench.panels.enter("Held X", typed);
        assert!(bench.held::<Quat>().is_normalized());
        assert_eq!(bench.panels.value("Held X"), format!("{typed}°"));
    }
    bench.refuses::<Quat>("Held X", "abc", "is not a number");

    bench.hold(Rot2::IDENTITY);
    for typed in F32_ENDS {
        bench.panels.enter("Held", typed);
        assert!(bench.held::<Rot2>().is_normalized());
    }
    bench.stores("Held", "90°", Rot2::degrees(90.0));
    bench.refuses::<Rot2>("Held", "abc", "is not a number");

    bench.hold(LinearRgba::RED);
    bench.stores(
        "Held brightness",
        F32_ENDS[1],
        LinearRgba::rgb(f32::MAX, 0.0, 0.0),
    );
    bench.stores("Held brightness", "0.01", LinearRgba::rgb(0.01, 0.0, 0.0));
    bench.refuses::<LinearRgba>("Held brightness", "abc", "is not a number");
    bench.refuses::<LinearRgba>("Held hex", "reddish", "“reddish” is not a colour");
}

#[test]
fn nothing_is_rounded_on_its_way_in_or_out() {
    let mut bench = Bench::holding(9_007_199_254_740_993_u64);
    assert_eq!(bench.panels.value("Held"), "9007199254740993");
    bench.stores("Held", "2^64 - 3", u64::MAX - 2);
    bench.hold(2e-7_f32);
    assert_eq!(bench.panels.value("Held"), "2e-7");
    bench.stores("Held", "0", 0.0_f32);
    bench.stores("Held", "1e-45", f32::from_bits(1));
    bench.refuses::<f32>("Held", "1e-60", "too close to 0");
    // By way of an f64 this would land on a tie, and go down.
    bench.stores("Held", "1.00000005960464477539062501", 1.0 + f32::EPSILON);
    bench.hold(12_345.678_f64);
    assert_eq!(bench.panels.value("Held"), "12345.678");
    bench.stores("Held", "12346", 12_346.0_f64);
    bench.hold(Duration::new(1 << 40, 1));
    assert_eq!(bench.panels.value("Held"), "1099511627776.000000001 s");

    let turned =
        |x: f32, y: f32| Quat::from_euler(EulerRot::YXZ, y.to_radians(), x.to_radians(), 0.0);
    for (x, y) in [
        (0.0002, 30.0),
        (-12.5, 170.25),
        (90.0, 40.0),
        (-90.0, -40.0),
    ] {
        bench.hold(turned(x, y));
        let shown = ["Held X", "Held Y", "Held Z"].map(|axis| bench.panels.value(axis));
        assert_eq!(shown, [format!("{x}°"), format!("{y}°"), "0°".into()]);
    }
}

#[test]
fn arithmetic_is_worked_out_and_slips_are_not_given_a_meaning() {
    let mut bench = Bench::holding(7.0_f64);
    for (typed, expected) in [
        ("3/2", 1.5),
        ("2*(1+4)", 10.0),
        ("1_000", 1000.0),
        (" 0,5 ", 0.5),
        ("1,5 × −2", -3.0),
        ("0.1+0.2", 0.3),
        ("1/3", 1.0 / 3.0),
        ("5. + .5", 5.5),
        ("1.5(3)", 4.5),
        ("2pi", std::f64::consts::TAU),
        ("sqrt(16) + 2**3", 12.0),
        ("0xff % 0b100", 3.0),
        ("1e-300/4", 2.5e-301),
    ] {
        bench.stores::<f64>("Held", typed, expected);
    }
    let unfinished = format!("{}1*{}", "2(".repeat(30), ")".repeat(30));
    for typed in [
        " ",
        "NaN",
        "inf",
        "1e",
        "1.2.3",
        "1 2",
        "1_",
        "1+",
        "(1",
        "1)",
        "5 kg",
        "5 s",
        "2d6",
        "50%",
        "sqrt(-1)",
        "💥",
        &unfinished,
    ] {
        bench.refuses::<f64>("Held", typed, "is not a number");
    }
    bench.refuses::<f64>("Held", "1/0", "division by zero");
    let deep = format!("{}1{}", "(".repeat(5000), ")".repeat(5000));
    for typed in ["9^9^9", "1e999999999 + 1", &deep] {
        bench.refuses::<f64>("Held", typed, "too much to work out");
    }
    bench.refuses::<f64>("Held", "1e99999999999999999999", "at most");

    bench.hold(7_i32);
    bench.stores("Held", "1e3", 1000);
    bench.stores("Held", "1/3*6", 2);
    bench.refuses::<i32>("Held", "3/2", "whole number");
    bench.refuses::<i32>("Held", "1,000", "A comma is a decimal point");
}

#[test]
fn a_duration_is_typed_like_any_number_or_with_units() {
    let mut bench = Bench::holding(Duration::from_secs(2));
    for (typed, nanos) in [
        ("0,5", 500_000_000),
        ("2/3", 666_666_667),
        ("250ms", 250_000_000),
        ("1 min + 1 s", 61_000_000_000),
    ] {
        bench.stores("Held", typed, Duration::from_nanos(nanos));
    }
    bench.refuses::<Duration>("Held", "1e20", "at most");
    bench.refuses::<Duration>("Held", "-1", "at least 0 s");
    bench.refuses::<Duration>("Held", "1e-12", "too close to 0");
}

#[test]
fn a_timer_is_never_left_past_its_end() {
    let mut timer = Timer::from_seconds(5.0, TimerMode::Once);
    timer.tick(Duration::from_secs(3));
    let mut bench = Bench::holding(timer);
    bench.panels.click("Held");
    bench.panels.enter("Duration", LONGEST_TIME);
    assert_eq!(bench.held::<Timer>().duration(), Duration::MAX);
    bench.refuses::<Timer>("Duration", "1e20", "at most");
    bench.panels.enter("Duration", "1");
    assert_eq!(bench.held::<Timer>().remaining(), Duration::ZERO);
    bench.panels.state().assert_notice("past its duration");
}

#[test]
fn a_clock_cannot_be_set_to_overflow() {
    let mut panels = panels(Game::new());
    panels.click("Resources");
    panels.enter("Filter resources", "Time<Virtual>");
    panels.click("Time<Virtual>");
    panels.enter("Elapsed", LONGEST_TIME);
    panels
        .state()
        .assert_notice("the elapsed time must be at most");
}

#[test]
fn numbers_in_a_games_own_widget_get_the_same_field() {
    #[derive(Reflect, Clone, PartialEq, Debug)]
    struct Fuse(Duration);
    impl InspectorPrimitive for Fuse {
        fn ui(
            &mut self,
            ui: &mut egui::Ui,
            _: &dyn Any,
            _: egui::Id,
            mut env: InspectorUi,
        ) -> bool {
            env.ui_for_reflect(&mut self.0, ui)
        }
        fn ui_readonly(&self, _: &mut egui::Ui, _: &dyn Any, _: egui::Id, _: InspectorUi) {}
    }
    let mut bench = Bench::new();
    let game = bench.panels.state_mut();
    game.register_type::<Fuse>()
        .register_type_data::<Fuse, InspectorEguiImpl>();
    let (least, greatest) = (
        ("0", Fuse(Duration::ZERO)),
        (LONGEST_TIME, Fuse(Duration::MAX)),
    );
    bench.has_ends("Number", Fuse(Duration::from_secs(1)), least, greatest);
}

#[test]
fn declared_limits_hold_and_are_named() {
    #[derive(Reflect, InspectorOptions, Clone, PartialEq, Debug)]
    #[reflect(InspectorOptions)]
    struct Share(#[inspector(min = 1, max = 100, suffix = "%".to_string())] u8);
    let mut bench = Bench::holding(Share(50));
    bench.stores("Held", "75%", Share(75));
    bench.refuses::<Share>("Held", "101", "It must be at most 100%. It stays 75%.");
}

#[test]
fn an_untouched_field_writes_nothing_while_the_game_changes_its_value() {
    #[derive(Component, Reflect, Default)]
    #[reflect(Component)]
    struct Glow {
        tint: Color,
        age: Duration,
    }
    fn animate(mut all: Query<(&mut Transform, &mut Glow)>) {
        for (mut transform, mut glow) in &mut all {
            transform.rotate_y(0.01);
            transform.translation.x += 0.1;
            glow.tint = Color::hsl(transform.translation.x * 50.0 % 360.0, 1.0, 0.5);
            glow.age += Duration::from_millis(7);
        }
    }
    let mut game = Game::with(|app| {
        app.add_systems(Update, animate);
    });
    let top = game.spawn("Top", (Transform::default(), Glow::default()));
    game.select([top]);
    let mut panels = panels(game);
    for field in ["Rotation Y", "Translation X", "Tint hex", "Age"] {
        for key in [Key::Enter, Key::Tab, Key::Escape] {
            panels.click(field);
            panels.key_press(key);
            panels.run_steps(4);
        }
        panels.click(field);
        panels.click("Filter components");
        assert_eq!(panels.state().history(), [""; 0], "{field}");
    }
}

#[test]
fn typing_the_shown_value_sets_it_on_the_others_selected() {
    let mut game = Game::new();
    let both = [1.0, 2.0].map(|x| game.spawn("Post", Transform::from_xyz(x, 0.0, 0.0)));
    game.select(both);
    let mut panels = panels(game);
    panels.enter("Translation X", "2");
    assert_eq!(both.map(|each| panels.state().position(each).x), [2.0, 2.0]);
}

#[test]
fn a_refusal_does_not_block_the_field_beneath_it() {
    let mut bench = Bench::holding([1_u8, 2]);
    bench.refuses::<[u8; 2]>("0", "a long way from a number", "is not a number");
    bench.stores("1", "5", [1_u8, 5]);
    assert!(!bench.panels.shows("is not a number"));
}

#[test]
fn the_changes_panel_shows_numbers_whole() {
    let mut bench = Bench::holding(9_007_199_254_740_993_u64);
    bench.panels.enter("Held", "9007199254740995");
    bench.panels.click("Changes");
    assert!(bench.panels.shows("9007199254740993"));
}

#[test]
fn leaving_a_field_stores_it_and_escape_does_not() {
    let mut bench = Bench::holding(IVec3::ZERO);
    bench.panels.click("Held Y");
    bench.panels.type_text("2");
    bench.panels.key_press_modifiers(Modifiers::SHIFT, Key::Tab);
    bench.panels.run_steps(4);
    bench.panels.type_text("1");
    bench.panels.key_press(Key::Escape);
    bench.panels.run_steps(4);
    bench.panels.click("Held Z");
    bench.panels.type_text("3");
    bench.panels.click("Filter components");
    assert_eq!((bench.held::<IVec3>(), bench.steps()), (ivec3(0, 2, 3), 2));
}

#[test]
fn text_and_a_tab_within_one_slow_frame_are_both_heard() {
    let mut game = Game::new();
    let post = game.spawn("Post", Transform::default());
    game.select([post]);
    game.click_on("Translation X");
    game.send_key(KeyCode::Digit4, true, Some('4'));
    game.send_key(KeyCode::Tab, true, None);
    game.send_key(KeyCode::Digit5, true, Some('5'));
    game.send_key(KeyCode::Enter, true, None);
    game.frames(6);
    assert_eq!(game.position(post), vec3(4.0, 5.0, 0.0));
}

#[test]
fn arrows_and_drags_keep_integers_exact_and_within_their_type() {
    let mut bench = Bench::holding(u64::MAX - 1);
    let press = |bench: &mut Bench, keys: &[Key]| {
        bench.panels.click("Held");
        for key in keys.iter().chain([&Key::Enter]) {
            bench.panels.key_press(*key);
            bench.panels.run_steps(3);
        }
    };
    press(
        &mut bench,
        &[Key::ArrowUp, Key::ArrowUp, Key::ArrowDown, Key::ArrowDown],
    );
    assert_eq!((bench.held::<u64>(), bench.steps()), (u64::MAX - 2, 1));
    bench.hold(NonZero::new(1_i8).unwrap());
    press(&mut bench, &[Key::ArrowDown]);
    assert_eq!(bench.held::<NonZero<i8>>().get(), -1);

    let mut game = Game::with(|app| {
        app.register_type::<Holder<(u8, Duration)>>();
    });
    let subject = game.spawn(
        "Subject",
        Holder {
            held: (250_u8, Duration::from_millis(100)),
        },
    );
    game.select([subject]);
    game.click_on("Held");
    for (field, by) in [("0", 40.0), ("1", -100.0)] {
        let at = game.widget(field).center();
        game.drag(MouseButton::Left, at, at + vec2(by, 0.0));
    }
    assert_eq!(
        game.get::<Holder<(u8, Duration)>>(subject).held,
        (255, Duration::ZERO)
    );
}

#[test]
fn the_typed_part_is_exact_where_the_others_follow_it() {
    let mut bench = Bench::holding(Dir3::NEG_Z);
    bench.panels.enter("Held Y", "0.6");
    let direction = bench.held::<Dir3>();
    assert!(direction.y == 0.6 && direction.abs_diff_eq(vec3(0.0, 0.6, -0.8), 1e-6));

    let game = bench.panels.state_mut();
    let post = game.spawn("Post", Transform::from_scale(vec3(0.3, 0.6, 0.3)));
    game.select([post]);
    bench.panels.run_steps(3);
    bench.panels.click("Keep the proportions");
    bench.panels.enter("Scale X", "0.7");
    bench.panels.enter("Scale X", "0");
    let game = bench.panels.state();
    assert_eq!(game.get::<Transform>(post).scale, vec3(0.7, 1.4, 0.7));
    game.assert_notice("would lose the proportions");
}

#[test]
fn the_editors_own_settings_use_the_same_field() {
    use bevy_vantage::internals::{ui::shell::dialog::Dialog, view::settings::ViewSettings};
    let mut panels = panels(Game::new());
    panels.state_mut().insert_resource(Dialog::Preferences);
    panels.run_steps(4);
    panels.enter("Grid cell size", "1/8");
    panels.enter("Grid cell size", "1e9");
    assert!(panels.shows("It must be at most 1000."));
    assert_eq!(panels.state().resource::<ViewSettings>().cell_size, 0.125);
}
