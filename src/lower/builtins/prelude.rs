//! Functions that are written in GLSL, in `shaders/prelude/`, and declared for each size that is used.

use crate::glsl::types::{Scalar, Shape};
use crate::lower::text::{Once, Printer};

macro_rules! prelude {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../shaders/prelude/", $name, ".glsl")))),*] };
}

/// Each file defines a function of its own name. `genF`, `genI`, `genU` and `genB` stand for types of one size, and
/// `genM` for the square matrix. `genF` and `genM` are made of `real`. One whose name ends in `64` is for doubles. One that
/// ends in `16` is for 16-bit floats, and can call the plain one with `genW`.
const PRELUDE: &[(&str, &str)] = prelude!(
    "add_carry" "ballot_below" "ballot_count" "ballot_highest" "ballot_lowest"
    "cube_face" "floored_remainder" "from_bits" "interpolate_at" "inverse_rows2" "inverse_rows3" "inverse_rows4"
    "level_of_detail" "magnitude64" "multiply_extended" "pin" "pin64" "refract_doubles" "split_exponent" "split_exponent16" "split_exponent64"
    "split_whole" "split_whole16" "split_whole64" "subtract_borrow" "wrap_texel" "wrap_to_uint"
);

impl Printer<'_> {
    /// Declares a prelude function for vectors of `size`, and gives its name.
    pub fn prelude(&mut self, name: &'static str, size: u8) -> &'static str {
        self.prelude_for(name, Scalar::Float.vector(size))
    }

    /// The same for vectors that may hold other reals than `float`.
    pub fn prelude_for(&mut self, name: &'static str, vector: Shape) -> &'static str {
        let vector = if vector.scalar.is_real() { vector } else { vector.of(Scalar::Float) };
        if !self.first_use(Once::Prelude(name, vector.into())) {
            return name;
        }
        let Some(&(_, template)) = PRELUDE.iter().find(|entry| entry.0 == name) else {
            self.broken_invariant(&format!("`{name}`, which is not in the prelude"));
            return name;
        };
        if name.ends_with("64") {
            self.declare_double_words(vector);
        } else if let Some(wider) = name.strip_suffix("16") {
            self.prelude(wider, vector.rows);
        }
        let generics = [
            ("genF", vector),
            ("genM", Shape { columns: vector.rows, ..vector }),
            ("genW", vector.of(Scalar::Float)),
            ("genI", vector.of(Scalar::Int)),
            ("genU", vector.of(Scalar::Uint)),
            ("genB", vector.of(Scalar::Bool)),
            ("real", vector.scalar.vector(1)),
        ];
        let instantiate = |text: String, (generic, shape): (_, Shape)| text.replace(generic, &shape.to_string());
        self.declare(&generics.into_iter().fold(template.to_owned(), instantiate));
        name
    }
}
