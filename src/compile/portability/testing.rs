//! Shows what a pass does to a small shader.

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Module, ShaderStage};

use super::Pass;

/// The stage is told by what the shader mentions.
pub(super) fn parse(glsl: &str) -> Module {
    let stage = match () {
        () if glsl.contains("local_size") => ShaderStage::Compute,
        () if glsl.contains("gl_Position") => ShaderStage::Vertex,
        () => ShaderStage::Fragment,
    };
    let mut module =
        naga::front::glsl::Frontend::default().parse(&stage.into(), &format!("#version 450\n{glsl}")).unwrap();
    // As in every module that glshade makes, a barrier does not involve subgroups.
    super::ir::edit_functions(&mut module, |_, function| {
        super::ir::edit_statements(&mut function.body, &mut |statement| {
            if let naga::Statement::ControlBarrier(scope) = statement {
                *scope = naga::Barrier::WORK_GROUP;
            }
        });
    });
    module
}

pub(super) fn validate(module: &Module) -> naga::valid::ModuleInfo {
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).unwrap()
}

fn wgsl(module: &Module) -> String {
    naga::back::wgsl::write_string(module, &validate(module), naga::back::wgsl::WriterFlags::empty()).unwrap()
}

/// The module as WGSL before and after the pass, which must keep it valid.
pub(super) fn before_and_after(pass: Pass, mut module: Module) -> String {
    let before = wgsl(&module);
    pass(&mut module);
    format!("// BEFORE\n{before}\n// AFTER\n{}", wgsl(&module))
}

#[track_caller]
pub(super) fn assert_unchanged(pass: Pass, glsl: &str) {
    let mut module = parse(glsl);
    let before = wgsl(&module);
    pass(&mut module);
    assert_eq!(wgsl(&module), before);
}

/// Compares with the snapshot that is named after the test.
macro_rules! assert_snapshot {
    ($text:expr) => {
        insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!($text)
        })
    };
}
pub(super) use assert_snapshot;
