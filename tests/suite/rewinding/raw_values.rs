//! The unsafe module, in a bare world so that valgrind can run it. `scripts/check-raw` does that.

use bevy::{
    ecs::{component::ComponentId, entity::EntityHashMap},
    prelude::*,
    reflect::TypeRegistry,
};
use bevy_vantage::internals::timeline::raw::{self, Loose, Plain, Shape, TableColumn};
use std::{fmt::Debug, sync::Arc};

#[derive(Component, Reflect, Clone, Copy, Debug, PartialEq)]
struct Padded(u8, u64, Option<u16>);

#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[repr(align(4096))]
struct Paged(u8);

#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
struct Nothing;

#[derive(Component, Clone, Copy, Debug, PartialEq)]
#[component(storage = "SparseSet", immutable)]
struct Sparse(u8, u32);

#[derive(Component, Reflect, Clone)]
#[reflect(opaque)]
struct Shared(Arc<u8>);

fn plain(world: &World, id: ComponentId) -> Option<Plain> {
    Shape::of(world.components().get_info(id).unwrap()).map(Plain::new)
}

/// Through every way out of a world and into one.
fn round_trip<C: Component + Copy + Debug + PartialEq>(make: fn(u8) -> C) {
    let mut world = World::new();
    let id = world.register_component::<C>();
    let all: Vec<_> = (0..9)
        .map(|number| world.spawn(make(number)).id())
        .collect();
    let mut values = plain(&world, id).unwrap();
    match TableColumn::of(&world, world.entity(all[0]).location().table_id, id) {
        Some(column) => {
            assert!(values.push_rows(&column, 0..9) && !values.push_rows(&column, 8..10))
        }
        None => assert!(all.iter().all(|it| values.push_live(&world, *it, id))),
    }
    let mut other = values.emptied();
    assert!(other.push_from(&values, 7) && !other.push_from(&values, 9));
    values.set_from(1, &other, 0);
    values.swap_remove(0);
    values.swap_remove(7);
    values.set_capacity(100);
    values.set_capacity(0);
    for (at, number) in [8, 7, 2, 3, 4, 5, 6].into_iter().enumerate() {
        let new = world.spawn_empty().id();
        raw::insert_all(
            &mut world,
            new,
            vec![(id, Loose::from_plain(&values, at).unwrap())],
        );
        assert_eq!(world.get::<C>(new), Some(&make(number)));
    }
    assert!(Loose::from_plain(&values, 7).is_none());
    let mut loose = Loose::from_live(&world, all[2], id).unwrap();
    assert!(loose.swap(&mut world, all[0], id) && loose.swap(&mut world, all[1], id));
    assert_eq!(
        [0, 1].map(|at| *world.get::<C>(all[at]).unwrap()),
        [make(2), make(0)]
    );
    values.clear();
    values.set_capacity(0);
    assert_eq!(values.heap_bytes(), 0);
}

#[test]
fn padding() {
    round_trip(|number| {
        Padded(
            number,
            u64::from(number) << 40,
            (number % 2 == 0).then_some(9),
        )
    });
}

#[test]
fn large_alignment() {
    round_trip(Paged);
}

#[test]
fn zero_size() {
    round_trip(|_| Nothing);
}

#[test]
fn sparse_storage() {
    round_trip(|number| Sparse(number, 5));
}

#[test]
fn a_value_is_refused_wherever_it_meets_another_type() {
    let mut world = World::new();
    let entity = world
        .spawn((Padded(1, 2, None), Paged(3), Shared(default())))
        .id();
    let [padded, paged, shared] = [
        world.component_id::<Padded>(),
        world.component_id::<Paged>(),
        world.component_id::<Shared>(),
    ]
    .map(Option::unwrap);
    assert!(plain(&world, shared).is_none(), "it owns memory");
    assert!(
        !plain(&world, padded)
            .unwrap()
            .push_live(&world, entity, paged)
    );
    let info = world.components().get_info(paged).unwrap();
    assert!(Loose::from_boxed(Box::new(Padded(0, 0, None)), info).is_none());
    let mut loose = Loose::from_live(&world, entity, padded).unwrap();
    let mut registry = TypeRegistry::new();
    registry.register::<Padded>();
    assert_eq!(
        loose.reflect(&registry).unwrap().downcast_ref(),
        Some(&Padded(1, 2, None))
    );
    assert!(!loose.swap(&mut world, entity, paged));
    raw::insert_all(&mut world, entity, vec![(paged, loose)]);
    assert_eq!(world.get::<Paged>(entity), Some(&Paged(3)));
}

#[test]
fn what_owns_memory_is_dropped_exactly_once() {
    let (mut world, counted) = (World::new(), Arc::new(1));
    let entity = world.spawn(Shared(counted.clone())).id();
    let id = world.component_id::<Shared>().unwrap();
    let cloned = Loose::from_live(&world, entity, id).unwrap();
    let again = cloned.try_clone(&world, id).unwrap();
    let info = world.components().get_info(id).unwrap();
    let mut boxed = Loose::from_boxed(Box::new(Shared(Arc::new(2))), info).unwrap();
    assert_eq!(Arc::strong_count(&counted), 4);
    let new = world.spawn_empty().id();
    raw::insert_all(&mut world, new, vec![(id, cloned), (id, again)]);
    assert!(boxed.swap(&mut world, entity, id));
    assert_eq!(
        [entity, new].map(|it| *world.get::<Shared>(it).unwrap().0),
        [2, 1]
    );
    assert_eq!(Arc::strong_count(&counted), 3);
    drop((boxed, world));
    assert_eq!(Arc::strong_count(&counted), 1);
}

#[test]
fn ids_are_found_in_data_without_reflection() {
    #[derive(Component, Debug, PartialEq)]
    struct Squad(u64, [Entity; 2], Option<Entity>);
    let mut world = World::new();
    let [dead, ghost, other] = [(); 3].map(|_| world.spawn_empty().id());
    let entity = world
        .spawn(Squad(dead.index_u32().into(), [other, dead], Some(dead)))
        .id();
    let id = world.component_id::<Squad>().unwrap();
    let mut loose = Loose::from_live(&world, entity, id).unwrap();
    assert!(
        loose.replace_ids(&EntityHashMap::from([(dead, ghost)]))
            && loose.swap(&mut world, entity, id)
    );
    assert_eq!(
        world.get(entity),
        Some(&Squad(dead.index_u32().into(), [other, ghost], Some(ghost)))
    );
}

#[test]
fn a_generator_is_plain_in_spite_of_its_drop_function_but_not_beside_what_may_own_memory() {
    use chacha20::{ChaCha8Rng, rand_core::SeedableRng};
    #[derive(Component)]
    struct Holding<T: Send + Sync + 'static>(T);
    fn is_plain(value: impl Send + Sync + 'static) -> bool {
        let mut world = World::new();
        let entity = world.spawn(Holding(value)).id();
        let id = world.entity(entity).archetype().components()[0];
        plain(&world, id).is_none() && Shape::of_generator(&world, entity, id).is_some()
    }
    struct Descriptor(#[expect(dead_code)] [i32; 80]);
    impl Drop for Descriptor {
        fn drop(&mut self) {}
    }
    let dice = || ChaCha8Rng::seed_from_u64(1);
    assert!(is_plain(dice()) && is_plain((1.0_f32, dice())));
    assert!(!is_plain((dice(), Box::new(1))) && !is_plain(Descriptor([3; 80])));
}
