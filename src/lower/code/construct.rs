//! Constructors. naga mishandles those that drop components, and matrices made from one vector.
//!
//! ```glsl
//! vec2(v3), mat2(v4)   // become   vec2(v3.xy), mat2(v4[0], v4[1], v4[2], v4[3])
//! ```

use crate::glsl::tree::ExprId;
use crate::glsl::types::{Scalar, Shape, Type};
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
            [_, _, ..] if shape.is_matrix() && given.iter().all(|&part| part == shape.column()) => {}
            _ if shape.is_matrix() && given.iter().chain([&shape]).any(|part| part.scalar.bytes() != 4) => {
                return self.spell_out_matrix(shape, parts);
            }
            [only] if only.is_scalar() && !shape.is_scalar() => {
                parts = vec![self.construct_numeric(shape.scalar.vector(1), parts)]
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
        parts.iter_mut().for_each(|part| self.convert_unlike_naga(part, shape.scalar));
        if parts.len() == 1 { parts.remove(0).cast(shape) } else { Operand::construct(shape, &parts) }
    }

    /// Does the conversions that a constructor of naga's would not do, or not as OpenGL does.
    fn convert_unlike_naga(&mut self, part: &mut Operand, scalar: Scalar) {
        let Some(given) = part.ty.shape().filter(|given| given.scalar != scalar) else { return };
        // naga cannot convert a constant double.
        if given.scalar == Scalar::Double && part.is_stable() {
            *part = self.named(part.clone());
        }
        if given.scalar.is_long() || scalar.is_long() {
            *part = self.convert_long(part, given.of(scalar));
        } else if scalar == Scalar::Uint && matches!(given.scalar, Scalar::Float | Scalar::Double) {
            *part = Operand::call(given.of(scalar), self.prelude_for("wrap_to_uint", given), [&*part]);
        }
    }

    /// naga's constructors of matrices know only `float`.
    fn spell_out_matrix(&mut self, shape: Shape, mut parts: Vec<Operand>) -> Operand {
        self.name_all(&mut parts);
        let (given, rows) = (parts[0].ty.shape().filter(|_| parts.len() == 1), usize::from(shape.rows));
        let scalars: Vec<Operand> = parts.iter().flat_map(Operand::components).collect();
        let cell = |column: usize, row: usize| match given {
            Some(one) if one.is_scalar() => {
                if column == row {
                    scalars[0].clone()
                } else {
                    Operand::float(0.0)
                }
            }
            Some(other) if other.is_matrix() => match column < other.columns.into() && row < other.rows.into() {
                true => scalars[column * usize::from(other.rows) + row].clone(),
                false => Operand::float(f32::from(column == row)),
            },
            _ => scalars[column * rows + row].clone(),
        };
        let column = |column| self.construct_numeric(shape.column(), (0..rows).map(|row| cell(column, row)).collect());
        Operand::construct(shape, &(0..shape.columns.into()).map(column).collect::<Vec<_>>())
    }
}
