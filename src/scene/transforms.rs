//! Reading and writing a `Transform` without reflection, since transforms are most of most scenes.
//! The text is what reflection reads and writes, and anything unusual is left to that.

use super::syntax::Parser;
use bevy::prelude::*;

pub fn read(text: &str) -> Option<Transform> {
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
pub fn write(transform: &Transform, indent: &str) -> Option<String> {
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
