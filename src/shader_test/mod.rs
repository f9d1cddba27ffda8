//! Shader tests in piglit's format, for `cargo test` and for `glshade test`.
//!
//! ```
//! let context = glshade::Context::headless()?;
//! glshade::shader_test::run(&context, "red", "
//!     [fragment shader]
//!     void main() { gl_FragColor = vec4(1.0, 0.0, 0.0, 1.0); }
//!     [test]
//!     draw rect -1 -1 2 2
//!     probe all rgba 1 0 0 1
//! ").assert_passed();
//! # Ok::<(), glshade::Error>(())
//! ```

mod buffers;
mod draws;
mod feedback;
mod frame;
mod framebuffers;
mod numbers;
mod probes;
mod program_objects;
mod programs;
mod runner;
mod script;
mod textures;
mod uniforms;
mod vertex_data;
mod words;

pub use self::frame::{Difference, Frame};
use self::script::Script;
use crate::{Context, Diagnostic, DiagnosticKind, LinkedProgram};

/// How a shader test ended.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Outcome {
    /// Errors and warnings, with the lines of the test's own text. The test passed if none is an error.
    pub diagnostics: Vec<Diagnostic>,
    /// The picture at the first probe that failed.
    pub frame: Option<Frame>,
    /// The test's program, if it linked and needs no stage of another.
    pub program: Option<LinkedProgram>,
}

impl Outcome {
    /// Whether the shaders compiled, the link ended as the test says, and every probe matched.
    pub fn passed(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// # Panics
    ///
    /// Unless the test passed, with its diagnostics as the message.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(
            self.passed(),
            "{}",
            self.diagnostics.iter().map(|diagnostic| diagnostic.excerpt() + "\n").collect::<String>()
        );
    }
}

/// Runs a test in a new context of `context`'s share group. `name` labels it in diagnostics.
///
/// It waits for the GPU, so in the browser the test fails; use [`run_async`] there.
pub fn run(context: &Context, name: &str, text: impl AsRef<[u8]>) -> Outcome {
    if context.gpu().is_ok_and(|gpu| gpu.is_browser()) {
        let refusal =
            Diagnostic::error(DiagnosticKind::Unsupported, "a browser cannot wait for the GPU; use `run_async`");
        return Outcome { diagnostics: vec![refusal], ..Outcome::default() };
    }
    pollster::block_on(run_async(context, name, text))
}

/// [`run`] in a form that also works in the browser, where whatever the browser refuses fails the test.
pub async fn run_async(context: &Context, name: &str, text: impl AsRef<[u8]>) -> Outcome {
    let text = String::from_utf8_lossy(text.as_ref());
    let mut outcome = Outcome::default();
    let result = match Script::parse(name, &text) {
        Ok(script) => runner::run(&context.share(), &script, &mut outcome).await,
        Err(failure) => Err(failure),
    };
    outcome.diagnostics.extend(result.err().map(|failure| *failure));
    outcome
}
