//! The library's calls that `library.test.js` makes in the page.

mod scene;

use std::sync::{Arc, Mutex};

use glshade::{Context, Diagnostic, Offscreen, Program, ShaderType, Target, shader_test};
use wasm_bindgen::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = console, js_name = error)]
    fn log_error(text: &str);
}

#[wasm_bindgen]
pub struct Library {
    gl: Context,
    /// What has reached the host's handler.
    uncaptured: Arc<Mutex<Vec<String>>>,
}

#[wasm_bindgen]
impl Library {
    pub async fn open() -> Result<Self, JsError> {
        std::panic::set_hook(Box::new(|panic| log_error(&panic.to_string())));
        Ok(Self::on(Context::headless_async().await?))
    }

    /// With no optional feature, and WebGPU's default limits.
    pub async fn open_plain() -> Result<Self, JsError> {
        let adapter = wgpu::Instance::default().request_adapter(&Default::default()).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;
        Ok(Self::on(Context::new(&device, &queue)))
    }

    fn on(gl: Context) -> Self {
        let uncaptured = Arc::<Mutex<Vec<String>>>::default();
        let errors = uncaptured.clone();
        gl.device().unwrap().on_uncaptured_error(Arc::new(move |error| errors.lock().unwrap().push(error.to_string())));
        Self { gl, uncaptured }
    }

    pub fn take_uncaptured(&self) -> Vec<String> {
        std::mem::take(&mut self.uncaptured.lock().unwrap())
    }

    pub async fn draw(
        &self,
        names: Vec<String>,
        texts: Vec<String>,
        mode: &str,
        vertices: u32,
    ) -> Result<Vec<u8>, JsError> {
        Ok(scene::draw(&self.gl, &names.into_iter().zip(texts).collect::<Vec<_>>(), mode, vertices).await?)
    }

    /// The kind and the message of each of the test's errors.
    pub async fn shader_test(&self, text: &str) -> Vec<String> {
        errors(shader_test::run_async(&self.gl, "", text).await.diagnostics)
    }

    /// Links a fragment shader, and gives the link status and the info log.
    pub async fn link(&self, source: &str, confirmed: bool) -> Result<String, JsError> {
        let (gl, program) = (&self.gl, self.compile(source)?);
        if confirmed { gl.link_program_async(program).await } else { gl.link_program(program) }?;
        Ok(format!("{} {}", gl.get_program_link_status(program)?, gl.get_program_info_log(program)?))
    }

    fn compile(&self, source: &str) -> glshade::Result<Program> {
        let (program, shader) = (self.gl.create_program()?, self.gl.create_shader(ShaderType::Fragment)?);
        self.gl.shader_source(shader, source)?;
        self.gl.compile_shader(shader)?;
        self.gl.attach_shader(program, shader).map(|()| program)
    }

    /// What the calls that would have to block say instead.
    pub fn blocking_calls(&self) -> Result<Vec<String>, JsError> {
        let target = Offscreen::new(&self.gl, Target::texture(1, 1))?;
        let refusals = [Context::headless().err(), target.read_pixels().err()].into_iter().flatten();
        let test = errors(shader_test::run(&self.gl, "", "[test]\nclear").diagnostics);
        Ok(refusals.map(|error| error.to_string()).chain(test).collect())
    }

    /// Reads a buffer that does not allow it.
    pub async fn read_unreadable(&self) -> Result<Vec<u8>, JsError> {
        let usage = wgpu::BufferUsages::STORAGE;
        let descriptor = wgpu::BufferDescriptor { label: None, size: 4, usage, mapped_at_creation: false };
        Ok(self.gl.read_buffer_async(&self.gl.device().unwrap().create_buffer(&descriptor)).await?)
    }
}

fn errors(diagnostics: Vec<Diagnostic>) -> Vec<String> {
    diagnostics
        .into_iter()
        .filter(Diagnostic::is_error)
        .map(|error| format!("{}: {}", error.kind.as_str(), error.message))
        .collect()
}
