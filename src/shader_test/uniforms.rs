//! Commands that set and inspect uniforms.

use std::convert::identity;

use super::numbers::Number;
use super::runner::Runner;
use super::words::{Failure, Step, Words, parse_integer};
use crate::{ActiveUniform, BlockLayout, Double, UniformData};

/// Columns of four.
type Matrix = [[f32; 4]; 4];

fn transposed(matrix: Matrix) -> Matrix {
    std::array::from_fn(|column| std::array::from_fn(|row| matrix[row][column]))
}

/// OpenGL's name for a type, such as `GL_UNSIGNED_INT_VEC3` for `uvec3`.
fn type_name(uniform: &ActiveUniform) -> String {
    let scalar = uniform.ty.component_type().to_string().replace("uint", "unsigned_int").to_uppercase();
    match (uniform.ty.columns(), uniform.ty.rows()) {
        _ if uniform.ty.is_sampler() => {
            format!("GL_{}", uniform.ty.to_string().replace("sampler", "sampler_").to_uppercase())
        }
        (1, 1) => format!("GL_{scalar}"),
        (1, rows) => format!("GL_{scalar}_VEC{rows}"),
        (columns, rows) if columns == rows => format!("GL_{scalar}_MAT{rows}"),
        (columns, rows) => format!("GL_{scalar}_MAT{columns}x{rows}"),
    }
}

impl Runner<'_> {
    pub(super) fn uniform(&mut self, words: &mut Words<'_>) -> Step {
        let (ty, name) = (words.word()?, words.word()?);
        let found = self
            .reflection()?
            .find_uniform(name)
            .map(|(index, element)| Ok::<_, Failure>((&self.reflection()?.uniforms[index as usize], element)))
            .transpose()?;
        let count = found.map_or(1, |(uniform, _)| uniform.ty.columns() * uniform.ty.rows());
        // As in piglit, components that are left off the end are zero.
        let numbers = (0..count)
            .map(|at| if at > 0 && words.is_empty() { Ok(Number::zero(ty)) } else { words.number(ty) })
            .collect::<Step<Vec<_>>>()?;
        if let Some((uniform @ ActiveUniform { layout: Some(layout), .. }, element)) = found {
            return self.write_block_member(uniform, *layout, element, &numbers);
        }
        let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.bytes()).collect();
        match Number::zero(ty) {
            Number::Float(_) => self.set_loose::<f32, _>(name, &bytes, identity),
            Number::Int(_) => self.set_loose::<i32, _>(name, &bytes, identity),
            Number::Uint(_) => self.set_loose::<u32, _>(name, &bytes, identity),
            Number::Double(_) => self.set_loose(name, &bytes, Double),
            Number::Int64(_) => self.set_loose::<i64, _>(name, &bytes, identity),
            Number::Uint64(_) => self.set_loose::<u64, _>(name, &bytes, identity),
        }
    }

    fn set_loose<T: bytemuck::Pod, U: UniformData>(&self, name: &str, bytes: &[u8], wrap: fn(T) -> U) -> Step {
        let components: Vec<U> = bytes.chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).map(wrap).collect();
        Ok(self.context.set_uniform(self.program, name, components.as_slice())?)
    }

    fn write_block_member(
        &self,
        uniform: &ActiveUniform,
        layout: BlockLayout,
        element: u32,
        numbers: &[Number],
    ) -> Step {
        let buffer = self.uniform_buffers.get(layout.block as usize + self.block_array_index as usize);
        let buffer = buffer.ok_or_else(|| Failure::syntax("`ubo array index` is past the last block"))?;
        for (bytes, at) in numbers.iter().map(|number| number.bytes()).zip(0..) {
            let (column, row) = (at / uniform.ty.rows(), at % uniform.ty.rows());
            let (vector, component) = if layout.row_major { (row, column) } else { (column, row) };
            let start = layout.offset + element * layout.array_stride + vector * layout.matrix_stride;
            self.queue.write_buffer(buffer, u64::from(start + component * bytes.len() as u32), &bytes);
        }
        Ok(())
    }

    pub(super) fn active_uniform(&mut self, words: &mut Words<'_>) -> Step {
        let (name, property, expected) = (words.word()?, words.word()?, words.word()?);
        let uniform = self.reflection()?.uniforms.iter().find(|uniform| uniform.name == name);
        let uniform = uniform.ok_or_else(|| Failure::probe(format!("`{name}` is not an active uniform")))?;
        let in_block = |read: fn(BlockLayout) -> u32| uniform.layout.map_or(-1, |layout| i64::from(read(layout)));
        let seen = match property {
            "GL_UNIFORM_TYPE" if type_name(uniform) == expected => return Ok(()),
            "GL_UNIFORM_TYPE" => uniform.ty.to_gl().into(),
            "GL_UNIFORM_SIZE" => uniform.size.into(),
            "GL_UNIFORM_NAME_LENGTH" => name.len() as i64 + 1,
            "GL_UNIFORM_BLOCK_INDEX" => in_block(|layout| layout.block),
            "GL_UNIFORM_OFFSET" => in_block(|layout| layout.offset),
            "GL_UNIFORM_ARRAY_STRIDE" => in_block(|layout| layout.array_stride),
            "GL_UNIFORM_MATRIX_STRIDE" => in_block(|layout| layout.matrix_stride),
            "GL_UNIFORM_IS_ROW_MAJOR" => in_block(|layout| layout.row_major.into()).max(0),
            _ => return Err(Failure::syntax(format!("`{property}` is not a property of a uniform"))),
        };
        if parse_integer(expected) == Some(seen) {
            Ok(())
        } else {
            Err(Failure::probe(format!("expected {expected} for {property} of `{name}`, but saw {seen}")))
        }
    }

    /// The model-view matrix stays the identity.
    fn set_projection(&self, matrix: Matrix, inverse: Matrix) -> Step {
        let forms = [
            ("", matrix),
            ("Transpose", transposed(matrix)),
            ("Inverse", inverse),
            ("InverseTranspose", transposed(inverse)),
        ];
        for (suffix, value) in forms.into_iter().filter(|_| self.linked.is_some()) {
            self.context.set_uniform(self.program, &format!("gl_ProjectionMatrix{suffix}"), value)?;
            self.context.set_uniform(self.program, &format!("gl_ModelViewProjectionMatrix{suffix}"), value)?;
        }
        Ok(())
    }

    pub(super) fn ortho(&mut self, words: &mut Words<'_>) -> Step {
        let [left, right, bottom, top] = if words.is_empty() {
            [0.0, self.state.target.width as f32, 0.0, self.state.target.height as f32]
        } else {
            words.floats()?
        };
        let (x, y, width, height) =
            ((left + right) / 2.0, (bottom + top) / 2.0, (right - left) / 2.0, (top - bottom) / 2.0);
        let scale_and_move =
            |sx, sy, tx, ty| [[sx, 0.0, 0.0, 0.0], [0.0, sy, 0.0, 0.0], [0.0, 0.0, -1.0, 0.0], [tx, ty, 0.0, 1.0]];
        self.set_projection(
            scale_and_move(1.0 / width, 1.0 / height, -x / width, -y / height),
            scale_and_move(width, height, x, y),
        )
    }

    pub(super) fn frustum(&mut self, words: &mut Words<'_>) -> Step {
        let [left, right, bottom, top, near, far] = words.floats()?;
        let (sx, sy) = (2.0 * near / (right - left), 2.0 * near / (top - bottom));
        let (a, b) = ((right + left) / (right - left), (top + bottom) / (top - bottom));
        let (c, d) = ((far + near) / (near - far), 2.0 * far * near / (near - far));
        let matrix = [[sx, 0.0, 0.0, 0.0], [0.0, sy, 0.0, 0.0], [a, b, c, -1.0], [0.0, 0.0, d, 0.0]];
        self.set_projection(
            matrix,
            [
                [1.0 / sx, 0.0, 0.0, 0.0],
                [0.0, 1.0 / sy, 0.0, 0.0],
                [0.0, 0.0, 0.0, 1.0 / d],
                [a / sx, b / sy, -1.0, c / d],
            ],
        )
    }
}
