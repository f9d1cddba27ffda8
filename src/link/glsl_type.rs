//! The type of a reflected variable.

use std::fmt;

use crate::glsl::types::{Dimension, Opaque, Scalar, Shape, Texture, Type};

/// A scalar, vector, matrix, sampler, image or atomic counter type. `Display` gives its GLSL name.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct GlslType(Type);

impl GlslType {
    /// The type of the elements of `ty`, which holds no struct.
    pub(crate) fn of(ty: &Type) -> Self {
        Self(ty.innermost().clone())
    }

    /// The types that OpenGL has an enumerant for.
    pub(crate) fn all() -> impl Iterator<Item = Self> {
        use Scalar::*;
        let shapes = [Bool, Int, Uint, Int64, Uint64, Float, Double].into_iter().flat_map(|scalar| {
            let sizes =
                (1..=if scalar.is_real() { 4 } else { 1 }).flat_map(|columns| (columns.min(2)..=4).zip([columns; 4]));
            sizes.map(move |(rows, columns)| Type::from(Shape { scalar, columns, rows }))
        });
        let images = Texture::all().filter(|texture| !texture.shadow).map(Opaque::Image);
        let opaque = Texture::all().map(Opaque::Sampler).chain(images).chain([Opaque::Counter]);
        shapes.chain(opaque.map(Type::Opaque)).map(Self)
    }

    pub(crate) fn inner(&self) -> &Type {
        &self.0
    }

    /// OpenGL's enumerant for the type, such as `GL_FLOAT_VEC4`. OpenGL has none for Vulkan's separate types: a texture
    /// gives that of the combined sampler, and a sampler `GL_SAMPLER`.
    pub fn to_gl(&self) -> u32 {
        match self.0 {
            Type::Numeric(shape) => numeric_enumerant(shape),
            Type::Opaque(Opaque::Sampler(texture) | Opaque::Texture(texture) | Opaque::Subpass(texture)) => {
                sampler_enumerant(texture)
            }
            Type::Opaque(Opaque::SamplerState { .. }) => 0x82E6,
            Type::Opaque(Opaque::Image(texture)) => image_enumerant(texture),
            _ => 0x92DB,
        }
    }

    /// The columns of a matrix, and 1 for anything else.
    pub fn columns(&self) -> u32 {
        self.0.shape().map_or(1, |shape| shape.columns.into())
    }

    /// The rows of a matrix, the components of a vector, and 1 for anything else.
    pub fn rows(&self) -> u32 {
        self.0.shape().map_or(1, |shape| shape.rows.into())
    }

    /// The type of one component. A sampler or an image is set as an `int`.
    pub fn component_type(&self) -> Self {
        Self(self.0.shape().map_or(Type::INT, |shape| shape.scalar.vector(1).into()))
    }

    /// Whether this is a sampler type.
    pub fn is_sampler(&self) -> bool {
        matches!(self.0, Type::Opaque(Opaque::Sampler(_)))
    }
}

impl fmt::Display for GlslType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl fmt::Debug for GlslType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn numeric_enumerant(shape: Shape) -> u32 {
    let (columns, rows) = (u32::from(shape.columns), u32::from(shape.rows));
    // The scalar, the two-vector, `mat2` and `mat2x3`; the others of each kind follow in order.
    let [scalar, vector, square, oblong] = match shape.scalar {
        Scalar::Bool => [0x8B56, 0x8B57, 0, 0],
        Scalar::Int => [0x1404, 0x8B53, 0, 0],
        Scalar::Uint => [0x1405, 0x8DC6, 0, 0],
        Scalar::Int64 => [0x140E, 0x8FE9, 0, 0],
        Scalar::Uint64 => [0x140F, 0x8FF5, 0, 0],
        Scalar::Half => [0x8FF8, 0x8FF9, 0x91C5, 0x91C8],
        Scalar::Float => [0x1406, 0x8B50, 0x8B5A, 0x8B65],
        Scalar::Double => [0x140A, 0x8FFC, 0x8F46, 0x8F49],
    };
    match (columns, rows) {
        (1, 1) => scalar,
        (1, _) => vector + rows - 2,
        _ if columns == rows => square + rows - 2,
        _ => oblong + 2 * (columns - 2) + rows - 2 - u32::from(rows > columns),
    }
}

fn sampler_enumerant(texture: Texture) -> u32 {
    use Dimension::*;
    let [float, int, uint, shadow] = match (texture.dimension, texture.arrayed) {
        (D1, false) => [0x8B5D, 0x8DC9, 0x8DD1, 0x8B61],
        (D2, false) => [0x8B5E, 0x8DCA, 0x8DD2, 0x8B62],
        (D3, _) => [0x8B5F, 0x8DCB, 0x8DD3, 0],
        (Cube, false) => [0x8B60, 0x8DCC, 0x8DD4, 0x8DC5],
        (Rect, _) => [0x8B63, 0x8DCD, 0x8DD5, 0x8B64],
        (D1, true) => [0x8DC0, 0x8DCE, 0x8DD6, 0x8DC3],
        (D2, true) => [0x8DC1, 0x8DCF, 0x8DD7, 0x8DC4],
        (Buffer, _) => [0x8DC2, 0x8DD0, 0x8DD8, 0],
        (Cube, true) => [0x900C, 0x900E, 0x900F, 0x900D],
        (Multisample, false) => [0x9108, 0x9109, 0x910A, 0],
        (Multisample, true) => [0x910B, 0x910C, 0x910D, 0],
    };
    match texture.scalar {
        _ if texture.shadow => shadow,
        Scalar::Int => int,
        Scalar::Uint => uint,
        _ => float,
    }
}

fn image_enumerant(texture: Texture) -> u32 {
    use Dimension::*;
    let order = [
        (D1, false),
        (D2, false),
        (D3, false),
        (Rect, false),
        (Cube, false),
        (Buffer, false),
        (D1, true),
        (D2, true),
        (Cube, true),
        (Multisample, false),
        (Multisample, true),
    ];
    let first = match texture.scalar {
        Scalar::Int => 0x9057,
        Scalar::Uint => 0x9062,
        _ => 0x904C,
    };
    first + order.iter().position(|&kind| kind == (texture.dimension, texture.arrayed)).unwrap_or(0) as u32
}
