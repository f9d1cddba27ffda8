//! The optional features and the limits that shaders can use.

use wgpu::{DownlevelFlags, Features};

use crate::link::Profile;

const HELPFUL_FEATURES: Features = Features::FLOAT32_FILTERABLE
    .union(Features::DUAL_SOURCE_BLENDING)
    .union(Features::VERTEX_WRITABLE_STORAGE)
    .union(Features::TEXTURE_ADAPTER_SPECIFIC_FORMAT_FEATURES)
    .union(Features::TEXTURE_ATOMIC)
    .union(Features::TEXTURE_FORMAT_16BIT_NORM)
    .union(Features::SHADER_EARLY_DEPTH_TEST)
    .union(Features::POLYGON_MODE_LINE)
    .union(Features::ADDRESS_MODE_CLAMP_TO_BORDER)
    .union(Features::CLIP_DISTANCES)
    .union(Features::PRIMITIVE_INDEX)
    .union(Features::IMMEDIATES)
    .union(Features::MULTIVIEW)
    .union(Features::MULTISAMPLE_ARRAY)
    .union(Features::INDIRECT_FIRST_INSTANCE)
    .union(Features::PIPELINE_CACHE)
    .union(Features::SHADER_F16)
    .union(Features::SHADER_F64)
    .union(Features::SHADER_INT64)
    .union(Features::SHADER_BARYCENTRICS)
    .union(Features::SHADER_DRAW_INDEX)
    .union(Features::SUBGROUP)
    .union(Features::SUBGROUP_VERTEX)
    .union(Features::SUBGROUP_BARRIER)
    .union(Features::MEMORY_DECORATION_COHERENT)
    .union(Features::MEMORY_DECORATION_VOLATILE)
    .union(Features::TEXTURE_BINDING_ARRAY)
    .union(Features::BUFFER_BINDING_ARRAY)
    .union(Features::STORAGE_RESOURCE_BINDING_ARRAY)
    .union(Features::PARTIALLY_BOUND_BINDING_ARRAY)
    .union(Features::SAMPLED_TEXTURE_AND_STORAGE_BUFFER_ARRAY_NON_UNIFORM_INDEXING)
    .union(Features::STORAGE_TEXTURE_ARRAY_NON_UNIFORM_INDEXING);

/// Asks for the adapter's own limits, and for each optional feature that it has and that some GLSL needs.
///
/// Ordinary programs need none of this: they run on a device with wgpu's defaults.
pub fn device_descriptor(adapter: &wgpu::Adapter) -> wgpu::DeviceDescriptor<'static> {
    wgpu::DeviceDescriptor {
        required_features: adapter.features() & HELPFUL_FEATURES,
        required_limits: adapter.limits(),
        ..Default::default()
    }
}

/// A device does not tell its downlevel flags; what it lacks of them shows when a module is made.
pub(crate) fn capabilities(features: Features) -> naga::valid::Capabilities {
    wgpu_naga_bridge::features_to_naga_capabilities(features, DownlevelFlags::all())
}

/// With no device, nothing is refused that some device could run.
pub(crate) fn profile_without_device() -> Profile {
    let limits = wgpu::Limits {
        max_compute_invocations_per_workgroup: 1024,
        max_compute_workgroup_size_x: 1024,
        max_compute_workgroup_size_y: 1024,
        max_compute_workgroup_storage_size: 32768,
        max_inter_stage_shader_variables: 31,
        max_sampled_textures_per_shader_stage: 32,
        max_samplers_per_shader_stage: 32,
        max_storage_textures_per_shader_stage: 8,
        max_bind_groups: 8,
        max_immediate_size: 4096,
        ..wgpu::Limits::default()
    };
    Profile { capabilities: capabilities(HELPFUL_FEATURES), limits }
}
