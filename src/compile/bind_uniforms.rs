//! Makes the block of loose uniforms a uniform.
//!
//! naga is slow to read a `layout`, and copies each member of a block into every later function. So the printer
//! declares the block as a plain global, `U u;`, whose layout is std140 all the same.

use naga::{AddressSpace, GlobalVariable, Module, Span, TypeInner};

use super::builder::{shape_type, unnamed_type};
use super::ir::uniform_block;
use crate::lower::{HEADER_SIZE, Header, Lowered, UNIFORMS};

pub(super) fn bind_uniforms(module: &mut Module, lowered: &Lowered) {
    let declared = uniform_block(module);
    let is_needed = lowered.system_values.iter().any(|value| value.reads_header());
    if let Some(block) = declared.or_else(|| is_needed.then(|| declare_header(module))) {
        let block = &mut module.global_variables[block];
        (block.space, block.binding) = (AddressSpace::Uniform, Some(lowered.uniforms.place));
    }
}

/// The start of the block, for a vertex shader in which only the entry point reads it.
fn declare_header(module: &mut Module) -> naga::Handle<GlobalVariable> {
    let member = |((name, scalar), index): ((&str, crate::glsl::types::Scalar), u32)| naga::StructMember {
        name: Some(name.to_owned()),
        ty: shape_type(module, scalar.vector(4)),
        binding: None,
        offset: 16 * index,
    };
    let members = Header::MEMBERS.into_iter().zip(0..).map(member).collect();
    let block = GlobalVariable {
        name: Some(UNIFORMS.to_owned()),
        space: AddressSpace::Private,
        binding: None,
        ty: unnamed_type(module, TypeInner::Struct { members, span: HEADER_SIZE }),
        init: None,
        memory_decorations: naga::MemoryDecorations::empty(),
    };
    module.global_variables.append(block, Span::UNDEFINED)
}
