//! Where a draw has no blending and no depth test, lavapipe compiles its fragment shader twice: once for any block of
//! pixels, and once for blocks that are wholly covered. The second saves a few instructions for each pixel and doubles
//! the wait for the first frame. A shader that may discard is compiled once, so this adds a `discard` that never happens.

use naga::{Module, ShaderStage, Statement};

use super::sizes::{array_types, sizes};
use super::{hidden_false, start_with};
use crate::compile::ir::{functions, when};

/// In a smaller shader, the few instructions are more than a twentieth of the work.
const LARGE_SHADER: usize = 100;
/// What a store to an array costs LLVM, roughly.
const EXPRESSIONS_PER_STORE: usize = 4;

pub(super) fn run(module: &mut Module) {
    if module.entry_points[0].stage == ShaderStage::Fragment && size(module) >= LARGE_SHADER {
        start_with(module, |expressions, number, one| {
            when(hidden_false(expressions, number, one), vec![Statement::Kill])
        });
    }
}

/// Its expressions, and the stores with which naga starts its arrays.
fn size(module: &Module) -> usize {
    let sizes = sizes(module);
    let stores = array_types(module).map(|ty| (sizes[ty.index()] as usize).saturating_mul(EXPRESSIONS_PER_STORE));
    functions(module).map(|function| function.expressions.len()).chain(stores).fold(0, usize::saturating_add)
}

#[cfg(test)]
mod tests {
    use super::super::super::testing::*;
    use super::run;

    fn with_array(length: u32, output: &str) -> String {
        format!("layout(location = 0) out vec4 o; void main() {{ vec4 a[{length}]; {output} = a[int(o.x)]; }}")
    }

    #[test]
    fn adds_a_discard_to_a_large_shader() {
        assert_snapshot!(before_and_after(run, parse(&with_array(100, "o"))));
    }

    #[test]
    fn leaves_a_small_shader_and_other_stages() {
        assert_unchanged(run, &with_array(2, "o"));
        assert_unchanged(run, &with_array(100, "gl_Position"));
    }
}
