//! Texture functions, reduced to the few forms that naga gets right. Most 1D, and all rectangle and buffer textures are 2D.
//!
//! ```glsl
//! texelFetch(line, i, 0)   // becomes   texelFetch(r0, ivec2(i, 0), 0)
//! ```

mod gather;
mod integer;
mod lookup;

use smallvec::SmallVec;

use crate::glsl::builtins::{Lod, Offset, Overload, TextureCall, TextureOp};
use crate::glsl::tree::{BinaryOp, ExprId, ExprKind};
use crate::glsl::types::{Dimension, Opaque, Scalar, Texture, Type};
use crate::lower::storage::Sampled;
use crate::lower::text::{Operand, Printer};
use crate::lower::{Placeholder, SystemValue};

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

/// A call of a texture function, with its arguments.
#[derive(Clone, Copy)]
struct Call<'c> {
    form: TextureCall,
    values: &'c [Operand],
    arguments: &'c [ExprId],
}

impl Printer<'_> {
    pub(super) fn texture(&mut self, form: TextureCall, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let &Type::Opaque(Opaque::Sampler(texture) | Opaque::Texture(texture)) = self.ty(arguments[0]) else {
            return self.broken_invariant("a texture function with no texture");
        };
        // `sampler2D(image, sampler)` is no value. Its sampler is evaluated first, in front of the other arguments.
        let (all, is_separate): (SmallVec<[ExprId; 8]>, _) = match self.unit[arguments[0]].kind {
            ExprKind::Construct(parts) => {
                (self.unit.arguments(parts).iter().rev().chain(&arguments[1..]).copied().collect(), true)
            }
            _ => (arguments.into(), false),
        };
        let (mut values, first) = (self.values(&all), usize::from(is_separate));
        let plain_dimension =
            matches!(texture.dimension, Dimension::D2 | Dimension::D3 | Dimension::Cube) && !texture.arrayed;
        let uses_each_once = form.op == TextureOp::Sample
            && plain_dimension
            && !form.projective
            && !texture.shadow
            && texture.scalar == Scalar::Float;
        if !uses_each_once || !(0..=first).all(|at| self.is_one_slot(all[at], &values[at])) {
            self.name_all(&mut values[first + 1..]);
        }
        let (call, result) = (Call { form, values: &values[first..], arguments }, &overload.result);
        let needs_sampler = is_separate && (matches!(form.op, TextureOp::Sample | TextureOp::Gather));
        self.with_slot((all[first], &values[first]), result, |this, slot| match needs_sampler {
            true => this.with_slot((all[0], &values[0]), result, |this, sampler_slot| {
                this.texture_access(call, Sampled { slot, sampler_slot, texture }, result)
            }),
            false => {
                let texture = Texture { shadow: texture.shadow && !is_separate, ..texture };
                this.texture_access(call, Sampled { slot, sampler_slot: slot, texture }, result)
            }
        })
    }

    /// The texel of an input attachment that the fragment is on.
    pub(super) fn subpass_load(&mut self, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let &Type::Opaque(Opaque::Subpass(texture)) = self.ty(arguments[0]) else {
            return self.broken_invariant("`subpassLoad` with no input attachment");
        };
        let mut values = self.values(arguments);
        self.name_all(&mut values[1..]);
        let at = self.system_value(SystemValue::FRAG_COORD).slice(0, 2).cast(Scalar::Int.vector(2));
        let sample = values.get(1).cloned().unwrap_or(Operand::int(0));
        self.with_slot((arguments[0], &values[0]), &overload.result, |this, slot| {
            let stored = this.bare_texture(Sampled { slot, sampler_slot: slot, texture });
            Operand::call(overload.result.clone(), "texelFetch", [&stored, &at, &sample])
        })
    }

    /// The stored texel for a named integer coordinate. A buffer texture is laid out in rows.
    pub(super) fn texel_coordinate(&self, texture: Texture, at: &Operand, stored_size: &Operand) -> Operand {
        let (size, text) = match (texture.dimension, texture.arrayed) {
            _ if self.stored(texture) == texture => return at.clone(),
            (Dimension::D1, false) => (2, format!("ivec2({at}, 0)")),
            (Dimension::D1, true) => (3, format!("ivec3({at}.x, 0, {at}.y)")),
            (Dimension::Buffer, _) => (2, format!("ivec2({at} % {stored_size}.x, {at} / {stored_size}.x)")),
            _ => return at.clone(),
        };
        Operand::formula(Scalar::Int.vector(size), text)
    }

    /// A depth texture gives one number, which GLSL reads as red. The IR pass `read_depth` looks for this form.
    fn texel_of(&self, from: Sampled, read: Operand) -> Operand {
        match self.reads_depth_as_color(from) {
            true => Operand::formula(read.ty.clone(), format!("vec4({read}.x, 0.0, 0.0, 1.0)")),
            false => read,
        }
    }

    fn texture_access(&mut self, call: Call<'_>, from: Sampled, result: &Type) -> Operand {
        match call.form.op {
            TextureOp::Size => {
                let level = call.values.get(1).cloned().unwrap_or(Operand::int(0));
                visible_size(from.texture, self.stored_size(from, &level))
            }
            TextureOp::Levels => self.level_count(from),
            TextureOp::Samples => {
                // The IR pass changes naga's last query, which for an array is that of the layers.
                let (stored, part) = (self.bare_texture(from), if from.texture.arrayed { ".z" } else { "" });
                let marks = self.resources.marks.clone();
                let name = self.placeholder(Placeholder::SampleCount, |name| {
                    format!("int {name}() {{ {marks} return textureSize({stored}){part}; }}")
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
        let size = self.stored(Texture { shadow: texture.shadow || self.reads_depth_as_color(from), ..texture });
        let size = size.size_components();
        let level = (texture.dimension != Dimension::Multisample).then_some(level);
        Operand::call(Scalar::Int.vector(size), "textureSize", [&stored].into_iter().chain(level))
    }

    /// The size without the layers, with as many components as a position has.
    fn extent(&mut self, from: Sampled, level: &Operand) -> Operand {
        let size = self.stored_size(from, level);
        match from.texture.dimension {
            Dimension::D3 => size,
            Dimension::Cube => size.swizzle(&[0, 0, 0]),
            _ => size.slice(0, self.stored(from.texture).dimension.coordinates()),
        }
    }

    fn fetch(&mut self, call: Call<'_>, from: Sampled) -> Operand {
        let (texture, mut at, zero) = (from.texture, call.values[1].clone(), Operand::int(0));
        if let (Offset::One, Some(offset)) = (call.form.offset, call.values.last()) {
            let shape = Scalar::Int.vector(texture.coordinates());
            let offset = if texture.arrayed { Operand::construct(shape, [offset, &zero]) } else { offset.clone() };
            at = self.temporary(&Operand::binary(shape, &at, BinaryOp::Add, &offset));
        }
        let at = {
            let size = self.stored_size(from, &zero);
            self.texel_coordinate(texture, &at, &size)
        };
        let level = if call.form.lod == Lod::Explicit { &call.values[2] } else { &zero };
        let texel = Operand::call(texture.scalar.vector(4), "texelFetch", [&self.bare_texture(from), &at, level]);
        self.texel_of(from, texel)
    }

    fn implicit_lod(&mut self, position: &Operand, extent: Operand) -> Operand {
        let position = self.named(position.clone());
        self.lod_of(&["dFdx", "dFdy"].map(|name| Operand::call(position.ty.clone(), name, [&position])), extent)
    }

    /// The level of detail for the gradients of a normalized position.
    fn lod_of(&mut self, gradients: &[Operand], extent: Operand) -> Operand {
        let shape = gradients[0].ty.shape().unwrap_or(Scalar::Float.vector(2));
        let (extent, wide) = (extent.slice(0, shape.rows).cast(shape), Scalar::Float.vector(shape.rows.max(2)));
        let padding = (wide != shape).then(|| Operand::float(0.0));
        let in_texels = |gradient| {
            Operand::construct(
                wide,
                [&Operand::binary(shape, gradient, BinaryOp::Multiply, &extent)].into_iter().chain(&padding),
            )
        };
        Operand::call(
            Type::FLOAT,
            self.prelude("level_of_detail", wide.rows),
            &gradients.iter().map(in_texels).collect::<Vec<_>>(),
        )
    }

    fn query_lod(&mut self, from: Sampled, position: &Operand) -> Operand {
        self.approximated(
            "`textureQueryLod` is computed from derivatives, as if the sampler had linear mipmap filtering \
             and no level limits",
        );
        let (extent, vec2) = (self.extent(from, &Operand::int(0)), Scalar::Float.vector(2));
        let lod = match from.texture.dimension {
            Dimension::Cube => {
                let on_face = Operand::call(vec2, self.prelude("cube_face", 3), [position]);
                self.implicit_lod(&on_face, extent)
            }
            _ => self.implicit_lod(position, extent),
        };
        let (lod, levels) = (self.temporary(&lod), self.level_count(from));
        Operand::formula(vec2, format!("vec2(clamp({lod}, 0.0, float({levels} - 1)), {lod})"))
    }
}
