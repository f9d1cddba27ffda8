//! From the editor's text to a scene, its messages and its WGSL.

use glshade::{Diagnostic, Shader, ShaderInterface, ShaderType};
use wasm_bindgen::prelude::*;

use crate::Scene;

const BEFORE_SHADERTOY: &str = include_str!("../../../shaders/stages/shadertoy_before.glsl");
const AFTER_SHADERTOY: &str = include_str!("../../../shaders/stages/shadertoy_after.glsl");

/// The text of one stage, which is named by its file suffix.
#[wasm_bindgen]
pub struct Source {
    stage: String,
    text: String,
}

#[wasm_bindgen]
impl Source {
    #[wasm_bindgen(constructor)]
    pub fn new(stage: String, text: String) -> Self {
        Self { stage, text }
    }
}

impl Source {
    /// The source strings, and which of them is the user's. Each has its own line numbers.
    fn strings(&self) -> (Vec<&str>, u32) {
        if self.text.contains("mainImage") && !self.text.contains("#version") && !self.text.contains("void main(") {
            (vec![BEFORE_SHADERTOY, &self.text, AFTER_SHADERTOY], 1)
        } else {
            (vec![&self.text], 0)
        }
    }
}

#[wasm_bindgen(getter_with_clone)]
#[derive(Clone)]
pub struct Message {
    pub severity: String,
    pub text: String,
    /// `None`, with line 0, for a message about the whole program.
    pub stage: Option<String>,
    pub line: u32,
    pub column: u32,
    pub length: usize,
}

impl Message {
    fn new(diagnostic: &Diagnostic, sources: &[Source]) -> Self {
        let place = diagnostic.location.as_ref().and_then(|location| {
            let source = sources.iter().find(|source| location.label.as_deref() == Some(&source.stage))?;
            (location.string == source.strings().1).then_some((source, location))
        });
        let notes = diagnostic.notes.iter().map(|note| format!("; {}", note.message));
        Self {
            severity: diagnostic.severity.as_str().to_owned(),
            text: std::iter::once(diagnostic.message.clone()).chain(notes).collect(),
            stage: place.map(|(source, _)| source.stage.clone()),
            line: place.map_or(0, |(_, location)| location.line),
            column: place.map_or(0, |(_, location)| location.column),
            length: place.map_or(0, |(_, location)| location.bytes.len()),
        }
    }
}

#[wasm_bindgen]
pub struct Build {
    scene: Option<Scene>,
    #[wasm_bindgen(getter_with_clone)]
    pub messages: Vec<Message>,
}

impl Build {
    pub(crate) async fn new(scene: Scene, sources: Vec<Source>) -> Result<Self, JsError> {
        let (gl, program, mut diagnostics) = (&scene.gl, scene.program, Vec::new());
        for source in &sources {
            let kind = ShaderType::from_path(format!("main.{}", source.stage));
            let shader =
                scene.add(kind.ok_or_else(|| JsError::new("this is no stage"))?, &source.stage, &source.strings().0)?;
            diagnostics.extend(gl.get_shader_diagnostics(shader)?);
            if sources.len() == 1
                && let Ok(fragment) = gl.shader_interface(shader)
            {
                scene.add(ShaderType::Vertex, "", &[&screen_shader(&fragment)])?;
            }
        }
        if !diagnostics.iter().any(Diagnostic::is_error) {
            gl.link_program_async(program).await?;
            diagnostics.extend(gl.get_program_diagnostics(program)?);
        }
        let messages = diagnostics.iter().map(|diagnostic| Message::new(diagnostic, &sources)).collect();
        Ok(Self { scene: gl.get_program_link_status(program)?.then_some(scene), messages })
    }
}

#[wasm_bindgen]
impl Build {
    /// The scene, if the program linked. This frees the build.
    #[wasm_bindgen(js_name = intoScene)]
    pub fn into_scene(self) -> Option<Scene> {
        self.scene
    }
}

/// The vertex shader for a fragment shader that comes alone. It gives each `vec2` input the place in the picture.
fn screen_shader(fragment: &ShaderInterface) -> String {
    let profile = if fragment.es && fragment.version > 100 { "es" } else { "" };
    let (input, output) = if fragment.version >= 130 { ("in", "out") } else { ("attribute", "varying") };
    let mut head = format!("#version {} {profile}\n{input} vec2 screen_corner;\n", fragment.version);
    let mut body = "gl_Position = vec4(screen_corner, 0.0, 1.0);".to_owned();
    for variable in fragment.inputs.iter().filter(|variable| !variable.name.starts_with("gl_")) {
        if variable.ty.as_ref().is_some_and(|ty| ty.to_string() == "vec2") && variable.size.is_none() {
            head += &format!("{} {output} vec2 {};\n", variable.qualifiers, variable.name);
            body += &format!("{} = screen_corner * 0.5 + 0.5;", variable.name);
        }
    }
    format!("{head}void main() {{ {body} }}")
}

impl Scene {
    fn add(&self, kind: ShaderType, label: &str, strings: &[&str]) -> glshade::Result<Shader> {
        let shader = self.gl.create_shader(kind)?;
        self.gl.attach_shader(self.program, shader)?;
        self.gl.delete_shader(shader)?;
        self.gl.shader_label(shader, label)?;
        self.gl.shader_source_strings(shader, strings)?;
        self.gl.compile_shader(shader).map(|()| shader)
    }
}

#[wasm_bindgen]
impl Scene {
    /// The text that the browser was given for each stage.
    pub fn wgsl(&self) -> Result<String, JsError> {
        let linked = self.gl.linked_program(self.program)?;
        let modules = linked.stages().into_iter().filter_map(|stage| Some((stage, linked.naga_module(stage)?)));
        modules
            .rev()
            .map(|(stage, module)| Ok(format!("// {stage} stage\n{}\n", glshade::write_wgsl(module)?)))
            .collect()
    }
}
