//! For Metal and WGSL, naga writes a memory barrier as a barrier that the whole work group must reach, and GLSL lets a
//! single invocation call `memoryBarrier()`. So they go. Inside a work group `barrier()` orders all memory anyway.

use naga::{Barrier, Block, Module, Statement};
use wgpu::Backend;

use super::ir::{contains, edit_functions, edit_statements, functions};

pub(super) fn run(module: &mut Module) {
    edit_functions(module, |_, function| {
        edit_statements(&mut function.body, &mut |statement| {
            if let Statement::MemoryBarrier(_) = statement {
                *statement = Statement::Block(Block::new());
            }
        });
    });
}

/// Whether the module orders memory between work groups in a way that the back end cannot.
pub(crate) fn loses_memory_barriers(module: &Module, backend: Backend) -> bool {
    let between_groups = |statement: &Statement| matches!(statement, Statement::MemoryBarrier(scope) if scope.intersects(Barrier::STORAGE | Barrier::TEXTURE));
    matches!(backend, Backend::Metal | Backend::BrowserWebGpu)
        && functions(module).flat_map(|function| &function.body).any(|statement| contains(statement, &between_groups))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn drops_them_and_says_so() {
        let mut module = parse("layout(local_size_x = 2) in; void main() { barrier(); }");
        assert!(!loses_memory_barriers(&module, Backend::Metal));
        let fence = Statement::MemoryBarrier(Barrier::STORAGE);
        module.functions.iter_mut().for_each(|(_, main)| main.body.splice(0..0, vec![fence.clone()].into()));
        assert!(loses_memory_barriers(&module, Backend::Metal) && !loses_memory_barriers(&module, Backend::Dx12));
        assert_snapshot!(before_and_after(run, module));
    }
}
