//! Constructors. naga mishandles those that drop components, and matrices made from one vector.
//!
//! ```glsl
//! vec2(v3), mat2(v4)   // become   vec2(v3.xy), mat2(v4[0], v4[1], v4[2], v4[3])
//! ```

use crate::glsl::tree::ExprId;
use crate::glsl::types::{Shape, Type};
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub fn construct(&mut self, ty: &Type, arguments: &[ExprId]) -> Operand {
        let parts = self.values(arguments);
        match ty.shape() {
            Some(shape) => self.construct_numeric(shape, parts),
            None => Operand::call(ty.clone(), self.type_name(ty), &parts),
        }
    }

    pub fn construct_numeric(&mut self, shape: Shape, mut parts: Vec<Operand>) -> Operand {
        let given: smallvec::SmallVec<[Shape; 4]> = parts.iter().filter_map(|part| part.ty.shape()).collect();
        let fits = given.iter().map(|part| part.components()).sum::<usize>() == shape.components();
        match given[..] {
            [only] if only == shape => return parts.remove(0),
            [only] if only.is_scalar() && !shape.is_scalar() => {
                parts = vec![parts.remove(0).cast(shape.scalar.vector(1))]
            }
            [only] if only.is_scalar() || (only.is_matrix() && shape.is_matrix()) => {}
            [only] if !only.is_matrix() && !shape.is_matrix() => {
                if !fits {
                    parts[0] = parts[0].slice(0, shape.rows);
                }
            }
            [_, _, ..] if fits && !given.iter().any(|part| part.is_matrix()) => {}
            _ => {
                let scalars = parts.into_iter().flat_map(|part| self.named(part).components());
                parts = scalars.take(shape.components()).collect();
            }
        }
        Operand::construct(shape, &parts)
    }
}
