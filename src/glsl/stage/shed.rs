//! A link needs the declarations of a shader, and seldom its code. So a large one sheds the code once it is printed,
//! which is a third of its memory. Whatever needs the code after all reads the source again.

use std::sync::Arc;

use super::{CheckedShader, Stage};
use crate::diagnostic::Report;
use crate::glsl::tree::{Expr, ExprId, ExprKind, Run, Unit};

impl CheckedShader {
    pub(super) fn with_code(self: Arc<Self>) -> Arc<Self> {
        if !self.has_shed_code {
            return self;
        }
        let (mut source, options) = (self.source.unread(), self.options.clone());
        let unit = crate::glsl::analyze(self.unit.language.stage, &mut source, &options, &mut Report::default());
        Arc::new(Self::new(unit.expect("the same source has passed before"), source, options))
    }
}

impl Stage {
    /// A shader with includes keeps its code, since those files can change.
    pub fn shed_code(&mut self) {
        let [only] = &mut self.shaders[..] else { return };
        let Some(shader) = Arc::get_mut(only).filter(|shader| shader.source.included.is_empty()) else { return };
        let Unit { expressions, arguments, values, variables, functions, .. } = &mut shader.unit;
        let old_expressions = std::mem::take(expressions);
        // The values stay where they are, since many variables can share one large constant.
        values.shrink_to_fit();
        // Link compares initializers, and gives a uniform the value of its own.
        let all = variables.iter_mut().chain(self.globals.iter_mut().map(|global| &mut global.variable));
        for (root, run) in all.filter_map(|variable| variable.initializer.as_mut()) {
            let old = &old_expressions[root.0 as usize];
            let kind = if let ExprKind::Constant(..) = old.kind { old.kind } else { ExprKind::Error };
            *root = ExprId(expressions.len() as u32);
            *run = Run { start: root.0, length: 1 };
            expressions.push(Expr { kind, ..old.clone() });
        }
        functions
            .iter_mut()
            .filter_map(|function| function.body.as_mut())
            .for_each(|body| body.statements = Vec::new());
        (*arguments, self.traits, shader.has_shed_code) = (Vec::new(), Vec::new(), true);
    }

    /// Gives `read` this stage with the code of its functions.
    pub fn with_code<T>(&self, read: impl FnOnce(&Self) -> T) -> T {
        match self.shaders.iter().any(|shader| shader.has_shed_code) {
            true => read(&Self::new(self.kind, self.shaders.clone())),
            false => read(self),
        }
    }
}
