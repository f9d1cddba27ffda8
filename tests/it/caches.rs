//! Pipelines: the host's cache, building them ahead, and the bounds on all that is kept.

mod soak;

use glshade::{Context, Draw, Offscreen, Primitive, Target, wgpu};

use crate::support::*;

/// A driver may store nothing in a cache, so wgpu's refusal of another device's is what shows that it is passed on.
#[test]
fn pipelines_are_created_with_the_hosts_cache() {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(wgpu::util::initialize_adapter_from_env_or_default(&instance, None)).unwrap();
    let required_features = wgpu::Features::PIPELINE_CACHE;
    if !adapter.features().contains(required_features) {
        return eprintln!("skipped: the adapter has no pipeline caches");
    }
    let [(gl, own), (_, foreign)] = [(); 2].map(|()| {
        let descriptor = wgpu::DeviceDescriptor { required_features, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor)).unwrap();
        let empty = wgpu::PipelineCacheDescriptor { label: None, data: None, fallback: false };
        // SAFETY: no stored data is given.
        (Context::new(&device, &queue), unsafe { device.create_pipeline_cache(&empty) })
    });
    use_pair(&gl, FULL_SCREEN, "void main() { gl_FragColor = vec4(0, 1, 0, 1); }");
    gl.set_pipeline_cache(Some(&foreign)).unwrap();
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let error = target.draw(&target.render_state(), &Draw::arrays(Primitive::Triangles, 0..3)).unwrap_err();
    assert!(error.to_string().contains("PipelineCache"), "{error}");
    gl.set_pipeline_cache(Some(&own)).unwrap();
    assert_eq!(one_pixel(&gl), GREEN);
}

#[test]
fn a_pipeline_that_is_built_ahead_is_the_one_that_the_draw_takes() {
    let gl = gpu();
    gl.max_shader_compiler_threads(2);
    let fragment = "#version 330\nuniform Tint { vec4 tint; }; out vec4 c; void main() { c = tint; }";
    use_pair(&gl, FULL_SCREEN, fragment);
    let target = Offscreen::new(&gl, Target::surface(1, 1)).unwrap();
    let (mut state, draw) = (target.render_state(), Draw::arrays(Primitive::Triangles, 0..3));
    let pending = gl.build_pipeline(&state, &draw).unwrap();
    while !pending.is_done() {
        std::thread::yield_now();
    }
    assert_eq!((pending.wait(), gl.memory_usage().pipelines), (Ok(()), 1));
    gl.bind_uniform_buffer(0, buffer(&gl, wgpu::BufferUsages::UNIFORM, &[0.0_f32, 1.0, 0.0, 1.0]).slice(..)).unwrap();
    assert_eq!((one_pixel(&gl), gl.memory_usage().pipelines), (GREEN, 1));

    state.target.samples = 3;
    assert!(gl.build_pipeline(&state, &draw).unwrap().wait().is_err());
    assert!(gl.build_pipeline(&state, &Draw::arrays(Primitive::Patches, 0..3)).is_err());
}
