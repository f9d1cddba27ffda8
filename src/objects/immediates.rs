//! The push constants and specialization constants of Vulkan's GLSL.

use super::{Context, Program};
use crate::error::ensure;
use crate::glsl::types::Scalar;
use crate::gpu::Executable;
use crate::{Error, Result};

impl Context {
    /// Sets bytes of a program's push constants, which each later draw and dispatch gives wgpu as immediates.
    /// [`set_uniform`](Self::set_uniform) sets their members by name.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidValue`] if the bytes go past [`Reflection::immediate_size`](crate::Reflection::immediate_size).
    #[doc(alias = "vkCmdPushConstants")]
    pub fn set_immediates(&self, program: Program, offset: u32, bytes: &[u8]) -> Result<()> {
        let executable = self.linked_program(program)?.0;
        let values = &mut *executable.values.lock();
        let all: &mut [u8] = bytemuck::cast_slice_mut(&mut values.immediates);
        let size = all.len();
        let place = all.get_mut(offset as usize..).and_then(|rest| rest.get_mut(..bytes.len()));
        let place =
            place.ok_or_else(|| Error::InvalidValue(format!("the program has {size} bytes of push constants")))?;
        place.copy_from_slice(bytes);
        Ok(())
    }

    /// Sets the specialization constant with this `constant_id` for the program's later draws and dispatches. Each new set
    /// of values makes new pipelines.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidValue`] if [`Reflection::constants`](crate::Reflection::constants) does not have it. One that sizes
    /// an array is fixed by the compile, and takes its value from [`CompileOptions`](crate::CompileOptions).
    pub fn set_constant(&self, program: Program, id: u32, value: f64) -> Result<()> {
        let executable = self.linked_program(program)?.0;
        let exists = executable.linked.reflection.constants.iter().any(|constant| constant.id == id);
        ensure!(exists, InvalidValue, "the program has no specialization constant {id} that a pipeline can set");
        ensure!(value.is_finite(), InvalidValue, "wgpu takes only finite values for a specialization constant");
        let values = &mut *executable.values.lock();
        values.binding_changes += u64::from(values.overrides.insert(id, value.to_bits()) != Some(value.to_bits()));
        Ok(())
    }
}

/// Sets the member of the push constants that `name` is part of, from components of type `scalar`. `None` if there is none.
pub(super) fn set_member(executable: &Executable, name: &str, scalar: Scalar, words: &[u32]) -> Option<Result<()>> {
    let (member, first) = executable.linked.reflection.find_immediate(name)?;
    let shape = member.ty.inner().shape()?;
    let write = || {
        let is_bool = shape.scalar == Scalar::Bool && scalar.bytes() == 4;
        ensure!(
            is_bool || shape.scalar == scalar,
            InvalidOperation,
            "push constant `{}` is `{}`, and cannot be set from `{}`",
            member.name,
            member.ty,
            shape.of(scalar)
        );
        let width = scalar.bytes() as usize / 4;
        let per_element = width * shape.components();
        ensure!(
            words.len().is_multiple_of(per_element) && words.len() / per_element <= (member.size - first) as usize,
            InvalidValue,
            "{} components are not whole `{shape}` values that fit in `{name}`",
            words.len() / width
        );
        let immediates = &mut executable.values.lock().immediates;
        let offsets = (first..member.size).flat_map(|element| member.component_offsets(element));
        for (value, offset) in words.chunks_exact(width).zip(offsets) {
            let place = &mut immediates[offset as usize / 4..][..width];
            place.copy_from_slice(value);
            if is_bool {
                place[0] = crate::glsl::constant::Value::from_bits(scalar, value[0]).is_true().into();
            }
        }
        Ok(())
    };
    Some(write())
}
