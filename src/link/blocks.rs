//! Lists the uniform and storage blocks, and their members.

use std::sync::Arc;

use super::listed_part::Part;
use super::{ActiveBlock, ActiveUniform, BlockLayout, Reflection};
use crate::compile::Compiled;
use crate::glsl::memory_layout::MemoryLayout;
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Packing, Type};

/// A block with more scalars to list than this has only the first element of each array of arrays or structs listed.
const MOST_LISTED_COMPONENTS: u64 = 1 << 16;

pub(super) fn list_members(whole: &Part, storage: Storage, block: u32, variables: &mut Vec<ActiveUniform>) {
    let with_top_level_array = |member: Part| match member.aggregate_element(0) {
        Some(first) if storage == Storage::Buffer => (first, member.array_size(), member.array_stride()),
        _ => (member, 1, 0),
    };
    let members: Vec<_> = whole.fields().map(with_top_level_array).collect();
    let components: u64 = members.iter().map(|(member, ..)| u64::from(member.ty.components())).sum();
    let most_elements = if components > MOST_LISTED_COMPONENTS { 1 } else { u32::MAX };
    let mut found = Vec::new();
    for (member, top_level_array_size, top_level_array_stride) in members {
        member.flatten(most_elements, &mut found);
        for part in found.drain(..) {
            let matrix = part.ty.innermost().shape().filter(|shape| shape.is_matrix());
            let layout = BlockLayout {
                block,
                offset: part.offset,
                array_stride: part.array_stride(),
                matrix_stride: matrix.map_or(0, |shape| part.layout.matrix_stride(shape)),
                row_major: matrix.is_some() && part.layout.row_major,
                top_level_array_size,
                top_level_array_stride,
            };
            variables.push(ActiveUniform { layout: Some(layout), ..part.listed() });
        }
    }
}

pub(super) fn list_blocks(stages: &[Arc<Compiled>], reflection: &mut Reflection) {
    let all =
        || stages.iter().flat_map(|compiled| compiled.stage.globals.iter().map(|global| (compiled.stage.kind, global)));
    for (_, global) in all().filter(|(_, global)| global.variable.is_block) {
        let block = &global.variable;
        let (blocks, variables) = match block.storage {
            Storage::Uniform => (&mut reflection.uniform_blocks, &mut reflection.uniforms),
            Storage::Buffer => (&mut reflection.storage_blocks, &mut reflection.buffer_variables),
            _ => continue,
        };
        let same = || {
            all().filter(|(_, other)| {
                other.variable.is_block
                    && other.variable.storage == block.storage
                    && other.variable.interface_name() == block.interface_name()
            })
        };
        let users: Vec<_> = same().filter(|(_, other)| other.active).map(|(kind, _)| kind).collect();
        // Only a `packed` block that nothing uses is inactive.
        if (users.is_empty() && block.qualifiers.packing == Some(Packing::Packed))
            || blocks.iter().any(|listed| listed.name == block.element_name(0))
        {
            continue;
        }
        let (ty, layout) = (block.ty.innermost(), MemoryLayout::new(block.qualifiers.packing));
        let name = if block.name.is_empty() { String::new() } else { block.interface_name().to_string() };
        let first_member = variables.len() as u32;
        list_members(&Part { name, ty: ty.clone(), offset: 0, layout }, block.storage, blocks.len() as u32, variables);
        let members: Vec<u32> = (first_member..variables.len() as u32).collect();
        let binding = same().find_map(|(_, other)| other.variable.qualifiers.binding);
        for element in 0..same().map(|(_, other)| other.variable.ty.flat_length()).max().unwrap_or(1) {
            let sized = Variable {
                ty: block
                    .ty
                    .as_array()
                    .map_or(block.ty.clone(), |array| Type::array(array.element.clone(), Some(u32::MAX))),
                ..block.clone()
            };
            let initial_binding = binding.map_or(0, |first| first + element);
            blocks.push(ActiveBlock {
                name: sized.element_name(element),
                initial_binding,
                data_size: layout.extent(ty).size,
                members: members.clone(),
                stages: users.clone(),
            });
        }
    }
}
