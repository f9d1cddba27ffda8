//! The bind groups and values of a program, ready to be set on a pass.

use std::sync::Arc;

use wgpu::util::RenderEncoder;

use super::resolution::ResourceGroups;
use super::ring::Chunk;
use super::uniform_upload::Offsets;

/// What many draws share. Each group comes with its number.
#[derive(Clone, Debug)]
pub(super) struct Groups {
    pub chunk: Arc<Chunk>,
    pub uniforms: Option<(u32, wgpu::BindGroup)>,
    pub resources: ResourceGroups,
}

/// What each draw has to itself.
#[derive(Clone, Debug)]
pub(super) struct DrawValues {
    pub offsets: Offsets,
    pub immediates: Box<[u32]>,
}

/// Sets all of a program that can change from one draw to the next. Immediates need the pipeline to be set first.
#[inline]
pub(super) fn set_uniforms<'e>(
    pass: &mut impl RenderEncoder<'e>,
    group: Option<&(u32, wgpu::BindGroup)>,
    offsets: &Offsets,
    immediates: &[u32],
) {
    if let Some((number, group)) = group {
        pass.set_bind_group(*number, Some(group), offsets.as_slice());
    }
    if !immediates.is_empty() {
        pass.set_immediates(0, bytemuck::cast_slice(immediates));
    }
}

impl Groups {
    #[inline]
    pub fn set_for_render<'e>(&self, pass: &mut impl RenderEncoder<'e>, offsets: &Offsets, immediates: &[u32]) {
        set_uniforms(pass, self.uniforms.as_ref(), offsets, immediates);
        for (number, group) in &self.resources {
            pass.set_bind_group(*number, Some(group), &[]);
        }
    }

    /// Sets a pipeline, and all that it needs of the program.
    pub fn set_for_compute(
        &self,
        pass: &mut wgpu::ComputePass<'_>,
        pipeline: &wgpu::ComputePipeline,
        values: &DrawValues,
    ) {
        self.chunk.flush();
        pass.set_pipeline(pipeline);
        if let Some((number, group)) = &self.uniforms {
            pass.set_bind_group(*number, group, values.offsets.as_slice());
        }
        for (number, group) in &self.resources {
            pass.set_bind_group(*number, group, &[]);
        }
        if !values.immediates.is_empty() {
            pass.set_immediates(0, bytemuck::cast_slice(&values.immediates));
        }
    }
}
