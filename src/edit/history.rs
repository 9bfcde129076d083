//! The queue of edits, and the record that undoes them.

use super::{
    apply,
    error::EditError,
    field::{Field, Owner},
    op::Op,
    reshaping,
    selection::Selection,
};
use crate::notices::{Severity, notify};
use bevy::{
    asset::UntypedAssetId, ecs::resource::IsResource, platform::collections::HashSet, prelude::*,
    reflect::TypeRegistry,
};
use std::{any::TypeId, collections::VecDeque, mem};

/// How many steps can be undone.
pub const MOST_STEPS: usize = 256;

/// Changes to the world that are made, and undone, as one step.
///
/// If any of them is refused, none is made and the editor shows why.
///
/// ```
/// # use bevy::prelude::*;
/// # use bevy_vantage::{Edit, EditQueue};
/// fn drop_to_floor(entity: Entity, edits: &mut EditQueue) {
///     edits.push(Edit::new("Drop to floor").set_field::<Transform>(entity, "translation.y", 0.0_f32));
/// }
/// ```
#[must_use = "an edit does nothing until it is pushed onto the `EditQueue`"]
pub struct Edit {
    label: String,
    ops: Result<Vec<Op>, EditError>,
    resource_fields: Vec<ResourceField>,
    gesture: Option<Gesture>,
}

/// A change to a resource, whose entity is not known until the edit is applied.
struct ResourceField {
    type_id: TypeId,
    path: String,
    value: Box<dyn Reflect>,
}

impl Edit {
    /// An empty edit. `label` names it in the history, such as "Drop to floor".
    pub fn new(label: impl Into<String>) -> Self {
        Self::of(label, [])
    }

    /// Sets one field of a component, by its reflection path, such as `"translation.y"`.
    pub fn set_field<C: Component + Reflect>(
        self,
        entity: Entity,
        path: &str,
        value: impl Reflect,
    ) -> Self {
        let value = Box::new(value);
        self.then(
            Owner::component::<C>(entity)
                .field(path)
                .map(|field| Op::Set { field, value }),
        )
    }

    /// Sets one field of a resource, by its reflection path. An empty path sets all of it.
    pub fn set_resource_field<R: Resource + Reflect>(
        mut self,
        path: &str,
        value: impl Reflect,
    ) -> Self {
        self.resource_fields.push(ResourceField {
            type_id: TypeId::of::<R>(),
            path: path.to_owned(),
            value: Box::new(value),
        });
        self
    }

    /// Adds a component, or replaces the one that is there.
    pub fn insert(self, entity: Entity, component: impl Component + Reflect) -> Self {
        let component = Box::new(component);
        self.then(Ok(Op::Insert { entity, component }))
    }

    /// Removes a component.
    pub fn remove<C: Component + Reflect>(self, entity: Entity) -> Self {
        let type_id = TypeId::of::<C>();
        self.then(Ok(Op::Remove { entity, type_id }))
    }

    /// Spawns an entity and selects it.
    pub fn spawn(self, bundle: impl Bundle) -> Self {
        self.then(Ok(Op::Spawn {
            spawner: Box::new(|world| Ok(world.spawn(bundle).id())),
            slot: super::slot::Slot::Root,
        }))
    }

    /// Deletes an entity with its descendants.
    pub fn delete(self, entity: Entity) -> Self {
        self.then(Ok(Op::Delete { entity }))
    }

    fn then(mut self, op: Result<Op, EditError>) -> Self {
        self.ops = self.ops.and_then(|mut ops| {
            ops.push(op?);
            Ok(ops)
        });
        self
    }

    #[doc(hidden)]
    pub fn of(label: impl Into<String>, ops: impl IntoIterator<Item = Op>) -> Self {
        Self {
            label: label.into(),
            ops: Ok(ops.into_iter().collect()),
            resource_fields: Vec::new(),
            gesture: None,
        }
    }

    /// Lets the edit merge with the one before it, if that has the same gesture and label.
    #[doc(hidden)]
    pub fn during(mut self, gesture: Gesture) -> Self {
        self.gesture = Some(gesture);
        self
    }
}

/// One drag, or one stay in a text field.
#[derive(Resource, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Gesture(pub u64);

pub enum Request {
    Edit(Edit),
    Undo,
    Redo,
    /// Takes back the gesture's edits as if they had never been made.
    Cancel(Gesture),
}

/// Edits waiting to be applied, which happens once a frame, just before `PostUpdate`.
#[derive(Resource, Default)]
pub struct EditQueue(Vec<Request>);

impl EditQueue {
    /// Queues an edit.
    pub fn push(&mut self, edit: Edit) {
        self.0.push(Request::Edit(edit));
    }
}

pub fn request(world: &mut World, request: Request) {
    world.resource_mut::<EditQueue>().0.push(request);
}

pub fn queue(world: &mut World, edit: Edit) {
    request(world, Request::Edit(edit));
}

/// Tells one state of the edited world from every other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Revision(u64);

pub struct Step {
    pub label: String,
    /// What leads to the other side of this step.
    ops: Vec<Op>,
    gesture: Option<Gesture>,
    /// The revision on the other side.
    revision: Revision,
}

#[derive(Resource, Default)]
pub struct History {
    /// Oldest first.
    pub done: VecDeque<Step>,
    /// The next to redo is last.
    pub undone: Vec<Step>,
    pub revision: Revision,
    /// What has been edited or made since the history began, for a save to include.
    pub edited_assets: HashSet<UntypedAssetId>,
    pub edited_resources: HashSet<TypeId>,
    pub created: Vec<Entity>,
    revisions_made: u64,
    /// Set while the world shows the past, where the present's steps would be undone on other values.
    barrier: Option<Barrier>,
}

#[derive(Clone, Copy)]
struct Barrier {
    at: Revision,
    revisions_made: u64,
}

impl History {
    /// While it is on, only the steps that are made from now on can be undone and redone.
    pub fn set_barrier(&mut self, is_on: bool) {
        self.barrier = is_on.then_some(Barrier {
            at: self.revision,
            revisions_made: self.revisions_made,
        });
    }

    fn bars(&self, request: &Request) -> bool {
        self.barrier.is_some_and(|barrier| match request {
            Request::Undo => self.revision == barrier.at && !self.done.is_empty(),
            Request::Redo => self
                .undone
                .last()
                .is_some_and(|it| it.revision.0 <= barrier.revisions_made),
            _ => false,
        })
    }
}

pub(super) fn apply_queue(world: &mut World) {
    if world.resource::<EditQueue>().0.is_empty() {
        return;
    }
    let requests = mem::take(&mut world.resource_mut::<EditQueue>().0);
    let registry = world.resource::<AppTypeRegistry>().clone();
    let registry = registry.read();
    world.resource_scope(|world, mut history: Mut<History>| {
        for request in requests {
            match request {
                _ if history.bars(&request) => {
                    let text = "That step belongs to the present. Return there, or resume from here, first.";
                    notify(world, Severity::Info, text);
                }
                Request::Edit(edit) => history.perform(world, &registry, edit),
                Request::Undo => history.undo(world, &registry),
                Request::Redo => history.redo(world, &registry),
                Request::Cancel(gesture) => {
                    while let Some(step) = history
                        .done
                        .pop_back_if(|step| step.gesture == Some(gesture))
                    {
                        let crossed = history.cross(world, &registry, step, "cancel");
                        forget(world, crossed);
                    }
                }
            }
        }
    });
}

/// Undoes or redoes as many steps as lead to `revision`, if any do.
pub fn return_to(world: &mut World, registry: &TypeRegistry, revision: Revision) {
    world.resource_scope(|world, mut history: Mut<History>| {
        let leads_there = |step: &Step| step.revision == revision;
        while history.done.iter().any(leads_there) {
            history.undo(world, registry);
        }
        while history.undone.iter().any(leads_there) {
            history.redo(world, registry);
        }
    });
}

/// Empties the history, when the world that it describes is gone.
pub fn clear(world: &mut World) {
    let mut history = world.resource_mut::<History>();
    (
        history.edited_assets,
        history.edited_resources,
        history.created,
    ) = default();
    let steps = mem::take(&mut history.done)
        .into_iter()
        .chain(mem::take(&mut history.undone));
    forget(world, steps);
}

fn forget(world: &mut World, steps: impl IntoIterator<Item = Step>) {
    for op in steps.into_iter().flat_map(|step| step.ops) {
        apply::forget(op, world);
    }
}

impl History {
    fn undo(&mut self, world: &mut World, registry: &TypeRegistry) {
        if let Some(step) = self.done.pop_back() {
            let crossed = self.cross(world, registry, step, "undo");
            self.undone.extend(crossed);
        }
    }

    fn redo(&mut self, world: &mut World, registry: &TypeRegistry) {
        if let Some(step) = self.undone.pop() {
            let crossed = self.cross(world, registry, step, "redo");
            self.done.extend(crossed);
        }
    }

    fn perform(&mut self, world: &mut World, registry: &TypeRegistry, edit: Edit) {
        let Edit {
            label,
            ops,
            resource_fields,
            gesture,
        } = edit;
        let applied = ops.and_then(|mut ops| {
            for ResourceField {
                type_id,
                path,
                value,
            } in resource_fields
            {
                let missing = || EditError::Other("the resource does not exist".into());
                let field = Owner::resource(world, type_id)
                    .ok_or_else(missing)?
                    .field(&path)?;
                ops.push(Op::Set { field, value });
            }
            apply::all(ops, world, registry)
        });
        world.insert_resource(super::naming::TakenNames::default());
        let inverse = match applied {
            Ok(inverse) if inverse.is_empty() => return,
            Ok(inverse) => inverse,
            Err(error) => {
                return notify(
                    world,
                    Severity::Warning,
                    format!("{label} was refused: {error}."),
                );
            }
        };
        self.note_targets(world, &inverse);
        reshaping::note(world, registry, &inverse);
        select_created(world, &inverse);
        forget(world, mem::take(&mut self.undone));
        self.revisions_made += 1;
        let revision = mem::replace(&mut self.revision, Revision(self.revisions_made));

        let continues =
            |step: &mut Step| gesture.is_some() && step.gesture == gesture && step.label == label;
        match self.done.pop_back_if(continues) {
            Some(mut step) => {
                step.absorb(inverse);
                match step
                    .ops
                    .iter()
                    .all(|op| apply::is_moot(op, world, registry))
                {
                    true => self.revision = step.revision,
                    false => self.done.push_back(step),
                }
            }
            None => self.done.push_back(Step {
                label,
                ops: inverse,
                gesture,
                revision,
            }),
        }
        if self.done.len() > MOST_STEPS {
            forget(world, self.done.pop_front());
        }
    }

    fn note_targets(&mut self, world: &World, inverse: &[Op]) {
        for op in inverse {
            match op {
                Op::Delete { entity } => self.created.push(*entity),
                Op::Set { field, .. } | Op::Relapse { field, .. } => match field.owner {
                    Owner::Asset(id) => self.edited_assets.extend([id]),
                    Owner::Component { entity, type_id } => self
                        .edited_resources
                        .extend(world.get::<IsResource>(entity).map(|_| type_id)),
                },
                _ => {}
            }
        }
    }

    /// Applies what can still be applied of a step, and returns the step that leads back.
    fn cross(
        &mut self,
        world: &mut World,
        registry: &TypeRegistry,
        step: Step,
        verb: &str,
    ) -> Option<Step> {
        let (mut back, mut failure) = (Vec::new(), None);
        for op in step.ops {
            match apply::one(op, world, registry) {
                Ok(inverse) => back.extend(inverse.into_iter().rev()),
                Err(error) => failure = Some(error),
            }
        }
        back.reverse();
        reshaping::note(world, registry, &back);
        select_created(world, &back);
        let revision = mem::replace(&mut self.revision, step.revision);
        if let Some(error) = &failure {
            let part = if back.is_empty() { "" } else { "part of " };
            let text = format!("Skipped {part}the {verb} of “{}”: {error}.", step.label);
            notify(world, Severity::Warning, text);
        }
        (failure.is_none() || !back.is_empty()).then_some(Step {
            label: step.label,
            ops: back,
            gesture: None,
            revision,
        })
    }
}

impl Step {
    /// Adds a later part of the same gesture. For each field the oldest value is the one to keep.
    fn absorb(&mut self, mut later: Vec<Op>) {
        fn field(op: &Op) -> Option<&Field> {
            match op {
                Op::Set { field, .. } | Op::Relapse { field, .. } => Some(field),
                _ => None,
            }
        }
        let known: HashSet<_> = self.ops.iter().filter_map(field).collect();
        later.retain(|op| field(op).is_none_or(|field| !known.contains(field)));
        drop(known);
        later.append(&mut self.ops);
        self.ops = later;
    }
}

fn select_created(world: &mut World, inverse: &[Op]) {
    let created = inverse.iter().rev().filter_map(|op| match op {
        Op::Delete { entity } => Some(*entity),
        _ => None,
    });
    let created: Vec<_> = created.collect();
    if !created.is_empty() {
        world.resource_mut::<Selection>().set(created);
    }
}

/// Ends the present gesture, so that an edit after a save cannot merge with one before it.
pub fn seal(world: &mut World) {
    if let Some(step) = world.resource_mut::<History>().done.back_mut() {
        step.gesture = None;
    }
}
