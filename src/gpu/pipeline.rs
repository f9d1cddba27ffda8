//! Render pipelines, and the state that tells one from another.

use std::num::NonZeroU32;
use std::sync::OnceLock;

use super::built::Built;
use super::vertex_input::uses_location;
use super::{Gpu, RenderState, TargetKind, emulation};
use crate::link::Linked;
use crate::{Error, Result};

#[derive(PartialEq, Hash)]
pub(super) struct PipelineKey<'k> {
    pub buffers: &'k [wgpu::VertexBufferLayout<'k>],
    pub primitive: wgpu::PrimitiveState,
    pub multisample: wgpu::MultisampleState,
    pub multiview_mask: Option<NonZeroU32>,
    pub colors: &'k [Option<wgpu::ColorTargetState>],
    pub depth_stencil: &'k Option<wgpu::DepthStencilState>,
}

impl<'k> PipelineKey<'k> {
    #[inline(always)]
    pub fn new(
        state: &'k RenderState,
        rows: TargetKind,
        buffers: &'k [wgpu::VertexBufferLayout<'k>],
        topology: wgpu::PrimitiveTopology,
    ) -> Self {
        let primitive = wgpu::PrimitiveState {
            topology,
            front_face: rows.front_face(state.front_face),
            cull_mode: state.cull_mode,
            polygon_mode: state.polygon_mode,
            ..Default::default()
        };
        let multisample = wgpu::MultisampleState {
            count: state.target.samples,
            mask: !0,
            alpha_to_coverage_enabled: state.alpha_to_coverage,
        };
        Self {
            buffers,
            primitive,
            multisample,
            multiview_mask: state.multiview_mask,
            colors: &state.colors,
            depth_stencil: &state.depth_stencil,
        }
    }
}

/// A pipeline's state. The pipeline is created by the first thread that needs it, with no lock held.
#[derive(Debug)]
pub(super) struct PipelineSlot {
    buffers: Vec<(u64, wgpu::VertexStepMode, Vec<wgpu::VertexAttribute>)>,
    primitive: wgpu::PrimitiveState,
    multisample: wgpu::MultisampleState,
    multiview_mask: Option<NonZeroU32>,
    colors: Vec<Option<wgpu::ColorTargetState>>,
    depth_stencil: Option<wgpu::DepthStencilState>,
    pipeline: OnceLock<Result<wgpu::RenderPipeline>>,
}

impl PipelineSlot {
    pub fn new(key: &PipelineKey<'_>) -> Self {
        let buffers = key.buffers.iter();
        Self {
            buffers: buffers
                .map(|layout| (layout.array_stride, layout.step_mode, layout.attributes.to_vec()))
                .collect(),
            primitive: key.primitive,
            multisample: key.multisample,
            multiview_mask: key.multiview_mask,
            colors: key.colors.to_vec(),
            depth_stencil: key.depth_stencil.clone(),
            pipeline: OnceLock::new(),
        }
    }

    #[inline(always)]
    pub fn is_for(&self, key: &PipelineKey<'_>) -> bool {
        let ours = self.buffers.iter().map(|(stride, step, attributes)| (*stride, *step, attributes.as_slice()));
        self.primitive == key.primitive
            && self.multisample == key.multisample
            && self.colors == key.colors
            && self.depth_stencil == *key.depth_stencil
            && self.multiview_mask == key.multiview_mask
            && ours.eq(key.buffers.iter().map(|layout| (layout.array_stride, layout.step_mode, layout.attributes)))
    }

    /// The cause may be gone by the next try.
    pub fn has_failed(&self) -> bool {
        matches!(self.pipeline.get(), Some(Err(_)))
    }

    pub fn pipeline(&self, gpu: &Gpu, linked: &Linked, built: &Built) -> Result<wgpu::RenderPipeline> {
        self.pipeline.get_or_init(|| self.create(gpu, linked, built)).clone()
    }

    fn create(&self, gpu: &Gpu, linked: &Linked, built: &Built) -> Result<wgpu::RenderPipeline> {
        gpu.check_alive()?;
        let [vertex, fragment] = built
            .render_modules()
            .ok_or_else(|| Error::InvalidOperation("a compute program cannot draw".to_owned()))?;
        let is_used = |attribute: &wgpu::VertexAttribute| uses_location(linked, attribute.shader_location);
        let attributes: Vec<Vec<_>> =
            self.buffers.iter().map(|(.., all)| all.iter().copied().filter(is_used).collect()).collect();
        let records = emulation::record_attributes(linked);
        let records = records.iter().map(|(array_stride, attributes)| {
            let step_mode = wgpu::VertexStepMode::Vertex;
            Some(wgpu::VertexBufferLayout { array_stride: *array_stride, step_mode, attributes })
        });
        let buffers: Vec<_> = self
            .buffers
            .iter()
            .zip(&attributes)
            .map(|(&(array_stride, step_mode, _), attributes)| {
                Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })
            })
            .chain(records)
            .collect();
        let mut targets = self.colors.clone();
        for (target, location) in
            targets.iter_mut().zip(0..).filter_map(|(target, location)| Some((target.as_mut()?, location)))
        {
            // OpenGL allows an attachment that the shader does not write; wgpu only with nothing to write.
            if !linked
                .color_ports
                .iter()
                .any(|port| (port.location..=port.location + built.variant.further_targets).contains(&location))
            {
                (target.write_mask, target.blend) = (wgpu::ColorWrites::empty(), None);
            }
        }
        let constants = [vertex.constants(), fragment.constants()];
        let [vertex_options, fragment_options] =
            constants.each_ref().map(|constants| wgpu::PipelineCompilationOptions { constants, ..Default::default() });
        let cache = gpu.pipeline_cache.lock().clone();
        gpu.checked(|device| {
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("glshade"),
                layout: Some(&built.layouts.pipeline),
                vertex: wgpu::VertexState {
                    module: &vertex.module,
                    entry_point: None,
                    compilation_options: vertex_options,
                    buffers: &buffers,
                },
                primitive: self.primitive,
                depth_stencil: self.depth_stencil.clone(),
                multisample: self.multisample,
                fragment: Some(wgpu::FragmentState {
                    module: &fragment.module,
                    entry_point: None,
                    compilation_options: fragment_options,
                    targets: &targets,
                }),
                multiview_mask: self.multiview_mask,
                cache: cache.as_ref(),
            })
        })
    }
}
