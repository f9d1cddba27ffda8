//! For Metal and WGSL, naga writes a memory barrier as a barrier that the whole work group must reach, and GLSL lets a
//! single invocation call `memoryBarrier()`. So they go. Inside a work group `barrier()` orders all memory anyway.

use naga::{Barrier, Block, Module, Statement};
use wgpu::Backend;

use super::ir::{edit_functions, edit_statements};

pub(super) fn run(module: &mut Module) {
    edit_functions(module, |_, function| {
        edit_statements(&mut function.body, &mut |statement| {
            if let Statement::MemoryBarrier(_) = statement {
                *statement = Statement::Block(Block::new());
            }
        });
    });
}

/// Whether a barrier orders memory between work groups, and the back end cannot.
pub(crate) fn loses_memory_barrier(memory: Barrier, backend: Backend) -> bool {
    memory.intersects(Barrier::STORAGE | Barrier::TEXTURE) && matches!(backend, Backend::Metal | Backend::BrowserWebGpu)
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::*;

    #[test]
    fn drops_them_and_says_so() {
        let mut module = parse("layout(local_size_x = 2) in; void main() { barrier(); }");
        assert!(!loses_memory_barrier(Barrier::WORK_GROUP, Backend::Metal));
        let fence = Statement::MemoryBarrier(Barrier::STORAGE);
        module.functions.iter_mut().for_each(|(_, main)| main.body.splice(0..0, vec![fence.clone()].into()));
        assert!(loses_memory_barrier(Barrier::STORAGE, Backend::Metal));
        assert!(!loses_memory_barrier(Barrier::STORAGE, Backend::Dx12));
        assert_snapshot!(before_and_after(run, module));
    }
}
