//! Large tables, arguments and arrays, which drivers are slow to compile in their plain form.

use glshade::ShaderType::{Fragment, Geometry, Vertex};
use glshade::{Context, wgpu};

use crate::support::*;

/// `body` must leave `ok` true.
fn shader(globals: &str, body: &str) -> String {
    format!(
        "#version 430\nuniform int one = 1; out vec4 c;\n{globals}
        void main() {{ bool ok = true; {body} c = vec4(!ok, ok, 0, 1); }}"
    )
}

#[track_caller]
fn assert_green(gl: &Context, globals: &str, body: &str) {
    use_pair(gl, FULL_SCREEN, &shader(globals, body));
    assert_eq!(one_pixel(gl), GREEN, "{body}");
}

/// `item` for each number, which replaces its `@`.
fn list(count: u32, item: &str) -> String {
    (0..count).map(|at| item.replace('@', &at.to_string())).collect::<Vec<_>>().join(",")
}

/// The bytes of the block that glshade keeps for the fragment stage of a program.
fn block_size(gl: &Context, fragment: &str) -> u64 {
    let linked = gl.linked_program(use_pair(gl, FULL_SCREEN, fragment)).unwrap();
    let binding = linked.reflection().bindings.iter().find(|binding| binding.stages == [Fragment]).unwrap();
    let wgpu::BindingType::Buffer { min_binding_size: Some(size), .. } = binding.ty else { panic!("{binding:?}") };
    size.get()
}

#[test]
fn tables_of_every_type_keep_their_values() {
    let gl = gpu();
    for (ty, item) in [
        ("int", "7 - @"),
        ("bool", "@ % 3 == 0"),
        ("vec2", "vec2(@, -0.5)"),
        ("uvec3", "uvec3(1, @, 3)"),
        ("mat2", "mat2(1, 2, @, 4)"),
        ("mat3x2", "mat3x2(1, 2, 3, 4, 5, @)"),
        ("Mixed", "Mixed(true, vec3(@), int[](4, 5, @), vec2(2, @))"),
    ] {
        let globals = format!(
            "struct Mixed {{ bool a; vec3 b; int c[3]; vec2 d; }}; const {ty} table[] = {ty}[]({});",
            list(70, item)
        );
        let body = format!("for (int i = 0; i < 70 * one; i++) ok = ok && table[i] == ({});", item.replace('@', "i"));
        assert_green(&gl, &globals, &body);
    }
}

#[test]
fn what_is_never_written_goes_to_the_block_once() {
    let (gl, values) = (gpu(), list(500, "@ * 3"));
    for (globals, local) in [
        (format!("const int t[] = int[]({values});"), String::new()),
        (format!("int t[] = int[]({values});"), String::new()),
        (String::new(), format!("int t[] = int[]({values});")),
    ] {
        let source = shader(
            &(globals + "int at(int all[500], int i) { return all[i]; }"),
            &(local + "ok = t[one * 499] == 1497 && t[2] == 6 && at(t, one) == 3;"),
        );
        assert_eq!(block_size(&gl, &source), 48 + 2000);
        assert_eq!(one_pixel(&gl), GREEN);
    }
    let written =
        shader(&format!("int t[] = int[]({});", list(70, "@")), "t[one] = 9; ok = t[one] + t[one + 1] == 11;");
    assert_eq!(block_size(&gl, &written), 48);
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_table_with_no_room_stays_in_the_code() {
    let gl = gpu_with_limits(wgpu::Limits { max_uniform_buffer_binding_size: 16 << 10, ..Default::default() });
    let globals = format!("uniform vec4 filler[1010]; const int t[] = int[]({});", list(70, "@"));
    assert_eq!(block_size(&gl, &shader(&globals, "ok = t[one * 69] == 69 + filler[one].x;")), 48 + 16 * 1010);
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_module_that_a_host_takes_holds_its_tables() {
    let gl = gpu();
    let source = shader(&format!("const int t[] = int[]({});", list(70, "9000 + @")), "ok = t[one] > 0;");
    let linked = gl.linked_program(use_pair(&gl, FULL_SCREEN, &source)).unwrap();
    assert!(glshade::write_wgsl(linked.naga_module(Fragment).unwrap()).unwrap().contains("9069u"));
}

#[test]
fn emulated_stages_read_tables() {
    let gl = gpu();
    let geometry = format!(
        "#version 330
        layout(triangles) in; layout(triangle_strip, max_vertices = 3) out; flat out int picked;
        uniform int last = 99; const int t[] = int[]({});
        void main() {{ for (int i = 0; i < 3; i++) {{ gl_Position = gl_in[i].gl_Position; picked = t[last]; EmitVertex(); }} }}",
        list(100, "2 * @")
    );
    let fragment = shader("flat in int picked;", "ok = picked == 198;");
    use_stages(&gl, &[(Vertex, FULL_SCREEN), (Geometry, &geometry), (Fragment, &fragment)]);
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_part_of_a_uniform_is_passed_through_calls() {
    let gl = gpu();
    let globals = "struct Rig { float scale; mat4 bones[64]; }; uniform Rig rigs[3];
        float corner(mat4 bones[64], int i) { return bones[i][3][3]; }
        float scaled(int i, Rig rig) { Rig same = rig; return corner(same.bones, i) * rig.scale; }";
    let body =
        "int at = one; Rig kept = rigs[at++]; ok = scaled(63, rigs[at++]) == 10.0 && at == 3 && kept.scale == 4.0;";
    let program = use_pair(&gl, FULL_SCREEN, &shader(globals, body));
    gl.set_uniform(program, "rigs[1].scale", 4.0_f32).unwrap();
    gl.set_uniform(program, "rigs[2].scale", 2.0_f32).unwrap();
    gl.set_uniform(program, "rigs[2].bones[63]", [[5.0_f32; 4]; 4]).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_large_argument_still_acts_as_a_copy() {
    let gl = gpu();
    let globals = "int g[40];
        int read(int a[40], int unused) { return a[1]; }
        int after_write(int a[40]) { g[1] = 50; return a[1]; }
        int own(int a[40]) { a[1] += 5; return a[1]; }
        void bump(inout int a[40]) { a[1]++; }
        int bump_and_peek(inout int a[40]) { bump(a); return g[1]; }
        int both(inout int a[40], int b[40]) { a[1]++; return b[1]; }
        int reversed(int b[40], inout int a[40]) { a[1]++; return b[1]; }";
    for body in [
        "g[1] = one; ok = after_write(g) == 1 && g[1] == 50;",
        "g[1] = one; bump(g); ok = bump_and_peek(g) == 2 && read(g, 0) == 3;",
        "int l[40]; l[1] = one; ok = read(l, l[1]++) == 1 && own(l) == 7 && l[1] == 2;",
        "int l[40]; l[1] = one; ok = both(l, l) == 1 && reversed(l, l) == 2 && l[1] == 3;",
        "int l[2][40]; l[1][1] = 4; bump(l[one]); ok = read(l[one], 0) == 5 && l[0][1] == 0;",
        "for (int i = 0; i < 2 * one; i++) { int l[40]; bump(l); ok = ok && l[one] == 1; }",
    ] {
        assert_green(&gl, globals, body);
    }
}

/// On lavapipe each access becomes a choice.
#[test]
fn small_arrays_keep_what_is_stored() {
    let globals =
        "struct Pair { int n; mat2 m[3]; }; Pair pairs[2]; const vec2 k[3] = vec2[](vec2(1), vec2(2, 3), vec2(4));";
    let body = "pairs[one].m[one * 2][one] = k[one]; pairs[one - 1].m[one][0][one] = 7.0; Pair last = pairs[one];
        ok = last.m[2] == mat2(0, 0, 2, 3) && last.m[one] == mat2(0) && pairs[0].m[one][one - 1] == vec2(0, 7);";
    assert_green(&gpu(), globals, body);
}

/// On lavapipe these are split into chunks.
#[test]
fn large_arrays_start_as_zero_and_keep_what_is_stored() {
    let gl = gpu();
    let globals = "struct Cell { bool on; mat2 m; }; Cell cells[30]; float shared_list[200];
        void fill(inout int list[150], int from) { for (int i = from; i < 150; i++) list[i] = i; }
        void put(int i) { shared_list[i] += 2.0; }
        void put_twice(int i) { put(i); put(i); }
        int fresh(int i) { int list[150]; list[i] += 7; return list[i] + list[149]; }";
    for body in [
        "int a[150], b[150]; fill(a, one * 70); b[149] = 3;
            ok = a[one * 69] == 0 && a[one * 149] == 149 && a[128] == 128 && b[one * 149] == 3 && b[one * 85] == 0;",
        "ok = fresh(one * 100) + fresh(one * 100) == 14;",
        "put_twice(one * 199); put(one); ok = shared_list[199] == 4.0 && shared_list[one] + shared_list[one * 65] == 2.0;",
        "cells[one * 29] = Cell(true, mat2(3)); cells[one * 9].m[1][one] = 5.0; Cell last = cells[one * 29];
            ok = last == Cell(true, mat2(3)) && cells[9].m[1].y == 5.0 && !cells[one * 21].on;",
        &format!(
            "int a[] = int[]({}); a[one] = 0; ok = a[one * 139] == 139 && a[1] == 0 && a[128] == 128;",
            list(140, "@")
        ),
    ] {
        assert_green(&gl, globals, body);
    }
}

#[test]
fn a_table_in_the_vulkan_dialect_adds_no_binding() {
    let gl = gpu();
    let vertex = "#version 450
        void main() { gl_Position = vec4(vec2(gl_VertexIndex & 1, gl_VertexIndex >> 1) * 4.0 - 1.0, 0.0, 1.0); }";
    let fragment = format!(
        "#version 450
        layout(constant_id = 0) const int last = 299; layout(location = 0) out vec4 c; const int t[] = int[]({});
        void main() {{ c = vec4(0, t[last - int(gl_FragCoord.x)] == 598, 0, 1); }}",
        list(300, "2 * @")
    );
    let linked = gl.linked_program(use_pair(&gl, vertex, &fragment)).unwrap();
    assert!(linked.reflection().bindings.is_empty());
    assert_eq!(one_pixel(&gl), GREEN);
}

/// Without `hide_uniforms`, lavapipe does not finish the first of these, and crashes on the second.
#[test]
fn branches_on_uniforms_alone_are_drawn() {
    let gl = gpu();
    let steps = "for (int i = 0; i < 99; i++) { if (t * gl_FragCoord.x < float(i)) break; count++; } ok = count == 1;";
    let chain = "float t = float(one); int count = 0; for (int i = 0; i < 30; i++) t = t * t * (2.0 - t) * t;";
    assert_green(&gl, "", &[chain, steps].concat());

    let blocks: String = (0..5).map(|at| format!("layout(binding = {at}) uniform B{at} {{ float f{at}; }};")).collect();
    let body = "float t = (f0 + f1 + f2 + f3) * gl_FragCoord.y; int count = 0;
        for (int i = 0; i < 20; i++) t = sin(t) * cos(t * 3.0) + 0.5;";
    use_pair(&gl, FULL_SCREEN, &shader(&blocks, &format!("{body} if (f4 > 0.0) {{ {steps} }} else ok = false;")));
    let ones = buffer(&gl, wgpu::BufferUsages::UNIFORM, &[1.0_f32; 4]);
    (0..5).for_each(|at| gl.bind_uniform_buffer(at, ones.slice(..)).unwrap());
    assert_eq!(one_pixel(&gl), GREEN);
}
