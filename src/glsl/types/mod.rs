//! GLSL's types. A type is a value that needs no table, so types of different shaders compare directly.

mod opaque;
mod qualifiers;

use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

pub(crate) use opaque::{Dimension, ImageFormat, Opaque, Texture};
pub(crate) use qualifiers::{Capture, Flags, Interpolation, Packing, Precision, Qualifiers};

use crate::diagnostic::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Scalar {
    Bool,
    Int,
    Uint,
    Int64,
    Uint64,
    Half,
    Float,
    Double,
}

impl Scalar {
    pub fn is_integer(self) -> bool {
        matches!(self, Self::Int | Self::Uint | Self::Int64 | Self::Uint64)
    }

    /// Whether it is a 64-bit integer.
    pub fn is_long(self) -> bool {
        matches!(self, Self::Int64 | Self::Uint64)
    }

    pub fn is_real(self) -> bool {
        matches!(self, Self::Half | Self::Float | Self::Double)
    }

    /// The size in a buffer.
    pub fn bytes(self) -> u32 {
        match self {
            Self::Half => 2,
            Self::Bool | Self::Int | Self::Uint | Self::Float => 4,
            Self::Int64 | Self::Uint64 | Self::Double => 8,
        }
    }

    pub fn name(self) -> &'static str {
        ["bool", "int", "uint", "int64_t", "uint64_t", "float16_t", "float", "double"][self as usize]
    }

    /// What goes before `vec`, `mat` and `sampler`.
    pub fn prefix(self) -> &'static str {
        ["b", "i", "u", "i64", "u64", "f16", "", "d"][self as usize]
    }

    /// Reads the start of a type's name as a [`prefix`](Self::prefix), and gives the rest.
    fn split_prefix(name: &str) -> (Self, &str) {
        match name.as_bytes() {
            [b'i', b'6', b'4', ..] => (Self::Int64, &name[3..]),
            [b'u', b'6', b'4', ..] => (Self::Uint64, &name[3..]),
            [b'f', b'1', b'6', ..] => (Self::Half, &name[3..]),
            [b'b', ..] => (Self::Bool, &name[1..]),
            [b'i', ..] if !name.starts_with("image") => (Self::Int, &name[1..]),
            [b'u', ..] => (Self::Uint, &name[1..]),
            [b'd', ..] => (Self::Double, &name[1..]),
            _ => (Self::Float, name),
        }
    }

    pub const fn vector(self, size: u8) -> Shape {
        Shape { scalar: self, columns: 1, rows: size }
    }
}

/// A scalar, a vector (one column) or a matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    pub scalar: Scalar,
    pub columns: u8,
    pub rows: u8,
}

impl Shape {
    pub fn is_scalar(self) -> bool {
        self.rows == 1
    }

    pub fn is_matrix(self) -> bool {
        self.columns > 1
    }

    pub fn components(self) -> usize {
        usize::from(self.columns * self.rows)
    }

    /// The 32-bit words that the components fill, with a 16-bit one counted as a word.
    pub fn words(self) -> usize {
        self.components() * self.scalar.bytes().div_ceil(4) as usize
    }

    pub fn column(self) -> Self {
        self.scalar.vector(self.rows)
    }

    pub fn of(self, scalar: Scalar) -> Self {
        Self { scalar, ..self }
    }

    pub fn transposed(self) -> Self {
        Self { scalar: self.scalar, columns: self.rows, rows: self.columns }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        let (scalar, rest) = Scalar::split_prefix(name);
        match rest.as_bytes() {
            [b'v', b'e', b'c', size @ b'2'..=b'4'] => Some(scalar.vector(size - b'0')),
            [b'm', b'a', b't', size @ b'2'..=b'4'] if scalar.is_real() => {
                Some(Self { scalar, columns: size - b'0', rows: size - b'0' })
            }
            [b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4'] if scalar.is_real() => {
                Some(Self { scalar, columns: columns - b'0', rows: rows - b'0' })
            }
            [.., b'_', b't'] => [Scalar::Int64, Scalar::Uint64, Scalar::Half]
                .into_iter()
                .find(|scalar| scalar.name() == name)
                .map(|scalar| scalar.vector(1)),
            _ => (name == scalar.name()).then_some(scalar.vector(1)),
        }
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.components() == 1 {
            return f.write_str(self.scalar.name());
        }
        if self.scalar != Scalar::Float {
            f.write_str(self.scalar.prefix())?;
        }
        let [columns, rows] = [self.columns, self.rows].map(|count| char::from(b'0' + count));
        f.write_str(if self.is_matrix() { "mat" } else { "vec" })?;
        if self.is_matrix() && columns != rows {
            f.write_char(columns)?;
            f.write_char('x')?;
        }
        f.write_char(rows)
    }
}

bitflags::bitflags! {
    /// What a type holds, at any depth.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Holds: u16 {
        const BOOL = 1;
        const INTEGER = 1 << 1;
        const DOUBLE = 1 << 2;
        /// Also a separate texture or sampler, or a subpass input.
        const SAMPLER = 1 << 3;
        const IMAGE = 1 << 4;
        const COUNTER = 1 << 5;
        const ARRAY = 1 << 6;
        const STRUCT = 1 << 7;
        const UNSIZED = 1 << 8;
        const MATRIX = 1 << 9;
        const HALF = 1 << 10;
        /// A 64-bit integer, which is an `INTEGER` too.
        const INT64 = 1 << 11;
        const WIDE = Self::DOUBLE.bits() | Self::INT64.bits();
        const OPAQUE = Self::SAMPLER.bits() | Self::IMAGE.bits() | Self::COUNTER.bits();
    }
}

/// Facts about a whole type, cached because nested structs can share subtrees exponentially.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    pub holds: Holds,
    /// Scalars, with an opaque value counted as one. An unsized array counts one element.
    pub components: u32,
    pub opaque_values: u32,
    pub depth: u32,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Array {
    pub element: Type,
    pub length: Option<u32>,
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub name: Arc<str>,
    pub ty: Type,
    pub qualifiers: Qualifiers,
    pub span: Span,
}

/// A struct, or the members of an interface block.
#[derive(Debug)]
pub(crate) struct Struct {
    /// Empty for a struct with no name.
    pub name: Arc<str>,
    pub fields: Vec<Field>,
    summary: Summary,
}

impl PartialEq for Struct {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.fields.iter(), other.fields.iter());
        self.name == other.name
            && ours.map(|field| (&field.name, &field.ty)).eq(theirs.map(|field| (&field.name, &field.ty)))
    }
}

impl Eq for Struct {}

impl Hash for Struct {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Type {
    /// The type of what was already reported; nothing more is said about it.
    Error,
    Void,
    Numeric(Shape),
    Opaque(Opaque),
    Array(Arc<Array>),
    Struct(Arc<Struct>),
}

impl From<Shape> for Type {
    fn from(shape: Shape) -> Self {
        Self::Numeric(shape)
    }
}

impl Type {
    pub const BOOL: Self = Self::Numeric(Scalar::Bool.vector(1));
    pub const INT: Self = Self::Numeric(Scalar::Int.vector(1));
    pub const UINT: Self = Self::Numeric(Scalar::Uint.vector(1));
    pub const FLOAT: Self = Self::Numeric(Scalar::Float.vector(1));

    pub fn array(element: Self, length: Option<u32>) -> Self {
        if element == Self::Error { element } else { Self::Array(Arc::new(Array { element, length })) }
    }

    pub fn structure(name: Arc<str>, fields: Vec<Field>) -> Self {
        let mut summary = Summary { holds: Holds::STRUCT, components: 0, opaque_values: 0, depth: 1 };
        for part in fields.iter().map(|field| field.ty.summary()) {
            summary.holds |= part.holds;
            summary.components = summary.components.saturating_add(part.components);
            summary.opaque_values = summary.opaque_values.saturating_add(part.opaque_values);
            summary.depth = summary.depth.max(part.depth + 1);
        }
        Self::Struct(Arc::new(Struct { name, fields, summary }))
    }

    /// A type that a keyword names.
    pub fn from_name(name: &str) -> Option<Self> {
        match name {
            "void" => Some(Self::Void),
            _ => Shape::from_name(name).map(Self::Numeric).or_else(|| Opaque::from_name(name).map(Self::Opaque)),
        }
    }

    pub fn summary(&self) -> Summary {
        let leaf = |holds, components, opaque_values| Summary { holds, components, opaque_values, depth: 0 };
        match self {
            Self::Error | Self::Void => leaf(Holds::empty(), 0, 0),
            Self::Numeric(shape) => {
                let mut holds = match shape.scalar {
                    Scalar::Bool => Holds::BOOL,
                    Scalar::Int | Scalar::Uint => Holds::INTEGER,
                    Scalar::Float => Holds::empty(),
                    Scalar::Int64 | Scalar::Uint64 => Holds::INTEGER | Holds::INT64,
                    Scalar::Half => Holds::HALF,
                    Scalar::Double => Holds::DOUBLE,
                };
                holds.set(Holds::MATRIX, shape.is_matrix());
                leaf(holds, shape.components() as u32, 0)
            }
            Self::Opaque(Opaque::Image(_)) => leaf(Holds::IMAGE, 1, 1),
            Self::Opaque(Opaque::Counter) => leaf(Holds::COUNTER, 1, 1),
            Self::Opaque(_) => leaf(Holds::SAMPLER, 1, 1),
            Self::Array(array) => {
                let (element, length) = (array.element.summary(), array.length.unwrap_or(1));
                let open = if array.length.is_none() { Holds::UNSIZED } else { Holds::empty() };
                Summary {
                    holds: element.holds | Holds::ARRAY | open,
                    components: element.components.saturating_mul(length),
                    opaque_values: element.opaque_values.saturating_mul(length),
                    depth: element.depth + 1,
                }
            }
            Self::Struct(structure) => structure.summary,
        }
    }

    pub fn holds(&self, any: Holds) -> bool {
        self.summary().holds.intersects(any)
    }

    pub fn components(&self) -> u32 {
        self.summary().components
    }

    pub fn is_error(&self) -> bool {
        matches!(self, Self::Error)
    }

    pub fn shape(&self) -> Option<Shape> {
        if let Self::Numeric(shape) = self { Some(*shape) } else { None }
    }

    pub fn as_array(&self) -> Option<&Array> {
        if let Self::Array(array) = self { Some(array) } else { None }
    }

    pub fn is_array(&self) -> bool {
        matches!(self, Self::Array(_))
    }

    pub fn is_unsized_array(&self) -> bool {
        self.as_array().is_some_and(|array| array.length.is_none())
    }

    /// The fields of a struct; none for any other type.
    pub fn fields(&self) -> &[Field] {
        if let Self::Struct(structure) = self { &structure.fields } else { &[] }
    }

    /// The type with every array dimension removed.
    pub fn innermost(&self) -> &Self {
        self.as_array().map_or(self, |array| array.element.innermost())
    }

    /// The same array dimensions around another type.
    pub fn with_innermost(&self, inner: Self) -> Self {
        match self.as_array() {
            Some(array) => Self::array(array.element.with_innermost(inner), array.length),
            None => inner,
        }
    }

    /// The product of all array dimensions.
    pub fn flat_length(&self) -> u32 {
        self.as_array().map_or(1, |array| array.length.unwrap_or(1).saturating_mul(array.element.flat_length()))
    }

    /// What indexing gives, and how many of those there are.
    pub fn indexed(&self) -> Option<(Self, Option<u32>)> {
        match self {
            Self::Array(array) => Some((array.element.clone(), array.length)),
            Self::Numeric(shape) if shape.is_matrix() => Some((shape.column().into(), Some(shape.columns.into()))),
            Self::Numeric(shape) if !shape.is_scalar() => {
                Some((shape.scalar.vector(1).into(), Some(shape.rows.into())))
            }
            _ => None,
        }
    }

    /// The fields of a struct, or the elements, columns or components of anything else.
    pub fn parts(&self) -> Vec<Self> {
        match self.indexed() {
            Some((element, length)) => vec![element; length.unwrap_or(1) as usize],
            None => self.fields().iter().map(|field| field.ty.clone()).collect(),
        }
    }

    /// The scalars, vectors and matrix columns of a value. OpenGL gives a vertex input one location for each.
    pub fn locations(&self) -> u32 {
        self.count_columns(&|_| 1)
    }

    /// The locations of a value between stages, where a column of more than 16 bytes takes two.
    pub fn wide_locations(&self) -> u32 {
        self.count_columns(&|column| (u32::from(column.rows) * column.scalar.bytes()).div_ceil(16))
    }

    fn count_columns(&self, weight: &dyn Fn(Shape) -> u32) -> u32 {
        match self {
            Self::Numeric(shape) => u32::from(shape.columns) * weight(shape.column()),
            Self::Array(array) => array.element.count_columns(weight).saturating_mul(array.length.unwrap_or(1)),
            _ => self.fields().iter().fold(0, |sum, field| sum.saturating_add(field.ty.count_columns(weight))),
        }
    }
}

impl fmt::Display for Type {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Error => f.write_str("?"),
            Self::Void => f.write_str("void"),
            Self::Numeric(shape) => shape.fmt(f),
            Self::Opaque(opaque) => opaque.fmt(f),
            Self::Struct(structure) if structure.name.is_empty() => f.write_str("struct { … }"),
            Self::Struct(structure) => f.write_str(&structure.name),
            Self::Array(_) => {
                self.innermost().fmt(f)?;
                let mut dimensions = std::iter::successors(self.as_array(), |array| array.element.as_array());
                dimensions.try_for_each(|array| match array.length {
                    Some(length) => write!(f, "[{length}]"),
                    None => f.write_str("[]"),
                })
            }
        }
    }
}
