//! Shader tests, on wgpu's back end that validates every call and runs no shader.
#![no_main]

use std::sync::LazyLock;

use glshade::{Context, DiagnosticKind, shader_test};

static CONTEXT: LazyLock<Context> = LazyLock::new(|| {
    let limits = wgpu::Limits { max_buffer_size: 1 << 24, max_texture_dimension_2d: 512, ..Default::default() };
    let (device, queue) = wgpu::Device::noop(&wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() });
    Context::new(&device, &queue)
});

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    let diagnostics = shader_test::run(&CONTEXT, "fuzzed", text).diagnostics;
    assert!(diagnostics.iter().all(|diagnostic| diagnostic.kind != DiagnosticKind::Internal), "{diagnostics:?}");
    // Lets wgpu free what the test made.
    CONTEXT.submit(|_| Ok(())).unwrap();
});
