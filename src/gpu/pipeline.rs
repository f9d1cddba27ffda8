//! The cache of render pipelines. A hit allocates nothing.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::executable::Built;
use super::vertex_input::uses_location;
use super::{Gpu, RenderState};
use crate::link::Linked;
use crate::{Error, Result};

#[derive(PartialEq, Hash)]
pub(super) struct PipelineKey<'k> {
    pub buffers: &'k [wgpu::VertexBufferLayout<'k>],
    pub primitive: wgpu::PrimitiveState,
    pub multisample: wgpu::MultisampleState,
    pub colors: &'k [Option<wgpu::ColorTargetState>],
    pub depth_stencil: &'k Option<wgpu::DepthStencilState>,
}

impl<'k> PipelineKey<'k> {
    pub fn new(
        state: &'k RenderState,
        buffers: &'k [wgpu::VertexBufferLayout<'k>],
        topology: wgpu::PrimitiveTopology,
    ) -> Self {
        let primitive = wgpu::PrimitiveState {
            topology,
            front_face: state.target.kind.front_face(state.front_face),
            cull_mode: state.cull_mode,
            polygon_mode: state.polygon_mode,
            ..Default::default()
        };
        let multisample = wgpu::MultisampleState {
            count: state.target.samples,
            mask: !0,
            alpha_to_coverage_enabled: state.alpha_to_coverage,
        };
        Self { buffers, primitive, multisample, colors: &state.colors, depth_stencil: &state.depth_stencil }
    }
}

struct Cached {
    buffers: Vec<(u64, wgpu::VertexStepMode, Vec<wgpu::VertexAttribute>)>,
    primitive: wgpu::PrimitiveState,
    multisample: wgpu::MultisampleState,
    colors: Vec<Option<wgpu::ColorTargetState>>,
    depth_stencil: Option<wgpu::DepthStencilState>,
    pipeline: wgpu::RenderPipeline,
}

impl Cached {
    fn is_for(&self, key: &PipelineKey<'_>) -> bool {
        let ours = self.buffers.iter().map(|(stride, step, attributes)| (*stride, *step, attributes.as_slice()));
        (self.primitive, self.multisample, self.colors.as_slice(), &self.depth_stencil)
            == (key.primitive, key.multisample, key.colors, key.depth_stencil)
            && ours.eq(key.buffers.iter().map(|layout| (layout.array_stride, layout.step_mode, layout.attributes)))
    }
}

#[derive(Default)]
pub(super) struct Pipelines {
    by_hash: FxHashMap<u64, Cached>,
    /// Most draws use the pipeline of the one before.
    last: u64,
}

impl Built {
    pub fn pipeline(&self, gpu: &Gpu, linked: &Linked, key: &PipelineKey<'_>) -> Result<wgpu::RenderPipeline> {
        let pipelines = &mut *self.pipelines.lock();
        let find = |hash| {
            pipelines.by_hash.get(&hash).filter(|cached| cached.is_for(key)).map(|cached| cached.pipeline.clone())
        };
        if let Some(pipeline) = find(pipelines.last) {
            return Ok(pipeline);
        }
        let hash = FxBuildHasher.hash_one(key);
        let found = find(hash);
        pipelines.last = hash;
        if let Some(pipeline) = found {
            return Ok(pipeline);
        }
        let pipeline = self.create_pipeline(gpu, linked, key)?;
        let buffers = key
            .buffers
            .iter()
            .map(|layout| (layout.array_stride, layout.step_mode, layout.attributes.to_vec()))
            .collect();
        let &PipelineKey { primitive, multisample, colors, depth_stencil, .. } = key;
        pipelines.by_hash.insert(
            hash,
            Cached {
                buffers,
                primitive,
                multisample,
                colors: colors.to_vec(),
                depth_stencil: depth_stencil.clone(),
                pipeline: pipeline.clone(),
            },
        );
        Ok(pipeline)
    }

    fn create_pipeline(&self, gpu: &Gpu, linked: &Linked, key: &PipelineKey<'_>) -> Result<wgpu::RenderPipeline> {
        gpu.check_alive()?;
        let [vertex, fragment] =
            self.render_modules().ok_or_else(|| Error::InvalidOperation("a compute program cannot draw".to_owned()))?;
        let used = |layout: &wgpu::VertexBufferLayout<'_>| {
            layout
                .attributes
                .iter()
                .copied()
                .filter(|attribute| uses_location(linked, attribute.shader_location))
                .collect()
        };
        let attributes: Vec<Vec<_>> = key.buffers.iter().map(used).collect();
        let buffers: Vec<_> = key
            .buffers
            .iter()
            .zip(&attributes)
            .map(|(layout, attributes)| Some(wgpu::VertexBufferLayout { attributes, ..*layout }))
            .collect();
        let mut targets = key.colors.to_vec();
        for (target, location) in
            targets.iter_mut().zip(0..).filter_map(|(target, location)| Some((target.as_mut()?, location)))
        {
            // OpenGL allows an attachment that the shader does not write; wgpu only with nothing to write.
            if !linked
                .color_ports
                .iter()
                .any(|port| (port.location..=port.location + self.variant.further_targets).contains(&location))
            {
                (target.write_mask, target.blend) = (wgpu::ColorWrites::empty(), None);
            }
        }
        let cache = gpu.pipeline_cache.lock().clone();
        gpu.checked(|device| {
            device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label: Some("glshade"),
                layout: Some(&self.layout),
                vertex: wgpu::VertexState {
                    module: vertex,
                    entry_point: None,
                    compilation_options: Default::default(),
                    buffers: &buffers,
                },
                primitive: key.primitive,
                depth_stencil: key.depth_stencil.clone(),
                multisample: key.multisample,
                fragment: Some(wgpu::FragmentState {
                    module: fragment,
                    entry_point: None,
                    compilation_options: Default::default(),
                    targets: &targets,
                }),
                multiview_mask: None,
                cache: cache.as_ref(),
            })
        })
    }
}
