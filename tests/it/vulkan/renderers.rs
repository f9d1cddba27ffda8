//! The shaders of published wgpu renderers, which are kept outside the repository.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use glshade::ShaderType::{Fragment, Vertex};
use glshade::{CompileOptions, Dialect, compile_to_naga, create_shader_module, naga, wgpu};

use crate::support::*;

/// wgpu derives the layout, and checks the two stages against each other.
pub fn make_pipeline(
    device: &wgpu::Device,
    [vertex, fragment]: [&wgpu::ShaderModule; 2],
    attributes: &[wgpu::VertexAttribute],
) -> Result<(), String> {
    let scope = device.push_error_scope(wgpu::ErrorFilter::Validation);
    let (entry_point, targets) = (Some("main"), &[Some(wgpu::TextureFormat::Rgba8Unorm.into())]);
    let buffer = wgpu::VertexBufferLayout { array_stride: 16, step_mode: Default::default(), attributes };
    _ = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module: vertex,
            entry_point,
            compilation_options: Default::default(),
            buffers: &[Some(buffer)],
        },
        fragment: Some(wgpu::FragmentState {
            module: fragment,
            entry_point,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    pollster::block_on(scope.pop()).map_or(Ok(()), |error| Err(error.to_string()))
}

/// One for each input of a vertex shader, read or not.
fn attributes(module: &naga::Module) -> Vec<wgpu::VertexAttribute> {
    let attribute = |input: &naga::FunctionArgument| {
        let Some(naga::Binding::Location { location, .. }) = input.binding else { return None };
        let format = match module.types[input.ty].inner.scalar_kind()? {
            naga::ScalarKind::Sint => wgpu::VertexFormat::Sint32x4,
            naga::ScalarKind::Uint => wgpu::VertexFormat::Uint32x4,
            _ => wgpu::VertexFormat::Float32x4,
        };
        Some(wgpu::VertexAttribute { format, offset: 0, shader_location: location })
    };
    module.entry_points[0].function.arguments.iter().filter_map(attribute).collect()
}

fn fragment_shaders(folder: &Path) -> Vec<PathBuf> {
    let inside = |path: PathBuf| if path.is_dir() { fragment_shaders(&path) } else { vec![path] };
    files_in(folder).into_iter().flat_map(inside).filter(|path| path.extension() == Some("frag".as_ref())).collect()
}

/// The vertex shader of the same name, or else the first in the folder.
fn partner(fragment: &Path) -> PathBuf {
    let mut all = [fragment.with_extension("vert")].into_iter().chain(files_in(fragment.parent().unwrap()));
    all.find(|path| path.exists() && path.extension() == Some("vert".as_ref())).unwrap()
}

/// No option, all of them, each alone, and all but each.
fn option_sets(sources: &[String]) -> BTreeSet<Vec<&str>> {
    let directives = sources.iter().flat_map(|source| source.lines()).filter_map(|line| line.trim().strip_prefix('#'));
    let tested =
        directives.filter_map(|line| line.trim().strip_prefix("ifdef ").or(line.trim().strip_prefix("ifndef ")));
    let all = Vec::from_iter(tested.map(str::trim).collect::<BTreeSet<_>>());
    let around = |&name| [vec![name], all.iter().copied().filter(|&other| other != name).collect()];
    all.iter().flat_map(around).chain([Vec::new(), all.clone()]).collect()
}

#[test]
#[ignore = "needs the shaders of renderers, in the folder that GLSHADE_RENDERERS names"]
fn each_pair_of_a_renderer_makes_a_pipeline() {
    let (gl, mut shaders, mut pipelines) = (gpu(), BTreeSet::new(), 0);
    let device = gl.device().unwrap();
    for fragment in fragment_shaders(std::env::var_os("GLSHADE_RENDERERS").expect("GLSHADE_RENDERERS").as_ref()) {
        let paths = [partner(&fragment), fragment];
        let sources = paths.each_ref().map(|path| std::fs::read_to_string(path).unwrap());
        let stages = [(Vertex, &sources[0]), (Fragment, &sources[1])];
        for names in option_sets(&sources) {
            let options = CompileOptions::default().with_dialect(Dialect::Vulkan);
            let options = names.iter().fold(options, |options, &name| options.with_define(name, "1"));
            gl.set_compile_options(options.clone());
            let build = || -> Result<(), Box<dyn std::error::Error>> {
                gl.build_program(&stages)?;
                let attributes = attributes(&compile_to_naga(Vertex, &sources[0], &options)?);
                let [vertex, fragment] =
                    stages.map(|(stage, source)| create_shader_module(device, stage, source, &options));
                Ok(make_pipeline(device, [&vertex?, &fragment?], &attributes)?)
            };
            build().unwrap_or_else(|error| panic!("{} with {names:?}: {error}", paths[1].display()));
            pipelines += 1;
        }
        shaders.extend(paths);
    }
    println!("{} shaders make {pipelines} pipelines", shaders.len());
    assert!(pipelines > 0);
}
