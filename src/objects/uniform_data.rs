//! The Rust types that uniforms are set from and read as.

use crate::glsl::constant::Value;
use crate::glsl::types::Scalar;

mod sealed {
    pub trait Sealed {}

    /// These keep private types out of the public trait.
    pub struct Kind(pub(crate) super::Scalar);

    pub struct Component(pub(crate) super::Value);
}

/// One component of a `double` uniform. `f64` itself is none, so that a literal like `1.0` stays an `f32`.
///
/// ```
/// # let context = glshade::Context::without_device();
/// # let source = "#version 400\nuniform dvec2 center; void main() { gl_Position = vec4(center, 0, 1); }";
/// # let program = context.build_program(&[(glshade::ShaderType::Vertex, source)])?;
/// context.set_uniform(program, "center", [-0.743_643_887_037_151, 0.131_825_904_205_33].map(glshade::Double))?;
/// # Ok::<(), glshade::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
#[repr(transparent)]
pub struct Double(pub f64);

/// `f32`, `i32`, `u32`, `bool`, [`Double`], `i64` or `u64`.
pub trait UniformScalar: Copy + sealed::Sealed {
    #[doc(hidden)]
    const KIND: sealed::Kind;
    #[doc(hidden)]
    fn to_component(self) -> sealed::Component;
    #[doc(hidden)]
    fn from_component(component: sealed::Component) -> Self;
}

/// A value for [`Context::set_uniform`](crate::Context::set_uniform): a scalar, or arrays and slices of them to any
/// depth. Matrices are given column by column. Implement it for your own vector types.
pub trait UniformData {
    /// The type of one component.
    type Scalar: UniformScalar;

    /// Calls `visit` with each component in order.
    fn for_each_component(&self, visit: &mut impl FnMut(Self::Scalar));
}

macro_rules! scalars {
    ($($ty:ty: $variant:ident, $to_value:expr, $from_value:expr;)*) => {$(
        impl sealed::Sealed for $ty {}

        impl UniformScalar for $ty {
            const KIND: sealed::Kind = sealed::Kind(Scalar::$variant);

            #[inline]
            fn to_component(self) -> sealed::Component {
                sealed::Component($to_value(self))
            }

            fn from_component(component: sealed::Component) -> Self {
                $from_value(component.0)
            }
        }

        impl UniformData for $ty {
            type Scalar = Self;

            #[inline]
            fn for_each_component(&self, visit: &mut impl FnMut(Self)) {
                visit(*self);
            }
        }
    )*};
}

scalars! {
    f32: Float, Value::Float, |value: Value| value.real() as f32;
    i32: Int, Value::Int, |value: Value| value.real().round() as i32;
    u32: Uint, Value::Uint, |value: Value| value.real().round() as u32;
    bool: Bool, Value::Bool, Value::is_true;
    Double: Double, |Double(real)| Value::Double(real), |value: Value| Double(value.real());
    i64: Int64, Value::Int64, |value| rounded(value).integer();
    u64: Uint64, Value::Uint64, |value| rounded(value).cast(Scalar::Uint64).wide_bits();
}

fn rounded(value: Value) -> Value {
    if value.scalar().is_real() { Value::Double(value.real().round()) } else { value }
}

pub(super) fn component_of<T: UniformScalar>(value: Value) -> T {
    T::from_component(sealed::Component(value))
}

impl<T: UniformData> UniformData for [T] {
    type Scalar = T::Scalar;

    #[inline]
    fn for_each_component(&self, visit: &mut impl FnMut(T::Scalar)) {
        for element in self {
            element.for_each_component(visit);
        }
    }
}

impl<T: UniformData, const N: usize> UniformData for [T; N] {
    type Scalar = T::Scalar;

    #[inline]
    fn for_each_component(&self, visit: &mut impl FnMut(T::Scalar)) {
        self.as_slice().for_each_component(visit);
    }
}

impl<T: UniformData + ?Sized> UniformData for &T {
    type Scalar = T::Scalar;

    #[inline]
    fn for_each_component(&self, visit: &mut impl FnMut(T::Scalar)) {
        T::for_each_component(self, visit);
    }
}
