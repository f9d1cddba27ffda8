//! The whole compile and link. An `internal` error is a finding, as a panic is.
#![no_main]

use glshade::{Context, DiagnosticKind, Error, ShaderType};

libfuzzer_sys::fuzz_target!(|source: &[u8]| {
    let mentions = |word: &[u8]| source.windows(word.len()).any(|window| window == word);
    let stages = [
        (&b"local_size"[..], ShaderType::Compute),
        (b"EmitVertex", ShaderType::Geometry),
        (b"gl_TessCoord", ShaderType::TessEvaluation),
        (b"gl_TessLevel", ShaderType::TessControl),
        (b"gl_Position", ShaderType::Vertex),
    ];
    let kind = stages.into_iter().find(|stage| mentions(stage.0)).map_or(ShaderType::Fragment, |stage| stage.1);
    if let Err(Error::Build(diagnostics)) = Context::without_device().build_program(&[(kind, source)]) {
        assert!(diagnostics.iter().all(|diagnostic| diagnostic.kind != DiagnosticKind::Internal), "{diagnostics:?}");
    }
});
