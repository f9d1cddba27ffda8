//! Barriers. wgpu has them only in compute shaders, which an emulated control shader is too.

use naga::Barrier;

use crate::glsl::ShaderType;
use crate::glsl::types::Type;
use crate::lower::Placeholder;
use crate::lower::text::{Operand, Printer};

impl Printer<'_> {
    fn has_barriers(&self) -> bool {
        self.stage.kind == ShaderType::Compute || (self.stage.kind == ShaderType::TessControl && self.harness.is_some())
    }

    pub(super) fn barrier(&mut self) -> Operand {
        if self.has_barriers() {
            self.push("barrier();");
        }
        Operand::nothing()
    }

    pub(super) fn memory_barrier(&mut self, name: &str) -> Operand {
        let memory = match name.rsplit_once("Barrier") {
            Some((_, "Buffer" | "AtomicCounter")) => Barrier::STORAGE,
            Some((_, "Image")) => Barrier::TEXTURE,
            Some((_, "Shared")) => Barrier::WORK_GROUP,
            _ => Barrier::STORAGE | Barrier::TEXTURE | Barrier::WORK_GROUP,
        };
        if self.has_barriers() {
            let call = self.call_placeholder(Placeholder::MemoryBarrier(memory), Type::Void, &[]);
            return self.run(&call);
        }
        if self.stage.kind != ShaderType::TessControl {
            self.approximated(&format!("wgpu has `{name}` only in compute shaders, so it orders nothing here"));
        }
        Operand::nothing()
    }
}
