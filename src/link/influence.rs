//! Whether a variable can affect what a stage does. Drivers judge a read of an unwritten varying only after they have
//! removed dead code, and old shaders rely on that.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::glsl::stage::{GlobalId, Stage};
use crate::glsl::tree::{ExprId, ExprKind, Statement, Storage, VariableId};

/// The values that statements store in local variables, and the variable of each.
fn collect_stores(stage: &Stage, shader: usize, statements: &[Statement], stores: &mut Vec<(ExprId, VariableId)>) {
    let unit = stage.unit(shader);
    for statement in statements {
        match statement {
            &Statement::Declare(variable, Some(value)) => stores.push((value, variable)),
            &Statement::Evaluate(id) => {
                if let ExprKind::Assign(_, target, _) = unit[id].kind {
                    let local = unit.root_variable(target).filter(|&root| unit[root].storage == Storage::Local);
                    stores.extend(local.map(|local| (id, local)));
                }
            }
            Statement::If(chain) => {
                let bodies = chain.arms.iter().map(|arm| &arm.1).chain([&chain.otherwise]);
                bodies.for_each(|body| collect_stores(stage, shader, body, stores));
            }
            Statement::Loop(repeated) => collect_stores(stage, shader, &repeated.body, stores),
            _ => {}
        }
    }
}

impl Stage {
    /// False if the global is only ever read into local variables that nothing else depends on.
    pub fn depends_on(&self, global: GlobalId) -> bool {
        let in_initializers = self.initializers().map(|(shader, run)| (shader, run, None));
        let in_functions = self.functions.iter().filter_map(|&function| {
            let body = self.function(function).body.as_ref()?;
            Some((function.shader, body.expressions, Some(body)))
        });
        in_initializers.chain(in_functions).any(|(shader, run, body)| {
            let (unit, mut stores) = (self.unit(shader), Vec::new());
            collect_stores(self, shader, body.map_or(&[], |body| &body.statements), &mut stores);
            stores.retain(|store| body.is_some_and(|body| !body.parameters.contains(&store.1)));
            // For each local, the variables that flow into it. `None` stands for all that can be observed.
            let mut sources: FxHashMap<Option<VariableId>, Vec<VariableId>> = FxHashMap::default();
            let mut sinks: FxHashMap<ExprId, VariableId> = stores.into_iter().collect();
            for id in run.range().rev().map(|index| ExprId(index as u32)) {
                let is_effect = self.traits[shader][id.0 as usize].is_effect;
                let sink = sinks.get(&id).copied().filter(|&sink| match unit[id].kind {
                    ExprKind::Assign(_, target, _) => unit.root_variable(target) == Some(sink),
                    _ => !is_effect,
                });
                match unit[id].kind {
                    ExprKind::Variable(variable) => sources.entry(sink).or_default().push(variable),
                    _ => unit.for_each_operand(id, |operand| sinks.extend(sink.map(|sink| (operand, sink)))),
                }
            }
            let (mut pending, mut needed) = (vec![None], FxHashSet::default());
            while let Some(sink) = pending.pop() {
                let new = sources.remove(&sink).unwrap_or_default().into_iter().filter(|&source| needed.insert(source));
                pending.extend(new.map(Some));
            }
            needed.into_iter().any(|variable| self.global_of(shader, variable) == Some(global))
        })
    }
}
