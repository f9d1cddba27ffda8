//! A program's interfaces in the form in which `glGetProgramResourceiv` gives them.

use rustc_hash::FxHashMap;

use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Flags, Holds, Opaque, Type};
use crate::link::Linked;
use crate::{ActiveBlock, ActiveUniform, BlockLayout, GlslType, ShaderType, gl};

/// One resource, with the properties that its interface has.
#[derive(Default)]
pub(super) struct Listed {
    pub name: String,
    pub properties: FxHashMap<u32, Vec<i32>>,
    /// The locations that each element of an array takes.
    pub location_stride: u32,
}

const REFERENCES: [(u32, ShaderType); 6] = [
    (gl::REFERENCED_BY_VERTEX_SHADER, ShaderType::Vertex),
    (gl::REFERENCED_BY_TESS_CONTROL_SHADER, ShaderType::TessControl),
    (gl::REFERENCED_BY_TESS_EVALUATION_SHADER, ShaderType::TessEvaluation),
    (gl::REFERENCED_BY_GEOMETRY_SHADER, ShaderType::Geometry),
    (gl::REFERENCED_BY_FRAGMENT_SHADER, ShaderType::Fragment),
    (gl::REFERENCED_BY_COMPUTE_SHADER, ShaderType::Compute),
];

impl Listed {
    fn named(name: &str) -> Self {
        Self { name: name.to_owned(), location_stride: 1, ..Self::default() }
            .with(gl::NAME_LENGTH, name.len() as u32 + 1)
    }

    fn typed(name: &str, ty: &GlslType, size: u32) -> Self {
        Self::named(name).with(gl::TYPE, ty.to_gl()).with(gl::ARRAY_SIZE, size)
    }

    /// `None` is -1.
    fn with(mut self, property: u32, value: impl Into<Option<u32>>) -> Self {
        self.properties.insert(property, vec![value.into().map_or(-1, |value| value as i32)]);
        self
    }

    fn with_list(mut self, [count, list]: [u32; 2], values: impl IntoIterator<Item = u32>) -> Self {
        let values: Vec<i32> = values.into_iter().map(|value| value as i32).collect();
        self = self.with(count, values.len() as u32);
        self.properties.insert(list, values);
        self
    }

    fn with_members(self, members: impl IntoIterator<Item = u32>) -> Self {
        self.with_list([gl::NUM_ACTIVE_VARIABLES, gl::ACTIVE_VARIABLES], members)
    }

    fn used_by(self, stages: &[ShaderType]) -> Self {
        REFERENCES
            .iter()
            .fold(self, |listed, (property, stage)| listed.with(*property, u32::from(stages.contains(stage))))
    }
}

fn member(variable: &ActiveUniform) -> Listed {
    let in_block = |read: fn(BlockLayout) -> u32| variable.layout.map(read);
    Listed::typed(&variable.name, &variable.ty, variable.size)
        .with(gl::BLOCK_INDEX, in_block(|layout| layout.block))
        .with(gl::OFFSET, in_block(|layout| layout.offset))
        .with(gl::ARRAY_STRIDE, in_block(|layout| layout.array_stride))
        .with(gl::MATRIX_STRIDE, in_block(|layout| layout.matrix_stride))
        .with(gl::IS_ROW_MAJOR, in_block(|layout| layout.row_major.into()).unwrap_or(0))
}

fn block(block: &ActiveBlock) -> Listed {
    Listed::named(&block.name)
        .with(gl::BUFFER_BINDING, block.initial_binding)
        .with(gl::BUFFER_DATA_SIZE, block.data_size)
        .with_members(block.members.iter().copied())
        .used_by(&block.stages)
}

/// The active declarations, stage by stage, of the loose uniform that a listed name is part of.
fn declarations<'l>(linked: &'l Linked, name: &'l str) -> impl Iterator<Item = (ShaderType, &'l Variable)> {
    let root = name.split(['[', '.']).next().unwrap_or(name);
    linked.stages.iter().filter_map(move |compiled| {
        let mut uniforms = compiled.stage.with_storage(Storage::Uniform).map(|(_, global)| global);
        let found = uniforms.find(|global| global.active && &*global.variable.name == root)?;
        Some((compiled.stage.kind, &found.variable))
    })
}

/// An atomic counter's index among the uniforms, its binding point, and the bytes that it takes there.
type Counter = (u32, u32, std::ops::Range<u32>);

fn counters(linked: &Linked) -> (Vec<Counter>, Vec<u32>) {
    let uniforms = linked.reflection.uniforms.iter().zip(0..);
    let mut counters: Vec<Counter> = Vec::new();
    for (uniform, index) in uniforms.filter(|(uniform, _)| *uniform.ty.inner() == Type::Opaque(Opaque::Counter)) {
        let Some((_, variable)) = declarations(linked, &uniform.name).next() else { continue };
        let (binding, first) = (variable.qualifiers.binding.unwrap_or(0), variable.qualifiers.offset.unwrap_or(0));
        // The rows of an array of arrays are listed one after another.
        let whole = first..first + 4 * variable.ty.flat_length();
        let earlier = counters.last().filter(|last| last.1 == binding && whole.contains(&last.2.start));
        let start = earlier.map_or(first, |last| last.2.end);
        counters.push((index, binding, start..start + 4 * uniform.size));
    }
    let mut bindings: Vec<u32> = counters.iter().map(|counter| counter.1).collect();
    bindings.sort_unstable();
    bindings.dedup();
    (counters, bindings)
}

fn loose_users(linked: &Linked, uniform: &ActiveUniform) -> Vec<ShaderType> {
    declarations(linked, &uniform.name).map(|(stage, _)| stage).collect()
}

fn uniforms(linked: &Linked) -> Vec<Listed> {
    let (reflection, (counters, bindings)) = (&linked.reflection, counters(linked));
    let one = |(uniform, index): (&ActiveUniform, u32)| {
        let location = uniform.location.filter(|_| !uniform.name.starts_with("gl_")).map(|location| location.get());
        let listed = member(uniform).with(gl::LOCATION, location).with(gl::ATOMIC_COUNTER_BUFFER_INDEX, None);
        let listed = match uniform.layout {
            Some(layout) => listed.used_by(&reflection.uniform_blocks[layout.block as usize].stages),
            None => listed.used_by(&loose_users(linked, uniform)),
        };
        let Some((_, binding, bytes)) = counters.iter().find(|counter| counter.0 == index) else { return listed };
        listed
            .with(gl::ATOMIC_COUNTER_BUFFER_INDEX, bindings.binary_search(binding).ok().map(|at| at as u32))
            .with(gl::OFFSET, bytes.start)
            .with(gl::ARRAY_STRIDE, if uniform.name.ends_with(']') { 4 } else { 0 })
            .with(gl::MATRIX_STRIDE, 0)
    };
    reflection.uniforms.iter().zip(0..).map(one).collect()
}

fn counter_buffers(linked: &Linked) -> Vec<Listed> {
    let (counters, bindings) = counters(linked);
    let one = |binding: u32| {
        let members = || counters.iter().filter(|counter| counter.1 == binding);
        let users = members().flat_map(|counter| loose_users(linked, &linked.reflection.uniforms[counter.0 as usize]));
        Listed::default()
            .with(gl::BUFFER_BINDING, binding)
            .with(gl::BUFFER_DATA_SIZE, members().map(|counter| counter.2.end).max())
            .with_members(members().map(|counter| counter.0))
            .used_by(&users.collect::<Vec<_>>())
    };
    bindings.into_iter().map(one).collect()
}

/// Calls `add` with the name, the type and the location of each part of a variable that OpenGL lists.
fn flatten(name: String, ty: &Type, location: Option<u32>, add: &mut impl FnMut(&str, &Type, Option<u32>)) {
    if !ty.holds(Holds::STRUCT) && ty.as_array().is_none_or(|array| !array.element.is_array()) {
        return add(&if ty.is_array() { format!("{name}[0]") } else { name }, ty, location);
    }
    let mut next = location;
    for (index, part) in ty.parts().iter().enumerate() {
        let field = ty.fields().get(index);
        next = field.and_then(|field| field.qualifiers.location).or(next);
        let name = match field {
            Some(field) if name.is_empty() => field.name.to_string(),
            Some(field) => format!("{name}.{}", field.name),
            None => format!("{name}[{index}]"),
        };
        flatten(name, part, next, add);
        next = next.map(|location| location + part.wide_locations());
    }
}

/// The inputs of the program's first stage, or the outputs of its last.
fn stage_interface(linked: &Linked, stage: Option<&Stage>, storage: Storage) -> Vec<Listed> {
    let (mut all, Some(stage)) = (Vec::new(), stage) else { return Vec::new() };
    for (_, global) in stage.with_storage(storage).filter(|(_, global)| global.active) {
        let variable = &global.variable;
        let (name, ty) = match variable.is_block {
            true if variable.name.is_empty() => (String::new(), variable.ty.innermost()),
            true => (variable.interface_name().to_string(), variable.ty.innermost()),
            false => (variable.name.to_string(), &variable.ty),
        };
        flatten(name, ty, variable.qualifiers.location, &mut |name, ty, declared| {
            let color = linked
                .reflection
                .output(name)
                .filter(|_| (stage.kind, storage) == (ShaderType::Fragment, Storage::Output));
            let location = match (stage.kind, storage) {
                _ if variable.is_builtin() => None,
                (ShaderType::Vertex, Storage::Input) => linked.reflection.attribute_location(name),
                _ => color.map(|(_, location)| location).or(declared),
            };
            let mut listed = Listed::typed(name, &GlslType::of(ty), ty.flat_length())
                .with(gl::LOCATION, location)
                .with(gl::LOCATION_COMPONENT, variable.qualifiers.component.unwrap_or(0))
                .with(gl::IS_PER_PATCH, u32::from(variable.qualifiers.flags.contains(Flags::PATCH)))
                .used_by(&[stage.kind]);
            listed.location_stride = ty.innermost().locations();
            if storage == Storage::Output {
                listed = listed
                    .with(gl::LOCATION_INDEX, color.filter(|_| location.is_some()).map(|(output, _)| output.index));
            }
            all.push(listed);
        });
    }
    all
}

/// The stage of an interface of subroutines, given that of the vertex stage.
pub(super) fn subroutine_stage(interface: u32, first: u32) -> Option<ShaderType> {
    REFERENCES.get(interface.wrapping_sub(first) as usize).map(|entry| entry.1)
}

/// `None` for a number that is no interface's.
pub(super) fn list(linked: &Linked, interface: u32) -> Option<Vec<Listed>> {
    let (reflection, own) = (&linked.reflection, || linked.own_stages());
    let subroutines = |stage| reflection.subroutines.iter().filter(move |listed| listed.stage == stage);
    let buffer_index =
        |binding| reflection.feedback_buffers.iter().position(|buffer| buffer.binding == binding).map(|at| at as u32);
    Some(match interface {
        gl::UNIFORM => uniforms(linked),
        gl::UNIFORM_BLOCK => reflection.uniform_blocks.iter().map(block).collect(),
        gl::SHADER_STORAGE_BLOCK => reflection.storage_blocks.iter().map(block).collect(),
        gl::ATOMIC_COUNTER_BUFFER => counter_buffers(linked),
        gl::PROGRAM_INPUT => stage_interface(linked, own().next(), Storage::Input),
        gl::PROGRAM_OUTPUT => stage_interface(linked, own().last(), Storage::Output),
        gl::BUFFER_VARIABLE => {
            let one = |variable: &ActiveUniform| {
                let layout = variable.layout?;
                let listed = member(variable)
                    .with(gl::TOP_LEVEL_ARRAY_SIZE, layout.top_level_array_size)
                    .with(gl::TOP_LEVEL_ARRAY_STRIDE, layout.top_level_array_stride);
                Some(listed.used_by(&reflection.storage_blocks[layout.block as usize].stages))
            };
            reflection.buffer_variables.iter().filter_map(one).collect()
        }
        gl::TRANSFORM_FEEDBACK_VARYING => {
            let one = |varying: &crate::FeedbackVarying| {
                Listed::named(&varying.name)
                    .with(gl::TYPE, varying.ty.as_ref().map_or(0, GlslType::to_gl))
                    .with(gl::ARRAY_SIZE, varying.size)
                    .with(gl::OFFSET, varying.ty.as_ref().map(|_| varying.offset))
                    .with(gl::TRANSFORM_FEEDBACK_BUFFER_INDEX, varying.ty.as_ref().and(buffer_index(varying.buffer)))
            };
            reflection.feedback_varyings.iter().map(one).collect()
        }
        gl::TRANSFORM_FEEDBACK_BUFFER => {
            let one = |buffer: &crate::FeedbackBuffer| {
                let varyings = reflection.feedback_varyings.iter().zip(0..);
                let members = varyings.filter(|(varying, _)| varying.buffer == buffer.binding && varying.ty.is_some());
                Listed::default()
                    .with(gl::BUFFER_BINDING, buffer.binding)
                    .with(gl::TRANSFORM_FEEDBACK_BUFFER_STRIDE, buffer.stride)
                    .with_members(members.map(|(_, index)| index))
            };
            reflection.feedback_buffers.iter().map(one).collect()
        }
        _ => match subroutine_stage(interface, gl::VERTEX_SUBROUTINE) {
            Some(stage) => {
                // A function's index is its place, so explicit indices leave gaps with no name.
                let mut all = Vec::new();
                for function in subroutines(stage).flat_map(|listed| &listed.functions) {
                    all.resize_with(all.len().max(function.index as usize + 1), Listed::default);
                    all[function.index as usize] = Listed::named(&function.name);
                }
                all
            }
            None => {
                let uniforms = subroutines(subroutine_stage(interface, gl::VERTEX_SUBROUTINE_UNIFORM)?)
                    .flat_map(|listed| &listed.uniforms);
                let one = |uniform: &crate::ActiveSubroutineUniform| {
                    Listed::named(&uniform.name)
                        .with(gl::ARRAY_SIZE, uniform.size)
                        .with(gl::LOCATION, uniform.location)
                        .with_list(
                            [gl::NUM_COMPATIBLE_SUBROUTINES, gl::COMPATIBLE_SUBROUTINES],
                            uniform.compatible.iter().copied(),
                        )
                };
                uniforms.map(one).collect()
            }
        },
    })
}
