//! Texture functions, reduced to the few forms that naga gets right. 1D, rectangle and buffer textures are 2D.
//!
//! ```glsl
//! texelFetch(line, i, 0)   // becomes   texelFetch(r0, ivec2(i, 0), 0)
//! ```

mod gather;
mod integer;
mod lookup;

use crate::glsl::builtins::{Lod, Offset, Overload, TextureCall, TextureOp};
use crate::glsl::tree::{BinaryOp, ExprId};
use crate::glsl::types::{Dimension, Opaque, Scalar, Texture, Type};
use crate::lower::Placeholder;
use crate::lower::storage::Sampled;
use crate::lower::text::{Operand, Printer};

/// What `textureSize` gives, from the size of the stored texture.
pub(super) fn visible_size(texture: Texture, stored: Operand) -> Operand {
    match (texture.dimension, texture.arrayed) {
        (Dimension::D1, false) => stored.slice(0, 1),
        (Dimension::D1, true) => stored.swizzle(&[0, 2]),
        (Dimension::Buffer, _) => {
            Operand::binary(Type::INT, &stored.swizzle(&[0]), BinaryOp::Multiply, &stored.swizzle(&[1]))
        }
        _ => stored,
    }
}

/// The stored texel for a named integer coordinate. A buffer texture is laid out in rows.
pub(super) fn texel_coordinate(texture: Texture, at: &Operand, stored_size: &Operand) -> Operand {
    let (size, text) = match (texture.dimension, texture.arrayed) {
        (Dimension::D1, false) => (2, format!("ivec2({at}, 0)")),
        (Dimension::D1, true) => (3, format!("ivec3({at}.x, 0, {at}.y)")),
        (Dimension::Buffer, _) => (2, format!("ivec2({at} % {stored_size}.x, {at} / {stored_size}.x)")),
        _ => return at.clone(),
    };
    Operand::formula(Scalar::Int.vector(size), text)
}

/// A call of a texture function, with its arguments.
#[derive(Clone, Copy)]
struct Call<'c> {
    form: TextureCall,
    values: &'c [Operand],
    arguments: &'c [ExprId],
}

impl Printer<'_> {
    pub(super) fn texture(&mut self, form: TextureCall, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let &Type::Opaque(Opaque::Sampler(texture)) = self.ty(arguments[0]) else {
            return self.broken_invariant("a texture function with no sampler");
        };
        let mut values = self.values(arguments);
        let slots = self.possible_slots(arguments[0], &values[0]);
        let plain_dimension =
            matches!(texture.dimension, Dimension::D2 | Dimension::D3 | Dimension::Cube) && !texture.arrayed;
        let uses_each_once = form.op == TextureOp::Sample
            && plain_dimension
            && !form.projective
            && !texture.shadow
            && texture.scalar == Scalar::Float;
        if !uses_each_once || slots.len() != 1 {
            self.name_all(&mut values[1..]);
        }
        let call = Call { form, values: &values, arguments };
        self.choose(&values[0], slots, &overload.result, |this, slot| {
            this.texture_access(call, Sampled { slot, texture }, &overload.result)
        })
    }

    fn texture_access(&mut self, call: Call<'_>, from: Sampled, result: &Type) -> Operand {
        match call.form.op {
            TextureOp::Size => {
                let level = call.values.get(1).cloned().unwrap_or(Operand::int(0));
                visible_size(from.texture, self.stored_size(from, &level))
            }
            TextureOp::Levels => self.level_count(from),
            TextureOp::Samples => {
                // Without the layers, naga makes just the one query that the IR pass changes.
                let stored = self.bare_texture(Sampled { texture: Texture { arrayed: false, ..from.texture }, ..from });
                let name = self.placeholder(Placeholder::SampleCount, |name| {
                    format!("int {name}() {{ return textureSize({stored}); }}")
                });
                Operand::call(Type::INT, name, [])
            }
            TextureOp::Fetch => self.fetch(call, from),
            TextureOp::QueryLod => self.query_lod(from, &call.values[1]),
            TextureOp::Gather => self.gather_call(call, from),
            TextureOp::Sample => self.sample_call(call, from, result),
        }
    }

    fn level_count(&mut self, from: Sampled) -> Operand {
        Operand::call(Type::INT, "textureQueryLevels", [&self.bare_texture(from)])
    }

    fn stored_size(&mut self, from: Sampled, level: &Operand) -> Operand {
        let (stored, texture) = (self.bare_texture(from), from.texture);
        let size = if texture.dimension == Dimension::D3 || texture.arrayed { 3 } else { 2 };
        let level = (texture.dimension != Dimension::Multisample).then_some(level);
        Operand::call(Scalar::Int.vector(size), "textureSize", [&stored].into_iter().chain(level))
    }

    /// The size without the layers, with as many components as a position has.
    fn extent(&mut self, from: Sampled, level: &Operand) -> Operand {
        let size = self.stored_size(from, level);
        match from.texture.dimension {
            Dimension::D3 => size,
            Dimension::Cube => size.swizzle(&[0, 0, 0]),
            _ => size.slice(0, 2),
        }
    }

    fn fetch(&mut self, call: Call<'_>, from: Sampled) -> Operand {
        let (texture, mut at, zero) = (from.texture, call.values[1].clone(), Operand::int(0));
        if let (Offset::One, Some(offset)) = (call.form.offset, call.values.last()) {
            let shape = Scalar::Int.vector(texture.coordinates());
            let offset = if texture.arrayed { Operand::construct(shape, [offset, &zero]) } else { offset.clone() };
            at = self.temporary(&Operand::binary(shape, &at, BinaryOp::Add, &offset));
        }
        let at = texel_coordinate(texture, &at, &self.stored_size(from, &zero));
        let level = if call.form.lod == Lod::Explicit { &call.values[2] } else { &zero };
        Operand::call(texture.scalar.vector(4), "texelFetch", [&self.bare_texture(from), &at, level])
    }

    fn implicit_lod(&mut self, position: &Operand, extent: Operand) -> Operand {
        let shape = position.ty.shape().unwrap_or(Scalar::Float.vector(2));
        let texels = self.temporary(&Operand::binary(shape, position, BinaryOp::Multiply, &extent.cast(shape)));
        let gradients = ["dFdx", "dFdy"].map(|name| Operand::call(shape, name, [&texels]));
        Operand::call(Type::FLOAT, self.prelude("level_of_detail", shape.rows), &gradients)
    }

    fn query_lod(&mut self, from: Sampled, position: &Operand) -> Operand {
        self.approximated(
            "`textureQueryLod` is computed from derivatives, as if the sampler had linear mipmap filtering \
             and no level limits",
        );
        let (extent, vec2) = (self.extent(from, &Operand::int(0)), Scalar::Float.vector(2));
        let lod = match from.texture.dimension {
            Dimension::D1 => self.implicit_lod(&Operand::construct(vec2, [position, &Operand::float(0.0)]), extent),
            Dimension::Cube => {
                let on_face = Operand::call(vec2, self.prelude("cube_face", 3), [position]);
                self.implicit_lod(&on_face, extent.slice(0, 2))
            }
            _ => self.implicit_lod(position, extent),
        };
        let (lod, levels) = (self.temporary(&lod), self.level_count(from));
        Operand::formula(vec2, format!("vec2(clamp({lod}, 0.0, float({levels} - 1)), {lod})"))
    }
}
