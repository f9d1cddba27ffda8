//! Gathers, which naga's front end lacks. Each is a sample in a placeholder function, and four offsets are four gathers:
//!
//! ```glsl
//! textureGather(map, p, 2)   // becomes   placeholder1(p)
//! ```

use super::Call;
use super::lookup::Lookup;
use crate::glsl::builtins::Offset;
use crate::lower::Placeholder;
use crate::lower::storage::Sampled;
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub(super) fn gather_call(&mut self, call: Call<'_>, from: Sampled) -> Operand {
        let Call { form, values, arguments } = call;
        let last = arguments.len() - 1;
        let component =
            self.unit.constant(arguments[last]).filter(|_| form.component).map_or(0, |values| values[0].bits() as u8);
        let (mut lookup, at) = (self.lookup(call, from), last - usize::from(form.component));
        match form.offset {
            Offset::None => {}
            Offset::One => self.apply_offset(&mut lookup, &values[at], (arguments[at], 0)),
            Offset::Four => {
                let texels = [0, 1, 2, 3].map(|which| {
                    let mut lookup = lookup.clone();
                    self.apply_offset(&mut lookup, &values[at].nth(which), (arguments[at], which));
                    self.gather(&lookup, component).swizzle(&[3])
                });
                return Operand::construct(from.texture.scalar.vector(4), &texels);
            }
        }
        self.gather(&lookup, component)
    }

    pub(super) fn gather(&mut self, lookup: &Lookup, component: u8) -> Operand {
        self.wrapped_sample(lookup, Placeholder::Gather(component), 4)
    }
}
