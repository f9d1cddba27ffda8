//! What each expression of a stage does besides giving a value, which decides the order that it must run in.

use rustc_hash::FxHashSet;

use super::Stage;
use crate::glsl::builtins::Builtin;
use crate::glsl::tree::{Direction, ExprId, ExprKind, Parameter};

/// naga recurses through expressions, so a taller one is cut by a temporary.
const TALLEST: u8 = 16;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traits {
    /// It, or a part of it, writes something.
    pub has_effects: bool,
    /// It is a call that must become a statement of its own.
    pub is_effect: bool,
    /// It calls a function or reads a texture, so it should not run when GLSL would skip it.
    pub is_costly: bool,
    /// It is stored in a temporary to bound the depth of the text.
    pub is_cut: bool,
    height: u8,
}

pub(super) fn analyze(stage: &Stage) -> Vec<Vec<Traits>> {
    let mut all: Vec<Vec<Traits>> =
        stage.shaders.iter().map(|shader| vec![Traits::default(); shader.unit.expressions.len()]).collect();
    let mut impure = FxHashSet::default();
    let bodies = stage.functions.iter().filter_map(|&function| {
        let body = stage.function(function).body.as_ref()?;
        Some((function.shader, body.expressions, Some((function, body.discards))))
    });
    for (shader, run, owner) in bodies.chain(stage.initializers().map(|(shader, run)| (shader, run, None))) {
        let (unit, traits) = (stage.unit(shader), &mut all[shader]);
        let is_global = |id| unit.root_variable(id).is_some_and(|root| stage.global_of(shader, root).is_some());
        let mut writes_globals = false;
        for id in run.range().map(|index| ExprId(index as u32)) {
            // Whether a call writes anything, and whether what it writes outlives this function.
            let passes_out = |parameters: &[Parameter], arguments: &[ExprId]| {
                let outputs =
                    parameters.iter().zip(arguments).filter(|(parameter, _)| parameter.direction != Direction::In);
                outputs.fold((false, false), |(_, global), (_, &argument)| (true, global || is_global(argument)))
            };
            let ((writes, escapes), is_costly) = match unit[id].kind {
                ExprKind::Assign(_, target, _) | ExprKind::Step { target, .. } => ((true, is_global(target)), false),
                ExprKind::Call(callee, _) if impure.contains(&stage.definition(shader, callee)) => ((true, true), true),
                ExprKind::Call(callee, arguments) => {
                    (passes_out(&unit[callee].parameters, unit.arguments(arguments)), true)
                }
                ExprKind::Builtin(overload, _) if overload.function.has_side_effects() => ((true, true), true),
                ExprKind::Builtin(overload, start) => {
                    let arguments = unit.builtin_arguments(overload, start);
                    (passes_out(&overload.parameters, arguments), matches!(overload.function, Builtin::Texture(_)))
                }
                _ => ((false, false), false),
            };
            writes_globals |= escapes;
            let mut ours = Traits { has_effects: writes, is_effect: writes, is_costly, ..Traits::default() };
            unit.for_each_operand(id, |operand| {
                let theirs = traits[operand.0 as usize];
                ours.has_effects |= theirs.has_effects;
                ours.is_costly |= theirs.is_costly;
                ours.height = ours.height.max(theirs.height + 1);
            });
            if ours.height >= TALLEST {
                (ours.is_cut, ours.height) = (true, 0);
            }
            traits[id.0 as usize] = ours;
        }
        impure.extend(owner.filter(|&(_, discards)| discards || writes_globals).map(|(function, _)| function));
    }
    all
}
