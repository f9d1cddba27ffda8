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
        /// On in Vulkan's dialect, with no `#extension`.
        const VULKAN = 1 << 56;
        const FLOAT16 = 1 << 57;
        const INT64 = 1 << 58;
        const MULTIVIEW = 1 << 59;
        const BARYCENTRICS = 1 << 60;
        const SUBGROUP_BASIC = 1 << 61;
        const SUBGROUP_BALLOT = 1 << 62;
        const SUBGROUP_VOTE = 1 << 63;
        const SUBGROUP_ARITHMETIC = 1 << 64;
        const SUBGROUP_SHUFFLE = 1 << 65;
        const SUBGROUP_SHUFFLE_RELATIVE = 1 << 66;
        const SUBGROUP_CLUSTERED = 1 << 67;
        const SUBGROUP_QUAD = 1 << 68;
        const SIZED_TYPE_NAMES = 1 << 69;
        const NONUNIFORM = 1 << 70;
        const SAMPLERLESS = 1 << 71;
        const SCALAR_LAYOUT = 1 << 72;
        const DEBUG_PRINT = 1 << 73;
        const DEVICE_GROUP = 1 << 74;
        const SHADING_RATE = 1 << 75;
        const TERMINATE = 1 << 76;
        const ATTRIBUTES = 1 << 77;
        const LINE_NAMES = 1 << 78;
        const FORMATLESS_IMAGES = 1 << 79;
        const ALL_IMAGE_FORMATS = 1 << 80;
        const VERTEX_LAYER = 1 << 81;
        const VERTEX_VIEWPORT = 1 << 82;
        const FRAGMENT_LAYER = 1 << 83;
        const DOUBLE_ATTRIBUTES = 1 << 84;
        const SUBROUTINES = 1 << 85;
        const GROUP_VOTE = 1 << 86;
        const BALLOT = 1 << 87;
        const TRINARY = 1 << 88;
        const SHADOW_LOD = 1 << 89;
        const MULTI_DRAW = 1 << 90;
        const ES_31 = 1 << 91;
        const INTEGER_FUNCTIONS = 1 << 92;
        const TEXTURE4 = 1 << 93;
        const SAMPLES_IDENTICAL = 1 << 94;
        const NO_PERSPECTIVE = 1 << 95;
        const BOUNDING_BOX = 1 << 96;
        const ADVANCED_BLENDING = 1 << 97;
        const FLOAT_ATOMIC_ADD = 1 << 98;
        const FLOAT_ATOMIC_MIN_MAX = 1 << 99;
        const ES_CUBE_ARRAY_IMAGES = 1 << 100;
    }
}

use Extensions as E;

impl Extensions {
    /// What OpenGL's dialect never has.
    pub const VULKAN_ONLY: Self = {
        let (mut all, mut at) = (E::VULKAN, 0);
        while at < VULKAN.len() {
            all = all.union(VULKAN[at].1);
            at += 1;
        }
        all.difference(E::INT64).difference(E::FP64)
    };
    /// What Vulkan's dialect never has.
    pub const OPENGL_ONLY: Self = E::COMPATIBILITY.union(E::GPU_SHADER4).union(E::SUBROUTINES).union(E::TEXTURE_ARRAY);
}

const fn subgroup(flag: Extensions) -> Extensions {
    E::SUBGROUP_BASIC.union(flag)
}

const SIZED_TYPES: Extensions = E::SIZED_TYPE_NAMES.union(E::FLOAT16).union(E::INT64).union(E::FP64);

const VULKAN: &[(&str, Extensions)] = &[
    ("GL_AMD_gpu_shader_half_float", E::FLOAT16),
    ("GL_EXT_debug_printf", E::DEBUG_PRINT),
    ("GL_EXT_device_group", E::DEVICE_GROUP),
    ("GL_EXT_fragment_invocation_density", E::SHADING_RATE),
    ("GL_EXT_fragment_shader_barycentric", E::BARYCENTRICS),
    ("GL_EXT_fragment_shading_rate", E::SHADING_RATE),
    ("GL_EXT_multiview", E::MULTIVIEW),
    ("GL_EXT_nonuniform_qualifier", E::NONUNIFORM),
    ("GL_EXT_samplerless_texture_functions", E::SAMPLERLESS),
    ("GL_EXT_scalar_block_layout", E::SCALAR_LAYOUT),
    ("GL_EXT_shader_16bit_storage", E::FLOAT16),
    ("GL_EXT_shader_explicit_arithmetic_types", SIZED_TYPES),
    ("GL_EXT_shader_explicit_arithmetic_types_float16", E::FLOAT16),
    ("GL_EXT_shader_explicit_arithmetic_types_float32", E::SIZED_TYPE_NAMES),
    ("GL_EXT_shader_explicit_arithmetic_types_float64", E::SIZED_TYPE_NAMES.union(E::FP64)),
    ("GL_EXT_shader_explicit_arithmetic_types_int32", E::SIZED_TYPE_NAMES),
    ("GL_EXT_shader_explicit_arithmetic_types_int64", E::INT64),
    ("GL_EXT_shader_subgroup_extended_types_float16", E::empty()),
    ("GL_EXT_shader_subgroup_extended_types_int64", E::empty()),
    ("GL_EXT_terminate_invocation", E::TERMINATE),
    ("GL_KHR_vulkan_glsl", E::empty()),
    ("GL_NV_fragment_shader_barycentric", E::BARYCENTRICS),
    ("GL_NV_shading_rate_image", E::SHADING_RATE),
];

/// For the desktop and GLSL ES alike, in both dialects.
const COMMON: &[(&str, Extensions)] = &[
    ("GL_ANGLE_multi_draw", E::MULTI_DRAW),
    ("GL_EXT_control_flow_attributes", E::ATTRIBUTES),
    ("GL_EXT_control_flow_attributes2", E::ATTRIBUTES),
    ("GL_EXT_shader_atomic_float", E::FLOAT_ATOMIC_ADD),
    ("GL_EXT_shader_atomic_float2", E::FLOAT_ATOMIC_ADD.union(E::FLOAT_ATOMIC_MIN_MAX)),
    ("GL_EXT_shader_image_load_formatted", E::FORMATLESS_IMAGES),
    ("GL_GOOGLE_cpp_style_line_directive", E::LINE_NAMES),
    ("GL_KHR_blend_equation_advanced", E::ADVANCED_BLENDING),
    ("GL_KHR_shader_subgroup_arithmetic", subgroup(E::SUBGROUP_ARITHMETIC)),
    ("GL_KHR_shader_subgroup_ballot", subgroup(E::SUBGROUP_BALLOT)),
    ("GL_KHR_shader_subgroup_basic", E::SUBGROUP_BASIC),
    ("GL_KHR_shader_subgroup_clustered", subgroup(E::SUBGROUP_CLUSTERED)),
    ("GL_KHR_shader_subgroup_quad", subgroup(E::SUBGROUP_QUAD)),
    ("GL_KHR_shader_subgroup_shuffle", subgroup(E::SUBGROUP_SHUFFLE)),
    ("GL_KHR_shader_subgroup_shuffle_relative", subgroup(E::SUBGROUP_SHUFFLE_RELATIVE)),
    ("GL_KHR_shader_subgroup_vote", subgroup(E::SUBGROUP_VOTE)),
];

const DESKTOP: &[(&str, Extensions)] = &[
    ("GL_AMD_conservative_depth", E::CONSERVATIVE_DEPTH),
    ("GL_AMD_gpu_shader_int64", E::INT64),
    ("GL_AMD_shader_trinary_minmax", E::TRINARY),
    ("GL_AMD_texture_texture4", E::TEXTURE4),
    ("GL_AMD_vertex_shader_layer", E::VERTEX_LAYER),
    ("GL_AMD_vertex_shader_viewport_index", E::VERTEX_VIEWPORT),
    ("GL_ARB_ES3_1_compatibility", E::ES_31.union(E::INTEGER_MIX)),
    ("GL_ARB_ES3_2_compatibility", E::BOUNDING_BOX),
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
    ("GL_ARB_fragment_layer_viewport", E::FRAGMENT_LAYER),
    ("GL_ARB_gpu_shader5", E::GPU_SHADER5),
    ("GL_ARB_gpu_shader_fp64", E::FP64),
    ("GL_ARB_gpu_shader_int64", E::INT64),
    ("GL_ARB_sample_shading", E::SAMPLE_SHADING),
    ("GL_ARB_separate_shader_objects", E::SEPARATE_SHADERS),
    ("GL_ARB_shader_atomic_counter_ops", E::COUNTER_OPS),
    ("GL_ARB_shader_atomic_counters", E::ATOMIC_COUNTERS),
    ("GL_ARB_shader_ballot", E::BALLOT),
    ("GL_ARB_shader_bit_encoding", E::BIT_ENCODING),
    ("GL_ARB_shader_draw_parameters", E::DRAW_PARAMETERS),
    ("GL_ARB_shader_group_vote", E::GROUP_VOTE),
    ("GL_ARB_shader_image_load_store", E::IMAGES),
    ("GL_ARB_shader_image_size", E::IMAGE_SIZE),
    ("GL_ARB_shader_precision", E::empty()),
    ("GL_ARB_shader_storage_buffer_object", E::STORAGE_BUFFERS),
    ("GL_ARB_shader_subroutine", E::SUBROUTINES),
    ("GL_ARB_shader_texture_image_samples", E::TEXTURE_SAMPLES),
    ("GL_ARB_shader_texture_lod", E::TEXTURE_LOD),
    ("GL_ARB_shader_viewport_layer_array", E::VERTEX_LAYER.union(E::VERTEX_VIEWPORT)),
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
    ("GL_ARB_vertex_attrib_64bit", E::DOUBLE_ATTRIBUTES),
    ("GL_ARB_viewport_array", E::VIEWPORT_ARRAY),
    ("GL_EXT_demote_to_helper_invocation", E::DEMOTE),
    ("GL_EXT_draw_instanced", E::DRAW_INSTANCED),
    ("GL_EXT_gpu_shader4", E::GPU_SHADER4),
    ("GL_EXT_shader_group_vote", E::GROUP_VOTE),
    ("GL_EXT_shader_integer_mix", E::INTEGER_MIX),
    ("GL_EXT_shader_samples_identical", E::SAMPLES_IDENTICAL),
    ("GL_EXT_texture_array", E::TEXTURE_ARRAY),
    ("GL_EXT_texture_shadow_lod", E::SHADOW_LOD),
    ("GL_MESA_shader_integer_functions", E::INTEGER_FUNCTIONS),
    ("GL_NV_shader_atomic_float", E::FLOAT_ATOMIC_ADD),
    ("GL_NV_viewport_array2", E::VERTEX_LAYER.union(E::VERTEX_VIEWPORT)),
];

#[rustfmt::skip]
const ANDROID_PACK: Extensions = E::GEOMETRY.union(E::TESSELLATION).union(E::IO_BLOCKS).union(E::ES_GPU_SHADER5)
    .union(E::BOUNDING_BOX).union(E::TEXTURE_BUFFER).union(E::CUBE_MAP_ARRAY).union(E::ES_CUBE_ARRAY_IMAGES)
    .union(E::SAMPLE_SHADING)
    .union(E::IMAGE_ATOMICS).union(E::SAMPLE_INTERPOLATION).union(E::MULTISAMPLE_ARRAY).union(E::ADVANCED_BLENDING);

/// With the first version of GLSL ES that can use each.
const ES: &[(&str, Extensions, u16)] = &[
    ("GL_ANDROID_extension_pack_es31a", ANDROID_PACK, 310),
    ("GL_ANGLE_clip_cull_distance", E::CULL_DISTANCE, 300),
    ("GL_EXT_blend_func_extended", E::DUAL_SOURCE, 300),
    ("GL_EXT_clip_cull_distance", E::CULL_DISTANCE, 300),
    ("GL_EXT_conservative_depth", E::CONSERVATIVE_DEPTH, 300),
    ("GL_EXT_demote_to_helper_invocation", E::DEMOTE, 300),
    ("GL_EXT_draw_buffers", E::DRAW_BUFFERS, 100),
    ("GL_EXT_draw_instanced", E::DRAW_INSTANCED, 100),
    ("GL_EXT_frag_depth", E::FRAG_DEPTH, 100),
    ("GL_EXT_geometry_point_size", E::empty(), 310),
    ("GL_EXT_geometry_shader", E::GEOMETRY.union(E::IO_BLOCKS), 310),
    ("GL_EXT_gpu_shader5", E::ES_GPU_SHADER5, 310),
    ("GL_EXT_primitive_bounding_box", E::BOUNDING_BOX, 310),
    ("GL_EXT_separate_shader_objects", E::SEPARATE_SHADERS, 100),
    ("GL_EXT_shader_group_vote", E::GROUP_VOTE, 300),
    ("GL_EXT_shader_implicit_conversions", E::IMPLICIT_CONVERSIONS, 310),
    ("GL_EXT_shader_integer_mix", E::INTEGER_MIX, 300),
    ("GL_EXT_shader_io_blocks", E::IO_BLOCKS, 310),
    ("GL_EXT_shader_non_constant_global_initializers", E::RUNTIME_INITIALIZERS, 100),
    ("GL_EXT_shader_samples_identical", E::SAMPLES_IDENTICAL, 310),
    ("GL_EXT_shader_texture_lod", E::ES_TEXTURE_LOD, 100),
    ("GL_EXT_shadow_samplers", E::SHADOW_SAMPLERS, 100),
    ("GL_EXT_tessellation_point_size", E::empty(), 310),
    ("GL_EXT_tessellation_shader", E::TESSELLATION.union(E::IO_BLOCKS), 310),
    ("GL_EXT_texture_buffer", E::TEXTURE_BUFFER, 310),
    ("GL_EXT_texture_cube_map_array", E::CUBE_MAP_ARRAY.union(E::ES_CUBE_ARRAY_IMAGES), 310),
    ("GL_EXT_texture_query_lod", E::QUERY_LOD, 300),
    ("GL_EXT_texture_shadow_lod", E::SHADOW_LOD, 300),
    ("GL_MESA_shader_integer_functions", E::INTEGER_FUNCTIONS, 300),
    ("GL_NV_image_formats", E::ALL_IMAGE_FORMATS, 310),
    ("GL_NV_shader_noperspective_interpolation", E::NO_PERSPECTIVE, 300),
    ("GL_OES_EGL_image_external", E::EXTERNAL_IMAGE, 100),
    ("GL_OES_EGL_image_external_essl3", E::EXTERNAL_IMAGE, 300),
    ("GL_OES_geometry_point_size", E::empty(), 310),
    ("GL_OES_geometry_shader", E::GEOMETRY.union(E::IO_BLOCKS), 310),
    ("GL_OES_gpu_shader5", E::ES_GPU_SHADER5, 310),
    ("GL_OES_primitive_bounding_box", E::BOUNDING_BOX, 310),
    ("GL_OES_sample_variables", E::SAMPLE_SHADING, 300),
    ("GL_OES_shader_image_atomic", E::IMAGE_ATOMICS, 310),
    ("GL_OES_shader_io_blocks", E::IO_BLOCKS, 310),
    ("GL_OES_shader_multisample_interpolation", E::SAMPLE_INTERPOLATION, 300),
    ("GL_OES_standard_derivatives", E::DERIVATIVES, 100),
    ("GL_OES_tessellation_point_size", E::empty(), 310),
    ("GL_OES_tessellation_shader", E::TESSELLATION.union(E::IO_BLOCKS), 310),
    ("GL_OES_texture_3D", E::TEXTURE_3D, 100),
    ("GL_OES_texture_buffer", E::TEXTURE_BUFFER, 310),
    ("GL_OES_texture_cube_map_array", E::CUBE_MAP_ARRAY.union(E::ES_CUBE_ARRAY_IMAGES), 310),
    ("GL_OES_texture_storage_multisample_2d_array", E::MULTISAMPLE_ARRAY, 310),
    ("GL_OES_viewport_array", E::VIEWPORT_ARRAY.union(E::FRAGMENT_LAYER), 310),
];

impl Extensions {
    /// The extensions of `language`; each also has a macro.
    pub fn available(language: &Language) -> impl Iterator<Item = (&'static str, Self)> + use<> {
        let Language { es, version, vulkan, .. } = *language;
        let for_es = ES.iter().filter(move |entry| es && version >= entry.2).map(|entry| (entry.0, entry.1));
        let others = [if es { &[] } else { DESKTOP }, COMMON, if vulkan { VULKAN } else { &[] }];
        let all = for_es.chain(others.into_iter().flatten().copied());
        all.filter(move |entry| !(vulkan && entry.1.intersects(E::OPENGL_ONLY)))
    }

    /// What the extension adds to `language`, if it is one of its own.
    pub fn named(name: &str, language: &Language) -> Option<Self> {
        Self::available(language).find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    /// What the extension adds where it exists, if that is any version of OpenGL's dialect.
    pub fn of_another_version(name: &str) -> Option<Self> {
        let mut all = DESKTOP.iter().copied().chain(ES.iter().map(|entry| (entry.0, entry.1)));
        all.find(|entry| entry.0 == name).map(|entry| entry.1)
    }

    pub fn is_vulkan_only(name: &str) -> bool {
        VULKAN.iter().any(|entry| entry.0 == name)
    }
}
