//! Makes a stage's block of loose uniforms wgpu's immediates, which cost less to change than a dynamic offset.
//!
//! All stages see the same immediates. They share the header, and the uniforms of one follow those of the one before.

use naga::{AddressSpace, Module, Span, Type, TypeInner};

use super::ir::uniform_block;
use crate::lower::HEADER_SIZE;

/// Immediates hold no arrays.
pub(super) fn uniforms_suit_immediates(module: &Module) -> bool {
    let is_plain = |member: &naga::StructMember| {
        matches!(
            module.types[member.ty].inner,
            TypeInner::Scalar(_) | TypeInner::Vector { .. } | TypeInner::Matrix { .. }
        )
    };
    uniform_block(module).is_none_or(|block| {
        let ty = &module.types[module.global_variables[block].ty].inner;
        matches!(ty, TypeInner::Struct { members, .. } if members.iter().all(is_plain))
    })
}

/// `earlier_bytes` is what the uniforms of earlier stages take.
pub(crate) fn make_uniforms_immediates(module: &mut Module, earlier_bytes: u32) {
    let Some(block) = uniform_block(module) else { return };
    let block = &mut module.global_variables[block];
    let Type { name, mut inner } = module.types[block.ty].clone();
    if let TypeInner::Struct { members, span } = &mut inner {
        let uniforms = members.iter_mut().filter(|member| member.offset >= HEADER_SIZE);
        uniforms.for_each(|member| member.offset += earlier_bytes);
        *span += earlier_bytes;
    }
    block.ty = module.types.insert(Type { name, inner }, Span::UNDEFINED);
    (block.space, block.binding) = (AddressSpace::Immediate, None);
}
