//! Variables in buffers. A buffer is printed as an array of words, and each access computes its own offset, so the
//! host's bytes are true std140 or std430 whatever naga or WGSL would make of the type:
//!
//! ```glsl
//! layout(row_major) uniform B { bool on; mat2 m; };   // becomes   uniform B { uvec4 d[3]; } r0;
//! m                                                   // becomes   transpose(mat2(uintBitsToFloat(r0.d[1].xy), …))
//! ```

use std::fmt;

use super::construct::components;
use super::place::swizzled;
use super::printer::{Printer, emit};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Scalar, Shape, Type};

/// Longer arrays are copied by a loop.
const MOST_UNROLLED: u32 = 8;

pub(super) enum Subscript {
    Constant(u32),
    /// An `int`.
    Dynamic(String),
}

impl fmt::Display for Subscript {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(at) => at.fmt(f),
            Self::Dynamic(text) => text.fmt(f),
        }
    }
}

/// A constant plus terms that are known only at run time.
#[derive(Clone, Default)]
pub(super) struct Sum {
    pub constant: u32,
    /// Each term is followed by ` + `.
    terms: String,
}

impl Sum {
    pub fn of(constant: u32) -> Self {
        Self { constant, terms: String::new() }
    }

    pub fn plus(mut self, term: &str) -> Self {
        self.terms = format!("{}{term} + ", self.terms);
        self
    }

    /// `unit` is how much of `constant` one step of a term is worth.
    fn add(&mut self, subscript: &Subscript, scale: u32, unit: u32) {
        match subscript {
            Subscript::Constant(at) => self.constant = self.constant.saturating_add(at.saturating_mul(scale)),
            Subscript::Dynamic(_) if scale == 0 => {}
            Subscript::Dynamic(index) => *self = std::mem::take(self).plus(&format!("{index} * {}", scale / unit)),
        }
    }

    pub fn known(&self) -> Option<u32> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub fn text(&self, unit: u32) -> String {
        format!("{}{}", self.terms, (self.constant / unit).min(i32::MAX as u32))
    }
}

#[derive(Clone)]
pub(super) enum Backing {
    /// An array that is already declared.
    Array(String),
    /// One of the buffers of a block, or of an array of blocks.
    Block(GlobalId, Sum),
}

/// A typed place in a word array.
#[derive(Clone)]
pub(super) struct View {
    pub backing: Backing,
    /// Bytes in one element of the array: 16 for uniforms, and otherwise 4.
    unit: u32,
    pub offset: Sum,
    pub ty: Type,
    pub layout: MemoryLayout,
    /// Larger than 4 in a column of a row-major matrix.
    component_stride: u32,
    /// Array dimensions still to be indexed that choose a buffer and not an offset.
    block_dimensions: u32,
    /// For a per-vertex array: the function that gives the first word of a vertex.
    pub vertex_function: Option<&'static str>,
    /// The slot of the first opaque value here.
    pub slot: Sum,
}

impl View {
    pub fn new(backing: Backing, unit: u32, ty: Type, layout: MemoryLayout) -> Self {
        let (offset, slot) = (Sum::default(), Sum::default());
        Self {
            backing,
            unit,
            offset,
            ty,
            layout,
            component_stride: 4,
            block_dimensions: 0,
            vertex_function: None,
            slot,
        }
    }

    pub fn of_block(id: GlobalId, block: &Variable) -> Self {
        let unit = if block.storage == Storage::Uniform { 16 } else { 4 };
        let view = Self::new(
            Backing::Block(id, Sum::default()),
            unit,
            block.ty.clone(),
            MemoryLayout::new(block.qualifiers.packing),
        );
        Self { block_dimensions: block.ty.summary().depth - block.ty.innermost().summary().depth, ..view }
    }

    /// The offset and the first opaque slot of each field.
    pub fn field_starts(&self) -> impl Iterator<Item = (u32, u32)> {
        let fields = self.ty.fields();
        self.layout.place_fields(fields).zip(fields).scan(0, |slot, ((offset, _), field)| {
            Some((offset, std::mem::replace(slot, *slot + field.ty.summary().opaque_values)))
        })
    }

    pub fn field(self, index: usize) -> Self {
        let start = self.field_starts().nth(index).unwrap_or_default();
        self.field_at(index, start)
    }

    pub fn field_at(mut self, index: usize, (offset, slot): (u32, u32)) -> Self {
        let fields = self.ty.fields();
        self.offset.constant = self.offset.constant.saturating_add(offset);
        self.slot.constant += slot;
        self.layout = self.layout.for_field(&fields[index]);
        Self { ty: fields[index].ty.clone(), ..self }
    }

    /// Offsets within a `uvec4` cannot be computed at run time, so uniform vectors and matrices are loaded whole.
    pub fn can_index(&self) -> bool {
        self.unit == 4 || self.ty.is_array()
    }

    pub fn element(mut self, subscript: &Subscript) -> Self {
        let element = self.ty.indexed().map_or(Type::Error, |(element, _)| element);
        if let Some(function) = self.vertex_function.take() {
            self.offset = self.offset.plus(&format!("{function}({subscript})"));
        } else if let (Backing::Block(_, which), 1..) = (&mut self.backing, self.block_dimensions) {
            which.add(subscript, element.flat_length(), 1);
            self.block_dimensions -= 1;
        } else {
            let stride = match self.ty.shape() {
                Some(shape) if shape.is_matrix() && self.layout.row_major => {
                    self.component_stride = self.layout.matrix_stride(shape);
                    4
                }
                Some(shape) if shape.is_matrix() => self.layout.matrix_stride(shape),
                Some(_) => self.component_stride,
                None => self.layout.array_stride(&element),
            };
            self.offset.add(subscript, stride, self.unit);
            self.slot.add(subscript, element.summary().opaque_values, 1);
        }
        Self { ty: element, ..self }
    }

    fn parts(&self) -> Vec<Self> {
        match self.ty.indexed() {
            Some((_, length)) => {
                (0..length.unwrap_or(1)).map(|at| self.clone().element(&Subscript::Constant(at))).collect()
            }
            None => (0..self.ty.fields().len()).map(|index| self.clone().field(index)).collect(),
        }
    }

    fn long_array(&self) -> Option<u32> {
        self.ty.as_array()?.length.filter(|&length| length > MOST_UNROLLED)
    }

    /// The element of the word array that is `bytes` further on.
    fn word(&self, array: &str, bytes: u32) -> String {
        let offset = Sum { constant: self.offset.constant.saturating_add(bytes), ..self.offset.clone() };
        format!("{array}[{}]", offset.text(self.unit))
    }

    fn vector(&self, array: &str, shape: Shape, bytes: u32) -> String {
        let words = if self.unit == 16 {
            let first = ((self.offset.constant + bytes) % 16 / 4) as usize;
            swizzled(&self.word(array, bytes), &[0, 1, 2, 3][first..first + usize::from(shape.rows)])
        } else {
            let words: Vec<String> =
                (0..u32::from(shape.rows)).map(|row| self.word(array, bytes + row * self.component_stride)).collect();
            if shape.is_scalar() { words.concat() } else { format!("{}({})", shape.of(Scalar::Uint), words.join(", ")) }
        };
        match shape.scalar {
            Scalar::Uint => words,
            Scalar::Int | Scalar::Bool => format!("{shape}({words})"),
            _ => format!("uintBitsToFloat({words})"),
        }
    }

    fn numeric(&self, array: &str, shape: Shape) -> String {
        if !shape.is_matrix() {
            return self.vector(array, shape, 0);
        }
        let (stored, stride) = (self.layout.stored(shape), self.layout.matrix_stride(shape));
        let vectors: Vec<String> =
            (0..u32::from(stored.columns)).map(|at| self.vector(array, stored.column(), at * stride)).collect();
        let matrix = format!("{stored}({})", vectors.join(", "));
        if self.layout.row_major { format!("transpose({matrix})") } else { matrix }
    }
}

impl Printer<'_> {
    /// Gives `access` the name of the word array that the view is in.
    pub(super) fn with_words(
        &mut self,
        view: &View,
        writes: bool,
        ty: &Type,
        mut access: impl FnMut(&mut Self, &str) -> String,
    ) -> String {
        let (id, which) = match &view.backing {
            Backing::Array(array) => return access(self, array),
            Backing::Block(id, which) => (*id, which),
        };
        let elements =
            which.known().map_or(0..self.stage[id].variable.ty.flat_length(), |element| element..element + 1);
        self.choose(&which.text(1), elements.collect(), ty, |this, element| {
            let array = this.block_words(id, element, writes);
            access(this, &array)
        })
    }

    pub(super) fn load_view(&mut self, view: &View) -> String {
        match (&view.ty, view.long_array()) {
            (Type::Opaque(_), _) => format!("({})", view.slot.text(1)),
            (Type::Numeric(shape), _) if shape.scalar == Scalar::Double => String::new(),
            (Type::Numeric(shape), _) => self.with_words(view, false, &view.ty, |_, array| view.numeric(array, *shape)),
            (_, Some(length)) => {
                let result = self.variable(&view.ty);
                self.for_each_index(length, |this, index| {
                    emit!(
                        this,
                        "{result}[{index}] = {};",
                        this.load_view(&view.clone().element(&Subscript::Dynamic(index.to_owned())))
                    );
                });
                result
            }
            (_, None) => {
                let parts: Vec<String> = view.parts().iter().map(|part| self.load_view(part)).collect();
                format!("{}({})", self.type_name(&view.ty), parts.join(", "))
            }
        }
    }

    pub(super) fn store_view(&mut self, view: &View, value: String) {
        let value = self.named(&view.ty, value);
        match (&view.ty, view.long_array()) {
            (Type::Numeric(shape), _) if !shape.is_matrix() => {
                self.with_words(view, true, &Type::Void, |this, array| {
                    for (component, row) in components(&value, *shape).into_iter().zip(0..) {
                        let cast = if shape.scalar.is_real() { "floatBitsToUint" } else { "uint" };
                        emit!(this, "{} = {cast}({component});", view.word(array, row * view.component_stride));
                    }
                    String::new()
                });
            }
            (_, Some(length)) => self.for_each_index(length, |this, index| {
                this.store_view(
                    &view.clone().element(&Subscript::Dynamic(index.to_owned())),
                    format!("{value}[{index}]"),
                );
            }),
            (ty, None) => {
                for (index, part) in view.parts().iter().enumerate() {
                    self.store_view(
                        part,
                        if ty.fields().is_empty() { format!("{value}[{index}]") } else { format!("{value}.m{index}") },
                    );
                }
            }
        }
    }

    pub(super) fn view_length(&mut self, view: &View) -> String {
        let Some((element, None)) = view.ty.indexed() else {
            let length = view.ty.indexed().and_then(|(_, length)| length).unwrap_or(1);
            return self.temporary(&Type::INT, &length.to_string());
        };
        let (start, stride) = (view.offset.constant, view.layout.array_stride(&element));
        self.with_words(view, false, &Type::INT, |_, array| {
            format!("max(({array}.length() * 4 - {start}) / {stride}, 0)")
        })
    }

    /// Atomics need words, so a shared variable that has them is kept like a buffer.
    pub(super) fn shared_words(&mut self, id: GlobalId) -> View {
        let (name, ty) = (id.to_string(), self.stage[id].variable.ty.clone());
        if self.first_use(&name) {
            self.declare_global(&format!("shared uint {name}[{}];", MemoryLayout::STD430.extent(&ty).size / 4));
        }
        View::new(Backing::Array(name), 4, ty, MemoryLayout::STD430)
    }
}
