//! Runs a test's commands in order.

use rustc_hash::FxHashMap;
use wgpu::TextureViewDimension;

use super::Outcome;
use super::framebuffers::Framebuffer;
use super::programs::Programs;
use super::script::{Line, Linking, Script, ShaderSection};
use super::textures::Unit;
use super::vertex_data::VertexData;
use super::words::{Failure, Step, Words};
use crate::{
    Context, Diagnostic, Dialect, FeedbackCounts, LinkedProgram, Offscreen, Program, RenderState, Result, ShaderType,
    Target,
};

/// One of a test's programs.
pub(super) struct Member {
    pub program: Program,
    pub linked: LinkedProgram,
    /// One for each of its uniform blocks.
    pub uniform_buffers: Vec<wgpu::Buffer>,
}

impl Member {
    pub fn has(&self, stage: ShaderType) -> bool {
        self.linked.0.linked.stage(stage).is_some()
    }
}

pub(super) struct Runner<'r> {
    pub context: &'r Context,
    pub queue: &'r wgpu::Queue,
    /// In pipeline order. There are none unless all have linked.
    pub members: Vec<Member>,
    /// The one that `active shader program` has chosen.
    pub active: Option<usize>,
    pub state: RenderState,
    pub window: Framebuffer,
    pub drawn: Framebuffer,
    /// What probes look at.
    pub read: Framebuffer,
    /// Its pixels, until the next command that may change them.
    pub pixels: Option<Vec<u8>>,
    pub clear_color: [f32; 4],
    pub clear_depth: f32,
    pub tolerance: [f32; 4],
    pub vertex_data: Option<VertexData>,
    pub units: FxHashMap<(u32, TextureViewDimension), Unit>,
    pub active_unit: u32,
    pub block_array_index: u32,
    pub storage_buffers: FxHashMap<u32, wgpu::Buffer>,
    pub counter_buffers: FxHashMap<u32, wgpu::Buffer>,
    pub feedback_buffers: FxHashMap<u32, wgpu::Buffer>,
    pub feedback_counts: Option<FeedbackCounts>,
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
    let programs = Programs::build(context, script, outcome).await.map_err(at_start)?;
    if outcome.passed() { run_commands(context, script, &programs.all, outcome).await } else { Ok(()) }
}

async fn run_commands(
    context: &Context,
    script: &Script<'_>,
    programs: &[Program],
    outcome: &mut Outcome,
) -> Result<(), Box<Diagnostic>> {
    let mut runner =
        Runner::new(context, script, programs).map_err(|failure| script.at(Line { number: 1, text: "" }, failure))?;
    if !runner.members.is_empty() {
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
    fn new(context: &'r Context, script: &Script<'_>, programs: &[Program]) -> Step<Self> {
        let (gpu, [width, height]) = (context.gpu()?, script.size);
        let offscreen = Offscreen::new(context, Target::texture(width, height))?;
        let mut state = offscreen.render_state();
        // Desktop OpenGL ignores `gl_PointSize` until it is enabled.
        state.point_size = (!script.es).then_some(1.0);
        let window = Framebuffer { colors: vec![offscreen.view().clone()], depth: offscreen.depth_view().clone() };
        let member = |&program| {
            Some(Member { program, linked: context.linked_program(program).ok()?, uniform_buffers: Vec::new() })
        };
        let mut runner = Self {
            context,
            queue: &gpu.queue,
            members: programs.iter().map(member).collect::<Option<_>>().unwrap_or_default(),
            active: None,
            state,
            drawn: window.clone(),
            read: window.clone(),
            window,
            pixels: None,
            clear_color: [0.0; 4],
            clear_depth: 1.0,
            tolerance: [0.01; 4],
            vertex_data: None,
            units: FxHashMap::default(),
            active_unit: 0,
            block_array_index: 0,
            storage_buffers: FxHashMap::default(),
            counter_buffers: FxHashMap::default(),
            feedback_buffers: FxHashMap::default(),
            feedback_counts: None,
        };
        runner.use_members(script.linking == Linking::StageByStage)?;
        runner.create_uniform_buffers()?;
        Ok(runner)
    }

    fn linked_members(&self) -> Step<&[Member]> {
        let linked = Some(&self.members[..]).filter(|members| !members.is_empty());
        linked.ok_or_else(|| Failure::probe("this command needs a linked program"))
    }

    /// The programs that a command about uniforms means: the active one, or else all. There is at least one.
    pub fn chosen(&self) -> Step<&[Member]> {
        self.linked_members().map(|all| self.active.map_or(all, |index| &all[index..=index]))
    }

    pub fn attribute_location(&self, name: &str) -> Step<Option<u32>> {
        Ok(self.linked_members()?[0].linked.reflection().attribute_location(name))
    }

    async fn step(&mut self, words: &mut Words<'_>) -> Step {
        let relative = words.eat("relative probe");
        if relative || words.eat("probe") {
            return self.probe(words, relative).await;
        } else if words.eat("verify query_object") {
            return self.verify_count(words).await;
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
                if wanted == self.members.is_empty() {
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
            "active" if words.eat("shader program") => self.choose_active_program(words)?,
            "subuniform" => self.subroutine_uniform(words)?,
            "verify" if words.eat("program_query") => self.verify_parameter(words)?,
            "verify" if words.eat("program_interface_query") => self.verify_resource(words)?,
            "xfb" if words.eat("buffer object") => self.feedback_buffer(words)?,
            "xfb" if words.eat("draw arrays") => self.capture(words)?,
            "ubo" if words.eat("array index") => self.block_array_index = words.count()?,
            "ortho" => self.ortho(words)?,
            "frustum" => self.frustum(words)?,
            "clip" if words.eat("plane") => self.clip_plane(words)?,
            "color" => self.constant_attribute("gl_Color", words)?,
            "texcoord" => self.constant_attribute(&format!("gl_MultiTexCoord{}", words.count()?), words)?,
            "texture" => self.texture(words)?,
            "texparameter" => self.texture_parameter(words)?,
            "image" if words.eat("texture") => self.image_texture(words)?,
            "fb" => self.bind_framebuffer(words)?,
            "blit" if words.eat("color") => self.resolve()?,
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
