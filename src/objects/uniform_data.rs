//! The Rust types that uniforms are set from and read as.

use crate::glsl::constant::Value;
use crate::glsl::types::Scalar;

mod sealed {
    pub trait Sealed {}

    /// Keeps a private type out of the public trait.
    pub struct Kind(pub(crate) super::Scalar);
}

/// `f32`, `i32`, `u32` or `bool`.
pub trait UniformScalar: Copy + sealed::Sealed {
    #[doc(hidden)]
    const KIND: sealed::Kind;
    #[doc(hidden)]
    fn to_word(self) -> u32;
    #[doc(hidden)]
    fn from_real(real: f64) -> Self;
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
    ($($ty:ty: $variant:ident, $from_real:expr;)*) => {$(
        impl sealed::Sealed for $ty {}

        impl UniformScalar for $ty {
            const KIND: sealed::Kind = sealed::Kind(Scalar::$variant);

            #[inline]
            fn to_word(self) -> u32 {
                Value::$variant(self).bits()
            }

            fn from_real(real: f64) -> Self {
                $from_real(real)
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
    f32: Float, |real| real as f32;
    i32: Int, |real: f64| real.round() as i32;
    u32: Uint, |real: f64| real.round() as u32;
    bool: Bool, |real| real != 0.0;
}

impl<T: UniformData> UniformData for [T] {
    type Scalar = T::Scalar;

    #[inline]
    fn for_each_component(&self, visit: &mut impl FnMut(T::Scalar)) {
        self.iter().for_each(|element| element.for_each_component(visit));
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
