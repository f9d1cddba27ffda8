//! Variables in buffers. A buffer is printed as an array of words, and each access computes its own offset, so the
//! host's bytes are true std140 or std430 whatever naga or WGSL would make of the type:
//!
//! ```glsl
//! layout(row_major) uniform B { bool on; mat2 m; };   // becomes   uniform B { uvec4 d[3]; } r0;
//! m                                                   // becomes   transpose(mat2(uintBitsToFloat(r0.d[1].xy), …))
//! ```

use super::{Backing, Element, Subscript, View, WORD, WordArray};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::types::{Scalar, Shape, Type};
use crate::lower::GlobalName;
use crate::lower::text::{Once, Operand, Printer};

/// Longer arrays are copied by a loop.
const MOST_UNROLLED: u32 = 8;

fn long_array(view: &View) -> Option<u32> {
    view.ty.as_array()?.length.filter(|&length| length > MOST_UNROLLED && view.element_kind() != Element::Member)
}

impl Printer<'_> {
    /// Gives `access` the array that the view is in. For an array of blocks, that may be one of several.
    pub fn with_words(
        &mut self,
        view: &View,
        writes: bool,
        ty: &Type,
        mut access: impl FnMut(&mut Self, &WordArray) -> Operand,
    ) -> Operand {
        let (id, element, which) = match &view.backing {
            Backing::Array(array) => return access(self, array),
            Backing::Block(id, element, which) => (*id, *element, which),
        };
        let mut in_block = |this: &mut Self, block| {
            let resource = this.block_resource(id, block, writes);
            access(this, &WordArray::in_block(GlobalName::Resource(resource), element))
        };
        if self.binding_array_length(id).is_some() {
            return self.with_element(id, which.in_units(1), |this| in_block(this, 0));
        }
        let blocks = which.known().map_or(0..self.stage[id].variable.ty.flat_length(), |block| block..block + 1);
        self.choose(&which.in_units(1), blocks.collect(), ty, in_block)
    }

    fn load_numeric(&mut self, array: &WordArray, view: &View, shape: Shape) -> Operand {
        if !shape.is_matrix() {
            return self.load_vector(array, view, shape, 0);
        }
        let (stored, stride) = (view.layout.stored(shape), view.layout.matrix_stride(shape));
        let vectors: Vec<Operand> = (0..u32::from(stored.columns))
            .map(|at| self.load_vector(array, view, stored.column(), at * stride))
            .collect();
        let matrix = Operand::construct(stored, &vectors);
        if view.layout.row_major { self.transposed(matrix, shape) } else { matrix }
    }

    /// naga has no `transpose` of 16-bit floats.
    fn transposed(&mut self, matrix: Operand, result: Shape) -> Operand {
        let wide = if result.scalar == Scalar::Half { result.of(Scalar::Float) } else { result };
        let matrix = self.construct_numeric(wide.transposed(), vec![matrix]);
        self.construct_numeric(result, vec![Operand::call(wide, "transpose", [&matrix])])
    }

    pub fn load_view(&mut self, view: &View) -> Operand {
        match (&view.ty, long_array(view)) {
            (Type::Opaque(_), _) => match view.slot.known() {
                Some(slot) => Operand::slot(view.ty.clone(), slot),
                None => view.slot.in_units(1).with_type(view.ty.clone()),
            },
            (Type::Numeric(shape), _) => {
                self.with_words(view, false, &view.ty, |this, array| this.load_numeric(array, view, *shape))
            }
            (_, Some(length)) => {
                let result = self.variable(&view.ty);
                self.for_each_index(length, |this, index| {
                    let element = this.load_view(&view.clone().element(&Subscript::Dynamic(index.clone())));
                    this.assign(&result.index(index), &element);
                });
                result
            }
            (_, None) => {
                let parts: Vec<Operand> = view.parts().iter().map(|part| self.load_view(part)).collect();
                Operand::call(view.ty.clone(), self.type_name(&view.ty), &parts)
            }
        }
    }

    pub fn store_view(&mut self, view: &View, value: Operand) {
        let value = self.named(value);
        match (&view.ty, long_array(view)) {
            (Type::Numeric(shape), _) if !shape.is_matrix() => {
                self.with_words(view, true, &Type::Void, |this, array| {
                    this.store_vector(array, view, &value, shape.scalar);
                    Operand::nothing()
                });
            }
            (_, Some(length)) => self.for_each_index(length, |this, index| {
                this.store_view(&view.clone().element(&Subscript::Dynamic(index.clone())), value.index(index));
            }),
            (_, None) => {
                view.parts().iter().enumerate().for_each(|(index, part)| self.store_view(part, value.nth(index)))
            }
        }
    }

    pub fn view_length(&mut self, view: &View) -> Operand {
        let Some((element, None)) = view.ty.indexed() else {
            let length = view.ty.indexed().and_then(|(_, length)| length).unwrap_or(1);
            return self.temporary(&Operand::int(length as i32));
        };
        let (start, stride) = (view.offset.constant, view.layout.array_stride(&element));
        self.with_words(view, false, &Type::INT, |_, array| {
            Operand::formula(Type::INT, format!("max(({}.length() * {WORD} - {start}) / {stride}, 0)", array.text))
        })
    }

    /// Atomics need words, so a shared variable that has them is kept like a buffer.
    pub fn shared_words(&mut self, id: GlobalId) -> View {
        let (global, ty) = (GlobalName::Own(id), self.stage[id].variable.ty.clone());
        if self.first_use(Once::SharedWords(id)) {
            let words = MemoryLayout::STD430.extent(&ty).size.div_ceil(WORD);
            self.declare_global(&format!("shared uint {global}[{words}];"));
        }
        let array = WordArray { global, text: global.to_string(), element: Element::Word };
        View::new(Backing::Array(array), ty, MemoryLayout::STD430)
    }
}
