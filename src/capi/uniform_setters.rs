//! `glUniform*` and `glProgramUniform*`.

use super::entry_points;
use super::pointers::{In, count};
use super::uniforms::location;
use crate::objects::Component;
use crate::{Context, Program, Result};

/// A number of elements, with the columns and rows of each.
type Extent = (i32, [u8; 2]);

/// With no program, the current one is meant. OpenGL looks for the program before it looks at the count.
fn set<T: Component>(
    context: &Context,
    (program, number): (Option<Program>, i32),
    (elements, shape): Extent,
    transpose: u8,
    values: &In<T>,
) -> Result<()> {
    context.check_uniform_target(program)?;
    let values = values.get(count(elements)? * usize::from(shape[0] * shape[1]))?;
    context.write_uniform(program, location(number), (shape, transpose != 0), values)
}

macro_rules! setters {
    (
        $($name:ident $vector:ident $named:ident $named_vector:ident $size:literal ($($part:ident),*): $ty:ty;)*
        @ $($matrix:ident $named_matrix:ident $columns:literal $rows:literal: $cell:ty;)*
    ) => {
        entry_points! {
            $(
                fn $name(context, number: i32 $(, $part: $ty)*) {
                    context.write_uniform(None, location(number), ([1, $size], false), &[$($part),*])
                }

                fn $named(context, program: Program, number: i32 $(, $part: $ty)*) {
                    context.write_uniform(Some(program), location(number), ([1, $size], false), &[$($part),*])
                }

                fn $vector(context, number: i32, elements: i32, values: In<$ty>) {
                    set(context, (None, number), (elements, [1, $size]), 0, &values)
                }

                fn $named_vector(context, program: Program, number: i32, elements: i32, values: In<$ty>) {
                    set(context, (Some(program), number), (elements, [1, $size]), 0, &values)
                }
            )*
            $(
                fn $matrix(context, number: i32, elements: i32, transpose: u8, values: In<$cell>) {
                    set(context, (None, number), (elements, [$columns, $rows]), transpose, &values)
                }

                fn $named_matrix(context, program: Program, number: i32, elements: i32, transpose: u8, values: In<$cell>) {
                    set(context, (Some(program), number), (elements, [$columns, $rows]), transpose, &values)
                }
            )*
        }
    };
}

setters! {
    glUniform1f glUniform1fv glProgramUniform1f glProgramUniform1fv 1 (x): f32;
    glUniform2f glUniform2fv glProgramUniform2f glProgramUniform2fv 2 (x, y): f32;
    glUniform3f glUniform3fv glProgramUniform3f glProgramUniform3fv 3 (x, y, z): f32;
    glUniform4f glUniform4fv glProgramUniform4f glProgramUniform4fv 4 (x, y, z, w): f32;
    glUniform1i glUniform1iv glProgramUniform1i glProgramUniform1iv 1 (x): i32;
    glUniform2i glUniform2iv glProgramUniform2i glProgramUniform2iv 2 (x, y): i32;
    glUniform3i glUniform3iv glProgramUniform3i glProgramUniform3iv 3 (x, y, z): i32;
    glUniform4i glUniform4iv glProgramUniform4i glProgramUniform4iv 4 (x, y, z, w): i32;
    glUniform1ui glUniform1uiv glProgramUniform1ui glProgramUniform1uiv 1 (x): u32;
    glUniform2ui glUniform2uiv glProgramUniform2ui glProgramUniform2uiv 2 (x, y): u32;
    glUniform3ui glUniform3uiv glProgramUniform3ui glProgramUniform3uiv 3 (x, y, z): u32;
    glUniform4ui glUniform4uiv glProgramUniform4ui glProgramUniform4uiv 4 (x, y, z, w): u32;
    glUniform1d glUniform1dv glProgramUniform1d glProgramUniform1dv 1 (x): f64;
    glUniform2d glUniform2dv glProgramUniform2d glProgramUniform2dv 2 (x, y): f64;
    glUniform3d glUniform3dv glProgramUniform3d glProgramUniform3dv 3 (x, y, z): f64;
    glUniform4d glUniform4dv glProgramUniform4d glProgramUniform4dv 4 (x, y, z, w): f64;
    glUniform1i64ARB glUniform1i64vARB glProgramUniform1i64ARB glProgramUniform1i64vARB 1 (x): i64;
    glUniform2i64ARB glUniform2i64vARB glProgramUniform2i64ARB glProgramUniform2i64vARB 2 (x, y): i64;
    glUniform3i64ARB glUniform3i64vARB glProgramUniform3i64ARB glProgramUniform3i64vARB 3 (x, y, z): i64;
    glUniform4i64ARB glUniform4i64vARB glProgramUniform4i64ARB glProgramUniform4i64vARB 4 (x, y, z, w): i64;
    glUniform1ui64ARB glUniform1ui64vARB glProgramUniform1ui64ARB glProgramUniform1ui64vARB 1 (x): u64;
    glUniform2ui64ARB glUniform2ui64vARB glProgramUniform2ui64ARB glProgramUniform2ui64vARB 2 (x, y): u64;
    glUniform3ui64ARB glUniform3ui64vARB glProgramUniform3ui64ARB glProgramUniform3ui64vARB 3 (x, y, z): u64;
    glUniform4ui64ARB glUniform4ui64vARB glProgramUniform4ui64ARB glProgramUniform4ui64vARB 4 (x, y, z, w): u64;
    @
    glUniformMatrix2fv glProgramUniformMatrix2fv 2 2: f32;
    glUniformMatrix3fv glProgramUniformMatrix3fv 3 3: f32;
    glUniformMatrix4fv glProgramUniformMatrix4fv 4 4: f32;
    glUniformMatrix2x3fv glProgramUniformMatrix2x3fv 2 3: f32;
    glUniformMatrix2x4fv glProgramUniformMatrix2x4fv 2 4: f32;
    glUniformMatrix3x2fv glProgramUniformMatrix3x2fv 3 2: f32;
    glUniformMatrix3x4fv glProgramUniformMatrix3x4fv 3 4: f32;
    glUniformMatrix4x2fv glProgramUniformMatrix4x2fv 4 2: f32;
    glUniformMatrix4x3fv glProgramUniformMatrix4x3fv 4 3: f32;
    glUniformMatrix2dv glProgramUniformMatrix2dv 2 2: f64;
    glUniformMatrix3dv glProgramUniformMatrix3dv 3 3: f64;
    glUniformMatrix4dv glProgramUniformMatrix4dv 4 4: f64;
    glUniformMatrix2x3dv glProgramUniformMatrix2x3dv 2 3: f64;
    glUniformMatrix2x4dv glProgramUniformMatrix2x4dv 2 4: f64;
    glUniformMatrix3x2dv glProgramUniformMatrix3x2dv 3 2: f64;
    glUniformMatrix3x4dv glProgramUniformMatrix3x4dv 3 4: f64;
    glUniformMatrix4x2dv glProgramUniformMatrix4x2dv 4 2: f64;
    glUniformMatrix4x3dv glProgramUniformMatrix4x3dv 4 3: f64;
}
