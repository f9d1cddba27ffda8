//! Setting and reading uniforms.

use smallvec::SmallVec;

use super::context::State;
use super::uniform_data::component_of;
use super::{Context, Program, UniformData, UniformScalar};
use crate::diagnostic::closest;
use crate::error::ensure;
use crate::glsl::constant::Value;
use crate::glsl::tree::Storage;
use crate::glsl::types::{Scalar, Shape};
use crate::gpu::Executable;
use crate::link::UniformFault;
use crate::{ActiveUniform, Error, Result, UniformLocation};

pub(super) type Words = SmallVec<[u32; 16]>;

impl From<UniformFault> for Error {
    fn from(fault: UniformFault) -> Self {
        match fault {
            UniformFault::Operation(message) => Self::InvalidOperation(message),
            UniformFault::Value(message) => Self::InvalidValue(message),
        }
    }
}

pub(super) fn words_of<T: UniformData>(value: &T) -> Words {
    let mut words = Words::new();
    for_each_word(value, |word| words.push(word));
    words
}

#[inline(always)]
fn for_each_word<T: UniformData>(value: &T, mut visit: impl FnMut(u32)) {
    value.for_each_component(&mut |component| match component.to_component().0 {
        wide if T::Scalar::KIND.0.bytes() == 8 => wide.words().for_each(&mut visit),
        narrow => visit(narrow.bits()),
    });
}

/// The words of a value that is no larger than a `mat4`, and their number. For an array, the compiler makes this one copy.
#[inline(always)]
pub(super) fn few_words_of<T: UniformData>(value: &T) -> Option<([u32; 16], usize)> {
    let (mut words, mut count) = ([0; 16], 0);
    for_each_word(value, |word| {
        words.get_mut(count).into_iter().for_each(|place| *place = word);
        count += 1;
    });
    (count <= words.len()).then_some((words, count))
}

/// The uniform's shape, made of the scalars that `T` has.
pub(super) fn shape_for<T: UniformData>(uniform: &ActiveUniform) -> Shape {
    uniform.ty.inner().shape().unwrap_or(Scalar::Int.vector(1)).of(T::Scalar::KIND.0)
}

pub(super) fn check_whole(shape: Shape, words: &[u32]) -> Result<()> {
    ensure!(
        words.len().is_multiple_of(shape.words()),
        InvalidValue,
        "{} components are not a whole number of `{shape}` values",
        words.len() / shape.scalar.vector(1).words()
    );
    Ok(())
}

fn write(executable: &Executable, location: Option<UniformLocation>, shape: Shape, words: &[u32]) -> Result<()> {
    let Some(location) = location else { return check_whole(shape, words) };
    let (linked, values) = (&executable.linked, &mut *executable.values.lock());
    if linked.try_set_plain(values, location, |own| own == shape, words) {
        return Ok(());
    }
    check_whole(shape, words)?;
    Ok(linked.set_uniform(values, location, shape, words)?)
}

/// Matrices column by column, from ones that are row by row. What is not whole matrices is left for `write` to refuse.
fn transposed(shape: Shape, words: &[u32]) -> Words {
    let (columns, rows, width) = (usize::from(shape.columns), usize::from(shape.rows), shape.scalar.vector(1).words());
    let by_column = |matrix| (0..columns * rows).map(move |at| (matrix, (at % rows * columns + at / rows) * width));
    let matrices = words.chunks_exact(shape.words());
    let rest = matrices.remainder();
    matrices
        .flat_map(by_column)
        .flat_map(|(matrix, start): (&[u32], _)| &matrix[start..][..width])
        .chain(rest)
        .copied()
        .collect()
}

/// The scalar of one of the C library's many setters, which all go through [`Context::write_uniform`].
#[cfg(feature = "capi")]
pub(crate) trait Component: bytemuck::Pod {
    const SCALAR: Scalar;
}

#[cfg(feature = "capi")]
mod of_c {
    use super::*;

    macro_rules! components {
        ($($ty:ty => $scalar:ident),*) => { $(impl Component for $ty { const SCALAR: Scalar = Scalar::$scalar; })* };
    }
    components!(f32 => Float, i32 => Int, u32 => Uint, f64 => Double, i64 => Int64, u64 => Uint64);

    /// With no program, the current one is meant.
    impl Context {
        fn uniform_target(&self, program: Option<Program>) -> Result<std::sync::Arc<Executable>> {
            program.map_or_else(
                || self.state.lock().program_for(self, None),
                |program| Ok(self.linked_program(program)?.0),
            )
        }

        pub(crate) fn check_uniform_target(&self, program: Option<Program>) -> Result<()> {
            program.map_or_else(|| self.uniform_target(None).map(drop), |program| self.executable(program).map(drop))
        }

        pub(crate) fn write_uniform<T: Component>(
            &self,
            program: Option<Program>,
            location: Option<UniformLocation>,
            ([columns, rows], transpose): ([u8; 2], bool),
            values: &[T],
        ) -> Result<()> {
            let (shape, words) = (Shape { scalar: T::SCALAR, columns, rows }, bytemuck::cast_slice(values));
            let executable = self.uniform_target(program)?;
            if transpose {
                write(&executable, location, shape, &transposed(shape, words))
            } else {
                write(&executable, location, shape, words)
            }
        }
    }
}

macro_rules! vector_setters {
    ($($name:ident $slice:ident $alias:literal $slice_alias:literal ($($part:ident),*): $ty:ty, $scalar:ident, $size:literal;)*) => {$(
        /// Sets a uniform of the current program. With no location it does nothing.
        #[doc(alias = $alias)]
        pub fn $name(&self, location: impl Into<Option<UniformLocation>>, $($part: $ty),*) -> Result<()> {
            self.$slice(location, &[$($part),*])
        }

        /// Sets a uniform of the current program, or elements of an array from `location` on.
        #[doc(alias = $slice_alias)]
        #[inline]
        pub fn $slice(&self, location: impl Into<Option<UniformLocation>>, values: &[$ty]) -> Result<()> {
            self.write_current(location.into(), Scalar::$scalar.vector($size), bytemuck::cast_slice(values))
        }
    )*};
}

macro_rules! matrix_setters {
    ($ty:ty, $scalar:ident: $($name:ident $alias:literal $columns:literal $rows:literal;)*) => {$(
        /// Sets a matrix of the current program, or elements of an array. The values go column by column, or with
        /// `transpose` row by row.
        #[doc(alias = $alias)]
        pub fn $name(&self, location: impl Into<Option<UniformLocation>>, transpose: bool, values: &[$ty]) -> Result<()> {
            let shape = Shape { scalar: Scalar::$scalar, columns: $columns, rows: $rows };
            self.write_matrices(location.into(), shape, transpose, bytemuck::cast_slice(values))
        }
    )*};
}

/// OpenGL's `glUniform*` calls. The type must be the uniform's own, except that a `bool` takes any scalar type and a
/// sampler or an image takes an `int`; anything else is [`Error::InvalidOperation`].
impl Context {
    vector_setters! {
        uniform_1_f32 uniform_1_f32_slice "glUniform1f" "glUniform1fv" (x): f32, Float, 1;
        uniform_2_f32 uniform_2_f32_slice "glUniform2f" "glUniform2fv" (x, y): f32, Float, 2;
        uniform_3_f32 uniform_3_f32_slice "glUniform3f" "glUniform3fv" (x, y, z): f32, Float, 3;
        uniform_4_f32 uniform_4_f32_slice "glUniform4f" "glUniform4fv" (x, y, z, w): f32, Float, 4;
        uniform_1_i32 uniform_1_i32_slice "glUniform1i" "glUniform1iv" (x): i32, Int, 1;
        uniform_2_i32 uniform_2_i32_slice "glUniform2i" "glUniform2iv" (x, y): i32, Int, 2;
        uniform_3_i32 uniform_3_i32_slice "glUniform3i" "glUniform3iv" (x, y, z): i32, Int, 3;
        uniform_4_i32 uniform_4_i32_slice "glUniform4i" "glUniform4iv" (x, y, z, w): i32, Int, 4;
        uniform_1_u32 uniform_1_u32_slice "glUniform1ui" "glUniform1uiv" (x): u32, Uint, 1;
        uniform_2_u32 uniform_2_u32_slice "glUniform2ui" "glUniform2uiv" (x, y): u32, Uint, 2;
        uniform_3_u32 uniform_3_u32_slice "glUniform3ui" "glUniform3uiv" (x, y, z): u32, Uint, 3;
        uniform_4_u32 uniform_4_u32_slice "glUniform4ui" "glUniform4uiv" (x, y, z, w): u32, Uint, 4;
        uniform_1_f64 uniform_1_f64_slice "glUniform1d" "glUniform1dv" (x): f64, Double, 1;
        uniform_2_f64 uniform_2_f64_slice "glUniform2d" "glUniform2dv" (x, y): f64, Double, 2;
        uniform_3_f64 uniform_3_f64_slice "glUniform3d" "glUniform3dv" (x, y, z): f64, Double, 3;
        uniform_4_f64 uniform_4_f64_slice "glUniform4d" "glUniform4dv" (x, y, z, w): f64, Double, 4;
        uniform_1_i64 uniform_1_i64_slice "glUniform1i64ARB" "glUniform1i64vARB" (x): i64, Int64, 1;
        uniform_2_i64 uniform_2_i64_slice "glUniform2i64ARB" "glUniform2i64vARB" (x, y): i64, Int64, 2;
        uniform_3_i64 uniform_3_i64_slice "glUniform3i64ARB" "glUniform3i64vARB" (x, y, z): i64, Int64, 3;
        uniform_4_i64 uniform_4_i64_slice "glUniform4i64ARB" "glUniform4i64vARB" (x, y, z, w): i64, Int64, 4;
        uniform_1_u64 uniform_1_u64_slice "glUniform1ui64ARB" "glUniform1ui64vARB" (x): u64, Uint64, 1;
        uniform_2_u64 uniform_2_u64_slice "glUniform2ui64ARB" "glUniform2ui64vARB" (x, y): u64, Uint64, 2;
        uniform_3_u64 uniform_3_u64_slice "glUniform3ui64ARB" "glUniform3ui64vARB" (x, y, z): u64, Uint64, 3;
        uniform_4_u64 uniform_4_u64_slice "glUniform4ui64ARB" "glUniform4ui64vARB" (x, y, z, w): u64, Uint64, 4;
    }

    matrix_setters! {
        f32, Float:
        uniform_matrix_2_f32_slice "glUniformMatrix2fv" 2 2;
        uniform_matrix_3_f32_slice "glUniformMatrix3fv" 3 3;
        uniform_matrix_4_f32_slice "glUniformMatrix4fv" 4 4;
        uniform_matrix_2x3_f32_slice "glUniformMatrix2x3fv" 2 3;
        uniform_matrix_2x4_f32_slice "glUniformMatrix2x4fv" 2 4;
        uniform_matrix_3x2_f32_slice "glUniformMatrix3x2fv" 3 2;
        uniform_matrix_3x4_f32_slice "glUniformMatrix3x4fv" 3 4;
        uniform_matrix_4x2_f32_slice "glUniformMatrix4x2fv" 4 2;
        uniform_matrix_4x3_f32_slice "glUniformMatrix4x3fv" 4 3;
    }

    matrix_setters! {
        f64, Double:
        uniform_matrix_2_f64_slice "glUniformMatrix2dv" 2 2;
        uniform_matrix_3_f64_slice "glUniformMatrix3dv" 3 3;
        uniform_matrix_4_f64_slice "glUniformMatrix4dv" 4 4;
        uniform_matrix_2x3_f64_slice "glUniformMatrix2x3dv" 2 3;
        uniform_matrix_2x4_f64_slice "glUniformMatrix2x4dv" 2 4;
        uniform_matrix_3x2_f64_slice "glUniformMatrix3x2dv" 3 2;
        uniform_matrix_3x4_f64_slice "glUniformMatrix3x4dv" 3 4;
        uniform_matrix_4x2_f64_slice "glUniformMatrix4x2dv" 4 2;
        uniform_matrix_4x3_f64_slice "glUniformMatrix4x3dv" 4 3;
    }

    /// Inlined, the common case has a known type and length, and makes no call.
    #[inline(always)]
    fn write_current(&self, location: Option<UniformLocation>, shape: Shape, words: &[u32]) -> Result<()> {
        let state = &mut *self.state.lock();
        if let (Some((_, executable)), Some(location)) = (&state.current, location)
            && executable.linked.try_set_plain(&mut executable.values.lock(), location, |own| own == shape, words)
        {
            return Ok(());
        }
        self.write_in(state, location, shape, words)
    }

    #[inline(never)]
    fn write_in(
        &self,
        state: &mut State,
        location: Option<UniformLocation>,
        shape: Shape,
        words: &[u32],
    ) -> Result<()> {
        match &state.current {
            Some((_, executable)) => write(executable, location, shape, words),
            None => write(&*state.program_for(self, None)?, location, shape, words),
        }
    }

    #[inline]
    fn write_matrices(
        &self,
        location: Option<UniformLocation>,
        shape: Shape,
        transpose: bool,
        words: &[u32],
    ) -> Result<()> {
        if transpose {
            self.write_current(location, shape, &transposed(shape, words))
        } else {
            self.write_current(location, shape, words)
        }
    }
}

impl Context {
    /// Sets a uniform or a push constant of any linked program by name, from components that make whole values of its type.
    ///
    /// A uniform that the shaders declare but do not use is ignored. A name that they do not declare is
    /// [`Error::InvalidValue`], and the message lists the active ones.
    #[doc(alias = "glProgramUniform")]
    pub fn set_uniform<T: UniformData>(&self, program: Program, name: &str, value: T) -> Result<()> {
        let executable = self.linked_program(program)?.0;
        let reflection = &executable.linked.reflection;
        let Some((index, _)) = reflection.find_uniform(name) else {
            let as_immediate = super::immediates::set_member(&executable, name, T::Scalar::KIND.0, &words_of(&value));
            return as_immediate.unwrap_or_else(|| check_declared(&executable, name));
        };
        let uniform = &reflection.uniforms[index as usize];
        ensure!(
            uniform.location.is_some(),
            InvalidOperation,
            "`{name}` is kept in a buffer of the host's, and is set by writing to that"
        );
        write(&executable, reflection.uniform_location(name), shape_for::<T>(uniform), &words_of(&value))
    }

    /// [`set_uniform`](Self::set_uniform) by location. With no location it does nothing.
    pub fn program_uniform<T: UniformData>(
        &self,
        program: Program,
        location: impl Into<Option<UniformLocation>>,
        value: T,
    ) -> Result<()> {
        let (executable, Some(location)) = (self.linked_program(program)?.0, location.into()) else { return Ok(()) };
        let Some(uniform) = executable.linked.uniform_at(location)? else { return Ok(()) };
        write(&executable, Some(location), shape_for::<T>(uniform), &words_of(&value))
    }

    /// Gives the uniforms and block bindings of `to` the values that those of the same name and type have in
    /// `from`. A link resets them, so this is how a reloaded program carries on.
    pub fn copy_uniforms(&self, from: Program, to: Program) -> Result<()> {
        let (from, to) = (self.linked_program(from)?.0, self.linked_program(to)?.0);
        let old_values = from.values.lock().clone();
        let (old, new) = (&from.linked.reflection, &to.linked.reflection);
        for uniform in &new.uniforms {
            let Some(earlier) =
                old.uniforms.iter().find(|earlier| earlier.name == uniform.name && earlier.ty == uniform.ty)
            else {
                continue;
            };
            let Some((source, target)) = earlier.location.zip(uniform.location) else { continue };
            for element in 0..uniform.size.min(earlier.size) {
                let [source, target] = [source, target].map(|first| UniformLocation::new(first.get() + element));
                let words: Words =
                    from.linked.get_uniform(&old_values, source)?.into_iter().flat_map(Value::words).collect();
                write(&to, Some(target), uniform.ty.inner().shape().unwrap_or(Scalar::Int.vector(1)), &words)?;
            }
        }
        let values = &mut *to.values.lock();
        for (binding, block) in values.uniform_block_bindings.iter_mut().zip(&new.uniform_blocks) {
            *binding = old
                .uniform_block_index(&block.name)
                .map_or(*binding, |index| old_values.uniform_block_bindings[index as usize]);
        }
        for (binding, block) in values.storage_block_bindings.iter_mut().zip(&new.storage_blocks) {
            *binding = old
                .storage_block_index(&block.name)
                .map_or(*binding, |index| old_values.storage_block_bindings[index as usize]);
        }
        values.binding_changes += 1;
        Ok(())
    }

    /// The components of a uniform, or of one element of an array, column by column and converted to `T`.
    #[doc(alias = "glGetUniformfv", alias = "glGetUniformiv", alias = "glGetUniformuiv", alias = "glGetUniformdv")]
    pub fn get_uniform<T: UniformScalar>(&self, program: Program, location: UniformLocation) -> Result<Vec<T>> {
        let executable = self.linked_program(program)?.0;
        let values = executable.linked.get_uniform(&executable.values.lock(), location)?;
        Ok(values.into_iter().map(component_of).collect())
    }
}

fn check_declared(executable: &Executable, name: &str) -> Result<()> {
    let (linked, root) = (&executable.linked, name.split(['[', '.']).next().unwrap_or(name));
    let declared = || {
        linked
            .stages
            .iter()
            .flat_map(|compiled| compiled.stage.with_storage(Storage::Uniform))
            .filter(|(_, global)| &*global.variable.name == root)
    };
    let is_known = declared().next().is_some() || crate::glsl::builtins::variables::exists_in_some_stage(root);
    if is_known && !declared().any(|(_, global)| global.active && !global.implicitly_sized) {
        return Ok(());
    }
    let active: Vec<&str> = linked
        .reflection
        .uniforms
        .iter()
        .filter(|uniform| uniform.location.is_some())
        .map(|uniform| uniform.name.as_str())
        .collect();
    let hint = closest(name, active.iter().copied()).map_or(String::new(), |near| format!(" (did you mean `{near}`?)"));
    let listed = if active.is_empty() {
        "it has no active ones".to_owned()
    } else {
        format!("the active ones are: {}", active.join(", "))
    };
    Err(Error::InvalidValue(format!("the program has no uniform `{name}`{hint}; {listed}")))
}
