//! The words before the first uniform of every generated block, which describe the target and the draw.

use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::types::Scalar;
use crate::lower::text::{Operand, Printer};

const MEMBERS: [(&str, Scalar); 2] = [("target", Scalar::Float), ("draw", Scalar::Int)];

/// In bytes.
pub(crate) const HEADER_SIZE: u32 = 16 * MEMBERS.len() as u32;

/// The value of each is the number of its word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum HeaderField {
    /// What clip-space y is multiplied by: 1.0 for a surface, and -1.0 for a texture.
    YSign = 0,
    /// The target's height, as a float.
    Height = 1,
    BaseVertex = 4,
    BaseInstance = 5,
    Samples = 6,
    DrawId = 7,
}

impl HeaderField {
    /// The field that is the value of a built-in input.
    pub fn of(builtin: BuiltinVariable) -> Option<Self> {
        match builtin {
            BuiltinVariable::BaseVertex => Some(Self::BaseVertex),
            BuiltinVariable::BaseInstance => Some(Self::BaseInstance),
            BuiltinVariable::DrawId => Some(Self::DrawId),
            BuiltinVariable::NumSamples => Some(Self::Samples),
            _ => None,
        }
    }

    /// The member of the block, and the component of that.
    pub fn path(self) -> [u32; 2] {
        [self as u32 / 4, self as u32 % 4]
    }
}

pub(crate) struct Header;

impl Header {
    /// The name and the scalar type of each member, all of which have four components.
    pub const MEMBERS: [(&str, Scalar); 2] = MEMBERS;
}

impl Printer<'_> {
    pub fn header_field(&mut self, field: HeaderField) -> Operand {
        let [member, component] = field.path();
        let (name, scalar) = MEMBERS[member as usize];
        self.uniform_member(scalar.vector(4).into(), name).swizzle(&[component as u8])
    }
}
