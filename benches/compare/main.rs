//! Measures glshade beside its peers in one run, and prints the ratios. docs/performance.md has the method.
//!
//! Arguments: a folder of programs to measure beside the small ones, `--only=SECTION,SECTION` and `--clock=cpu`.

mod compile;
mod draws;
mod egl;
mod frames;
mod growth;
mod heap;
mod measure;
mod opengl;
mod programs;
mod scaling;
mod shadows;
mod slow;
mod stages;
mod vulkan;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::path::Path;

use glshade::Context;

fn main() {
    // SAFETY: there is no other thread yet.
    unsafe { std::env::set_var("MESA_SHADER_CACHE_DISABLE", "true") };
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let option = |prefix| arguments.iter().find_map(|argument| argument.strip_prefix(prefix));
    match option("--clock=") {
        Some("cpu") => measure::count_cpu_time(),
        Some("wall") | None => {}
        Some(other) => panic!("the clock is `wall` or `cpu`, not `{other}`"),
    }
    let only: Option<Vec<_>> = option("--only=").map(|list| list.split(',').collect());
    let sections = RefCell::new(BTreeSet::new());
    let wanted = |section: &'static str| {
        sections.borrow_mut().insert(section);
        only.as_ref().is_none_or(|only| only.contains(&section))
    };
    let mut sets = vec![programs::load("small", &Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/shaders"))];
    sets.extend(
        arguments.iter().filter(|path| !path.starts_with("--")).map(|path| programs::load("given", path.as_ref())),
    );

    let gl = Context::headless().expect("an adapter is needed");
    let mesa = opengl::OpenGl::new();
    println!("wgpu on {}; OpenGL on {}\n", gl.device().unwrap().adapter_info().name, mesa.name());
    println!("| measure | glshade | peer | ratio |\n| --- | --- | --- | --- |");
    for set in &sets {
        if wanted("compile") {
            compile::to_modules(&gl, &mesa, set);
            compile::on_two_threads(&gl, set);
            compile::peak_memory(set);
        }
        if wanted("glslang") {
            compile::beside_glslang(&gl, set);
        }
        if wanted("first-pixel") {
            compile::to_first_pixel(&gl, &mesa, set);
        }
    }
    let vulkan_shaders = option("--vulkan=").unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/vulkan"));
    let others: &[(_, &dyn Fn())] = &[
        ("vulkan", &|| vulkan::run(gl.device().unwrap(), vulkan_shaders.as_ref())),
        ("frames", &|| frames::run(&gl)),
        ("draws", &|| draws::run(&gl)),
        ("scaling", &scaling::run),
        ("growth", &growth::times),
        ("memory", &growth::memory),
        ("slow", &|| slow::run(&gl, &mesa)),
        ("geometry", &|| stages::geometry(&gl, &mesa)),
        ("tessellation", &|| stages::tessellation(&gl, &mesa)),
        ("shadows", &|| shadows::run(&gl, &mesa)),
    ];
    others.iter().filter(|(name, _)| wanted(name)).for_each(|(_, run)| run());
    let sections = sections.borrow();
    for name in only.iter().flatten() {
        assert!(sections.contains(name), "there is no section `{name}`, only {sections:?}");
    }
}
