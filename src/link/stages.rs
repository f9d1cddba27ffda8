//! Which stages a program may combine, and how the shaders of one type become one stage.

use std::sync::Arc;

use super::Faults;
use crate::compile::{Compiled, Validation, compile_shader, compile_stage};
use crate::diagnostic::Source;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::language::Language;
use crate::glsl::stage::Stage;
use crate::glsl::tree::{Storage, Topology};
use crate::glsl::{CompileOptions, Dialect, ShaderType};

pub(super) fn check_combination(shaders: &[Arc<Compiled>], is_separable: bool, faults: &mut Faults) {
    use ShaderType::*;
    let has = |kind| shaders.iter().any(|shader| shader.stage.kind == kind);
    let Some(first) = shaders.first().map(|shader| shader.stage.unit(0).language) else {
        return faults.error("no shader is attached", None);
    };
    let mut languages = shaders.iter().map(|shader| shader.stage.unit(0).language);
    let differs = |other: &Language| other.es != first.es || (first.es && other.version != first.version);
    if let Some(other) = languages.find(differs).filter(|_| !first.vulkan) {
        faults.error(
            format!("a {} shader in {first} cannot be linked with a {} shader in {other}", first.stage, other.stage),
            None,
        );
    }
    let rules = [
        (
            has(Compute) && shaders.iter().any(|shader| shader.stage.kind != Compute),
            "a compute shader cannot be linked with other stages",
        ),
        (
            !has(Vertex) && (has(Geometry) || has(TessControl) || has(TessEvaluation)),
            "geometry and tessellation shaders need a vertex shader",
        ),
        (has(TessControl) && !has(TessEvaluation), "a tessellation control shader needs an evaluation shader"),
        (
            first.es && !first.vulkan && has(TessEvaluation) && !has(TessControl),
            "in GLSL ES, a tessellation evaluation shader needs a control shader",
        ),
        (
            first.es && !first.vulkan && !(has(Compute) || (has(Vertex) && has(Fragment))),
            "a GLSL ES program needs both a vertex and a fragment shader",
        ),
    ];
    if is_separable && first.vulkan {
        faults.error("a program in Vulkan's GLSL cannot be separable; link its stages together", None);
    }
    // A separable program may lack any stage, so only the first rule holds for it.
    rules
        .into_iter()
        .take(if is_separable { 1 } else { rules.len() })
        .filter(|rule| rule.0)
        .for_each(|rule| faults.error(rule.1, None));
}

/// One compiled stage for each type, in pipeline order.
pub(super) fn join(shaders: &[Arc<Compiled>], is_separable: bool, faults: &mut Faults) -> Option<Vec<Arc<Compiled>>> {
    let is_compute = shaders.iter().any(|shader| shader.stage.kind == ShaderType::Compute);
    let mut stages = Vec::new();
    for kind in ShaderType::ALL {
        let parts: Vec<&Arc<Compiled>> = shaders.iter().filter(|shader| shader.stage.kind == kind).collect();
        let compiled = match (parts.as_slice(), kind) {
            ([], ShaderType::Vertex | ShaderType::Fragment) if !is_compute && !is_separable => {
                default_stage(kind, &shaders[0], faults)?
            }
            ([], _) => continue,
            (&[only], _) => {
                faults.0.extend(only.stage.link_errors.iter().cloned());
                only.clone()
            }
            (several, _) => {
                let mut stage = Stage::new(kind, several.iter().map(|part| part.stage.shaders[0].clone()).collect());
                faults.0.append(&mut stage.link_errors);
                Arc::new(compile_stage(stage, several[0].target, &mut faults.0)?)
            }
        };
        check_complete(&compiled.stage, faults);
        stages.push(compiled);
    }
    faults.clean().map(|()| stages)
}

/// A stage in the dialect of the shader `beside` it.
pub(super) fn default_stage(kind: ShaderType, beside: &Compiled, faults: &mut Faults) -> Option<Arc<Compiled>> {
    let (text, dialect) = match (kind, beside.stage.is_vulkan()) {
        (ShaderType::Vertex, false) => (include_str!("../../shaders/stages/default.vert"), Dialect::Auto),
        (_, false) => (include_str!("../../shaders/stages/default.frag"), Dialect::Auto),
        (ShaderType::Vertex, true) => (include_str!("../../shaders/stages/default_vulkan.vert"), Dialect::Vulkan),
        (_, true) => (include_str!("../../shaders/stages/default_vulkan.frag"), Dialect::Vulkan),
    };
    let source = Source::new(text.as_bytes().into(), &[], Some(format!("the default {kind} shader").into()));
    let options = Arc::new(CompileOptions::default().with_dialect(dialect));
    let mut outcome = compile_shader(kind, source, &options, beside.target, Validation::Now);
    faults.0.append(&mut outcome.diagnostics);
    outcome.value.map(Arc::new)
}

fn check_complete(stage: &Stage, faults: &mut Faults) {
    let layout = stage.layout;
    let missing = match stage.kind {
        ShaderType::Geometry if layout.input.is_none() => Some("its input primitive, as in `layout(triangles) in;`"),
        ShaderType::Geometry if layout.output.is_none() => {
            Some("its output primitive, as in `layout(triangle_strip) out;`")
        }
        ShaderType::Geometry if layout.max_vertices.is_none() => Some("`layout(max_vertices = …) out;`"),
        ShaderType::TessControl if layout.patch_vertices.is_none() => Some("`layout(vertices = …) out;`"),
        ShaderType::TessEvaluation if layout.input.is_none() => Some("its domain, as in `layout(quads) in;`"),
        ShaderType::Compute if layout.local_size.is_none() => Some("`layout(local_size_x = …) in;`"),
        _ => None,
    };
    if let Some(what) = missing {
        faults.error(format!("the {} stage does not declare {what}", stage.kind), None);
    }
    let vertices = layout.patch_vertices.map(|count| (Storage::Output, count));
    let vertices = vertices.or(layout
        .input
        .filter(|_| stage.kind == ShaderType::Geometry)
        .map(|input| (Storage::Input, input.vertices())));
    if let Some((storage, count)) = vertices {
        for (_, global) in stage.with_storage(storage).filter(|(_, global)| global.variable.is_per_vertex(stage.kind)) {
            if global.variable.ty.as_array().and_then(|array| array.length) != Some(count) {
                faults.error(
                    format!("`{}` does not have one element for each of {count} vertices", global.variable.name),
                    stage.locate(global),
                );
            }
        }
    }
    for (shader, checked) in stage.shaders.iter().enumerate() {
        let streams = if layout.output == Some(Topology::Points) { 0..4 } else { 0..1 };
        if let Some(&(stream, span)) = checked.unit.streams.iter().find(|emitted| !streams.contains(&emitted.0)) {
            faults.error(
                format!("there is no stream {stream}: points have streams 0 to 3, and other outputs only 0"),
                stage.locate_span(shader, span),
            );
        }
    }
    for (_, block) in stage.with_storage(Storage::Buffer) {
        if let Some(open) =
            block.variable.ty.innermost().fields().iter().rev().skip(1).find(|field| field.ty.is_unsized_array())
        {
            faults.error(
                format!("`{}` needs an array size, since it is not the last member of its block", open.name),
                stage.locate_span(block.shader, open.span),
            );
        }
    }
    let written = |builtin| {
        stage
            .with_storage(Storage::Output)
            .map(|(_, global)| global)
            .find(|global| global.variable.written && global.variable.is(builtin))
    };
    let is_old = stage.shaders.iter().all(|shader| !shader.unit.language.since(140, 100));
    if stage.kind == ShaderType::Vertex
        && is_old
        && stage.link_errors.is_empty()
        && written(BuiltinVariable::Position).is_none()
    {
        faults.error("before GLSL 1.40, the vertex stage must write `gl_Position`", None);
    }
    for (first, second) in [
        (BuiltinVariable::ClipVertex, BuiltinVariable::ClipDistance),
        (BuiltinVariable::ClipVertex, BuiltinVariable::CullDistance),
        (BuiltinVariable::FragColor, BuiltinVariable::FragData),
    ] {
        if let (Some(_), Some(global)) = (written(first), written(second)) {
            faults.error(format!("a stage cannot write both `{first}` and `{second}`"), stage.locate(global));
        }
    }
    if let Some(global) = written(BuiltinVariable::ViewportIndex) {
        faults.warning(
            "wgpu has one viewport at a time: draw once for each, with `RenderState::viewport_index` set",
            stage.locate(global),
        );
    }
    if let Some(global) = written(BuiltinVariable::Layer) {
        faults.warning(
            "wgpu draws to one layer at a time: use `prepare_layered_draw`, or draw once for each with `RenderState::layer` set",
            stage.locate(global),
        );
    }
}
