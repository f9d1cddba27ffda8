//! Gives the large constant tables their values. `lower::storage::tables` says why they are printed without.
//!
//! A compiled module has them as initializers, so that it means the same wherever a host takes it. The module that the
//! device gets reads them from the block of loose uniforms, which glshade fills.

use naga::{AddressSpace, Block, Expression, Literal, Module, Span, StructMember, TypeInner};
use rustc_hash::FxHashMap;

use super::ir::{Append, add_type, edit_functions, emit, settle, uniform_block};
use crate::lower::{GlobalName, UniformBlock};

pub(super) fn initialize_tables(module: &mut Module, block: &UniformBlock) {
    if block.tables.is_empty() {
        return;
    }
    let values = &mut module.global_expressions;
    for (_, global) in module.global_variables.iter_mut() {
        let Some(GlobalName::Table(number)) = GlobalName::of(global) else { continue };
        let TypeInner::Array { base, .. } = module.types[global.ty].inner else { continue };
        let quad = |words: &[u32]| {
            let components = words.iter().map(|&word| values.literal(Literal::U32(word))).collect();
            values.add(Expression::Compose { ty: base, components })
        };
        let components = block.tables[number].words.chunks(4).map(quad).collect();
        global.init = Some(values.add(Expression::Compose { ty: global.ty, components }));
    }
}

pub(crate) fn move_tables_to_block(module: &mut Module, block: &UniformBlock) {
    if block.tables.is_empty() {
        return;
    }
    let Some(uniforms) = uniform_block(module) else { return };
    let globals = &module.global_variables;
    debug_assert_eq!(globals[uniforms].space, AddressSpace::Uniform);
    let TypeInner::Struct { mut members, .. } = module.types[globals[uniforms].ty].inner.clone() else { return };
    let mut moved = FxHashMap::default();
    let word = add_type(module, TypeInner::Scalar(naga::Scalar::U32));
    for (handle, global) in module.global_variables.iter_mut() {
        let Some(GlobalName::Table(number)) = GlobalName::of(global) else { continue };
        moved.insert(handle, members.len() as u32);
        // What is left is one unused word, so that no handle changes.
        let (name, ty) = (global.name.take(), std::mem::replace(&mut global.ty, word));
        global.init = None;
        members.push(StructMember { name, ty, binding: None, offset: block.tables[number].offset });
    }
    let inner = TypeInner::Struct { members, span: block.size };
    module.global_variables[uniforms].ty = module.types.insert(naga::Type { name: None, inner }, Span::UNDEFINED);
    edit_functions(module, |_, function| {
        let member = |(value, expression): (_, &Expression)| match expression {
            Expression::GlobalVariable(global) => Some((value, *moved.get(global)?)),
            _ => None,
        };
        let uses: Vec<_> = function.expressions.iter().filter_map(member).collect();
        if uses.is_empty() {
            return;
        }
        let (base, mut start) = (function.expressions.add(Expression::GlobalVariable(uniforms)), Block::new());
        for (value, index) in uses {
            function.expressions[value] = Expression::AccessIndex { base, index };
            // Any block can use the pointer, so it is evaluated before them all.
            emit(&mut start, value);
        }
        function.body.splice(..0, start);
        settle(function);
    });
}
