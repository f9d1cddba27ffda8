//! Expands the signature notation of the function table.
//!
//! Signatures are separated by `;` and read `result(parameter,…)`. `>` marks an `out` parameter and `&` an `inout`
//! one. Besides GLSL's own type names there are generic ones, which vary together:
//!
//! | name | stands for |
//! | --- | --- |
//! | `F` `I` `U` `B` | a scalar or vector of float, int, uint or bool |
//! | `vF` `vI` `vU` `vB` | the same, but only a vector |
//! | `M`, `Mt`, `Mc`, `Mr` | any matrix, its transpose, its column and its row |
//! | `Q` | a square matrix |
//!
//! A signature that ends in `+` also exists with double in place of float.

use super::Overload;
use super::functions::Row;
use crate::glsl::language::gate;
use crate::glsl::tree::{Direction, Parameter};
use crate::glsl::types::{Qualifiers, Scalar, Shape, Type};

pub(super) fn parameter(ty: impl Into<Type>) -> Parameter {
    Parameter { ty: ty.into(), direction: Direction::In, qualifiers: Qualifiers::default() }
}

fn instantiate(name: &str, size: Shape) -> Type {
    let vector = |scalar: Scalar| scalar.vector(size.rows).into();
    match name {
        "F" | "vF" | "Mc" => vector(Scalar::Float),
        "I" | "vI" => vector(Scalar::Int),
        "U" | "vU" => vector(Scalar::Uint),
        "B" | "vB" => vector(Scalar::Bool),
        "M" | "Q" => size.into(),
        "Mt" => size.transposed().into(),
        "Mr" => size.transposed().column().into(),
        _ => Type::from_name(name).unwrap_or(Type::Error),
    }
}

pub(super) fn expand(row: &Row, overloads: &mut Vec<Overload>) {
    for signature in row.signatures.split(';') {
        let words: Vec<&str> = signature.split(['(', ',', ')', '+', ' ']).filter(|word| !word.is_empty()).collect();
        let mentions = |names: &[&str]| words.iter().any(|word| names.contains(&word.trim_start_matches(['>', '&'])));
        let all_sizes =
            (1..=4).flat_map(|columns| (1..=4).map(move |rows| Shape { scalar: Scalar::Float, columns, rows }));
        let sizes = all_sizes.filter(|size| match (size.columns, size.rows) {
            (columns, rows) if mentions(&["Q"]) => columns > 1 && columns == rows,
            (columns, rows) if mentions(&["M"]) => columns > 1 && rows > 1,
            (columns, rows) if mentions(&["vF", "vI", "vU", "vB"]) => columns == 1 && rows > 1,
            (columns, rows) => columns == 1 && (rows == 1 || mentions(&["F", "I", "U", "B"])),
        });
        let reals = if signature.ends_with('+') { &[Scalar::Float, Scalar::Double][..] } else { &[Scalar::Float] };
        for (size, &real) in sizes.flat_map(|size| reals.iter().map(move |real| (size, real))) {
            let ty = |word: &str| match instantiate(word.trim_start_matches(['>', '&']), size) {
                Type::Numeric(shape) if shape.scalar == Scalar::Float => shape.of(real).into(),
                other => other,
            };
            let parameters = words[1..].iter().map(|word| {
                let direction = match word.as_bytes()[0] {
                    b'>' => Direction::Out,
                    b'&' => Direction::InOut,
                    _ => Direction::In,
                };
                Parameter { direction, ..parameter(ty(word)) }
            });
            overloads.push(Overload {
                function: row.function,
                name: row.name,
                parameters: parameters.collect(),
                result: ty(words[0]),
                gate: if real == Scalar::Double { gate::FP64 } else { row.gate },
                stages: row.stages,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::glsl::builtins::{function_names, overloads};

    #[test]
    fn every_name_has_overloads_with_known_types() {
        for name in function_names() {
            assert!(!overloads(name).is_empty(), "{name}");
            for overload in overloads(name) {
                let mut types = overload.parameters.iter().map(|parameter| &parameter.ty).chain([&overload.result]);
                assert!(types.all(|ty| !ty.is_error()), "{name}");
            }
        }
    }
}
