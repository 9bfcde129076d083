//! System parameters that declare no access and set no flag, so that no schedule can tell.

#![allow(unsafe_code)]
#![deny(clippy::undocumented_unsafe_blocks)]

use bevy::{
    ecs::{
        change_detection::Tick,
        query::FilteredAccessSet,
        system::{ReadOnlySystemParam, SystemMeta, SystemParam, SystemParamValidationError},
        world::unsafe_world_cell::UnsafeWorldCell,
    },
    prelude::*,
};

/// For a wrapper that uses the access of what it wraps.
pub struct WorldCell<'w>(pub UnsafeWorldCell<'w>);

// SAFETY: It touches nothing, and whatever touches the world through the cell is `unsafe` itself.
unsafe impl SystemParam for WorldCell<'_> {
    type State = ();
    type Item<'w, 's> = WorldCell<'w>;

    fn init_state(_: &mut World) {}

    fn init_access((): &(), _: &mut SystemMeta, _: &mut FilteredAccessSet, _: &mut World) {}

    #[inline(always)]
    unsafe fn get_param<'w>(
        (): &mut (),
        _: &SystemMeta,
        world: UnsafeWorldCell<'w>,
        _: Tick,
    ) -> Result<WorldCell<'w>, SystemParamValidationError> {
        Ok(WorldCell(world))
    }
}

// SAFETY: As above.
unsafe impl ReadOnlySystemParam for WorldCell<'_> {}

pub trait AfterCommands: Default + Send + Sync + 'static {
    /// `last_run` is that of the system which has the parameter.
    fn after_commands(&mut self, last_run: Tick, world: &mut World);
}

/// As `Deferred`, but it brings about no sync point. It goes along with the next one.
pub struct Aftermath<'s, T>(pub &'s mut T);

// SAFETY: It touches only its own state, and the world when it has been given all of that.
unsafe impl<T: AfterCommands> SystemParam for Aftermath<'_, T> {
    type State = T;
    type Item<'w, 's> = Aftermath<'s, T>;

    fn init_state(_: &mut World) -> T {
        T::default()
    }

    fn init_access(_: &T, _: &mut SystemMeta, _: &mut FilteredAccessSet, _: &mut World) {}

    #[inline(always)]
    fn apply(state: &mut T, meta: &SystemMeta, world: &mut World) {
        state.after_commands(meta.get_last_run(), world);
    }

    #[inline(always)]
    unsafe fn get_param<'w, 's>(
        state: &'s mut T,
        _: &SystemMeta,
        _: UnsafeWorldCell<'w>,
        _: Tick,
    ) -> Result<Aftermath<'s, T>, SystemParamValidationError> {
        Ok(Aftermath(state))
    }
}
