//! Rewrites a finished module for the back end that will run it. Each pass works around one thing that a shading
//! language or its compiler does otherwise than GLSL, and runs only for the back ends that need it.

mod defer_constants;
mod drop_memory_barriers;
mod drop_point_size;
mod end_with_return;
mod exit_endless_loops;
mod lavapipe;
mod leave_loops_after_discard;
mod mask_around_barriers;
mod spell_out_indexed_stores;
#[cfg(test)]
mod testing;
mod uniformity;
mod write_wgsl;
mod zero_outside_images;

use super::ir;
use naga::Module;
use wgpu::Backend;

pub(crate) use self::drop_memory_barriers::loses_memory_barrier;
pub(crate) use self::write_wgsl::write_wgsl;

type Pass = fn(&mut Module);

pub(crate) fn adapt(module: &mut Module, backend: Backend) {
    let passes: &[Pass] = match backend {
        Backend::Noop | Backend::Gl => &[],
        Backend::Vulkan => &[zero_outside_images::run],
        Backend::Metal => &[zero_outside_images::run, drop_memory_barriers::run, leave_loops_after_discard::run],
        Backend::Dx12 => &[spell_out_indexed_stores::run, leave_loops_after_discard::run, end_with_return::run],
        Backend::BrowserWebGpu => &[
            zero_outside_images::run,
            drop_memory_barriers::run,
            drop_point_size::run,
            mask_around_barriers::run,
            leave_loops_after_discard::run,
            exit_endless_loops::run,
            end_with_return::run,
            defer_constants::run,
        ],
    };
    passes.iter().for_each(|pass| pass(module));
}

/// What [`adapt`] does, and what one driver needs beyond that.
pub(crate) fn adapt_to_driver(module: &mut Module, adapter: &wgpu::AdapterInfo, device: &wgpu::Device) {
    adapt(module, adapter.backend);
    if lavapipe::runs_on(adapter) {
        lavapipe::run(module, adapter, device);
    }
}
