//! The names of types, and the declarations of structs.
//!
//! naga lays out every struct as std140, which changes the type of an array member and refuses a matrix with two rows.
//! So such a member has a global beside it with the type that it should have, for the IR pass `restore_members`:
//!
//! ```glsl
//! struct T { mat2 m; };   // becomes   mat2 S1_m0; struct S1 { mat2x4 m0; };
//! ```

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::glsl::types::{Field, Scalar, Shape, Type};
use crate::lower::text::{Printer, printed};

#[derive(Default)]
pub(in crate::lower) struct Structs(FxHashMap<Type, String>);

/// Whether a member is a matrix that naga refuses in a struct, and so is printed as a larger one.
pub(in crate::lower) fn is_disguised(field: &Field) -> bool {
    field
        .ty
        .innermost()
        .shape()
        .is_some_and(|shape| shape.is_matrix() && (shape.rows == 2 || shape.scalar == Scalar::Half))
}

impl Printer<'_> {
    /// An opaque value is the number of its slot.
    pub fn type_name(&mut self, ty: &Type) -> String {
        match ty {
            Type::Error | Type::Void => "void".to_owned(),
            Type::Opaque(_) => "int".to_owned(),
            Type::Numeric(shape) => printed(*shape).to_string(),
            // naga reads dimensions from the innermost to the outermost.
            Type::Array(array) => format!("{}[{}]", self.type_name(&array.element), array.length.unwrap_or(1)),
            Type::Struct(_) => self.structs.0.get(ty).cloned().unwrap_or_else(|| self.declare_struct(ty)),
        }
    }

    fn declare_struct(&mut self, ty: &Type) -> String {
        let name = self.fresh("S");
        let mut text = format!("struct {name} {{");
        for (index, field) in ty.fields().iter().enumerate() {
            let mut member = self.type_name(&field.ty);
            if field.ty.is_array() || is_disguised(field) {
                self.declare_global(&format!("{member} {name}_m{index};"));
            }
            if let Some(shape) = field.ty.innermost().shape().filter(|_| is_disguised(field)) {
                member = self.type_name(
                    &field
                        .ty
                        .with_innermost(Shape { rows: 4, scalar: shape.scalar.max(Scalar::Float), ..shape }.into()),
                );
            }
            _ = write!(text, " {member} m{index};");
        }
        self.declare(&(text + " };"));
        self.structs.0.insert(ty.clone(), name.clone());
        name
    }
}
