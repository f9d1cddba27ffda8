//! Which uniforms a sampler, texture or image expression can be, through any number of calls.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{GlobalId, Stage};
use crate::glsl::tree::{ExprId, ExprKind, VariableId};
use crate::glsl::types::{Holds, Opaque, Texture, Type};

pub(super) fn opaque_sources(stage: &Stage) -> FxHashMap<(usize, VariableId), Vec<GlobalId>> {
    let mut sources: FxHashMap<(usize, VariableId), Vec<GlobalId>> = FxHashMap::default();
    for (shader, run) in stage.live_runs().into_iter().rev() {
        let unit = stage.unit(shader);
        for expr in &unit.expressions[run.range()] {
            let ExprKind::Call(callee, arguments) = expr.kind else { continue };
            let callee = stage.definition(shader, callee);
            let parameters = stage.function(callee).body.iter().flat_map(|body| &body.parameters);
            for (&argument, &parameter) in unit.arguments(arguments).iter().zip(parameters) {
                let Some(root) = unit.root_variable(argument).filter(|_| unit[argument].ty.holds(Holds::OPAQUE)) else {
                    continue;
                };
                let given = match stage.global_of(shader, root) {
                    Some(global) => vec![global],
                    None => sources.get(&(shader, root)).cloned().unwrap_or_default(),
                };
                let known = sources.entry((callee.shader, parameter)).or_default();
                known.extend(given);
                known.sort_unstable();
                known.dedup();
            }
        }
    }
    sources
}

impl Stage {
    /// `None` if the expression starts from no variable, and so can be any.
    pub fn opaque_globals(&self, shader: usize, id: ExprId) -> Option<Vec<GlobalId>> {
        let root = self.unit(shader).root_variable(id)?;
        let passed = || self.opaque_sources.get(&(shader, root)).cloned().unwrap_or_default();
        Some(self.global_of(shader, root).map_or_else(passed, |global| vec![global]))
    }

    /// The separate textures that a shadow constructor is given.
    pub fn compared_textures(&self) -> FxHashSet<GlobalId> {
        let mut compared = FxHashSet::default();
        for (shader, run) in self.live_runs() {
            let unit = self.unit(shader);
            for expr in &unit.expressions[run.range()] {
                if let (ExprKind::Construct(parts), Type::Opaque(Opaque::Sampler(Texture { shadow: true, .. }))) =
                    (expr.kind, &expr.ty)
                {
                    compared.extend(self.opaque_globals(shader, unit.arguments(parts)[0]).into_iter().flatten());
                }
            }
        }
        compared
    }
}
