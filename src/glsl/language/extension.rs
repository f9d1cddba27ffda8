//! The extensions that `#extension` knows.

use super::Language;

bitflags::bitflags! {
    /// What extensions add. Extensions that add the same thing share a flag.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub(crate) struct Extensions: u128 {
        const ARRAYS_OF_ARRAYS = 1 << 0;
        const ATOMIC_COUNTERS = 1 << 1;
        const BIT_ENCODING = 1 << 2;
        const COMPUTE = 1 << 3;
        const CONSERVATIVE_DEPTH = 1 << 4;
        const CUBE_MAP_ARRAY = 1 << 5;
        const CULL_DISTANCE = 1 << 6;
        const DEMOTE = 1 << 7;
        const DERIVATIVES = 1 << 8;
        const DERIVATIVE_CONTROL = 1 << 9;
        const DRAW_BUFFERS = 1 << 10;
        const DRAW_INSTANCED = 1 << 11;
        const DRAW_PARAMETERS = 1 << 12;
        const DUAL_SOURCE = 1 << 13;
        const ENHANCED_LAYOUTS = 1 << 14;
        const ES_GPU_SHADER5 = 1 << 15;
        const ES_TEXTURE_LOD = 1 << 16;
        const EXPLICIT_ATTRIB_LOCATION = 1 << 17;
        const EXPLICIT_UNIFORM_LOCATION = 1 << 18;
        const FP64 = 1 << 19;
        const FRAG_COORD_CONVENTIONS = 1 << 20;
        const FRAG_DEPTH = 1 << 21;
        const GEOMETRY = 1 << 22;
        const GPU_SHADER4 = 1 << 23;
        const GPU_SHADER5 = 1 << 24;
        const IMAGES = 1 << 25;
        const IMAGE_ATOMICS = 1 << 26;
        const IMAGE_SIZE = 1 << 27;
        const IMPLICIT_CONVERSIONS = 1 << 28;
        const INTEGER_MIX = 1 << 29;
        const IO_BLOCKS = 1 << 30;
        const MULTISAMPLE = 1 << 31;
        const MULTISAMPLE_ARRAY = 1 << 32;
        const PACK_420 = 1 << 33;
        const PACKING = 1 << 34;
        const QUERY_LEVELS = 1 << 35;
        const QUERY_LOD = 1 << 36;
        const RUNTIME_INITIALIZERS = 1 << 37;
        const SAMPLE_INTERPOLATION = 1 << 38;
        const SAMPLE_SHADING = 1 << 39;
        const SEPARATE_SHADERS = 1 << 40;
        const SHADOW_SAMPLERS = 1 << 41;
        const STORAGE_BUFFERS = 1 << 42;
        const TESSELLATION = 1 << 43;
        const TEXTURE_3D = 1 << 44;
        const TEXTURE_ARRAY = 1 << 45;
        const TEXTURE_BUFFER = 1 << 46;
        const TEXTURE_GATHER = 1 << 47;
        const TEXTURE_LOD = 1 << 48;
        const TEXTURE_RECTANGLE = 1 << 49;
        const TEXTURE_SAMPLES = 1 << 50;
        const UNIFORM_BUFFERS = 1 << 51;
        const VIEWPORT_ARRAY = 1 << 52;
        const COUNTER_OPS = 1 << 53;
        const COMPATIBILITY = 1 << 54;
        const EXTERNAL_IMAGE = 1 << 55;
        const VULKAN = 1 << 56;
        const FLOAT16 = 1 << 57;
        const INT64 = 1 << 58;
        const MULTIVIEW = 1 << 59;
        const BARYCENTRICS = 1 << 60;
        const SUBGROUP_BASIC = 1 << 61;
        const SUBGROUP_BALLOT = 1 << 62;
    }
}

use Extensions as E;

const DESKTOP: &[(&str, Extensions)] = &[
    ("GL_ARB_arrays_of_arrays", E::ARRAYS_OF_ARRAYS),
    ("GL_ARB_compatibility", E::COMPATIBILITY),
    ("GL_ARB_compute_shader", E::COMPUTE),
    ("GL_ARB_conservative_depth", E::CONSERVATIVE_DEPTH),
    ("GL_ARB_cull_distance", E::CULL_DISTANCE),
    ("GL_ARB_derivative_control", E::DERIVATIVE_CONTROL),
    ("GL_ARB_draw_buffers", E::DRAW_BUFFERS),
    ("GL_ARB_draw_instanced", E::DRAW_INSTANCED),
    ("GL_ARB_enhanced_layouts", E::ENHANCED_LAYOUTS),
    ("GL_ARB_explicit_attrib_location", E::EXPLICIT_ATTRIB_LOCATION),
    ("GL_ARB_explicit_uniform_location", E::EXPLICIT_UNIFORM_LOCATION),
    ("GL_ARB_fragment_coord_conventions", E::FRAG_COORD_CONVENTIONS),
    ("GL_ARB_gpu_shader5", E::GPU_SHADER5),
    ("GL_ARB_gpu_shader_fp64", E::FP64),
    ("GL_ARB_sample_shading", E::SAMPLE_SHADING),
    ("GL_ARB_separate_shader_objects", E::SEPARATE_SHADERS),
    ("GL_ARB_shader_atomic_counter_ops", E::COUNTER_OPS),
    ("GL_ARB_shader_atomic_counters", E::ATOMIC_COUNTERS),
    ("GL_ARB_shader_bit_encoding", E::BIT_ENCODING),
    ("GL_ARB_shader_draw_parameters", E::DRAW_PARAMETERS),
    ("GL_ARB_shader_image_load_store", E::IMAGES),
    ("GL_ARB_shader_image_size", E::IMAGE_SIZE),
    ("GL_ARB_shader_storage_buffer_object", E::STORAGE_BUFFERS),
    ("GL_ARB_shader_texture_image_samples", E::TEXTURE_SAMPLES),
    ("GL_ARB_shader_texture_lod", E::TEXTURE_LOD),
    ("GL_ARB_shading_language_420pack", E::PACK_420),
    ("GL_ARB_shading_language_packing", E::PACKING),
    ("GL_ARB_tessellation_shader", E::TESSELLATION),
    ("GL_ARB_texture_cube_map_array", E::CUBE_MAP_ARRAY),
    ("GL_ARB_texture_gather", E::TEXTURE_GATHER),
    ("GL_ARB_texture_multisample", E::MULTISAMPLE),
    ("GL_ARB_texture_query_levels", E::QUERY_LEVELS),
    ("GL_ARB_texture_query_lod", E::QUERY_LOD),
    ("GL_ARB_texture_rectangle", E::TEXTURE_RECTANGLE),
    ("GL_ARB_uniform_buffer_object", E::UNIFORM_BUFFERS),
    ("GL_ARB_viewport_array", E::VIEWPORT_ARRAY),
    ("GL_EXT_demote_to_helper_invocation", E::DEMOTE),
    ("GL_EXT_gpu_shader4", E::GPU_SHADER4),
    ("GL_EXT_shader_integer_mix", E::INTEGER_MIX),
    ("GL_EXT_texture_array", E::TEXTURE_ARRAY),
];

/// With the first version of GLSL ES that can use each.
const ES: &[(&str, Extensions, u16)] = &[
    ("GL_EXT_blend_func_extended", E::DUAL_SOURCE, 300),
    ("GL_EXT_clip_cull_distance", E::CULL_DISTANCE, 300),
    ("GL_EXT_demote_to_helper_invocation", E::DEMOTE, 300),
    ("GL_EXT_draw_buffers", E::DRAW_BUFFERS, 100),
    ("GL_EXT_frag_depth", E::FRAG_DEPTH, 100),
    ("GL_EXT_geometry_shader", E::GEOMETRY.union(E::IO_BLOCKS), 310),
    ("GL_EXT_gpu_shader5", E::ES_GPU_SHADER5, 310),
    ("GL_EXT_separate_shader_objects", E::SEPARATE_SHADERS, 100),
    ("GL_EXT_shader_implicit_conversions", E::IMPLICIT_CONVERSIONS, 310),
    ("GL_EXT_shader_integer_mix", E::INTEGER_MIX, 300),
    ("GL_EXT_shader_io_blocks", E::IO_BLOCKS, 310),
    ("GL_EXT_shader_non_constant_global_initializers", E::RUNTIME_INITIALIZERS, 100),
    ("GL_EXT_shader_texture_lod", E::ES_TEXTURE_LOD, 100),
    ("GL_EXT_shadow_samplers", E::SHADOW_SAMPLERS, 100),
    ("GL_EXT_tessellation_shader", E::TESSELLATION.union(E::IO_BLOCKS), 310),
    ("GL_EXT_texture_buffer", E::TEXTURE_BUFFER, 310),
    ("GL_EXT_texture_cube_map_array", E::CUBE_MAP_ARRAY, 310),
    ("GL_OES_EGL_image_external", E::EXTERNAL_IMAGE, 100),
    ("GL_OES_EGL_image_external_essl3", E::EXTERNAL_IMAGE, 300),
    ("GL_OES_geometry_shader", E::GEOMETRY.union(E::IO_BLOCKS), 310),
    ("GL_OES_gpu_shader5", E::ES_GPU_SHADER5, 310),
    ("GL_OES_sample_variables", E::SAMPLE_SHADING, 300),
    ("GL_OES_shader_image_atomic", E::IMAGE_ATOMICS, 310),
    ("GL_OES_shader_io_blocks", E::IO_BLOCKS, 310),
    ("GL_OES_shader_multisample_interpolation", E::SAMPLE_INTERPOLATION, 300),
    ("GL_OES_standard_derivatives", E::DERIVATIVES, 100),
    ("GL_OES_tessellation_shader", E::TESSELLATION.union(E::IO_BLOCKS), 310),
    ("GL_OES_texture_3D", E::TEXTURE_3D, 100),
    ("GL_OES_texture_buffer", E::TEXTURE_BUFFER, 310),
    ("GL_OES_texture_cube_map_array", E::CUBE_MAP_ARRAY, 310),
    ("GL_OES_texture_storage_multisample_2d_array", E::MULTISAMPLE_ARRAY, 310),
];

impl Extensions {
    /// The extensions that a shader in `language` can enable; each also has a macro.
    pub fn available(language: &Language) -> impl Iterator<Item = (&'static str, Self)> + use<> {
        let Language { es, version, .. } = *language;
        let for_es = ES.iter().filter(move |entry| es && version >= entry.2).map(|entry| (entry.0, entry.1));
        DESKTOP.iter().copied().filter(move |_| !es).chain(for_es)
    }
}
