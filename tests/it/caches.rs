//! The host's pipeline cache.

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
