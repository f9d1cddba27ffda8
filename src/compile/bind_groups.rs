//! Puts the uniform block in group 0 and the resources in group 1.
//!
//! naga is slow to read a `layout`, and copies each member of a block into every later function. So the printer gives
//! resources no `set`, and declares the block as a plain global, `U u;`, whose layout is std140 all the same.

use naga::{AddressSpace, GlobalVariable, Module, ResourceBinding, Span, TypeInner};

use super::builder::unnamed_type;
use crate::lower::{Lowered, SystemValue, UNIFORMS};

pub(super) fn bind_groups(module: &mut Module, lowered: &Lowered) {
    let is_block = |global: &GlobalVariable| global.name.as_deref() == Some(UNIFORMS);
    if lowered.system_values.iter().any(|value| matches!(value, SystemValue::ClipPosition { .. }))
        && module.global_variables.fetch_if(is_block).is_none()
    {
        declare_target(module);
    }
    for (_, global) in module.global_variables.iter_mut() {
        if is_block(global) {
            global.space = AddressSpace::Uniform;
            global.binding = Some(ResourceBinding { group: 0, binding: lowered.uniforms.binding });
        } else if let Some(ResourceBinding { group: group @ 0, .. }) = &mut global.binding {
            *group = 1;
        }
    }
}

/// The start of the block, for a vertex shader in which only the entry point reads it.
fn declare_target(module: &mut Module) {
    let ty = unnamed_type(module, TypeInner::Vector { size: naga::VectorSize::Quad, scalar: naga::Scalar::F32 });
    let members = vec![naga::StructMember { name: Some("target".to_owned()), ty, binding: None, offset: 0 }];
    let block = GlobalVariable {
        name: Some(UNIFORMS.to_owned()),
        space: AddressSpace::Private,
        binding: None,
        ty: unnamed_type(module, TypeInner::Struct { members, span: 16 }),
        init: None,
        memory_decorations: naga::MemoryDecorations::empty(),
    };
    module.global_variables.append(block, Span::UNDEFINED);
}
