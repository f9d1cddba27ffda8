//! Builds a test's program, or one for each stage and the pipeline that holds them.

use super::Outcome;
use super::script::{Linking, Script, ShaderSection};
use crate::{Context, Diagnostic, DiagnosticKind, Program, Result, ShaderType};

/// The programs of a test in pipeline order, which go when it ends.
pub(super) struct Programs<'p> {
    context: &'p Context,
    pub all: Vec<Program>,
}

impl Drop for Programs<'_> {
    fn drop(&mut self) {
        self.all.iter().for_each(|&program| _ = self.context.delete_program(program));
    }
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

impl<'p> Programs<'p> {
    pub async fn build(context: &'p Context, script: &Script<'_>, outcome: &mut Outcome) -> Result<Self> {
        let mut programs = Self { context, all: Vec::new() };
        let mut kinds: Vec<_> = ShaderType::ALL.into();
        kinds.retain(|&kind| script.shaders.iter().any(|section| section.kind == kind));
        let count = if script.linking == Linking::StageByStage { kinds.len() } else { kinds.len().min(1) };
        for _ in 0..count {
            programs.all.push(context.create_program()?);
        }
        for section in &script.shaders {
            let place = kinds[..count].iter().position(|&kind| kind == section.kind).unwrap_or(0);
            outcome
                .diagnostics
                .extend(compile(context, script, section, programs.all[place])?.into_iter().map(relocate));
        }
        if outcome.passed() {
            programs.link(script, outcome).await?;
        }
        Ok(programs)
    }

    async fn link(&self, script: &Script<'_>, outcome: &mut Outcome) -> Result<()> {
        let (context, mut diagnostics) = (self.context, Vec::new());
        for &program in &self.all {
            context.bind_attrib_location(program, 0, "piglit_vertex")?;
            context.program_separable(program, script.linking != Linking::Together)?;
            context.link_program_async(program).await?;
            diagnostics.extend(context.get_program_diagnostics(program)?);
        }
        let mut linked = self.all.iter().filter_map(|&program| context.linked_program(program).ok());
        outcome.program = linked.find(|linked| linked.0.is_whole());
        let is_our_fault = |diagnostic: &Diagnostic| {
            diagnostic.is_error() && !matches!(diagnostic.kind, DiagnosticKind::Link | DiagnosticKind::Limit)
        };
        if !script.commands.iter().any(|line| line.words().eat("link error")) || diagnostics.iter().any(is_our_fault) {
            outcome.diagnostics.extend(diagnostics.into_iter().map(relocate));
        }
        Ok(())
    }
}
