//! Separable programs, and the pipeline objects that combine their stages.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::composition::{Compositions, Member};
use super::context::State;
use super::job::Job;
use super::names::{LinkResult, Names};
use super::{Context, Program, ProgramPipeline};
use crate::diagnostic::info_log;
use crate::error::ensure;
use crate::gpu::Executable;
use crate::{Diagnostic, Error, Result, ShaderType};

/// A program with its last successful link. It counts as one of the program's users.
type Held = Option<(Program, Arc<Executable>)>;

#[derive(Default)]
struct PipelineObject {
    /// In the order of [`ShaderType::ALL`].
    stages: [Held; ShaderType::ALL.len()],
    active: Held,
    /// The warnings or the error of the last validation.
    verdict: Option<Result<Vec<Diagnostic>>>,
    compositions: Compositions,
    /// A name from `glGenProgramPipelines` is no object's until it is used.
    is_only_reserved: bool,
}

/// As in OpenGL, contexts do not share them.
#[derive(Default)]
pub(super) struct Pipelines {
    objects: FxHashMap<ProgramPipeline, PipelineObject>,
    last_name: u32,
    bound: Option<ProgramPipeline>,
    /// For a separable program that is current by itself.
    of_current: Compositions,
}

fn unknown(pipeline: ProgramPipeline) -> String {
    format!("{} is not the name of a program pipeline", pipeline.name())
}

fn slot_of(stage: ShaderType) -> usize {
    ShaderType::ALL.iter().position(|&kind| kind == stage).unwrap_or_default()
}

fn stage_index(executable: &Executable, stage: ShaderType) -> Option<usize> {
    executable.linked.stages.iter().position(|compiled| compiled.stage.kind == stage)
}

fn hold(names: &mut Names, slot: &mut Held, new: Held) -> Result<()> {
    if let Some((program, _)) = &new {
        names.program(*program)?.users += 1;
    }
    std::mem::replace(slot, new).into_iter().for_each(|(old, _)| names.release_program(old));
    Ok(())
}

impl PipelineObject {
    fn release(self, names: &mut Names) {
        self.stages.into_iter().chain([self.active]).flatten().for_each(|(program, _)| names.release_program(program));
    }

    /// A successful link takes effect in the pipelines that hold its program.
    fn refresh(&mut self, context: &Context) {
        for (program, executable) in self.stages.iter_mut().chain([&mut self.active]).flatten() {
            if let Ok(Some(latest)) = context.executable(*program) {
                *executable = latest;
            }
        }
    }

    fn compose(&mut self, context: &Context) -> Result<Arc<Executable>> {
        let mut members: Vec<Member> = Vec::new();
        for (held, kind) in self.stages.iter().zip(ShaderType::ALL).filter(|(_, kind)| *kind != ShaderType::Compute) {
            let Some((program, executable)) = held else { continue };
            ensure!(
                executable.linked.is_separable,
                InvalidOperation,
                "{program} was linked again, and is no longer separable"
            );
            let is_here = |stage| self.stages[slot_of(stage)].as_ref().is_some_and(|other| other.0 == *program);
            let is_whole = executable.linked.own_stages().all(|stage| is_here(stage.kind));
            ensure!(is_whole, InvalidOperation, "the pipeline has only some of the stages of {program}");
            let comes_back = members
                .iter()
                .rev()
                .skip_while(|member| Arc::ptr_eq(&member.0, executable))
                .any(|member| Arc::ptr_eq(&member.0, executable));
            ensure!(!comes_back, InvalidOperation, "the pipeline has another program between two stages of {program}");
            members.extend(stage_index(executable, kind).map(|stage| (executable.clone(), stage)));
        }
        self.compositions.get(&members, context.group.gpu.as_deref())
    }
}

impl Pipelines {
    fn object(&mut self, pipeline: ProgramPipeline) -> Result<&mut PipelineObject> {
        let object = self.objects.get_mut(&pipeline).ok_or_else(|| Error::InvalidOperation(unknown(pipeline)))?;
        object.is_only_reserved = false;
        Ok(object)
    }

    fn bound_object(&mut self, context: &Context) -> Result<&mut PipelineObject> {
        let object =
            self.object(self.bound.ok_or_else(|| Error::InvalidOperation("no program is current".to_owned()))?)?;
        object.refresh(context);
        Ok(object)
    }

    /// Gives a successful link to the pipelines that hold its program, before a failed one can take its place.
    pub fn refresh_with(&mut self, program: Program, latest: &Arc<Executable>) {
        let places = self.objects.values_mut().flat_map(|object| object.stages.iter_mut().chain([&mut object.active]));
        places.flatten().filter(|held| held.0 == program).for_each(|held| held.1 = latest.clone());
    }

    pub fn holds(&self, program: Program) -> bool {
        let mut places =
            self.objects.values().flat_map(|object| object.stages.iter().chain([&object.active]).flatten());
        places.any(|held| held.0 == program)
    }

    pub fn compositions(&mut self) -> impl Iterator<Item = &mut Compositions> {
        self.objects.values_mut().map(|object| &mut object.compositions).chain([&mut self.of_current])
    }

    pub fn release_all(&mut self, names: &mut Names) {
        self.objects.drain().for_each(|(_, object)| object.release(names));
    }
}

/// What the calls that need a current program use when there is none, or when it is not whole.
impl State {
    /// For draws.
    #[cold]
    pub(super) fn composed(&mut self, context: &Context) -> Result<Arc<Executable>> {
        let Some((_, current)) = &self.current else { return self.pipelines.bound_object(context)?.compose(context) };
        let members: Vec<_> = (0..current.linked.stages.len()).map(|stage| (current.clone(), stage)).collect();
        self.pipelines.of_current.get(&members, context.group.gpu.as_deref())
    }

    /// The program of one stage, or with `None` the one whose uniforms are set.
    pub(super) fn program_for(&mut self, context: &Context, stage: Option<ShaderType>) -> Result<Arc<Executable>> {
        if let Some((_, current)) = &self.current {
            return Ok(current.clone());
        }
        let object = self.pipelines.bound_object(context)?;
        let held = stage.map_or(&object.active, |stage| &object.stages[slot_of(stage)]).as_ref();
        let lacking = || stage.map_or("active program".to_owned(), |stage| format!("{stage} stage"));
        held.map(|held| held.1.clone())
            .ok_or_else(|| Error::InvalidOperation(format!("the bound pipeline has no {}", lacking())))
    }
}

/// Pipeline objects combine the stages of separable programs. While no program is current, draws use the bound pipeline.
///
/// The first draw of a combination links its varyings. An input that matches no output is undefined, and
/// [`validate_program_pipeline`](Self::validate_program_pipeline) warns of it. In GLSL ES it fails the validation, and the
/// draw with [`Error::Build`].
impl Context {
    /// Lets the next link have any stages, and the result go into a pipeline object.
    #[doc(alias = "glProgramParameteri", alias = "GL_PROGRAM_SEPARABLE")]
    pub fn program_separable(&self, program: Program, separable: bool) -> Result<()> {
        self.names().program(program).map(|object| object.requests.is_separable = separable)
    }

    /// Compiles one shader and links it as a separable program. A failure shows in the program's link status and info log.
    #[doc(alias = "glCreateShaderProgramv")]
    pub fn create_shader_program(&self, kind: ShaderType, source: impl AsRef<[u8]>) -> Result<Program> {
        let (shader, program) = (self.create_shader(kind)?, self.create_program()?);
        let build = || {
            self.shader_source(shader, source)?;
            self.compile_shader(shader)?;
            self.program_separable(program, true)?;
            let (mut executable, mut diagnostics) = (None, self.get_shader_diagnostics(shader)?);
            if self.get_shader_compile_status(shader)? {
                self.attach_shader(program, shader)?;
                self.link_program(program)?;
                self.detach_shader(program, shader)?;
                executable = self.executable(program)?;
                diagnostics.extend(self.get_program_diagnostics(program)?);
            }
            let both = Job::done(LinkResult { executable, diagnostics });
            self.names().program(program).map(|object| object.link = both)
        };
        let built = build();
        self.delete_shader(shader)?;
        built.map(|()| program).or_else(|error| self.delete_program(program).and(Err(error)))
    }

    /// Makes a pipeline object with no stages, in this context alone.
    #[doc(alias = "glGenProgramPipelines", alias = "glCreateProgramPipelines")]
    pub fn create_program_pipeline(&self) -> Result<ProgramPipeline> {
        self.name_program_pipeline(false)
    }

    pub(crate) fn name_program_pipeline(&self, is_only_reserved: bool) -> Result<ProgramPipeline> {
        let pipelines = &mut self.state.lock().pipelines;
        let name =
            pipelines.last_name.checked_add(1).ok_or_else(|| Error::OutOfMemory("all names are used up".to_owned()))?;
        pipelines.last_name = name;
        pipelines
            .objects
            .insert(ProgramPipeline::from_name(name), PipelineObject { is_only_reserved, ..Default::default() });
        Ok(ProgramPipeline::from_name(name))
    }

    /// Whether this is the name of a pipeline object of this context.
    #[doc(alias = "glIsProgramPipeline")]
    pub fn is_program_pipeline(&self, pipeline: ProgramPipeline) -> bool {
        self.state.lock().pipelines.objects.get(&pipeline).is_some_and(|object| !object.is_only_reserved)
    }

    /// Deletes a pipeline object, and unbinds it. Any other name is ignored.
    #[doc(alias = "glDeleteProgramPipelines")]
    pub fn delete_program_pipeline(&self, pipeline: ProgramPipeline) {
        let pipelines = &mut self.state.lock().pipelines;
        pipelines.bound.take_if(|bound| *bound == pipeline);
        pipelines.objects.remove(&pipeline).into_iter().for_each(|object| object.release(&mut self.names()));
    }

    /// Binds a pipeline object, or with `None` or name 0, none.
    #[doc(alias = "glBindProgramPipeline")]
    pub fn bind_program_pipeline(&self, pipeline: impl Into<Option<ProgramPipeline>>) -> Result<()> {
        let (pipeline, pipelines) =
            (pipeline.into().filter(|pipeline| pipeline.name() != 0), &mut self.state.lock().pipelines);
        pipeline.map(|pipeline| pipelines.object(pipeline)).transpose()?;
        pipelines.bound = pipeline;
        Ok(())
    }

    /// The pipeline object that is bound.
    #[doc(alias = "GL_PROGRAM_PIPELINE_BINDING")]
    pub fn current_program_pipeline(&self) -> Option<ProgramPipeline> {
        self.state.lock().pipelines.bound
    }

    fn held(&self, pipeline: ProgramPipeline, program: Option<Program>) -> Result<Held> {
        self.state.lock().pipelines.object(pipeline)?;
        program
            .filter(|program| program.name() != 0)
            .map(|program| Ok((program, self.linked_program(program)?.0)))
            .transpose()
    }

    /// Takes these stages of a pipeline from a linked, separable program. A stage that it lacks is emptied, as all are with
    /// `None`.
    ///
    /// # Errors
    ///
    /// [`Error::InvalidOperation`] if the pipeline is not this context's, or the program's last link failed or was not
    /// [separable](Self::program_separable).
    #[doc(alias = "glUseProgramStages")]
    pub fn use_program_stages(
        &self,
        pipeline: ProgramPipeline,
        stages: &[ShaderType],
        program: impl Into<Option<Program>>,
    ) -> Result<()> {
        let held = self.held(pipeline, program.into())?;
        if let Some((program, executable)) = &held {
            ensure!(executable.linked.is_separable, InvalidOperation, "{program} was not linked as separable");
        }
        let mut state = self.state.lock();
        let (object, mut names) = (state.pipelines.object(pipeline)?, self.names());
        // The program is held throughout, since it may be deleted and about to lose its only stage.
        let mut guard = None;
        hold(&mut names, &mut guard, held.clone())?;
        for &stage in stages {
            let having = held.clone().filter(|(_, executable)| stage_index(executable, stage).is_some());
            hold(&mut names, &mut object.stages[slot_of(stage)], having)?;
        }
        hold(&mut names, &mut guard, None)
    }

    /// Chooses the program whose uniforms `uniform_1_f32` and its like set while this pipeline is used.
    #[doc(alias = "glActiveShaderProgram")]
    pub fn active_shader_program(&self, pipeline: ProgramPipeline, program: impl Into<Option<Program>>) -> Result<()> {
        let program = program.into().filter(|program| program.name() != 0);
        program.map(|program| self.executable(program)).transpose()?;
        let held = self.held(pipeline, program)?;
        let mut state = self.state.lock();
        hold(&mut self.names(), &mut state.pipelines.object(pipeline)?.active, held)
    }

    /// The program that a pipeline has for a stage, or with `None` its active program.
    #[doc(alias = "glGetProgramPipelineiv")]
    pub fn get_pipeline_program(
        &self,
        pipeline: ProgramPipeline,
        stage: impl Into<Option<ShaderType>>,
    ) -> Result<Option<Program>> {
        let mut state = self.state.lock();
        let object = state.pipelines.object(pipeline)?;
        Ok(stage.into().map_or(&object.active, |stage| &object.stages[slot_of(stage)]).as_ref().map(|held| held.0))
    }

    /// Checks that the pipeline can draw, or if it has only a compute stage, dispatch. The verdict is not the result, but in
    /// [`get_program_pipeline_validate_status`](Self::get_program_pipeline_validate_status) and the info log.
    #[doc(alias = "glValidateProgramPipeline")]
    pub fn validate_program_pipeline(&self, pipeline: ProgramPipeline) -> Result<()> {
        let mut state = self.state.lock();
        let object = state.pipelines.object(pipeline)?;
        object.refresh(self);
        let only_computes = object
            .stages
            .iter()
            .zip(ShaderType::ALL)
            .all(|(held, kind)| held.is_some() == (kind == ShaderType::Compute));
        object.verdict = Some(match only_computes {
            true => Ok(Vec::new()),
            false => object.compose(self).map(|_| object.compositions.warnings()),
        });
        Ok(())
    }

    /// Whether the last [`validate_program_pipeline`](Self::validate_program_pipeline) succeeded.
    pub fn get_program_pipeline_validate_status(&self, pipeline: ProgramPipeline) -> Result<bool> {
        Ok(matches!(self.state.lock().pipelines.object(pipeline)?.verdict, Some(Ok(_))))
    }

    /// The errors and warnings of the last validation.
    #[doc(alias = "glGetProgramPipelineInfoLog")]
    pub fn get_program_pipeline_info_log(&self, pipeline: ProgramPipeline) -> Result<String> {
        let verdict = self
            .state
            .lock()
            .pipelines
            .objects
            .get(&pipeline)
            .ok_or_else(|| Error::InvalidValue(unknown(pipeline)))?
            .verdict
            .clone();
        Ok(match verdict {
            None => String::new(),
            Some(Ok(diagnostics) | Err(Error::Build(diagnostics))) => info_log(&diagnostics),
            Some(Err(error)) => format!("{error}\n"),
        })
    }
}
