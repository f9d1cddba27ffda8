//! The words of doubles, for the functions that work on their bits. `shaders/prelude` can call these:
//!
//! ```glsl
//! genU low_words(genF x);   genU high_words(genF x);   genF from_words(genU low, genU high);
//! ```

use crate::glsl::types::{Scalar, Shape};
use crate::lower::text::{Once, Operand, Printer, emit};

impl Printer<'_> {
    pub(super) fn declare_double_words(&mut self, vector: Shape) {
        if !self.first_use(Once::Prelude("words", vector.into())) {
            return;
        }
        let (words, pair) = (vector.of(Scalar::Uint), Scalar::Uint.vector(2));
        for (name, word) in [("low_words", 0), ("high_words", 1)] {
            self.helper_function(format!("{words} {name}({vector} x)"), |this| {
                let parts = Operand::variable(vector, "x").components();
                let parts: Vec<Operand> = parts.iter().map(|part| this.bitcast(part, pair).swizzle(&[word])).collect();
                emit!(this, "return {};", Operand::construct(words, &parts));
            });
        }
        self.helper_function(format!("{vector} from_words({words} low, {words} high)"), |this| {
            let [low, high] = ["low", "high"].map(|name| Operand::variable(words, name).components());
            let join = |(low, high)| this.bitcast(&Operand::construct(pair, [low, high]), Scalar::Double.vector(1));
            let parts: Vec<Operand> = low.iter().zip(&high).map(join).collect();
            emit!(this, "return {};", Operand::construct(vector, &parts));
        });
    }
}
