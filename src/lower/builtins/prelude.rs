//! Functions that are written in GLSL, in `shaders/prelude/`, and declared for each size that is used.

use crate::glsl::types::Scalar;
use crate::lower::text::{Once, Printer};

macro_rules! prelude {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!("../../../shaders/prelude/", $name, ".glsl")))),*] };
}

/// Each file defines a function of its own name. `genF`, `genI`, `genU` and `genB` stand for types of one size.
const PRELUDE: &[(&str, &str)] = prelude!(
    "add_carry" "cube_face" "from_bits" "interpolate_at" "inverse_rows2" "inverse_rows3" "inverse_rows4"
    "level_of_detail" "multiply_extended" "split_exponent" "split_whole" "subtract_borrow" "wrap_texel"
);

impl Printer<'_> {
    /// Declares a prelude function for vectors of `size`, and gives its name.
    pub fn prelude(&mut self, name: &'static str, size: u8) -> &'static str {
        if !self.first_use(Once::Prelude(name, Scalar::Float.vector(size).into())) {
            return name;
        }
        let Some(&(_, template)) = PRELUDE.iter().find(|entry| entry.0 == name) else {
            self.broken_invariant(&format!("`{name}`, which is not in the prelude"));
            return name;
        };
        let generics = [("genF", Scalar::Float), ("genI", Scalar::Int), ("genU", Scalar::Uint), ("genB", Scalar::Bool)];
        let instantiate =
            |text: String, (generic, scalar): (_, Scalar)| text.replace(generic, &scalar.vector(size).to_string());
        self.declare(&generics.into_iter().fold(template.to_owned(), instantiate));
        name
    }
}
