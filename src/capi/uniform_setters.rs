//! `glUniform*`.

use super::entry_points;
use super::pointers::{In, count};
use super::uniforms::location;
use crate::{Context, Error, Result};

/// OpenGL looks for a current program before it looks at the count.
fn components(context: &Context, elements: i32, size: usize) -> Result<usize> {
    context.current_program().ok_or_else(|| Error::InvalidOperation("no program is current".to_owned()))?;
    Ok(count(elements)? * size)
}

macro_rules! setters {
    ($($name:ident $vector:ident $method:ident $size:literal ($($part:ident),*): $ty:ty;)* @ $($matrix:ident $matrix_method:ident $cells:literal;)*) => {
        entry_points! {
            $(
                fn $name(context, number: i32 $(, $part: $ty)*) {
                    context.$method(location(number), &[$($part),*])
                }

                fn $vector(context, number: i32, elements: i32, values: In<$ty>) {
                    context.$method(location(number), values.get(components(context, elements, $size)?)?)
                }
            )*
            $(
                fn $matrix(context, number: i32, elements: i32, transpose: u8, values: In<f32>) {
                    context.$matrix_method(location(number), transpose != 0, values.get(components(context, elements, $cells)?)?)
                }
            )*
        }
    };
}

setters! {
    glUniform1f glUniform1fv uniform_1_f32_slice 1 (x): f32;
    glUniform2f glUniform2fv uniform_2_f32_slice 2 (x, y): f32;
    glUniform3f glUniform3fv uniform_3_f32_slice 3 (x, y, z): f32;
    glUniform4f glUniform4fv uniform_4_f32_slice 4 (x, y, z, w): f32;
    glUniform1i glUniform1iv uniform_1_i32_slice 1 (x): i32;
    glUniform2i glUniform2iv uniform_2_i32_slice 2 (x, y): i32;
    glUniform3i glUniform3iv uniform_3_i32_slice 3 (x, y, z): i32;
    glUniform4i glUniform4iv uniform_4_i32_slice 4 (x, y, z, w): i32;
    glUniform1ui glUniform1uiv uniform_1_u32_slice 1 (x): u32;
    glUniform2ui glUniform2uiv uniform_2_u32_slice 2 (x, y): u32;
    glUniform3ui glUniform3uiv uniform_3_u32_slice 3 (x, y, z): u32;
    glUniform4ui glUniform4uiv uniform_4_u32_slice 4 (x, y, z, w): u32;
    @
    glUniformMatrix2fv uniform_matrix_2_f32_slice 4;
    glUniformMatrix3fv uniform_matrix_3_f32_slice 9;
    glUniformMatrix4fv uniform_matrix_4_f32_slice 16;
    glUniformMatrix2x3fv uniform_matrix_2x3_f32_slice 6;
    glUniformMatrix2x4fv uniform_matrix_2x4_f32_slice 8;
    glUniformMatrix3x2fv uniform_matrix_3x2_f32_slice 6;
    glUniformMatrix3x4fv uniform_matrix_3x4_f32_slice 12;
    glUniformMatrix4x2fv uniform_matrix_4x2_f32_slice 8;
    glUniformMatrix4x3fv uniform_matrix_4x3_f32_slice 12;
}
