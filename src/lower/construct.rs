//! Constructors. naga mishandles those that drop components, and matrices made from one vector.

use super::printer::Printer;
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Shape, Type};

/// The text of each component of a named value, in column-major order.
pub(super) fn components(name: &str, shape: Shape) -> Vec<String> {
    let cells = (0..shape.columns).flat_map(|column| (0..shape.rows).map(move |row| (column, row)));
    let component = |(column, row)| match shape {
        _ if shape.is_scalar() => name.to_owned(),
        _ if shape.is_matrix() => format!("{name}[{column}][{row}]"),
        _ => format!("{name}[{row}]"),
    };
    cells.map(component).collect()
}

impl Printer<'_> {
    pub(super) fn construct(&mut self, ty: &Type, arguments: &[ExprId]) -> String {
        let mut texts = self.values(arguments);
        let Some(shape) = ty.shape() else { return format!("{}({})", self.type_name(ty), texts.join(", ")) };
        let given: Vec<Shape> = arguments.iter().filter_map(|&argument| self.ty(argument).shape()).collect();
        let fits = given.iter().map(|part| part.components()).sum::<usize>() == shape.components();
        match given[..] {
            [only] if only == shape => return texts.remove(0),
            [only] if only.is_scalar() && only.scalar != shape.scalar && !shape.is_scalar() => {
                return format!("{shape}({}({}))", shape.scalar.name(), texts[0]);
            }
            [only] if only.is_scalar() || (only.is_matrix() && shape.is_matrix()) => {}
            [only] if !only.is_matrix() && !shape.is_matrix() => {
                if !fits {
                    texts[0] = super::place::swizzled(&texts[0], &[0, 1, 2, 3][..shape.components()]);
                }
            }
            [_, _, ..] if fits && !given.iter().any(|part| part.is_matrix()) => {}
            _ => {
                let parts = texts
                    .into_iter()
                    .zip(given)
                    .flat_map(|(text, part)| components(&self.named(&part.into(), text), part));
                texts = parts.take(shape.components()).collect();
            }
        }
        format!("{shape}({})", texts.join(", "))
    }
}
