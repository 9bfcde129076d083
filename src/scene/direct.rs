//! Reading, inserting and writing a `Transform` or a `Name` without reflection, since they are most
//! of most scenes. The text is what reflection reads and writes, and anything unusual is left to that.

use super::syntax::Parser;
use crate::value::Value;
use bevy::prelude::*;
use std::any::TypeId;

pub fn read(text: &str, type_id: TypeId) -> Option<Value> {
    if type_id == TypeId::of::<Transform>() {
        return Some(Box::new(read_transform(text)?));
    }
    let name = text.strip_prefix('"')?.strip_suffix('"')?;
    (type_id == TypeId::of::<Name>() && needs_no_escape(name))
        .then(|| Box::new(Name::new(name.to_owned())) as Value)
}

/// `None` leaves it to reflection, which would build the value anew.
pub fn insert(world: &mut World, entity: Entity, value: &dyn Reflect) -> Option<()> {
    fn insert_as<T: Component + Reflect + Clone>(
        world: &mut World,
        entity: Entity,
        value: &dyn Reflect,
    ) -> Option<()> {
        let value = value.downcast_ref::<T>()?.clone();
        // A pointer hides the caller, so that a loaded value does not count as the editor's edit.
        let insert: fn(_, T) -> _ = EntityWorldMut::insert;
        insert(&mut world.get_entity_mut(entity).ok()?, value);
        Some(())
    }
    insert_as::<Transform>(world, entity, value).or_else(|| insert_as::<Name>(world, entity, value))
}

#[cfg(feature = "editor")]
pub fn write(value: &dyn Reflect, indent: &str) -> Option<String> {
    match value.downcast_ref::<Name>() {
        Some(name) => needs_no_escape(name).then(|| ["\"", name, "\""].concat()),
        None => write_transform(value.downcast_ref()?, indent),
    }
}

fn needs_no_escape(text: &str) -> bool {
    !(text.bytes()).any(|byte| matches!(byte, b'"' | b'\'' | b'\\' | ..b' ' | 0x7F..))
}

fn read_transform(text: &str) -> Option<Transform> {
    let mut parser = Parser::new(text);
    parser.eat('(').then_some(())?;
    let transform = Transform {
        translation: Vec3::from_array(field(&mut parser, "translation")?),
        rotation: Quat::from_array(field(&mut parser, "rotation")?),
        scale: Vec3::from_array(field(&mut parser, "scale")?),
    };
    (parser.eat(')') && parser.peek().is_none()).then_some(transform)
}

fn field<const COUNT: usize>(parser: &mut Parser, name: &str) -> Option<[f32; COUNT]> {
    (parser.atom().ok()? == name && parser.eat(':') && parser.eat('(')).then_some(())?;
    let mut numbers = [0.0; COUNT];
    for number in &mut numbers {
        *number = parser
            .atom()
            .ok()?
            .parse()
            .ok()
            .filter(|number: &f32| number.is_finite())?;
        parser.eat(',');
    }
    parser.eat(')').then_some(())?;
    parser.eat(',');
    Some(numbers)
}

#[cfg(feature = "editor")]
fn write_transform(transform: &Transform, indent: &str) -> Option<String> {
    let ([x, y, z], [i, j, k, w]) = (
        transform.translation.to_array(),
        transform.rotation.to_array(),
    );
    let [width, height, depth] = transform.scale.to_array();
    transform.is_finite().then(|| {
        format!(
            "(\n{indent}  translation: ({x:?}, {y:?}, {z:?}),\n\
             {indent}  rotation: ({i:?}, {j:?}, {k:?}, {w:?}),\n\
             {indent}  scale: ({width:?}, {height:?}, {depth:?}),\n{indent})"
        )
    })
}
