//! The uniform block of `shaders/stages/draw_state.glsl`.

use super::{Draw, ProvokingVertex, RenderState};

#[derive(Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
#[repr(C)]
pub(super) struct DrawState {
    mode: u32,
    pub vertex_count: u32,
    pub instance_count: u32,
    pub primitives_per_instance: u32,
    first_vertex: i32,
    first_instance: u32,
    patch_size: u32,
    pub attribute_records: u32,
    pub vertex_records: u32,
    pub control_records: u32,
    pub patch_records: u32,
    pub evaluation_records: u32,
    pub geometry_records: u32,
    pub primitive_sums: u32,
    pub corners: u32,
    provoking_first: u32,
    outer_levels: [f32; 4],
    inner_levels: [f32; 2],
    viewport: [f32; 2],
    pub most_level: f32,
    /// Zero leaves it to the shader.
    point_size: f32,
    y_sign: f32,
    layer: i32,
    pub source_start: u32,
    pub source_stride: u32,
    pub source_kind: u32,
    pub source_bits: u32,
    pub source_components: u32,
    pub source_per_instance: u32,
    pub destination: u32,
    pub destination_stride: u32,
}

impl DrawState {
    pub const SIZE: u32 = size_of::<Self>() as u32;

    pub fn new(state: &RenderState, draw: &Draw<'_>, corners: u32) -> Self {
        Self {
            mode: draw.mode as u32,
            vertex_count: draw.vertex_count(),
            instance_count: draw.instances.len() as u32,
            primitives_per_instance: draw.mode.count(draw.vertex_count(), state.patch_vertices),
            first_vertex: if draw.indices.is_some() { draw.base_vertex() } else { draw.range.start as i32 },
            first_instance: draw.instances.start,
            patch_size: state.patch_vertices,
            corners,
            provoking_first: (state.provoking_vertex == ProvokingVertex::First).into(),
            outer_levels: state.patch_outer_levels,
            inner_levels: state.patch_inner_levels,
            viewport: state.viewport_size.unwrap_or([state.target.width as f32, state.target.height as f32]),
            most_level: state.max_tessellation_level.clamp(1, 64) as f32,
            point_size: state.point_size.map_or(0.0, |size| size.max(1.0)),
            y_sign: state.target.kind.y_sign(),
            ..Self::default()
        }
    }

    /// With `None`, the primitives of all layers are drawn.
    pub fn for_layer(self, layer: Option<u32>) -> Self {
        Self { layer: layer.map_or(-1, |layer| layer.min(i32::MAX as u32) as i32), ..self }
    }

    pub fn highest_default_level(&self) -> f32 {
        self.outer_levels.into_iter().chain(self.inner_levels).fold(1.0, f32::max).min(self.most_level)
    }
}
