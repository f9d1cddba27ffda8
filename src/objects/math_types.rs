//! Uniforms from the types of `glam` and `mint`.

use super::UniformData;

#[cfg(feature = "glam")]
macro_rules! glam_types {
    ($($method:ident: $scalar:ty: $($ty:ident)*;)*) => {$($(
        impl UniformData for glam::$ty {
            type Scalar = $scalar;

            fn for_each_component(&self, visit: &mut impl FnMut($scalar)) {
                self.$method().for_each_component(visit);
            }
        }
    )*)*};
}

#[cfg(feature = "glam")]
glam_types! {
    to_array: f32: Vec2 Vec3 Vec3A Vec4 Quat;
    to_array: i32: IVec2 IVec3 IVec4;
    to_array: u32: UVec2 UVec3 UVec4;
    to_cols_array: f32: Mat2 Mat3 Mat3A Mat4;
}

#[cfg(feature = "mint")]
macro_rules! mint_types {
    ($($ty:ident: $($field:ident)*;)*) => {$(
        impl<T: super::UniformScalar + UniformData<Scalar = T>> UniformData for mint::$ty<T> {
            type Scalar = T;

            fn for_each_component(&self, visit: &mut impl FnMut(T)) {
                $(self.$field.for_each_component(visit);)*
            }
        }
    )*};
}

#[cfg(feature = "mint")]
mint_types! {
    Vector2: x y;
    Vector3: x y z;
    Vector4: x y z w;
    Point2: x y;
    Point3: x y z;
    ColumnMatrix2: x y;
    ColumnMatrix3: x y z;
    ColumnMatrix4: x y z w;
}
