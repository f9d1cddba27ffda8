//! Built-in variables, uniforms and constants. A shader gets one when it first names it.

use super::Stages;
use crate::diagnostic::Span;
use crate::glsl::constant::Value;
use crate::glsl::language::gate::{self, ALWAYS, FIXED_FUNCTION, only, since};
use crate::glsl::language::{Extensions as E, Gate, Language};
use crate::glsl::tree::{Storage, Variable};
use crate::glsl::types::{Field, Flags, Interpolation, Qualifiers, Type};

pub(crate) const MAX_CLIP_DISTANCES: u32 = 8;
pub(crate) const MAX_DRAW_BUFFERS: u32 = 8;
pub(crate) const MAX_PATCH_VERTICES: u32 = 32;
pub(crate) const MAX_TEXTURE_COORDS: u32 = 8;
pub(crate) const MAX_VERTEX_ATTRIBS: u32 = 16;
pub(crate) const MAX_TEXTURE_UNITS: u32 = 96;
pub(crate) const MAX_IMAGE_UNITS: u32 = 32;
pub(crate) const MAX_BLOCK_BINDINGS: u32 = 72;
pub(crate) const MAX_COUNTER_BINDINGS: u32 = 8;
pub(crate) const MAX_UNIFORM_LOCATIONS: u32 = 98304;
pub(crate) const MAX_GEOMETRY_VERTICES: u32 = 256;
pub(crate) const MAX_GEOMETRY_INVOCATIONS: u32 = 32;
pub(crate) const MAX_WORK_GROUP_SIZE: [u32; 3] = [1024, 1024, 64];
pub(crate) const MAX_WORK_GROUP_INVOCATIONS: u32 = 1024;

/// What a built-in variable is. Names that mean the same, such as `gl_BaseVertex` and `gl_BaseVertexARB`, share one.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BuiltinVariable {
    Position, PointSize, ClipDistance, CullDistance, ClipVertex, FrontColor, BackColor, FrontSecondaryColor,
    BackSecondaryColor, TexCoord, FogFragCoord, VertexId, InstanceId, BaseVertex, BaseInstance, DrawId, Vertex,
    Color, SecondaryColor, MultiTexCoord, Normal, FogCoord, PrimitiveId, PatchVerticesIn, InvocationId,
    TessLevelOuter, TessLevelInner, TessCoord, PrimitiveIdIn, Layer, ViewportIndex, FragCoord, FrontFacing,
    PointCoord, SampleId, SamplePosition, SampleMaskIn, NumSamples, HelperInvocation, FragColor, FragData,
    FragDepth, SampleMask, NumWorkGroups, WorkGroupId, LocalInvocationId, GlobalInvocationId, LocalInvocationIndex,
    VertexIndex, InstanceIndex, ViewIndex, BaryCoord, BaryCoordNoPersp, SubgroupSize, SubgroupInvocationId,
    NumSubgroups, SubgroupId, SubgroupEqMask, SubgroupGeMask, SubgroupGtMask, SubgroupLeMask, SubgroupLtMask,
    /// `gl_in` and `gl_out`.
    PerVertex,
    /// A built-in uniform, which the host sets by name like any other.
    State,
}

impl BuiltinVariable {
    /// The variable, or member of `gl_PerVertex`, that has this name in some stage.
    pub fn named(name: &str) -> Option<Self> {
        VARIABLES.iter().find(|row| lists(row.0, name)).map(|row| row.1)
    }

    /// The name in the newest GLSL.
    pub fn name(self) -> &'static str {
        let names = VARIABLES.iter().find(|row| row.1 == self).map_or(PER_VERTEX_BLOCK, |row| row.0);
        names.split_once(' ').map_or(names, |(first, _)| first)
    }

    /// Whether it is a member of `gl_PerVertex`.
    pub fn is_per_vertex(self) -> bool {
        PER_VERTEX.contains(&self)
    }

    /// The most elements that an array with no size can have.
    pub fn most_elements(self) -> Option<u32> {
        match self {
            TexCoord => Some(MAX_TEXTURE_COORDS),
            ClipDistance | CullDistance => Some(MAX_CLIP_DISTANCES),
            _ => None,
        }
    }

    /// Whether it is a colour that passes between stages, or a vertex's own colour.
    pub fn is_vertex_color(self) -> bool {
        matches!(self, Color | SecondaryColor | FrontColor | BackColor | FrontSecondaryColor | BackSecondaryColor)
    }

    /// Whether it has a location like a variable of the user's. The others come from the pipeline, or go to it.
    pub fn has_location(self) -> bool {
        self.is_vertex_color()
            || matches!(
                self,
                Vertex | Normal | MultiTexCoord | FogCoord | TexCoord | FogFragCoord | FragColor | FragData
            )
    }
}

impl std::fmt::Display for BuiltinVariable {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.name())
    }
}

pub(crate) const PER_VERTEX_BLOCK: &str = "gl_PerVertex";

/// Names separated by spaces, what they are, their type, and where they exist.
struct Row(&'static str, BuiltinVariable, &'static str, Storage, Stages, Gate);

const V: Stages = Stages::VERTEX;
const TC: Stages = Stages::CONTROL;
const TE: Stages = Stages::EVALUATION;
const G: Stages = Stages::GEOMETRY;
const F: Stages = Stages::FRAGMENT;
const C: Stages = Stages::COMPUTE;
/// The stages whose per-vertex outputs are not in an array.
const VERTEX_OUT: Stages = V.union(TE).union(G);
const ANY: Stages = Stages::all();
const CLIP: Gate = since(130, 0).or(E::CULL_DISTANCE);
const COUNTER_LIMITS: Gate = since(420, 310).or(E::ATOMIC_COUNTERS);
const CULL: Gate = since(450, 0).or(E::CULL_DISTANCE);

use BuiltinVariable::*;
use Storage::{Input, Output, Uniform};

#[rustfmt::skip]
static VARIABLES: &[Row] = &[
    Row("gl_Position", Position, "vec4", Output, VERTEX_OUT, ALWAYS),
    Row("gl_PointSize", PointSize, "float", Output, VERTEX_OUT, ALWAYS),
    Row("gl_ClipDistance", ClipDistance, "float[]", Output, VERTEX_OUT, CLIP),
    Row("gl_CullDistance", CullDistance, "float[]", Output, VERTEX_OUT, CULL),
    Row("gl_ClipVertex", ClipVertex, "vec4", Output, VERTEX_OUT, FIXED_FUNCTION),
    Row("gl_FrontColor", FrontColor, "vec4", Output, VERTEX_OUT, FIXED_FUNCTION),
    Row("gl_BackColor", BackColor, "vec4", Output, VERTEX_OUT, FIXED_FUNCTION),
    Row("gl_FrontSecondaryColor", FrontSecondaryColor, "vec4", Output, VERTEX_OUT, FIXED_FUNCTION),
    Row("gl_BackSecondaryColor", BackSecondaryColor, "vec4", Output, VERTEX_OUT, FIXED_FUNCTION),
    Row("gl_TexCoord", TexCoord, "vec4[]", Output, VERTEX_OUT, FIXED_FUNCTION),
    Row("gl_FogFragCoord", FogFragCoord, "float", Output, VERTEX_OUT, FIXED_FUNCTION),

    Row("gl_VertexID", VertexId, "int", Input, V, gate::INTEGERS.not_in_vulkan()),
    Row("gl_InstanceID", InstanceId, "int", Input, V, since(140, 300).or(E::DRAW_INSTANCED).or(E::GPU_SHADER4).not_in_vulkan()),
    Row("gl_InstanceIDARB gl_InstanceIDEXT", InstanceId, "int", Input, V, only(E::DRAW_INSTANCED).not_in_vulkan()),
    Row("gl_BaseVertex", BaseVertex, "int", Input, V, since(460, 0)),
    Row("gl_BaseInstance", BaseInstance, "int", Input, V, since(460, 0)),
    Row("gl_DrawID", DrawId, "int", Input, V, since(460, 0).or(E::MULTI_DRAW)),
    Row("gl_BaseVertexARB", BaseVertex, "int", Input, V, only(E::DRAW_PARAMETERS)),
    Row("gl_BaseInstanceARB", BaseInstance, "int", Input, V, only(E::DRAW_PARAMETERS)),
    Row("gl_DrawIDARB", DrawId, "int", Input, V, only(E::DRAW_PARAMETERS)),
    Row("gl_Vertex", Vertex, "vec4", Input, V, FIXED_FUNCTION),
    Row("gl_Color", Color, "vec4", Input, V, FIXED_FUNCTION),
    Row("gl_SecondaryColor", SecondaryColor, "vec4", Input, V, FIXED_FUNCTION),
    Row("gl_MultiTexCoord0 gl_MultiTexCoord1 gl_MultiTexCoord2 gl_MultiTexCoord3", MultiTexCoord, "vec4", Input, V, FIXED_FUNCTION),
    Row("gl_MultiTexCoord4 gl_MultiTexCoord5 gl_MultiTexCoord6 gl_MultiTexCoord7", MultiTexCoord, "vec4", Input, V, FIXED_FUNCTION),
    Row("gl_Normal", Normal, "vec3", Input, V, FIXED_FUNCTION),
    Row("gl_FogCoord", FogCoord, "float", Input, V, FIXED_FUNCTION),

    Row("gl_PrimitiveID", PrimitiveId, "int", Input, TC.union(TE), ALWAYS),
    Row("gl_PatchVerticesIn", PatchVerticesIn, "int", Input, TC.union(TE), ALWAYS),
    Row("gl_InvocationID", InvocationId, "int", Input, TC, ALWAYS),
    Row("gl_TessLevelOuter", TessLevelOuter, "float[4]", Output, TC, ALWAYS),
    Row("gl_TessLevelInner", TessLevelInner, "float[2]", Output, TC, ALWAYS),
    Row("gl_TessLevelOuter", TessLevelOuter, "float[4]", Input, TE, ALWAYS),
    Row("gl_TessLevelInner", TessLevelInner, "float[2]", Input, TE, ALWAYS),
    Row("gl_TessCoord", TessCoord, "vec3", Input, TE, ALWAYS),
    Row("gl_PrimitiveIDIn", PrimitiveIdIn, "int", Input, G, ALWAYS),
    Row("gl_InvocationID", InvocationId, "int", Input, G, since(400, 310).or(E::GPU_SHADER5)),
    Row("gl_PrimitiveID", PrimitiveId, "int", Output, G, ALWAYS),
    Row("gl_Layer", Layer, "int", Output, G, ALWAYS),
    Row("gl_ViewportIndex", ViewportIndex, "int", Output, G, since(410, 0).or(E::VIEWPORT_ARRAY)),
    Row("gl_Layer", Layer, "int", Output, V.union(TE), only(E::VERTEX_LAYER)),
    Row("gl_ViewportIndex", ViewportIndex, "int", Output, V.union(TE), only(E::VERTEX_VIEWPORT)),

    Row("gl_FragCoord", FragCoord, "vec4", Input, F, ALWAYS),
    Row("gl_FrontFacing", FrontFacing, "bool", Input, F, ALWAYS),
    Row("gl_PointCoord", PointCoord, "vec2", Input, F, ALWAYS),
    Row("gl_ClipDistance", ClipDistance, "float[]", Input, F, CLIP),
    Row("gl_CullDistance", CullDistance, "float[]", Input, F, CULL),
    Row("gl_PrimitiveID", PrimitiveId, "int", Input, F, gate::GEOMETRY.or(E::GPU_SHADER4)),
    Row("gl_Layer", Layer, "int", Input, F, since(430, 320).or(E::GEOMETRY).or(E::FRAGMENT_LAYER)),
    Row("gl_ViewportIndex", ViewportIndex, "int", Input, F, since(430, 0).or(E::FRAGMENT_LAYER)),
    Row("gl_SampleID", SampleId, "int", Input, F, gate::SAMPLE_SHADING),
    Row("gl_SamplePosition", SamplePosition, "vec2", Input, F, gate::SAMPLE_SHADING),
    Row("gl_SampleMaskIn", SampleMaskIn, "int[1]", Input, F, gate::SAMPLE_SHADING.or(E::GPU_SHADER5)),
    Row("gl_NumSamples", NumSamples, "int", Input, F, gate::SAMPLE_SHADING.not_in_vulkan()),
    Row("gl_HelperInvocation", HelperInvocation, "bool", Input, F, since(450, 310).or(E::ES_31)),
    Row("gl_Color", Color, "vec4", Input, F, FIXED_FUNCTION),
    Row("gl_SecondaryColor", SecondaryColor, "vec4", Input, F, FIXED_FUNCTION),
    Row("gl_TexCoord", TexCoord, "vec4[]", Input, F, FIXED_FUNCTION),
    Row("gl_FogFragCoord", FogFragCoord, "float", Input, F, FIXED_FUNCTION),
    Row("gl_FragColor", FragColor, "vec4", Output, F, gate::DEPRECATED),
    Row("gl_FragData", FragData, "vec4[8]", Output, F, gate::DEPRECATED),
    Row("gl_FragDepth", FragDepth, "float", Output, F, since(110, 300)),
    Row("gl_FragDepthEXT", FragDepth, "float", Output, F, only(E::FRAG_DEPTH).until(0, 300)),
    Row("gl_SampleMask", SampleMask, "int[1]", Output, F, gate::SAMPLE_SHADING),

    Row("gl_NumWorkGroups", NumWorkGroups, "uvec3", Input, C, ALWAYS),
    Row("gl_WorkGroupID", WorkGroupId, "uvec3", Input, C, ALWAYS),
    Row("gl_LocalInvocationID", LocalInvocationId, "uvec3", Input, C, ALWAYS),
    Row("gl_GlobalInvocationID", GlobalInvocationId, "uvec3", Input, C, ALWAYS),
    Row("gl_LocalInvocationIndex", LocalInvocationIndex, "uint", Input, C, ALWAYS),

    Row("gl_VertexIndex", VertexIndex, "int", Input, V, gate::VULKAN),
    Row("gl_InstanceIndex", InstanceIndex, "int", Input, V, gate::VULKAN),
    Row("gl_ViewIndex", ViewIndex, "int", Input, ANY.difference(C), only(E::MULTIVIEW)),
    Row("gl_BaryCoordEXT gl_BaryCoordNV", BaryCoord, "vec3", Input, F, only(E::BARYCENTRICS)),
    Row("gl_BaryCoordNoPerspEXT gl_BaryCoordNoPerspNV", BaryCoordNoPersp, "vec3", Input, F, only(E::BARYCENTRICS)),
    Row("gl_SubgroupSize", SubgroupSize, "uint", Input, ANY, only(E::SUBGROUP_BASIC)),
    Row("gl_SubgroupInvocationID", SubgroupInvocationId, "uint", Input, ANY, only(E::SUBGROUP_BASIC)),
    Row("gl_NumSubgroups", NumSubgroups, "uint", Input, C, only(E::SUBGROUP_BASIC)),
    Row("gl_SubgroupID", SubgroupId, "uint", Input, C, only(E::SUBGROUP_BASIC)),
    Row("gl_SubgroupEqMask", SubgroupEqMask, "uvec4", Input, ANY, only(E::SUBGROUP_BALLOT)),
    Row("gl_SubgroupGeMask", SubgroupGeMask, "uvec4", Input, ANY, only(E::SUBGROUP_BALLOT)),
    Row("gl_SubgroupGtMask", SubgroupGtMask, "uvec4", Input, ANY, only(E::SUBGROUP_BALLOT)),
    Row("gl_SubgroupLeMask", SubgroupLeMask, "uvec4", Input, ANY, only(E::SUBGROUP_BALLOT)),
    Row("gl_SubgroupLtMask", SubgroupLtMask, "uvec4", Input, ANY, only(E::SUBGROUP_BALLOT)),

    Row("gl_DepthRange", State, "gl_DepthRangeParameters", Uniform, ANY, ALWAYS.not_in_vulkan()),
    Row("gl_ModelViewMatrix gl_ModelViewMatrixInverse gl_ModelViewMatrixTranspose gl_ModelViewMatrixInverseTranspose \
         gl_ProjectionMatrix gl_ProjectionMatrixInverse gl_ProjectionMatrixTranspose gl_ProjectionMatrixInverseTranspose \
         gl_ModelViewProjectionMatrix gl_ModelViewProjectionMatrixInverse gl_ModelViewProjectionMatrixTranspose \
         gl_ModelViewProjectionMatrixInverseTranspose", State, "mat4", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_TextureMatrix gl_TextureMatrixInverse gl_TextureMatrixTranspose gl_TextureMatrixInverseTranspose", State, "mat4[8]", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_NormalMatrix", State, "mat3", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_NormalScale", State, "float", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_ClipPlane gl_TextureEnvColor gl_EyePlaneS gl_EyePlaneT gl_EyePlaneR gl_EyePlaneQ \
         gl_ObjectPlaneS gl_ObjectPlaneT gl_ObjectPlaneR gl_ObjectPlaneQ", State, "vec4[8]", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_Point", State, "gl_PointParameters", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_FrontMaterial gl_BackMaterial", State, "gl_MaterialParameters", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_LightSource", State, "gl_LightSourceParameters[8]", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_LightModel", State, "gl_LightModelParameters", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_FrontLightModelProduct gl_BackLightModelProduct", State, "gl_LightModelProducts", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_FrontLightProduct gl_BackLightProduct", State, "gl_LightProducts[8]", Uniform, ANY, FIXED_FUNCTION),
    Row("gl_Fog", State, "gl_FogParameters", Uniform, ANY, FIXED_FUNCTION),
];

/// Types, each with the names of the members that have it.
type Members = &'static [(&'static str, &'static str)];

#[rustfmt::skip]
static STRUCTS: &[(&str, Gate, Members)] = &[
    ("gl_DepthRangeParameters", ALWAYS, &[("float", "near far diff")]),
    ("gl_PointParameters", FIXED_FUNCTION, &[("float", "size sizeMin sizeMax fadeThresholdSize \
        distanceConstantAttenuation distanceLinearAttenuation distanceQuadraticAttenuation")]),
    ("gl_MaterialParameters", FIXED_FUNCTION, &[("vec4", "emission ambient diffuse specular"), ("float", "shininess")]),
    ("gl_LightSourceParameters", FIXED_FUNCTION, &[
        ("vec4", "ambient diffuse specular position halfVector"),
        ("vec3", "spotDirection"),
        ("float", "spotExponent spotCutoff spotCosCutoff constantAttenuation linearAttenuation quadraticAttenuation"),
    ]),
    ("gl_LightModelParameters", FIXED_FUNCTION, &[("vec4", "ambient")]),
    ("gl_LightModelProducts", FIXED_FUNCTION, &[("vec4", "sceneColor")]),
    ("gl_LightProducts", FIXED_FUNCTION, &[("vec4", "ambient diffuse specular")]),
    ("gl_FogParameters", FIXED_FUNCTION, &[("vec4", "color"), ("float", "density start end scale")]),
];

/// Limits that a device with wgpu's defaults can meet, and that are at least OpenGL's minimums.
#[rustfmt::skip]
static CONSTANTS: &[(&str, &[u32], Gate)] = &[
    ("gl_MaxVertexAttribs", &[MAX_VERTEX_ATTRIBS], ALWAYS),
    ("gl_MaxVertexTextureImageUnits gl_MaxTextureImageUnits", &[16], ALWAYS),
    ("gl_MaxCombinedTextureImageUnits", &[MAX_TEXTURE_UNITS], ALWAYS),
    ("gl_MaxDrawBuffers", &[MAX_DRAW_BUFFERS], ALWAYS),
    ("gl_MaxVertexUniformComponents gl_MaxFragmentUniformComponents", &[4096], gate::DESKTOP),
    ("gl_MaxVertexUniformVectors gl_MaxFragmentUniformVectors", &[1024], since(410, 100)),
    ("gl_MaxVaryingVectors", &[15], since(410, 100).until(0, 300)),
    ("gl_MaxVertexOutputVectors", &[16], since(0, 300)),
    ("gl_MaxFragmentInputVectors", &[15], since(0, 300)),
    ("gl_MaxVaryingFloats", &[60], gate::DESKTOP.until(420, 0)),
    ("gl_MaxVaryingComponents", &[60], since(130, 0)),
    ("gl_MaxLights gl_MaxClipPlanes gl_MaxTextureUnits gl_MaxTextureCoords", &[8], FIXED_FUNCTION),
    ("gl_MaxClipDistances", &[MAX_CLIP_DISTANCES], CLIP),
    ("gl_MaxCullDistances gl_MaxCombinedClipAndCullDistances", &[MAX_CLIP_DISTANCES], CULL),
    ("gl_MinProgramTexelOffset", &[-8_i32 as u32], gate::V130),
    ("gl_MaxProgramTexelOffset", &[7], gate::V130),
    ("gl_MaxVertexOutputComponents gl_MaxGeometryInputComponents gl_MaxGeometryVaryingComponents", &[64], gate::GEOMETRY),
    ("gl_MaxGeometryOutputComponents gl_MaxFragmentInputComponents", &[128], gate::GEOMETRY),
    ("gl_MaxGeometryTextureImageUnits", &[16], gate::GEOMETRY),
    ("gl_MaxGeometryOutputVertices", &[MAX_GEOMETRY_VERTICES], gate::GEOMETRY),
    ("gl_MaxGeometryTotalOutputComponents", &[1024], gate::GEOMETRY),
    ("gl_MaxGeometryUniformComponents", &[4096], gate::GEOMETRY),
    ("gl_MaxPatchVertices", &[MAX_PATCH_VERTICES], gate::TESSELLATION),
    ("gl_MaxTessGenLevel", &[64], gate::TESSELLATION),
    ("gl_MaxTessControlInputComponents gl_MaxTessControlOutputComponents gl_MaxTessEvaluationInputComponents \
      gl_MaxTessEvaluationOutputComponents", &[128], gate::TESSELLATION),
    ("gl_MaxTessControlTextureImageUnits gl_MaxTessEvaluationTextureImageUnits", &[16], gate::TESSELLATION),
    ("gl_MaxTessPatchComponents", &[120], gate::TESSELLATION),
    ("gl_MaxTessControlTotalOutputComponents gl_MaxTessControlUniformComponents gl_MaxTessEvaluationUniformComponents",
        &[4096], gate::TESSELLATION),
    ("gl_MaxVertexAtomicCounters gl_MaxTessControlAtomicCounters gl_MaxTessEvaluationAtomicCounters \
      gl_MaxGeometryAtomicCounters gl_MaxFragmentAtomicCounters gl_MaxCombinedAtomicCounters", &[4096], COUNTER_LIMITS),
    ("gl_MaxAtomicCounterBindings", &[MAX_COUNTER_BINDINGS], COUNTER_LIMITS),
    ("gl_MaxVertexAtomicCounterBuffers gl_MaxTessControlAtomicCounterBuffers gl_MaxTessEvaluationAtomicCounterBuffers \
      gl_MaxGeometryAtomicCounterBuffers gl_MaxFragmentAtomicCounterBuffers gl_MaxCombinedAtomicCounterBuffers",
        &[MAX_COUNTER_BINDINGS], since(420, 310)),
    ("gl_MaxAtomicCounterBufferSize", &[16384], since(420, 310)),
    ("gl_MaxImageUnits", &[MAX_IMAGE_UNITS], gate::IMAGES),
    ("gl_MaxVertexImageUniforms gl_MaxTessControlImageUniforms gl_MaxTessEvaluationImageUniforms gl_MaxGeometryImageUniforms \
      gl_MaxFragmentImageUniforms gl_MaxCombinedImageUniforms gl_MaxCombinedImageUnitsAndFragmentOutputs", &[8], gate::IMAGES),
    ("gl_MaxImageSamples", &[0], gate::IMAGES),
    ("gl_MaxCombinedShaderOutputResources", &[8], since(430, 310)),
    ("gl_MaxComputeWorkGroupCount", &[65535; 3], gate::COMPUTE),
    ("gl_MaxComputeWorkGroupSize", &MAX_WORK_GROUP_SIZE, gate::COMPUTE),
    ("gl_MaxComputeUniformComponents gl_MaxComputeAtomicCounters", &[4096], gate::COMPUTE),
    ("gl_MaxComputeTextureImageUnits", &[16], gate::COMPUTE),
    ("gl_MaxComputeImageUniforms gl_MaxComputeAtomicCounterBuffers", &[8], gate::COMPUTE),
    ("gl_MaxViewports", &[16], since(410, 0).or(E::VIEWPORT_ARRAY)),
    ("gl_MaxSamples", &[4], since(450, 320).or(E::SAMPLE_SHADING).or(E::ES_31)),
    ("gl_MaxTransformFeedbackBuffers", &[4], gate::ENHANCED_LAYOUTS),
    ("gl_MaxTransformFeedbackInterleavedComponents", &[128], gate::ENHANCED_LAYOUTS),
    ("gl_MaxDualSourceDrawBuffersEXT", &[1], only(E::DUAL_SOURCE)),
    // wgpu draws on one device, and shades each pixel on its own.
    ("gl_DeviceIndex", &[0], only(E::DEVICE_GROUP)),
    ("gl_ShadingRateEXT", &[0], only(E::SHADING_RATE)),
    ("gl_FragSizeEXT gl_FragmentSizeNV", &[1, 1], only(E::SHADING_RATE)),
    ("gl_FragInvocationCountEXT gl_InvocationsPerPixelNV gl_ShadingRateFlag2VerticalPixelsEXT", &[1], only(E::SHADING_RATE)),
    ("gl_ShadingRateFlag4VerticalPixelsEXT", &[2], only(E::SHADING_RATE)),
    ("gl_ShadingRateFlag2HorizontalPixelsEXT", &[4], only(E::SHADING_RATE)),
    ("gl_ShadingRateFlag4HorizontalPixelsEXT", &[8], only(E::SHADING_RATE)),
];

/// The members of `gl_PerVertex`.
#[rustfmt::skip]
const PER_VERTEX: [BuiltinVariable; 11] = [
    Position, PointSize, ClipDistance, CullDistance, ClipVertex, FrontColor, BackColor, FrontSecondaryColor,
    BackSecondaryColor, TexCoord, FogFragCoord,
];

fn lists(names: &str, name: &str) -> bool {
    names.contains(name) && names.split_ascii_whitespace().any(|listed| listed == name)
}

pub(crate) fn is_per_vertex(name: &str) -> bool {
    BuiltinVariable::named(name).is_some_and(BuiltinVariable::is_per_vertex)
}

fn parse_type(text: &str) -> Type {
    match text.split_once('[') {
        Some((element, length)) => Type::array(parse_type(element), length.trim_end_matches(']').parse().ok()),
        None => Type::from_name(text).or_else(|| structure(text).map(|found| found.0)).unwrap_or(Type::Error),
    }
}

fn field(name: &str, ty: Type) -> Field {
    Field { name: name.into(), ty, qualifiers: Qualifiers::default(), span: Span::default() }
}

pub(crate) fn structure(name: &str) -> Option<(Type, Gate)> {
    let &(_, gate, groups) = STRUCTS.iter().find(|entry| entry.0 == name)?;
    let fields =
        groups.iter().flat_map(|(ty, names)| names.split_ascii_whitespace().map(|name| field(name, parse_type(ty))));
    Some((Type::structure(name.into(), fields.collect()), gate))
}

pub(crate) fn constant(name: &str) -> Option<(Vec<Value>, Gate)> {
    // For `GL_ARB_shader_ballot`, each invocation is a subgroup of its own.
    let ballot = |value| Some((vec![value], only(E::BALLOT)));
    match name {
        "gl_SubGroupSizeARB" => ballot(Value::Uint(1)),
        "gl_SubGroupInvocationARB" => ballot(Value::Uint(0)),
        "gl_SubGroupEqMaskARB" | "gl_SubGroupGeMaskARB" | "gl_SubGroupLeMaskARB" => ballot(Value::Uint64(1)),
        "gl_SubGroupGtMaskARB" | "gl_SubGroupLtMaskARB" => ballot(Value::Uint64(0)),
        _ => {
            let &(_, words, gate) = CONSTANTS.iter().find(|entry| lists(entry.0, name))?;
            Some((words.iter().map(|&word| Value::Int(word as i32)).collect(), gate))
        }
    }
}

/// The members that `gl_PerVertex` has in this language.
pub(crate) fn per_vertex_fields(language: &Language) -> Vec<Field> {
    let present = |member| {
        let row = VARIABLES.iter().find(|row| row.1 == member).filter(|row| language.has(row.5))?;
        Some(field(row.0, parse_type(row.2)))
    };
    PER_VERTEX.into_iter().filter_map(present).collect()
}

/// The variable, if this stage has it in some version, and its gate.
pub(crate) fn variable(name: &str, language: &Language, span: Span) -> Option<(Variable, Gate)> {
    let stage = language.stage;
    let per_vertex = |storage| {
        let ty = Type::array(Type::structure(PER_VERTEX_BLOCK.into(), per_vertex_fields(language)), None);
        Some((
            Variable { is_block: true, builtin: Some(PerVertex), ..Variable::new(name.into(), ty, storage, span) },
            ALWAYS,
        ))
    };
    match name {
        "gl_in" if stage.has_arrayed_inputs() => return per_vertex(Input),
        "gl_out" if TC.includes(stage) => return per_vertex(Output),
        // It is a hint for tiled GPUs, so nothing reads it.
        "gl_BoundingBox" | "gl_BoundingBoxEXT" | "gl_BoundingBoxOES" | "gl_BoundingBoxARB" if TC.includes(stage) => {
            let hint = Variable::new(name.into(), parse_type("vec4[2]"), Storage::Global, span);
            return Some((hint, since(0, 320).or(E::BOUNDING_BOX)));
        }
        _ => {}
    }
    let &Row(_, builtin, ty, storage, _, gate) =
        VARIABLES.iter().find(|row| row.4.includes(stage) && lists(row.0, name))?;
    let mut variable = Variable { builtin: Some(builtin), ..Variable::new(name.into(), parse_type(ty), storage, span) };
    variable.qualifiers.flags.set(Flags::PATCH, matches!(builtin, TessLevelOuter | TessLevelInner));
    variable.qualifiers.interpolation = (ty == "int").then_some(Interpolation::Flat);
    Some((variable, gate))
}

/// Whether any stage has a variable of this name.
pub(crate) fn exists_in_some_stage(name: &str) -> bool {
    BuiltinVariable::named(name).is_some()
}

pub(crate) fn names() -> impl Iterator<Item = &'static str> {
    let lists = VARIABLES.iter().map(|row| row.0).chain(CONSTANTS.iter().map(|entry| entry.0));
    lists.flat_map(str::split_ascii_whitespace)
}
