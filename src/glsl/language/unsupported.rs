//! Real extensions that wgpu cannot run. Shaders often enable one and never use it, so only a use is an error.

/// One thing that wgpu lacks. Lists are separated by spaces.
#[derive(Debug)]
pub(crate) struct Unsupported {
    pub feature: &'static str,
    /// Without `GL_`. One that is also in the tables of extensions works, apart from this feature.
    extensions: &'static str,
    /// The names that show a use; `*` ends a prefix. With none, any error is blamed on the feature.
    words: &'static str,
}

const fn lacks(feature: &'static str, extensions: &'static str, words: &'static str) -> Unsupported {
    Unsupported { feature, extensions, words }
}

#[rustfmt::skip]
static TABLE: &[Unsupported] = &[
    lacks("ray queries", "EXT_ray_query EXT_ray_tracing_position_fetch", "rayQueryEXT accelerationStructureEXT"),
    lacks("ray tracing",
        "EXT_ray_tracing NV_ray_tracing NV_ray_tracing_motion_blur EXT_ray_flags_primitive_culling EXT_ray_cull_mask \
         EXT_opacity_micromap NV_shader_invocation_reorder",
        "accelerationStructureEXT accelerationStructureNV traceRayEXT traceNV rayPayloadEXT rayPayloadInEXT rayPayloadNV \
         rayPayloadInNV hitAttributeEXT hitAttributeNV callableDataEXT callableDataInEXT shaderRecordEXT gl_Launch*"),
    lacks("mesh shaders", "EXT_mesh_shader NV_mesh_shader",
        "perprimitiveEXT perprimitiveNV perviewNV taskNV taskPayloadSharedEXT max_primitives SetMeshOutputsEXT \
         EmitMeshTasksEXT gl_Mesh* gl_TaskCountNV"),
    lacks("buffer references", "EXT_buffer_reference EXT_buffer_reference2 EXT_buffer_reference_uvec2 NV_shader_buffer_load",
        "buffer_reference buffer_reference_align"),
    lacks("sparse textures", "ARB_sparse_texture2 ARB_sparse_texture_clamp EXT_sparse_texture2",
        "sparseTex* sparseImageLoad* textureClampARB textureOffsetClampARB textureGradClampARB textureGradOffsetClampARB"),
    lacks("8-bit and 16-bit integers",
        "EXT_shader_explicit_arithmetic_types EXT_shader_explicit_arithmetic_types_int8 EXT_shader_8bit_storage \
         EXT_shader_explicit_arithmetic_types_int16 EXT_shader_16bit_storage AMD_gpu_shader_int16 NV_gpu_shader5 \
         EXT_shader_subgroup_extended_types_int8 EXT_shader_subgroup_extended_types_int16",
        "int8_t uint8_t int16_t uint16_t i8vec* u8vec* i16vec* u16vec*"),
    lacks("framebuffer fetch",
        "EXT_shader_framebuffer_fetch EXT_shader_framebuffer_fetch_non_coherent ARM_shader_framebuffer_fetch \
         ARM_shader_framebuffer_fetch_depth_stencil NV_shader_framebuffer_fetch APPLE_shader_framebuffer_fetch \
         EXT_shader_tile_image",
        "gl_LastFrag* inout tileImageEXT"),
    lacks("pixel local storage", "EXT_shader_pixel_local_storage EXT_shader_pixel_local_storage2 ANGLE_shader_pixel_local_storage",
        "__pixel_local* pixelLocalANGLE ipixelLocalANGLE upixelLocalANGLE"),
    lacks("fragment interlocks", "ARB_fragment_shader_interlock NV_fragment_shader_interlock INTEL_fragment_shader_ordering",
        "beginInvocationInterlock* pixel_interlock_* sample_interlock_* beginFragmentShaderOrderingINTEL"),
    lacks("stencil export", "ARB_shader_stencil_export AMD_shader_stencil_export", "gl_FragStencilRef*"),
    lacks("post-depth coverage", "ARB_post_depth_coverage EXT_post_depth_coverage", "post_depth_coverage"),
    lacks("inner coverage", "INTEL_conservative_rasterization NV_conservative_raster_underestimation",
        "inner_coverage gl_FragFullyCoveredNV"),
    lacks("coverage overrides", "NV_sample_mask_override_coverage", "override_coverage"),
    lacks("shader clocks", "ARB_shader_clock EXT_shader_realtime_clock", "clockARB clock2x32ARB clockRealtime*"),
    lacks("bindless textures", "ARB_bindless_texture NV_bindless_texture", ""),
    lacks("work group sizes given at dispatch", "ARB_compute_variable_group_size", "local_size_variable gl_LocalGroupSizeARB"),
    lacks("derivatives in compute shaders", "NV_compute_shader_derivatives KHR_compute_shader_derivatives", "derivative_group_*"),
    lacks("atomic operations on 16-bit and 64-bit values",
        "NV_shader_atomic_float64 NV_shader_atomic_fp16_vector EXT_shader_atomic_int64 NV_shader_atomic_int64", ""),
    lacks("atomic comparisons of floats", "INTEL_shader_atomic_float_minmax", ""),
    lacks("64-bit images", "EXT_shader_image_int64", "i64image* u64image*"),
    lacks("16-bit samplers and images", "AMD_gpu_shader_half_float_fetch", "f16sampler* f16image* f16texture* f16subpass*"),
    lacks("explicit memory scopes", "KHR_memory_scope_semantics",
        "gl_Scope* gl_Semantics* gl_StorageSemantics* devicecoherent queuefamilycoherent workgroupcoherent subgroupcoherent nonprivate"),
    lacks("cooperative matrices", "KHR_cooperative_matrix NV_cooperative_matrix NV_integer_cooperative_matrix",
        "coopmat fcoopmatNV icoopmatNV ucoopmatNV"),
    lacks("a shading rate for each primitive", "EXT_fragment_shading_rate NV_primitive_shading_rate",
        "gl_PrimitiveShadingRateEXT gl_ShadingRateNV"),
    lacks("the values of an input at each vertex",
        "EXT_fragment_shader_barycentric NV_fragment_shader_barycentric AMD_shader_explicit_vertex_parameter",
        "pervertexEXT pervertexNV __explicitInterpAMD"),
    lacks("viewport masks", "NV_viewport_array2 NV_stereo_view_rendering NVX_multiview_per_view_attributes",
        "gl_ViewportMask* viewport_relative gl_Secondary* gl_PositionPerViewNV"),
    lacks("pass-through geometry shaders", "NV_geometry_shader_passthrough", "passthrough"),
    lacks("OpenGL's multiview", "OVR_multiview OVR_multiview2", "num_views gl_ViewID_OVR"),
    lacks("YUV targets", "EXT_YUV_target", "__samplerExternal2DY2YEXT yuv yuvCscStandardEXT"),
    lacks("SPIR-V intrinsics", "EXT_spirv_intrinsics", "spirv_*"),
    lacks("guarantees of reconvergence", "EXT_subgroup_uniform_control_flow EXT_maximal_reconvergence",
        "subgroup_uniform_control_flow maximally_reconverges"),
    lacks("blocks in shared memory", "EXT_shared_memory_block", ""),
    lacks("null initializers", "EXT_null_initializer", ""),
    lacks("the geometry shaders of before GLSL 1.50", "ARB_geometry_shader4 EXT_geometry_shader4", ""),
    lacks("the images of before GLSL 4.20", "EXT_shader_image_load_store", ""),
    lacks("one vendor's own functions",
        "AMD_gcn_shader AMD_shader_ballot AMD_shader_fragment_mask AMD_shader_image_load_store_lod AMD_texture_gather_bias_lod \
         AMD_shader_early_and_late_fragment_tests ARM_shader_core_builtins INTEL_shader_integer_functions2 NV_gpu_shader5 \
         NV_shader_sm_builtins NV_shader_subgroup_partitioned NV_shader_texture_footprint NV_shader_thread_group \
         NV_shader_thread_shuffle", ""),
];

impl Unsupported {
    /// What is missing of this extension.
    pub fn in_extension(name: &str) -> impl Iterator<Item = &'static Self> {
        let name = name.strip_prefix("GL_");
        TABLE.iter().filter(move |row| row.extensions.split_ascii_whitespace().any(|listed| Some(listed) == name))
    }

    pub fn is_used_by(&self, word: &str) -> bool {
        let matches = |listed: &str| listed.strip_suffix('*').map_or(word == listed, |prefix| word.starts_with(prefix));
        self.words.split_ascii_whitespace().any(matches)
    }

    /// Whether a use has no name of its own.
    pub fn is_nameless(&self) -> bool {
        self.words.is_empty()
    }

    pub fn message(&self, extension: &str) -> String {
        format!("there is no support for {} (`{extension}`)", self.feature)
    }
}
