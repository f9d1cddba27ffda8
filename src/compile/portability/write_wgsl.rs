//! The text that a browser gets.

use naga::back::wgsl::{WriterFlags, write_string};
use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Expression, Module};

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
    naga::compact::compact(&mut module, naga::compact::KeepUnused::No);
    super::adapt(&mut module, wgpu::Backend::BrowserWebGpu);
    // `@coherent` and `@volatile` are naga's own. No browser has them, so there the compile has warned.
    module.global_variables.iter_mut().for_each(|(_, global)| global.memory_decorations = Default::default());
    let text = write_string(&module, &validate(&module)?, WriterFlags::empty()).map_err(|error| error.to_string())?;

    // GLSL lets a shader sample, take derivatives and use its subgroup under any control flow.
    let mut head = "diagnostic(off, derivative_uniformity);\n".to_owned();
    let mut expressions = functions(&module).flat_map(|function| function.expressions.iter());
    if expressions
        .any(|(_, it)| matches!(it, Expression::SubgroupBallotResult | Expression::SubgroupOperationResult { .. }))
    {
        head += "diagnostic(off, subgroup_uniformity);\n";
    }
    // naga writes the shortest digits that round to the largest float. They are a little above it, which Tint refuses.
    Ok(head + &text.replace(&format!("{}f", f32::MAX), "0x1.fffffep+127f"))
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
}
