//! naga's writers for Metal, Direct3D and the browser. The library's own tests use this file too.

use naga::{back, valid};

pub fn write_everywhere(module: &naga::Module) -> Result<(), String> {
    let validate = |module| {
        valid::Validator::new(valid::ValidationFlags::all(), valid::Capabilities::all())
            .validate(module)
            .map_err(|error| format!("{error:?}"))
    };
    let info = validate(module)?;
    let metal = back::msl::Options { lang_version: (3, 1), ..Default::default() };
    back::msl::write_string(module, &info, &metal, &Default::default()).map_err(|error| format!("MSL: {error}"))?;
    let (mut text, options, pipeline) = (String::new(), Default::default(), Default::default());
    back::hlsl::Writer::new(&mut text, &options, &pipeline)
        .write(module, &info, None)
        .map_err(|error| format!("HLSL: {error}"))?;
    let wgsl = back::wgsl::write_string(module, &info, back::wgsl::WriterFlags::empty())
        .map_err(|error| format!("WGSL: {error}"))?;
    let parsed = naga::front::wgsl::parse_str(&wgsl).map_err(|error| format!("WGSL again: {error}"))?;
    validate(&parsed).map(drop)
}
