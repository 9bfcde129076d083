//! A looping tune, with a button that pauses it and keys for its volume.

use super::{media, stage};
use bevy::{
    audio::Volume,
    input::keyboard::{Key, KeyboardInput},
    prelude::*,
};

const LOUDEST: u8 = 10;
/// A tune that has loaded starts within a few frames, if there is anything to play it on.
const SECONDS_TO_START: f32 = 1.0;

pub fn plugin(app: &mut App) {
    app.add_systems(
        Update,
        (
            press_button,
            read_keys,
            play,
            spin,
            show_button,
            show_readouts,
        )
            .chain(),
    );
}

/// Controls the sound of its entity.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::jukebox"]
pub struct Jukebox {
    /// Otherwise it is paused.
    pub is_playing: bool,
    /// From 0 to 10.
    pub volume: u8,
    /// How quickly the record turns, in radians a second.
    pub spin_speed: f32,
    #[reflect(ignore, clone)]
    seconds_unheard: f32,
}

impl Default for Jukebox {
    fn default() -> Self {
        Self {
            is_playing: true,
            volume: 5,
            spin_speed: 3.5,
            seconds_unheard: 0.0,
        }
    }
}

/// Plays and pauses the jukebox.
#[derive(Component, Reflect, Clone, Debug)]
#[reflect(Component, Default)]
#[type_path = "vantage::jukebox"]
#[require(Button)]
pub struct PlayButton {
    /// Its colour when left alone.
    pub normal: Color,
    /// Under the pointer.
    pub hovered: Color,
    /// While it is held down.
    pub pressed: Color,
}

impl Default for PlayButton {
    fn default() -> Self {
        Self {
            normal: Color::srgb_u8(88, 70, 170),
            hovered: Color::srgb_u8(120, 100, 215),
            pressed: Color::srgb_u8(240, 110, 90),
        }
    }
}

/// What a text tells of the jukebox.
#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
#[reflect(Component)]
#[type_path = "vantage::jukebox"]
pub enum Readout {
    Action,
    Volume,
    Trouble,
}

pub fn spawn(mut commands: Commands, assets: Res<AssetServer>) {
    stage::spawn(
        &mut commands,
        Color::srgb(0.15, 0.12, 0.24),
        "Click or P: play and pause    + and -: volume",
    );
    commands.spawn((
        Name::new("Jukebox"),
        Jukebox::default(),
        AudioPlayer::new(media::load(&assets, "tune.wav")),
        PlaybackSettings::LOOP.paused(),
        Sprite::from_image(media::load(&assets, "record.png")),
        Transform::from_xyz(0.0, 130.0, 0.0),
    ));
    commands.spawn((
        Name::new("Play button"),
        PlayButton::default(),
        Node {
            position_type: PositionType::Absolute,
            top: percent(57),
            left: percent(40),
            width: percent(20),
            height: percent(11),
            border_radius: BorderRadius::MAX,
            ..default()
        },
        children![(
            Name::new("Action"),
            Readout::Action,
            stage::line("", 38.0, 50.0)
        )],
    ));
    commands.spawn((
        Name::new("Volume"),
        Readout::Volume,
        stage::line("", 34.0, 77.0),
    ));
    commands.spawn((
        Name::new("Trouble"),
        Readout::Trouble,
        stage::line("", 26.0, 6.0),
        TextColor(Color::srgb(0.95, 0.73, 0.3)),
    ));
}

fn press_button(
    buttons: Query<Ref<Interaction>, With<PlayButton>>,
    mut jukeboxes: Query<&mut Jukebox>,
) {
    if buttons
        .iter()
        .any(|interaction| interaction.is_changed() && *interaction == Interaction::Pressed)
    {
        jukeboxes
            .iter_mut()
            .for_each(|mut jukebox| jukebox.is_playing ^= true);
    }
}

/// By what the keys type, since + and - lie elsewhere on each layout.
fn read_keys(mut keys: MessageReader<KeyboardInput>, mut jukeboxes: Query<&mut Jukebox>) {
    for key in keys.read().filter(|key| key.state.is_pressed()) {
        let Key::Character(typed) = &key.logical_key else {
            continue;
        };
        for mut jukebox in &mut jukeboxes {
            match typed.as_str() {
                "+" | "=" => jukebox.volume = jukebox.volume.saturating_add(1).min(LOUDEST),
                "-" => jukebox.volume = jukebox.volume.min(LOUDEST).saturating_sub(1),
                "p" | "P" if !key.repeat => jukebox.is_playing ^= true,
                _ => {}
            }
        }
    }
}

fn play(
    time: Res<Time>,
    sounds: Res<Assets<AudioSource>>,
    mut jukeboxes: Query<(&mut Jukebox, &AudioPlayer, Option<&mut AudioSink>)>,
) {
    for (mut jukebox, player, sink) in &mut jukeboxes {
        let Some(mut sink) = sink else {
            if sounds.contains(&player.0) && jukebox.seconds_unheard < SECONDS_TO_START {
                jukebox.seconds_unheard += time.delta_secs();
            }
            continue;
        };
        if jukebox.is_changed() || sink.is_added() {
            jukebox.seconds_unheard = 0.0;
            // Squared, so that each step sounds about as large as the last.
            let share = f32::from(jukebox.volume.min(LOUDEST)) / f32::from(LOUDEST);
            sink.set_volume(Volume::Linear(share * share));
            if jukebox.is_playing {
                sink.play()
            } else {
                sink.pause()
            }
        }
    }
}

fn spin(time: Res<Time>, mut records: Query<(&Jukebox, &mut Transform)>) {
    for (jukebox, mut transform) in records.iter_mut().filter(|(jukebox, _)| jukebox.is_playing) {
        transform.rotation = (Quat::from_rotation_z(-jukebox.spin_speed * time.delta_secs())
            * transform.rotation)
            .normalize();
    }
}

fn show_button(mut buttons: Query<(&PlayButton, &Interaction, &mut BackgroundColor)>) {
    for (button, interaction, mut background) in &mut buttons {
        background.set_if_neq(BackgroundColor(match interaction {
            Interaction::None => button.normal,
            Interaction::Hovered => button.hovered,
            Interaction::Pressed => button.pressed,
        }));
    }
}

fn show_readouts(jukeboxes: Query<&Jukebox>, mut readouts: Query<(&Readout, &mut Text)>) {
    let Some(jukebox) = jukeboxes.iter().next() else {
        return;
    };
    for (readout, mut text) in &mut readouts {
        text.set_if_neq(Text(match readout {
            Readout::Action if jukebox.is_playing => "Pause".into(),
            Readout::Action => "Play".into(),
            Readout::Volume => format!("Volume {} of {LOUDEST}", jukebox.volume.min(LOUDEST)),
            Readout::Trouble if jukebox.seconds_unheard < SECONDS_TO_START => String::new(),
            Readout::Trouble => "There is no sound device, so the tune plays in silence.".into(),
        }));
    }
}
