//! Lookups in integer textures, which wgpu cannot sample. The nearest texel is fetched, with the sampler's address
//! modes and last level from the uniform block:
//!
//! ```glsl
//! texture(ids, p)   // becomes   texelFetch(r0, wrap_texel(ivec2(floor(p * size)), size, u.addressing0.xy), level)
//! ```

use super::lookup::Lookup;
use crate::glsl::builtins::Lod;
use crate::glsl::tree::BinaryOp;
use crate::glsl::types::{Dimension, Scalar, Type};
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    pub(super) fn sample_integer(&mut self, lookup: Lookup) -> Operand {
        let (from, shape) = (lookup.from, lookup.shape());
        let base_extent = self.extent(from, &Operand::int(0));
        if from.texture.dimension == Dimension::Cube {
            return self.sample_integer_cube(&lookup, &base_extent);
        }
        let lod = self.level_of_detail(&lookup, base_extent);
        let (stored, levels) = (self.bare_texture(from), self.level_count(from));
        let addressing = self.addressing(from.slot);
        let level = format!("clamp(int(ceil({lod} - 0.5)), 0, min({addressing}.w, {levels} - 1))");
        let level = self.temporary(&Operand::formula(Type::INT, level));
        let (extent, texels) = (self.extent(from, &level), shape.of(Scalar::Int));
        let offset = lookup.offset.unwrap_or(Operand::int(0));
        let texel = format!("{texels}(floor({} * {shape}({extent}))) + {offset}", lookup.position);
        let arguments = [Operand::formula(texels, texel), extent, addressing.slice(0, shape.rows)];
        let mut at = Operand::call(texels, self.prelude("wrap_texel", shape.rows), &arguments);
        if let Some(layer) = &lookup.layer {
            let size = self.stored_size(from, &Operand::int(0));
            at = Operand::formula(Scalar::Int.vector(3), format!("ivec3({at}, clamp(int({layer}), 0, {size}.z - 1))"));
        }
        Operand::call(from.texture.scalar.vector(4), "texelFetch", [&stored, &at, &level])
    }

    /// The address mode for each axis, and the last level.
    fn addressing(&mut self, slot: u32) -> Operand {
        let shape = Scalar::Int.vector(4);
        if !self.stage.is_vulkan() {
            return self.uniform_member(shape.into(), format_args!("addressing{slot}"));
        }
        self.approximated(
            "wgpu cannot sample an integer texture, so the nearest texel is read and the edge is clamped",
        );
        self.temporary(&Operand::construct(shape, &[0, 0, 0, i32::MAX].map(Operand::int)))
    }

    /// A cube cannot be fetched from, but it can be gathered from.
    fn sample_integer_cube(&mut self, lookup: &Lookup, extent: &Operand) -> Operand {
        self.approximated("integer cube maps are read at level 0 only");
        self.prelude("cube_face", 3);
        let nearest = Operand::call(Type::INT, "nearest_gathered", [&lookup.position, &extent.swizzle(&[0])]);
        let nearest = self.temporary(&nearest);
        let components = [0, 1, 2, 3].map(|component| {
            let gathered = self.gather(lookup, component);
            self.temporary(&gathered).index(&nearest)
        });
        Operand::construct(lookup.from.texture.scalar.vector(4), &components)
    }

    fn level_of_detail(&mut self, lookup: &Lookup, base_extent: Operand) -> Operand {
        match (lookup.lod, lookup.lod_arguments.as_slice()) {
            (Lod::Explicit, [level]) => level.clone(),
            (Lod::Gradient, gradients) => self.lod_of(gradients, base_extent),
            (_, bias) => {
                let lod = self.implicit_lod(&lookup.position, base_extent);
                bias.iter().fold(lod, |lod, bias| Operand::binary(Type::FLOAT, &lod, BinaryOp::Add, bias))
            }
        }
    }
}
