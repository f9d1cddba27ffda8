//! Places in arrays of words, and the offsets of their parts.

use super::{Element, WordArray};
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::stage::GlobalId;
use crate::glsl::tree::{BinaryOp, Storage, Variable};
use crate::glsl::types::{Scalar, Type};
use crate::lower::WORD;
use crate::lower::text::Operand;

pub(in crate::lower) enum Subscript {
    Constant(u32),
    /// An `int`.
    Dynamic(Operand),
}

impl Subscript {
    pub fn into_operand(self) -> Operand {
        match self {
            Self::Constant(at) => Operand::int(at as i32),
            Self::Dynamic(index) => index,
        }
    }
}

/// A constant plus terms that are known only at run time.
#[derive(Clone, Default)]
pub(in crate::lower) struct Sum {
    pub constant: u32,
    /// Each `int` with what it is multiplied by.
    terms: Vec<(Operand, u32)>,
}

impl Sum {
    pub fn of(constant: u32) -> Self {
        Self { constant, terms: Vec::new() }
    }

    pub fn add(&mut self, subscript: &Subscript, scale: u32) {
        match subscript {
            Subscript::Constant(at) => self.constant = self.constant.saturating_add(at.saturating_mul(scale)),
            Subscript::Dynamic(_) if scale == 0 => {}
            Subscript::Dynamic(index) => self.terms.push((index.clone(), scale)),
        }
    }

    pub fn further(&self, constant: u32) -> Self {
        Self { constant: self.constant.saturating_add(constant), terms: self.terms.clone() }
    }

    pub fn known(&self) -> Option<u32> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// What is left after dividing by `unit`, if no term changes that.
    pub fn remainder(&self, unit: u32) -> Option<u32> {
        self.terms.iter().all(|(_, scale)| scale % unit == 0).then_some(self.constant % unit)
    }

    /// The sum divided by `unit`, which is a power of two, and rounded down.
    pub fn in_units(&self, unit: u32) -> Operand {
        let binary = |left: &Operand, operator, right: &Operand| Operand::binary(Type::INT, left, operator, right);
        if self.remainder(unit).is_none() {
            return binary(&self.in_units(1), BinaryOp::ShiftRight, &Operand::uint(unit.ilog2()));
        }
        let number = |bytes: u32| Operand::int((bytes / unit).min(i32::MAX as u32) as i32);
        let terms = self.terms.iter().map(|(index, scale)| match scale / unit {
            1 => index.clone(),
            _ => binary(index, BinaryOp::Multiply, &number(*scale)),
        });
        let all = terms.chain((self.constant >= unit).then(|| number(self.constant)));
        all.reduce(|sum, term| binary(&sum, BinaryOp::Add, &term)).unwrap_or_else(|| Operand::int(0))
    }
}

#[derive(Clone)]
pub(in crate::lower) enum Backing {
    Array(WordArray),
    /// One of the buffers of a block, or of an array of blocks.
    Block(GlobalId, Element, Sum),
}

/// A typed place in an array of words.
#[derive(Clone)]
pub(in crate::lower) struct View {
    pub backing: Backing,
    /// In bytes.
    pub offset: Sum,
    pub ty: Type,
    pub layout: MemoryLayout,
    /// Set in a column of a row-major matrix, whose components are this many bytes apart.
    row_stride: Option<u32>,
    /// Array dimensions still to be indexed that choose a buffer and not an offset.
    block_dimensions: u32,
    /// For a per-vertex array: the function that gives the first word of a vertex.
    pub vertex_function: Option<&'static str>,
    /// The slot of the first opaque value here.
    pub slot: Sum,
    /// How far apart the numbers of two neighbouring opaque values are.
    pub slot_step: u32,
}

impl View {
    pub fn new(backing: Backing, ty: Type, layout: MemoryLayout) -> Self {
        let (offset, slot) = (Sum::default(), Sum::default());
        Self {
            backing,
            offset,
            ty,
            layout,
            row_stride: None,
            block_dimensions: 0,
            vertex_function: None,
            slot,
            slot_step: 1,
        }
    }

    pub fn of_block(id: GlobalId, block: &Variable) -> Self {
        let element = if block.storage == Storage::Uniform { Element::Quad } else { Element::Word };
        let layout = MemoryLayout::new(block.qualifiers.packing);
        let view = Self::new(Backing::Block(id, element, Sum::default()), block.ty.clone(), layout);
        Self { block_dimensions: block.ty.summary().depth - block.ty.innermost().summary().depth, ..view }
    }

    /// Bytes from one component of a vector to the next.
    pub fn component_stride(&self, scalar: Scalar) -> u32 {
        self.row_stride.unwrap_or(scalar.bytes())
    }

    /// Moves the view on by a number of words that is known only at run time.
    pub fn add_words(&mut self, words: Operand) {
        self.offset.add(&Subscript::Dynamic(words), WORD);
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

    pub fn element_kind(&self) -> Element {
        let (Backing::Array(WordArray { element, .. }) | Backing::Block(_, element, _)) = self.backing;
        element
    }

    /// False if the whole must be loaded first.
    pub fn can_index(&self, subscript: &Subscript) -> bool {
        match self.element_kind() {
            Element::Word => true,
            // A vector or a matrix is cheaper to load whole than word by word.
            Element::Quad => self.ty.is_array(),
            Element::Member => matches!(subscript, Subscript::Constant(_)),
        }
    }

    pub fn element(mut self, subscript: &Subscript) -> Self {
        let element = self.ty.indexed().map_or(Type::Error, |(element, _)| element);
        if let Some(function) = self.vertex_function.take() {
            let vertex = match subscript {
                Subscript::Constant(at) => &Operand::int(*at as i32),
                Subscript::Dynamic(index) => index,
            };
            self.add_words(Operand::call(Type::INT, function, [vertex]));
        } else if let (Backing::Block(.., which), 1..) = (&mut self.backing, self.block_dimensions) {
            which.add(subscript, element.flat_length());
            self.block_dimensions -= 1;
        } else {
            let stride = match self.ty.shape() {
                Some(shape) if shape.is_matrix() && self.layout.row_major => {
                    self.row_stride = Some(self.layout.matrix_stride(shape));
                    shape.scalar.bytes()
                }
                Some(shape) if shape.is_matrix() => self.layout.matrix_stride(shape),
                Some(shape) => self.component_stride(shape.scalar),
                None => self.layout.array_stride(&element),
            };
            self.offset.add(subscript, stride);
            self.slot.add(subscript, element.summary().opaque_values.saturating_mul(self.slot_step));
        }
        Self { ty: element, ..self }
    }

    /// The fields of a struct, or the elements, columns or components of anything else.
    pub fn parts(&self) -> Vec<Self> {
        match self.ty.indexed() {
            Some((_, length)) => {
                (0..length.unwrap_or(1)).map(|at| self.clone().element(&Subscript::Constant(at))).collect()
            }
            None => self.field_starts().enumerate().map(|(index, start)| self.clone().field_at(index, start)).collect(),
        }
    }
}
