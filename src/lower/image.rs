//! Image functions. A 1D or buffer image is a 2D one, and a cube image is an array of 2D faces.

use super::Placeholder;
use super::printer::{Printer, emit};
use super::texture::{texel_coordinate, visible_size};
use crate::glsl::builtins::{AtomicOp, Builtin, Overload};
use crate::glsl::tree::ExprId;
use crate::glsl::types::{Dimension, Opaque, Scalar, Texture, Type};

impl Printer<'_> {
    pub(super) fn image(&mut self, id: ExprId, overload: &Overload, arguments: &[ExprId]) -> String {
        let &Type::Opaque(Opaque::Image(texture)) = self.ty(arguments[0]) else { return String::new() };
        let (result, function) = (&overload.result, overload.function);
        if texture.dimension == Dimension::Multisample {
            self.unsupported("multisampled images");
            return String::new();
        }
        let is_atomic = matches!(function, Builtin::ImageAtomic(_));
        if is_atomic && (self.unused_result != Some(id) || function == Builtin::ImageAtomic(AtomicOp::CompareSwap)) {
            self.unsupported(&format!("reading the result of `{}`", overload.name));
            return String::new();
        }
        let mut texts = self.values(arguments);
        for (text, &argument) in texts.iter_mut().zip(arguments).skip(1) {
            *text = self.named(self.ty(argument), std::mem::take(text));
        }
        let ty = if is_atomic { &Type::Void } else { result };
        self.choose(&texts[0], self.possible_slots(arguments[0], &texts[0]), ty, |this, slot| {
            let binding = this.image_binding(slot, texture);
            let size = format!("imageSize(r{binding})");
            if function == Builtin::ImageSize {
                return this.image_size(texture, &size);
            }
            let at = texel_coordinate(texture, &texts[1], &size);
            let resource = &mut this.lowered.resources[binding];
            resource.read |= function == Builtin::ImageLoad;
            resource.written |= function != Builtin::ImageLoad;
            match function {
                Builtin::ImageLoad => return format!("imageLoad(r{binding}, {at})"),
                Builtin::ImageStore | Builtin::ImageAtomic(AtomicOp::Exchange) => {
                    // OpenGL ignores a store outside the image; wgpu may move it to the edge.
                    let unsigned = Scalar::Uint.vector(stored_coordinates(texture));
                    let inside = format!("all(lessThan({unsigned}({at}), {unsigned}({size})))");
                    let value = format!("{}({})", texture.scalar.vector(4), texts[2]);
                    emit!(this, "if ({inside}) {{ imageStore(r{binding}, {at}, {value}); }}");
                }
                Builtin::ImageAtomic(op) => {
                    resource.atomic = true;
                    let (coordinate, scalar) = (Scalar::Int.vector(stored_coordinates(texture)), texture.scalar);
                    let name = this.placeholder(Placeholder::ImageAtomic(op), |name| {
                        let body = format!("imageStore(r{binding}, at, {}(value));", scalar.vector(4));
                        format!("void {name}(const {coordinate} at, const {} value) {{ {body} }}", scalar.name())
                    });
                    emit!(this, "{name}({at}, {});", texts[2]);
                }
                _ => {}
            }
            String::new()
        })
    }

    fn image_size(&mut self, texture: Texture, stored: &str) -> String {
        match (texture.dimension, texture.arrayed) {
            (Dimension::Cube, false) => format!("{stored}.xy"),
            (Dimension::Cube, true) => format!("({stored} / ivec3(1, 1, 6))"),
            _ => visible_size(texture, stored),
        }
    }
}

fn stored_coordinates(texture: Texture) -> u8 {
    if texture.arrayed || texture.dimension.coordinates() == 3 { 3 } else { 2 }
}
