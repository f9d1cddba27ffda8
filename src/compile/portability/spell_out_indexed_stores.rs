//! FXC, the older compiler of Direct3D 12, cannot store to a part of a vector or a matrix that is chosen at run time.
//!
//! ```text
//! v[i] = x;    ->    if (i == 0) v.x = x; if (i == 1) v.y = x;
//! ```

use naga::front::Typifier;
use naga::{AddressSpace, Arena, BinaryOperator, Expression, Literal, Module, Scalar, Statement, TypeInner};

use super::ir::{Append, Value, edit_functions, edit_statements, settle, types_in, when};

pub(super) fn run(module: &mut Module) {
    edit_functions(module, |module, function| {
        let Some(types) = types_in(module, function) else { return };
        let (mut speller, mut changed) = (Speller { module, types, expressions: &mut function.expressions }, false);
        edit_statements(&mut function.body, &mut |statement| {
            let Statement::Store { pointer, value } = *statement else { return };
            let places = speller.places(pointer);
            if places.iter().any(|place| !place.choices.is_empty()) {
                let stores: Vec<_> = places.into_iter().map(|place| speller.store(place, value)).collect();
                (*statement, changed) = (Statement::Block(stores.into()), true);
            }
        });
        if changed {
            settle(function);
        }
    });
}

/// One of the places that a pointer may point at.
#[derive(Clone)]
struct Place {
    /// A pointer that FXC can follow, and the constant indices that lead on from it.
    root: Value,
    path: Vec<u32>,
    /// The run-time indices, with the values for which this is the place.
    choices: Vec<(Value, u32)>,
}

struct Speller<'s> {
    module: &'s Module,
    types: Typifier,
    expressions: &'s mut Arena<Expression>,
}

impl Speller<'_> {
    /// How many parts the vector or matrix behind a pointer has. A buffer is addressed by bytes, so it needs no help.
    fn parts(&self, pointer: Value) -> Option<u32> {
        let pointer = self.types.get(pointer, &self.module.types);
        let size = match *pointer {
            TypeInner::ValuePointer { size, .. } => size?,
            TypeInner::Pointer { base, .. } => match self.module.types[base].inner {
                TypeInner::Vector { size, .. } | TypeInner::Matrix { columns: size, .. } => size,
                _ => return None,
            },
            _ => return None,
        };
        (!matches!(pointer.pointer_space(), Some(AddressSpace::Storage { .. }))).then_some(size as u32)
    }

    fn places(&self, pointer: Value) -> Vec<Place> {
        let step = |place: &Place, index, choice: Option<Value>| {
            let mut place = place.clone();
            place.path.push(index);
            place.choices.extend(choice.map(|choice| (choice, index)));
            place
        };
        match self.expressions[pointer] {
            Expression::AccessIndex { base, index } if self.parts(base).is_some() => {
                self.places(base).iter().map(|place| step(place, index, None)).collect()
            }
            Expression::Access { base, index } if self.parts(base).is_some() => {
                let count = self.parts(base).unwrap_or(0);
                let (parts, choice) = match self.expressions[index] {
                    Expression::Literal(Literal::I32(part)) if (part as u32) < count => {
                        (part as u32..part as u32 + 1, None)
                    }
                    _ => (0..count, Some(index)),
                };
                let each = |place| parts.clone().map(move |part| step(place, part, choice));
                self.places(base).iter().flat_map(each).collect()
            }
            _ => vec![Place { root: pointer, path: Vec::new(), choices: Vec::new() }],
        }
    }

    fn store(&mut self, place: Place, value: Value) -> Statement {
        let expressions = &mut *self.expressions;
        let follow = |base, index| expressions.add(Expression::AccessIndex { base, index });
        let store = Statement::Store { pointer: place.path.into_iter().fold(place.root, follow), value };
        place.choices.into_iter().fold(store, |store, (index, part)| {
            let index = expressions.add(Expression::As { expr: index, target: Scalar::U32 });
            let part = expressions.literal(Literal::U32(part));
            when(expressions.binary(index, BinaryOperator::Equal, part), vec![store])
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::run;

    #[test]
    fn spells_out_vectors_and_matrices() {
        let module = parse(
            "layout(location = 0) flat in int i; layout(location = 0) out vec2 o;
            void main() { mat2 m[3]; o[i] = 1.0; m[i][i][1] = 2.0; }",
        );
        assert_snapshot!(before_and_after(run, module));
    }

    #[test]
    fn leaves_arrays_and_buffers() {
        assert_unchanged(
            run,
            "layout(location = 0) flat in int i; layout(binding = 0) buffer B { vec4 v; };
            void main() { vec2 a[3]; a[i].x = 1.0; v[i] = 2.0; }",
        );
    }
}
