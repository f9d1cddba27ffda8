//! Helpers for the tests.

pub mod writers;

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use glshade::wgpu::{self, util::DeviceExt};
use glshade::{
    Context, Diagnostic, Draw, Offscreen, Primitive, Program, Shader, ShaderType, Target, adapt_module, write_wgsl,
};

pub const RED: [u8; 4] = [255, 0, 0, 255];
pub const GREEN: [u8; 4] = [0, 255, 0, 255];
pub const BLUE: [u8; 4] = [0, 0, 255, 255];
pub const NOTHING: [u8; 4] = [0; 4];

/// Covers the target with three vertices.
pub const FULL_SCREEN: &str = "#version 330 core
    out vec2 uv;
    void main() { uv = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0; gl_Position = vec4(uv * 2.0 - 1.0, 0.0, 1.0); }";

static DEVICE: LazyLock<Context> =
    LazyLock::new(|| Context::headless().expect("the tests need an adapter; `make test` installs one"));

/// A context with a name space of its own, on the device that all tests share.
pub fn gpu() -> Context {
    Context::new(DEVICE.device().unwrap(), DEVICE.queue().unwrap())
}

/// A device of its own, with no optional feature.
pub fn gpu_with_limits(required_limits: wgpu::Limits) -> Context {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None)).unwrap();
    let (device, queue) =
        pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }))
            .unwrap();
    Context::new(&device, &queue)
}

pub fn compiled(gl: &Context, kind: ShaderType, source: impl AsRef<[u8]>) -> Shader {
    let shader = gl.create_shader(kind).unwrap();
    gl.shader_source(shader, source).unwrap();
    gl.compile_shader(shader).unwrap();
    shader
}

pub fn diagnostics(kind: ShaderType, source: impl AsRef<[u8]>) -> Vec<Diagnostic> {
    let gl = Context::without_device();
    gl.get_shader_diagnostics(compiled(&gl, kind, source)).unwrap()
}

/// Builds a program and makes it current.
#[track_caller]
pub fn use_stages(gl: &Context, sources: &[(ShaderType, &str)]) -> Program {
    let program = gl.build_program(sources).unwrap_or_else(|error| panic!("{error}"));
    gl.use_program(program).unwrap();
    program
}

#[track_caller]
pub fn use_pair(gl: &Context, vertex: &str, fragment: &str) -> Program {
    use_stages(gl, &[(ShaderType::Vertex, vertex), (ShaderType::Fragment, fragment)])
}

pub fn buffer<T: bytemuck::Pod>(gl: &Context, usage: wgpu::BufferUsages, data: &[T]) -> wgpu::Buffer {
    gl.device().unwrap().create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(data),
        usage,
    })
}

pub fn words(gl: &Context, buffer: &wgpu::Buffer) -> Vec<u32> {
    gl.read_buffer(buffer).unwrap().chunks(4).map(bytemuck::pod_read_unaligned).collect()
}

pub fn pixels(target: &Offscreen<'_>) -> Vec<[u8; 4]> {
    bytemuck::cast_slice(&target.read_pixels().unwrap()).to_vec()
}

/// Draws three vertices with the current program, and gives the pixels.
#[track_caller]
pub fn draw_screen(gl: &Context, target: Target) -> Vec<[u8; 4]> {
    let target = Offscreen::new(gl, target).unwrap();
    target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap();
    pixels(&target)
}

#[track_caller]
pub fn one_pixel(gl: &Context) -> [u8; 4] {
    draw_screen(gl, Target::surface(1, 1))[0]
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let mut files: Vec<PathBuf> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

/// The same cases on every run.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        failure_persistence: None,
        rng_seed: proptest::test_runner::RngSeed::Fixed(0x5eed),
        ..Default::default()
    }
}
