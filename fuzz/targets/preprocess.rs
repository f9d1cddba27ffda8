//! The preprocessor alone: the closing `#error`, or the group that hides it, stops the compile there.
#![no_main]

use glshade::{CompileOptions, Context, IncludeResolver, IncludedFile, ShaderType};

/// Every include gives the input again.
#[derive(Debug)]
struct Echo(Vec<u8>);

impl IncludeResolver for Echo {
    fn resolve(&self, path: &str, _: Option<&str>) -> std::io::Result<IncludedFile> {
        Ok(IncludedFile::new(path, self.0.clone()))
    }
}

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let gl = Context::without_device();
    gl.set_compile_options(CompileOptions::default().with_includes(Echo(source.to_vec())));
    let shader = gl.create_shader(ShaderType::Fragment).unwrap();
    gl.shader_source_strings(shader, &[source, b"\n\n#error\n"]).unwrap();
    gl.compile_shader(shader).unwrap();
    assert!(!gl.get_shader_compile_status(shader).unwrap());
    gl.get_shader_diagnostics(shader).unwrap().iter().for_each(|diagnostic| drop(diagnostic.excerpt()));
});
