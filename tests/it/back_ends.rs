//! The modules must also work on Metal, D3D12 and in browsers, so they go through naga's writers for those.

mod reference;

use std::path::Path;

use glshade::{Context, Draw, Offscreen, Primitive, ShaderType, Target, VertexBuffer, shader_test, wgpu};

use crate::support::writers::write_everywhere;
use crate::support::*;

/// The number of modules in a folder of shader tests, and the failures among them.
fn write_folder(folder: impl AsRef<Path>) -> (usize, Vec<String>) {
    let (gl, mut count, mut failures) = (Context::without_device(), 0, Vec::new());
    for path in files_in(folder) {
        // With no device, a test stops after its link.
        let Some(program) = shader_test::run(&gl, "", std::fs::read(&path).unwrap()).program else { continue };
        for module in program.stages().into_iter().map(|stage| program.naga_module(stage).unwrap()) {
            count += 1;
            failures.extend(write_everywhere(&module).err().map(|error| format!("{}: {error}", path.display())));
        }
    }
    (count, failures)
}

#[test]
fn our_shader_tests_pass_every_writer() {
    let (count, failures) = write_folder(in_repository("tests/shaders"));
    assert!(count > 20 && failures.is_empty(), "{count} modules: {failures:#?}");
}

/// These are written for what the back ends do differently. `make web-test` runs them in a browser too.
#[test]
fn the_portability_tests_pass_here_and_in_every_writer() {
    let (gl, folder) = (gpu(), in_repository("tests/web/shaders"));
    for path in files_in(&folder) {
        shader_test::run(&gl, &path.to_string_lossy(), std::fs::read(&path).unwrap()).assert_passed();
    }
    let (count, failures) = write_folder(folder);
    assert!(count > 0 && failures.is_empty(), "{failures:#?}");
}

#[test]
fn an_async_link_gives_the_verdict_of_a_plain_one() {
    let gl = gpu();
    let build = |source: &str| pollster::block_on(gl.build_program_async(&[(ShaderType::Fragment, source)]));
    let program = build("void main() { gl_FragColor = vec4(0, 1, 0, 1); }").unwrap();
    gl.use_program(program).unwrap();
    let shader = gl.get_attached_shaders(program).unwrap()[0];
    let relink = |source| {
        gl.shader_source(shader, source).unwrap();
        gl.compile_shader(shader).unwrap();
        pollster::block_on(gl.link_program_async(program)).unwrap();
        gl.get_program_link_status(program).unwrap()
    };
    let shown = || {
        let target = Offscreen::new(&gl, Target::texture(1, 1)).unwrap();
        let corners = buffer(&gl, wgpu::BufferUsages::VERTEX, &[-1.0_f32, -1.0, 3.0, -1.0, -1.0, 3.0]);
        let position = wgpu::vertex_attr_array![0 => Float32x2];
        let buffers = [VertexBuffer::new(&corners, 8, &position)];
        target
            .draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3).with_vertex_buffers(&buffers))
            .unwrap();
        pollster::block_on(target.read_pixels_async()).unwrap()
    };
    assert!(!relink("void f(); void main() { f(); }"));
    assert_eq!(shown(), [0, 255, 0, 255]);
    assert!(relink("void main() { gl_FragColor = vec4(0, 0, 1, 1); }"));
    assert_eq!(shown(), [0, 0, 255, 255]);
    assert!(matches!(build("void f(); void main() { f(); }"), Err(glshade::Error::Build(_))));
}

#[test]
#[ignore = "needs the conformance cases, in the folder that GLSHADE_CASES names"]
fn conformance_modules_pass_every_writer() {
    let cases = std::env::var_os("GLSHADE_CASES").expect("GLSHADE_CASES");
    for group in ["raster", "reported", "compute", "geometry", "tessellation"] {
        let (count, failures) = write_folder(Path::new(&cases).join(group).join("run"));
        println!(
            "{group}: {} of {count} modules pass the MSL, HLSL and WGSL writers {failures:#?}",
            count - failures.len()
        );
        assert!(count > 0 && failures.is_empty());
    }
}

#[test]
#[ignore = "needs programs: a `main.vert` and a `main.frag` in each subfolder of GLSHADE_PROGRAMS"]
fn given_programs_link_under_default_limits() {
    let gl = gpu_with_limits(wgpu::Limits::default());
    let folders = files_in(std::env::var_os("GLSHADE_PROGRAMS").expect("GLSHADE_PROGRAMS"));
    for folder in &folders {
        let sources = [(ShaderType::Vertex, "main.vert"), (ShaderType::Fragment, "main.frag")]
            .map(|(kind, name)| (kind, std::fs::read_to_string(folder.join(name)).unwrap()));
        let program = gl.build_program(&sources).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
        let linked = gl.linked_program(program).unwrap();
        for (stage, _) in sources {
            assert!(linked.module(stage).is_some());
            assert_eq!(write_everywhere(&linked.naga_module(stage).unwrap()), Ok(()), "{}", folder.display());
        }
    }
    println!("{} programs link, and pass the three writers", folders.len());
}
