//! OpenGL 4.3's uniform way to ask about a program. [`Reflection`](crate::Reflection) has most of it as typed data.

use std::sync::Arc;

use super::resource_lists::{self, Listed, subroutine_stage};
use super::{Context, Program};
use crate::error::ensure;
use crate::link::element_named;
use crate::{Error, Result, gl};

fn is_subroutine_uniform(interface: u32) -> bool {
    subroutine_stage(interface, gl::VERTEX_SUBROUTINE_UNIFORM).is_some()
}

fn is_interface(interface: u32) -> bool {
    (gl::UNIFORM..=gl::SHADER_STORAGE_BLOCK).contains(&interface)
        || (gl::VERTEX_SUBROUTINE..=gl::TRANSFORM_FEEDBACK_VARYING).contains(&interface)
        || !has_names(interface)
}

fn has_names(interface: u32) -> bool {
    interface != gl::ATOMIC_COUNTER_BUFFER && interface != gl::TRANSFORM_FEEDBACK_BUFFER
}

fn is_property(property: u32) -> bool {
    (gl::NAME_LENGTH..=gl::LOCATION_INDEX).contains(&property)
        || (gl::LOCATION_COMPONENT..=gl::TRANSFORM_FEEDBACK_BUFFER_STRIDE).contains(&property)
        || [gl::IS_PER_PATCH, gl::NUM_COMPATIBLE_SUBROUTINES, gl::COMPATIBLE_SUBROUTINES].contains(&property)
}

/// A list for one interface of one link. A host asks for one property after another, so the last is kept.
pub(super) type LastList = Option<((u64, u32), Arc<[Listed]>)>;

fn nth(all: &[Listed], index: u32) -> Result<&Listed> {
    let listed = all.get(index as usize).filter(|listed| !listed.properties.is_empty());
    listed
        .ok_or_else(|| Error::InvalidValue(format!("this interface of the program has no resource with index {index}")))
}

/// The interfaces and properties are the enumerants of [`gl`]. A program that is not linked has no resources.
impl Context {
    fn resources(&self, program: Program, interface: u32, is_allowed: bool) -> Result<Arc<[Listed]>> {
        let executable = self.executable(program)?;
        if !is_interface(interface) || !is_allowed {
            return Err(Error::InvalidEnum(interface));
        }
        let Some(executable) = executable else { return Ok(Arc::default()) };
        let (last, key) = (&mut self.state.lock().last_list, (executable.serial, interface));
        last.take_if(|last| last.0 != key);
        let make = || (key, resource_lists::list(&executable.linked, interface).unwrap_or_default().into());
        Ok(last.get_or_insert_with(make).1.clone())
    }

    /// `ACTIVE_RESOURCES`, `MAX_NAME_LENGTH`, `MAX_NUM_ACTIVE_VARIABLES` or `MAX_NUM_COMPATIBLE_SUBROUTINES` of an interface.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`] for a parameter that this interface does not have.
    #[doc(alias = "glGetProgramInterfaceiv")]
    pub fn get_program_interface_iv(&self, program: Program, interface: u32, parameter: u32) -> Result<i32> {
        let all = self.resources(program, interface, true)?;
        let is_block = interface == gl::UNIFORM_BLOCK || interface == gl::SHADER_STORAGE_BLOCK;
        let (property, applies) = match parameter {
            gl::ACTIVE_RESOURCES => return Ok(all.iter().filter(|listed| !listed.properties.is_empty()).count() as i32),
            gl::MAX_NAME_LENGTH => (gl::NAME_LENGTH, has_names(interface)),
            gl::MAX_NUM_ACTIVE_VARIABLES => (gl::NUM_ACTIVE_VARIABLES, is_block || !has_names(interface)),
            gl::MAX_NUM_COMPATIBLE_SUBROUTINES => (gl::NUM_COMPATIBLE_SUBROUTINES, is_subroutine_uniform(interface)),
            _ => return Err(Error::InvalidEnum(parameter)),
        };
        ensure!(applies, InvalidOperation, "interface 0x{interface:04X} has no parameter 0x{parameter:04X}");
        Ok(all.iter().filter_map(|listed| listed.properties.get(&property)).map(|values| values[0]).max().unwrap_or(0))
    }

    /// The index of a resource. An array is named with `[0]` or without.
    #[doc(alias = "glGetProgramResourceIndex")]
    pub fn get_program_resource_index(&self, program: Program, interface: u32, name: &str) -> Result<Option<u32>> {
        let all = self.resources(program, interface, has_names(interface))?;
        let is_named = |listed: &Listed| listed.name == name || listed.name.strip_suffix("[0]") == Some(name);
        let index = all
            .iter()
            .position(is_named)
            .filter(|_| !name.is_empty() && crate::link::skipped_components(name).is_none());
        Ok(index.map(|index| index as u32))
    }

    /// The name of a resource.
    #[doc(alias = "glGetProgramResourceName")]
    pub fn get_program_resource_name(&self, program: Program, interface: u32, index: u32) -> Result<String> {
        Ok(nth(&self.resources(program, interface, has_names(interface))?, index)?.name.clone())
    }

    /// One property of a resource. It is one value, but for `ACTIVE_VARIABLES` and `COMPATIBLE_SUBROUTINES`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`] for a property that this interface does not have.
    #[doc(alias = "glGetProgramResourceiv")]
    pub fn get_program_resource_iv(
        &self,
        program: Program,
        interface: u32,
        index: u32,
        property: u32,
    ) -> Result<Vec<i32>> {
        let all = self.resources(program, interface, true)?;
        let values = nth(&all, index)?.properties.get(&property).cloned();
        match (interface, property) {
            (gl::UNIFORM_BLOCK | gl::SHADER_STORAGE_BLOCK, gl::BUFFER_BINDING) => {
                let executable = self.linked_program(program)?.0;
                let now = executable.values.lock();
                let bindings = if interface == gl::UNIFORM_BLOCK {
                    &now.uniform_block_bindings
                } else {
                    &now.storage_block_bindings
                };
                Ok(bindings.get(index as usize).map(|&binding| binding as i32).into_iter().collect())
            }
            _ if !is_property(property) => Err(Error::InvalidEnum(property)),
            _ => values.ok_or_else(|| {
                Error::InvalidOperation(format!("interface 0x{interface:04X} has no property 0x{property:04X}"))
            }),
        }
    }

    /// A property that is -1 or a number, of the resource that `name` is part of, and the locations before that part.
    fn located(
        &self,
        program: Program,
        (interface, is_allowed): (u32, bool),
        name: &str,
        property: u32,
    ) -> Result<Option<(u32, u32)>> {
        self.linked_program(program)?;
        Ok(self.resources(program, interface, is_allowed)?.iter().find_map(|listed| {
            let element = element_named(&listed.name, listed.properties[&gl::ARRAY_SIZE][0] as u32, name)?;
            Some((u32::try_from(listed.properties[&property][0]).ok()?, element * listed.location_stride))
        }))
    }

    /// The location of a uniform, an input, an output or a subroutine uniform, or of an element of one.
    #[doc(alias = "glGetProgramResourceLocation")]
    pub fn get_program_resource_location(&self, program: Program, interface: u32, name: &str) -> Result<Option<u32>> {
        let has_locations = [gl::UNIFORM, gl::PROGRAM_INPUT, gl::PROGRAM_OUTPUT].contains(&interface)
            || is_subroutine_uniform(interface);
        Ok(self
            .located(program, (interface, has_locations), name, gl::LOCATION)?
            .map(|(first, further)| first + further))
    }

    /// The blend source of a fragment output. The interface must be `PROGRAM_OUTPUT`.
    #[doc(alias = "glGetProgramResourceLocationIndex")]
    pub fn get_program_resource_location_index(
        &self,
        program: Program,
        interface: u32,
        name: &str,
    ) -> Result<Option<u32>> {
        Ok(self
            .located(program, (interface, interface == gl::PROGRAM_OUTPUT), name, gl::LOCATION_INDEX)?
            .map(|found| found.0))
    }
}
