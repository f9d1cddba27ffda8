//! Builds a test's program, and runs its commands in order.

use rustc_hash::FxHashMap;
use wgpu::TextureViewDimension;

use super::Outcome;
use super::script::{Line, Script, ShaderSection};
use super::textures::Unit;
use super::vertex_data::VertexData;
use super::words::{Failure, Step, Words};
use crate::{Context, Diagnostic, Dialect, LinkedProgram, Offscreen, Program, Reflection, RenderState, Result, Target};

pub(super) struct Runner<'r> {
    pub context: &'r Context,

    pub queue: &'r wgpu::Queue,
    pub program: Program,
    pub linked: Option<LinkedProgram>,
    pub state: RenderState,
    /// What is drawn to and probed.
    pub target: wgpu::TextureView,
    /// The colour attachments after the first.
    pub more_targets: Vec<wgpu::TextureView>,
    pub depth: wgpu::TextureView,
    /// The target's pixels, until the next command that may change them.
    pub pixels: Option<Vec<u8>>,
    pub clear_color: [f32; 4],
    pub clear_depth: f32,
    pub tolerance: [f32; 4],
    pub vertex_data: Option<VertexData>,
    pub units: FxHashMap<(u32, TextureViewDimension), Unit>,
    pub active_unit: u32,
    pub uniform_buffers: Vec<wgpu::Buffer>,
    pub block_array_index: u32,
    pub storage_buffers: FxHashMap<u32, wgpu::Buffer>,
    pub counter_buffers: FxHashMap<u32, wgpu::Buffer>,
}

pub(super) async fn run(context: &Context, script: &Script<'_>, outcome: &mut Outcome) -> Result<(), Box<Diagnostic>> {
    let at_start = |error: crate::Error| script.at(Line { number: 1, text: "" }, error.into());
    let options = context.compile_options();
    // With a version, a shader says for itself whether it is GLSL ES, and may be Vulkan's.
    let dialect = match (options.dialect, &script.version) {
        (Dialect::Auto, None) if !script.shaders.iter().all(ShaderSection::has_version) => Dialect::Gl,
        (dialect, _) => dialect,
    };
    context.set_compile_options(options.with_dialect(dialect));
    let program = context.create_program().map_err(at_start)?;
    let result = match build(context, script, program, outcome).await {
        Ok(()) if outcome.passed() => run_commands(context, script, program, outcome).await,
        built => built.map_err(at_start),
    };
    context.delete_program(program).map_err(at_start).and(result)
}

fn compile(
    context: &Context,
    script: &Script<'_>,
    section: &ShaderSection,
    program: Program,
) -> Result<Vec<Diagnostic>> {
    let version = script
        .version
        .as_ref()
        .filter(|_| !section.has_version())
        .map_or(String::new(), |version| format!("#version {version}\n"));
    let shader = context.create_shader(section.kind)?;
    context.attach_shader(program, shader)?;
    context.delete_shader(shader)?;
    // The label tells `relocate` which line of the test comes before the shader's first.
    context.shader_label(shader, &format!("{}\0{}", script.name, section.header - u32::from(!version.is_empty())))?;
    context.shader_source(shader, version + &section.text)?;
    context.compile_shader(shader)?;
    context.get_shader_diagnostics(shader)
}

/// Moves a diagnostic from the lines of its shader to those of the test.
fn relocate(mut diagnostic: Diagnostic) -> Diagnostic {
    let notes = diagnostic.notes.iter_mut().map(|note| &mut note.location);
    for location in notes.chain([&mut diagnostic.location]).flatten() {
        if let Some((name, before)) = location.label.clone().as_deref().and_then(|label| label.rsplit_once('\0')) {
            (location.label, location.line) =
                (Some(name.into()), location.line.saturating_add(before.parse().unwrap_or(0)));
        }
    }
    diagnostic
}

async fn build(context: &Context, script: &Script<'_>, program: Program, outcome: &mut Outcome) -> Result<()> {
    for section in &script.shaders {
        outcome.diagnostics.extend(compile(context, script, section, program)?.into_iter().map(relocate));
    }
    if !outcome.passed() || script.shaders.is_empty() {
        return Ok(());
    }
    context.bind_attrib_location(program, 0, "piglit_vertex")?;
    context.link_program_async(program).await?;
    outcome.program = context.linked_program(program).ok();
    let diagnostics = context.get_program_diagnostics(program)?;
    let is_our_fault = |diagnostic: &Diagnostic| {
        diagnostic.is_error() && !matches!(diagnostic.kind, crate::DiagnosticKind::Link | crate::DiagnosticKind::Limit)
    };
    if !script.commands.iter().any(|line| line.words().eat("link error")) || diagnostics.iter().any(is_our_fault) {
        outcome.diagnostics.extend(diagnostics.into_iter().map(relocate));
    }
    Ok(())
}

async fn run_commands(
    context: &Context,
    script: &Script<'_>,
    program: Program,
    outcome: &mut Outcome,
) -> Result<(), Box<Diagnostic>> {
    let mut runner =
        Runner::new(context, script, program).map_err(|failure| script.at(Line { number: 1, text: "" }, failure))?;
    if runner.linked.is_some() {
        runner.vertex_data =
            VertexData::parse(&runner, &script.vertex_data).map_err(|(line, failure)| script.at(line, failure))?;
    }
    for &line in &script.commands {
        if let Err(failure) = runner.step(&mut line.words()).await {
            outcome.frame = runner.probed_frame();
            return Err(script.at(line, failure));
        }
    }
    Ok(())
}

impl<'r> Runner<'r> {
    fn new(context: &'r Context, script: &Script<'_>, program: Program) -> Step<Self> {
        let (gpu, [width, height]) = (context.gpu()?, script.size);
        let offscreen = Offscreen::new(context, Target::texture(width, height))?;
        let mut state = offscreen.render_state();
        // Desktop OpenGL ignores `gl_PointSize` until it is enabled.
        state.point_size = (!script.es).then_some(1.0);
        let mut runner = Self {
            context,

            queue: &gpu.queue,
            program,
            linked: context.linked_program(program).ok(),
            state,
            target: offscreen.view().clone(),
            depth: offscreen.depth_view().clone(),
            more_targets: Vec::new(),
            pixels: None,
            clear_color: [0.0; 4],
            clear_depth: 1.0,
            tolerance: [0.01; 4],
            vertex_data: None,
            units: FxHashMap::default(),
            active_unit: 0,
            uniform_buffers: Vec::new(),
            block_array_index: 0,
            storage_buffers: FxHashMap::default(),
            counter_buffers: FxHashMap::default(),
        };
        if runner.linked.is_some() {
            context.use_program(program)?;
            runner.create_uniform_buffers()?;
        }
        Ok(runner)
    }

    pub fn reflection(&self) -> Step<&Reflection> {
        self.linked
            .as_ref()
            .map(LinkedProgram::reflection)
            .ok_or_else(|| Failure::probe("this command needs a linked program"))
    }

    async fn step(&mut self, words: &mut Words<'_>) -> Step {
        let relative = words.eat("relative probe");
        if relative || words.eat("probe") {
            return self.probe(words, relative).await;
        }
        // What a test can ask of wgpu is open-ended, so its errors are caught around each command.
        let (step, verdict) = self.context.gpu()?.confirmed(|_| self.command(words));
        verdict.await?;
        step
    }

    fn command(&mut self, words: &mut Words<'_>) -> Step {
        match words.word()? {
            "link" => {
                let wanted = words.choice("`success` or `error`", &[("success", true), ("error", false)])?;
                if wanted != self.linked.is_some() {
                    return Err(Failure::probe(if wanted {
                        "the program did not link"
                    } else {
                        "the program linked, but should not have"
                    }));
                }
            }
            "clear" if words.eat("color") => self.clear_color = words.floats()?,
            "clear" if words.eat("depth") => self.clear_depth = words.float()?,
            "clear" => self.clear()?,
            "tolerance" => self.tolerance = words.floats()?,
            "draw" => self.draw_command(words)?,
            "compute" => self.compute(words)?,
            "enable" => self.switch(words, true)?,
            "disable" => self.switch(words, false)?,
            "patch" if words.eat("parameter") => self.patch_parameter(words)?,
            "provoking" if words.eat("vertex") => {
                self.state.provoking_vertex = words.choice(
                    "`first` or `last`",
                    &[("first", crate::ProvokingVertex::First), ("last", crate::ProvokingVertex::Last)],
                )?;
            }
            "uniform" => self.uniform(words)?,
            "active" if words.eat("uniform") => self.active_uniform(words)?,
            "ubo" if words.eat("array index") => self.block_array_index = words.count()?,
            "ortho" => self.ortho(words)?,
            "frustum" => self.frustum(words)?,
            "clip" if words.eat("plane") => self.clip_plane(words)?,
            "color" => self.constant_attribute("gl_Color", words)?,
            "texcoord" => self.constant_attribute(&format!("gl_MultiTexCoord{}", words.count()?), words)?,
            "texture" => self.texture(words)?,
            "texparameter" => self.texture_parameter(words)?,
            "image" if words.eat("texture") => self.image_texture(words)?,
            "fb" if words.eat("tex 2d") => self.draw_to_textures(words)?,
            "ssbo" => self.storage_buffer(words)?,
            "atomic" => self.atomic_counters(words)?,
            // These say where the next block member is, which reflection knows.
            "block"
                if words.eat("binding")
                    || words.eat("offset")
                    || words.eat("matrix stride")
                    || words.eat("row major") => {}
            "block" if words.eat("array index") => self.block_array_index = words.count()?,
            // wgpu orders passes by itself.
            "memory" if words.eat("barrier") => {}
            other => return Err(Failure::syntax(format!("`{other}` does not start a command that glshade knows"))),
        }
        Ok(())
    }
}
