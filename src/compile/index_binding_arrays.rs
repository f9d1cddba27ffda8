//! Makes binding arrays, which naga's GLSL front end lacks.
//!
//! The printer declares one resource for the whole array, and marks each access with the element that it means:
//!
//! ```glsl
//! e0 = i; -e0; texture(sampler2D(r0, r1), p)   // becomes   texture(sampler2D(r0[e0], r1), p)
//! ```

use naga::{Arena, ArraySize, Expression, GlobalVariable, Handle, Module, Statement, TypeInner};
use rustc_hash::FxHashMap;

use super::builder::unnamed_type;
use super::ir::{Value, edit_statements, operands, replace_operand};
use crate::glsl::stage::Stage;
use crate::lower::{GlobalName, Lowered};

type Global = Handle<GlobalVariable>;

fn global_in(expressions: &Arena<Expression>, value: Value) -> Option<Global> {
    if let Expression::GlobalVariable(global) = expressions[value] { Some(global) } else { None }
}

/// For the mark `-e0`, the variable `e0` and its value.
fn as_mark(expressions: &Arena<Expression>, value: Value) -> Option<(Global, Value)> {
    let Expression::Unary { expr, .. } = expressions[value] else { return None };
    let Expression::Load { pointer } = expressions[expr] else { return None };
    Some((global_in(expressions, pointer)?, expr))
}

pub(super) fn index_binding_arrays(module: &mut Module, stage: &Stage, lowered: &Lowered) {
    if lowered.resources.iter().all(|resource| resource.count.is_none()) {
        return;
    }
    let mut arrays = FxHashMap::default();
    for (index, variable) in module.global_variables.iter() {
        if let Some(GlobalName::ElementIndex(id)) = GlobalName::of(variable) {
            let array =
                module.global_variables.fetch_if(|other| GlobalName::of(other) == Some(GlobalName::Resource(id)));
            arrays.extend(array.map(|array| (index, (array, id))));
        }
    }
    let mut in_order: Vec<_> = arrays.values().copied().collect();
    in_order.sort_by_key(|&(array, _)| array);
    for (array, id) in in_order {
        let count = lowered[id].count.filter(|_| !stage[lowered[id].global].variable.ty.is_unsized_array());
        let (base, size) = (module.global_variables[array].ty, count.map_or(ArraySize::Dynamic, ArraySize::Constant));
        module.global_variables[array].ty = unnamed_type(module, TypeInner::BindingArray { base, size });
    }
    for (_, function) in module.functions.iter_mut() {
        let (expressions, mut elements) = (&mut function.expressions, FxHashMap::<Global, Value>::default());
        edit_statements(&mut function.body, &mut |statement| match statement {
            Statement::Emit(range) => {
                for value in range.clone() {
                    for operand in operands(&expressions[value]) {
                        if let Some(&element) = global_in(expressions, operand).and_then(|array| elements.get(&array)) {
                            replace_operand(&mut expressions[value], operand, element);
                        }
                    }
                    if let Some((mark, index)) = as_mark(expressions, value)
                        && let Some(&(array, _)) = arrays.get(&mark)
                        && let Some(base) = expressions.fetch_if(|other| *other == Expression::GlobalVariable(array))
                    {
                        expressions[value] = Expression::Access { base, index };
                        elements.insert(array, value);
                    }
                }
            }
            Statement::ImageStore { image, .. } | Statement::ImageAtomic { image, .. } => {
                *image =
                    global_in(expressions, *image).and_then(|array| elements.get(&array).copied()).unwrap_or(*image);
            }
            _ => {}
        });
    }
}
