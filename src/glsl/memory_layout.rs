//! Byte offsets in buffers, by the std140, std430 and scalar rules.

use super::types::{Field, Packing, Shape, Type};

/// The rules in force at one place in a block. Opaque values take no room.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct MemoryLayout {
    rules: Rules,
    pub row_major: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Rules {
    Std140,
    /// Arrays and structs are not rounded up to a `vec4`.
    Std430,
    /// Nor are vectors aligned beyond their scalars, and as in glslang no value ends in padding.
    Scalar,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Extent {
    pub size: u32,
    pub align: u32,
}

fn round_up(size: u32, align: u32) -> u32 {
    size.checked_next_multiple_of(align).unwrap_or(u32::MAX)
}

impl MemoryLayout {
    pub const STD140: Self = Self { rules: Rules::Std140, row_major: false };
    pub const STD430: Self = Self { rules: Rules::Std430, row_major: false };
    pub const SCALAR: Self = Self { rules: Rules::Scalar, row_major: false };

    /// `shared` and `packed` leave the layout to the implementation, which takes std140.
    pub fn new(packing: Option<Packing>) -> Self {
        match packing {
            Some(Packing::Std430) => Self::STD430,
            Some(Packing::Scalar) => Self::SCALAR,
            Some(Packing::Std140 | Packing::Shared | Packing::Packed) | None => Self::STD140,
        }
    }

    pub fn for_field(self, field: &Field) -> Self {
        Self { row_major: field.qualifiers.row_major.unwrap_or(self.row_major), ..self }
    }

    fn aggregate_align(self, align: u32) -> u32 {
        if self.rules == Rules::Std140 { align.max(16) } else { align }
    }

    /// The size of an array or a struct whose last part ends at `end`.
    fn padded(self, end: u32, align: u32) -> Extent {
        Extent { size: if self.rules == Rules::Scalar { end } else { round_up(end, align) }, align }
    }

    /// The matrix as it is stored: its columns are the vectors in memory.
    pub fn stored(self, matrix: Shape) -> Shape {
        if self.row_major { matrix.transposed() } else { matrix }
    }

    pub fn matrix_stride(self, matrix: Shape) -> u32 {
        self.array_stride(&self.stored(matrix).column().into())
    }

    pub fn array_stride(self, element: &Type) -> u32 {
        let Extent { size, align } = self.extent(element);
        round_up(size, self.aggregate_align(align))
    }

    /// An array with no size counts as one element.
    pub fn extent(self, ty: &Type) -> Extent {
        match ty {
            Type::Error | Type::Void | Type::Opaque(_) => Extent { size: 0, align: 1 },
            Type::Numeric(shape) if shape.is_matrix() => {
                let stride = self.matrix_stride(*shape);
                let align = if self.rules == Rules::Scalar { shape.scalar.bytes() } else { stride };
                Extent { size: stride * u32::from(self.stored(*shape).columns), align }
            }
            Type::Numeric(shape) => {
                let size = u32::from(shape.rows) * shape.scalar.bytes();
                Extent {
                    size,
                    align: if self.rules == Rules::Scalar { shape.scalar.bytes() } else { size.next_power_of_two() },
                }
            }
            Type::Array(array) => {
                let element = self.extent(&array.element);
                let align = self.aggregate_align(element.align);
                let last = round_up(element.size, align).saturating_mul(array.length.unwrap_or(1).saturating_sub(1));
                self.padded(last.saturating_add(element.size), align)
            }
            Type::Struct(structure) => {
                let (mut end, mut align) = (0, self.aggregate_align(1));
                for (offset, extent) in self.place_fields(&structure.fields) {
                    end = offset.saturating_add(extent.size).max(end);
                    align = align.max(extent.align);
                }
                self.padded(end, align)
            }
        }
    }

    /// The offset and extent of each field.
    pub fn place_fields(self, fields: &[Field]) -> impl Iterator<Item = (u32, Extent)> {
        fields.iter().scan(0, move |end: &mut u32, field| {
            let extent = self.for_field(field).extent(&field.ty);
            let align = extent.align.max(field.qualifiers.align.unwrap_or(1));
            let offset = round_up(field.qualifiers.offset.unwrap_or(*end), align);
            *end = offset.saturating_add(extent.size);
            Some((offset, extent))
        })
    }
}
