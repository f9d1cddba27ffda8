//! Commands that set and inspect uniforms.

use std::convert::identity;

use super::numbers::Number;
use super::runner::{Member, Runner};
use super::words::{Failure, Step, Words};
use crate::{ActiveUniform, BlockLayout, Double, GlslType, Program, Reflection, UniformData};

/// Columns of four.
type Matrix = [[f32; 4]; 4];

fn transposed(matrix: Matrix) -> Matrix {
    std::array::from_fn(|column| std::array::from_fn(|row| matrix[row][column]))
}

/// The enumerant of a type that OpenGL calls, say, `GL_UNSIGNED_INT_VEC3` or `GL_SAMPLER_2D_ARRAY`.
pub(super) fn type_enumerant(name: &str) -> Option<u32> {
    let name = name.strip_prefix("GL_")?.trim_end_matches("_ARB").to_lowercase().replace("multisample", "ms");
    let scalars = [
        ("unsigned_int64", "uint64_t", "u64"),
        ("int64", "int64_t", "i64"),
        ("unsigned_int", "uint", "u"),
        ("int", "int", "i"),
        ("float", "float", ""),
        ("double", "double", "d"),
        ("bool", "bool", "b"),
        ("", "", ""),
    ];
    let (rest, scalar, prefix) =
        scalars.into_iter().find_map(|(word, scalar, prefix)| Some((name.strip_prefix(word)?, scalar, prefix)))?;
    let spelled = match rest {
        "" => scalar.to_owned(),
        "_atomic_counter" => "atomic_uint".to_owned(),
        _ => prefix.to_owned() + &rest.replace('_', ""),
    };
    GlslType::all().find(|ty| ty.to_string().eq_ignore_ascii_case(&spelled)).map(|ty| ty.to_gl())
}

/// The name of the uniform, or of the element of one, that has this location.
fn name_at(reflection: &Reflection, location: u32) -> Option<String> {
    reflection.uniforms.iter().find_map(|uniform| {
        let element = location.checked_sub(uniform.location?.get()).filter(|&element| element < uniform.size)?;
        Some(uniform.name.strip_suffix("[0]").map_or_else(|| uniform.name.clone(), |stem| format!("{stem}[{element}]")))
    })
}

impl Runner<'_> {
    /// Sets it in each program that has it. A number stands for a location.
    pub(super) fn uniform(&self, words: &mut Words<'_>) -> Step {
        let (ty, name) = (words.word()?, words.word()?);
        let set = |member: &Member| match name.parse() {
            Ok(location) => name_at(member.linked.reflection(), location)
                .ok_or_else(|| Failure::probe(format!("no active uniform has location {location}")))
                .and_then(|name| self.set_in(member, ty, &name, &mut words.clone())),
            Err(_) => self.set_in(member, ty, name, &mut words.clone()),
        };
        self.chosen()?.iter().map(set).reduce(Result::or).unwrap_or(Ok(()))
    }

    fn set_in(&self, member: &Member, ty: &str, name: &str, words: &mut Words<'_>) -> Step {
        let (program, reflection) = (member.program, member.linked.reflection());
        let found =
            reflection.find_uniform(name).map(|(index, element)| (&reflection.uniforms[index as usize], element));
        let count = found
            .or_else(|| reflection.find_immediate(name))
            .map_or(1, |(uniform, _)| uniform.ty.columns() * uniform.ty.rows());
        // As in piglit, components that are left off the end are zero.
        let numbers = (0..count)
            .map(|at| if at > 0 && words.is_empty() { Ok(Number::zero(ty)) } else { words.number(ty) })
            .collect::<Step<Vec<_>>>()?;
        if let Some((uniform @ ActiveUniform { layout: Some(layout), .. }, element)) = found {
            return self.write_block_member(member, uniform, *layout, element, &numbers);
        }
        let bytes: Vec<u8> = numbers.iter().flat_map(|number| number.bytes()).collect();
        match Number::zero(ty) {
            Number::Float(_) => self.set_loose::<f32, _>(program, name, &bytes, identity),
            Number::Int(_) => self.set_loose::<i32, _>(program, name, &bytes, identity),
            Number::Uint(_) => self.set_loose::<u32, _>(program, name, &bytes, identity),
            Number::Double(_) => self.set_loose(program, name, &bytes, Double),
            Number::Int64(_) => self.set_loose::<i64, _>(program, name, &bytes, identity),
            Number::Uint64(_) => self.set_loose::<u64, _>(program, name, &bytes, identity),
        }
    }

    fn set_loose<T: bytemuck::Pod, U: UniformData>(
        &self,
        program: Program,
        name: &str,
        bytes: &[u8],
        wrap: fn(T) -> U,
    ) -> Step {
        let components: Vec<U> = bytes.chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).map(wrap).collect();
        Ok(self.context.set_uniform(program, name, components.as_slice())?)
    }

    fn write_block_member(
        &self,
        member: &Member,
        uniform: &ActiveUniform,
        layout: BlockLayout,
        element: u32,
        numbers: &[Number],
    ) -> Step {
        let buffer = member.uniform_buffers.get(layout.block as usize + self.block_array_index as usize);
        let buffer = buffer.ok_or_else(|| Failure::syntax("`ubo array index` is past the last block"))?;
        for (number, offset) in numbers.iter().zip(uniform.component_offsets(element)) {
            self.queue.write_buffer(buffer, offset.into(), &number.bytes());
        }
        Ok(())
    }

    pub(super) fn active_uniform(&self, words: &mut Words<'_>) -> Step {
        let (name, property) = (words.word()?, words.word()?);
        let mut uniforms = self.chosen()?.iter().flat_map(|member| &member.linked.reflection().uniforms);
        let uniform = uniforms.find(|uniform| uniform.name == name);
        let uniform = uniform.ok_or_else(|| Failure::probe(format!("`{name}` is not an active uniform")))?;
        let in_block = |read: fn(BlockLayout) -> u32| uniform.layout.map_or(-1, |layout| i64::from(read(layout)));
        words.expect(match property {
            "GL_UNIFORM_TYPE" => uniform.ty.to_gl().into(),
            "GL_UNIFORM_SIZE" => uniform.size.into(),
            "GL_UNIFORM_NAME_LENGTH" => name.len() as i64 + 1,
            "GL_UNIFORM_BLOCK_INDEX" => in_block(|layout| layout.block),
            "GL_UNIFORM_OFFSET" => in_block(|layout| layout.offset),
            "GL_UNIFORM_ARRAY_STRIDE" => in_block(|layout| layout.array_stride),
            "GL_UNIFORM_MATRIX_STRIDE" => in_block(|layout| layout.matrix_stride),
            "GL_UNIFORM_IS_ROW_MAJOR" => in_block(|layout| layout.row_major.into()).max(0),
            _ => return Err(Failure::syntax(format!("`{property}` is not a property of a uniform"))),
        })
    }

    /// The model-view matrix stays the identity.
    fn set_projection(&self, matrix: Matrix, inverse: Matrix) -> Step {
        let forms = [
            ("", matrix),
            ("Transpose", transposed(matrix)),
            ("Inverse", inverse),
            ("InverseTranspose", transposed(inverse)),
        ];
        for (program, (suffix, value)) in
            self.members.iter().flat_map(|member| forms.map(|form| (member.program, form)))
        {
            self.context.set_uniform(program, &format!("gl_ProjectionMatrix{suffix}"), value)?;
            self.context.set_uniform(program, &format!("gl_ModelViewProjectionMatrix{suffix}"), value)?;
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
