//! naga's writers for Metal, Direct3D and the browser. The library's own tests use this file too.

use naga::{back, valid};
use wgpu::Backend;

use super::{adapt_module, write_wgsl};

fn validate(module: &naga::Module) -> Result<valid::ModuleInfo, String> {
    let mut validator = valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all());
    validator.validate(module).map_err(|error| format!("{error:?}"))
}

/// The module as wgpu gives it to a back end's writer.
fn prepared(module: &naga::Module, backend: Backend) -> Result<(naga::Module, valid::ModuleInfo), String> {
    let mut module = module.clone();
    adapt_module(&mut module, backend);
    let info = validate(&module)?;
    let (module, info) = back::pipeline_constants::process_overrides(&module, &info, None, &Default::default())
        .map_err(|error| error.to_string())?;
    Ok((module.into_owned(), info.into_owned()))
}

pub fn write_everywhere(module: &naga::Module) -> Result<(), String> {
    let (for_metal, info) = prepared(module, Backend::Metal)?;
    let metal = back::msl::Options { lang_version: (3, 1), ..Default::default() };
    back::msl::write_string(&for_metal, &info, &metal, &Default::default()).map_err(|error| format!("MSL: {error}"))?;

    let (for_direct3d, info) = prepared(module, Backend::Dx12)?;
    let options = back::hlsl::Options {
        shader_model: back::hlsl::ShaderModel::V6_2,
        immediates_target: Some(Default::default()),
        ..Default::default()
    };
    back::hlsl::Writer::new(&mut String::new(), &options, &Default::default())
        .write(&for_direct3d, &info, None)
        .map_err(|error| format!("HLSL: {error}"))?;

    let wgsl = write_wgsl(module.clone()).map_err(|error| format!("WGSL: {error}"))?;
    // Browsers want this line, and naga's parser has subgroups only without it.
    let wgsl = wgsl.replace("enable subgroups;", "");
    let parsed = naga::front::wgsl::parse_str(&wgsl).map_err(|error| format!("WGSL again: {error}"))?;
    validate(&parsed).map(drop)
}
