//! Active variables, locations, and setting and getting uniforms.

use glshade::{Context, Program, UniformLocation, gl};

use crate::support::*;

const VERTEX: &str = "#version 430
    in mat2 turn; in vec3 position; layout(location = 7) in ivec2 id; in float unused;
    struct Light { vec3 color; float sizes[2]; };
    uniform Light lights[2];
    layout(location = 20) uniform float fixed_place;
    layout(std140, binding = 3) uniform Camera { bool on; layout(row_major) mat3x2 view; float cuts[3]; } camera;
    void main() { gl_Position = vec4(turn * position.xy + id, lights[1].sizes[0] + fixed_place, camera.cuts[0]); }";
const FRAGMENT: &str = "#version 430
    uniform sampler2DShadow shadow; uniform vec4 never;
    out vec4 first; out vec2 rest[2];
    void main() { first = vec4(texture(shadow, vec3(0))); rest[1] = vec2(1); if (false) first = never; }";

#[test]
fn active_variables_have_opengls_names_types_and_sizes() {
    let context = Context::without_device();
    let program = use_pair(&context, VERTEX, FRAGMENT);
    let attributes = (0..context.get_active_attributes(program).unwrap())
        .map(|index| context.get_active_attribute(program, index).unwrap());
    let attributes: Vec<_> =
        attributes.map(|found| format!("{} {:X} {}", found.name, found.ty.to_gl(), found.location)).collect();
    assert_eq!(attributes, ["turn 8B5A 0", "position 8B51 2", "id 8B53 7"]);
    let uniforms = (0..context.get_active_uniforms(program).unwrap())
        .map(|index| context.get_active_uniform(program, index).unwrap());
    let uniforms: Vec<_> =
        uniforms.map(|found| format!("{} {:X} {}", found.name, found.ty.to_gl(), found.size)).collect();
    let expected = "lights[0].color 8B51 1, lights[0].sizes[0] 1406 2, lights[1].color 8B51 1, lights[1].sizes[0] 1406 2, \
        fixed_place 1406 1, shadow 8B62 1, Camera.on 8B56 1, Camera.view 8B67 1, Camera.cuts[0] 1406 3";
    assert_eq!(uniforms.join(", "), expected);
    assert_eq!(context.get_program_iv(program, gl::ACTIVE_UNIFORM_MAX_LENGTH), Ok(19));
    assert_eq!(context.get_program_iv(program, gl::ACTIVE_ATTRIBUTE_MAX_LENGTH), Ok(9));
    assert_eq!(context.get_active_uniform(program, 9).unwrap_err().gl_code(), gl::INVALID_VALUE);
}

#[test]
fn blocks_are_std140() {
    let context = Context::without_device();
    let program = use_pair(&context, VERTEX, FRAGMENT);
    let index = context.get_uniform_block_index(program, "Camera").unwrap().unwrap();
    let block = context.get_active_uniform_block(program, index).unwrap();
    let layouts =
        block.members.iter().map(|&member| context.get_active_uniform(program, member).unwrap().layout.unwrap());
    let layouts: Vec<_> =
        layouts.map(|layout| (layout.offset, layout.array_stride, layout.matrix_stride, layout.row_major)).collect();
    assert_eq!((block.data_size, layouts), (96, vec![(0, 0, 0, false), (16, 0, 16, true), (48, 16, 0, false)]));
    assert_eq!(context.get_uniform_block_binding(program, index), Ok(3));
    context.uniform_block_binding(program, index, 5).unwrap();
    assert_eq!(context.get_uniform_block_binding(program, index), Ok(5));
    assert_eq!(context.uniform_block_binding(program, 1, 0).unwrap_err().gl_code(), gl::INVALID_VALUE);
}

#[test]
fn uniform_locations_follow_opengls_naming() {
    let context = Context::without_device();
    let program = use_pair(&context, VERTEX, FRAGMENT);
    let location = |name| context.get_uniform_location(program, name).unwrap().map(UniformLocation::get);
    assert_eq!(location("fixed_place"), Some(20));
    assert_eq!(location("lights[1].sizes"), location("lights[1].sizes[0]"));
    assert_eq!(location("lights[1].sizes[1]"), Some(location("lights[1].sizes").unwrap() + 1));
    for name in
        ["lights", "lights[1]", "lights[1].sizes[2]", "lights[1].sizes[01]", "fixed_place[0]", "never", "Camera.on"]
    {
        assert_eq!(location(name), None, "{name}");
    }
}

#[test]
fn bound_locations_take_effect_at_the_next_link_and_lose_to_the_shader() {
    let context = Context::without_device();
    let program = use_pair(&context, VERTEX, FRAGMENT);
    context.bind_attrib_location(program, 0, "position").unwrap();
    context.bind_attrib_location(program, 3, "id").unwrap();
    context.bind_frag_data_location(program, 0, "rest").unwrap();
    let attribute = |name| context.get_attrib_location(program, name).unwrap();
    let output = |name| context.get_frag_data_location(program, name).unwrap();
    assert_eq!((attribute("position"), output("first")), (Some(2), Some(0)));
    context.link_program(program).unwrap();
    assert_eq!(["position", "turn", "id", "unused"].map(attribute), [Some(0), Some(1), Some(7), None]);
    assert_eq!(["rest", "rest[1]", "first"].map(output), [Some(0), Some(1), Some(2)]);
    assert_eq!(context.bind_attrib_location(program, 16, "a").unwrap_err().gl_code(), gl::INVALID_VALUE);
    assert_eq!(
        context.bind_frag_data_location(program, 0, "gl_FragColor").unwrap_err().gl_code(),
        gl::INVALID_OPERATION
    );
}

/// A program in which `u`, an array of two, must equal `expected` for the pixel to be green.
fn comparing(context: &Context, ty: &str, expected: &str) -> (Program, Option<UniformLocation>) {
    let fragment = format!(
        "#version 330\nuniform {ty} u[2]; out vec4 c; void main() {{ c = vec4(0, u[1] == {ty}({expected}) && u[0] == {ty}(0), 0, 1); }}"
    );
    let program = use_pair(context, FULL_SCREEN, &fragment);
    (program, context.get_uniform_location(program, "u[1]").unwrap())
}

#[test]
fn every_type_of_uniform_reaches_the_shader_and_reads_back() {
    let context = gpu();
    let vectors = ["", "i", "u", "b"]
        .into_iter()
        .flat_map(|prefix| (2..=4).map(move |size| (format!("{prefix}vec{size}"), size)));
    let matrices =
        (2..=4).flat_map(|columns| (2..=4).map(move |rows| (format!("mat{columns}x{rows}"), columns * rows)));
    for (ty, count) in
        ["float", "int", "uint", "bool"].map(|ty| (ty.to_owned(), 1)).into_iter().chain(vectors).chain(matrices)
    {
        let numbers: Vec<i32> =
            (1..=count).map(|number| if ty.starts_with('b') { number % 2 } else { number }).collect();
        let (program, location) =
            comparing(&context, &ty, &numbers.iter().map(i32::to_string).collect::<Vec<_>>().join(", "));
        assert_ne!(one_pixel(&context), GREEN, "{ty} starts at zero");
        match ty.as_bytes()[0] {
            b'i' | b'b' => context.set_uniform(program, "u[1]", numbers.as_slice()),
            b'u' => context.set_uniform(program, "u[1]", bytemuck::cast_slice::<i32, u32>(&numbers)),
            _ => context.set_uniform(
                program,
                "u[1]",
                numbers.iter().map(|&number| number as f32).collect::<Vec<_>>().as_slice(),
            ),
        }
        .unwrap();
        assert_eq!(
            (one_pixel(&context), context.get_uniform(program, location.unwrap())),
            (GREEN, Ok(numbers)),
            "{ty}"
        );
    }
}

#[test]
fn a_matrix_can_be_given_row_by_row() {
    let context = gpu();
    let (_, location) = comparing(&context, "mat2x3", "1, 2, 3, 4, 5, 6");
    context.uniform_matrix_2x3_f32_slice(location, true, &[1.0, 4.0, 2.0, 5.0, 3.0, 6.0]).unwrap();
    assert_eq!(one_pixel(&context), GREEN);
}

#[test]
fn a_wrong_uniform_call_is_refused_and_changes_nothing() {
    let context = Context::without_device();
    assert_eq!(context.uniform_1_f32(None, 1.0).unwrap_err().gl_code(), gl::INVALID_OPERATION);
    let program = use_pair(&context, VERTEX, FRAGMENT);
    let [size, single, shadow] = ["lights[0].sizes", "fixed_place", "shadow"]
        .map(|name| context.get_uniform_location(program, name).unwrap().unwrap());
    context.uniform_1_f32_slice(size, &[1.0, 2.0, 3.0]).unwrap();
    context.uniform_1_f32(None, 9.0).unwrap();
    let refused = [
        (context.uniform_1_i32(size, 9), gl::INVALID_OPERATION),
        (context.uniform_2_f32(size, 9.0, 9.0), gl::INVALID_OPERATION),
        (context.uniform_matrix_2_f32_slice(size, false, &[9.0; 4]), gl::INVALID_OPERATION),
        (context.uniform_1_f32_slice(single, &[9.0, 9.0]), gl::INVALID_OPERATION),
        (context.uniform_1_f32(UniformLocation::new(999), 9.0), gl::INVALID_OPERATION),
        (context.uniform_1_f32(shadow, 1.0), gl::INVALID_OPERATION),
        (context.uniform_1_i32(shadow, -1), gl::INVALID_VALUE),
    ];
    for (result, code) in refused {
        assert_eq!(result.unwrap_err().gl_code(), code);
    }
    let read = |name| {
        context.get_uniform::<f32>(program, context.get_uniform_location(program, name).unwrap().unwrap()).unwrap()[0]
    };
    assert_eq!(
        ["lights[0].sizes[0]", "lights[0].sizes[1]", "lights[1].color", "fixed_place", "shadow"].map(read),
        [1.0, 2.0, 0.0, 0.0, 0.0]
    );
}

#[test]
fn setting_by_name_ignores_inactive_uniforms_and_refuses_unknown_ones() {
    let context = Context::without_device();
    let program = use_pair(&context, VERTEX, FRAGMENT);
    assert_eq!(context.set_uniform(program, "never", [0.0; 4]), Ok(()));
    let message = context.set_uniform(program, "shadwo", 1).unwrap_err().to_string();
    assert!(message.contains("did you mean `shadow`") && message.contains("fixed_place"), "{message}");
}

#[test]
fn uniforms_can_be_carried_to_a_reloaded_program() {
    let context = gpu();
    let (old, location) = comparing(&context, "ivec2", "9, 9");
    context.uniform_2_i32(location, 3, 4).unwrap();
    let (new, _) = comparing(&context, "ivec2", "3, 4");
    context.copy_uniforms(old, new).unwrap();
    assert_eq!(one_pixel(&context), GREEN);
}

#[cfg(all(feature = "glam", feature = "mint"))]
#[test]
fn glam_and_mint_types_go_column_by_column() {
    let context = gpu();
    let (program, _) = comparing(&context, "mat2", "1, 2, 3, 4");
    context.set_uniform(program, "u[1]", glam::mat2(glam::vec2(1.0, 2.0), glam::vec2(3.0, 4.0))).unwrap();
    assert_eq!(one_pixel(&context), GREEN);
    context.link_program(program).unwrap();
    context
        .set_uniform(program, "u[1]", mint::ColumnMatrix2 { x: [1.0_f32, 2.0].into(), y: [3.0, 4.0].into() })
        .unwrap();
    assert_eq!(one_pixel(&context), GREEN);
}

#[test]
fn a_storage_blocks_array_of_aggregates_is_listed_once_with_its_size_and_stride() {
    let source = "#version 430
        layout(local_size_x = 1) in;
        struct Spark { vec3 at; float heat[2]; };
        struct Pair { Spark of[2]; };
        layout(std430) buffer Fire { float plain[4]; float grid[2][4]; Pair pair; Pair pairs[3]; Spark rest[]; };
        layout(std140) uniform Seeds { Spark seeds[2]; };
        void main() { rest[0] = seeds[1]; }";
    let context = Context::without_device();
    let program = context.build_program(&[(glshade::ShaderType::Compute, source)]).unwrap();
    let linked = context.linked_program(program).unwrap();
    let places = |variables: &[glshade::ActiveUniform]| -> Vec<String> {
        let place = |found: &glshade::ActiveUniform| {
            let at = found.layout.unwrap();
            format!("{} {} {}x{}", found.name, at.offset, at.top_level_array_size, at.top_level_array_stride)
        };
        variables.iter().filter(|found| !found.name.contains("heat")).map(place).collect()
    };
    let in_storage = [
        "plain[0] 0 1x0",
        "grid[0][0] 16 2x16",
        "pair.of[0].at 48 1x0",
        "pair.of[1].at 80 1x0",
        "pairs[0].of[0].at 112 3x64",
        "pairs[0].of[1].at 144 3x64",
        "rest[0].at 304 0x32",
    ];
    assert_eq!(places(&linked.reflection().buffer_variables), in_storage);
    assert_eq!(places(&linked.reflection().uniforms), ["seeds[0].at 0 1x0", "seeds[1].at 48 1x0"]);
}
