//! Noting what a frame did besides changing values.

use super::{
    frame::{Note, Topic},
    playback,
    record::{kinds::Omission, ticks::Span},
    recording::Recording,
    rewind::Rewind,
};
use crate::{
    edit::history::{History, Revision},
    engine::showing,
    host::log_capture,
};
use bevy::{
    ecs::{schedule::ScheduleConfigs, system::ScheduleSystem},
    prelude::*,
    reflect::ReflectRef,
    utils::prelude::ShortName,
    world_serialization::{WorldInstance, WorldInstanceSpawner},
};

const LONGEST_NOTE: usize = 160;
/// A long pause can bring any number.
const MOST_NOTES: usize = 32;

pub(super) fn systems() -> ScheduleConfigs<ScheduleSystem> {
    let assets = (
        note_changes_to::<Mesh>,
        note_changes_to::<Image>,
        note_changes_to::<StandardMaterial>,
        note_changes_to::<ColorMaterial>,
    );
    let of_the_game = (note_loading_models, note_states_and_messages);
    (
        note_edits_and_warnings,
        assets,
        of_the_game.run_if(playback::game_ran),
    )
        .into_configs()
}

fn note(recording: &mut Recording, topic: Topic, mut text: String) {
    if text.len() > LONGEST_NOTE {
        text.truncate(text.floor_char_boundary(LONGEST_NOTE));
        text.push('…');
    }
    let (notes, note) = (&mut recording.open.notes, Note { topic, text });
    if notes.len() < MOST_NOTES && !notes.contains(&note) {
        notes.push(note);
    }
}

#[derive(Default)]
struct Seen {
    revision: Revision,
    undone: usize,
    warnings: usize,
}

fn note_edits_and_warnings(
    mut recording: ResMut<Recording>,
    (history, rewind): (Res<History>, Res<Rewind>),
    mut seen: Local<Seen>,
) {
    let is_undo = std::mem::replace(&mut seen.undone, history.undone.len()) < history.undone.len();
    let is_edited = std::mem::replace(&mut seen.revision, history.revision) != history.revision;
    let edit = is_edited.then(|| match is_undo {
        true => history
            .undone
            .last()
            .map(|step| format!("Undo {}", step.label)),
        false => history.done.back().map(|step| step.label.clone()),
    });
    let warning = log_capture::new_warning(&mut seen.warnings);
    for (topic, text) in [(Topic::Edit, edit.flatten()), (Topic::Warning, warning)] {
        if let Some(text) = text.filter(|_| !rewind.holds_the_game()) {
            note(&mut recording, topic, text);
        }
    }
}

fn note_changes_to<A: Asset>(
    mut events: If<MessageReader<AssetEvent<A>>>,
    mut recording: ResMut<Recording>,
) {
    let assets = &recording.record.tools.assets;
    let changed = events
        .read()
        .filter(|event| matches!(event, AssetEvent::Modified { id } if assets.knows(id.untyped())));
    if changed.count() > 0
        && !recording
            .open
            .changed_assets
            .contains(&A::short_type_path())
    {
        recording.open.changed_assets.push(A::short_type_path());
    }
}

type NewModel = Or<(Changed<WorldAssetRoot>, Changed<DynamicWorldRoot>)>;
type Model = Or<(With<WorldAssetRoot>, With<DynamicWorldRoot>)>;

fn note_loading_models(
    new: Query<Entity, NewModel>,
    models: Query<Option<&WorldInstance>, Model>,
    spawner: If<Res<WorldInstanceSpawner>>,
    mut recording: ResMut<Recording>,
) {
    let before = recording
        .frames
        .back()
        .into_iter()
        .flat_map(|it| &it.loading);
    let is_ready = |instance: &WorldInstance| spawner.instance_is_ready(**instance);
    let is_loading = |entity: &Entity| {
        models
            .get(*entity)
            .is_ok_and(|it| !it.is_some_and(is_ready))
    };
    let mut loading: Vec<_> = before.copied().chain(&new).filter(is_loading).collect();
    loading.sort_unstable();
    loading.dedup();
    recording.open.loading = loading;
}

fn note_states_and_messages(world: &mut World) {
    let recording = world.resource::<Recording>();
    let Some(last) = recording.frames.back() else {
        return;
    };
    let span = Span::between(last.last_look(), world.read_change_tick());
    let (mut states, mut messages) = (Vec::new(), Vec::new());
    for track in recording.record.tracks.values() {
        let (kind, is_message) = (track.kind, track.kind.way == Err(Omission::Messages));
        if !is_message && !kind.is_state {
            continue;
        }
        for entity in track.changed_live(world, span) {
            let name = world.components().get_name(kind.id).filter(|_| !is_message);
            let Some(state) = name.as_deref().and_then(showing::state_in).map(ShortName) else {
                messages.push(kind.id);
                continue;
            };
            let value = world
                .get_reflect(entity, kind.type_id)
                .ok()
                .and_then(variant_of);
            states.push(value.map_or(format!("{state} changed"), |it| {
                format!("{state} became {it}")
            }));
        }
    }
    let mut recording = world.resource_mut::<Recording>();
    recording.open.messages = messages;
    states
        .into_iter()
        .for_each(|text| note(&mut recording, Topic::State, text));
}

fn variant_of(state: &dyn Reflect) -> Option<&str> {
    match state
        .reflect_ref()
        .as_tuple_struct()
        .ok()?
        .field(0)?
        .reflect_ref()
    {
        ReflectRef::Enum(value) => Some(value.variant_name()),
        _ => None,
    }
}
