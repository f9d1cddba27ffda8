//! WGSL has no point size: a point is one pixel, as on Direct3D. So a vertex stage does not return one.

use naga::{Binding, BuiltIn, Expression, Module, Span, TypeInner};

pub(super) fn run(module: &mut Module) {
    for entry in &mut module.entry_points {
        let Some(result) = &mut entry.function.result else { continue };
        let (old, mut outputs) = (result.ty, module.types[result.ty].clone());
        let TypeInner::Struct { members, .. } = &mut outputs.inner else { continue };
        let point_size = Some(Binding::BuiltIn(BuiltIn::PointSize));
        let Some(index) = members.iter().position(|member| member.binding == point_size) else { continue };
        members.remove(index);
        result.ty = module.types.insert(outputs, Span::UNDEFINED);
        for (_, expression) in entry.function.expressions.iter_mut() {
            if let Expression::Compose { ty, components } = expression
                && *ty == old
            {
                *ty = result.ty;
                components.remove(index);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::super::write_wgsl;

    /// With a point size there is no WGSL of the module before the pass.
    #[test]
    fn returns_only_the_position() {
        let module = parse("void main() { gl_PointSize = 2.0; gl_Position = vec4(1.0); }");
        assert_snapshot!(write_wgsl(module).unwrap());
    }
}
