//! Sets whose members reflection hides, for the member types that can be named here.

use crate::value::Value;
use bevy::{
    camera::visibility::RenderLayers,
    prelude::*,
    reflect::{TypeInfo, Typed},
};
use bevy_inspector_egui::inspector_options::std_options::NumberOptions;
use std::{any::Any, collections::BTreeSet};

/// Each layer up to the highest takes a bit of memory.
const HIGHEST_LAYER: usize = 65_535;

pub trait OpaqueSet {
    fn member_type(&self) -> &'static TypeInfo;
    fn count(&self) -> usize;
    fn members(&self, first: usize, most: usize) -> Vec<Value>;
    /// Returns whether it was not there before.
    fn add(&mut self, member: &dyn PartialReflect) -> bool;
    /// Returns whether it was there.
    fn discard(&mut self, member: &dyn PartialReflect) -> bool;

    /// What a member's field allows.
    fn member_options(&self) -> Box<dyn Any> {
        Box::new(())
    }
}

impl<T: Reflect + Typed + Ord + Clone> OpaqueSet for BTreeSet<T> {
    fn member_type(&self) -> &'static TypeInfo {
        T::type_info()
    }

    fn count(&self) -> usize {
        self.len()
    }

    fn members(&self, first: usize, most: usize) -> Vec<Value> {
        let page = self.iter().skip(first).take(most);
        page.map(|member| Box::new(member.clone()) as Value)
            .collect()
    }

    fn add(&mut self, member: &dyn PartialReflect) -> bool {
        member
            .try_downcast_ref::<T>()
            .is_some_and(|member| self.insert(member.clone()))
    }

    fn discard(&mut self, member: &dyn PartialReflect) -> bool {
        member
            .try_downcast_ref::<T>()
            .is_some_and(|member| self.remove(member))
    }
}

impl OpaqueSet for RenderLayers {
    fn member_type(&self) -> &'static TypeInfo {
        usize::type_info()
    }

    fn count(&self) -> usize {
        self.iter().count()
    }

    fn members(&self, first: usize, most: usize) -> Vec<Value> {
        let page = self.iter().skip(first).take(most);
        page.map(|layer| Box::new(layer) as Value).collect()
    }

    fn add(&mut self, member: &dyn PartialReflect) -> bool {
        let layer = member.try_downcast_ref::<usize>();
        let new = layer.filter(|new| self.iter().all(|old| old != **new));
        new.map(|new| *self = self.clone().with(*new)).is_some()
    }

    fn discard(&mut self, member: &dyn PartialReflect) -> bool {
        let layer = member.try_downcast_ref::<usize>();
        let old = layer.filter(|old| self.iter().any(|each| each == **old));
        old.map(|old| *self = self.clone().without(*old)).is_some()
    }

    fn member_options(&self) -> Box<dyn Any> {
        Box::new(NumberOptions::between(0, HIGHEST_LAYER))
    }
}

macro_rules! known_sets {
    ($($set:ty),*) => {
        pub fn of(value: &dyn PartialReflect) -> Option<&dyn OpaqueSet> {
            let any = value.try_as_reflect()?.as_any();
            $(if let Some(set) = any.downcast_ref::<$set>() {
                return Some(set);
            })*
            None
        }

        pub fn of_mut(value: &mut dyn Reflect) -> Option<&mut dyn OpaqueSet> {
            $(if value.is::<$set>() {
                return Some(value.downcast_mut::<$set>()?);
            })*
            None
        }
    };
}

known_sets!(
    RenderLayers,
    BTreeSet<String>,
    BTreeSet<std::borrow::Cow<'static, str>>,
    BTreeSet<char>,
    BTreeSet<Entity>,
    BTreeSet<KeyCode>,
    BTreeSet<u8>,
    BTreeSet<u16>,
    BTreeSet<u32>,
    BTreeSet<u64>,
    BTreeSet<u128>,
    BTreeSet<usize>,
    BTreeSet<i8>,
    BTreeSet<i16>,
    BTreeSet<i32>,
    BTreeSet<i64>,
    BTreeSet<i128>,
    BTreeSet<isize>
);
