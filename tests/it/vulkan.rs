//! Vulkan-style shaders in shader and program objects. `glslang.rs` checks what their modules compute.

mod drop_in;
mod renderers;

use glshade::ShaderType::{Compute, Fragment, Vertex};
use glshade::wgpu::{self, BufferUsages, TextureViewDimension};
use glshade::{BindingKind, CompileOptions, Context, Dialect, Error, Target};

use crate::support::*;
use crate::textures::texture;

const SCREEN: &str = "#version 450
    layout(location = 3) out vec2 corner;
    void main() { corner = vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 2.0; gl_Position = vec4(corner * 2.0 - 1.0, 0, 1); }";

fn fragment(declarations: &str, color: &str) -> String {
    format!("#version 450\n{declarations}\nlayout(location = 0) out vec4 color; void main() {{ color = {color}; }}")
}

fn bind_color(gl: &Context, unit: u32, color: [u8; 4]) {
    let view = texture(gl, wgpu::TextureFormat::Rgba8Unorm, TextureViewDimension::D2, [1; 3], &color);
    gl.bind_texture(unit, TextureViewDimension::D2, &view, &Default::default()).unwrap();
}

#[test]
fn reflection_has_the_authors_places() {
    let gl = gpu();
    gl.set_compile_options(CompileOptions::default().with_sampler_binding_offset(20));
    let declarations = "layout(set = 2, binding = 5) uniform sampler2D map;
        layout(set = 0, binding = 1) uniform Light { vec3 direction; float power; } light;
        layout(push_constant) uniform Push { layout(offset = 16) vec4 tint; };
        layout(constant_id = 9) const float GAIN = 0.5;";
    let program = use_pair(&gl, SCREEN, &fragment(declarations, "texture(map, vec2(0)) * light.power * tint * GAIN"));
    let linked = gl.linked_program(program).unwrap();
    let reflection = linked.reflection();
    let places: Vec<_> =
        reflection.bindings.iter().map(|found| (&*found.name, found.kind, found.group, found.binding)).collect();
    assert_eq!(
        places,
        [
            ("Light", BindingKind::UniformBlock, 0, 1),
            ("map", BindingKind::Texture, 2, 5),
            ("map", BindingKind::Sampler, 2, 25)
        ]
    );
    assert_eq!(
        (linked.is_vulkan(), linked.bind_group_layouts().unwrap().len(), reflection.immediate_size),
        (true, 3, 32)
    );
    assert_eq!(reflection.find_immediate("tint").unwrap().0.component_offsets(0).collect::<Vec<_>>(), [16, 20, 24, 28]);
    let constant = &reflection.constants[0];
    assert_eq!((&*constant.name, constant.id, constant.default, &*constant.stages), ("GAIN", 9, 0.5, &[Fragment][..]));
}

#[test]
fn stages_meet_by_location_and_the_picture_is_wgpus() {
    let gl = gpu();
    let shade = "vec4(renamed.y > 0.5, gl_FragCoord.y < 1.0, 0, 1)";
    use_pair(&gl, SCREEN, &fragment("layout(location = 3) in vec2 renamed;", shade));
    for target in [Target::surface(1, 2), Target::texture(1, 2)] {
        assert_eq!(draw_screen(&gl, target), [[255, 255, 0, 255], [0, 0, 0, 255]]);
    }
}

/// Vulkan allows this, and wgpu does not.
#[test]
fn an_input_may_be_narrower_than_its_output_and_choose_the_interpolation() {
    let gl = gpu();
    let vertex = SCREEN.replace("gl_Position =", "corner.x = gl_VertexIndex == 0 ? 1.0 : 0.0; gl_Position =");
    use_pair(&gl, &vertex, &fragment("layout(location = 3) flat in float first;", "vec4(0, first, 0, 1)"));
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_stage_that_is_valid_both_ways_follows_the_other() {
    let gl = gpu();
    let either_way =
        fragment("#ifdef VULKAN\n#define SHADE 0, 1, 0\n#else\n#define SHADE 1, 0, 0\n#endif", "vec4(SHADE, 1)");
    use_pair(&gl, SCREEN, &either_way);
    assert_eq!(one_pixel(&gl), GREEN);
    use_pair(&gl, FULL_SCREEN, &either_way);
    assert_eq!(one_pixel(&gl), RED);
    let only_opengl = fragment("uniform vec4 loose;", "loose");
    let error = gl.build_program(&[(Vertex, SCREEN), (Fragment, &only_opengl)]).unwrap_err().to_string();
    assert!(error.contains("the vertex shader is in Vulkan's dialect") && error.contains("inside a block"), "{error}");
}

#[test]
fn push_constants_and_specialization_constants_reach_a_draw() {
    let gl = gpu();
    let declarations =
        "layout(push_constant) uniform Push { float levels[3]; } push; layout(constant_id = 4) const int PICK = 0;";
    let program = use_pair(&gl, SCREEN, &fragment(declarations, "vec4(push.levels[PICK], push.levels[1], 0, 1)"));
    gl.set_immediates(program, 0, bytemuck::cast_slice(&[1.0_f32, 0.0, 0.0])).unwrap();
    assert_eq!(one_pixel(&gl), RED);
    gl.set_constant(program, 4, 2.0).unwrap();
    gl.set_uniform(program, "Push.levels[1]", 1.0).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
    assert!(matches!(gl.set_immediates(program, 12, &[0; 4]), Err(Error::InvalidValue(_))));
    assert!(matches!(gl.set_constant(program, 5, 0.0), Err(Error::InvalidValue(_))));
}

#[test]
fn a_dispatch_takes_its_size_from_a_constant() {
    let gl = gpu();
    let source = "#version 450
        layout(local_size_x_id = 1) in;
        layout(set = 1, binding = 2) buffer Slots { uint slots[]; };
        void main() { slots[gl_LocalInvocationIndex] = gl_WorkGroupSize.x; }";
    let program = use_stages(&gl, &[(Compute, source)]);
    let slots = buffer(&gl, BufferUsages::STORAGE | BufferUsages::COPY_SRC, &[0_u32; 4]);
    gl.bind_storage_buffer(2, slots.slice(..)).unwrap();
    gl.set_constant(program, 1, 3.0).unwrap();
    gl.submit(|encoder| gl.dispatch_compute(encoder, [1, 1, 1])).unwrap();
    assert_eq!(words(&gl, &slots), [3, 3, 3, 0]);
}

/// As a binding array where the device has them, and spread over bindings beside a uniform block or where it has not.
#[test]
fn an_array_of_samplers_takes_a_run_time_index() {
    for (gl, set) in [(gpu(), 0), (gpu(), 1), (gpu_with_limits(wgpu::Limits::default()), 1)] {
        let declarations = format!(
            "layout(set = 0, binding = 0) uniform Pick {{ int pick; }}; layout(set = {set}, binding = 1) uniform sampler2D maps[3];"
        );
        let program = use_pair(&gl, SCREEN, &fragment(&declarations, "texture(maps[pick], vec2(0))"));
        let has_arrays = gl.device().unwrap().features().contains(wgpu::Features::TEXTURE_BINDING_ARRAY);
        let linked = gl.linked_program(program).unwrap();
        let textures = linked.reflection().bindings.iter().filter(|found| found.kind == BindingKind::Texture);
        let places: Vec<_> = textures.map(|found| (found.binding, found.count.map(u32::from))).collect();
        assert_eq!(
            places,
            if has_arrays && set == 1 { vec![(1, Some(3))] } else { vec![(1, None), (2, None), (3, None)] }
        );
        (1..).zip([RED, GREEN, BLUE]).for_each(|(unit, color)| bind_color(&gl, unit, color));
        for (pick, color) in [(2, BLUE), (1, GREEN)] {
            gl.bind_uniform_buffer(0, buffer(&gl, BufferUsages::UNIFORM, &[pick; 4]).slice(..)).unwrap();
            assert_eq!(one_pixel(&gl), color);
        }
    }
}

#[test]
fn a_huge_array_is_not_spread() {
    let source =
        fragment("layout(set = 0, binding = 0) uniform U { vec4 v; } all[60000];", "all[int(gl_FragCoord.x)].v");
    let error = gpu_with_limits(wgpu::Limits::default()).build_program(&[(Fragment, source)]).unwrap_err();
    assert!(error.to_string().contains("1024 resources"), "{error}");
}

#[test]
fn an_input_that_no_stage_writes_warns_and_reads_zero() {
    let gl = gpu();
    gl.set_compile_options(CompileOptions::default().with_dialect(Dialect::Vulkan));
    let program = use_pair(&gl, SCREEN, &fragment("layout(location = 1) in float missing;", "vec4(missing, 1, 0, 1)"));
    assert!(gl.get_program_info_log(program).unwrap().contains("missing"));
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn all_five_stages_draw() {
    glshade::shader_test::run(&gpu(), "stages", include_str!("../vulkan/stages.shader_test")).assert_passed();
}

#[test]
fn half_varyings_pass_through_compute_stages() {
    glshade::shader_test::run(&gpu(), "halves", include_str!("../vulkan/half_varyings.shader_test")).assert_passed();
}
