//! Image functions. A 1D or buffer image is a 2D one, and a cube image is an array of 2D faces.
//!
//! ```glsl
//! imageStore(line, i, v)   // becomes   if (/* inside */) { imageStore(r0, ivec2(i, 0), v); }
//! ```

use super::texture::visible_size;
use crate::glsl::builtins::{AtomicOp, Builtin, Overload};
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Dimension, Opaque, Scalar, Texture, Type};
use crate::lower::Placeholder;
use crate::lower::text::{Operand, Printer, emit};

impl Printer<'_> {
    pub(super) fn image(&mut self, id: ExprId, overload: &Overload, arguments: &[ExprId]) -> Operand {
        let &Type::Opaque(Opaque::Image(texture)) = self.ty(arguments[0]) else {
            return self.broken_invariant("an image function with no image");
        };
        if texture.dimension == Dimension::Multisample {
            return self.unsupported("multisampled images");
        }
        let function = overload.function;
        let is_atomic = matches!(function, Builtin::ImageAtomic(_));
        if is_atomic && (self.body.unused_result != Some(id) || function == Builtin::ImageAtomic(AtomicOp::CompareSwap))
        {
            return self.unsupported(&format!("reading the result of `{}`", overload.name));
        }
        if is_atomic && texture.scalar == Scalar::Float && function != Builtin::ImageAtomic(AtomicOp::Exchange) {
            return self.unsupported("atomic arithmetic on an image of floats");
        }
        let mut values = self.values(arguments);
        self.name_all(&mut values[1..]);
        let ty = if is_atomic { &Type::Void } else { &overload.result };
        self.with_slot((arguments[0], &values[0]), ty, |this, slot| {
            this.image_access(function, slot, texture, &values[1..])
        })
    }

    fn image_access(&mut self, function: Builtin, slot: u32, texture: Texture, values: &[Operand]) -> Operand {
        let (id, image) = self.image_handle(slot, texture);
        let coordinates = Scalar::Int.vector(self.stored(texture).coordinates().min(3));
        let size = Operand::call(coordinates, "imageSize", [&image]);
        if function == Builtin::ImageSize {
            return match (texture.dimension, texture.arrayed) {
                (Dimension::Cube, false) => size.slice(0, 2),
                (Dimension::Cube, true) => Operand::formula(coordinates, format!("{size} / ivec3(1, 1, 6)")),
                _ => visible_size(texture, size),
            };
        }
        let (at, texel) = (self.texel_coordinate(texture, &values[0], &size), texture.scalar.vector(4));
        let resource = &mut self.lowered[id];
        resource.read |= function == Builtin::ImageLoad;
        resource.written |= function != Builtin::ImageLoad;
        match function {
            Builtin::ImageLoad => Operand::call(texel, "imageLoad", [&image, &at]),
            Builtin::ImageStore | Builtin::ImageAtomic(AtomicOp::Exchange) => {
                // OpenGL ignores a store outside the image; wgpu may move it to the edge.
                let unsigned = coordinates.of(Scalar::Uint);
                let inside = match coordinates.is_scalar() {
                    true => format!("uint({at}) < uint({size})"),
                    false => format!("all(lessThan({unsigned}({at}), {unsigned}({size})))"),
                };
                emit!(self, "if ({inside}) {{ imageStore({image}, {at}, {}); }}", values[1].clone().cast(texel));
                Operand::nothing()
            }
            Builtin::ImageAtomic(op) => {
                resource.atomic = true;
                let marks = self.resources.marks.clone();
                let name = self.placeholder(Placeholder::ImageAtomic(op), |name| {
                    let parameters = format!("const {coordinates} at, const {} value", texture.scalar.name());
                    format!("void {name}({parameters}) {{ {marks} imageStore({image}, at, {texel}(value)); }}")
                });
                self.run(&Operand::call(Type::Void, name, [&at, &values[1]]))
            }
            _ => self.broken_invariant("an image function that it does not know"),
        }
    }
}
