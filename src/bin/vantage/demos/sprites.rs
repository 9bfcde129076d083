//! Collecting gems against nobody.

use super::{media, stage};
use bevy::prelude::*;
use std::f32::consts::PI;

pub fn plugin(app: &mut App) {
    app.add_systems(Update, (restart, walk, bounce, show_captions).chain())
        .add_observer(collect)
        .add_observer(play_sound);
}

/// Walks by the arrow keys.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::sprites"]
#[require(Transform, Bounce)]
pub struct Hero {
    /// Pixels a second.
    pub speed: f32,
    /// From how far it collects a gem.
    pub reach: f32,
    /// How far from the middle it can go.
    pub range: Vec2,
}

impl Default for Hero {
    fn default() -> Self {
        Self {
            speed: 200.0,
            reach: 56.0,
            range: stage::SIZE / 2.0 - 40.0,
        }
    }
}

/// Swells and shrinks back.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::sprites"]
pub struct Bounce {
    /// How long one takes.
    pub seconds: f32,
    /// By what share of its size it swells.
    pub swell: f32,
    /// What remains of the present one.
    pub seconds_left: f32,
    /// The factor that is in its scale now.
    pub applied: f32,
}

impl Default for Bounce {
    fn default() -> Self {
        Self {
            seconds: 0.2,
            swell: 0.4,
            seconds_left: 0.0,
            applied: 1.0,
        }
    }
}

/// Scores a point, and moves on round an ellipse.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::sprites"]
#[require(Transform)]
pub struct Gem {
    /// The ellipse's half width and height.
    pub ring: Vec2,
    /// Where on it the gem is, in radians.
    pub angle: f32,
    /// How far on it moves, in radians.
    pub leap: f32,
}

impl Default for Gem {
    fn default() -> Self {
        // The golden angle never comes back to the same place.
        Self {
            ring: vec2(300.0, 210.0),
            angle: 0.0,
            leap: PI * (3.0 - 5_f32.sqrt()),
        }
    }
}

impl Gem {
    fn place(&self) -> Vec2 {
        Vec2::from_angle(self.angle) * self.ring
    }
}

/// The score, and what it takes to win.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component)]
#[type_path = "vantage::sprites"]
pub struct Round {
    /// Gems collected so far.
    pub score: u32,
    /// The score that wins.
    pub goal: u32,
    /// Played for each gem.
    pub collect_sound: Handle<AudioSource>,
    /// Played for the last.
    pub win_sound: Handle<AudioSource>,
}

impl Round {
    fn is_won(&self) -> bool {
        self.score >= self.goal
    }
}

/// What a text tells of the round.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component)]
#[type_path = "vantage::sprites"]
pub enum Caption {
    Score,
    Victory,
}

/// A sound that plays once.
#[derive(Component, Reflect)]
#[reflect(Component)]
#[type_path = "vantage::sprites"]
pub struct Effect;

#[derive(Event)]
struct Collected {
    hero: Entity,
    gem: Entity,
}

#[derive(Event)]
struct PlaySound(Handle<AudioSource>);

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    stage::spawn(
        &mut commands,
        Color::srgb(0.09, 0.19, 0.17),
        "Arrows: move    R: restart",
    );
    let sprite = |name, size| Sprite {
        custom_size: Some(Vec2::splat(size)),
        ..Sprite::from_image(media::load(&assets, name))
    };
    commands.spawn((
        Name::new("Hero"),
        Hero::default(),
        sprite("hero.png", 72.0),
        Transform::from_xyz(0.0, 0.0, 1.0),
    ));
    commands.spawn((
        Name::new("Gem"),
        Gem::default(),
        sprite("gem.png", 56.0),
        Transform::from_translation(Gem::default().place().extend(0.0)),
    ));
    commands.spawn((
        Name::new("Round"),
        Round {
            score: 0,
            goal: 10,
            collect_sound: media::load(&assets, "collect.wav"),
            win_sound: media::load(&assets, "win.wav"),
        },
    ));
    commands.spawn((
        Name::new("Score"),
        Caption::Score,
        stage::line("", 44.0, 7.0),
    ));
    commands.spawn((
        Name::new("Victory"),
        Caption::Victory,
        stage::line("", 60.0, 50.0),
        TextColor(Color::srgb(1.0, 0.85, 0.3)),
    ));
}

fn restart(
    keys: Res<ButtonInput<KeyCode>>,
    mut rounds: Query<&mut Round>,
    mut heroes: Query<&mut Transform, With<Hero>>,
) {
    if keys.just_pressed(KeyCode::KeyR) {
        rounds.iter_mut().for_each(|mut round| round.score = 0);
        heroes
            .iter_mut()
            .for_each(|mut hero| hero.translation *= Vec3::Z);
    }
}

fn walk(
    mut commands: Commands,
    (time, keys): (Res<Time>, Res<ButtonInput<KeyCode>>),
    mut heroes: Query<(Entity, &Hero, &mut Transform), Without<Gem>>,
    gems: Query<(Entity, &Transform), With<Gem>>,
    rounds: Query<&Round>,
) {
    if rounds.iter().any(Round::is_won) {
        return;
    }
    let heading = vec2(
        stage::axis(&keys, KeyCode::ArrowLeft, KeyCode::ArrowRight),
        stage::axis(&keys, KeyCode::ArrowDown, KeyCode::ArrowUp),
    )
    .normalize_or_zero();
    for (
        hero,
        &Hero {
            speed,
            reach,
            range,
        },
        mut transform,
    ) in &mut heroes
    {
        let from = transform.translation.xy();
        let to = (from + heading * speed * time.delta_secs())
            .max(-range)
            .min(range);
        if to != from {
            transform.translation = to.extend(transform.translation.z);
        }
        // The whole step counts, so that a long frame misses nothing.
        for (gem, placed) in &gems {
            let at = placed.translation.xy();
            if Segment2d::new(from, to).closest_point(at).distance(at) <= reach {
                commands.trigger(Collected { hero, gem });
            }
        }
    }
}

fn collect(
    collected: On<Collected>,
    mut commands: Commands,
    mut gems: Query<(&mut Gem, &mut Transform)>,
    mut bounces: Query<&mut Bounce>,
    mut rounds: Query<&mut Round>,
) {
    if let Ok((mut gem, mut transform)) = gems.get_mut(collected.gem) {
        gem.angle = (gem.angle + gem.leap) % (2.0 * PI);
        transform.translation = gem.place().extend(transform.translation.z);
    }
    if let Ok(mut bounce) = bounces.get_mut(collected.hero) {
        bounce.seconds_left = bounce.seconds;
    }
    for mut round in &mut rounds {
        round.score = round.score.saturating_add(1);
        let sound = if round.is_won() {
            &round.win_sound
        } else {
            &round.collect_sound
        };
        commands.trigger(PlaySound(sound.clone()));
    }
}

fn play_sound(sound: On<PlaySound>, mut commands: Commands, earlier: Query<Entity, With<Effect>>) {
    // With no sound device an effect never ends by itself.
    earlier
        .iter()
        .for_each(|effect| commands.entity(effect).try_despawn());
    commands.spawn((
        Name::new("Sound"),
        Effect,
        AudioPlayer(sound.0.clone()),
        PlaybackSettings::DESPAWN,
    ));
}

fn bounce(time: Res<Time>, mut bouncers: Query<(&mut Bounce, &mut Transform)>) {
    for (mut bounce, mut transform) in bouncers
        .iter_mut()
        .filter(|(bounce, _)| bounce.seconds_left > 0.0)
    {
        bounce.seconds_left = (bounce.seconds_left - time.delta_secs()).max(0.0);
        let factor =
            (1.0 + bounce.swell * (PI * bounce.seconds_left / bounce.seconds).sin()).max(0.01);
        // Relative, so that the sprite keeps whatever size it was given.
        transform.scale *= factor / bounce.applied.max(0.01);
        bounce.applied = factor;
    }
}

fn show_captions(rounds: Query<&Round>, mut captions: Query<(&Caption, &mut Text)>) {
    let Some(round) = rounds.iter().next() else {
        return;
    };
    for (caption, mut text) in &mut captions {
        text.set_if_neq(Text(match caption {
            Caption::Score => format!("Score {} of {}", round.score, round.goal),
            Caption::Victory if round.is_won() => "You win!\nPress R to play again".into(),
            Caption::Victory => String::new(),
        }));
    }
}
