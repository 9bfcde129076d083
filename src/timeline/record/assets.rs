//! Recording handles without keeping their assets alive.
//!
//! In a recorded value each strong handle is replaced by a ticket. An asset with a path is loaded again
//! when the past needs it. For one without, we hold a handle only to notice when it is the last; the
//! asset is then copied and let go, before the engine next looks for dropped handles.

use super::{copying::Parts, weighing};
use crate::value::{self, Value};
use bevy::{
    asset::{AssetPath, ReflectHandle, StrongHandle, UntypedAssetId, uuid::Uuid},
    platform::collections::HashMap,
    prelude::*,
    reflect::{ReflectRef, TypeRegistry},
};
use std::sync::{
    Arc, Mutex, MutexGuard, PoisonError, Weak,
    atomic::{AtomicUsize, Ordering::Relaxed},
};

/// The upper half of a ticket's UUID. The lower is its place in [`Ticketed::assets`].
const TICKET: u64 = u64::from_be_bytes(*b"vantage!");

/// A value whose handles are tickets.
pub struct Ticketed {
    pub value: Value,
    assets: Box<[Arc<Remembered>]>,
}

/// An asset that some recorded value had. It is forgotten with the last of them.
struct Remembered {
    id: UntypedAssetId,
    path: Option<AssetPath<'static>>,
    state: Mutex<State>,
    all_bytes: Arc<AtomicUsize>,
}

struct State {
    /// To the game's own asset, or to the one that stands for it since.
    handle: Weak<StrongHandle>,
    copy: Option<Ticketed>,
    bytes: usize,
}

impl Remembered {
    /// With its places in the maps, which are about half empty.
    const BYTES: usize = size_of::<Self>() + 256;

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Remembered {
    fn drop(&mut self) {
        let bytes = self.state().bytes;
        self.all_bytes.fetch_sub(bytes, Relaxed);
    }
}

#[derive(Default)]
pub struct AssetMemory {
    known: HashMap<UntypedAssetId, Weak<Remembered>>,
    /// How many were known after the forgotten ones were last taken out.
    known_when_swept: usize,
    /// The assets that the game still has, and that could not be loaded again.
    watched: Vec<(Arc<StrongHandle>, Weak<Remembered>)>,
    bytes: Arc<AtomicUsize>,
}

impl AssetMemory {
    pub fn bytes(&self) -> usize {
        self.bytes.load(Relaxed)
    }

    pub fn knows(&self, id: UntypedAssetId) -> bool {
        self.known.get(&id).is_some_and(|it| it.strong_count() > 0)
    }

    pub fn take_handles_from(&mut self, mut value: Value, registry: &TypeRegistry) -> Ticketed {
        let mut assets = Vec::new();
        each_handle(&mut *value, registry, &mut |handle| {
            let UntypedHandle::Strong(strong) = &handle else {
                return None;
            };
            assets.push(self.remember(&handle, strong));
            Some(UntypedHandle::Uuid {
                type_id: handle.type_id(),
                uuid: Uuid::from_u64_pair(TICKET, assets.len() as u64 - 1),
            })
        });
        let assets = assets.into();
        Ticketed { value, assets }
    }

    fn remember(&mut self, handle: &UntypedHandle, strong: &Arc<StrongHandle>) -> Arc<Remembered> {
        if let Some(known) = self.known.get(&handle.id()).and_then(Weak::upgrade)
            && known.state().handle.strong_count() > 0
        {
            return known;
        }
        self.bytes.fetch_add(Remembered::BYTES, Relaxed);
        let new = Arc::new(Remembered {
            id: handle.id(),
            path: handle.path().cloned(),
            state: Mutex::new(State {
                handle: Arc::downgrade(strong),
                copy: None,
                bytes: Remembered::BYTES,
            }),
            all_bytes: self.bytes.clone(),
        });
        self.known.insert(new.id, Arc::downgrade(&new));
        // Loading it again would lose its settings.
        if new.path.is_none() || handle.meta_transform().is_some() {
            self.watched.push((strong.clone(), Arc::downgrade(&new)));
        }
        new
    }

    /// Copies each asset that only we still hold, and lets it go.
    pub fn release_dropped(&mut self, world: &World, registry: &TypeRegistry) {
        let released = self.watched.extract_if(.., |(handle, remembered)| {
            Arc::strong_count(handle) == 1 || remembered.strong_count() == 0
        });
        for (_handle, remembered) in released.collect::<Vec<_>>() {
            if let Some(remembered) = remembered.upgrade()
                && let Some(copy) = copy_of(world, registry, remembered.id)
            {
                let bytes = weighing::asset_bytes(&*copy);
                let copy = match copy.is::<Mesh>() || copy.is::<Image>() {
                    true => Ticketed::without_handles(copy),
                    false => self.take_handles_from(copy, registry),
                };
                self.bytes.fetch_add(bytes, Relaxed);
                let mut state = remembered.state();
                (state.copy, state.bytes) = (Some(copy), state.bytes + bytes);
            }
        }
        if self.known.len() > 2 * self.known_when_swept + 64 {
            self.known.retain(|_, it| it.strong_count() > 0);
            self.known_when_swept = self.known.len();
        }
    }
}

/// `None` without reflection, and for an asset whose data the renderer has taken away.
fn copy_of(world: &World, registry: &TypeRegistry, id: UntypedAssetId) -> Option<Value> {
    let asset = value::asset_access(world, registry, id.type_id())?.get(world, id)?;
    if let Some(mesh) = asset.downcast_ref::<Mesh>() {
        return mesh
            .try_attributes()
            .is_ok()
            .then(|| Box::new(mesh.clone()) as Value);
    }
    if let Some(image) = asset.downcast_ref::<Image>() {
        let is_whole = image
            .asset_usage
            .contains(bevy::asset::RenderAssetUsages::MAIN_WORLD);
        return is_whole.then(|| Box::new(image.clone()) as Value);
    }
    value::copy(asset.as_partial_reflect(), registry)
}

/// A copy of a recorded value, with real handles again.
pub struct Redeemed {
    pub value: Value,
    /// An asset could not be had, and the default handle stands in its place.
    pub lacks_asset: bool,
}

impl Ticketed {
    pub fn without_handles(value: Value) -> Self {
        let assets = Box::default();
        Self { value, assets }
    }

    pub fn ticket_bytes(&self) -> usize {
        self.assets.len() * (size_of::<usize>() + weighing::ALLOCATION)
    }

    pub fn redeem(&self, world: &mut World, registry: &TypeRegistry) -> Option<Redeemed> {
        let (mut value, mut lacks_asset) = (Parts::copy(&*self.value, registry)?, false);
        if !self.assets.is_empty() {
            each_handle(&mut *value, registry, &mut |handle| {
                let UntypedHandle::Uuid { type_id, uuid } = handle else {
                    return None;
                };
                let (mark, at) = uuid.as_u64_pair();
                let asset = self.assets.get(at as usize).filter(|_| mark == TICKET)?;
                let real = asset.handle(world, registry);
                lacks_asset |= real.is_none();
                Some(real.unwrap_or(UntypedHandle::default_for_type(type_id)))
            });
        }
        Some(Redeemed { value, lacks_asset })
    }
}

impl Remembered {
    fn handle(&self, world: &mut World, registry: &TypeRegistry) -> Option<UntypedHandle> {
        // It is locked already only if the asset refers to itself.
        let mut state = self.state.try_lock().ok()?;
        if let Some(alive) = state.handle.upgrade() {
            return Some(UntypedHandle::Strong(alive));
        }
        let handle = match &state.copy {
            Some(copy) => {
                let copy = copy.redeem(world, registry)?;
                value::add_asset(world, registry, copy.value)?
            }
            None => (world.get_resource::<AssetServer>()?.load_builder())
                .load_erased(self.id.type_id(), self.path.clone()?),
        };
        if let UntypedHandle::Strong(strong) = &handle {
            state.handle = Arc::downgrade(strong);
        }
        Some(handle)
    }
}

/// Replaces each handle for which `replace` gives another.
fn each_handle(
    value: &mut dyn Reflect,
    registry: &TypeRegistry,
    replace: &mut dyn FnMut(UntypedHandle) -> Option<UntypedHandle>,
) {
    value::each_part_mut(value.as_partial_reflect_mut(), &mut |part| {
        if !matches!(part.reflect_ref(), ReflectRef::Enum(_)) {
            return;
        }
        if let Some(untyped) = part.try_downcast_mut::<UntypedHandle>() {
            if let Some(new) = replace(untyped.clone()) {
                *untyped = new;
            }
        } else if let Some(part) = part.try_as_reflect_mut()
            && let Some(access) = registry.get_type_data::<ReflectHandle>(part.as_any().type_id())
            && let Some(new) =
                (access.downcast_handle_untyped(part.as_any())).and_then(&mut *replace)
        {
            part.set(access.typed(new)).ok();
        }
    });
}
