//! Removes the block that naga makes for the braces of an `if` or a loop.
//!
//! naga's validator and writers recurse for each block, so this halves the stack that they need.

use naga::{Block, Module, Statement};

pub(super) fn flatten_blocks(module: &mut Module) {
    let mut pending: Vec<&mut Block> = module.functions.iter_mut().map(|(_, function)| &mut function.body).collect();
    while let Some(block) = pending.pop() {
        if let Some(Statement::Block(inner)) = block.last_mut() {
            let (inner, last) = (std::mem::take(inner), block.len() - 1);
            if last == 0 { *block = inner } else { block.splice(last.., inner) }
        }
        for statement in block.iter_mut() {
            match statement {
                Statement::If { accept, reject, .. } => pending.extend([accept, reject]),
                Statement::Loop { body, .. } | Statement::Block(body) => pending.push(body),
                Statement::Switch { cases, .. } => pending.extend(cases.iter_mut().map(|case| &mut case.body)),
                _ => {}
            }
        }
    }
}
