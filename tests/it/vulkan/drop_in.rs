//! The one call that gives a module, and what that module holds.

use glshade::ShaderType::{self, Compute, Fragment, Geometry, Vertex};
use glshade::naga::{self, Binding, TypeInner};
use glshade::{CompileOptions, DiagnosticKind, Dialect, Error, compile_to_naga, create_shader_module, wgpu};

use crate::support::writers::write_everywhere;
use crate::support::*;

#[track_caller]
fn module(stage: ShaderType, source: &str) -> naga::Module {
    compile_to_naga(stage, source, &CompileOptions::default()).unwrap_or_else(|error| panic!("{error}"))
}

fn locations(module: &naga::Module, ty: naga::Handle<naga::Type>, binding: Option<&Binding>) -> Vec<u32> {
    match (binding, &module.types[ty].inner) {
        (Some(Binding::Location { location, .. }), _) => vec![*location],
        (None, TypeInner::Struct { members, .. }) => {
            members.iter().flat_map(|member| locations(module, member.ty, member.binding.as_ref())).collect()
        }
        _ => Vec::new(),
    }
}

#[test]
fn the_module_has_what_the_author_wrote_and_no_more() {
    let module = module(
        Vertex,
        "#version 450
        layout(set = 1, binding = 4) uniform Camera { mat4 view; float near; };
        layout(constant_id = 12) const bool MIRROR = false;
        layout(location = 2) in vec4 position;
        layout(location = 7) in vec2 unread;
        layout(location = 5) out vec3 unwritten;
        void main() { gl_Position = view * (MIRROR ? -position : position); }",
    );
    let bound: Vec<_> = module.global_variables.iter().filter_map(|(_, global)| global.binding).collect();
    assert_eq!(bound, [naga::ResourceBinding { group: 1, binding: 4 }]);
    assert_eq!(module.overrides.iter().filter_map(|(_, constant)| constant.id).collect::<Vec<_>>(), [12]);
    let [entry] = &module.entry_points[..] else { panic!("there is not one entry point") };
    let inputs = entry.function.arguments.iter().flat_map(|input| locations(&module, input.ty, input.binding.as_ref()));
    let result = entry.function.result.as_ref().unwrap();
    assert_eq!((&*entry.name, inputs.collect()), ("main", vec![2, 7]));
    assert_eq!(locations(&module, result.ty, result.binding.as_ref()), [5]);
}

#[test]
fn a_stage_pairs_with_one_in_wgsl() {
    let gl = gpu();
    let device = gl.device().unwrap();
    let vertex = "#version 450\nlayout(location = 1) out vec2 a; layout(location = 4) flat out int b; void main() {}";
    let vertex = create_shader_module(device, Vertex, vertex, &CompileOptions::default()).unwrap();
    let fragment =
        "@fragment fn main(@location(1) a: vec2f, @location(4) @interpolate(flat) b: i32) -> @location(0) vec4f {
        return vec4f(a, f32(b), 1.0);
    }";
    let source = wgpu::ShaderSource::Naga(std::borrow::Cow::Owned(naga::front::wgsl::parse_str(fragment).unwrap()));
    let fragment = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    assert_eq!(super::renderers::make_pipeline(device, [&vertex, &fragment], &[]), Ok(()));
}

#[test]
fn errors_are_located_and_name_the_way_out() {
    let options = CompileOptions::default();
    let first_error = |result: glshade::Result<()>| match result {
        Err(Error::Build(diagnostics)) => diagnostics.into_iter().find(|found| found.is_error()).unwrap(),
        other => panic!("{other:?}"),
    };
    let error =
        first_error(compile_to_naga(Vertex, "#version 450\nvoid main() {\n  gl_Position = 1; }", &options).map(drop));
    assert_eq!((error.kind, error.location.unwrap().line), (DiagnosticKind::Semantic, 3));

    let plain = gpu_with_limits(wgpu::Limits::default());
    let pushed = "#version 450\nlayout(push_constant) uniform P { vec4 p; }; void main() { gl_Position = p; }";
    let error = first_error(create_shader_module(plain.device().unwrap(), Vertex, pushed, &options).map(drop));
    assert!(error.kind == DiagnosticKind::Unsupported && error.message.contains("IMMEDIATES"), "{error}");

    let array = "#version 450\nlayout(binding = 0) uniform sampler2D maps[2]; void main() { gl_Position = texture(maps[1], vec2(0)); }";
    let error = first_error(create_shader_module(plain.device().unwrap(), Vertex, array, &options).map(drop));
    assert!(error.message.contains(" TEXTURE_BINDING_ARRAY"), "{error}");

    for (stage, options) in [(Geometry, options.clone()), (Vertex, options.with_dialect(Dialect::Gl))] {
        assert!(compile_to_naga(stage, "", &options).unwrap_err().to_string().contains("`Context`"));
    }
}

/// lavapipe lacks these features, so the modules are only validated.
#[test]
fn what_needs_other_devices_becomes_nagas_own() {
    let barycentric = module(
        Fragment,
        "#version 450
        #extension GL_EXT_fragment_shader_barycentric : require
        layout(location = 0) out vec3 color;
        void main() { color = gl_BaryCoordEXT; }",
    );
    assert!(format!("{:?}", barycentric.entry_points[0].function.arguments).contains("Barycentric"));
    let bindless = module(
        Compute,
        "#version 450
        #extension GL_EXT_nonuniform_qualifier : require
        layout(local_size_x = 4) in;
        layout(binding = 0) uniform texture2D maps[];
        layout(binding = 1) uniform sampler linear;
        layout(binding = 2) buffer Colors { vec4 colors[]; };
        void main() {
            uint at = gl_LocalInvocationIndex;
            colors[at] = textureLod(sampler2D(maps[nonuniformEXT(at)], linear), vec2(0), 0);
        }",
    );
    let is_unbounded =
        |ty: &naga::Type| matches!(ty.inner, TypeInner::BindingArray { size: naga::ArraySize::Dynamic, .. });
    assert!(bindless.types.iter().any(|(_, ty)| is_unbounded(ty)));
}

#[test]
fn rare_textures_and_subgroup_uses_compile_or_are_named() {
    let source = |code: &str| format!("#version 450\n#extension GL_KHR_shader_subgroup_basic : enable\n{code}");
    for code in [
        "layout(binding = 0) uniform sampler1D line; void main() { gl_FragDepth = texture(line, 0.5, 1.0).x; }",
        "layout(binding = 0, r32f) uniform image1D line; void main() { imageStore(line, 3, vec4(1)); }",
        "void main() { subgroupBarrier(); }",
    ] {
        module(Fragment, &source(code));
    }
    let samples = module(
        Fragment,
        &source("layout(binding = 0) uniform sampler2DMSArray s; void main() { gl_FragDepth = textureSamples(s); }"),
    );
    assert!(samples.types.iter().any(|(_, ty)| matches!(ty.inner, TypeInner::Image { arrayed: true, .. })));
    let error =
        compile_to_naga(Vertex, source("void main() { gl_Position.x = gl_SubgroupSize; }"), &Default::default());
    assert!(matches!(error, Err(Error::Build(found)) if found[0].kind == DiagnosticKind::Unsupported));
}

#[test]
fn mixed_widths_and_undefined_components_compile() {
    let start = "#version 450
        #extension GL_EXT_shader_explicit_arithmetic_types : require
        #extension GL_KHR_shader_subgroup_arithmetic : require
        layout(local_size_x = 1) in;
        layout(binding = 0, row_major) buffer B { f16mat2x3 m; f16vec3 h; vec4 v; uvec2 u; };";
    for code in [
        "v = vec4(v.xyz, 1.0lf)",
        "h = (m * 2.0hf)[1]",
        "m = f16mat2x3(v.x)",
        "h = subgroupInclusiveMin(h)",
        "u %= uvec2(u.y, 0)",
    ] {
        module(Compute, &format!("{start} void main() {{ {code}; }}"));
    }
}

#[test]
fn our_vulkan_shaders_pass_every_writer() {
    let options = CompileOptions::default().with_includes(glshade::FileIncludes::new([in_repository("tests/vulkan")]));
    for path in files_in(in_repository("tests/vulkan")) {
        let Some(stage) = ShaderType::from_path(&path) else { continue };
        let module = compile_to_naga(stage, std::fs::read(&path).unwrap(), &options).unwrap();
        assert_eq!(write_everywhere(&module), Ok(()), "{}", path.display());
    }
}
