//! The vertex shader for a fragment shader that comes alone.

use std::fmt::Write;

use anyhow::Result;
use glshade::{Context, ShaderType};

use crate::program::{self, ShaderFile};

/// Says whether the files were all fragment shaders, and so got one.
pub fn add_if_alone(context: &Context, files: &mut Vec<ShaderFile>) -> Result<bool> {
    let alone = files.iter().all(|file| file.kind == ShaderType::Fragment);
    if alone {
        files.push(for_fragment_shaders(context, files)?);
    }
    Ok(alone)
}

/// It covers the screen. Each input of the fragment shader gets the position on it, from 0 to 1, or white if its
/// name has "color" in it. That position starts at the bottom for OpenGL's GLSL, and at the top for Vulkan's.
fn for_fragment_shaders(context: &Context, files: &[ShaderFile]) -> Result<ShaderFile> {
    let (probe, _) = program::compile(context, files)?;
    let interfaces: Vec<_> = context
        .get_attached_shaders(probe)?
        .into_iter()
        .filter_map(|shader| context.shader_interface(shader).ok())
        .collect();
    context.delete_program(probe)?;
    let (version, es) = interfaces.first().map_or((110, false), |first| (first.version, first.es));
    let vulkan = interfaces.iter().any(|interface| interface.vulkan);
    // Vulkan's dialect matches by location, and its stages need not have one version.
    let version = if vulkan { if es { 310 } else { 450 } } else { version };
    let placed = |location: Option<u32>| {
        location.filter(|_| vulkan).map_or(String::new(), |at| format!("layout(location = {at}) "))
    };
    let (input, output) = if version >= 130 { ("in", "out") } else { ("attribute", "varying") };
    let profile = if es && version > 100 { " es" } else { "" };
    let mut text = format!("#version {version}{profile}\n{}{input} vec2 glshade_position;\n", placed(Some(0)));
    let mut body = format!(
        "vec4 glshade_uv = vec4(glshade_position * vec2(0.5, {}) + 0.5, 0.0, 1.0);\n\
         gl_Position = vec4(glshade_position, 0.0, 1.0);\n",
        if vulkan { -0.5 } else { 0.5 }
    );
    let mut seen = Vec::new();
    for variable in interfaces.iter().flat_map(|interface| &interface.inputs).filter(|variable| {
        !seen.contains(&&variable.name) && {
            seen.push(&variable.name);
            true
        }
    }) {
        let (name, qualifiers) = (&variable.name, &variable.qualifiers);
        let value = if name.to_lowercase().contains("colo") { "vec4(1.0)" } else { "glshade_uv" };
        match (name.as_str(), &variable.ty) {
            ("gl_Color", _) => body.push_str("gl_FrontColor = vec4(1.0);\n"),
            ("gl_TexCoord", _) => body.push_str("gl_TexCoord[0] = glshade_uv;\n"),
            (_, Some(ty)) if !name.starts_with("gl_") && variable.size.is_none() && ty.columns() == 1 => {
                _ = writeln!(text, "{}{qualifiers} {output} {ty} {name};", placed(variable.location));
                _ = writeln!(body, "{name} = {ty}({value});");
            }
            _ => {}
        }
    }
    if version >= 150 && body.contains("gl_FrontColor") | body.contains("gl_TexCoord") {
        text = text.replacen('\n', " compatibility\n", 1);
    }
    let source = format!("{text}void main() {{\n{body}}}\n");
    Ok(ShaderFile {
        kind: ShaderType::Vertex,
        label: "the full-screen vertex shader".to_owned(),
        strings: vec![source.into_bytes()],
    })
}
