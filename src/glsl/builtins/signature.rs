//! Expands the signature notation of the function table.
//!
//! Signatures are separated by `;` and read `result(parameter,…)`. `>` marks an `out` parameter and `&` an `inout`
//! one. Besides GLSL's own type names there are generic ones, which vary together:
//!
//! | name | stands for |
//! | --- | --- |
//! | `F` `I` `U` `B` | a scalar or vector of float, int, uint or bool |
//! | `D` `L` `UL` | the same of double, `int64_t` or `uint64_t` |
//! | `vF` `vI` `vU` `vB` | only a vector |
//! | `M`, `Mt`, `Mc`, `Mr` | any matrix, its transpose, its column and its row |
//! | `Q` | a square matrix |
//!
//! A signature that ends in `+` also exists with double in place of float. [`other_sizes`] says which exist
//! for 16-bit floats and 64-bit integers.

use super::functions::Row;
use super::{Breadth, Builtin, Overload};
use crate::glsl::language::{Gate, gate};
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
        "D" => vector(Scalar::Double),
        "L" => vector(Scalar::Int64),
        "UL" => vector(Scalar::Uint64),
        "B" | "vB" => vector(Scalar::Bool),
        "M" | "Q" => size.into(),
        "Mt" => size.transposed().into(),
        "Mr" => size.transposed().column().into(),
        _ => Type::from_name(name).unwrap_or(Type::Error),
    }
}

/// Whether a function also takes 16-bit floats, and 64-bit integers.
fn other_sizes(function: Builtin) -> (bool, bool) {
    use Builtin::*;
    match function {
        Abs | Sign | Min | Max | Clamp | Mix | Compare(_) | Median | Subgroup(_) => (true, true),
        BitCast | Noise | InterpolateAtOffset => (false, false),
        _ => (true, false),
    }
}

/// A signature with one scalar type in place of another.
#[derive(Clone, Copy)]
struct Variant {
    from: Scalar,
    to: Scalar,
    gate: Gate,
}

fn variants(row: &Row, signature: &str, breadth: Breadth, mentions: impl Fn(&[&str]) -> bool) -> Vec<Variant> {
    let (halves, longs) = if breadth == Breadth::All { other_sizes(row.function) } else { (false, false) };
    let (has_doubles, has_floats) = (signature.ends_with('+'), mentions(&["F", "vF"]));
    let variant = |exists: bool, from, to, gate| {
        // Only an extension brings the row, and the argument's own type proves the rest.
        let gate = if row.gate.is_extension_only() { row.gate } else { gate };
        exists.then_some(Variant { from, to, gate })
    };
    let all = [
        variant(true, Scalar::Float, Scalar::Float, row.gate),
        variant(has_doubles, Scalar::Float, Scalar::Double, gate::FP64),
        variant(halves && (has_doubles || has_floats), Scalar::Float, Scalar::Half, gate::FLOAT16),
        variant(longs && !has_floats && mentions(&["I", "vI"]), Scalar::Int, Scalar::Int64, gate::INT64),
        variant(longs && !has_floats && mentions(&["U", "vU"]), Scalar::Uint, Scalar::Uint64, gate::INT64),
    ];
    all.into_iter().flatten().collect()
}

pub(super) fn expand(row: &Row, breadth: Breadth, overloads: &mut Vec<Overload>) {
    for signature in row.signatures.split(';') {
        let words: Vec<&str> = signature.split(['(', ',', ')', '+', ' ']).filter(|word| !word.is_empty()).collect();
        let mentions = |names: &[&str]| words.iter().any(|word| names.contains(&word.trim_start_matches(['>', '&'])));
        let all_sizes =
            (1..=4).flat_map(|columns| (1..=4).map(move |rows| Shape { scalar: Scalar::Float, columns, rows }));
        let sizes = all_sizes.filter(|size| match (size.columns, size.rows) {
            (columns, rows) if mentions(&["Q"]) => columns > 1 && columns == rows,
            (columns, rows) if mentions(&["M"]) => columns > 1 && rows > 1,
            (columns, rows) if mentions(&["vF", "vI", "vU", "vB"]) => columns == 1 && rows > 1,
            (columns, rows) => columns == 1 && (rows == 1 || mentions(&["F", "I", "U", "B", "D", "L", "UL"])),
        });
        let variants = variants(row, signature, breadth, mentions);
        // The number of an invocation keeps its type.
        let varies = |word: &str| !(matches!(row.function, Builtin::Subgroup(_)) && word == "uint");
        for (size, variant) in sizes.flat_map(|size| variants.iter().map(move |variant| (size, variant))) {
            let ty = |word: &str| match instantiate(word.trim_start_matches(['>', '&']), size) {
                Type::Numeric(shape) if shape.scalar == variant.from && varies(word) => shape.of(variant.to).into(),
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
                gate: variant.gate,
                stages: row.stages,
            });
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::glsl::builtins::{Breadth, function_names, overloads};

    #[test]
    fn every_name_has_overloads_with_known_types() {
        for name in function_names() {
            assert!(!overloads(name, Breadth::All).is_empty(), "{name}");
            for overload in overloads(name, Breadth::All) {
                let mut types = overload.parameters.iter().map(|parameter| &parameter.ty).chain([&overload.result]);
                assert!(types.all(|ty| !ty.is_error()), "{name}");
            }
        }
    }
}
