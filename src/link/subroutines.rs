//! Lists each stage's subroutines. A subroutine uniform is a hidden `uint` in the stage's block, which holds the index of a
//! function.

use std::sync::Arc;

use super::{ActiveSubroutine, ActiveSubroutineUniform, Faults, StageSubroutines};
use crate::DiagnosticKind;
use crate::compile::Compiled;
use crate::glsl::types::Type;

/// The stride of a `uint` array in a stage's block.
const ELEMENT_BYTES: u32 = 16;

/// The name and length of each innermost array, which is how OpenGL lists an array of arrays.
fn rows(name: String, ty: &Type) -> Vec<(String, u32)> {
    match ty.as_array() {
        Some(array) if array.element.is_array() => {
            (0..array.length.unwrap_or(1)).flat_map(|index| rows(format!("{name}[{index}]"), &array.element)).collect()
        }
        Some(_) => vec![(name + "[0]", ty.flat_length())],
        None => vec![(name, 1)],
    }
}

pub(super) fn list(stages: &[Arc<Compiled>], faults: &mut Faults) -> Vec<StageSubroutines> {
    let of_stage = |compiled: &Arc<Compiled>| {
        let stage = &compiled.stage;
        // Each shader numbers its own functions and chooses only among them.
        if stage.shaders.iter().filter(|shader| !shader.unit.subroutines.functions.is_empty()).count() > 1 {
            let message = format!("the subroutines of the {} stage must all be defined in one shader", stage.kind);
            faults.add(DiagnosticKind::Unsupported, message, None);
        }
        let mut listed =
            StageSubroutines { stage: stage.kind, functions: Vec::new(), uniforms: Vec::new(), locations: 0 };
        for (shader, checked) in stage.shaders.iter().enumerate() {
            let declared = &checked.unit.subroutines;
            for function in &declared.functions {
                listed.functions.push(ActiveSubroutine { name: function.name.to_string(), index: function.index });
            }
            for uniform in &declared.uniforms {
                let Some(id) = stage.global_of(shader, uniform.variable) else { continue };
                if uniform.compatible.is_empty() {
                    continue;
                }
                let start = compiled.lowered.uniforms.members.get(&id).map(|member| member.0);
                let mut before = 0;
                for (name, size) in rows(uniform.name.to_string(), &stage[id].variable.ty) {
                    let (location, offset) = (uniform.location + before, start.map(|at| at + ELEMENT_BYTES * before));
                    let compatible = uniform.compatible.clone();
                    listed.uniforms.push(ActiveSubroutineUniform { name, size, location, compatible, offset });
                    listed.locations = listed.locations.max(location + size);
                    before += size;
                }
            }
        }
        listed
    };
    stages.iter().map(of_stage).filter(|listed| !listed.functions.is_empty() || !listed.uniforms.is_empty()).collect()
}

impl StageSubroutines {
    /// The uniform at a location, and the word of the stage's block that has its value if any code reads that.
    pub(crate) fn at_location(&self, location: u32) -> Option<(&ActiveSubroutineUniform, Option<usize>)> {
        let uniform = self
            .uniforms
            .iter()
            .find(|uniform| (uniform.location..uniform.location + uniform.size).contains(&location))?;
        Some((
            uniform,
            uniform.offset.map(|offset| (offset + ELEMENT_BYTES * (location - uniform.location)) as usize / 4),
        ))
    }
}
