//! The text that a browser gets.

use naga::back::wgsl::{WriterFlags, write_string};
use naga::compact::{KeepUnused, compact};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Binding, BuiltIn, Expression, Literal, Module};

use super::ir::functions;

pub(crate) fn write_wgsl(mut module: Module) -> Result<String, String> {
    let validate = |module: &Module| {
        Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(|error| {
            let causes =
                std::iter::successors(Some(error.as_inner() as &dyn std::error::Error), |cause| cause.source());
            causes.map(ToString::to_string).collect::<Vec<_>>().join(": ")
        })
    };
    // The passes and the compaction both take a valid module for granted.
    validate(&module)?;
    super::adapt(&mut module, wgpu::Backend::BrowserWebGpu);
    // A browser refuses a value for an override that is not declared, so unused ones stay.
    let unused = if module.overrides.is_empty() { KeepUnused::No } else { KeepUnused::Yes };
    compact(&mut module, unused);
    // `@coherent` and `@volatile` are naga's own. No browser has them, so there the compile has warned.
    module.global_variables.iter_mut().for_each(|(_, global)| global.memory_decorations = Default::default());
    let text = write_string(&module, &validate(&module)?, WriterFlags::empty()).map_err(|error| error.to_string())?;

    // GLSL lets a shader sample, take derivatives and use its subgroup under any control flow.
    let mut head = "diagnostic(off, derivative_uniformity);\n".to_owned();
    if uses_subgroups(&module) {
        head += "enable subgroups;\ndiagnostic(off, subgroup_uniformity);\n";
    }
    // naga writes the shortest digits that round to the largest float. They are a little above it, which Tint refuses.
    let text = text.replace(&format!("{}f", f32::MAX), "0x1.fffffep+127f");
    Ok(head + &with_overridden_size(&module, text)?)
}

fn uses_subgroups(module: &Module) -> bool {
    use BuiltIn::{NumSubgroups, SubgroupId, SubgroupInvocationId, SubgroupSize};
    functions(module).any(|function| {
        let mut bindings = function.arguments.iter().filter_map(|argument| argument.binding.as_ref());
        let mut expressions = function.expressions.iter().map(|(_, expression)| expression);
        bindings
            .any(|it| matches!(it, Binding::BuiltIn(NumSubgroups | SubgroupId | SubgroupInvocationId | SubgroupSize)))
            || expressions
                .any(|it| matches!(it, Expression::SubgroupBallotResult | Expression::SubgroupOperationResult { .. }))
    })
}

/// naga writes the work group's size as numbers even where overrides give it.
fn with_overridden_size(module: &Module, text: String) -> Result<String, String> {
    let [entry] = &module.entry_points[..] else { return Ok(text) };
    let Some(overrides) = entry.workgroup_size_overrides else { return Ok(text) };
    // The writer chooses the names, and declares the overrides in order.
    let declared = text.lines().filter_map(|line| line.split_once("override ")?.1.split_once(':'));
    let names: Vec<&str> = declared.map(|(name, _)| name).collect();
    let side = |(size, given): (u32, Option<_>)| match given.map(|given| &module.global_expressions[given]) {
        None => Some(size.to_string()),
        Some(Expression::Override(handle)) => Some(format!("u32({})", names.get(handle.index())?)),
        Some(Expression::Literal(Literal::U32(size))) => Some(size.to_string()),
        Some(_) => None,
    };
    let sides: Option<Vec<_>> = entry.workgroup_size.into_iter().zip(overrides).map(side).collect();
    let sides = sides.ok_or("the work group's size is computed from overrides")?.join(", ");
    let [x, y, z] = entry.workgroup_size;
    Ok(text.replace(&format!("@workgroup_size({x}, {y}, {z})"), &format!("@workgroup_size({sides})")))
}

#[cfg(test)]
mod tests {
    use super::super::testing::*;
    use super::write_wgsl;

    #[test]
    fn writes_the_largest_float_exactly() {
        let glsl = "layout(location = 0) out float o; void main() { o = max(o, -3.402823466e38); }";
        assert_snapshot!(write_wgsl(parse(glsl)).unwrap());
    }

    #[test]
    fn keeps_overrides_and_enables_subgroups() {
        let source = "@id(3) override unused = 1.0; @id(7) override width2 = 4u;
            @compute @workgroup_size(width2, 2) fn main(@builtin(subgroup_size) size: u32) {}";
        assert_snapshot!(write_wgsl(naga::front::wgsl::parse_str(source).unwrap()).unwrap());
    }
}
