//! Rules that need the whole shader: the stage itself, its outputs together, and recursion.

use super::Checker;
use crate::diagnostic::Span;
use crate::glsl::ShaderType;
use crate::glsl::builtins::BuiltinVariable;
use crate::glsl::builtins::variables::MAX_CLIP_DISTANCES;
use crate::glsl::call_graph::{self, Recursion};
use crate::glsl::language::gate;
use crate::glsl::tree::{ExprKind, FunctionId, Storage, Variable};

impl Checker<'_, '_> {
    pub(super) fn check_whole_shader(&mut self) {
        let stage = self.stage();
        let gate = match stage {
            ShaderType::Vertex | ShaderType::Fragment => gate::ALWAYS,
            ShaderType::TessControl | ShaderType::TessEvaluation => gate::TESSELLATION,
            ShaderType::Geometry => gate::GEOMETRY,
            ShaderType::Compute => gate::COMPUTE,
        };
        self.require(gate, Span::default(), format_args!("{stage} shaders"));
        if stage == ShaderType::Fragment {
            self.check_color_outputs();
        }
        self.check_distances();
        if self.language.vulkan {
            self.check_vulkan_locations();
            if stage == ShaderType::Compute {
                self.settle_work_group_size();
            }
        }
        self.define_medians();
        self.finish_subroutines();
        self.check_recursion();
    }

    fn check_distances(&mut self) {
        let find = |builtin| self.unit.variables.iter().find(|variable| variable.is(builtin));
        let Some((cull, clip)) = find(BuiltinVariable::CullDistance).zip(find(BuiltinVariable::ClipDistance)) else {
            return;
        };
        let length =
            |array: &Variable| array.ty.as_array().and_then(|ty| ty.length).unwrap_or(array.implied_length(None));
        self.forbid(
            length(cull).saturating_add(length(clip)) > MAX_CLIP_DISTANCES,
            cull.span,
            format_args!("`gl_ClipDistance` and `gl_CullDistance` have at most {MAX_CLIP_DISTANCES} elements together"),
        );
    }

    fn check_color_outputs(&mut self) {
        let outputs: Vec<Variable> =
            self.unit.variables.iter().filter(|variable| variable.storage == Storage::Output).cloned().collect();
        let written = |builtin| outputs.iter().find(|output| output.written && output.is(builtin));
        let own = outputs.iter().find(|output| output.written && !output.is_builtin());
        if let [first, second, ..] = [written(BuiltinVariable::FragColor), written(BuiltinVariable::FragData), own]
            .into_iter()
            .flatten()
            .collect::<Vec<_>>()[..]
        {
            self.error(second.span, format!("a shader cannot write both `{}` and `{}`", first.name, second.name));
        }
        let own: Vec<&Variable> = outputs.iter().filter(|output| !output.is_builtin()).collect();
        if let Some(loose) = own.iter().find(|output| output.qualifiers.location.is_none()) {
            self.forbid(
                self.language.es && own.len() > 1,
                loose.span,
                "in GLSL ES, each of several outputs needs `layout(location = …)`",
            );
        }
    }

    fn check_recursion(&mut self) {
        let unit = &self.unit;
        let callees = |function: FunctionId| {
            let expressions = unit[function].body.iter().flat_map(|body| &unit.expressions[body.expressions.range()]);
            expressions
                .filter_map(|expr| if let ExprKind::Call(callee, _) = expr.kind { Some(callee) } else { None })
                .collect()
        };
        if let Err(Recursion(function)) =
            call_graph::callees_first((0..unit.functions.len() as u32).map(FunctionId), callees)
        {
            let (name, span) = (unit[function].name.clone(), unit[function].span);
            self.error(span, format!("`{name}` calls itself, directly or through others, and GLSL has no recursion"));
        }
    }
}
